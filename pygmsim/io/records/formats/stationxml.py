"""StationXML, which turns raw counts into acceleration and places the sensor."""

import math
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any

from ...._errors import InputError
from ....records.placement import Footing, Placement
from ...files.archives import File, files
from ..channel import Channel, not_acceleration
from ..parsing.labels import unit_quantity
from ..parsing.places import at_depth, worded_place
from .traces import import_obspy

_Inventories = Callable[[str], Iterable[Any]]
_ACCELEROMETERS = "NLG"  # The middle letter of a SEED channel code.
_INTEGRALS = {"acceleration": 0, "velocity": 1, "displacement": 2}
_GAIN_TOLERANCE = 0.1
_HIGHEST_PIER_M = 10.0


def recognizes(data: bytes) -> bool:
    """Return whether the file is StationXML."""
    return b"FDSNStationXML" in data[:2000]


def inventories(given: Any, beside: Callable[[], list[File]], station: str) -> Iterator[Any]:
    """Yield the given inventory or, without one, those beside a record that name its station."""
    if isinstance(given, str | os.PathLike):
        try:
            yield from (_inventory(file.content()) for file in files(Path(given)))
        except InputError as error:
            raise InputError(f"the inventory {given}: {error}") from None
    elif hasattr(given, "networks"):
        yield given
    elif given is not None:
        raise InputError("inventory must be a StationXML file or an ObsPy Inventory.")
    else:
        for file in sorted(beside(), key=lambda file: station not in file.path.name):
            try:
                content = file.content()
                if recognizes(content) and station.encode() in content:
                    yield _inventory(content)
            except InputError as error:
                raise InputError(f"{file.path.name}, beside it: {error}") from None


def calibrated(channel: Channel, units: str | None, search: _Inventories) -> Channel:
    """Return a channel placed and pointed by its StationXML and, if it is in counts, converted.

    Counts are whole numbers, or those that `units` says are "counts". They lose their mean, and
    are divided by the overall sensitivity: an accelerometer's response is flat, and the stages
    of published responses are less dependable than their product.
    """
    if channel.seed_id is None:
        return channel
    declared = "raw counts" in (unit_quantity(str(unit)) for unit in (units, channel.units))
    if not (declared or channel.is_counts()):
        _doubt_seismometer(channel)
        return _placed_if_described(channel, search)
    found = [pair for pair in _sensors(channel, search) if pair[1].response is not None]
    if not found:
        raise InputError(
            f"it holds raw counts, and no StationXML describes {channel.seed_id} at the time of "
            "the record. Put the station's XML file beside it, or give inventory= in Python."
        )
    if len({_sensitivity(sensor) for _, sensor in found}) > 1:
        raise InputError(f"the StationXML gives {channel.seed_id} two sensitivities for that time.")
    station, sensor = found[0]
    per_unit, unit = _sensitivity(sensor)
    samples = (channel.samples - channel.samples.mean()) / per_unit
    doubts = channel.doubts + _gain_doubts(sensor)
    return _placed(replace(channel, samples=samples, units=unit, doubts=doubts), station, sensor)


def all_calibrated(
    channels: list[Channel], units: str | None, search: _Inventories
) -> list[Channel]:
    """Return the channels that can be calibrated: a file may hold a seismometer's too."""
    kept, faults = [], {}
    for channel in channels:
        try:
            kept.append(calibrated(channel, units, search))
        except InputError as error:
            faults[channel.seed_id] = error
    if not kept:
        raise next(iter(faults.values()))
    kept[0].doubts += [f"{name} is left out: {fault}" for name, fault in faults.items()]
    return kept


def _doubt_seismometer(channel: Channel) -> None:
    code = channel.component or ""
    if len(code) == 3 and code[0] in "BEHS" and code[1] == "H":
        channel.doubts.append(f"{code} is a seismometer's code. Is this really acceleration?")


@lru_cache(maxsize=2)
def _inventory(content: bytes) -> Any:
    obspy = import_obspy("Reading StationXML")
    if not recognizes(content) or b"<!ENTITY" in content:
        raise InputError("it is not plain StationXML.")
    try:
        with warnings.catch_warnings(action="ignore"):
            return obspy.read_inventory(BytesIO(content), format="STATIONXML")
    except Exception as error:  # Damage raises errors of many kinds.
        raise InputError(f"the StationXML is damaged or cut short ({error}).") from None


