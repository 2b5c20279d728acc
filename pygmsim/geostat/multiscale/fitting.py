"""Updating the fields' covariances from observations, smoothly from one point to thousands."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import spatial
from scipy.linalg import lapack

from ..._arrays import Floats, Integers
from .observations import Group, Observations
from .scales import SHARES, Scales, by_shape, correlations
from .systems import cholesky

# How many points' worth of weight the prior has, for the sill and for its division.
_SILL_WEIGHT = 12.0
_SHARES_WEIGHT = 10.0

# A group with few of the columns is fitted on fewer rows, as there can be many such groups.
_MOST_ROWS = (160, 400)
_CLUSTER = 4

_SHARED = np.array([0.15, 0.3, 0.45, 0.6, 0.72, 0.84])
_SHARED_SPREAD = 0.15
_OWN = np.array([1.0, 1.4, 2.0, 3.0])


def fitted_scales(
    observations: Observations, prior: Scales, *, fixed_shares: bool = False
) -> Scales:
    """Return the covariances given the observations.

    Each division of the sill in SHARES is weighted by its likelihood and its prior. That is steady
    where a maximum would not be, and one factorization serves a whole group of columns. The prior's
    `own` is taken as relative to its own sills.
    """
    variances = prior.variances.copy()
    count = observations.direct
    direct = Observations(
        observations.xy[:count],
        observations.terms[:count],
        observations.values[:count],
        count,
        observations.fine,
    )
    seen = sum(len(group.columns) for group in direct.groups)
    for group in direct.groups:
        many = 8 * len(group.columns) >= seen or len(direct.groups) < 4
        rows = direct.in_order(group.rows)
        rows = rows[_sample(direct.xy[rows], _MOST_ROWS[many])]
        variances[group.columns] = _variances(direct, rows, group.columns, prior, fixed_shares)
    ratio = prior.sills / variances.sum(axis=1)
    own = _OWN[np.abs(np.log(np.outer(prior.own * ratio, 1 / _OWN))).argmin(axis=1)]
    scales = Scales(variances, prior.trends / ratio[:, None], prior.shared * ratio, own)
    shared = np.zeros(len(variances))
    for group in observations.groups:
        if group.weights is not None:
            shared[group.columns] = _shared(observations, group, scales)
    return replace(scales, shared=shared, own=np.where(shared > 0, own, 1))


def _sample(xy: Floats, most: int) -> Integers:
    """Return rows from all over, in small clusters so that close pairs are among them."""
    if len(xy) <= most:
        return np.arange(len(xy))
    seeds = np.linspace(0, len(xy) - 1, most // _CLUSTER).astype(int)
    return np.unique(spatial.KDTree(xy).query(xy[seeds], _CLUSTER)[1])


def _correlation(
    observations: Observations, rows: Integers, fine: bool
) -> Callable[[Floats], Floats]:
    """Return what gives the rows' correlations, with their errors, for a division of the sill."""
    shapes, noise = (
        correlations(observations.xy[rows], observations.xy[rows]),
        np.diag(observations.noise(fine)[rows]),
    )
    return lambda shares: np.tensordot(by_shape(shares, fine), shapes, 1) + noise


def _variances(
    observations: Observations, rows: Integers, columns: Integers, prior: Scales, fixed_shares: bool
) -> Floats:
    sills = prior.sills[columns]
    expected = prior.variances[columns] / sills[:, None]
    grid = expected[:1] if fixed_shares else SHARES
    correlation, terms = (
        _correlation(observations, rows, observations.fine[columns[0]]),
        observations.terms[rows],
    )
    both = np.hstack([terms, observations.values[np.ix_(rows, columns)] / np.sqrt(sills)])
    trends = prior.trends[columns] / sills[:, None]
    freedom = len(rows) + _SILL_WEIGHT
    each = [_whitened(correlation(point), both) for point in grid]
    white, logs = (np.array(part) for part in zip(*each, strict=True))
    squares, volumes = _misfit(white, logs, trends)
    factors = (squares + _SILL_WEIGHT) / freedom
    deviances = freedom * np.log(factors) + volumes
    deviances -= 2 * _SHARES_WEIGHT * np.log(grid) @ expected.T
    weights = np.exp((deviances.min(axis=0) - deviances) / 2)
    variances: Floats = (weights * factors * sills / weights.sum(axis=0)).T @ grid
    return variances


def _shared(observations: Observations, group: Group, scales: Scales) -> Floats:
    """Return what each column shares with related fields, by how well they foretell it."""
    assert group.weights is not None
    direct, means = (
        group.rows[group.rows < observations.direct],
        group.rows[group.rows >= observations.direct],
    )
    expected = scales.shared[group.columns].clip(_SHARED[0], _SHARED[-1])
    deviances = np.square((_SHARED[:, None] - expected) / _SHARED_SPREAD)
    if len(direct):
        apart, nearest = spatial.KDTree(observations.xy[means]).query(observations.xy[direct])
        chosen = np.argsort(apart, kind="stable")[: _MOST_ROWS[0]]
        first = means[np.unique(nearest[chosen])]
        rows = np.concatenate([first, direct[chosen]])
        correlation, weights = _correlation(observations, rows, group.fine), group.weights[rows]
        kinds = np.column_stack([scales.nearest_shares(), scales.own])[group.columns]
        for kind in np.unique(kinds, axis=0):
            which = (kinds == kind).all(axis=1)
            columns, shape = group.columns[which], correlation(SHARES[int(kind[0])])
            sills = scales.sills[columns]
            values = observations.values[np.ix_(rows, columns)] / np.sqrt(sills)
            both, trends = np.hstack([observations.terms[rows], values]), scales.trends[columns]
            for index, shared in enumerate(_SHARED):
                mixed = weights @ observations.cross_covariances(shared, kind[1]) @ weights.T
                white, logs = _whitened(shape * mixed, both)
                whole, before = (
                    sum(_misfit(white[:count], logs[:count], trends / sills[:, None]))
                    for count in (len(rows), len(first))
                )
                deviances[index, which] += whole - before
    best: Floats = _SHARED[deviances.argmin(axis=0)]
    return best


def _whitened(correlation: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """Return the columns made white, and each row's share of the log-determinant."""
    factor = cholesky(correlation)
    return lapack.dtrtrs(factor, columns, lower=True)[0], 2 * np.log(factor.diagonal())


def _misfit(white: Floats, logs: Floats, trends: Floats) -> tuple[Floats, Floats]:
    """Return each column's sum of squares and log-determinant, with its trend integrated out.

    `white` holds the terms and then the columns, (..., rows, terms + columns).
    """
    terms, values = np.split(white, [trends.shape[1]], axis=-1)
    roots, products = np.sqrt(trends), (terms.swapaxes(-1, -2) @ terms)[..., None, :, :]
    systems = roots[:, :, None] * products * roots[:, None] + np.eye(trends.shape[1])
    seen = values.swapaxes(-1, -2) @ terms * roots
    explained = (seen * np.linalg.solve(systems, seen[..., None])[..., 0]).sum(axis=-1)
    volumes = logs.sum(axis=-1, keepdims=True) + np.linalg.slogdet(systems)[1]
    return np.square(values).sum(axis=-2) - explained, volumes
