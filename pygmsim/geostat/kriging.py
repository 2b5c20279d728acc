"""Simple, ordinary and universal kriging and cokriging."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, frozen, whole
from .._errors import InputError, listing
from .._parallel.threads import map_in_threads
from .covariance import Coregionalization
from .equations import Network
from .points import as_columns, as_points

# About 10 ms of arithmetic: long enough to be worth a thread, short enough to heed Ctrl-C.
_OPERATIONS_PER_TASK = 400_000_000
_OPERATIONS_PER_CORRELATION = 50
# A task is a whole number of the C library's widest blocks.
_TASK_STEP = 64


@dataclass(frozen=True, eq=False)
class Estimate:
    """Estimates of n variables at m points: `mean` (m, n), and error `covariance` (m, n, n)."""

    mean: Floats
    covariance: Floats

    @property
    def variance(self) -> Floats:
        """The variance of each estimate's error, (m, n)."""
        return np.diagonal(self.covariance, axis1=1, axis2=2)


@dataclass(frozen=True, eq=False)
class _Fit:
    """Values on a network. A pickle leaves the weights out."""

    network: Network
    values: Floats

    def __reduce__(self) -> tuple[Any, ...]:
        return _Fit, (self.network, self.values)

    @cached_property
    def weights(self) -> Floats:
        return self.network.system.solve(self.values)


