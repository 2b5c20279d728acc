"""What the spectral method takes from one component: its spectra, and how its energy builds up.

A signature is one vector of quantities that are roughly normal across sites. All but the scores and
the lags are natural logarithms: of amounts in SI, of shares, and of the odds that the velocity's
energy lies in its strongest cycle. What a record cannot tell is NaN.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit

from ..._arrays import Booleans, Floats
from ...records.cycles import strongest_cycle
from ...records.fourier_bands import band_amplitudes, high_passed
from ...records.measures import energy_times
from ...records.onset import main_shock_spans
from ...records.record import Record
from ...records.spectra import response_spectrum
from ...records.transforms import cut
from ...wavelets import parameters
from ...wavelets.synthesis import LONGEST_S
from .pulses import LARGEST_SHARE, gathered

PERIODS = np.concatenate(
    [
        [0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5],
        [0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10, 15],
    ]
)
BAND_EDGES_HZ = np.array([*2.0 ** np.arange(-5, 6), 50, 100])

FRACTIONS = np.array([0, 0.01, 0.05, 0.2, 0.35, 0.55, 0.75, 0.87, 0.95, 0.99, 0.999])
"""The fractions of the integral of a(t)² whose times are kept."""

VELOCITY_FRACTIONS = np.array([0.01, 0.05, 0.25, 0.5, 0.75, 0.9, 0.98])
"""The same for v(t)², whose build-up tells a pulse from a long train of waves."""

TREBLE_FRACTIONS = np.array([FRACTIONS[0], *VELOCITY_FRACTIONS, FRACTIONS[-1]])
"""The same for the acceleration's high frequencies. They begin and end with the whole of it."""

ANCHOR = 3
"""The entry of FRACTIONS from whose time lags are counted."""

NAMES = (
    *parameters.NAMES,
    "pga",
    "pgv",
    *(f"psa_{period:g}" for period in PERIODS),
    *(f"fourier_{edge:.3g}" for edge in BAND_EDGES_HZ[:-1]),
    "d5_95",
    "d5_75",
    *(f"stretch_{fraction:g}" for fraction in FRACTIONS[1:]),
    *(
        name
        for part in ("velocity", "treble")
        for name in (
            f"{part}_d5_75",
            *(f"{part}_stretch_{fraction:g}" for fraction in VELOCITY_FRACTIONS[1:]),
            f"{part}_lag",
        )
    ),
    "cycle_odds",
    "cycle_length",
)
SIZE = len(NAMES)
SCORES = slice(0, len(parameters.NAMES))
ENERGY, PGA, PGV, D5_95, D5_75, VELOCITY_D5_75, TREBLE_D5_75 = map(
    NAMES.index, ("energy", "pga", "pgv", "d5_95", "d5_75", "velocity_d5_75", "treble_d5_75")
)
SPECTRUM = slice(PGV + 1, PGV + 1 + len(PERIODS))
FOURIER = slice(SPECTRUM.stop, D5_95)
STRETCHES = slice(D5_75 + 1, VELOCITY_D5_75)
CYCLE = slice(SIZE - 2, SIZE)
VELOCITY, TREBLE = slice(VELOCITY_D5_75, TREBLE_D5_75), slice(TREBLE_D5_75, CYCLE.start)

# The stretches from 5 to 75 % and on to 95 % of the energy, and from 5 to 75 % of a part's.
_EARLY, _LATE, _PART_EARLY = slice(2, 6), slice(6, 8), slice(1, 4)
_PART_ANCHOR = 2
_SHORTEST_STRETCH_S = 0.05
_LEAST_LATE_SHARE = 0.08
_LAG_UNIT = 0.2
_FAINTEST_BAND = 1e-4
_USABLE_OVER_CORNER = 1.25
_SWELL_SHARE = 0.15
_LOG_CENTRES = np.log(BAND_EDGES_HZ[1:] * BAND_EDGES_HZ[:-1]) / 2
_CROSSOVER = 0.45


def signature(
    record: Record, lowest_usable_hz: float = math.nan, wavelet: str = "meyer"
) -> tuple[Floats, float]:
    """Return the signature of the record's main shock, and its anchor's time on its own clock."""
    rest, first, stop = main_shock_spans(record)
    whole = cut(record, rest, stop)
    bands = band_amplitudes(whole, BAND_EDGES_HZ)
    if _swells_below(bands, lowest_usable_hz):
        record = high_passed(record, lowest_usable_hz / _USABLE_OVER_CORNER)
        rest, first, stop = main_shock_spans(record)
        whole = cut(record, rest, stop)
        bands = band_amplitudes(whole, BAND_EDGES_HZ)
    found = parameters.window_parameters(record, first, stop, wavelet=wavelet)
    velocity = whole.velocity
    live = record.acceleration[first:stop] - record.acceleration.mean()
    times = energy_times(live, record.dt, FRACTIONS) + first * record.dt + record.start_s
    stretches = np.diff(times).clip(min=_SHORTEST_STRETCH_S)
    early = stretches[_EARLY].sum()
    duration, anchor = early + stretches[_LATE].sum(), float(times[ANCHOR])
    bands = np.maximum(bands, _FAINTEST_BAND * np.nanmax(bands))
    treble = high_passed(cut(record, first, stop), frequencies(np.log(bands))[2])
    share, samples = strongest_cycle(velocity)
    amounts: list[ArrayLike] = [
        [np.abs(whole.acceleration).max(), np.abs(velocity).max()],
        response_spectrum(whole, PERIODS),
        bands,
        [duration, early],
        stretches / duration,
    ]
    values = np.concatenate(
        [
            parameters.scores_of(found),
            np.log(np.concatenate(amounts)),
            _build_up(velocity, record.dt, whole.start_s - anchor, duration),
            _build_up(treble.acceleration, record.dt, treble.start_s - anchor, duration),
            [logit(min(share, LARGEST_SHARE)), math.log(samples * record.dt)],
        ]
    )
    values[unusable(np.array(lowest_usable_hz))] = np.nan
    return values, anchor


