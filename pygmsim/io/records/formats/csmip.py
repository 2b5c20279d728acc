"""Volumes 1 and 2 of the California Strong Motion Instrumentation Program, and Chile's RENADIC."""

import math
import re
from datetime import UTC, datetime

from ....records.placement import Footing, Placement
from ....records.units import GRAVITY, unit_factor
from ...directions import orientation
from ..channel import Channel, not_acceleration
from ..parsing.labels import (
    DECIMAL,
    leading_unit,
    lettered_position,
    optional_number,
    stamp_time,
    stated_corner,
)
from ..parsing.places import worded_place
from ..parsing.text import Text
from . import volume1

_BLOCK = re.compile(
    rf"\s*(\d{{1,15}}) +POINTS OF (ACCEL|VELOC|DISPL)\w* DATA EQUALLY SPACED AT *({DECIMAL}) *SEC"
    r"(?:.*?(?:\bIN|UNITS:)(.*))?",
    re.IGNORECASE,
)
_LONGEST_HEADER = 100
_MOST_GROUND_CHANNELS = 6
_UNSET_CLOCK = datetime(1980, 1, 1, tzinfo=UTC)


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
    channels = []
    while text.has_more():
        channels.append(_uncorrected(text) if first.startswith("UN") else _corrected(text))
    return channels


def _uncorrected(text: Text) -> Channel:
    header, channel = volume1.read_channel(text)
    volume1.read_end(text)
    if peak := re.search(rf"\bMAX *= *({DECIMAL}) *G\b", header.text, re.IGNORECASE):
        per_g = GRAVITY / unit_factor(channel.units or "g")
        channel.peak, channel.peak_rounding = float(peak[1]) * per_g, 6e-4 * per_g
    return _described(channel, header)


def _corrected(text: Text) -> Channel:
    lines = text.peek(_LONGEST_HEADER)
    length = next((i for i, line in enumerate(lines) if _BLOCK.match(line)), None)
    if length is None:
        raise text.fault("the header that starts here is damaged or cut short: no data follow it.")
    header = volume1.Header.of(text.lines(length), 25)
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
    peak = re.search(rf"PEAK ACCELERATION *= *({DECIMAL})(.*)", header.text, re.IGNORECASE)
    channel = Channel(
        samples,
        _exact_step(dt, lines[:length]),
        units or (leading_unit(peak[2]) if peak else None),
        peak=float(peak[1]) if peak else None,
        corrected=True,
        corner_hz=stated_corner(header.text),
    )
    return _described(channel, header)


def _described(channel: Channel, header: volume1.Header) -> Channel:
    """Return the channel with its names, place, direction and start."""
    name, *location = re.split("(?i)LOCATION", _after(r"^ *(?=CHAN)", header.text), maxsplit=1)
    direction = re.match(r"[^:]*: *(\d+ *DEG|[\w-]*)", name, re.IGNORECASE)
    start = stamp_time(_after(r"(?:START|TRIGGER) TIME", header.text), zone_h=None)
    channel.station = _station(header.text)
    channel.component = " ".join(name.partition("(")[0].split())
    channel.latitude, channel.longitude = _position(header)
    channel.direction = header.direction(orientation(direction[1] if direction else ""))
    channel.start_time = None if start == _UNSET_CLOCK else start
    channel.placement = _placement("".join(location), header.text)
    return channel


def _station(header: str) -> str:
    """Return the station's number or, as RENADIC gives none, its name on the next line."""
    found = re.search(r"(?im)^ *STATION (?:NO|ID)\.? *(\S*).*\n?(.*)", header)
    if not found:
        return ""
    unnumbered = re.fullmatch(r"[-\d]*\.\d+[NS].*|", found[1])
    return found[2].partition("S/N")[0].strip() if unnumbered else found[1]


def _position(header: volume1.Header) -> tuple[float | None, float | None]:
    """Return reals 29 and 30 if they are the text's coordinates with more digits, else those."""
    north, east = lettered_position(_after(r"^ *STATION (?:NO|ID)", header.text))
    latitude, longitude = header.real(29), header.real(30)
    if (
        north
        and east
        and latitude
        and longitude
        and math.dist((north, east), (latitude, longitude)) < 0.01
    ):
        return latitude, longitude
    return north, east


def _placement(location: str, header: str) -> Placement:
    count = re.search(r"CHNS OF *(\d{1,3}) +AT STA", header, re.IGNORECASE)
    if not location.strip(": ") and count and int(count[1]) > _MOST_GROUND_CHANNELS:
        return Placement(Footing.DOUBTFUL, f"somewhere in an array of {count[1]} channels")
    return worded_place(location)


def _after(pattern: str, header: str) -> str:
    found = re.search(f"{pattern}(.*)", header, re.IGNORECASE | re.MULTILINE)
    return found[1] if found else ""


def _exact_step(rounded: float, header: list[str]) -> float:
    """Return real 61 of the header's last 13 lines, which has more digits, if it is the step."""
    step = optional_number(header[-6][40:50]) if len(header) > 13 else None
    return step if step and abs(step - rounded) <= 0.000501 else rounded
