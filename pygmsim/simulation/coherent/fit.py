"""What the coherent method finds in its stations."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Booleans, Floats
from ..._errors import InputError
from ...deformation.map import DeformationMap
from ...network.stations import Stations
from ..coherency.curves import Curves
from ..coherency.model import Coherency
from .achieved import CoherencyComparison, compare_coherency
from .array import AlignedArray
from .decay import tabulated
from .field import WaveField
from .passage import WavePassage
from .plane import on_plane


@dataclass(frozen=True, eq=False)
class Fit:
    """The aligned records, the wave passage, and each component's field.

    `coherency` is the coherency's name, and `given` holds each component's curves, or None where
    they were fitted.
    """

    stations: Stations
    array: AlignedArray
    passage: WavePassage
    coherency: str
    given: list[Curves | None]
    deformation: DeformationMap | None
    fields: dict[str, WaveField]

    def as_coherency(self) -> Coherency:
        """Return the coherency, in which two fitted horizontals are averaged."""
        fields, level = list(self.fields.values()), len(self.stations.horizontals) or 1
        centres = fields[0].bands.centres
        horizontal = self.given[0] or tabulated(centres, [own.coherency for own in fields[:level]])
        vertical = None
        if len(fields) > level:
            vertical = self.given[-1] or tabulated(centres, [fields[-1].coherency])
        velocity, azimuth = self.passage.velocity, self.passage.azimuth
        return Coherency(self.coherency, horizontal, vertical, velocity, azimuth, self.deformation)

    def without(self, keep: Booleans) -> tuple[list[WaveField], Floats]:
        """Return the kept stations' fields under the same coherency, and the others' places."""
        check_verticals(self.array[keep])
        xy = on_plane(self.stations.sites, self.stations, self.deformation)
        parts = zip(
            self.fields.values(), self.array.samples, self.array.present & keep, strict=True
        )
        fields = [
            WaveField(xy[rows], samples[rows], field.bands, field.coherency)
            for field, samples, rows in parts
        ]
        return fields, xy[~keep]

    def compared(self, component: int = 0, realizations: int = 4) -> CoherencyComparison:
        """Return the lagged coherency of the records, and of realizations in their place."""
        return compare_coherency(self.stations, self.array, self.without, component, realizations)


def check_verticals(array: AlignedArray) -> None:
    """Refuse stations of which none has the vertical that is asked for."""
    if not np.any(array.present, axis=1).all():
        raise InputError(
            "The vertical must come from a record, and none of the stations in use has one. Ask "
            "for the horizontals alone, or add verticals; a blind test needs some in two folds."
        )
