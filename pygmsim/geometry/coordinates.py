"""Positions on a spherical Earth, and flat maps of parts of it."""

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats
from .._errors import InputError

EARTH_RADIUS_KM = 6371.0

_WGS84_RADIUS_KM = 6378.137
_WGS84_ECCENTRICITY_SQUARED = 0.00669438


def coordinate_fault(latitude: float, longitude: float) -> str | None:
    """Return what is wrong with a latitude and longitude, or None if nothing is."""
    if not -90 <= latitude <= 90:
        hint = " Are latitude and longitude swapped?" if abs(longitude) <= 90 else ""
        return f"latitude is {latitude:g}, outside -90 to 90.{hint}"
    if not -180 <= longitude <= 360:
        return f"longitude is {longitude:g}, outside -180 to 360."
    return None


def is_number(value: object) -> bool:
    """Return whether a value is a finite real number."""
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def check_place(name: str, **values: float) -> None:
    """Raise an InputError unless all are numbers, with a sound latitude, longitude and depth_km."""
    for key, value in values.items():
        if not is_number(value):
            raise InputError(f"{name}'s {key} must be a number, not {value!r}.")
    if fault := coordinate_fault(values["latitude"], values["longitude"]):
        raise InputError(f"{name}'s {fault}")
    if not -10 <= values["depth_km"] <= 800:
        raise InputError(f"{name}'s depth_km is {values['depth_km']:g}. Is it in metres?")


def earth_centred(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Return x, y and z in km, along the last axis, for points given in degrees.

    Straight lines between them are chords, on which every covariance model stays valid.
    """
    north, east = np.broadcast_arrays(
        as_floats(latitude, "latitude"), as_floats(longitude, "longitude")
    )
    for worst in (np.abs(north).argmax(), np.abs(east - 90).argmax()):
        if fault := coordinate_fault(north.flat[worst], east.flat[worst]):
            raise InputError(fault)
    north, east = np.radians(north), np.radians(east)
    axes = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    points: Floats = EARTH_RADIUS_KM * np.stack(axes, axis=-1)
    return points


def surface_distance(first: ArrayLike, second: ArrayLike) -> Floats:
    """Return the great-circle distance, in km, between (latitude, longitude) pairs in degrees."""
    ends = [as_floats(points, "The points") for points in (first, second)]
    if any(end.shape[-1:] != (2,) for end in ends):
        shapes = " and ".join(str(end.shape) for end in ends)
        raise InputError(
            f"Points must be (latitude, longitude) pairs, but the shapes are {shapes}."
        )
    a, b = (earth_centred(end[..., 0], end[..., 1]) for end in ends)
    angle = np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), np.sum(a * b, axis=-1))
    distance: Floats = EARTH_RADIUS_KM * angle
    return distance


@dataclass(frozen=True)
class LocalPlane:
    """A flat map in km east and north of an origin, true in distance and bearing from it."""

    latitude: float
    longitude: float

    @classmethod
    def around(cls, latitude: ArrayLike, longitude: ArrayLike) -> Self:
        """Return the map whose origin is the centre of the given points."""
        return cls(*map(float, _degrees(earth_centred(latitude, longitude).reshape(-1, 3).mean(0))))

    def project(self, latitude: ArrayLike, longitude: ArrayLike) -> Floats:
        """Return km east and north, along the last axis, for points given in degrees."""
        local = earth_centred(latitude, longitude) @ self._axes.T / EARTH_RADIUS_KM
        angle = np.arctan2(np.hypot(local[..., 0], local[..., 1]), local[..., 2])
        xy: Floats = EARTH_RADIUS_KM * local[..., :2] / np.sinc(angle / np.pi)[..., None]
        return xy

    def offsets(self, latitude: ArrayLike, longitude: ArrayLike) -> Floats:
        """Return km east and north whose length is the straight line on the WGS 84 ellipsoid."""
        lines = _on_ellipsoid(latitude, longitude) - _on_ellipsoid(self.latitude, self.longitude)
        local = lines @ self._axes.T
        level = np.maximum(np.hypot(local[..., 0], local[..., 1]), 1e-9)
        xy: Floats = local[..., :2] * np.hypot(1, local[..., 2] / level)[..., None]
        return xy

    def unproject(self, xy: ArrayLike) -> tuple[Floats, Floats]:
        """Return the latitudes and longitudes of points given in km east and north."""
        arc = np.asarray(xy, dtype=np.float64) / EARTH_RADIUS_KM
        angle = np.linalg.norm(arc, axis=-1, keepdims=True)
        local = np.concatenate([arc * np.sinc(angle / np.pi), np.cos(angle)], axis=-1)
        return _degrees(local @ self._axes)

    @cached_property
    def _axes(self) -> Floats:
        up = earth_centred(self.latitude, self.longitude) / EARTH_RADIUS_KM
        east = earth_centred(0, (self.longitude + 90) % 360) / EARTH_RADIUS_KM
        return np.array([east, np.cross(up, east), up])


def _on_ellipsoid(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    up, squared = earth_centred(latitude, longitude) / EARTH_RADIUS_KM, _WGS84_ECCENTRICITY_SQUARED
    radius = _WGS84_RADIUS_KM / np.sqrt(1 - squared * up[..., 2:] ** 2)
    points: Floats = radius * up * [1, 1, 1 - squared]
    return points


def _degrees(points: Floats) -> tuple[Floats, Floats]:
    x, y, z = np.moveaxis(points, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))
