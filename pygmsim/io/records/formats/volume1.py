"""The layout of Caltech's volume 1, which CSMIP, RENADIC, USC and BHRC have each adapted.

A channel is 13 lines of text, 100 integers, 50 reals, and samples with or without their times.
"""

import re
from dataclasses import dataclass
from itertools import takewhile
from typing import Self

from ...._arrays import Floats
from ...._errors import InputError
from ...directions import DOWN, UP, Direction
from ..channel import Channel
from ..parsing.labels import DECIMAL, leading_unit, optional_number
from ..parsing.text import Text, step_of

_TEXT_LINES, _REAL_LINES = 13, 7
_VERTICALS: dict[float | None, Direction] = {500: UP, 600: DOWN}
_ANNOUNCEMENT = re.compile(rf"(?i)\s*\d+ +accel\w* points at +({DECIMAL}) +pts/sec")


@dataclass(frozen=True)
class Header:
    """A channel's text, and the lines of its integers and reals."""

    text: str
    integers: list[str]
    reals: list[str]

    @classmethod
    def of(cls, lines: list[str], text_lines: int) -> Self:
        """Return the header that has these lines, of which so many are text."""
        integers = list(takewhile(lambda line: "." not in line, lines[text_lines:]))
        return cls("\n".join(lines[:text_lines]), integers, lines[text_lines + len(integers) :])

    def real(self, slot: int) -> float | None:
        """Return a real, counting from 1, where they are eight to a line."""
        return _field(self.reals, slot, 8, 10)

    def direction(self, named: Direction) -> Direction:
        """Return the direction that integer 27 codes, or else the one named."""
        code = _field(self.integers, 27, 16, 5) if len(self.integers) == 7 else None
        if code and 0 < code <= 360 and not named:
            return Direction(code)
        return _VERTICALS.get(code, named)


def read_channel(text: Text) -> tuple[Header, Channel]:
    """Return the next channel's header, and its samples with their step and unit."""
    length = _TEXT_LINES + len(Header.of(text.peek(30), _TEXT_LINES).integers) + _REAL_LINES
    header = Header.of(text.lines(length), _TEXT_LINES)
    count = re.search(r"(?i)NO\. OF POINTS *= *(\d{1,15})", header.text)
    if not count:
        raise text.fault("the header that starts here has no NO. OF POINTS.", back=length - 1)
    unit = re.search(r"(?i)UNITS .*?\bSEC\w* +AND +(.*)", header.text)
    rate = _ANNOUNCEMENT.match("".join(text.peek(1)))
    if rate:
        text.lines(1)
    paired = not rate and _starts_with_times(text)
    values = _values(text, int(count[1]) * (1 + paired))
    channel = Channel(values, None, leading_unit(unit[1]) if unit else None)
    if paired:
        channel.split_pairs()
    else:
        channel.dt = step_of(float(rate[1])) if rate else _step(header, len(values))
    return header, channel


def read_end(text: Text) -> None:
    """Move past the line that closes a channel."""
    if not text.has_more():
        raise InputError("the file is cut short: its last channel has no /& after it.")
    if not text.lines(1)[0].lstrip().startswith("/&"):
        raise text.fault("the channel should end here, with /&. The file is damaged.", back=1)


def _field(lines: list[str], slot: int, per_line: int, width: int) -> float | None:
    row, place = divmod(slot - 1, per_line)
    return optional_number("".join(lines[row : row + 1])[place * width : (place + 1) * width])


def _starts_with_times(text: Text) -> bool:
    times = [float(time) for time in re.findall(r"-?\d*\.\d{3}", " ".join(text.peek(4)))[::2]]
    in_exponents = "E" in "".join(text.peek(1)).upper()
    return not in_exponents and len(times) > 1 and times == sorted(times) and times[-1] > times[0]


def _values(text: Text, count: int) -> Floats:
    """Return the numbers, whose fields touch from 100 s on. The first line shows their width."""
    first = "".join(text.peek(1))
    points = [found.start() for found in re.finditer(r"\.", first)]
    width = points[1] - points[0] if len(points) > 1 else 0
    if width and len(first) == width * len(points) + 1:  # USC leaves column 1 for the printer.
        end = re.compile(rb"(?m)^(?! [-\d .]*\r?$)|\Z").search(text.data, text.offset)
        stop = end.start() if end else len(text.data)
        body = re.sub(rb"(?m)^ ", b"", text.data[text.offset : stop])
        text.data = text.data[: text.offset] + body + text.data[stop:]
    values = text.numbers(count, "numbers", width=width, spare=9)
    if values[count:].any():
        raise text.fault(f"there are more numbers than the {count:,} announced.", back=1)
    return values[:count]


def _step(header: Header, count: int) -> float | None:
    """Return the step of the whole rate that the duration implies, with or without a last step."""
    length = re.search(rf"(?i)(?:DURATION|RECORD LENGTH) *= *({DECIMAL})", header.text)
    if not length or not 1e-3 < float(length[1]) < 1e6:
        return None
    rate = round(count / float(length[1]))
    return step_of(rate) if abs(rate * float(length[1]) - count) < 1.5 else None
