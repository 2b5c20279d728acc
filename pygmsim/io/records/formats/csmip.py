"""Volume 2 files of the California Strong Motion Instrumentation Program."""

import re

from ...._errors import InputError
from ..channel import Channel, not_acceleration
from ..parsing.labels import (
    DECIMAL,
    leading_unit,
    lettered_position,
    off_ground,
    optional_number,
    orientation,
    stamp_time,
)
from ..parsing.text import Text

_BLOCK = re.compile(
    rf"\s*(\d{{1,15}}) +POINTS OF (ACCEL|VELOC|DISPL)\w* DATA EQUALLY SPACED AT *({DECIMAL}) *SEC"
    r"(?:.*?(?:\bIN|UNITS:)(.*))?",
    re.IGNORECASE,
)
_LONGEST_HEADER = 100


def recognizes(text: Text) -> bool:
    """Return whether the file is one of the program's three volumes."""
    first, header = text.opening[0].strip().upper(), "\n".join(text.opening).upper()
    titled = re.match(r"(UN)?CORRECTED ACCELEROGRAM|RESPONSE AND FOURIER", first)
    return bool(titled and re.search(r"CHAN|STATION (NO|ID)", header))


def read(text: Text) -> list[Channel]:
    """Return each channel's acceleration."""
    first = text.opening[0].strip().upper()
    if first.startswith("RESPONSE"):
        raise not_acceleration("spectra (CSMIP volume 3)")
    if first.startswith("UN"):
        raise InputError("it is an uncorrected CSMIP file (volume 1). Use the record's V2 file.")
    channels = []
    while text.has_more():
        channels.append(_channel(text))
    return channels


def _channel(text: Text) -> Channel:
    lines = text.peek(_LONGEST_HEADER)
    length = next((i for i, line in enumerate(lines) if _BLOCK.match(line)), None)
    if length is None:
        raise text.fault("the header that starts here is damaged or cut short: no data follow it.")
    header = "\n".join(text.lines(length)[:25])
    blocks = {}
    while block := _BLOCK.match(line := text.lines(1)[0]):
        layout = re.search(r"\(\d+[EF](\d\d?)\.\d+\)", line.upper())
        values = text.numbers(int(block[1]), "samples", width=int(layout[1]) if layout else 10)
        blocks[block[2].upper()] = values, float(block[3]), leading_unit(block[4] or "")
        text.skip_blank_lines()
    if not line.lstrip().startswith("/&"):
        raise text.fault("the channel should end here, with /&. The file is damaged.", back=1)
    if "ACCEL" not in blocks:
        raise not_acceleration("velocity or displacement")
    samples, dt, units = blocks["ACCEL"]
    peak = re.search(rf"PEAK ACCELERATION *= *({DECIMAL})(.*)", header, re.IGNORECASE)
    latitude, longitude = lettered_position(_after(r"^ *STATION (?:NO|ID)", header))
    name, _, location = re.sub("(?i)LOCATION", "\0", _after(r"^ *(?=CHAN)", header)).partition("\0")
    direction = re.match(r"[^:]*: *(\d+ *DEG|\w*)", name, re.IGNORECASE)
    return Channel(
        samples,
        _exact_step(dt, lines[:length]),
        units or (leading_unit(peak[2]) if peak else None),
        station=_after(r"^ *STATION (?:NO|ID)\.? *", header).partition(" ")[0],
        component=" ".join(name.partition("(")[0].split()),
        latitude=latitude,
        longitude=longitude,
        direction=orientation(direction[1] if direction else ""),
        start_time=stamp_time(_after(r"(?:START|TRIGGER) TIME", header), zone_h=None),
        peak=float(peak[1]) if peak else None,
        place=off_ground(location.lstrip(": ")),
    )


def _after(pattern: str, header: str) -> str:
    found = re.search(f"{pattern}(.*)", header, re.IGNORECASE | re.MULTILINE)
    return found[1] if found else ""


def _exact_step(rounded: float, header: list[str]) -> float:
    """Return real 61 of the header's last 13 lines, which has more digits, if it is the step."""
    step = optional_number(header[-6][40:50]) if len(header) > 13 else None
    return step if step and abs(step - rounded) <= 0.000501 else rounded
