"""The older files of Turkey's national network, with three components in columns."""

import re

from ..channel import Channel
from ..parsing.labels import DECIMAL, lettered_position, stamp_time
from ..parsing.text import Text


def recognizes(text: Text) -> bool:
    """Return whether the first line is the network's title."""
    return "STRONG GROUND MOTION RECORDS OF T" in text.opening[0].upper()


def read(text: Text) -> list[Channel]:
    """Return the three components."""
    header = text.header()
    components = next(filter(None, header.lines[::-1])).split()
    if len(components) != 3:
        raise text.fault("three column titles, such as N-S E-W U-D, should be here.", back=1)
    unit = re.search(r"PGA VALUES *\((.+?)\)", "\n".join(header.lines), re.IGNORECASE)
    peaks = dict(re.findall(rf"\((\S+)\) *({DECIMAL})", header.text("RAW PGA", "PGA")))
    table = text.table(header.number("NUMBER OF DATA"), 3)
    text.finish()
    latitude, longitude = lettered_position(header.text("STATION COORD"))
    return [
        Channel(
            samples,
            header.number("SAMPLING INTERVAL"),
            unit[1] if unit else None,
            station=header.text("STATION ID"),
            component=component,
            latitude=latitude,
            longitude=longitude,
            start_time=stamp_time(header.text("RECORD TIME"), day_first=True),
            peak=float(peaks.get(component, 0)),
        )
        for component, samples in zip(components, table.T, strict=True)
    ]
