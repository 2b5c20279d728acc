"""The COSMOS strong-motion format, version 1.20."""

import re
from collections.abc import Callable

from ...._arrays import Floats
from ...._errors import InputError
from ..channel import Channel, not_acceleration
from ..parsing.labels import (
    leading_unit,
    off_ground,
    orientation,
    quantities,
    stamp_time,
    unit_quantity,
)
from ..parsing.text import Text

_TITLE = re.compile(r"\(Format v[\d. ]+with +(\d{1,3}) text lines", re.IGNORECASE)
_UNITS = {2: "g", 4: "cm/s2", 5: "cm/s", 6: "cm", 7: "in/s2", 10: "gal", 11: "mg", 50: "counts"}
_VERTICAL_CODES = (400, 401, 402)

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
    seed = re.search(r"<SCNL>\w+\.(\w+)\.", comments)
    label = re.match(r"[^:]*:(?: *\d+:)? *([^(]*)", lines[8])
    name = " ".join(label[1].split()) if label else ""
    step_ms = real(62)
    return quantity, Channel(
        samples,
        step_ms / 1000 if step_ms else None,
        units,
        station=code[1] if code else None,
        component=seed[1] if seed else name,
        latitude=real(1),
        longitude=real(2),
        direction=_direction(integer, name, seed[1] if seed else ""),
        start_time=stamp_time(lines[7]),
        peak=real(64),
        place=off_ground(lines[8].partition("Location:")[2]),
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


def _direction(integer: _Slots, name: str, seed_code: str) -> tuple[float | None, bool]:
    """Return the direction from integer 54, or 55 against the structure's 21, or the names."""
    azimuth, relative, reference = integer(54), integer(55), integer(21)
    if azimuth is not None and 1 <= azimuth <= 360:
        return azimuth, False
    if azimuth is None and relative is not None and reference is not None and relative <= 360:
        return relative + reference, False
    directions = [orientation(name), (None, azimuth in _VERTICAL_CODES), orientation(seed_code)]
    return next((d for d in directions if d != (None, False)), (None, False))
