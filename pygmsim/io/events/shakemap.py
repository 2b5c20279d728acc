"""ShakeMap's earthquake: rupture.json, or event.xml with a fault file beside it."""

import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ..._arrays import Floats
from ..._errors import InputError, listing
from ...geometry.event import Hypocenter
from ...geometry.fault import Quadrilateral
from ..files.content import file_bytes
from ..files.documents import decoded, instant, number, numbers
from .surfaces import inside_outline

_RAKES = {"SS": 0.0, "RS": 90.0, "NM": -90.0, "NS": -90.0}
_MOST_SOURCE_BYTES = 2**20
_FAULT_LINE = re.compile(r"[-+.\d]+(?:[\s,]+[-+.\deE]+){2}")


def rupture_facts(document: dict[str, Any]) -> dict[str, Any]:
    """Return the arguments of an Event, from a rupture.json whose keys have been made standard."""
    segments, origin = rupture_fault(document), document.get("metadata")
    if not (isinstance(origin, dict) and "magnitude" in origin):
        raise InputError(
            "its metadata give no magnitude and hypocentre. Give ShakeMap's event.xml as the "
            "event, with this file beside it."
        )
    short = {"mag": "magnitude", "lat": "latitude", "lon": "longitude"}
    origin = origin | {key: origin.get(standard) for key, standard in short.items()}
    return _origin(origin | {"rake": origin.get("rake_deg")}) | {"segments": segments}


def rupture_fault(document: dict[str, Any]) -> list[Quadrilateral]:
    """Return the fault in a rupture.json: none if it is a point."""
    try:
        features = document["features"]
        if any("channels" in (feature.get("properties") or {}) for feature in features):
            raise InputError("this is a list of stations. The earthquake is in rupture.json.")
        outlines = [ring for feature in features for ring in _rings(feature["geometry"])]
    except (KeyError, TypeError, AttributeError):
        raise InputError("each of its features needs a geometry with coordinates.") from None
    return [piece for outline in outlines for piece in inside_outline(outline)]


def origin_facts(root: Element, path: Path) -> dict[str, Any]:
    """Return the arguments of an Event, from event.xml and any source.txt, which overrides it."""
    given, amended = dict(root.attrib), {}
    if (source := path.with_name(path.stem.removesuffix("event") + "source.txt")).is_file():
        for at, line in _lines(decoded(source, file_bytes(source, _MOST_SOURCE_BYTES))):
            key, equals, value = line.partition("=")
            if not equals:
                raise InputError(f"line {at} of {source.name} beside it is not like mag=7.1.")
            amended[key.strip().lower()] = value.strip()
    if "mech" in amended:
        given.pop("rake", None)
    facts = _origin({key: value for key, value in (given | amended).items() if value.strip()})
    if not facts["origin_time"] and root.get("timezone", "").upper() in ("GMT", "UTC"):
        *whole, second = numbers(
            root.get, "the earthquake", "year", "month", "day", "hour", "minute", "second"
        )
        year, month, day, hour, minute = map(int, whole)
        start = datetime(year, month, day, hour, minute, tzinfo=UTC)
        facts["origin_time"] = start + timedelta(seconds=second)
    return facts


def fault_beside(path: Path) -> Path | None:
    """Return the fault file that goes with an event.xml, or with NAME_event.xml, if any does."""
    prefix = path.stem.removesuffix("event")
    for joint in ("", "_"):
        for ending in ("rupture.json", "fault.json", "fault.txt"):
            if (found := path.with_name(prefix + joint + ending)).is_file():
                return found
    named = [] if prefix else sorted(path.parent.glob("[!.]*_fault.*"))
    others = [each for each in named if each.suffix == ".json"] or [
        each for each in named if each.suffix == ".txt"
    ]
    if len(others) > 1:
        names = listing(other.name for other in others)
        raise InputError(f"several faults lie beside it: {names}. Name one, or remove the others.")
    return others[0] if others else None


def is_fault_text(text: str) -> bool:
    """Return whether the text starts as the older fault file does."""
    first = next((line for _, line in _lines(text) if line[0] != ">"), "")
    return bool(_FAULT_LINE.fullmatch(first))


def text_fault(text: str, hypocenter: Hypocenter) -> list[Quadrilateral]:
    """Return the fault in lines of longitude, latitude and depth, with '>' between outlines.

    ShakeMap 3 put the latitude first. The order is the one that lies nearer the hypocentre.
    """
    outlines: list[list[list[float]]] = [[]]
    for at, line in _lines(text):
        if line[0] == ">":
            outlines.append([])
        elif len(cells := line.replace(",", " ").split()) == 3:
            outlines[-1].append([number(cell, f"a value in line {at}") for cell in cells])
        else:
            raise InputError(f"line {at} must hold a longitude, a latitude and a depth in km.")
    rings = [np.array(outline) for outline in outlines if outline]
    if any((ring[0] != ring[-1]).any() and len(ring) != 4 for ring in rings):
        raise InputError("an outline does not end where it began. Is the file cut short?")
    epicentre = np.array([hypocenter.latitude, hypocenter.longitude])
    order = min(
        ([1, 0, 2], [0, 1, 2]),
        key=lambda order: np.abs((rings[0][0, order[:2]] - epicentre + 180) % 360 - 180).sum(),
    )
    return [piece for ring in rings for piece in inside_outline(ring[:, order])]


def _lines(text: str) -> Iterator[tuple[int, str]]:
    lines = (line.partition("#")[0].strip() for line in text.splitlines())
    return ((at, line) for at, line in enumerate(lines, 1) if line)


def _origin(given: Mapping[str, Any]) -> dict[str, Any]:
    magnitude, *place = numbers(given.get, "the earthquake", "mag", "lat", "lon", "depth")
    rake = None if given.get("rake") is None else number(given["rake"], "the rake")
    # When ShakeMap knows neither, it writes the mechanism ALL and a rake of 0 or 45.
    mechanism = str(given.get("mech") or given.get("type") or "").upper()
    if mechanism and (not rake or (mechanism == "ALL" and rake == 45)):
        rake = _RAKES.get(mechanism)
    return {
        "magnitude": magnitude,
        "hypocenter": Hypocenter(*place),
        "name": str(given.get("locstring") or given.get("id") or ""),
        "rake_deg": rake,
        "origin_time": instant(given.get("time"), "the time"),
    }


def _rings(geometry: dict[str, Any]) -> Iterator[Floats]:
    kind, coordinates = geometry["type"], geometry["coordinates"]
    if kind not in ("Point", "Polygon", "MultiPolygon"):
        raise InputError(f"its fault is a {kind}, but must be a MultiPolygon with depths.")
    for polygon in {"Point": [], "Polygon": [coordinates], "MultiPolygon": coordinates}[kind]:
        for ring in polygon:
            if not ring or any(len(point) != 3 for point in ring):
                raise InputError("each point of a fault needs a longitude, a latitude and a depth.")
            points = [[number(value, "a coordinate") for value in point] for point in ring]
            yield np.array(points)[:, [1, 0, 2]]
