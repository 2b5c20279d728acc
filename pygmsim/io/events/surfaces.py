"""Fault surfaces from outlines and edges, whose points are (latitude, longitude, depth_km)."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..._arrays import Floats
from ..._errors import InputError
from ...geometry.coordinates import LocalPlane
from ...geometry.fault import Quadrilateral
from ..files.limits import check_limit

MOST_PIECES = 5_000


def inside_outline(points: Floats) -> list[Quadrilateral]:
    """Return the pieces of an outline that runs along the upper edge and back along the lower."""
    if len(points) > 1 and (points[0] == points[-1]).all():
        points = points[:-1]
    if len(points) == 3:
        return [
            Quadrilateral(points[np.argsort(points[:, 2], kind="stable")[[0, 1, 2, 2]]].tolist())
        ]
    half = len(points) // 2
    check_limit(half - 1, MOST_PIECES, "pieces of a fault")
    if half >= 2 and len(points) == 2 * half:
        # It may start at any corner: the upper edge is the shallowest run of half its points.
        runs = np.convolve(np.tile(points[:, 2], 2), np.ones(half), "valid")[: len(points)]
        points = np.roll(points, -runs.round(6).argmin(), axis=0)
        upper, lower = points[:half], points[: half - 1 : -1]
        if (upper[:, 2] <= lower[:, 2]).all():
            try:
                return _strip(upper, lower)
            except InputError:  # The points need not face each other, though they are in order.
                if not (pieces := _level_slices(points)):
                    raise
                return pieces
    raise InputError(
        f"a fault's outline of {len(points)} points does not pair up. It must run along the upper "
        "edge, and back along the lower with as many points."
    )


def between_edges(edges: Sequence[Floats]) -> list[Quadrilateral]:
    """Return the pieces between edges that run the same way, the uppermost first."""
    if len(edges) < 2 or min(map(len, edges)) < 2:
        raise InputError("a fault needs an upper and a lower edge, each of two points or more.")
    check_limit(sum(map(len, edges)) // 2, MOST_PIECES, "pieces of a fault")
    pieces = []
    for upper, lower in pairwise(edges):
        pieces += _strip(*in_step([upper, lower]))
    return pieces


def in_step(lines: Sequence[Floats]) -> Sequence[Floats]:
    """Return lines with as many points each, and with every bend that they have."""
    if len(set(map(len, lines))) < 2:
        return lines
    shares = np.unique(np.concatenate([_shares(line).round(4) for line in lines]))
    if len(shares) * len(lines) > MOST_PIECES:
        shares = np.linspace(0, 1, max(MOST_PIECES // len(lines), 2))
    return [_resampled(line, shares) for line in lines]


def _resampled(line: Floats, shares: Floats) -> Floats:
    """Return the points at some shares of a line's length."""
    plane, local = _on_map(line)
    points = np.column_stack([np.interp(shares, _shares(line), axis) for axis in local.T])
    return off_map(plane, points)


def off_map(plane: LocalPlane, points: Floats) -> Floats:
    """Return latitudes, longitudes and depths for points in km east, north and down."""
    return np.column_stack([*plane.unproject(points[:, :2]), points[:, 2]])


def _on_map(line: Floats) -> tuple[LocalPlane, Floats]:
    plane = LocalPlane.around(line[:, 0], line[:, 1])
    return plane, np.column_stack([plane.project(line[:, 0], line[:, 1]), line[:, 2]])


def _shares(line: Floats) -> Floats:
    steps = np.linalg.norm(np.diff(_on_map(line)[1], axis=0), axis=1)
    if not steps.any():
        raise InputError("an edge of the fault has no length.")
    shares: Floats = np.append(0, steps.cumsum()) / steps.sum()
    return shares


def _level_slices(points: Floats) -> list[Quadrilateral]:
    """Return the pieces between an outline's depths, if it runs down one side and up the other."""
    depths = points[:, 2]
    steps = np.sign(np.roll(depths, -1) - depths)
    start = int(np.argmax((steps > 0) & (np.roll(steps, 1) <= 0)))
    points, steps = np.roll(points, -start, axis=0), np.roll(steps, -start)
    if not re.fullmatch(r"2+1?0+1?", "".join(str(int(step) + 1) for step in steps)):
        return []
    closed, rising = np.vstack([points, points[:1]]), np.flatnonzero(steps < 0)
    levels, sides = np.unique(depths), []
    for side in (closed[: (steps > 0).sum() + 1], closed[rising[0] : rising[-1] + 2][::-1]):
        plane, local = _on_map(side)
        along = np.column_stack([np.interp(levels, side[:, 2], axis) for axis in local.T])
        sides.append(off_map(plane, along))
    edges = np.stack(sides, axis=1)
    return [piece for upper, lower in pairwise(edges) for piece in _strip(upper, lower)]


def _strip(upper: Floats, lower: Floats) -> list[Quadrilateral]:
    pieces = []
    for (a, b), (d, c) in zip(pairwise(upper.tolist()), pairwise(lower.tolist()), strict=True):
        if not np.allclose(a, b, rtol=0, atol=1e-7):
            pieces.append(Quadrilateral([a, b, c, d]))
        elif not np.allclose(c, d, rtol=0, atol=1e-7):
            pieces.append(Quadrilateral([c, d, a, b]))
    return pieces
