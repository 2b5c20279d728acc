"""A field's variance, divided among a trend and four scales of distance.

Each scale's correlation is an exponential whose cusp is rounded off within a core a,

    exp(-3 (sqrt(h² + a²) - a) / range),

so that a bridge's supports share nearly one value. It is a mixture of Gaussian curves with inverse
Gaussian weights (Barndorff-Nielsen, 1977), and so is a covariance in any dimension.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import wrightomega

from ..._arrays import Booleans, Floats, Integers
from ..covariance import Coregionalization
from ..likelihood import simplex_grid

RANGES_KM = (3.0, 15.0, 75.0)
"""The ranges of the three scales that follow the local one."""

SHAPES = np.array([(0.35, 0.04), (1.0, 1.0), *((reach, 1.0) for reach in RANGES_KM)])
"""Ranges and cores, in km: the local scale of a fine field, that of any other, and the three.

Networks are too sparse to show the local scale. These were chosen by the dense arrays' differences.
"""

COUNT = 1 + len(RANGES_KM)

SHARES = simplex_grid(COUNT, 5)
"""The ways to divide a variance that are tried in a fit, and that fields share equations by."""


@dataclass(frozen=True, eq=False)
class Scales:
    """The covariances of many independent fields, with a row for each.

    Attributes
    ----------
    variances
        The variance at each scale, (fields, 4).
    trends
        The variance of each trend term's coefficient, (fields, terms). Their means are zero.
    shared
        The share of the variance that the nearest related field of a field has in common with it.
    own
        The variance of a related field, over the field's own.

    """

    variances: Floats
    trends: Floats
    shared: Floats
    own: Floats

    @property
    def sills(self) -> Floats:
        """Each field's variance about its trend."""
        sills: Floats = self.variances.sum(axis=1)
        return sills

    def nearest_shares(self, step: int = 1) -> Integers:
        """Return the row of SHARES nearest to each field's, among every `step`th."""
        roots = np.sqrt(self.variances / self.sills[:, None])
        rows: Integers = step * (roots @ np.sqrt(SHARES[::step]).T).argmax(axis=1)
        return rows


def by_shape(variances: Floats, fine: Booleans | bool) -> Floats:
    """Return variances at the scales, along a last axis, as variances of SHAPES."""
    local = variances[..., :1] * np.stack([fine, np.logical_not(fine)], axis=-1)
    return np.concatenate([local, variances[..., 1:]], axis=-1)


def correlations(first: Floats, second: Floats) -> Floats:
    """Return each shape's correlations, (5, ..., m, n), between points (..., m, 2), (..., n, 2)."""
    east, north = (first[..., :, None, k] - second[..., None, :, k] for k in range(2))
    return correlations_at(east * east + north * north)


def correlations_at(squares: Floats) -> Floats:
    """Return each shape's correlations at squared distances."""
    each = np.zeros((len(SHAPES), *squares.shape))
    beyond = {core: np.sqrt(squares + core**2) - core for core in set(SHAPES[:, 1])}
    for shape, (reach, core) in zip(each, SHAPES, strict=True):
        np.exp(beyond[core] * (-3 / reach), out=shape, where=beyond[core] < 12 * reach)
    return each


def wave_numbers(shape: int, quantiles: Floats) -> Floats:
    """Return quantiles of a shape's radial wave number in the plane, in rad/km.

    With c = 3 / range and q² = c² + k², the share of the power above k is exp(-a (q - c)) c / q.
    """
    reach, core = SHAPES[shape]
    least = 3 * core / reach
    scaled = wrightomega(least + np.log(least) - np.log1p(-quantiles)).real
    numbers: Floats = np.sqrt((np.square(scaled) - least**2).clip(min=0)) / core
    return numbers


def shares_like(covariance: Coregionalization) -> Floats:
    """Return the shares of the scales that best follow a covariance's first variable."""
    lags = np.geomspace(0.5, 150, 30)
    wanted = covariance.covariance(lags)[:, 0, 0] / covariance.total_sill[0, 0]
    curves = correlations(np.zeros((1, 2)), np.outer(lags, [1, 0]))[:, 0]
    shares: Floats = SHARES[
        np.square(by_shape(SHARES, True) @ curves - wanted).sum(axis=1).argmin()
    ]
    return shares
