"""QuakeML, which gives an origin, a magnitude and perhaps a mechanism, but no fault."""

from typing import Any
from xml.etree.ElementTree import Element

from ..._errors import InputError, warn
from ...geometry.event import Event, Hypocenter
from ..files.documents import instant, number


def event_facts(root: Element, source: str) -> dict[str, Any]:
    """Return the arguments of an Event. `source` is what a warning calls the file."""
    events = root.findall("eventParameters/event")
    if len(events) != 1:
        raise InputError(f"it holds {len(events)} earthquakes. Give a file of one.")
    event = events[0]
    origins = _preferred_first(event, "origin")
    if not origins:
        raise InputError("its earthquake has no origin.")
    origin = min(origins, key=lambda each: _text(each, "type") == "centroid")
    latitude, longitude, depth_m = (
        _value(origin, tag) for tag in ("latitude", "longitude", "depth")
    )
    magnitude = _magnitude(event, source)
    hypocenter = Hypocenter(latitude, longitude, depth_m / 1e3)
    facts = {
        "magnitude": magnitude,
        "hypocenter": hypocenter,
        "name": _text(event, "description/text") or event.get("publicID", "").rpartition("/")[2],
        "origin_time": instant(origin.findtext("time/value"), "the origin's time"),
    }
    for mechanism in _preferred_first(event, "focalMechanism"):
        if (planes := mechanism.find("nodalPlanes")) is not None:
            return facts | _angles(planes, magnitude, hypocenter)
    return facts


def _text(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


def _value(element: Element, tag: str) -> float:
    return number(element.findtext(f"{tag}/value"), f"the {element.tag}'s {tag}")


def _preferred_first(event: Element, tag: str) -> list[Element]:
    preferred = _text(event, f"preferred{tag[0].upper()}{tag[1:]}ID")
    kept = (each for each in event.findall(tag) if _text(each, "evaluationStatus") != "rejected")
    return sorted(kept, key=lambda each: each.get("publicID") != preferred)


def _magnitude(event: Element, source: str) -> float:
    if not (magnitudes := _preferred_first(event, "magnitude")):
        raise InputError("its earthquake has no magnitude.")
    chosen = min(magnitudes, key=lambda each: not _text(each, "type").lower().startswith("mw"))
    value, kind = _value(chosen, "mag"), _text(chosen, "type")
    if kind.lower()[:2] not in ("mw", "m", ""):
        warn(f"{source} has no moment magnitude, so {kind} {value:g} is taken for it.")
    return value


def _angles(planes: Element, magnitude: float, hypocenter: Hypocenter) -> dict[str, float]:
    """Return the preferred plane's strike and rake, or a rake if the planes agree on its kind."""
    preferred = planes.get("preferredPlane")
    if (plane := planes.find("nodalPlane2" if preferred == "2" else "nodalPlane1")) is None:
        return {}
    if preferred in ("1", "2"):
        return {"strike_deg": _value(plane, "strike"), "rake_deg": _value(plane, "rake")}
    rakes = [_value(each, "rake") for each in planes if each.tag.startswith("nodalPlane")]
    kinds = {Event(magnitude, hypocenter, rake_deg=rake).mechanism() for rake in rakes}
    return {"rake_deg": rakes[0]} if len(kinds) == 1 else {}
