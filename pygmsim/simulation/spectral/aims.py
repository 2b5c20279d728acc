"""A signature as steering uses it: times on the site's clock, and the samples that hold them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._arrays import Floats
from ...wavelets import parameters
from ...wavelets.packets import MARGIN_CELLS, cell_count
from ...wavelets.synthesis import CELL_S
from . import signature
from .layout import Targets

LEAD_S, TAIL_S = 4.0, 8.0
"""How long a motion takes to leave rest before its onset, and to return to it after its end."""

_MINOR_CORRELATION = parameters.NAMES.index("minor_correlation")
_EDGES = signature.BAND_EDGES_HZ
_LOG_CENTRES = np.log(_EDGES[1:] * _EDGES[:-1]) / 2
_CROSSOVER = 0.45
_LEAST_VELOCITY_TIMES = 0.05 * np.arange(len(signature.VELOCITY_FRACTIONS))

# From the bands' powers: the acceleration's energy and its moment in ln f, then the velocity's.
_MOMENTS = np.diff(_EDGES) * np.array(
    [np.exp(-order * _LOG_CENTRES) * _LOG_CENTRES**power for order in (0, 2) for power in (0, 1)]
)


@dataclass(frozen=True, eq=False)
class Aims:
    """What one component is steered to.

    Attributes
    ----------
    times, velocity_times
        When the signature's FRACTIONS and VELOCITY_FRACTIONS are reached, in s.
    centre_hz, crossover_hz
        The middle of the acceleration's energy, and the frequency below which the motion follows
        the velocity's build-up.

    """

    signature: Floats
    times: Floats
    velocity_times: Floats
    centre_hz: float
    crossover_hz: float

    @property
    def log_pga(self) -> float:
        """The logarithm of the peak acceleration."""
        return float(self.signature[signature.PGA])

    @property
    def log_pgv(self) -> float:
        """The logarithm of the peak velocity."""
        return float(self.signature[signature.PGV])

    @property
    def log_energy(self) -> float:
        """The logarithm of the integral of a(t)²."""
        return float(self.signature[signature.ENERGY])

    @property
    def log_spectrum(self) -> Floats:
        """The logarithms of the response spectrum."""
        return self.signature[signature.SPECTRUM]

    @property
    def log_fourier(self) -> Floats:
        """The logarithms of the bands' Fourier amplitudes."""
        return self.signature[signature.FOURIER]

    @property
    def tilt(self) -> float:
        """The correlation of time with frequency."""
        return math.erf(self.signature[_MINOR_CORRELATION] / math.sqrt(2))

    @property
    def rise(self) -> tuple[float, float]:
        """When the displacement begins to be let out, and when it is whole."""
        onset = float(self.times[0])
        return onset - LEAD_S, onset + max(0.0, self.velocity_times[0] - onset) / 2

    @property
    def fall(self) -> tuple[float, float]:
        """When the displacement begins to be drawn in, and when it is zero."""
        end = float(max(self.times[-1], self.velocity_times[-1]))
        return end, end + TAIL_S

    def later(self, seconds: float) -> Self:
        """Return the same aims at a later time."""
        return replace(
            self, times=self.times + seconds, velocity_times=self.velocity_times + seconds
        )


@dataclass(frozen=True)
class Frame:
    """The periodic run of samples in which a site's motions are steered.

    Attributes
    ----------
    first_cell, cells
        The packets that it holds, counted from when the waves reach the site.
    first
        The number of its first sample on the event's clock.
    carrier_s
        When its first cell begins: less than a step after its first sample.
    live
        The samples that are kept.

    """

    dt: float
    first_cell: int
    cells: int
    first: int
    carrier_s: float
    live: slice

    @property
    def bands(self) -> int:
        """The number of bands, which is that of the samples in a cell."""
        return int(round(CELL_S / self.dt, 6))

    @property
    def length(self) -> int:
        """The number of samples."""
        return self.cells * self.bands


def aims_of(targets: Targets) -> list[Aims]:
    """Return each component's aims, with time 0 at the first one's anchor and a common onset."""
    marks = [signature.build_up_times(each) for each in targets.signatures]
    onset = min(times[0] + lag for (times, _), lag in zip(marks, targets.lags_s, strict=True))
    aims = []
    for each, (times, slow), lag in zip(targets.signatures, marks, targets.lags_s, strict=True):
        sums = (_MOMENTS @ np.exp(2 * each[signature.FOURIER])).tolist()
        fast, low = sums[1] / sums[0], sums[3] / sums[2]
        times, slow = times + lag, np.maximum(slow + lag, onset - 1 + _LEAST_VELOCITY_TIMES)
        times[0] = onset
        aims.append(
            Aims(each, times, slow, math.exp(fast), math.exp(low + _CROSSOVER * (fast - low)))
        )
    return aims


def frame_for(aims: Sequence[Aims], arrival_s: float, dt: float) -> Frame:
    """Return a frame that holds all the components, given when the waves reach the site."""
    start, end = min(each.rise[0] for each in aims), max(each.fall[1] for each in aims)
    first_cell = math.floor((start - arrival_s) / CELL_S) - 1
    needed = math.ceil((end - arrival_s) / CELL_S) + 1 - first_cell
    carrier_s = arrival_s + first_cell * CELL_S
    first = math.floor(carrier_s / dt + 1e-6)
    live = slice(math.floor(start / dt + 1e-6) - first, math.ceil(end / dt) + 1 - first)
    return Frame(dt, first_cell, cell_count(needed - 2 * MARGIN_CELLS), first, carrier_s, live)
