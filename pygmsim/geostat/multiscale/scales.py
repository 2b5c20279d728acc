"""A field's variance, divided among a trend and four scales of distance."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats, Integers
from ..covariance import Coregionalization
from ..likelihood import simplex_grid

RANGES_KM = (3.0, 15.0, 75.0)
"""The ranges of the three exponential scales, which follow the local one."""

LOCAL = ((0.25, 0.06), (0.75, 0.4))
"""The shares and ranges, in km, of two Gaussian curves: a nugget that is smooth close up."""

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
        The share of the variance that the nearest kin of a field has in common with it.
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


def correlations(first: Floats, second: Floats) -> Floats:
    """Return each scale's correlations, (4, ..., m, n), between points (..., m, 2), (..., n, 2)."""
    east, north = (first[..., :, None, k] - second[..., None, :, k] for k in range(2))
    squares = east * east + north * north
    distances = np.sqrt(squares)
    each = np.zeros((COUNT, *squares.shape))
    near = distances < 4 * LOCAL[-1][1]
    each[0][near] = local_correlation(squares[near])
    for scale, reach in zip(each[1:], RANGES_KM, strict=True):
        np.exp(distances * (-3 / reach), out=scale)
    return each


def local_correlation(squares: Floats) -> Floats:
    """Return the local scale's correlation at squared distances."""
    curves = (share * np.exp(-3 * squares / reach**2) for share, reach in LOCAL)
    return sum(curves, np.zeros(squares.shape))


def shares_like(covariance: Coregionalization) -> Floats:
    """Return the shares of the scales that best follow a covariance's first variable."""
    lags = np.geomspace(0.5, 150, 30)
    wanted = covariance.covariance(lags)[:, 0, 0] / covariance.total_sill[0, 0]
    curves = correlations(np.zeros((1, 2)), np.outer(lags, [1, 0]))[:, 0]
    shares: Floats = SHARES[np.square(SHARES @ curves - wanted).sum(axis=1).argmin()]
    return shares
