"""Turning correlated variables into independent ones, with the best known first.

Each innovation is what a variable adds to those before it. A station with only some variables
has only some innovations, and each is kriged from the stations that have it. What was not measured
then follows from what was, and keeps the uncertainty of its own innovations.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg
from scipy.spatial import KDTree

from ..._arrays import Booleans, Floats, Integers
from ...geostat.multiscale import scales
from . import intensity
from . import layout as layouts
from .layout import Layout
from .prior import PUBLISHED, WITHIN, Prior

# Among variables known equally well: those that say most of the others, then the rest as listed.
_FIRST = ("psa_1", "psa_3", "d5_95", "pgv", "psa_0.3", "pga", "psa_0.1")

# Over short distances a variable changes as waves of its own period do: the spectrum at 0.1 s
# differs between the two ends of a bridge, and that at 3 s hardly does. Nor does the timing.
_FINE_ABOVE_HZ = 1.5
_KNOWN_SHARE, _WHOLE_SHARE = 0.3, 0.95

# The prior's correlations count for so many stations.
_PRIOR_WEIGHT = 80.0


@dataclass(frozen=True, eq=False)
class Innovations:
    """A change of variables: variables = innovations @ loadings.

    Innovations have unit variance within an earthquake. `variances` divides that among the scales,
    and then gives the variances of the trend's coefficients. `fine` says which have the finer local
    scale. They come after the others that are known as well, so that those do not inherit it.
    """

    loadings: Floats
    variances: Floats
    fine: Booleans

    @cached_property
    def whitening(self) -> Floats:
        """The inverse of the loadings."""
        return np.linalg.inv(self.loadings)

    def of(self, residuals: Floats, least_share: float = _KNOWN_SHARE) -> Floats:
        """Return each row's innovations, with NaN where its gaps leave less than a share known."""
        innovations = np.full(residuals.shape, np.nan)
        seen: Booleans = ~np.isnan(residuals)
        rows_of: dict[bytes, list[int]] = {}
        for row, pattern in enumerate(np.packbits(seen, axis=1)):
            rows_of.setdefault(pattern.tobytes(), []).append(row)
        for rows in rows_of.values():
            if (known := seen[rows[0]]).any():
                basis, triangle = np.linalg.qr(self.loadings[:, known])
                told = np.square(basis).sum(axis=1) >= least_share
                white = linalg.solve_triangular(triangle, residuals[rows][:, known].T, trans="T")
                innovations[np.ix_(rows, told)] = (basis[told] @ white).T
        return innovations


def innovations_for(
    prior: Prior, layout: Layout, counts: Floats, own: tuple[Floats, Floats] | None = None
) -> Innovations:
    """Return the innovations for variables that are known at so many stations each.

    `own` is the places and residuals of the earthquake's own stations. How each differs from its
    nearest neighbour updates the prior's correlations.
    """
    fine = _fine(layout)
    order = _best_known_first(layout, counts, fine)

    def independent(within: Floats) -> Innovations:
        loadings = np.empty_like(within)
        loadings[np.ix_(order, order)] = np.linalg.cholesky(within[np.ix_(order, order)]).T
        mixing = np.linalg.solve(loadings.T, layout.projection @ prior.loadings)
        variances = np.square(mixing) @ prior.variances
        variances /= variances[:, : scales.COUNT].sum(axis=1, keepdims=True)
        return Innovations(loadings, variances, fine)

    expected = independent(prior.covariance(WITHIN, layout.projection))
    if own is None or len(own[0]) < 2:
        return expected
    # Innovations that are partly guessed from one variable would seem to be correlated.
    values, nearest = expected.of(own[1], _WHOLE_SHARE), KDTree(own[0]).query(own[0], [2])[1][:, 0]
    correlation = shrunk_correlation(values - values[nearest], _PRIOR_WEIGHT)
    return independent(expected.loadings.T @ correlation @ expected.loadings)


def shrunk_correlation(errors: Floats, weight: float) -> Floats:
    """Return the correlation of columns with gaps, given so many more rows that show none."""
    counts, errors = (~np.isnan(errors)).sum(axis=0), np.nan_to_num(errors)
    errors *= np.sqrt(counts / np.square(errors).sum(axis=0).clip(min=1e-12))
    sizes = np.sqrt(np.square(errors).sum(axis=0) + weight)
    correlation: Floats = (errors.T @ errors + weight * np.eye(len(counts))) / np.outer(
        sizes, sizes
    )
    return correlation


def _fine(layout: Layout) -> Booleans:
    own = np.zeros(intensity.SIZE, dtype=bool)
    own[intensity.ENERGY] = own[intensity.PGA] = True
    own[intensity.SPECTRUM] = 1 / intensity.PERIODS > _FINE_ABOVE_HZ
    own[intensity.FOURIER] = intensity.BAND_CENTRES_HZ > _FINE_ABOVE_HZ
    every = np.zeros(len(layouts.NAMES), dtype=bool)
    for part in (layouts.MEAN, layouts.DIFFERENCE, layouts.UPWARD):
        every[part][: intensity.SIZE] = own
    return every[layout.entries]


def _best_known_first(layout: Layout, counts: Floats, fine: Booleans) -> Integers:
    parts = np.searchsorted(
        [layouts.DIFFERENCE.start, layouts.UPWARD.start], layout.entries, "right"
    )
    names = [
        layouts.NAMES[e].removeprefix("difference_").removeprefix("vertical_")
        for e in layout.entries
    ]
    ranked = [*_FIRST, *(intensity.NAMES[k] for k in PUBLISHED), *intensity.NAMES[::-1], *names]
    # The thirteen scores are for maps, and add little to the rest.
    late = np.array([name in intensity.NAMES[intensity.SCORES] for name in names])
    ranks = np.array([ranked.index(name) for name in names])
    order: Integers = np.lexsort((ranks, fine, late, -counts, parts))
    return order
