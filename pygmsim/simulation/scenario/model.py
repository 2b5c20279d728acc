"""Motions of an earthquake that has not happened, correlated between sites."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._arrays import Floats, whole
from ..._random import generator
from ...geometry.event import Event
from ...geometry.sites import Sites
from ...geostat.covariance import Coregionalization
from ...geostat.factors import combined, independent
from ...geostat.fields import RandomField, matrix_root
from ...network.components import component_directions, component_name
from ...prediction.yamamoto_baker import score_covariance
from ...wavelets.parameters import NAMES, from_scores
from .. import site_terms
from ..component_pairs import paired
from ..motions import Motions
from ..regional.estimates import ParameterMap, score_coregionalization
from ..regional.huang_wang import HuangWang
from ..regional.model import RegionalModel
from ..regional.presets import DEFAULT_PRESET, GROUPED_ORDER, named_preset
from ..site_motions import DrawnSource, Synthesizer

_Draw = tuple[Floats, list[RandomField]]


class ScenarioModel:
    """The Yamamoto and Baker (2013) model of an earthquake, extended to many sites.

    A realization has one between-event term, and within-event terms that are correlated between
    parameters and between sites. At any one site their covariance is the published model's.

    Parameters
    ----------
    event
        The earthquake.
    region
        Where the correlation between sites comes from: the preset "northridge" or "chichi", or a
        fitted RegionalModel.
    component
        "both" for two horizontal components; otherwise the one component's name. By default it is
        "fault-normal" if the strike is known, else "h1".

    """

    def __init__(
        self,
        event: Event,
        *,
        region: str | RegionalModel = DEFAULT_PRESET,
        component: str | float | None = None,
    ) -> None:
        self.event, self.region = event, region
        self._azimuths = _directions(component, event.strike)
        self._settings = {"region": copy(region), "component": component}
        if isinstance(region, RegionalModel):
            covariance = score_coregionalization(region._state()[2])
        else:
            groups = named_preset(region).coregionalizations()
            covariance = combined(independent(groups), np.eye(len(NAMES))[GROUPED_ORDER])
        root, std = _standardized_root(covariance.total_sill)
        whitening = np.linalg.inv(root * std)
        self._scores = _Scores(event, combined(covariance, whitening), len(self._azimuths))
        site_terms.warn_of_magnitude(event)

    @property
    def settings(self) -> dict[str, Any]:
        """The constructor's keyword arguments."""
        return dict(self._settings)

    def predict(self, sites: Sites) -> ParameterMap:
        """Return the published model's median parameters, and their total uncertainty."""
        targets = self._targets(sites)
        median = from_scores(site_terms.published_scores(self.event, targets)).T
        std = np.sqrt(np.diag(score_covariance("within") + score_covariance("between")))
        columns = (median, np.broadcast_to(std[:, None], median.shape))
        return ParameterMap(targets, *(dict(zip(NAMES, rows, strict=True)) for rows in columns))

    def simulate(
        self, sites: Sites, realizations: int = 1, seed: int = 0, *, best_estimate: bool = False
    ) -> Motions:
        """Return motions at the sites, which are made as they are asked for.

        With `best_estimate`, all have the median parameters, and differ only in their packets.
        """
        targets, names = self._targets(sites), list(self._azimuths)
        azimuths = list(self._azimuths.values())
        synthesizer = Synthesizer(HuangWang(), names, azimuths, whole(seed, "seed", least=0))
        source = DrawnSource(self._scores, synthesizer, targets, best_estimate)
        origin = {"model": self, "seed": int(seed), "best_estimate": bool(best_estimate)}
        return Motions(source, targets, realizations, names, **origin)

    def _targets(self, sites: Sites) -> Sites:
        targets = site_terms.completed(sites, self.event)
        site_terms.warn_of_sites(targets)
        return targets


@dataclass(frozen=True, eq=False)
class _Scores:
    """Draws the scores. `whitened` has the identity as its sill."""

    event: Event
    whitened: Coregionalization
    components: int

    def realization(self, seed: Sequence[int] | None) -> _Draw | None:
        if seed is None:
            return None
        normals = generator([0, *seed]).standard_normal(len(NAMES))
        fields = [RandomField(self.whitened, [k + 1, *seed]) for k in range(self.components)]
        return normals @ matrix_root(score_covariance("between")), fields

    def variables_at(self, sites: Sites, realization: _Draw | None) -> Floats:
        mean = site_terms.published_scores(self.event, sites)[:, None]
        if realization is None:
            return np.repeat(mean, self.components, axis=1)
        between, fields = realization
        root, std = _standardized_root(score_covariance("within"))
        white = [field.at(sites.positions) for field in fields]
        noise = paired(white[0], white[1], root) if self.components == 2 else white[0][:, None]
        scores: Floats = mean + between + noise @ root * std
        return scores


def _directions(component: str | float | None, strike: float | None) -> dict[str, float | None]:
    pair = ["h1", "h2"] if strike is None else ["fault-normal", "fault-parallel"]
    name = pair[0] if component is None else component_name(component)
    names = pair if name == "both" else [name]
    return {name: component_directions(name, strike, ())[name] for name in names}


def _standardized_root(covariance: Floats) -> tuple[Floats, Floats]:
    """Return the symmetric root of the correlation, and the standard deviations."""
    std = np.sqrt(np.diag(covariance))
    return matrix_root(covariance / np.outer(std, std)), std
