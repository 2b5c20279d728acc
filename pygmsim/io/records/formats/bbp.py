"""Seismograms of the SCEC Broadband Platform: time, north, east and up."""

import re

from ..channel import Channel
from ..parsing.text import Text
from . import columns

_UNTITLED = ["column 2", "column 3", "column 4"]


def recognizes(text: Text) -> bool:
    """Return whether the columns have the platform's titles, or the file its kind of name."""
    titles = any(re.match(r"\s*[#%].*N-S ?\(.*E-W ?\(", line) for line in text.opening)
    return titles or text.name.lower().endswith(".bbp")


def read(text: Text) -> list[Channel]:
    """Return the three components."""
    named = re.fullmatch(r"(?:\d+\.)?(.+)\.acc\.bbp(?:\.gz)?", text.name, re.IGNORECASE)
    commented = re.search(r"\b(?:stat=|Station: *)(\S+)", "\n".join(text.opening))
    station = commented or named
    channels = columns.read(text)
    for channel in channels:
        channel.station = station[1] if station else None
    if named and [channel.component for channel in channels] == _UNTITLED:
        for channel, component in zip(channels, ("N-S", "E-W", "U-D"), strict=True):
            channel.component, channel.units = component, channel.units or "cm/s2"
    return channels
