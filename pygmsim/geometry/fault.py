"""The pieces of a fault, and distances to them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np

from .._arrays import Floats, as_floats
from .._errors import InputError
from .coordinates import LocalPlane, check_place

_Projection = Callable[[Floats, Floats], Floats]

_LEAST_KM = 1e-6


class _Patch:
    """Distances to a surface with four corners, which need not lie in one plane."""

    def local_corners(self) -> tuple[LocalPlane, Floats]:
        """Return a map, and the corners on it in km east, north and down, the upper edge first."""
        raise NotImplementedError

    @property
    def area_km2(self) -> float:
        """The area."""
        a, b, c, d = self.local_corners()[1]
        return float(np.linalg.norm(np.cross(c - a, d - b))) / 2

    def outline(self, plane: LocalPlane) -> Floats:
        """Return the four corners seen from above, in km on a map, the upper edge first."""
        own, corners = self.local_corners()
        return plane.project(*own.unproject(corners[:, :2]))

    def distance(self, latitude: Floats, longitude: Floats, depth_km: float = 0.0) -> Floats:
        """Return the shortest distance, in km, from points at the surface or at a depth."""
        to_map, surface, _ = self._mapped
        return surface.distance(to_map(latitude, longitude), depth_km)

    def horizontal_distance(self, latitude: Floats, longitude: Floats) -> Floats:
        """Return the shortest distance, in km, from points to the ground that lies above it."""
        to_map, _, ground = self._mapped
        return ground.distance(to_map(latitude, longitude), 0)

    def _map(self) -> tuple[_Projection, Floats]:
        """Return the map on which distances are measured, and the corners on it."""
        plane, corners = self.local_corners()
        return plane.project, corners

    @cached_property
    def _mapped(self) -> tuple[_Projection, "_Triangles", "_Triangles"]:
        to_map, corners = self._map()
        return to_map, _Triangles(corners), _Triangles(corners * [1, 1, 0])


@dataclass(frozen=True)
class Segment(_Patch):
    """A rectangle of the fault, placed by the upper corner where its strike starts.

    It dips to the right of its strike. Angles are in degrees.
    """

    latitude: float
    longitude: float
    depth_km: float
    strike_deg: float
    dip_deg: float
    length_km: float
    width_km: float

    def __post_init__(self) -> None:
        check_place("A segment", **asdict(self))
        if not 0 < self.dip_deg <= 90:
            raise InputError(f"A segment's dip_deg is {self.dip_deg:g}, outside 0 to 90.")
        if min(self.length_km, self.width_km) <= 0:
            raise InputError("A segment's length_km and width_km must be above zero.")

    def local_corners(self) -> tuple[LocalPlane, Floats]:
        """Return a map, and the corners on it in km east, north and down, the upper edge first."""
        strike, dip = math.radians(self.strike_deg), math.radians(self.dip_deg)
        east, north, flat = math.sin(strike), math.cos(strike), math.cos(dip)
        along = self.length_km * np.array([east, north, 0])
        down = self.width_km * np.array([north * flat, -east * flat, math.sin(dip)])
        corners = np.array([0 * along, along, along + down, down])
        corners[:, 2] += self.depth_km
        return LocalPlane(self.latitude, self.longitude), corners


@dataclass(frozen=True)
class Quadrilateral(_Patch):
    """A piece of the fault given by four corners, each as (latitude, longitude, depth_km).

    The corners go round it, the two of its upper edge first. It need be neither a rectangle nor
    flat, and its two lower corners may be one.
    """

    corners: Sequence[Sequence[float]]

    def __post_init__(self) -> None:
        corners = as_floats(self.corners, "A segment's corners")
        if corners.shape != (4, 3):
            raise InputError(
                "A segment needs four corners, each with a latitude, a longitude and a depth in "
                f"km, but their shape is {corners.shape}."
            )
        object.__setattr__(self, "corners", tuple(map(tuple, corners.tolist())))
        for latitude, longitude, depth_km in self.corners:
            check_place("A segment", latitude=latitude, longitude=longitude, depth_km=depth_km)
        a, b, c, d = self.local_corners()[1]
        if self.length_km > _LEAST_KM and (b - a) @ (c - d) < 0:
            raise InputError("A segment's edges cross. List its corners in order round it.")
        if min(self.length_km, self.area_km2) <= _LEAST_KM:
            raise InputError("A segment's corners must give it an upper edge and an area.")

    def local_corners(self) -> tuple[LocalPlane, Floats]:
        """Return a map, and the corners on it in km east, north and down, the upper edge first."""
        latitude, longitude, depth_km = np.transpose(self.corners)
        plane = LocalPlane.around(latitude, longitude)
        return plane, np.column_stack([plane.project(latitude, longitude), depth_km])

    @property
    def length_km(self) -> float:
        """The length of the upper edge, seen from above."""
        return math.hypot(*self._trace_and_normal()[0])

    @property
    def strike_deg(self) -> float:
        """The direction of the upper edge in which the surface dips to the right."""
        trace, normal = self._trace_and_normal()
        east, north = trace if normal[2] <= 0 else -trace
        return math.degrees(math.atan2(east, north)) % 360

    @property
    def dip_deg(self) -> float:
        """The mean slope."""
        east, north, down = self._trace_and_normal()[1]
        return math.degrees(math.atan2(math.hypot(east, north), abs(down)))

    def _map(self) -> tuple[_Projection, Floats]:
        # Agencies measure from their corners on the ellipsoid. A sphere is out by up to 0.5 %.
        north, east, depth_km = np.transpose(self.corners)
        plane = LocalPlane.around(north, east)
        return plane.offsets, np.column_stack([plane.offsets(north, east), depth_km])

    def _trace_and_normal(self) -> tuple[Floats, Floats]:
        a, b, c, d = self.local_corners()[1]
        return (b - a)[:2], np.cross(c - a, d - b)


def mean_strike(segments: Sequence[Segment | Quadrilateral]) -> float:
    """Return the segments' mean strike by length, in degrees.

    Strikes are axes: 355 and 185 have the mean 0 or 180. Of the two, it is the one that has most
    of the dip on its right or, if the fault is vertical, the one under 180.
    """
    lengths = np.array([segment.length_km for segment in segments])
    directions = np.exp(1j * np.radians([segment.strike_deg for segment in segments]))
    axis = np.exp(0.5j * np.angle(lengths @ directions**2))
    signs = np.where((directions / axis).real < 0, -1, 1)
    strike = float(np.angle((signs * lengths) @ directions, deg=True))
    leans = np.cos(np.radians([segment.dip_deg for segment in segments]))
    lean = float((signs * lengths) @ leans / lengths.sum())
    if abs(lean) < 1e-3:
        return round(strike, 9) % 180
    return round(strike + 180 * (lean < 0), 9) % 360


class _Triangles:
    """The two triangles between four corners. Seen from above, they may shrink to a line."""

    def __init__(self, corners: Floats) -> None:
        a, b, c, d = corners
        if np.cross(b - a, c - a) @ np.cross(c - a, d - a) < 0:
            a, b, c, d = b, c, d, a  # Only the other diagonal lies inside.
        self._apex = a[:, None]
        self._edges = [(p - a, q - p) for p, q in ((a, b), (b, c), (c, d), (d, a), (a, c))]
        self._frames = []
        for first, second in ((b - a, c - a), (c - a, d - a)):
            normal = np.cross(first, second)
            if (area := np.linalg.norm(normal)) > _LEAST_KM:
                self._frames.append(np.linalg.inv(np.column_stack([first, second, normal / area])))

    def distance(self, xy: Floats, depth_km: float) -> Floats:
        """Return each point's distance from the nearest edge, or from a face that it is over."""
        points = np.vstack([xy.T, np.full(len(xy), depth_km)]) - self._apex
        squares = np.full(len(xy), np.inf)
        for start, edge in self._edges:
            gaps = points - start[:, None]
            gaps -= edge[:, None] * (edge @ gaps / max(edge @ edge, _LEAST_KM**2)).clip(0, 1)
            np.minimum(squares, np.einsum("ij,ij->j", gaps, gaps), out=squares)
        for frame in self._frames:
            u, v, height = frame @ points
            np.minimum(squares, height**2, out=squares, where=(u >= 0) & (v >= 0) & (u + v <= 1))
        distance: Floats = np.sqrt(squares)
        return distance
