"""A signature as steering uses it: times on the site's clock, and the samples that hold them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._arrays import Floats
from ...wavelets.packets import MARGIN_CELLS, cell_count
from ...wavelets.synthesis import CELL_S
from . import signature
from .layout import Targets

LEAD_S, TAIL_S = 4.0, 8.0
"""How long a motion takes to leave rest before its onset, and to return to it after its end."""

_LEAST_VELOCITY_TIMES = 0.05 * np.arange(len(signature.VELOCITY_FRACTIONS))

# How near the treble's marks may come to the onset and to the end, as a share of the whole's way.
_EARLIEST, _LATEST = 0.15, 0.5


@dataclass(frozen=True, eq=False)
class Aims:
    """What one component is steered to.

    Attributes
    ----------
    times, velocity_times, treble_times
        When the signature's FRACTIONS, VELOCITY_FRACTIONS and TREBLE_FRACTIONS are reached, in s.
    crossover_hz, centre_hz, treble_hz
        The signature's `frequencies`.

    """

    signature: Floats
    times: Floats
    velocity_times: Floats
    treble_times: Floats
    crossover_hz: float
    centre_hz: float
    treble_hz: float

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
        marks = "times", "velocity_times", "treble_times"
        return replace(self, **{name: getattr(self, name) + seconds for name in marks})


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

    @property
    def live_s(self) -> float:
        """When the samples that are kept begin, on the event's clock."""
        return round(int(self.first + self.live.start) * self.dt, 3)


def aims_of(sites: Sequence[Targets]) -> list[list[Aims]]:
    """Return each site's components' aims, with time 0 at the first's anchor and a common onset.

    Sites are worked on together, since this holds the GIL while other threads wait to steer.
    """
    signatures = np.concatenate([site.signatures for site in sites])
    lags = np.concatenate([site.lags_s for site in sites])[:, None]
    times, slow, treble = (marks + lags for marks in signature.build_up_times(signatures))
    width = len(sites[0].signatures)
    times[:, 0] = times[:, 0].reshape(-1, width).min(axis=1).repeat(width)
    slow = np.maximum(slow, times[:, :1] - 1 + _LEAST_VELOCITY_TIMES)
    hz = signature.frequencies(signatures[:, signature.FOURIER]).T.tolist()
    aims = list(map(Aims, signatures, times, slow, _within(times, treble), *hz))
    return [aims[first : first + width] for first in range(0, len(aims), width)]


def _within(times: Floats, treble: Floats) -> Floats:
    """Return the treble's marks between the whole's first and last, and not crowded at either."""
    inner, first, last = signature.TREBLE_FRACTIONS[1:-1], times[:, :1], times[:, -1:]
    whole = np.array([np.interp(inner, signature.FRACTIONS, row) for row in times])
    earliest, latest = first + _EARLIEST * (whole - first), last - _LATEST * (last - whole)
    return np.hstack([first, treble.clip(earliest, latest), last])


def frame_for(aims: Sequence[Aims], arrival_s: float, dt: float) -> Frame:
    """Return a frame that holds all the components, given when the waves reach the site."""
    start, end = min(each.rise[0] for each in aims), max(each.fall[1] for each in aims)
    first_cell = math.floor((start - arrival_s) / CELL_S) - 1
    needed = math.ceil((end - arrival_s) / CELL_S) + 1 - first_cell
    carrier_s = arrival_s + first_cell * CELL_S
    first = math.floor(carrier_s / dt + 1e-6)
    live = slice(math.floor(start / dt + 1e-6) - first, math.ceil(end / dt) + 1 - first)
    return Frame(dt, first_cell, cell_count(needed - 2 * MARGIN_CELLS), first, carrier_s, live)
