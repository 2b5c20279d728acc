"""Volume 1 files of the University of Southern California, digitized from film."""

import re

from ...._errors import InputError
from ...directions import orientation
from ..channel import Channel
from ..parsing.text import Text
from . import volume1

_TITLE = re.compile(r"(?i)\s*FILE +\d+ +OF +(.*)\bVOLUME +(I+|\d)")
_ANGLE = r"(\d{1,3}) +(\d\d?) +(\d\d?(?:\.\d*)?) ?"
_POSITION = re.compile(rf"{_ANGLE}([NS])[ ,]*{_ANGLE}([EW])")
_TEXT_COLUMNS = 72  # After them comes the line's length.


def recognizes(text: Text) -> bool:
    """Return whether the first line numbers the file within a volume."""
    return _TITLE.match(text.opening[0]) is not None


def read(text: Text) -> list[Channel]:
    """Return each channel."""
    if "UNCORRECTED" not in text.opening[0].upper():
        raise InputError("it is of a later volume of USC's, and only volume I is read.")
    channels = []
    while text.has_more() and _TITLE.match(text.peek(1)[0]):
        channels.append(_channel(text))
        if text.has_more() and re.match(r"\s*(/&|\W*END|\W*EOF)", text.peek(1)[0].upper()):
            text.lines(1)
    text.finish()
    return channels


def _channel(text: Text) -> Channel:
    header, channel = volume1.read_channel(text)
    lines = [line[:_TEXT_COLUMNS].strip() for line in header.text.upper().split("\n")]
    station = re.match(r"STATION\D*(\d+)", lines[4])
    channel.station = station[1] if station else lines[5]
    channel.component = lines[6].removeprefix("COMP").strip(" .")
    channel.direction = header.direction(orientation(channel.component))
    if place := _POSITION.search(lines[4], station.end() if station else 0):
        channel.latitude, channel.longitude = (
            (1 if letter in "NE" else -1) * sum(float(part) / 60**i for i, part in enumerate(parts))
            for *parts, letter in (place.groups()[:4], place.groups()[4:])
        )
    return channel
