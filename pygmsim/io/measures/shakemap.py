"""ShakeMap's list of stations, in GeoJSON or XML."""

import math
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ..._errors import InputError, listing, warn
from ...geometry.event import Event
from ...geometry.site_columns import VS30_RANGE
from ...geometry.sites import Sites
from ..files.documents import number
from .averaging import Doubts
from .gathering import Sensors
from .headings import factor_to, is_acceleration, named_measure

_FELT = re.compile(r"(?i)dyfi|did you feel|ciim|macroseismic|^(mmi|intensity|observed)$")
_KINDS = ("station_type", "instrumentType", "insttype", "network", "netid", "source")
_ABSENT = {"", "null", "nan", "none"}
_OLD_NAMES = {"acc": "pga", "vel": "pgv"}
_ANOTHER_EARTHQUAKE_KM = 50.0


class Channel(NamedTuple):
    """A channel as listed. An amplitude has a name, a value, perhaps units and flag."""

    name: str
    orientation: str
    amplitudes: list[dict[str, Any]]


class Listed(NamedTuple):
    """A station as listed. `fault` says what its entry lacks, if anything."""

    name: str
    latitude: Any
    longitude: Any
    facts: Mapping[str, Any]
    channels: list[Channel]
    fault: str = ""


def is_felt(*kinds: object) -> bool:
    """Return whether a station's type, network or source shows it to be a felt report."""
    return any(_FELT.search(str(kind).strip()) for kind in kinds)


def in_geojson(document: Any) -> list[Listed]:
    """Return the stations in a stationlist.json."""
    features = document.get("features") if isinstance(document, dict) else None
    stations = (
        [_feature(*each) for each in enumerate(features, 1)] if type(features) is list else []
    )
    if features != [] and all(station.fault for station in stations):
        raise InputError(
            "this is not ShakeMap's stationlist.json, whose features are points with channels."
        )
    return stations


def in_xml(root: Element) -> list[Listed]:
    """Return the stations in a stationlist.xml, or in an input file such as ci_dat.xml."""
    if next(root.iter("stationlist"), None) is None:
        raise InputError(f"XML of the kind <{root.tag}> is not ShakeMap's list of stations.")
    stations = []
    for station in root.iter("station"):
        network, code = station.get("netid", ""), station.get("code", "")
        name = code if not network or code.startswith(f"{network}.") else f"{network}.{code}"
        channels = [
            Channel(
                channel.get("name", ""),
                channel.get("orientation", ""),
                [value.attrib | {"name": value.tag} for value in channel],
            )
            for channel in station.iterfind("comp")
        ]
        place = station.get("lat"), station.get("lon")
        stations.append(Listed(name, *place, station.attrib, channels))
    return stations


def sensors_of(
    stations: list[Listed], event: Event | None, horizontal: str | None, doubts: Doubts
) -> tuple[Sensors | None, dict[str, str]]:
    """Return the channels that have an unflagged value, and why each other station is left out."""
    labels = {_label(a) for each in stations for c in each.channels for a in c.amplitudes}
    if unknown := sorted(label for label in labels if not (_measure(label) or is_felt(label))):
        warn(f"The list's amplitudes named {listing(unknown)} are not known, and not used.")
    rows, excluded = [], {}
    for station in stations:
        if is_felt(*map(station.facts.get, _KINDS)):
            excluded[station.name] = "it is a felt report"
            if station.facts.get("station_type") == "seismic":
                doubts.add("a felt report is listed as an instrument, and left out", [station.name])
        elif station.fault or _is_absent(station.latitude) or _is_absent(station.longitude):
            excluded[station.name] = fault = station.fault or "it has no coordinates"
            doubts.add(f"{fault}, and is left out", [station.name])
        elif own := list(_channels(station)):
            rows += [(station, *each) for each in own]
        else:
            excluded[station.name] = "its values are flagged or missing"
            if not any(channel.amplitudes for channel in station.channels):
                doubts.add("it has no amplitudes, and is left out", [station.name])
    if not rows:
        return None, excluded
    kept, channels, values = zip(*rows, strict=True)
    sites = Sites(
        [f"{station.name}, channel {at}" for at, station in enumerate(kept, 1)],
        [number(station.latitude, f"{station.name}'s latitude") for station in kept],
        [number(station.longitude, f"{station.name}'s longitude") for station in kept],
        vs30=[_vs30(station, doubts) for station in kept],
    )
    if event:
        _check_earthquake(list(kept), sites, event)
    names = sorted({name for each in values for name in each})
    sensors = Sensors(
        [station.name for station in kept],
        sites,
        {name: np.array([each.get(name, np.nan) for each in values]) for name in names},
        {},
        np.full(len(kept), np.nan),
        [channel.name or horizontal or "" for channel in channels],
        [channel.orientation for channel in channels],
    )
    return sensors, excluded


def _feature(at: int, feature: Any) -> Listed:
    name, facts, fault = str(at), {}, "it has no properties"
    try:
        name = str(feature.get("id") or at)
        facts = {**feature["properties"]}
        name, fault = str(feature.get("id") or facts.get("code") or at), "it has no coordinates"
        longitude, latitude, *_ = feature["geometry"]["coordinates"]
        fault = "its channels are not a list of amplitudes"
        channels = [
            Channel(
                str(each.get("name") or ""),
                str(each.get("orientation") or ""),
                [{**amplitude} for amplitude in each.get("amplitudes") or []],
            )
            for each in facts.get("channels") or []
        ]
    except (KeyError, ValueError, TypeError, AttributeError):
        return Listed(name, None, None, facts, [], fault)
    return Listed(name, latitude, longitude, facts, channels)


def _channels(station: Listed) -> Iterator[tuple[Channel, dict[str, float]]]:
    """Yield each channel that has an unflagged value, with its measures."""
    for channel in station.channels:
        values: dict[str, float] = {}
        for amplitude in channel.amplitudes if channel.name.upper() != "DERIVED" else ():
            name = _measure(label := _label(amplitude))
            flags = {flag.strip() for flag in str(amplitude.get("flag") or "").split(",")}
            if name and flags <= {"", "0"}:
                value = _amplitude(amplitude, name, f"{station.name}'s {label}")
                if not math.isnan(value) and values.setdefault(name, value) != value:
                    raise InputError(f"{station.name}'s {channel.name} gives {label} twice.")
        if values:
            yield channel, values


def _label(amplitude: dict[str, Any]) -> str:
    label = str(amplitude.get("name")).strip().lower()
    return _OLD_NAMES.get(label, label)


@lru_cache(maxsize=256)
def _measure(label: str) -> str | None:
    named = named_measure(label)
    return named[0] if named and not named[1].strip(" ()") else None


def _vs30(station: Listed, doubts: Doubts) -> float:
    vs30 = _positive(station.facts.get("vs30"), f"{station.name}'s vs30")
    if vs30 < VS30_RANGE[0] or vs30 > VS30_RANGE[1]:
        doubts.add(f"a vs30 of {vs30:g} m/s cannot be, and counts as missing", [station.name])
        return math.nan
    return vs30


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
