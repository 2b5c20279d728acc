"""A site's variables: the intensity measures of its components, and how those are tied together.

Two horizontals are held as their mean and half their difference, which are nearly independent.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._arrays import Floats, Integers
from ...network.components import VERTICAL
from . import intensity
from .intensity import D5_95, SIZE

NAMES = (
    *intensity.NAMES,
    *(f"difference_{name}" for name in (*intensity.NAMES, "lag", "polarization")),
    *(f"vertical_{name}" for name in (*intensity.NAMES, "lag")),
)
"""Every variable of a site with three components.

A lag is that of a component's anchor behind the first horizontal's. The polarization is the
inverse hyperbolic tangent of the correlation between the two horizontal velocities.
"""

MEAN, DIFFERENCE, UPWARD = slice(0, SIZE), slice(SIZE, 2 * SIZE + 2), slice(2 * SIZE + 2, None)

_MOST_POLARIZED = 0.95


@dataclass(frozen=True)
class SiteMeasures:
    """A site's intensity measures, (components, SIZE), and their ties."""

    measures: Floats
    lags_s: Sequence[float]
    polarization: float | None


@dataclass(frozen=True)
class Layout:
    """Which components a model has.

    A lone horizontal varies more than the mean of two, unless it is the `average` one.
    """

    components: tuple[str, ...]
    average: bool = False

    @property
    def vertical(self) -> bool:
        """Whether the last component is the vertical."""
        return VERTICAL in self.components

    @property
    def horizontals(self) -> int:
        """The number of horizontal components."""
        return len(self.components) - self.vertical

    @cached_property
    def entries(self) -> Integers:
        """The entry of NAMES that each variable stands for."""
        rows = np.arange(len(NAMES))
        parts = [rows[MEAN], rows[DIFFERENCE]][: self.horizontals]
        if self.vertical:
            parts.append(rows[UPWARD] if parts else rows[UPWARD][:SIZE])
        return np.concatenate(parts)

    @cached_property
    def projection(self) -> Floats:
        """The matrix that takes all of NAMES to these variables."""
        matrix = np.eye(len(NAMES))[self.entries]
        if self.horizontals == 1 and not self.average:
            matrix[MEAN, SIZE : 2 * SIZE] = np.eye(SIZE)
        return matrix

    @property
    def upward(self) -> slice:
        """The variables that are the vertical's measures, if there is one."""
        first = (0, SIZE, DIFFERENCE.stop)[self.horizontals]
        return slice(first, first + SIZE)

    def measures(self, variables: Floats) -> Floats:
        """Return each component's measures, (..., components, SIZE)."""
        mean, half = variables[..., MEAN], variables[..., SIZE : 2 * SIZE]
        parts = [mean + half, mean - half] if self.horizontals == 2 else [mean][: self.horizontals]
        return np.stack(parts + [variables[..., self.upward]] * self.vertical, axis=-2)

    def picks(self, component: int) -> Floats:
        """Return the matrix that takes the variables to one component's measures."""
        return self.measures(np.eye(len(self.entries)))[:, component]

    def split(self, variables: Floats) -> SiteMeasures:
        """Return what one site's variables ask of its motions."""
        scores = [variables[2 * SIZE]] if self.horizontals == 2 else []
        if self.vertical and self.horizontals:
            scores.append(variables[-1])
        lags = intensity.lag_seconds(np.array([0, *scores]), np.exp(variables[D5_95])).tolist()
        polarization = None
        if self.horizontals == 2:
            polarization = _bounded(math.tanh(variables[2 * SIZE + 1]))
        return SiteMeasures(self.measures(variables), lags, polarization)

    def variables(self, site: SiteMeasures) -> Floats:
        """Return the variables of a site's records. A gap in their measures stays one."""
        measures = site.measures
        parts = [measures[: max(self.horizontals, 1)].mean(axis=0)]
        lags = [intensity.lag_score(lag, math.exp(parts[0][D5_95])) for lag in site.lags_s]
        if self.horizontals == 2:
            tie = math.nan if site.polarization is None else _bounded(site.polarization)
            parts += [(measures[0] - measures[1]) / 2, [lags[1], math.atanh(tie)]]
        if self.vertical and self.horizontals:
            parts += [measures[-1], lags[-1:]]
        return np.concatenate(parts)


def _bounded(correlation: float) -> float:
    return min(max(correlation, -_MOST_POLARIZED), _MOST_POLARIZED)
