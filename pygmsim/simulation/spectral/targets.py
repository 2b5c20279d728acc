"""Intensity measures as the synthesis uses them, and the samples that hold a site's motions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import expit

from ..._arrays import Floats
from ..._core.synthesis import OCTAVES_HZ
from ...wavelets.packets import MARGIN_CELLS, cell_count
from ...wavelets.synthesis import CELL_S
from . import husid, intensity
from .intensity import BAND_CENTRES_HZ
from .layout import SiteMeasures

# The taper on the displacement lies outside the envelopes, and takes this many of its mean periods.
_TAPER_PERIODS, _TAPER_LIMITS_S = 1.0, (3.0, 12.0)
_LONGEST_CODA_S = 10.0

# The direct wave's odds are the strongest cycle's, over the even ones, to a power. It reaches to so
# many times the velocity's middle frequency. Scenarios then have the library's share of pulses.
_EVEN_ODDS = 1.15
_PULSE_STEEPNESS, _PULSE_REACH = 3.0, 3.0

# The share of each Fourier band that lies in each octave.
_OCTAVE_SHARES = np.array(
    [np.interp(np.log(BAND_CENTRES_HZ), np.log(OCTAVES_HZ), row) for row in np.eye(len(OCTAVES_HZ))]
)


@dataclass(frozen=True, eq=False)
class Targets:
    """What one component is matched to.

    Attributes
    ----------
    times
        When husid.FRACTIONS are reached, in s.
    shares
        Octave by octave, the share of its energy that follows each time.
    pulse_shares, pulse_s, phasor
        The direct wave's share of each octave's energy, its time, and its phase.
    taper_s
        How long the displacement's taper takes to open, and to close.
    centre_hz
        The middle, in ln f, of the acceleration's energy.
    prior_cycles
        A band's expected power counts for so many cycles beside its own. With fewer, neighbouring
        supports' worst draws differ more; with more, long periods stray further from their targets.
    rounds
        Of matching the gain. One would leave the spectrum some 4 % too strong.

    """

    measures: Floats
    times: Floats
    shares: Floats
    pulse_shares: Floats
    taper_s: float
    centre_hz: float
    pulse_s: float
    phasor: complex = 1
    prior_cycles: float = 1.0
    rounds: int = 2

    @property
    def log_pga(self) -> float:
        """The logarithm of the peak acceleration."""
        return float(self.measures[intensity.PGA])

    @property
    def log_pgv(self) -> float:
        """The logarithm of the peak velocity."""
        return float(self.measures[intensity.PGV])

    @property
    def log_energy(self) -> float:
        """The logarithm of the integral of a(t)²."""
        return float(self.measures[intensity.ENERGY])

    @property
    def log_spectrum(self) -> Floats:
        """The logarithms of the response spectrum."""
        return self.measures[intensity.SPECTRUM]

    @property
    def log_fourier(self) -> Floats:
        """The logarithms of the bands' Fourier amplitudes."""
        return self.measures[intensity.FOURIER]

    @property
    def rise(self) -> tuple[float, float]:
        """When the taper begins to open, and when it is open."""
        onset = float(self.times[0])
        return onset - self.taper_s, onset

    @property
    def fall(self) -> tuple[float, float]:
        """When the taper begins to close, and when it is closed."""
        before, last = self.times[-2:].tolist()
        end = last + min(last - before, _LONGEST_CODA_S)
        return end, end + self.taper_s

    def placed(self, anchor_s: float, phasor: complex) -> Self:
        """Return the same targets with time 0 moved, and the direct wave's phase set."""
        return replace(
            self, times=self.times + anchor_s, pulse_s=self.pulse_s + anchor_s, phasor=phasor
        )


