"""The SMC format of the USGS National Strong Motion Project."""

import re

import numpy as np

from ....records.placement import Footing, Placement
from ..channel import Channel, not_acceleration
from ..parsing.labels import DECIMAL, day_of_year_time, quantities
from ..parsing.places import on_floor, on_structure, worded_place
from ..parsing.text import Text, step_of

_KIND = re.compile(
    r"\s*\d +(UNKNOWN|(UN)?CORRECTED ACC|VELOCITY|DISPLACEMENT|RESPONSE SP|FOURIER)", re.IGNORECASE
)
_NO_INTEGER = -32768
_NO_REAL = 1e38
_STRUCTURES: dict[float, str] = {1: "a building", 2: "a bridge", 3: "a dam", 4: "a structure"}
_ON_BRIDGE: dict[float, Placement] = {
    0: Placement(Footing.FREE_FIELD, "in the free field"),
    1: Placement(Footing.FOUNDATION, "at the base of a pier or abutment"),
    2: Placement(Footing.DOUBTFUL, "on a bridge's abutment"),
    3: Placement(Footing.OFF_GROUND, "on a bridge's deck, over a pier"),
    4: Placement(Footing.OFF_GROUND, "on a bridge's deck, between piers"),
}
_ON_DAM: dict[float, Placement] = {
    0: Placement(Footing.FREE_FIELD, "in the free field"),
    1: Placement(Footing.FOUNDATION, "at the base of a dam"),
    2: Placement(Footing.OFF_GROUND, "on a dam's crest"),
    3: Placement(Footing.DOUBTFUL, "on a dam's abutment"),
}


def recognizes(text: Text) -> bool:
    """Return whether the first line gives the kind of data, by number and by name."""
    return _KIND.match(text.opening[0]) is not None


def read(text: Text) -> list[Channel]:
    """Return the file's channel."""
    lines = text.lines(11)
    kind = quantities(lines[0])
    if kind and kind[0] != "acceleration":
        raise not_acceleration(kind[0])
    integers = dict(enumerate(text.numbers(48, "integers", width=10).tolist(), 1))
    known = enumerate(text.numbers(50, "reals", width=15).tolist(), 1)
    reals = {slot: value for slot, value in known if abs(value) < _NO_REAL}
    comments = text.lines(int(np.clip(integers[16], 0, 1e6)))
    units = "cm/s2" if kind else _unit_in_comments(comments)
    width = 14 if integers[47] == 8 else 10
    values = text.numbers(integers[17], "samples", width=width)
    name = re.search(r"station *=(.*?)(?:component *=(.*))?$", lines[5], re.IGNORECASE)
    station, component = (part.strip() for part in name.groups("")) if name else ("", "")
    extremes = [abs(reals[slot]) for slot in (30, 32) if slot in reals]
    channel = Channel(
        values,
        step_of(reals[2]) if 2 in reals else None,
        units,
        station=f"{integers[30]:.0f}" if integers[30] > 0 else station,
        component=component,
        latitude=reals.get(11),
        longitude=reals.get(12),
        peak=max(extremes) if len(extremes) == 2 else None,
        placement=_placement(integers, station),
    )
    channel.point(*(integers[slot] if 0 <= integers[slot] <= 360 else None for slot in (13, 14)))
    if re.search(r"\bCORRECTED", lines[0], re.IGNORECASE):
        channel.corrected, channel.corner_hz = True, reals.get(33)
    # Film recorders have the earthquake's time here, to the minute.
    if integers[6] > 0 or integers[7] != _NO_INTEGER:
        second = max(integers[6], 0) + max(integers[7], 0) / 1000
        channel.start_time = day_of_year_time(*(integers[slot] for slot in (2, 3, 4, 5)), second)
    if integers[18] == 1:
        channel.doubts.append("its header flags a problem with the record. Read its comments.")
    _mend_longitude(channel, reals.get(4))
    if channel.dt is None:
        channel.split_pairs()
        if spare := len(text.rest(width)[0]):
            channel.doubts.append(f"{spare} numbers beyond those announced are ignored.")
    text.finish()
    return [channel]


def _unit_in_comments(comments: list[str]) -> str | None:
    """Return the format's unit if a file of unknown kind is shown to be acceleration in it."""
    text = "\n".join(comments)
    named = quantities(text)
    if named and "acceleration" not in named:
        raise not_acceleration(named[0])
    factor = re.search(rf"scaled by the factor *({DECIMAL})", text)
    converted = "UNITS OF G" in text.upper() and factor and 980 <= float(factor[1]) <= 982
    return "cm/s2" if converted and named == ["acceleration"] else None


def _placement(integers: dict[int, float], station: str) -> Placement:
    """Return the place from integers 19 (the structure), 25, 27 and 28, or the station's name."""
    structure, floor = integers[19], integers[25]
    if structure not in (2, 3) and floor != _NO_INTEGER and (structure == 1 or floor > 1):
        return on_floor(floor)
    if structure == 2 and integers[27] in _ON_BRIDGE:
        return _ON_BRIDGE[integers[27]]
    if structure == 3 and integers[28] in _ON_DAM:
        return _ON_DAM[integers[28]]
    worded = worded_place(station, otherwise=Footing.UNSTATED)
    if structure > 0:
        return on_structure(_STRUCTURES.get(structure, "a structure"), worded)
    return Placement() if worded.footing == Footing.UNSTATED else worded


def _mend_longitude(channel: Channel, epicentre: float | None) -> None:
    """Restore a western longitude's sign, which some files omit, from the epicentre's."""
    east = channel.longitude
    if east and epicentre and east > 20 and abs(east + epicentre) < 20 and east < 160:
        channel.longitude = -east
        channel.doubts.append(f"its longitude, {east:g}, is taken as west, like the epicentre's.")
