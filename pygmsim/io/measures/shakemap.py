"""ShakeMap's list of stations, in GeoJSON or XML."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from statistics import geometric_mean
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ..._errors import InputError, listing, warn
from ...geometry.event import Event
from ...geometry.sites import Sites
from ..files.documents import number
from .gathering import Sensors, is_vertical
from .headings import factor_to, is_acceleration, named_measure

_FELT = {"dyfi", "mmi", "intensity", "ciim", "macroseismic"}
_ABSENT = {"", "null", "nan", "none"}
_OLD_NAMES = {"acc": "pga", "vel": "pgv"}
_ANOTHER_EARTHQUAKE_KM = 50.0


class Listed(NamedTuple):
    """A station as listed. An amplitude has a name, a value, perhaps units and flag."""

    name: str
    latitude: Any
    longitude: Any
    facts: dict[str, Any]
    amplitudes: list[tuple[str, dict[str, Any]]]


def in_geojson(document: Any) -> list[Listed]:
    """Return the stations in a stationlist.json."""
    try:
        return list(_features(document["features"]))
    except (KeyError, IndexError, TypeError, AttributeError):
        raise InputError(
            "this is not ShakeMap's stationlist.json, whose features are points with channels."
        ) from None


def in_xml(root: Element) -> list[Listed]:
    """Return the stations in a stationlist.xml, or in an input file such as ci_dat.xml."""
    if next(root.iter("stationlist"), None) is None:
        raise InputError(f"XML of the kind <{root.tag}> is not ShakeMap's list of stations.")
    stations = []
    for station in root.iter("station"):
        network, code = station.get("netid", ""), station.get("code", "")
        name = code if not network or code.startswith(f"{network}.") else f"{network}.{code}"
        amplitudes = [
            (channel.get("name", ""), value.attrib | {"name": value.tag})
            for channel in station.iterfind("comp")
            for value in channel
        ]
        facts = {"network": network}
        stations.append(Listed(name, station.get("lat"), station.get("lon"), facts, amplitudes))
    return stations


def sensors_of(
    stations: list[Listed], event: Event | None
) -> tuple[Sensors | None, dict[str, str]]:
    """Return the instruments that have an unflagged value, and why each other entry is left out."""
    labels = {_label(amplitude) for station in stations for _, amplitude in station.amplitudes}
    if unknown_names := sorted(label for label in labels - _FELT if not named_measure(label)):
        warn(f"The list's amplitudes named {listing(unknown_names)} are not known, and not used.")
    kept, values, excluded = [], [], {}
    for station in stations:
        if {str(station.facts.get(key)).lower() for key in ("network", "station_type")} & _FELT:
            excluded[station.name] = "it is a felt report"
        elif means := _means(station):
            kept.append(station)
            values.append(means)
        else:
            excluded[station.name] = "its values are flagged or missing"
    if not kept:
        return None, excluded
    sites = Sites(
        [f"{station.name}, station {at}" for at, station in enumerate(kept, 1)],
        [number(station.latitude, f"{station.name}'s latitude") for station in kept],
        [number(station.longitude, f"{station.name}'s longitude") for station in kept],
        vs30=[_positive(station.facts.get("vs30"), f"{station.name}'s vs30") for station in kept],
    )
    if event:
        _check_earthquake(kept, sites, event)
    parts: tuple[dict[str, Any], ...] = ({}, {})
    for vertical, name in sorted({key for means in values for key in means}):
        parts[vertical][name] = np.array([means.get((vertical, name), np.nan) for means in values])
    names, unknown = [station.name for station in kept], np.full(len(kept), np.nan)
    return Sensors(names, sites, parts[0], parts[1], unknown, [""] * len(kept)), excluded


def _features(features: list[Any]) -> Iterator[Listed]:
    for at, feature in enumerate(features, 1):
        facts, point = feature["properties"], feature["geometry"]["coordinates"]
        amplitudes = [
            (str(channel.get("name", "")), {**amplitude})
            for channel in facts.get("channels") or []
            for amplitude in channel["amplitudes"]
        ]
        name = str(feature.get("id") or facts.get("code") or at)
        yield Listed(name, point[1], point[0], facts, amplitudes)


def _means(station: Listed) -> dict[tuple[bool, str], float]:
    """Return each measure's geometric mean over the horizontal channels, and over the vertical."""
    values = defaultdict(list)
    for channel, amplitude in station.amplitudes:
        named = named_measure(label := _label(amplitude))
        flags = {flag.strip() for flag in str(amplitude.get("flag") or "").split(",")}
        if named and flags <= {"", "0"} and channel.upper() != "DERIVED":
            value = _amplitude(amplitude, named[0], f"{station.name}'s {label}")
            if not math.isnan(value):
                values[is_vertical(channel), named[0]].append(value)
    return {key: geometric_mean(each) for key, each in values.items()}


def _label(amplitude: dict[str, Any]) -> str:
    label = str(amplitude.get("name")).strip().lower()
    return _OLD_NAMES.get(label, label)


def _amplitude(amplitude: dict[str, Any], name: str, label: str) -> float:
    """Return the value in its measure's unit. The format's own units are %g and cm/s."""
    value = amplitude.get("value")
    usual = "%g" if is_acceleration(name) else "cm/s" if name == "pgv_cm_s" else ""
    unit = str(amplitude.get("units") or usual)
    if logarithm := re.fullmatch(r"ln\((.*)\)", unit):
        unit, value = logarithm[1], None if _is_absent(value) else math.exp(number(value, label))
    if not (factor := factor_to(name, unit)):
        raise InputError(f"{label} is in {unit!r}, which is not a known unit for it.")
    return _positive(value, label) * factor


def _is_absent(value: Any) -> bool:
    return str(value).strip().lower() in _ABSENT


def _positive(value: Any, label: str) -> float:
    """Return a number, or NaN for none: lists write a missing one as null, 0 or -1."""
    return math.nan if _is_absent(value) or number(value, label) <= 0 else float(value)


def _check_earthquake(stations: list[Listed], sites: Sites, event: Event) -> None:
    """Refuse a list whose own distances to the hypocentre are not this earthquake's."""
    given = [station.facts.get("distances") for station in stations]
    stated = [each.get("rhypo") if isinstance(each, dict) else None for each in given]
    gaps = np.abs([_positive(each, "rhypo") for each in stated] - event.hypocentral_distance(sites))
    if not np.isnan(gaps).all() and (gap := np.nanmedian(gaps)) > _ANOTHER_EARTHQUAKE_KM:
        raise InputError(
            f"its distances to the hypocentre differ from the event's by about {gap:,.0f} km. "
            "Is it another earthquake's list?"
        )
