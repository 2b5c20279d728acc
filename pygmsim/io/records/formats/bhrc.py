"""Volume 1 files of Iran's Road, Housing and Urban Development Research Center."""

import re

from ...._errors import InputError
from ...directions import Direction, orientation
from ..channel import Channel
from ..parsing.labels import DECIMAL, lettered_position
from ..parsing.text import Text
from . import volume1

_TITLE = re.compile(r"\s*\* *VOL(\d)\w* +FILE: *([^/\s]*)")


def recognizes(text: Text) -> bool:
    """Return whether the first line names the volume and the file."""
    return _TITLE.match(text.opening[0]) is not None


def read(text: Text) -> list[Channel]:
    """Return the components: L, V and T."""
    channels = []
    while text.has_more():
        title = _TITLE.match(text.peek(1)[0])
        if not title:
            raise text.fault("a channel should start here. The file is damaged.")
        if title[1] != "1":
            raise InputError(f"it is BHRC's volume {title[1]}. Use the record's V1 file.")
        channels.append(_channel(text, title[2]))
    return channels


def _channel(text: Text, station: str) -> Channel:
    header, channel = volume1.read_channel(text)
    volume1.read_end(text)
    name = re.search(r"(?m)^COMP +([A-Z]*)", header.text)
    place = re.search(r"(?m)\bStation .*", header.text)
    channel.station, channel.component = station, name[1] if name else ""
    channel.latitude, channel.longitude = lettered_position(place[0] if place else "")
    azimuths = dict(
        re.findall(
            rf"\b([LT]) *({DECIMAL})", header.text.partition("Azimuth")[2].partition("\n")[0]
        )
    )
    # Two equal azimuths, as a rule zeros, stand for unknown ones.
    if channel.component in azimuths and len(set(azimuths.values())) == 2:
        channel.direction = Direction(float(azimuths[channel.component]))
    else:
        channel.direction = orientation(channel.component)
    return channel
