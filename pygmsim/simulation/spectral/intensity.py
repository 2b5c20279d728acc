"""The intensity measures that the spectral method takes from one component.

They are one vector of quantities that are roughly normal across sites. All but the thirteen scores
and the octaves' cosines are natural logarithms: of amounts in SI, of intervals over D5-95, and of
the odds that the velocity's energy is in its strongest cycle. What a record cannot tell is NaN.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Booleans, Floats
from ..._core.synthesis import OCTAVES_HZ
from ...records.cycles import strongest_cycle
from ...records.fourier_bands import band_amplitudes, high_passed
from ...records.measures import energy_times
from ...records.onset import main_shock_spans
from ...records.record import Record
from ...records.spectra import response_spectrum
from ...records.transforms import cut
from ...wavelets import parameters
from . import husid

PERIODS = np.concatenate(
    [
        [0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5],
        [0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10],
    ]
)
BAND_EDGES_HZ = np.array([*2.0 ** np.arange(-4, 6), 50, 100])
BAND_CENTRES_HZ = np.sqrt(BAND_EDGES_HZ[1:] * BAND_EDGES_HZ[:-1])

NAMES = (
    *parameters.NAMES,
    "pga",
    "pgv",
    *(f"psa_{period:g}" for period in PERIODS),
    *(f"fourier_{edge:.3g}" for edge in BAND_EDGES_HZ[:-1]),
    "d5_95",
    "d5_75",
    "cycle_odds",
    *(f"interval_{fraction:g}" for fraction in husid.FRACTIONS[1:]),
    *(f"octave_{hz:g}_{number + 1}" for hz in OCTAVES_HZ for number in range(husid.COSINES)),
)
SIZE = len(NAMES)
SCORES = slice(0, len(parameters.NAMES))
ENERGY, PGA, PGV, D5_95, D5_75 = map(NAMES.index, ("energy", "pga", "pgv", "d5_95", "d5_75"))
SPECTRUM = slice(PGV + 1, PGV + 1 + len(PERIODS))
FOURIER = slice(SPECTRUM.stop, D5_95)
CYCLE_ODDS = D5_75 + 1
INTERVALS = slice(CYCLE_ODDS + 1, CYCLE_ODDS + len(husid.FRACTIONS))
OCTAVES = slice(INTERVALS.stop, SIZE)

_LARGEST_CYCLE = 0.95
_LAG_UNIT = 0.2
_FAINTEST_BAND = 1e-4
_USABLE_OVER_CORNER = 1.25
_SWELL_SHARE = 0.15
_SWELL_EDGES_HZ = np.append(BAND_EDGES_HZ[0] / 2, BAND_EDGES_HZ)


class Measured(NamedTuple):
    """A record's intensity measures, and its anchor's time on its own clock."""

    values: Floats
    anchor_s: float


def measured(
    record: Record, lowest_usable_hz: float = math.nan, wavelet: str = "meyer"
) -> Measured:
    """Return the intensity measures of the record's main shock."""
    rest, first, stop = main_shock_spans(record)
    whole = cut(record, rest, stop)
    bands = band_amplitudes(whole, _SWELL_EDGES_HZ)
    if _swells_below(bands, lowest_usable_hz):
        record = high_passed(record, lowest_usable_hz / _USABLE_OVER_CORNER)
        rest, first, stop = main_shock_spans(record)
        whole = cut(record, rest, stop)
        bands = band_amplitudes(whole, _SWELL_EDGES_HZ)
    found = parameters.window_parameters(record, first, stop, wavelet=wavelet)
    live = record.acceleration[first:stop] - record.acceleration.mean()
    times = energy_times(live, record.dt, husid.FRACTIONS) + first * record.dt + record.start_s
    intervals = np.diff(times).clip(min=husid.SHORTEST_INTERVAL_S)
    early = intervals[husid.EARLY].sum()
    duration = early + intervals[husid.LATE].sum()
    velocity = whole.velocity
    cycle = min(strongest_cycle(velocity)[0], _LARGEST_CYCLE)
    amounts: list[ArrayLike] = [
        [np.abs(whole.acceleration).max(), np.abs(velocity).max()],
        response_spectrum(whole, PERIODS),
        np.maximum(bands[1:], _FAINTEST_BAND * np.nanmax(bands)),
        [duration, early, cycle / (1 - cycle)],
        intervals / duration,
    ]
    cosines = husid.octave_cosines(whole, times).ravel()
    values = np.concatenate([parameters.scores_of(found), np.log(np.concatenate(amounts)), cosines])
    values[unusable(np.array(lowest_usable_hz))] = np.nan
    return Measured(values, float(times[husid.ANCHOR]))


def band_energies(measures: Floats) -> Floats:
    """Return each Fourier band's integral of a(t)², along a last axis. A gap counts as none."""
    energies: Floats = (
        2 * np.nan_to_num(np.exp(2 * measures[..., FOURIER])) * np.diff(BAND_EDGES_HZ)
    )
    return energies


def unusable(lowest_usable_hz: Floats) -> Booleans:
    """Return which variables, along a last axis, lie below a usable band. NaN rules out none."""
    lowest_hz = np.full(SIZE, np.inf)
    lowest_hz[SPECTRUM] = 1 / PERIODS
    lowest_hz[FOURIER] = _USABLE_OVER_CORNER * BAND_EDGES_HZ[:-1]
    lowest_hz[OCTAVES] = _USABLE_OVER_CORNER * OCTAVES_HZ.repeat(husid.COSINES)
    below: Booleans = lowest_usable_hz[..., None] > lowest_hz * (1 + 1e-9)
    return below


def lag_score(seconds: float, duration: float) -> float:
    """Return a lag on the scale where it is roughly normal, given the significant duration."""
    return math.asinh(seconds / (_LAG_UNIT * duration))


def lag_seconds(scores: Floats, durations: Floats) -> Floats:
    """Return the lags that have some scores."""
    lags: Floats = (np.sinh(scores) * _LAG_UNIT).clip(-1, 3) * durations
    return lags


def _swells_below(bands: Floats, lowest_usable_hz: float) -> bool:
    """Return whether much of the velocity lies well below the usable band, as after no filter."""
    energy = np.nan_to_num(np.square(bands)) * -np.diff(1 / _SWELL_EDGES_HZ)
    below = _SWELL_EDGES_HZ[1:] <= lowest_usable_hz / _USABLE_OVER_CORNER
    return bool(energy[below].sum() > _SWELL_SHARE * energy.sum())
