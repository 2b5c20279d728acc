"""The kriging equations of a set of columns that are seen alike and vary alike."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.linalg import blas, lapack

from ..._arrays import Floats, Integers
from ..._errors import InputError
from .observations import Observations
from .scales import SHARES, Scales, by_shape

ROUNDING = 2e-7
"""A variance under this share of the sill, as at a station, is taken for none."""


@dataclass(frozen=True, eq=False)
class Kind:
    """Columns that share their rows and their correlations.

    Attributes
    ----------
    shares
        The variance's division among the shapes.
    noise
        The variance of each of the observations' rows' own error.
    trends
        Each column's trend variances, over its sill.
    weights, cross_covariances
        Each row's weights over the main and the related fields, and the covariances between those.
        None where no related field is seen.

    """

    columns: Integers
    rows: Integers
    shares: Floats
    noise: Floats
    trends: Floats
    weights: Floats | None = None
    cross_covariances: Floats | None = None

    def among(self, rows: Integers) -> Floats | float:
        """Return what multiplies the correlations between rows, (..., n, n), for rows (..., n)."""
        if self.weights is None or self.cross_covariances is None:
            return 1.0
        weights = self.weights[rows]
        mixed: Floats = weights @ self.cross_covariances @ weights.swapaxes(-1, -2)
        return mixed

    def toward(self, rows: Integers, common: bool = False) -> Floats:
        """Return what multiplies the rows' correlations with the field, or with its common part."""
        if self.weights is None or self.cross_covariances is None:
            return np.full(rows.shape, float(not common))
        target = np.append(self.common if common else 1, self.cross_covariances[0, 1:])
        factors: Floats = (self.weights @ target)[rows]
        return factors

    @property
    def common(self) -> float:
        """The share of the field's variance that the nearest related field has too."""
        return 0.0 if self.cross_covariances is None else float(self.cross_covariances[0, 1:].max())

    def within(self, rows: Integers) -> Self:
        """Return the same columns, seen only at some of their rows."""
        return replace(self, rows=rows)


def kinds_of(observations: Observations, scales: Scales, step: int = 1) -> list[Kind]:
    """Return the columns by kind. A greater `step` makes fewer kinds, less finely cut."""
    keys = np.column_stack([scales.nearest_shares(step), scales.shared, scales.own])
    trends, kinds = scales.trends / scales.sills[:, None], []
    for group in observations.groups:
        for key in np.unique(keys[group.columns], axis=0):
            columns = group.columns[(keys[group.columns] == key).all(axis=1)]
            cross_covariances = (
                None if group.weights is None else observations.cross_covariances(*key[1:])
            )
            shares, noise = (
                by_shape(SHARES[int(key[0])], group.fine),
                observations.noise(group.fine),
            )
            kinds.append(
                Kind(
                    columns,
                    group.rows,
                    shares,
                    noise,
                    trends[columns],
                    group.weights,
                    cross_covariances,
                )
            )
    return kinds


def cholesky(correlation: Floats) -> Floats:
    """Return the lower factor, in the matrix's own memory."""
    factor, status = lapack.dpotrf(correlation.T, lower=True, overwrite_a=True)
    if status or not np.isfinite(factor.diagonal()).all():
        raise InputError(
            "The stations' covariance is not positive definite, so they cannot be kriged. "
            "Check their coordinates."
        )
    lower: Floats = factor
    return lower


class System:
    """A kind's equations over all its rows, whose coefficients of trend have normal priors."""

    def __init__(self, kind: Kind, correlation: Floats, terms: Floats) -> None:
        correlation = correlation * kind.among(kind.rows)
        correlation[np.diag_indices_from(correlation)] += kind.noise[kind.rows]
        factor = cholesky(correlation)
        self.kind = kind
        self.whitening: Floats = lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
        self.white_terms = self.whitening @ terms
        roots = np.sqrt(kind.trends)
        outer = roots[:, :, None] * roots[:, None]
        known = outer * (self.white_terms.T @ self.white_terms) + np.eye(terms.shape[1])
        self.trend_covariances: Floats = outer * np.linalg.inv(known)

    def solved(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the dual weights, (rows, columns), and the coefficients, (terms, columns)."""
        white = self.whitening @ values
        seen = white.T @ self.white_terms
        coefficients = (self.trend_covariances @ seen[..., None])[..., 0].T
        return self.whitening.T @ (white - self.white_terms @ coefficients), coefficients

    def variances_left(self, correlation: Floats, terms: Floats, common: bool) -> Floats:
        """Return the errors' variances over the sills, (targets, columns).

        `correlation` is between all the observations' rows and the targets.
        """
        kind, toward = self.kind, correlation[self.kind.rows]
        if common or kind.weights is not None:
            toward *= kind.toward(kind.rows, common)[:, None]
        white = blas.dtrmm(1, self.whitening, toward.T, side=1, lower=1, trans_a=1, overwrite_b=1)
        left = (kind.common if common else 1) - np.einsum("ij,ij->i", white, white)
        trend = self.trend_variances(terms - white @ self.white_terms)
        variances: Floats = np.maximum(left[:, None] + trend - ROUNDING, 0)
        return variances

    @cached_property
    def precisions(self) -> Floats:
        """The inverse of each row's variance given all the others, (rows, columns)."""
        leverage = self.trend_variances(self.whitening.T @ self.white_terms)
        precisions: Floats = np.square(self.whitening).sum(axis=0)[:, None] - leverage
        return precisions

    def trend_variances(self, terms: Floats) -> Floats:
        """Return the variance, (points, columns), of the trend with these terms."""
        products = (terms[:, :, None] * terms[:, None]).reshape(len(terms), -1)
        return products @ self.trend_covariances.reshape(len(self.kind.columns), -1).T