class Cokriging:
    """The best linear unbiased estimate of n variables, from their values at stations.

    With one variable this is kriging. Stations at one place are averaged, unless there is a nugget:
    then each is a datum with a nugget of its own. At a station's place the estimate is the value
    there, or the mean of several, with no variance.

    Parameters
    ----------
    covariance
        How the variables covary.
    kind
        "ordinary" estimates each variable's constant mean; "simple" takes it to be zero.
    workers
        The number of threads that share the targets; by default, one for each core. The results
        do not depend on it.

    """

    def __init__(
        self, covariance: Coregionalization, *, kind: str = "ordinary", workers: int | None = None
    ) -> None:
        if not isinstance(covariance, Coregionalization):
            raise InputError(
                f"covariance must be a Coregionalization, not a {type(covariance).__name__}."
            )
        if kind not in ("ordinary", "simple"):
            raise InputError(
                f"kind must be ordinary or simple, not {kind!r}. "
                "For universal kriging, give fit a drift."
            )
        self.covariance = covariance
        self.kind = kind
        self.workers = None if workers is None else whole(workers, "workers")
        self._fit: _Fit | None = None

    def fit(
        self,
        xy: ArrayLike,
        values: ArrayLike,
        *,
        drift: ArrayLike | None = None,
        names: Iterable[str] | None = None,
    ) -> Self:
        """Factor the stations' covariance, and return this model.

        Parameters
        ----------
        xy
            The stations' Cartesian coordinates, (J,) or (J, 1 to 3), in the unit of the ranges.
        values
            (J, n), or (J,) for one variable.
        drift
            (J, p): terms of the trend besides the constant, which make the kriging universal.
            Each variable gets its own coefficients.
        names
            What error messages call the stations.

        """
        points = frozen(as_points(xy))
        labels = None if names is None else tuple(map(str, names))
        if labels is not None and len(labels) != len(points):
            raise InputError(f"There are {len(labels)} names for {len(points)} stations.")
        terms = frozen(_as_drift(drift, len(points)))
        network = Network(self.covariance, points, terms, self.kind == "ordinary", labels)
        self._fit = _solved(network, values)
        return self

    def with_values(self, values: ArrayLike) -> Self:
        """Return a model of other values at the same stations, which shares this one's factor."""
        other = copy.copy(self)
        other._fit = _solved(self._fitted.network, values)
        return other

    @property
    def drift_coefficients(self) -> Floats:
        """The trend, (terms, n): the constant if the kind is ordinary, then the drift columns."""
        return self._fitted.network.system.trend(self._fitted.weights)

    def predict(self, targets: ArrayLike, *, drift: ArrayLike | None = None) -> Estimate:
        """Return the estimates at m targets, given as the stations were, with their covariance."""
        points, terms = self._checked(targets, drift)
        estimate = self._blank(len(points))
        self._fill(points, terms, estimate.mean, estimate.covariance)
        return estimate

    def predict_mean(self, targets: ArrayLike, *, drift: ArrayLike | None = None) -> Floats:
        """Return `predict(targets).mean`, (m, n), without the cost of the covariance."""
        points, terms = self._checked(targets, drift)
        mean = np.empty((len(points), self._fitted.values.shape[1]))
        self._fill(points, terms, mean, None)
        return mean

    def leave_one_out(self) -> Estimate:
        """Return the estimate at each station from all the others, the trend estimated anew.

        Another station at the same place stays in. With a nugget it is one more datum; without,
        its value is the estimate.
        """
        network = self._fitted.network
        estimate = self._blank(len(network.xy))
        network.system.leave_one_out(self._fitted.weights, estimate.mean, estimate.covariance)
        needed = np.flatnonzero(np.isnan(estimate.mean).any(axis=1)).tolist()
        if needed:
            raise InputError(
                f"The trend cannot be estimated without {listing(map(network.name, needed))}, so "
                "not every station can be left out. Use more stations or fewer drift columns."
            )
        return estimate

    @property
    def _fitted(self) -> _Fit:
        if self._fit is None:
            raise InputError("This Cokriging has no stations yet. Call fit first.")
        return self._fit

    def _blank(self, count: int) -> Estimate:
        n = self._fitted.values.shape[1]
        return Estimate(np.empty((count, n)), np.empty((count, n, n)))

    def _checked(self, targets: ArrayLike, drift: ArrayLike | None) -> tuple[Floats, Floats]:
        network = self._fitted.network
        points = as_points(targets, "targets")
        if points.shape[1] != network.xy.shape[1]:
            raise InputError(
                f"targets has shape {np.shape(targets)}, but needs a row for each target and "
                f"{network.xy.shape[1]} column(s), as the stations have."
            )
        terms = _as_drift(drift, len(points))
        if terms.shape[1] != network.drift.shape[1]:
            raise InputError(
                f"The targets have {terms.shape[1]} drift column(s), but the stations had "
                f"{network.drift.shape[1]}. Give both the same."
            )
        return points, terms

    def _fill(self, points: Floats, drift: Floats, mean: Floats, covariance: Floats | None) -> None:
        system, weights = self._fitted.network.system, self._fitted.weights
        size = _task_size(self._fitted.network, with_covariance=covariance is not None)

        def fill_rows(start: int) -> None:
            rows = slice(start, start + size)
            block = None if covariance is None else covariance[rows]
            system.predict(weights, points[rows], drift[rows], mean[rows], block)

        map_in_threads(fill_rows, range(0, len(points), size), self.workers)


def _as_drift(drift: ArrayLike | None, rows: int) -> Floats:
    if drift is None or getattr(drift, "shape", None) == (rows, 0):
        return np.empty((rows, 0))
    return as_columns(drift, "drift", rows)


def _solved(network: Network, values: ArrayLike) -> _Fit:
    columns = as_columns(values, "values", len(network.xy))
    if columns.shape[1] != network.covariance.variables:
        raise InputError(
            f"values has {columns.shape[1]} column(s), but the covariance is of "
            f"{network.covariance.variables} variable(s)."
        )
    fit = _Fit(network, frozen(columns))
    _ = fit.weights  # so that a singular system is reported now
    return fit


def _task_size(network: Network, *, with_covariance: bool) -> int:
    """Return how many targets a thread takes at a time."""
    stations, model = len(network.xy), network.covariance
    operations = _OPERATIONS_PER_CORRELATION * stations * (len(model.ranges) + 1)
    if with_covariance:
        operations += model.variables * stations**2
    return _TASK_STEP * (1 + _OPERATIONS_PER_TASK // (_TASK_STEP * operations))
