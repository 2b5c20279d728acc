"""What a model rests on: its stations of either kind, and other earthquakes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._arrays import Booleans, Floats
from ..geometry.event import Event
from ..geometry.sites import Sites
from ..network.components import VERTICAL
from ..network.station_measures import StationMeasures
from ..network.stations import Stations
from ..records.record import Record
from ..simulation import site_terms
from ..simulation.coherent.model import CoherentModel
from ..simulation.regional.model import RegionalModel, state_of
from ..simulation.regional.spectral_fit import SpectralFit
from ..simulation.scenario.model import ScenarioModel
from .maps import peaks_g

Model = RegionalModel | CoherentModel | ScenarioModel


@dataclass(frozen=True, eq=False)
class Basis:
    """A model's data, of which any kind may be lacking. Its length is the number of stations."""

    components: tuple[str, ...]
    records: Stations | None = None
    measures: StationMeasures | None = None
    others: Sequence[tuple[Event, Sites]] = ()

    def __len__(self) -> int:
        return len(self.records or ()) + len(self.measures or ())

    @property
    def sites(self) -> Sites:
        """The stations' places: those with records first."""
        return site_terms.joined([each.sites for each in (self.records, self.measures) if each])

    @property
    def unrecorded(self) -> Booleans:
        """Whether each station has only measures."""
        return np.arange(len(self)) >= len(self.records or ())

    @property
    def pga_g(self) -> Floats:
        """Each station's PGA in the first component's direction; NaN if it is not given."""
        peaks = np.full(len(self), np.nan)
        if self.records:
            peaks[~self.unrecorded] = peaks_g(self.records)
        peaks[self.unrecorded] = self.given(self.components[0]).get("pga_g", np.nan)
        return peaks

    def present(self, component: str) -> list[tuple[int, Record]]:
        """Return a component's records, each after its station's row."""
        records = self.records.channels[component] if self.records else ()
        return [(row, record) for row, record in enumerate(records) if record is not None]

    def given(self, component: str) -> Mapping[str, Floats]:
        """Return the columns that tell of a component at the stations with only measures."""
        if self.measures is None:
            return {}
        return self.measures.vertical if component == VERTICAL else self.measures.columns


def basis_of(model: Model) -> Basis:
    """Return what a model was fitted to. A scenario's other earthquakes are those it was given."""
    if isinstance(model, CoherentModel):
        return Basis(model.stations.components, model.stations)
    if isinstance(model, ScenarioModel):
        return Basis(model.components, others=[(event, data.sites) for event, data in model.others])
    fit, stations = state_of(model).fit, model.stations
    used = fit.others if isinstance(fit, SpectralFit) else ()
    others = [(each.event, each.sites) for each in used]
    records = stations if isinstance(stations, Stations) else None
    return Basis(model.components, records, model.measures, others)
