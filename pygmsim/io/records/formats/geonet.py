"""GeoNet's accelerograms, corrected (V2A) and uncorrected (V1A)."""

import re

from ..channel import Channel
from ..parsing.labels import DECIMAL, stated_corner, utc_time
from ..parsing.text import Text


def recognizes(text: Text) -> bool:
    """Return whether the file is an accelerogram whose second line names a site."""
    opening = "\n".join(text.opening[:2])
    return bool(re.match(r"(?i)\s*(un)?corrected accelerogram(.*\bGNS\b|.*\n\s*site )", opening))


def read(text: Text) -> list[Channel]:
    """Return the three components."""
    channels = []
    while text.has_more():
        channels.append(_channel(text))
    if len(channels) < 3:
        channels[0].doubts.append(f"it has only {len(channels)} of 3 components. Is it cut short?")
    return channels


def _channel(text: Text) -> Channel:
    lines = text.lines(16)
    integers = dict(enumerate(text.numbers(40, "integers", width=8).tolist(), 1))
    reals = dict(enumerate(text.numbers(60, "reals", width=8).tolist(), 1))
    samples = text.numbers(integers[34] or integers[31], "samples", width=8)
    for slot in (35, 36):
        text.numbers(integers[slot], "samples of velocity or displacement", width=8)
    station, component = (_second_word(lines[index]) for index in (1, 12))
    spelled = re.search(rf"({DECIMAL}) s(?:ec)? intervals|intervals of +({DECIMAL})", lines[10])
    dt = reals[26] or (float(spelled[1] or spelled[2]) if spelled else None)
    south, east = (sum(integers[first + i] / 60**i for i in range(3)) for first in (21, 24))
    west = re.search(r"\d ?S +[\d ]+W\b", lines[1])
    buffer_s = (integers[20] * 60 + integers[39]) * 60 + integers[40] / 1000
    peak = re.search(rf"peak +({DECIMAL}) +mm/s/s", lines[13], re.IGNORECASE)
    scale = re.search(rf"units of +({DECIMAL}) +mm/s/s", lines[10])
    return Channel(
        samples * float(scale[1]) if scale else samples,
        dt,
        "mm/s2",
        station=station,
        component=component,
        latitude=-south,
        longitude=-east if west else east,
        # Processing puts the samples that integer 32 counts before the recorder's first.
        start_time=utc_time(
            integers[9], integers[10], integers[19], seconds=buffer_s - integers[32] * (dt or 0)
        ),
        peak=float(peak[1]) if peak else None,
        corrected=lines[0].lstrip().lower().startswith("corrected"),
        corner_hz=stated_corner(lines[11]),
    )


def _second_word(line: str) -> str:
    return [*line.split(), "", ""][1]
