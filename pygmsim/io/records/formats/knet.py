"""The ASCII files of Japan's K-NET and KiK-net."""

import re
from datetime import timedelta

from ...._errors import InputError
from ....records.placement import Footing, Placement
from ...directions import orientation
from ..channel import Channel
from ..parsing.labels import DECIMAL, stamp_time
from ..parsing.text import Header, Text, step_of

_KIK_NET = dict(zip("123456", ("NS1", "EW1", "UD1", "NS2", "EW2", "UD2"), strict=True))
_BOREHOLE = Placement(Footing.OFF_GROUND, "in a borehole")
_SURFACE = Placement(Footing.FREE_FIELD, "at the surface")
# The recorders stamp their trigger, and keep what came before it.
_PRE_TRIGGER = timedelta(seconds=15)
_KEYS = re.compile(
    r"\s*(Station Code|Station Lat\.|Station Long\.|Record Time|Sampling Freq\(Hz\)|"
    r"Duration Time\(s\)|Dir\.|Scale Factor|Max\. Acc\. \(gal\))(.*)",
    re.IGNORECASE,
)


def recognizes(text: Text) -> bool:
    """Return whether the header starts with the origin time and the epicentre."""
    return bool(re.match(r"\s*Origin Time.*\n\s*Lat", "\n".join(text.opening[:2]), re.IGNORECASE))


def read(text: Text) -> list[Channel]:
    """Return the file's channel, less its mean: the counts have a large offset."""
    lines = text.header().lines
    header = Header([(found[1], found[2]) for found in map(_KEYS.match, lines) if found], lines)
    scale = re.fullmatch(rf"({DECIMAL}) ?\((.+)\) ?/ ?({DECIMAL})", header.text("Scale Factor"))
    if not scale or not min(float(scale[1]), float(scale[3])) > 0:
        raise InputError(f"its header is damaged: Scale Factor is {header.text('Scale')!r}.")
    rate = header.number("Sampling Freq")
    counts = text.numbers(round(header.number("Duration Time") * rate), "samples")
    _check_last_count(text)
    text.finish()
    offset = counts.mean() if len(counts) else 0
    component = _KIK_NET.get(header.text("Dir"), header.text("Dir").replace("-", ""))
    trigger = stamp_time(header.text("Record Time"), zone_h=9)
    channel = Channel(
        (counts - offset) * (float(scale[1]) / float(scale[3])),
        step_of(rate),
        scale[2],
        station=header.text("Station Code"),
        component=component,
        latitude=header.optional("Station Lat"),
        longitude=header.optional("Station Long"),
        direction=orientation(component[:2]),
        start_time=trigger and trigger - _PRE_TRIGGER,
        peak=header.optional("Max. Acc"),
        placement=_BOREHOLE if component.endswith("1") else _SURFACE,
    )
    return [channel]


def _check_last_count(text: Text) -> None:
    """Refuse a last line that has no line end and stops within one of its 9-wide fields."""
    above, last = [b"", *text.data[-200:].split(b"\n")][-2:]
    if last.strip() and len(above.rstrip()) == 71 and len(last.rstrip()) % 9 != 8:
        raise InputError("the file is cut short in its last number. Fetch it again.")