def frequencies(log_fourier: Floats) -> Floats:
    """Return the crossover, the middle of the acceleration's energy, and where the treble begins.

    They take the place of the bands along a last axis. Waves below the crossover follow the
    velocity's build-up. The treble lies more than a standard deviation, in ln f, above the middle.
    """
    energy = np.nan_to_num(np.exp(2 * log_fourier)) * np.diff(BAND_EDGES_HZ)

    def mean(values: Floats, weights: Floats) -> Floats:
        return _total(values * weights) / _total(weights)

    centre, low = (mean(_LOG_CENTRES, w) for w in (energy, energy * np.exp(-2 * _LOG_CENTRES)))
    spread = np.sqrt(mean(np.square(_LOG_CENTRES - centre), energy))
    crossover = low + _CROSSOVER * (centre - low)
    hz: Floats = np.exp(np.concatenate([crossover, centre, centre + spread], axis=-1))
    return hz


def unusable(lowest_usable_hz: Floats) -> Booleans:
    """Return which variables, along a last axis, lie below a usable band. NaN rules out none."""
    lowest_hz = np.full(SIZE, np.inf)
    lowest_hz[SPECTRUM] = 1 / PERIODS
    lowest_hz[FOURIER] = _USABLE_OVER_CORNER * BAND_EDGES_HZ[:-1]
    below: Booleans = lowest_usable_hz[..., None] > lowest_hz * (1 + 1e-9)
    return below


def lag_score(seconds: float, duration: float) -> float:
    """Return a lag on the scale where it is roughly normal, given the significant duration."""
    return math.asinh(seconds / (_LAG_UNIT * duration))


def lag_seconds(scores: Floats, durations: Floats) -> Floats:
    """Return the lags that have some scores."""
    lags: Floats = (np.sinh(scores) * _LAG_UNIT).clip(-1, 3) * durations
    return lags


def build_up_times(signatures: Floats) -> tuple[Floats, Floats, Floats]:
    """Return when FRACTIONS are reached, in s from the anchor, and twice VELOCITY_FRACTIONS.

    Those are the velocity's and the treble's. Each has a row for each signature.
    """
    durations, early = np.exp(signatures[:, [D5_95]]), np.exp(signatures[:, [D5_75]])
    early = np.minimum(early, (1 - _LEAST_LATE_SHARE) * durations)
    stretches = np.exp(signatures[:, STRETCHES]) * durations
    stretches[:, _EARLY] *= early / _total(stretches[:, _EARLY])
    stretches[:, _LATE] *= (durations - early) / _total(stretches[:, _LATE])
    slow, treble = (_part_times(signatures[:, part], durations) for part in (VELOCITY, TREBLE))
    for times, (odds, cycle_s) in zip(slow, np.exp(signatures[:, CYCLE]).tolist(), strict=True):
        times[:] = gathered(times, VELOCITY_FRACTIONS, odds / (1 + odds), cycle_s)
    return _marks(stretches, ANCHOR), slow, treble


def _build_up(series: Floats, dt: float, start_s: float, duration: float) -> Floats:
    """Return the VELOCITY or TREBLE variables of a series that starts so long after the anchor."""
    times = energy_times(series, dt, VELOCITY_FRACTIONS) + start_s
    stretches = np.diff(times).clip(min=_SHORTEST_STRETCH_S)
    early = stretches[_PART_EARLY].sum()
    lag = lag_score(times[_PART_ANCHOR], duration)
    return np.array([math.log(early), *np.log(stretches / early), lag])


def _part_times(variables: Floats, durations: Floats) -> Floats:
    """Return the times that `_build_up` took each row of variables from."""
    stretches = np.exp(variables[:, 1:-1])
    stretches *= np.exp(variables[:, :1]) / _total(stretches[:, _PART_EARLY])
    return _marks(stretches, _PART_ANCHOR) + lag_seconds(variables[:, -1:], durations)


def _swells_below(bands: Floats, lowest_usable_hz: float) -> bool:
    """Return whether much of the velocity lies well below the usable band, as after no filter."""
    energy = np.nan_to_num(np.square(bands)) * -np.diff(1 / BAND_EDGES_HZ)
    below = BAND_EDGES_HZ[1:] <= lowest_usable_hz / _USABLE_OVER_CORNER
    return bool(energy[below].sum() > _SWELL_SHARE * energy.sum())


def _marks(stretches: Floats, anchor: int) -> Floats:
    times = np.zeros((len(stretches), stretches.shape[1] + 1))
    times[:, 1:] = stretches.clip(_SHORTEST_STRETCH_S, LONGEST_S / 4).cumsum(axis=1)
    marks: Floats = (times - times[:, [anchor]]) * np.minimum(1, LONGEST_S / times[:, -1:])
    return marks


def _total(values: Floats) -> Floats:
    """Return the sums along a last axis, added in order so that no row depends on the others."""
    return values.cumsum(axis=-1)[..., -1:]
