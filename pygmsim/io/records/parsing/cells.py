"""Plain text as a header and a grid of numbers, however its cells are divided."""

import re
from dataclasses import dataclass

import numpy as np

from ...._arrays import Floats
from ...._errors import InputError
from .labels import DECIMAL
from .remarks import without_words
from .text import LONGEST_HEADER, Text, is_numbers

_SIZES = re.compile(rf"[\s\"]*(\d{{1,15}})[\s,;\"]+({DECIMAL})(?:[\s,;\"]+[\d.]+)*[\s,;\"]*")
_WORD = re.compile(r"(?!nan|inf|null|none)(?<![a-z])[a-z]{3}|^\s*[#%]|^\W*[a-z]", re.IGNORECASE)
_NUMBERED_TITLES = re.compile(r"[,;]0(?:[,;]\d{1,2})*")  # As pandas writes bare arrays.
_SAMPLE_BYTES = 2000
_TO_BLANKS = bytes.maketrans(b',;"|', b"    ")
_TO_POINTS = bytes.maketrans(b',;"|', b".   ")


@dataclass(frozen=True)
class Grid:
    """The header's lines; the numbers, row after row; and how many make a row.

    `count` and `dt` come from a first line such as '4684 0.01'. The last row may be short.
    """

    header: list[str]
    values: Floats
    width: int
    count: int | None
    dt: float | None


def read_grid(text: Text) -> Grid:
    """Return the rest of a text as a grid, less any columns of words."""
    data, offset = text.data, text.offset
    # Remarks may be few, and so show only as a fault further down.
    if without_words(data[offset : data.find(b"\n", offset + _SAMPLE_BYTES)]) is None:
        try:
            return _grid(text)
        except InputError:
            if without_words(data[offset:]) is None:
                raise
    text.data, text.offset = data[:offset] + (without_words(data[offset:]) or data[offset:]), offset
    return _grid(text)


def _grid(text: Text) -> Grid:
    header = text.lines(_header_length(text))
    body = text.data[text.offset :]
    table = _TO_POINTS if _has_decimal_commas(body) else _TO_BLANKS
    text.data = text.data[: text.offset] + body.translate(table)
    count, dt = _sizes(text)
    values, widths = text.rest()
    if not len(widths):
        raise text.not_numbers("the samples should start with it")
    width = int(np.sort(widths[:9])[len(widths[:9]) // 2])
    widths[-1] = max(widths[-1], width)
    text.check_widths(widths, width)
    _check_first_row(header, width)
    text.finish()
    return Grid(header, values, width, count, dt)


def even_step(times: Floats) -> float | None:
    """Return the step of times that rise evenly but for their rounding, or None."""
    count = len(times)
    if count < 2 or not np.abs(times).max() < 1e15 or times[-1] <= times[0]:
        return None
    step = float(times[-1] - times[0]) / (count - 1)
    places = next((n for n in range(9) if np.abs(times.round(n) - times).max() < 1e-11), 9)
    largest = np.abs(times).max()
    rounding = 10.0**-places + 1e-7 * min(largest, count * step)
    tolerance = min(0.3 * step, 0.01 * step + rounding + 1e-5 * largest)
    if np.abs(times - times[0] - step * np.arange(count)).max() > tolerance:
        return None
    # Rounded times stand for a round step or a round rate, where one fits them.
    brief, of_rate = float(f"{step:.3g}"), 1 / max(round(1 / step), 1)
    if abs(brief - step) <= 1e-7 * step:
        return brief
    fits = abs(of_rate - step) * (count - 1) <= min(rounding, tolerance)
    return of_rate if fits else float(f"{step:.9g}")


def _header_length(text: Text) -> int:
    """Return how many lines come before the numbers, among which a few may be numbers too."""
    lines = text.peek(LONGEST_HEADER)
    if _NUMBERED_TITLES.fullmatch(lines[0]):
        return 1
    numeric = [index for index, line in enumerate(lines) if is_numbers(line)]
    if not numeric:
        raise InputError("it is in no known record format, and has no rows of numbers alone.")
    length = numeric[0]
    if len(numeric) > 10:
        worded = (i + 1 for i in range(numeric[0], numeric[3]) if _is_heading(lines[i]))
        length = max(worded, default=length)
    return length


def _check_first_row(header: list[str], width: int) -> None:
    """Refuse a header whose last line is really the first row, with a fault in it."""
    last = next(filter(None, header[::-1]), "#")
    cells = re.split(r"[\s,;]+", last)
    numbers = sum(bool(re.fullmatch(DECIMAL, cell)) for cell in cells)
    with_a_word = 1 < width == numbers == len(cells) - 1 and "." in last and last[0] not in "#%"
    if _NUMBERED_TITLES.fullmatch(last):
        return
    if with_a_word or _is_damaged_row(last) or re.search(r"[\0-\x08]", last.rstrip("\0")):
        raise InputError(f"its first row, {last.strip()[:80]!r}, is not all numbers. Mend it.")


def _is_heading(line: str) -> bool:
    return bool(_WORD.search(line)) and not _is_damaged_row(line)


def _is_damaged_row(line: str) -> bool:
    """Return whether a line is more like samples than like a heading."""
    if re.match(r"\s*(#(?!N/A|VALUE|DIV|REF|NUM)|%|//)", line):
        return False
    gapless = re.sub(r"(?i)\b(nan|inf|null|none|n/?a|value|div|ref|num)\b", "0.0", line)
    return bool(re.search(r"\d[.,]|[.,]\d", gapless)) and not re.search(r"[^\W\d]{2}|=", gapless)


def _has_decimal_commas(body: bytes) -> bool:
    sample = body[:20_000]
    if b"," not in body:
        return False
    if b"." in body:
        if re.search(rb"\d[;\t] *-?\d", sample) and re.search(rb"\d,\d", body):
            raise InputError("it has both points and commas in its numbers. Keep only one kind.")
        return False
    otherwise_divided = re.search(rb'[;|"]|\d[ \t]+[-+]?\d', sample)
    # Cells such as 0,05 and -0,5 cannot be two whole numbers.
    return bool(otherwise_divided or re.search(rb",0\d|-0,", sample))


def _sizes(text: Text) -> tuple[int | None, float | None]:
    """Take a first line that gives the count and the step, and is not a row of samples."""
    first, second = [*filter(None, text.peek(4)), "", ""][:2]
    sizes = _SIZES.fullmatch(first)
    if not sizes or int(sizes[1]) < 2 or not 0 < float(sizes[2]) < 1:
        return None, None
    # Times or sample numbers may start at a whole number too, but the next is close above it.
    cells = second.split()
    alike = len(cells) == len(first.split()) and re.fullmatch(DECIMAL, cells[0])
    if alike and 0 < float(cells[0]) - int(sizes[1]) <= 50:
        return None, None
    text.lines(1)
    return int(sizes[1]), float(sizes[2])
