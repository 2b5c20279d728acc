"""The thirteen scores across a region: a trend, and a residual field that honours the data."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._arrays import Floats
from ..._random import Seed
from ...geometry.event import Event
from ...geometry.sites import Sites
from ...geostat.factors import ConditionalField, FactorModel, Realization, independent
from ..component_pairs import TYPICAL_CORRELATION
from ..site_terms import published_scores
from .drift import Drift, ln_rupture_distance, supported_drift
from .huang_wang import HuangWang, Residuals
from .presets import Preset


@dataclass(frozen=True, eq=False)
class Region:
    """A fitted region. It holds no records, so it is small to store or to send.

    Attributes
    ----------
    stations
        The stations' completed sites.
    departures
        Their variables less the published model's, (stations, components, variables).

    """

    event: Event
    stations: Sites
    departures: Floats
    drift: Drift
    covariance: FactorModel

    @cached_property
    def field(self) -> ConditionalField:
        """The departures anywhere, with the components' variables side by side."""
        values = self.departures.reshape(len(self.stations), -1)
        drift = self.drift.at(self.stations)
        return ConditionalField(self.covariance, self.stations.positions, values, drift)

    def realization(self, seed: Seed | None) -> Realization:
        """Return a joint draw of the departures, or for None their best estimate."""
        return self.field.realization(seed)

    def variables_at(self, sites: Sites, realization: Realization) -> Floats:
        """Return a realization's variables at completed sites, (sites, components, variables)."""
        return self._with_trend(sites, realization.at(sites.positions, self.drift.at(sites)))

    def variables_left_out(self, realization: Realization) -> Floats:
        """Return a realization's variables at each station, drawn without that station."""
        return self._with_trend(self.stations, realization.leaving_one_out())

    def _with_trend(self, sites: Sites, departures: Floats) -> Floats:
        expected = published_scores(self.event, sites)
        return expected[:, None] + departures.reshape(len(sites), -1, expected.shape[1])


def fitted_region(
    event: Event,
    method: HuangWang,
    stations: Sites,
    variables: Floats,
    preset: Preset | None,
) -> Region:
    """Return the region that fits the variables, (stations, components, variables)."""
    departures = variables - published_scores(event, stations)[:, None]
    drift = supported_drift([ln_rupture_distance], stations)

    def fit(values: Floats, share: float) -> FactorModel:
        residuals = Residuals(stations.positions, values, drift.at(stations), share)
        return method.factor_model(residuals, preset)

    if variables.shape[1] == 1:
        return Region(event, stations, departures, drift, fit(departures[:, 0], 1))
    # Two components vary alike, so their sum and their difference are uncorrelated.
    first, second = departures.swapaxes(0, 1) / np.sqrt(2)
    covariance = _paired(
        fit(first + second, 1 + TYPICAL_CORRELATION), fit(first - second, 1 - TYPICAL_CORRELATION)
    )
    return Region(event, stations, departures, drift, covariance)


def _paired(total: FactorModel, difference: FactorModel) -> FactorModel:
    blocks = [[total.loadings, total.loadings], [difference.loadings, -difference.loadings]]
    return FactorModel(
        [*total.groups, *difference.groups],
        np.block(blocks) / np.sqrt(2),
        independent([total.joint, difference.joint]),
    )
