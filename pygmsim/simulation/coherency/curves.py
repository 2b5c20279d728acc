"""Coherency against distance and frequency, as sums of Gaussian or exponential curves."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Floats
from ...geostat.covariance import CORRELATIONS, Coregionalization

LOWEST_HZ = 0.05
"""Ranges that grow as the frequency falls stop growing here."""

_NODES = 7


@dataclass(frozen=True, eq=False)
class BandCoherency:
    """The coherency in some bands: curves of one `shape`, with shares and ranges of (bands, k)."""

    shape: str
    shares: Floats
    ranges_km: Floats

    def at(self, distances_km: Floats) -> Floats:
        """Return the coherency at distances, with the bands along a new first axis."""
        spread, curve = (..., *[None] * distances_km.ndim), CORRELATIONS[self.shape]
        total = np.zeros((len(self.shares), *distances_km.shape))
        for share, reach in zip(self.shares.T[spread], self.ranges_km.T[spread], strict=True):
            total += share * curve(distances_km / reach)
        return total


class Curves(ABC):
    """At each frequency, a few curves of one `shape` whose shares sum to one."""

    shape: ClassVar[str] = "gaussian"

    @abstractmethod
    def terms(self, hz: Floats) -> tuple[Floats, Floats]:
        """Return the curves' shares and practical ranges in km, each of shape hz.shape + (k,)."""

    def decay(self, hz: float) -> Coregionalization:
        """Return the coherency at one frequency, as a covariance model for km."""
        return Coregionalization(*self.terms(np.asarray(float(hz))), model=self.shape)

    def in_bands(self, centres_hz: Floats) -> BandCoherency:
        """Return the coherency at the centres of some bands."""
        return BandCoherency(self.shape, *self.terms(centres_hz))


@dataclass(frozen=True)
class HarichandranVanmarcke(Curves):
    """The model of Harichandran and Vanmarcke (1986)."""

    shape: ClassVar[str] = "exponential"

    def terms(self, hz: Floats) -> tuple[Floats, Floats]:
        """Return the shares and ranges of its two exponentials."""
        share, ratio, reach_km, corner_hz, power = 0.736, 0.147, 5.21, 1.09, 2.78
        scale = reach_km / np.sqrt(1 + (hz[..., None] / corner_hz) ** power)
        ranges = 3 * scale / (2 * (1 - share + ratio * share)) * [ratio, 1]
        return np.broadcast_to([share, 1 - share], ranges.shape), ranges


@dataclass(frozen=True)
class LucoWong(Curves):
    """The model of Luco and Wong (1986), exp(-(incoherence ω d)²), with the incoherence in s/m."""

    incoherence: float

    def terms(self, hz: Floats) -> tuple[Floats, Floats]:
        """Return the share and range of its one Gaussian."""
        per_km = 1000 * self.incoherence * 2 * np.pi * np.maximum(hz[..., None], LOWEST_HZ)
        return np.ones_like(per_km), np.sqrt(3) / per_km


@dataclass(frozen=True)
class Regional(Curves):
    """exp(-s_per_km d f), for aligned records some km apart."""

    shape: ClassVar[str] = "exponential"

    s_per_km: float = 0.5

    def terms(self, hz: Floats) -> tuple[Floats, Floats]:
        """Return the share and range of its one exponential."""
        per_km = self.s_per_km * np.maximum(hz[..., None], LOWEST_HZ)
        return np.ones_like(per_km), 3 / per_km


@dataclass(frozen=True, eq=False)
class Tabulated(Curves):
    """Gaussian curves that are known at some rising frequencies, and interpolated between them.

    Beyond those, the ranges are in proportion to the wavelength. `shares` and `ranges_km` have a
    row for each frequency.
    """

    hz: Floats
    shares: Floats
    ranges_km: Floats

    @classmethod
    def lognormal(cls, hz: ArrayLike, median_km: ArrayLike, spread: ArrayLike) -> Self:
        """Return curves whose ranges are lognormal, with `spread` the deviation of their ln."""
        nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
        ranges = np.reshape(median_km, (-1, 1)) * np.exp(np.reshape(spread, (-1, 1)) * nodes)
        shares = np.tile(weights / weights.sum(), (len(ranges), 1))
        return cls(np.asarray(hz, dtype=np.float64), shares, ranges)

    def terms(self, hz: Floats) -> tuple[Floats, Floats]:
        """Return the shares and ranges, interpolated in the logarithm of frequency."""
        wanted, known = np.log(np.maximum(hz, min(LOWEST_HZ, self.hz[0]))), np.log(self.hz)
        shares, cycles = (
            np.stack([np.interp(wanted, known, column) for column in table.T], axis=-1)
            for table in (self.shares, np.log(self.ranges_km) + known[:, None])
        )
        return shares, np.exp(cycles - wanted[..., None])


def power_beyond(shape: str, shares: Floats, ranges: Floats, wave_numbers: Floats) -> Floats:
    """Return the share of a field's power, in the plane, at wave numbers above each one given.

    The wave numbers are (m,), in rad/km. The curves are (..., k), and the result is (..., m).
    """
    scaled = np.square(wave_numbers[:, None] * ranges[..., None, :])
    beyond = np.exp(-scaled / 12) if shape == "gaussian" else 1 / np.sqrt(1 + scaled / 9)
    power: Floats = (beyond * shares[..., None, :]).sum(axis=-1)
    return power
