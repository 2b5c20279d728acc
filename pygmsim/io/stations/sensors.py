"""Pairing a station's channels into sensors."""

import math
from collections.abc import Mapping
from difflib import SequenceMatcher
from pathlib import Path

from ...records.record import Record

_SAME_RECORDING_S = 120.0
_MOST_SKEW = math.sin(math.radians(30))


def horizontal_sensors(channels: Mapping[Path, Record]) -> list[list[Path]]:
    """Return the horizontal channels in pairs, north first, and singly where one has no partner."""
    unpaired = [path for path, record in channels.items() if not record.vertical]
    sensors = []
    while unpaired:
        first = unpaired.pop(0)
        sensor = [first]
        if partners := [
            path for path in unpaired if _are_partners(channels[first], channels[path])
        ]:
            # A sensor's files differ in the direction alone; other sensors and versions, in more.
            sensor.append(max(partners[:20], key=lambda path: _likeness(first, path)))
            unpaired.remove(sensor[1])
        sensors.append(sorted(sensor, key=lambda path: channels[path].azimuth not in (0, 180, 360)))
    return sensors


def _are_partners(first: Record, second: Record) -> bool:
    if first.station != second.station or _instrument(first) != _instrument(second):
        return False
    starts = first.start_time, second.start_time
    if starts[0] and starts[1] and abs(starts[0] - starts[1]).total_seconds() > _SAME_RECORDING_S:
        return False
    if first.azimuth is None or second.azimuth is None:
        return first.component != second.component or first.component is None
    return abs(math.cos(math.radians(first.azimuth - second.azimuth))) <= _MOST_SKEW


def _instrument(record: Record) -> str:
    """Return the band and instrument letters of a SEED channel code: 'HN' of 'HNE'."""
    code = record.component or ""
    return code[:2] if len(code) == 3 and code[0] in "BCDEFHS" and code[1] in "GHLN" else ""


def _likeness(first: Path, second: Path) -> float:
    return SequenceMatcher(None, str(first)[-120:], str(second)[-120:]).ratio()
