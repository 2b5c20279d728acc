"""The files of the China Strong Motion Networks Center."""

import re

from ..channel import Channel, not_acceleration
from ..parsing.labels import (
    DECIMAL,
    leading_unit,
    lettered_position,
    quantities,
    stamp_time,
    stated_corner,
    unit_quantity,
)
from ..parsing.places import worded_place
from ..parsing.text import Text

_SIZES = re.compile(rf"NO\. OF POINTS: *(\d{{1,15}}) +EQUALLY SPACED INTERVALS OF:? *({DECIMAL})")


def recognizes(text: Text) -> bool:
    """Return whether a line gives the count and the step in the centre's words."""
    return any(map(_SIZES.search, text.opening))


def read(text: Text) -> list[Channel]:
    """Return the file's channel."""
    # The first line, the record's name, may be all digits.
    header = "\n".join(text.lines(1) + text.header().lines)

    def after(key: str) -> str:
        found = re.search(rf"\b{key}[: ]*(.*)", header)
        return found[1] if found else ""

    units = leading_unit(after("UNIT"))
    for quantity in (*quantities(after("(?=.*UNIT)"))[:1], unit_quantity(units or "")):
        if quantity not in (None, "acceleration"):
            raise not_acceleration(str(quantity))
    sizes = _SIZES.search(header)
    if not sizes:
        raise text.fault("these numbers come before the header's end. The file is damaged.")
    samples = text.numbers(int(sizes[1]), "samples")
    text.finish()
    peak = re.match(DECIMAL, after("PEAK VALUE"))
    latitude, longitude = lettered_position(after("STATION:"))
    channel = Channel(
        samples,
        float(sizes[2]),
        units,
        station=after("STATION:").partition(" ")[0],
        component=after(r"COMP\b\.?"),
        latitude=latitude,
        longitude=longitude,
        start_time=stamp_time(after("RECORDER TIME"), zone_h=None),
        peak=float(peak[0]) if peak else None,
        placement=worded_place(after("OBSERVING POINT")),
        corrected=re.search(r"\bCORRECTED", header) is not None,
        corner_hz=stated_corner(header),
    )
    return [channel]
