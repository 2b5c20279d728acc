"""The COSMOS strong-motion format, version 1.20."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from ...._arrays import Floats
from ...._errors import InputError
from ....records.placement import Footing, Placement
from ...directions import DOWN, UP, Direction, orientation
from ..channel import Channel, not_acceleration
from ..parsing.labels import (
    day_of_year_time,
    leading_unit,
    quantities,
    stamp_time,
    stated_corner,
    unit_quantity,
)
from ..parsing.places import on_structure, worded_place
from ..parsing.text import Text

_TITLE = re.compile(r"\(Format v[\d. ]+with +(\d{1,3}) text lines", re.IGNORECASE)
_UNITS = {2: "g", 4: "cm/s2", 5: "cm/s", 6: "cm", 7: "in/s2", 10: "gal", 11: "mg", 50: "counts"}
_VERTICALS: dict[float | None, Direction] = {400: UP, 401: DOWN, 402: UP}
_ON_GROUND: dict[float | None, Placement] = {
    **dict.fromkeys([1, 2, 3, 6, 8], Placement(Footing.FREE_FIELD, "in the free field")),
    4: Placement(Footing.GROUND, "at a reference station"),
    5: Placement(Footing.FOUNDATION, "at the base of a building"),
    9: Placement(Footing.FOUNDATION, "in a vault"),
}
_STRUCTURES: dict[float | None, str] = {
    **{7: "the sea floor", 10: "a building", 11: "a bridge", 12: "a dam", 13: "a wharf"},
    **{14: "a tunnel", 15: "a lifeline", 20: "a structure", 50: "a geotechnical array"},
}

_Slots = Callable[[int], float | None]


def recognizes(text: Text) -> bool:
    """Return whether the first line states the format and the length of the text header."""
    return _TITLE.search(text.opening[0]) is not None


def read(text: Text) -> list[Channel]:
    """Return each channel of acceleration, passing over velocity and displacement."""
    if "spectra" in quantities(text.opening[0]):
        raise not_acceleration("spectra")
    found = []
    while text.has_more():
        found.append(_channel(text))
    channels = [channel for quantity, channel in found if quantity == "acceleration"]
    if not channels:
        raise not_acceleration(found[0][0])
    return channels


def _channel(text: Text) -> tuple[str, Channel]:
    title = _TITLE.search(text.peek(1)[0])
    if not title or int(title[1]) < 9:
        raise text.fault("a channel should start here. The file is damaged or cut short.")
    lines = text.lines(int(title[1]))
    integer, real = (_slots(_block(text, what)[1]) for what in ("integers", "reals"))
    comments = "\n".join(text.lines(_announcement(text, "comments")[1]))
    announcement, samples = _block(text, "samples")
    if text.has_more() and text.peek(1)[0].lstrip().lower().startswith(("end", "/&")):
        text.lines(1)
    quantity, units = _quantity_and_unit(lines[0], announcement, integer(3))
    code = re.search(r"Code:[ -]{0,3}(\w\S*)", lines[4], re.IGNORECASE)
    seed = re.search(r"<SCNL>\w+\.(\w+)\.(?:\w+\.(\w+))?", comments)
    label = re.match(r"[^:]*:(?: *\d+:)? *([^(]*)", lines[8])
    name = " ".join(label[1].split()) if label else ""
    step_ms = real(62)
    placement = _placement(integer(19), lines[8].partition("Location:")[2])
    corrected = integer(1) == 2 or lines[0].lower().startswith("corrected")
    return quantity, Channel(
        samples,
        step_ms / 1000 if step_ms else None,
        units,
        station=code[1] if code else None,
        component=seed[1] if seed else name,
        latitude=real(1),
        longitude=real(2),
        direction=_direction(integer, name, seed[1] if seed else ""),
        start_time=stamp_time(lines[7]) or _coded_start(integer, real),
        peak=real(64),
        placement=replace(placement, code=(seed and seed[2]) or ""),
        corrected=corrected,
        corner_hz=(stated_corner("\n".join(lines)) or real(54)) if corrected else None,
    )


def _announcement(text: Text, what: str) -> tuple[str, int]:
    line = text.lines(1)[0]
    count = re.match(r"\s*(\d{1,15}) +[A-Za-z]", line)
    if not count:
        raise text.fault(f"the number of {what} should be here. The file is damaged.", back=1)
    return line, int(count[1])


def _block(text: Text, what: str) -> tuple[str, Floats]:
    line, count = _announcement(text, what)
    layout = re.search(r"\( *\d*(?:P,?\d*)?[IFEG](\d\d?)", line.upper().rpartition("FORMAT")[2])
    return line, text.numbers(count, what, width=int(layout[1]) if layout else 0)


def _slots(values: Floats) -> _Slots:
    """Return a function from a slot's number, counting from 1, to its value if it is known."""
    return {slot: float(value) for slot, value in enumerate(values, 1) if value != -999}.get


def _quantity_and_unit(title: str, announcement: str, code: float | None) -> tuple[str, str | None]:
    spelled = announcement.lower().partition("units")[2].lstrip(" =")
    units, coded = leading_unit(spelled), _UNITS.get(int(code or 0) if (code or 0) < 1e3 else 0)
    if units and coded and unit_quantity(units) != unit_quantity(coded):
        raise InputError(f"its header gives two units, {units} and {coded}.")
    units = units or coded
    named = quantities(title) or quantities(announcement) or ["another quantity"]
    return unit_quantity(units or "") or named[0], units


def _direction(integer: _Slots, name: str, seed_code: str) -> Direction:
    """Return the direction from integer 54, or 55 against the structure's 21, or the names."""
    azimuth, relative, reference = integer(54), integer(55), integer(21)
    if azimuth is not None and 1 <= azimuth <= 360:
        return Direction(azimuth)
    if azimuth is None and relative is not None and reference is not None and relative <= 360:
        return Direction(relative + reference)
    coded, named = _VERTICALS.get(relative if azimuth is None else azimuth), orientation(name)
    if coded and named.up and azimuth == 402:  # That code leaves the sense open.
        return named
    if coded and named.azimuth is None:
        return coded
    return named or orientation(seed_code)


def _placement(station_type: float | None, location: str) -> Placement:
    """Return the place. Integer 19 is the whole station's, so a channel's wording may refine it."""
    worded = worded_place(location)
    if station_type in _STRUCTURES:
        return on_structure(_STRUCTURES[station_type], worded)
    if station_type in _ON_GROUND and worded.footing in (Footing.UNSTATED, Footing.DOUBTFUL):
        coded = _ON_GROUND[station_type]
        return replace(coded, words=worded.words or coded.words)
    return worded


def _coded_start(integer: _Slots, real: _Slots) -> datetime | None:
    fields = [*map(integer, (40, 41, 44, 45)), real(30)]
    known = [field for field in fields if field is not None]
    return day_of_year_time(*known) if known == fields else None
