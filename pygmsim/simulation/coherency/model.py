"""A coherency model, which any method of simulation can follow."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Floats, as_floats
from ..._errors import InputError
from ...deformation.map import DeformationMap
from ...geometry.coordinates import LocalPlane
from ...geometry.sites import Sites
from ...geostat.covariance import CORRELATIONS
from .curves import Curves, power_beyond

DEFAULT_VELOCITY = 2500.0

_WAVE_NUMBERS = np.geomspace(1e-5, 1e4, 500)
_SLOWEST_KM_S = 0.065
_SMOOTH_BELOW_HZ = 2.0
_ELSEWHERE_KM = 500.0


@dataclass(frozen=True, eq=False)
class Coherency:
    """How the correlation of aligned waveforms falls with distance, at each frequency.

    Attributes
    ----------
    name
        What messages and reports call it.
    horizontal, vertical
        Its curves. Without curves of its own, the vertical follows the horizontal ones.
    apparent_velocity, direction
        The wave passage to use unless another is given: in m/s, and toward an azimuth in
        degrees. A direction of None is away from the epicentre.
    deformation
        The map on whose plane distances are taken, or None for the ground.
    scatter
        How much more, in ln, spectra above 3 Hz vary between neighbours than on usual ground.
        A scenario adds it; a regional model learns its own from its stations.

    """

    name: str
    horizontal: Curves = field(repr=False)
    vertical: Curves | None = field(default=None, repr=False)
    apparent_velocity: float = DEFAULT_VELOCITY
    direction: float | None = None
    deformation: DeformationMap | None = field(default=None, repr=False)
    scatter: float = field(default=0.0, repr=False)

    def curves(self, vertical: bool = False) -> Curves:
        """Return the curves that a horizontal or a vertical component follows."""
        return self.vertical if vertical and self.vertical else self.horizontal

    def at(self, distance_km: ArrayLike, hz: ArrayLike, vertical: bool = False) -> Floats:
        """Return the expected correlation of two sites' aligned waveforms. Arrays broadcast."""
        curves, apart = self.curves(vertical), _not_negative(distance_km, "distance_km")
        shares, ranges = curves.terms(_not_negative(hz, "hz"))
        each = CORRELATIONS[curves.shape](apart[..., None] / ranges)
        correlation: Floats = np.minimum((shares * each).sum(axis=-1), 1)
        return correlation

    def wave_numbers(self, hz: ArrayLike, quantiles: ArrayLike, vertical: bool = False) -> Floats:
        """Return quantiles, (..., bands), of the radial wave number at hz, (bands,), in rad/km.

        Plane waves of these lengths, in uniform directions, have the mean cos(k·d) that `at`
        gives. But none is shorter than a wave of 65 m/s, or below 2 Hz than that wave at 2 Hz:
        this rounds off an exponential's cusp, so that sites a metre apart move as one.
        """
        curves, bands = self.curves(vertical), np.atleast_1d(_not_negative(hz, "hz"))
        levels = _not_negative(quantiles, "quantiles")
        if bands.ndim > 1 or levels.max() > 1:
            raise InputError("hz must have one dimension, and quantiles must be from 0 to 1.")
        levels, bands = np.broadcast_arrays(levels, bands)
        bands = bands[(0,) * (bands.ndim - 1)]
        within = _power_within(curves, tuple(bands.tolist()))
        numbers = np.empty(levels.shape)
        for band, row in enumerate(within):
            numbers[..., band] = np.interp(levels[..., band], row, _WAVE_NUMBERS)
        shortest = 2 * np.pi * np.maximum(bands, _SMOOTH_BELOW_HZ) / _SLOWEST_KM_S
        np.minimum(numbers, shortest, out=numbers)
        return numbers

    def coordinates(self, sites: Sites, plane: LocalPlane | None) -> Floats:
        """Return the sites' places, (n, 2) in km, between which distance is to be measured.

        They are on the ground, on the given map, unless there is a deformation. That has a map
        of its own, which is not used if the given one is of another part of the world.
        """
        if self.deformation is None:
            return sites.xy(plane)
        own = self.deformation.sites.plane
        if (
            plane
            and own
            and np.hypot(*own.project(plane.latitude, plane.longitude)) > _ELSEWHERE_KM
        ):
            return sites.xy(plane)
        return self.deformation.continued(sites)


@lru_cache(maxsize=8)
def _power_within(curves: Curves, hz: tuple[float, ...]) -> Floats:
    """Return the share of each frequency's power that lies below each of the wave numbers."""
    return 1 - power_beyond(curves.shape, *curves.terms(np.array(hz)), _WAVE_NUMBERS)


def _not_negative(values: ArrayLike, name: str) -> Floats:
    array = as_floats(values, name)
    if array.min() < 0:
        raise InputError(f"{name} cannot be negative, but has {array.min():g}.")
    return array
