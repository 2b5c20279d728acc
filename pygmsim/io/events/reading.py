"""The event file."""

import difflib
import json
import re
from collections.abc import Sequence
from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from ..._errors import InputError, listing, warn
from ...geometry.event import Event, Hypocenter, Segment
from ..tables.rows import FALLBACK_ENCODING, file_bytes, marked_encoding
from ..tables.table import PathLike

Place = TypeVar("Place", Hypocenter, Segment)

_MOST_BYTES = 2**24
_SYNONYMS = {
    "mag": "magnitude",
    "mw": "magnitude",
    "hypocentre": "hypocenter",
    "lat": "latitude",
    "lon": "longitude",
    "long": "longitude",
    "lng": "longitude",
    "strike": "strike_deg",
    "dip": "dip_deg",
}


def read_event(path: PathLike) -> Event:
    """Return the earthquake that a JSON file describes.

    The file gives `magnitude` and `hypocenter` (`latitude`, `longitude`, `depth_km`), and may give
    `name`, `origin_time` (ISO 8601), `strike_deg` and the fault's `segments`.
    """
    path = Path(path)
    content = file_bytes(path, _MOST_BYTES)
    if (encoding := marked_encoding(content)) is None:
        warn(f"{path} is not in Unicode and was read as Windows-1252. Save it as UTF-8.")
    text = content.decode(encoding or FALLBACK_ENCODING, errors="replace")
    try:
        return _event(json.loads(text, object_pairs_hook=_members), path)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not JSON ({error.msg}). Names take straight "
            "double quotes, numbers a decimal point, and the last item no comma; no comments."
        ) from None
    except (ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None


def _members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for spelling, value in pairs:
        key = re.sub(r"[\W_]+", "_", spelling.lower()).strip("_")
        key = _SYNONYMS.get(key, key)
        if key in members and members[key] != value:
            raise InputError(f"{key} is given twice. Remove one.")
        members[key] = value
    return {key: value for key, value in members.items() if value not in (None, "")}


def _event(document: Any, path: Path) -> Event:
    _require(document, ("magnitude", "hypocenter"), "The event")
    known = [field.name for field in fields(Event)]
    for key in sorted(document.keys() - set(known)):
        if meant := difflib.get_close_matches(key, set(known) - document.keys(), 1, 0.7):
            warn(f"{path}: {key} is not read. Did you mean {meant[0]}?")
    segments = document.get("segments", [])
    return Event(
        _numeric(document["magnitude"]),
        _place(Hypocenter, document["hypocenter"], "The hypocenter"),
        name=" ".join(str(document.get("name", "")).split()),
        strike_deg=_numeric(document.get("strike_deg")),
        segments=[
            _place(Segment, segment, f"Segment {number}")
            for number, segment in enumerate(
                segments if isinstance(segments, list) else [segments], 1
            )
        ],
        origin_time=_time(document["origin_time"]) if "origin_time" in document else None,
    )


def _place(kind: type[Place], members: Any, name: str) -> Place:
    keys = [field.name for field in fields(kind)]
    _require(members, keys, name)
    try:
        return kind(*(_numeric(members[key]) for key in keys))
    except InputError as error:
        raise InputError(str(error).replace("A segment", name)) from None


def _require(members: Any, keys: Sequence[str], name: str) -> None:
    if not isinstance(members, dict):
        raise InputError(f"{name} must be an object, in braces, with {listing(keys)}.")
    if absent := [key for key in keys if key not in members]:
        raise InputError(
            f"{name} needs {listing(absent)}. It has: {listing(members) or 'nothing'}."
        )


def _numeric(value: Any) -> Any:
    """Return a number, quoted or not, as a float; leave anything else for Event to refuse."""
    quoted = isinstance(value, str) and re.fullmatch(r"\s*[-+]?\d+\.?\d*\s*", value)
    return float(value) if quoted or type(value) is int else value


def _time(value: Any) -> datetime:
    text = str(value).strip().removesuffix("UTC").strip()
    try:
        if ":" in text:
            return datetime.fromisoformat(text)
    except ValueError:
        pass
    raise InputError(f"origin_time is {value!r}. Write it like 2020-03-18T13:09:31Z.")
