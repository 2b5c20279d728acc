"""The line by which the files that we write carry all that a Record knows, and their numbers."""

import json
import math
from dataclasses import replace
from datetime import datetime

import numpy as np

from ...._arrays import Floats
from ...._core import decimals
from ...._errors import InputError
from ....records.placement import Footing, Placement
from ....records.record import Record
from ...directions import DOWN, UP, Direction, orientation, upward_name
from ..channel import Channel

_MARK = "pygmsim record "
_VERSION = 1
_NUMBERS = ("start_s", "latitude", "longitude", "azimuth", "lowest_usable_hz")


def stamp(record: Record) -> str:
    """Return the line for a record: a mark, and JSON in ASCII."""
    numbers = {name: getattr(record, name) for name in _NUMBERS}
    name, place = str(record.component or "")[:64], record.placement
    facts = {
        "format_version": _VERSION,
        "station": record.station and str(record.station)[:64],
        "component": (upward_name(name) if record.vertical else name) or None,
        **{name: float(value) for name, value in numbers.items() if _is_known(value)},
        "vertical": bool(record.vertical) or None,
        "start_time": record.start_time and record.start_time.isoformat(),
        "corrected": bool(record.corrected) or None,
        "placement": None
        if place == Placement()
        else [place.footing.name, place.words[:80], place.code],
    }
    return _MARK + json.dumps({name: value for name, value in facts.items() if value is not None})


def is_stamp(line: str) -> bool:
    """Return whether a line is a stamp."""
    return line.lstrip("# ").startswith(_MARK)


def stamped(channel: Channel, line: str) -> Channel:
    """Return the channel with the names, place, direction and start that a stamp gives."""
    try:
        facts = json.loads(line.partition(_MARK)[2])
        version, start = facts["format_version"], facts.get("start_time")
        numbers = {name: float(facts[name]) for name in _NUMBERS if name in facts}
        if not all(map(math.isfinite, numbers.values())):
            raise ValueError
        name = str(facts.get("component", ""))
        # Early versions wrote a channel named DWN as it came, positive down.
        vertical = DOWN if orientation(name) == DOWN else UP
        footing, words, code = facts.get("placement", ("UNSTATED", "", ""))
        known = replace(
            channel,
            station=str(facts.get("station", "")),
            component=name,
            latitude=numbers.get("latitude"),
            longitude=numbers.get("longitude"),
            direction=vertical if facts.get("vertical") else Direction(numbers.get("azimuth")),
            corrected=bool(facts.get("corrected")),
            corner_hz=numbers.get("lowest_usable_hz"),
            placement=Placement(Footing[footing], str(words), str(code)),
            start_time=datetime.fromisoformat(start) if start else None,
            start_s=numbers["start_s"],
        )
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise InputError("its first line, which pygmsim wrote, is damaged.") from None
    if version != _VERSION:
        raise InputError(f"it is in version {version} of pygmsim's format. Upgrade pygmsim.")
    return known


def number_lines(values: Floats, per_line: int) -> bytes:
    """Return values as lines of fields 15 characters wide, with eight significant digits."""
    if not np.abs(values).max() < 1e99:
        raise InputError("The record has values that are too large to be a ground motion.")
    return decimals.lines(np.ascontiguousarray(values).ravel(), per_line)


def _is_known(value: float | None) -> bool:
    return value is not None and math.isfinite(value)