def _sensors(channel: Channel, search: _Inventories) -> Iterator[tuple[Any, Any]]:
    """Yield each station and channel that has the same codes and was at work at the start."""
    seed_id = str(channel.seed_id).replace(".--.", "..")
    for inventory in search(seed_id.split(".")[1]):
        start = channel.start_time and import_obspy("StationXML").UTCDateTime(channel.start_time)
        found = [
            (station, sensor)
            for network in inventory
            for station in network
            for sensor in station
            if f"{network.code}.{station.code}.{sensor.location_code.strip(' -')}.{sensor.code}"
            == seed_id
            and sensor.is_active(time=start)
        ]
        yield from found
        if any(sensor.response is not None for _, sensor in found):
            return


def _placed_if_described(channel: Channel, search: _Inventories) -> Channel:
    """Return a channel in a physical unit, with the place and direction that it lacks."""
    if channel.latitude is not None and channel.direction:
        return channel
    try:
        found = next(_sensors(channel, search), None)
    except InputError as error:
        channel.doubts.append(f"its place and direction could not be looked up: {error}")
        return channel
    return _placed(channel, *found) if found else channel


def _placed(channel: Channel, station: Any, sensor: Any) -> Channel:
    placed = replace(
        channel,
        latitude=float(sensor.latitude),
        longitude=float(sensor.longitude),
        placement=replace(_placement(station, sensor), code=sensor.location_code.strip(" -")),
    )
    if sensor.dip is not None or sensor.azimuth is not None:
        placed.point(
            None if sensor.dip is None else float(sensor.dip) + 90,
            None if sensor.azimuth is None else float(sensor.azimuth),
        )
    return placed


def _placement(station: Any, sensor: Any) -> Placement:
    """Return the place by depth. One of 0 is often a default, so other signs are heeded then."""
    by_depth = at_depth(float(sensor.depth))
    if by_depth.footing != Footing.GROUND:
        return by_depth
    worded = worded_place(sensor.description or "", otherwise=Footing.UNSTATED)
    if worded.footing != Footing.UNSTATED:
        return worded
    rise = float(sensor.elevation) - float(station.elevation)
    if abs(rise) > _HIGHEST_PIER_M and sensor.elevation and station.elevation:
        side = "above" if rise > 0 else "below"
        return Placement(Footing.DOUBTFUL, f"{abs(rise):g} m {side} its station")
    return by_depth


def _gain_doubts(sensor: Any) -> list[str]:
    """Return a doubt if the stages' gains do not multiply to the overall sensitivity."""
    overall, stages = sensor.response.instrument_sensitivity, sensor.response.response_stages
    gains = [stage.stage_gain for stage in stages]
    flat = unit_quantity(str(overall.input_units)) == "acceleration"
    if not (gains and all(gains) and (flat or stages[0].stage_gain_frequency == overall.frequency)):
        return []
    # Some networks list the digitizer's gain twice, which leaves the overall value right.
    ratios = [math.prod(each) / overall.value for each in (gains, set(gains))]
    if any(abs(ratio - 1) <= _GAIN_TOLERANCE for ratio in ratios):
        return []
    return [
        f"the gains of {sensor.code}'s stages multiply to {ratios[0]:.3g} times its overall "
        "sensitivity, which was used. Check the StationXML: the amplitudes may be wrong."
    ]


def _sensitivity(sensor: Any) -> tuple[float, str]:
    """Return the counts for one unit of acceleration, and that unit."""
    overall = sensor.response.instrument_sensitivity
    if overall is None or not 1e-30 < abs(overall.value or 0) < 1e30:
        raise InputError(f"the StationXML gives {sensor.code} no overall sensitivity.")
    unit = str(overall.input_units)
    quantity = unit_quantity(unit)
    if quantity not in _INTEGRALS:
        raise not_acceleration(f"a quantity measured in {unit}")
    order = _INTEGRALS[quantity]
    if order == 0:
        return float(overall.value), unit
    # An accelerometer's response to displacement has two zeros at 0 Hz, and to velocity one.
    stages = sensor.response.response_stages
    zeros = sum(zero == 0 for stage in stages for zero in getattr(stage, "zeros", []))
    if sensor.code[1:2] not in _ACCELEROMETERS or zeros != order or not overall.frequency:
        raise not_acceleration("velocity, from a seismometer")
    length = unit.partition("/")[0]
    return overall.value / (2 * math.pi * overall.frequency) ** order, f"{length}/s2"
