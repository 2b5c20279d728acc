"""Covariances fitted by restricted likelihood, with no binning and no search that can fail."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy import linalg, spatial

from .._arrays import Floats
from .covariance import CORRELATIONS, Coregionalization

_GRID_STEPS = 9
_MOST_STATIONS = 1000


def fit_by_likelihood(
    xy: Floats,
    values: Floats,
    ranges: Sequence[float],
    *,
    drift: Floats | None = None,
    prior_weight: float = 0.0,
    shares: Floats | None = None,
) -> list[Coregionalization]:
    """Return a nugget and exponential structures of the given ranges, for each column of values.

    The shares of the sill that they take are averaged over a grid, each point weighted by its
    restricted likelihood. That is steady where a maximum would not be, and one factorization
    at each point serves every column.

    Parameters
    ----------
    xy, values, drift
        As for `Cokriging.fit`. Of more than 1000 stations, 1000 evenly spread rows are used.
    ranges
        The structures' ranges.
    prior_weight
        How many stations' worth of belief draws each total sill toward 1.
    shares
        The nugget's and the structures' shares, if they are known and only the sill is wanted.

    """
    rows = np.linspace(0, len(xy) - 1, min(len(xy), _MOST_STATIONS)).astype(int)
    distances = spatial.distance.cdist(xy[rows], xy[rows])
    shapes = np.array(
        [np.eye(len(rows)), *(CORRELATIONS["exponential"](distances / reach) for reach in ranges)]
    )
    trend = np.ones((len(xy), 1)) if drift is None else np.column_stack([np.ones(len(xy)), drift])
    grid = simplex_grid(len(shapes), _GRID_STEPS) if shares is None else shares[None]

    freedom = len(rows) - trend.shape[1] + prior_weight
    sills, deviances = np.empty((2, len(grid), values.shape[1]))
    for index, point in enumerate(grid):
        squares, volume = _misfit(np.tensordot(point, shapes, 1), values[rows], trend[rows])
        sills[index] = (squares + prior_weight) / freedom
        deviances[index] = freedom * np.log(sills[index]) + volume
    weights = np.exp((deviances.min(axis=0) - deviances) / 2)
    parts = (weights * sills / weights.sum(axis=0)).T @ grid
    return [Coregionalization(part[1:], ranges, part[0]) for part in parts]


def _misfit(correlation: Floats, values: Floats, trend: Floats) -> tuple[Floats, float]:
    """Return each column's generalized sum of squares, and the likelihood's log-determinants."""
    factor = linalg.cholesky(correlation, lower=True, overwrite_a=True, check_finite=False)
    white = linalg.solve_triangular(
        factor, np.hstack([trend, values]), lower=True, check_finite=False
    )
    basis, triangle = np.linalg.qr(white[:, : trend.shape[1]])
    data = white[:, trend.shape[1] :]
    volume = 2 * float(np.log(np.abs([*np.diag(factor), *np.diag(triangle)])).sum())
    return np.square(data - basis @ (basis.T @ data)).sum(axis=0), volume


def simplex_grid(parts: int, steps: int) -> Floats:
    """Return shares that sum to 1: never zero, and closest together where they are small."""
    slots = steps + parts - 1
    counts = [np.diff([-1, *bars, slots]) - 1 for bars in combinations(range(slots), parts - 1)]
    sizes = (np.array(counts) + 0.5) ** 1.5
    shares: Floats = sizes / sizes.sum(axis=1, keepdims=True)
    return shares