@dataclass(frozen=True)
class Frame:
    """The periodic run of samples in which a site's motions are made.

    Attributes
    ----------
    first_cell, cells
        The packets that it holds, counted from when the waves reach the site.
    first
        The number of its first sample on the event's clock.
    noise_s
        When its first cell begins: less than a step after its first sample.
    live
        The samples that are kept.

    """

    dt: float
    first_cell: int
    cells: int
    first: int
    noise_s: float
    live: slice

    @property
    def bands(self) -> int:
        """The number of bands, which is that of the samples in a cell."""
        return int(round(CELL_S / self.dt, 6))

    @property
    def live_s(self) -> float:
        """When the samples that are kept begin, on the event's clock."""
        return round(int(self.first + self.live.start) * self.dt, 3)


def targets_of(sites: Sequence[SiteMeasures]) -> list[list[Targets]]:
    """Return each site's components' targets, with time 0 at the first's anchor and one onset.

    Sites are worked on together, since this holds the GIL while other threads wait.
    """
    measures, width = np.concatenate([site.measures for site in sites]), len(sites[0].measures)
    durations = np.exp(measures[:, [[intensity.D5_75], [intensity.D5_95]]]).swapaxes(0, 1)
    times = husid.times_of(measures[:, intensity.INTERVALS], *durations)
    times += np.concatenate([site.lags_s for site in sites])[:, None]
    times[:, 0] = times[:, 0].reshape(-1, width).min(axis=1).repeat(width)

    energies = intensity.band_energies(measures)
    cosines = measures[:, intensity.OCTAVES].reshape(len(measures), len(OCTAVES_HZ), -1)
    shares = husid.shares_of(cosines, (energies[:, None] * _OCTAVE_SHARES).sum(axis=2))
    displacement_hz = _mean(BAND_CENTRES_HZ, energies / BAND_CENTRES_HZ**4)
    tapers = (_TAPER_PERIODS / displacement_hz).clip(*_TAPER_LIMITS_S).tolist()
    centres = np.exp(_mean(np.log(BAND_CENTRES_HZ), energies)).tolist()
    pulses, shares = _pulse_shares(measures, energies), shares.reshape(len(times), -1)
    # Two horizontals share one direct wave. The vertical's comes at its own anchor.
    arrivals = [
        lag * (k != 1 or site.polarization is None)
        for site in sites
        for k, lag in enumerate(site.lags_s)
    ]
    each = list(map(Targets, measures, times, shares, pulses, tapers, centres, arrivals))
    return [each[first : first + width] for first in range(0, len(each), width)]


def frame_for(targets: Sequence[Targets], arrival_s: float, dt: float) -> Frame:
    """Return a frame that holds all the components, given when the waves reach the site."""
    start, end = min(each.rise[0] for each in targets), max(each.fall[1] for each in targets)
    first_cell = math.floor((start - arrival_s) / CELL_S) - 1
    needed = math.ceil((end - arrival_s) / CELL_S) + 1 - first_cell
    noise_s = arrival_s + first_cell * CELL_S
    first = math.floor(noise_s / dt + 1e-6)
    live = slice(math.floor(start / dt) - 2 - first, math.ceil(end / dt) + 3 - first)
    return Frame(dt, first_cell, cell_count(needed - 2 * MARGIN_CELLS), first, noise_s, live)


def _pulse_shares(measures: Floats, energies: Floats) -> Floats:
    """Return the direct wave's share of each octave, from the strongest cycle's of the velocity."""
    velocity_hz = np.exp(_mean(np.log(BAND_CENTRES_HZ), energies / BAND_CENTRES_HZ**2))
    odds = measures[:, intensity.CYCLE_ODDS] - math.log(_EVEN_ODDS)
    shares: Floats = expit(_PULSE_STEEPNESS * odds)[:, None] / (
        1 + (OCTAVES_HZ / (_PULSE_REACH * velocity_hz[:, None])) ** 4
    )
    return shares


def _mean(values: Floats, weights: Floats) -> Floats:
    mean: Floats = (values * weights).sum(axis=1) / weights.sum(axis=1)
    return mean
