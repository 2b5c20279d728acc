"""Multidimensional scaling: points whose distances stand for a table of dissimilarities."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from numbers import Real
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Integers, as_floats, positive, whole
from .._errors import InputError, listing, warn
from .._random import Seed, generator
from .stress import PairTable, norm, relative_misfit
from .table import checked_table

Fit = Callable[[Floats], Floats]

STRESS_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Scaling:
    """Points whose distances stand for dissimilarities, and how well they do.

    Attributes
    ----------
    coordinates
        The points, of shape (points, dimensions), in the unit of the dissimilarities.
    stress, s_stress
        Kruskal's Stress-1, and equation 2.8 of Li, Wu and Chen (2012).
    iterations, converged, history
        For the start that was kept: the number of updates, whether the tolerance ended them,
        and Stress-1 before the first and after each.
    pairs, dissimilarities, distances, disparities
        A Shepard diagram. `pairs` has a row (i, j) for each known pair, by rising dissimilarity,
        and the others follow it. Disparities are the distances as fitted from the dissimilarities.

    """

    coordinates: Floats = field(repr=False)
    stress: float
    s_stress: float
    iterations: int
    converged: bool
    history: Floats = field(repr=False)
    pairs: Integers = field(repr=False)
    dissimilarities: Floats = field(repr=False)
    distances: Floats = field(repr=False)
    disparities: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class _Descent:
    points: Floats
    history: list[float]
    converged: bool


def mds(
    dissimilarity: ArrayLike,
    starts: int = 8,
    max_iterations: int = 300,
    tolerance: float = 1e-9,
    seed: Seed = 0,
    *,
    method: Literal["nonmetric", "metric", "classical"] = "nonmetric",
    dimensions: int | None = None,
    ties: Literal["primary", "secondary"] = "primary",
    step: float | None = None,
    start: ArrayLike | None = None,
) -> Scaling:
    """Return points whose distances match a table of dissimilarities as well as they can.

    Parameters
    ----------
    dissimilarity
        A symmetric table with zeros on its diagonal. NaN marks a missing pair; 0 is a value.
    starts, seed
        The first start is classical scaling and the rest are random. The least stress is kept.
    max_iterations, tolerance
        A start ends after this many updates, or when one lowers Stress-1 by less than `tolerance`.
    method
        "nonmetric" matches the order of the dissimilarities and "metric" their values.
        "classical" is Torgerson's closed form, and its stress is measured as for "nonmetric".
    dimensions
        The number of coordinates: by default 2, or as many as `start` has.
    ties
        Kruskal's two approaches. Equal dissimilarities may have different disparities
        ("primary"), or must have the same ("secondary").
    step
        None updates by majorization, under which stress never rises. A number is θ in equation
        2.9 of Li, Wu and Chen (2012), for which values near 1 suit.
    start
        Coordinates to start from, in place of the `starts`. The result keeps their orientation;
        otherwise it lies along its principal axes.

    """
    square = checked_table(dissimilarity)
    _check_connected(square)
    if np.nanmax(square) == 0:
        raise InputError("Every dissimilarity is 0, so there is nothing to scale.")
    # Dividing by a power of two is exact, and keeps fourth powers within range.
    unit = 2.0 ** (math.frexp(np.nanmax(square))[1] - 1)
    square /= unit
    table = PairTable(square[np.triu_indices(len(square), 1)], len(square))
    fit = _chosen_fit(table, method, ties)
    starts, limit = whole(starts, "starts"), whole(max_iterations, "max_iterations", least=0)
    if not (isinstance(tolerance, Real) and float(tolerance) >= 0):
        raise InputError(f"tolerance must be a number of at least 0, not {tolerance!r}.")
    step = None if step is None else positive(step, "step")
    width = 2 if dimensions is None else whole(dimensions, "dimensions")

    if method == "classical":
        if len(table.missing) or start is not None or step is not None:
            raise InputError(
                'Classical scaling takes no missing pair, start or step. Use method="metric".'
            )
        points = _classical_points(square, width)
        distances = table.distances(points)
        closed_form = _Descent(points, [relative_misfit(distances, fit(distances))], True)
        return _result(table, fit, closed_form, points, unit)

    if start is None:
        beginnings = list(_starts(square, starts, width, seed))
    else:
        beginnings = [_checked_start(start, len(square), dimensions)]
    descents = [_descend(table, fit, points, step, limit, tolerance) for points in beginnings]
    # Among starts that rounding alone tells apart, the choice must not hang on it.
    least = min(descent.history[-1] for descent in descents)
    best = next(one for one in descents if one.history[-1] <= least + STRESS_ROUNDING)
    points = best.points - best.points.mean(axis=0)
    points = _along_principal_axes(points) if start is None else points
    size = table.norm / norm(fit(table.distances(points)))
    return _result(table, fit, best, size * points, unit)


def _descend(
    table: PairTable, fit: Fit, points: Floats, step: float | None, limit: int, tolerance: float
) -> _Descent:
    distances = table.distances(points)
    disparities = fit(distances)
    history = [relative_misfit(distances, disparities)]
    for _ in range(limit):
        moved = table.moved(points, distances, disparities, step)
        # Each update shrinks the points, as the disparities do not keep their size.
        moved = (moved - moved.mean(axis=0)) / np.ptp(moved, axis=0).max()
        distances = table.distances(moved)
        disparities = fit(distances)
        stress = relative_misfit(distances, disparities)
        gain = history[-1] - stress
        if gain < -STRESS_ROUNDING and step is not None:
            warn(f"Stress rose with step={step:g}, so scaling stopped early. Try a smaller step.")
            return _Descent(points, history, False)
        if gain >= 0:
            points = moved
            history.append(stress)
        if gain < tolerance:
            return _Descent(points, history, True)
    return _Descent(points, history, False)


def _result(table: PairTable, fit: Fit, descent: _Descent, points: Floats, unit: float) -> Scaling:
    distances = table.distances(points)
    disparities = fit(distances)
    order = table.untied_order(distances)
    return Scaling(
        coordinates=unit * points,
        stress=relative_misfit(distances, disparities),
        s_stress=relative_misfit(distances**2, disparities**2),
        iterations=len(descent.history) - 1,
        converged=descent.converged,
        history=np.array(descent.history),
        pairs=np.column_stack([ends[order] for ends in np.triu_indices(table.count, 1)]),
        dissimilarities=unit * table.values[order],
        distances=unit * distances[order],
        disparities=unit * disparities[order],
    )


def _starts(square: Floats, count: int, dimensions: int, seed: Seed) -> Iterator[Floats]:
    if np.isnan(square).any():
        square = np.where(np.isnan(square), _chain_lengths(square), square)
    yield _classical_points(square, dimensions)
    yield from generator(seed).standard_normal((count - 1, len(square), dimensions))


def _classical_points(square: Floats, dimensions: int) -> Floats:
    """Return Torgerson's coordinates, with zeros where no positive eigenvalue is left."""
    from scipy.linalg import eigh

    count = len(square)
    products = -0.5 * square**2
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    values, vectors = eigh(products, subset_by_index=(max(count - dimensions, 0), count - 1))
    if len(values) < min(dimensions, count):
        # LAPACK can find too few where the subset ends among equal eigenvalues.
        values, vectors = (found[..., -dimensions:] for found in eigh(products))
    kept = np.flatnonzero(values > 1e-14 * count * values[-1])
    points = np.zeros((count, dimensions))
    points[:, : len(kept)] = vectors[:, kept] * np.sqrt(values[kept])
    return _along_principal_axes(points)


