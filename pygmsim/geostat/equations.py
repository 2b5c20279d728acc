"""The stations of a kriging problem, and the factor of their covariance."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._arrays import Floats
from .._core.kriging import DependentDrift, System
from .._errors import InputError
from .covariance import Coregionalization


@dataclass(frozen=True, eq=False)
class Network:
    """All that kriging depends on besides the values. A pickle leaves the factor out."""

    covariance: Coregionalization
    xy: Floats
    drift: Floats
    ordinary: bool
    names: tuple[str, ...] | None

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self.covariance, self.xy, self.drift, self.ordinary, self.names)

    @cached_property
    def system(self) -> System:
        """The factored equations."""
        c = self.covariance
        try:
            return System(c.model, c.ranges, c.sills, c.nugget, self.xy, self.drift, self.ordinary)
        except DependentDrift:
            raise InputError(self._drift_fault()) from None
        except ArithmeticError:
            raise InputError(self._variables_fault() or self._stations_fault()) from None

    def name(self, station: int) -> str:
        """Return what a message calls a station."""
        return self.names[station] if self.names else f"row {station}"

    def _drift_fault(self) -> str:
        terms = self.ordinary + self.drift.shape[1]
        if terms > len(self.xy):
            return (
                f"The trend has {terms} terms, but there are only {len(self.xy)} stations to "
                "estimate them from. Use fewer drift columns."
            )
        columns = self.drift - self.ordinary * self.drift[0]
        lengths = np.linalg.norm(columns, axis=0)
        unexplained = np.abs(np.diag(np.linalg.qr(columns, mode="r")))
        dependent = np.flatnonzero(unexplained <= 1e-5 * lengths)
        which = f"its column {dependent[0]}" if len(dependent) else "one of its columns"
        return (
            f"drift is rank-deficient: over the stations' places, {which} is constant or a "
            "combination of the others, so the trend cannot be estimated. Leave that column out."
        )

    def _variables_fault(self) -> str | None:
        total = self.covariance.total_sill
        variances = np.diag(total)
        if (variances <= 0).any():
            return (
                f"Variable {variances.argmin()} has no variance in the covariance, so the kriging "
                "system is singular. Leave it out, or give it a sill."
            )
        values, vectors = np.linalg.eigh(total / np.sqrt(np.outer(variances, variances)))
        if values[0] > 1e-10:
            return None
        return (
            f"The covariance makes variable {np.abs(vectors[:, 0]).argmax()} an exact combination "
            "of the others, so the kriging system is singular. Leave it out, or add a nugget."
        )

    def _stations_fault(self) -> str:
        from scipy.spatial import KDTree

        places, stations = np.unique(self.xy, axis=0, return_index=True)
        distances, neighbours = KDTree(places).query(places, k=[2])
        place = distances.argmin()
        first, second = sorted(stations[[place, neighbours[place, 0]]])
        return (
            f"The kriging system is singular: this {self.covariance.model} covariance cannot tell "
            f"the stations apart. The closest, {self.name(first)} and {self.name(second)}, are "
            f"{distances.min():.3g} apart. Add a small nugget, or shorten the ranges."
        )
