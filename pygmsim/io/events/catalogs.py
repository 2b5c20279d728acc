"""An earthquake as ComCat's GeoJSON and gmprocess's event.json give it."""

from datetime import UTC, datetime, timedelta
from typing import Any

from ..._errors import InputError, warn
from ...geometry.event import Hypocenter
from ..files.documents import number

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def comcat_facts(document: Any, source: str) -> dict[str, Any] | None:
    """Return the arguments of an Event, or None if the document is not one of ComCat's."""
    try:
        features = document.get("features", [document])
        properties, place = features[0]["properties"], features[0]["geometry"]["coordinates"]
        if "mag" not in properties or "mag" in document.get("metadata", ()):
            return None
    except (AttributeError, LookupError, TypeError):
        return None
    if len(features) > 1:
        raise InputError(f"it holds {len(features)} earthquakes. Give a file of one.")
    if not (isinstance(place, list) and len(place) == 3):
        raise InputError("its point needs a longitude, a latitude and a depth.")
    longitude, latitude, depth_km = (number(value, "a coordinate") for value in place)
    magnitude, time = number(properties["mag"], "mag"), properties.get("time")
    warn_of_kind(source, properties.get("magType"), magnitude)
    since = None if time is None else timedelta(milliseconds=number(time, "the time"))
    return {
        "magnitude": magnitude,
        "hypocenter": Hypocenter(latitude, longitude, depth_km),
        "name": str(properties.get("place") or features[0].get("id") or ""),
        "origin_time": None if since is None else _EPOCH + since,
        "segments": (),
    }


def nested(document: Any, source: str) -> Any:
    """Return in our own form an event whose hypocentre is not set apart, as in gmprocess."""
    keys = document.keys() if isinstance(document, dict) else set()
    if "hypocenter" in keys or not keys & {"latitude", "longitude"}:
        return document
    usual = {"depth": "depth_km", "time": "origin_time", "id": "name"}
    rest = {usual[key]: value for key, value in document.items() if key in usual}
    rest |= {key: value for key, value in document.items() if key not in usual}
    place = {key: rest.pop(key) for key in ("latitude", "longitude", "depth_km") if key in rest}
    if kind := rest.pop("magnitude_type", None):
        warn_of_kind(source, kind, number(rest.get("magnitude"), "magnitude"))
    return rest | {"hypocenter": place}


def warn_of_kind(source: str, kind: object, magnitude: float) -> None:
    """Warn if a magnitude is said to be of another kind than the moment magnitude."""
    if kind and not str(kind).casefold().startswith("mw"):
        warn(f"{source} has no moment magnitude, so {kind} {magnitude:g} is taken for it.")
