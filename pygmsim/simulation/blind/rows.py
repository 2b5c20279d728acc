"""The rows of a blind test: one for each record, and one for each station's set of measures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats, Integers
from ..._errors import InputError, listing
from ...network.components import VERTICAL
from ...network.station_measures import StationMeasures
from ...network.stations import Stations
from ...records.onset import main_shock
from ...records.record import Record
from . import measuring
from .measuring import MEASURES

HORIZONTAL = "horizontal"
"""The component of a station's measures, which are of the average horizontal."""


@dataclass(frozen=True, eq=False)
class Rows:
    """What each row is of.

    Attributes
    ----------
    stations
        Its station's number: those with records first.
    components
        The numbers of the model's components whose geometric mean it is compared with.
    data
        Its record, or its values of MEASURES.
    lowest_usable_hz
        By station, not by row.

    """

    station_ids: tuple[str, ...]
    labels: tuple[str, ...]
    stations: Integers
    components: Sequence[list[int]]
    data: Sequence[Record | Floats]
    lowest_usable_hz: Floats

    def recorded(self, strengths: Floats) -> Floats:
        """Return each row's measures, given strengths as (stations, components, periods)."""
        rows = zip(self.data, self.stations, self.components, strict=True)
        return np.array(
            [
                measuring.of_record(
                    main_shock(data), self.lowest_usable_hz[at], strengths[at, of[0]]
                )
                if isinstance(data, Record)
                else data
                for data, at, of in rows
            ]
        )

    def picked(self, values: Floats) -> Floats:
        """Return each row's part of values that are by station and component."""
        rows = zip(self.stations, self.components, strict=True)
        return np.array([values[at, of].prod(axis=0) ** (1 / len(of)) for at, of in rows])

    def with_records(self) -> Iterator[tuple[int, tuple[int, int]]]:
        """Yield each row that is of a record, with its station's and its component's number."""
        for row, data in enumerate(self.data):
            if isinstance(data, Record):
                yield row, (int(self.stations[row]), self.components[row][0])

    def by_direction(self) -> Iterator[Integers]:
        """Yield the rows that can stand for each other. Measures go with the first horizontal."""
        firsts = np.array([of[0] for of in self.components])
        return (np.flatnonzero(firsts == first) for first in np.unique(firsts))


def rows_of(
    stations: Stations | None, measures: StationMeasures | None, components: Sequence[str]
) -> Rows:
    """Return the rows: by station, then by component, leaving out what a station lacks."""
    entries: list[tuple[str, str, int, list[int], Record | Floats]] = []
    for at, name in enumerate(stations.ids if stations else ()):
        for of, (label, channel) in enumerate(stations.channels.items() if stations else ()):
            if channel[at] is not None:
                entries.append((name, label, at, [of], channel[at]))
    level = [number for number, name in enumerate(components) if name != VERTICAL]
    upward = [number for number, name in enumerate(components) if name == VERTICAL]
    if measures:
        parts = (HORIZONTAL, level, measures.columns), (VERTICAL, upward, measures.vertical)
        for row, name in enumerate(measures.ids):
            for label, numbers, columns in parts:
                values = np.array([columns[k][row] if k in columns else np.nan for k in MEASURES])
                if numbers and not np.isnan(values).all():
                    entries.append((name, label, len(stations or ()) + row, numbers, values))
    if not entries:
        raise InputError(f"A blind test needs one of these measures: {listing(MEASURES, 24)}.")
    ids, labels, places, numbers_by_row, data = zip(*entries, strict=True)
    lowest = np.concatenate([each.lowest_usable_hz for each in (stations, measures) if each])
    return Rows(ids, labels, np.array(places), numbers_by_row, data, lowest)
