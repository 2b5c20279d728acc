"""A square grid of the C plane, drawn on the ground."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import orthogonal_procrustes
from scipy.spatial import KDTree

from .._arrays import Booleans, Floats
from .footprint import Region
from .spline import ThinPlateSpline

_POINTS_PER_LINE = 400
_NEWTON_STEPS = 8
_SETTLED = 1e-6
"""A step below this share of the region leaves an error of about its square."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Lines that are straight and evenly spaced in the C plane, as they lie on the ground.

    Attributes
    ----------
    lines
        Each is (k, 2), in km east and north.
    folded_fraction
        The share of the grid that is turned inside out.

    """

    lines: tuple[Floats, ...]
    folded_fraction: float


def coordinate_grid(to_plane: ThinPlateSpline, region: Region, cells: int) -> Grid:
    """Return the coordinate lines, over the region, of a map from the ground to the C plane."""
    mesh = region.points(120)
    images = to_plane.predict(mesh)
    wanted = _square_lines(to_plane.predict(region.outline), cells, overhang=1)
    targets = wanted.reshape(-1, 2)
    ground = _sources(to_plane, targets, mesh[KDTree(images).query(targets)[1]], region.bounds)
    found = np.abs(targets - to_plane.predict(ground)).max(axis=1) < 1e-6 * np.ptp(images)
    kept = (found & region.contains(ground)).reshape(wanted.shape[:2])
    whole_lines = zip(ground.reshape(wanted.shape), kept, strict=True)
    lines = tuple(piece for line, mask in whole_lines for piece in _runs(line, mask))
    return Grid(lines, float(np.mean(np.linalg.det(to_plane.jacobian(mesh)) <= 0)))


def mapped_grid(to_ground: ThinPlateSpline, points: Floats, cells: int) -> Grid:
    """Return the image of a rectangular grid over points of the C plane, as the paper draws it."""
    lines = _square_lines(points, cells, overhang=0)
    lattice = np.linspace(lines.min(axis=(0, 1)), lines.max(axis=(0, 1)), 100)
    areas = np.linalg.det(to_ground.jacobian(np.dstack(np.meshgrid(*lattice.T)).reshape(-1, 2)))
    # A mirror image of the C plane is as good a one, so the commoner sign is the right way out.
    folded = min(np.mean(areas < 0), np.mean(areas > 0))
    return Grid(tuple(to_ground.predict(line) for line in lines), float(folded))


def superimposed(points: Floats, reference: Floats) -> Floats:
    """Return points shifted, turned, perhaps mirrored, and scaled to lie over the reference."""
    own, wanted = points - points.mean(axis=0), reference - reference.mean(axis=0)
    scale = np.linalg.norm(wanted) / np.linalg.norm(own)
    placed: Floats = reference.mean(axis=0) + scale * own @ orthogonal_procrustes(own, wanted)[0]
    return placed


def _sources(spline: ThinPlateSpline, targets: Floats, guesses: Floats, bounds: Floats) -> Floats:
    """Return the points within the bounds that map to the targets, by Newton's method."""
    points, moving = guesses.copy(), np.arange(len(guesses))
    least_step = _SETTLED * np.ptp(bounds, axis=0).max()
    for _ in range(_NEWTON_STEPS):
        before = points[moving]
        misses = targets[moving] - spline.predict(before)
        steps = np.linalg.solve(spline.jacobian(before), misses[..., None])[..., 0]
        points[moving] = np.clip(before + steps, *bounds)
        moving = moving[np.abs(points[moving] - before).max(axis=1) > least_step]
        if not len(moving):
            break
    return points


def _square_lines(points: Floats, cells: int, overhang: int) -> Floats:
    """Return lines, (line, point, 2), of square cells over the points and `overhang` beyond."""
    low, high = points.min(axis=0), points.max(axis=0)
    spacing = (high - low).max() / cells
    counts = np.maximum(np.ceil((high - low) / spacing - 1e-9), 1) + 2 * overhang
    east, north = (
        middle + spacing * (np.arange(count + 1) - count / 2)
        for middle, count in zip((low + high) / 2, counts, strict=True)
    )
    ends = [[(x, north[0]), (x, north[-1])] for x in east]
    ends += [[(east[0], y), (east[-1], y)] for y in north]
    return np.array([np.linspace(start, end, _POINTS_PER_LINE) for start, end in ends])


def _runs(line: Floats, kept: Booleans) -> list[Floats]:
    """Return the unbroken stretches of a line's kept points."""
    edges = np.flatnonzero(np.diff(kept, prepend=False, append=False)).reshape(-1, 2)
    return [line[first:stop] for first, stop in edges if stop - first > 1]
