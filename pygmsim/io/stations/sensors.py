"""Grouping a station's channels into sensors, and choosing the one that stands for the ground."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from difflib import SequenceMatcher

from ..._errors import InputError, listing, warn
from ...records.placement import Footing, Placement
from ...records.processing import is_raw
from ...records.record import Record

_SAME_RECORDING_S = 120.0
_SAME_EVENT_S = 600.0
_MOST_SKEW = math.sin(math.radians(30))
_MOST_COMPARED = 20


@dataclass
class Sensor:
    """One sensor's channels, by their places in a list: up to two horizontals, north first."""

    placement: Placement
    horizontals: list[int] = field(default_factory=list)
    vertical: int | None = None

    @property
    def channels(self) -> list[int]:
        """The horizontals, then the vertical."""
        return self.horizontals + ([] if self.vertical is None else [self.vertical])


def ground_sensor(records: Sequence[Record]) -> list[Record]:
    """Return the channels that a station should use, of those in a file: horizontals first.

    A warning names the choice if there was one, and a sensor that may not be on the ground.
    It is an InputError if nothing tells the channels apart.
    """
    stations = list(dict.fromkeys(record.station for record in records))
    if len(stations) > 1:
        raise InputError(f"it holds records of several stations: {listing(stations)}.")
    best, *others = ranked_sensors(records)
    chosen = [records[at] for at in best.channels]
    rivals = [records[at] for other in others for at in other.horizontals]
    if any(r.azimuth is None and _is_same_sensor(r, chosen[0]) for r in rivals):
        raise InputError("its channels' directions are not known, so none can be chosen.")
    station = stations[0] or "A station"
    if others:
        warn(f"{station} has more than one sensor or recording. Chosen: {label(best, records)}.")
    if doubt := ground_doubt(best, others):
        warn(f"{station}: its sensor {doubt}.")
    return chosen


def ranked_sensors(
    records: Sequence[Record], files: Sequence[str] = (), when: datetime | None = None
) -> list[Sensor]:
    """Return a station's sensors, the best first.

    `files` names each record's file, and `when` is the time of the earthquake.
    """

    def demerits(sensor: Sensor) -> tuple[object, ...]:
        channels = [records[at] for at in sensor.channels]
        footing, start = sensor.placement.footing, channels[0].start_time
        return (
            footing == Footing.OFF_GROUND,
            abs(start - when).total_seconds() // _SAME_EVENT_S if start and when else 0,
            not sensor.horizontals,
            max(footing, Footing.FOUNDATION),  # On the ground, a whole pair counts for more.
            -len(sensor.horizontals),
            footing,
            any(records[at].azimuth is None for at in sensor.horizontals),
            not channels[0].corrected,
            any(is_raw(records[at]) for at in sensor.horizontals),
            sensor.vertical is None,
            channels[0].dt,
        )

    sensors = _grouped(records, files or [""] * len(records))
    return sorted(sensors, key=demerits) if len(sensors) > 1 else sensors


def label(sensor: Sensor, records: Sequence[Record]) -> str:
    """Return a sensor's channels and place, for a message."""
    names = " and ".join(records[at].component or f"channel {at + 1}" for at in sensor.channels)
    code = sensor.placement.code and f"of location {sensor.placement.code}"
    return " ".join(filter(None, (names, code, sensor.placement.words)))


def ground_doubt(chosen: Sensor, others: Sequence[Sensor]) -> str | None:
    """Return why a sensor may not stand for the ground, as words to follow "its sensor"."""
    footing, words = chosen.placement.footing, chosen.placement.words
    if footing == Footing.OFF_GROUND:
        return f"is {words}, not on the ground"
    if footing == Footing.DOUBTFUL:
        return f"is {words}, and may not be on the ground"
    if footing == Footing.UNSTATED and any(o.placement.footing > footing for o in others):
        return "has no stated place, and may not be on the ground"
    return None


def _grouped(records: Sequence[Record], files: Sequence[str]) -> list[Sensor]:
    """Return the sensors. Channels at the very same place are joined first, then those near it."""
    sensors = [Sensor(r.placement, [at]) for at, r in enumerate(records) if not r.vertical]
    verticals = [at for at, record in enumerate(records) if record.vertical]

    def partner(first: int, free: list[int], fits: Callable[[Record, Record], bool]) -> int | None:
        # A sensor's files differ in the direction alone; other sensors and versions, in more.
        fitting = [at for at in free if fits(records[first], records[at])][:_MOST_COMPARED]
        if len(fitting) > 1:
            fitting.sort(key=lambda at: -_likeness(files[first], files[at]))
        return next(iter(fitting), None)

    for fits in (_is_same_sensor, _is_same_level):
        single = {s.horizontals[0]: s for s in sensors if len(s.horizontals) == 1}
        while single:
            first = next(iter(single))
            sensor = single.pop(first)
            across = [at for at in single if _are_across(records[first], records[at])]
            if (second := partner(first, across, fits)) is not None:
                sensor.horizontals.append(second)
                sensors.remove(single.pop(second))
        for sensor in (sensor for sensor in sensors if sensor.vertical is None):
            sensor.vertical = partner(sensor.horizontals[0], verticals, fits)
            verticals = [at for at in verticals if at != sensor.vertical]
    for sensor in sensors:
        sensor.horizontals.sort(key=lambda at: records[at].azimuth not in (0, 180, 360))
        places = (records[at].placement for at in sensor.channels)
        sensor.placement = max(places, key=lambda place: place.footing)
    return sensors + [Sensor(records[at].placement, vertical=at) for at in verticals]


def _is_same_sensor(first: Record, second: Record) -> bool:
    return first.placement == second.placement and _is_same_recording(first, second)


def _is_same_level(first: Record, second: Record) -> bool:
    """Return whether both are on the ground, as the channels spread over a ground floor are."""
    worst = max(first.placement.footing, second.placement.footing)
    return worst <= Footing.UNSTATED and _is_same_recording(first, second)


def _is_same_recording(first: Record, second: Record) -> bool:
    starts = first.start_time, second.start_time
    if starts[0] and starts[1] and abs(starts[0] - starts[1]).total_seconds() > _SAME_RECORDING_S:
        return False
    kinds = {(record.station, _instrument(record), record.corrected) for record in (first, second)}
    return len(kinds) == 1


def _are_across(first: Record, second: Record) -> bool:
    if first.azimuth is None or second.azimuth is None:
        return first.component != second.component or first.component is None
    return abs(math.cos(math.radians(first.azimuth - second.azimuth))) <= _MOST_SKEW


def _instrument(record: Record) -> str:
    """Return the band and instrument letters of a SEED channel code: 'HN' of 'HNE'."""
    code = record.component or ""
    return code[:2] if len(code) == 3 and code[0] in "BCDEFHS" and code[1] in "GHLN" else ""


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, first[-120:], second[-120:]).ratio()