def _along_principal_axes(points: Floats) -> Floats:
    """Return centred points turned to their principal axes, each with its far end positive."""
    turned = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    signed: Floats = turned * np.where(turned.max(axis=0) >= -turned.min(axis=0), 1.0, -1.0)
    return signed


def _chain_lengths(square: Floats) -> Floats:
    """Return the length of the shortest chain of known pairs between every two points."""
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

    lengths: Floats = shortest_path(csgraph_from_dense(square, null_value=np.nan))
    return lengths


def _chosen_fit(table: PairTable, method: str, ties: str) -> Fit:
    if method not in ("nonmetric", "metric", "classical"):
        raise InputError(f'method must be "nonmetric", "metric" or "classical", not {method!r}.')
    if ties not in ("primary", "secondary"):
        raise InputError(f'ties must be "primary" or "secondary", not {ties!r}.')
    if method == "metric":
        return table.proportional_fit
    if ties == "secondary":
        return table.secondary_fit
    if method == "nonmetric" and len(table.order) > 1 and np.ptp(table.values[table.order]) == 0:
        warn('Every dissimilarity is the same, so any points fit. Try ties="secondary".')
    return table.primary_fit


def _checked_start(start: ArrayLike, count: int, dimensions: int | None) -> Floats:
    points = as_floats(start, "start", ndim=2)
    wanted = (count, dimensions or points.shape[1])
    if points.shape != wanted:
        raise InputError(f"start must have shape {wanted}, but has {points.shape}.")
    spread = float(np.ptp(points, axis=0).max())
    if spread == 0:
        raise InputError("Every point of start is in one place. Spread them out.")
    centred: Floats = (points - points.mean(axis=0)) / spread
    return centred


def _check_connected(square: Floats) -> None:
    if not np.isnan(square).any():
        return
    from scipy.sparse.csgraph import connected_components

    groups = connected_components(~np.isnan(square), directed=False)[1]
    apart = np.flatnonzero(groups != np.bincount(groups).argmax())
    if len(apart):
        raise InputError(
            f"No known dissimilarity links point(s) {listing(apart)} to the rest. "
            "Supply one, or leave them out."
        )
