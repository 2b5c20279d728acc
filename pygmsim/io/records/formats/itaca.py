"""ITACA's older files of ten header lines, such as 16882_H1.cor.acc."""

from ..channel import Channel
from ..parsing.labels import optional_number
from ..parsing.prose import stated_unit
from ..parsing.text import Text


def recognizes(text: Text) -> bool:
    """Return whether the header starts with the event's date and time."""
    return text.opening[0].lstrip().lower().startswith("event date & time")


def read(text: Text) -> list[Channel]:
    """Return the file's channel."""
    header = text.header()
    units = stated_unit([line for line in header.lines if ":" not in line], text.name)
    samples = text.numbers(header.number("Number of Data"), "samples", width=14)
    text.finish()
    channel = Channel(
        samples,
        header.number("Time Increment"),
        units,
        station=header.text("Station Code").partition("/")[0].strip(),
        component=header.text("Orientation"),
        corner_hz=optional_number(header.text("Filter Cut-off").partition("-")[0]),
        peak=header.optional("PGA"),
    )
    return [channel]
