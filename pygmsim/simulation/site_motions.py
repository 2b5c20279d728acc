"""From variables drawn at sites to motions on the event's clock."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

import numpy as np

from .._arrays import Floats
from .._random import generator
from ..geometry.sites import Sites
from ..records.measures import energy_times
from ..records.record import Record
from ..wavelets.packets import MODEL_DT
from .motions import Motion
from .regional.methods import Method

P_WAVE_KM_S = 6.0
S_WAVE_KM_S = 3.5

# Variables are rounded to this, so that no last bit of linear algebra can change a motion.
_GRAIN = 2.0**-16
_FIELD, _PACKETS = 1, 2


class Variables(Protocol):
    """Something that draws a method's variables jointly over sites."""

    def realization(self, seed: Sequence[int] | None) -> Any:
        """Return a draw, or for None the best estimate."""

    def variables_at(self, sites: Sites, realization: Any) -> Floats:
        """Return the draw's variables, (sites, components, variables)."""


@dataclass(frozen=True)
class Synthesizer:
    """Makes a site's motions. Their randomness depends on the site's name, not on its row."""

    method: Method
    components: Sequence[str]
    azimuths: Sequence[float | None]
    seed: int

    def field_seed(self, realization: int) -> list[int]:
        """Return the seed of a realization's joint draw."""
        return [_FIELD, realization, self.seed]

    def motions(
        self, variables: Floats, site_id: str, rhyp_km: float, realization: int
    ) -> list[Motion]:
        """Return a motion for each row of variables, all over the same samples."""
        random = generator([_PACKETS, realization, zlib.crc32(site_id.encode()), self.seed])
        records = [self.method.motion(np.rint(row / _GRAIN) * _GRAIN, random) for row in variables]
        firsts = [round(record.start_s / MODEL_DT) for record in records]
        stops = [first + len(record) for first, record in zip(firsts, records, strict=True)]
        start = max(0, round(_onset_time(records, rhyp_km) / MODEL_DT) + min(firsts))
        samples = np.zeros((len(records), max(stops) - min(firsts)))
        for row, first, record in zip(samples, firsts, records, strict=True):
            row[first - min(firsts) :][: len(record)] = record.acceleration
        return [
            Motion(
                row,
                MODEL_DT,
                site_id=site_id,
                realization=realization,
                station=site_id,
                component=component,
                azimuth=azimuth,
                start_s=round(start * MODEL_DT, 2),
            )
            for row, component, azimuth in zip(samples, self.components, self.azimuths, strict=True)
        ]


@dataclass(eq=False)
class DrawnSource:
    """The MotionSource of the regional and scenario models."""

    variables: Variables
    synthesizer: Synthesizer
    sites: Sites
    best_estimate: bool = False
    site_by_site: ClassVar[bool] = True
    _latest: tuple[int, Any] = field(default=(0, None), init=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_latest": (0, None)}

    def make(self, realization: int, rows: slice) -> list[Motion]:
        """Return one realization's motions at some rows of the sites."""
        number, draw = self._latest
        if number != realization:
            seed = None if self.best_estimate else self.synthesizer.field_seed(realization)
            self._latest = (realization, draw := self.variables.realization(seed))
        sites = self.sites[rows]
        by_site = zip(
            self.variables.variables_at(sites, draw), sites.ids, sites.rhyp_km, strict=True
        )
        return [
            motion for site in by_site for motion in self.synthesizer.motions(*site, realization)
        ]


def _onset_time(records: Sequence[Record], rhyp_km: float) -> float:
    """Return the P wave's arrival, or later if 5 % of the energy would precede the S wave's."""
    rise = min(r.start_s + float(energy_times(r.acceleration, r.dt, 0.05)) for r in records)
    return max(rhyp_km / P_WAVE_KM_S, rhyp_km / S_WAVE_KM_S - rise)
