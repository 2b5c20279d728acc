"""A text file that is read from top to bottom: header lines, and blocks of numbers."""

import re
import unicodedata
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...._arrays import Floats
from ...._core import decimals
from ...._errors import InputError, plural
from ...files import limits
from ...files.content import marked_encoding
from ...files.limits import check_limit
from .labels import optional_number

LONGEST_HEADER = 400
"""The most lines that a header may have."""

_LONGEST_LINE = 2000
_BLANK_LINES = re.compile(rb"(?:[ \t\r]*+\n)*+")
_BLANKS = re.compile(rb"\s*+")
_NUMBERS = re.compile(r"[\s,;\"]*[-+]?\.?\d[-+\d\s.,;\"eEdD]*")


class Text:
    """A file's text, in any encoding and with any line ends, and the place reached in it."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data = _normalized(data)
        self.padded = b"\0" in self.data[-4:]
        if self.padded:  # Tapes and old disks filled a file's last block with NUL bytes.
            self.data = _without_padding(self.data)
        self.name = name
        self.offset = 0
        self.skip_blank_lines()

    @cached_property
    def opening(self) -> list[str]:
        """The first lines, by which a format is recognized."""
        return self.peek(30)

    def peek(self, count: int) -> list[str]:
        """Return the next lines, or as many as there are, without moving on."""
        lines: list[str] = []
        offset = self.offset
        while len(lines) < count and offset < len(self.data):
            end = self._line_end(offset)
            line = self.data[offset : min(end, offset + _LONGEST_LINE)]
            lines.append(line.decode(errors="replace").rstrip())
            offset = end + 1
        return lines

    def lines(self, count: int) -> list[str]:
        """Return the next lines, and move past them."""
        lines = self.peek(count)
        if len(lines) < count:
            raise InputError("the file is cut short: it ends within a header. Fetch it again.")
        for _ in lines:
            self.offset = self._line_end(self.offset) + 1
        return lines

    def header(self) -> "Header":
        """Return the `key: value` lines up to the first line of numbers, and move past them."""
        lines: list[str] = []
        while len(lines) < LONGEST_HEADER and not any(map(is_numbers, self.peek(1))):
            lines += self.lines(1)
        return Header([line.partition(":")[::2] for line in lines], lines)

    def numbers(self, count: float, what: str, *, width: int = 0, spare: int = 0) -> Floats:
        """Return the `count` numbers on the next lines, with up to `spare` more from the last.

        They may be in fields of `width` characters, or divided by blanks.
        """
        if not (0 <= count < 1e15 and count == int(count)):
            raise InputError(f"its header is damaged: it announces {count:g} {what}.")
        count = int(count)
        check_limit(count, limits.MAX_SAMPLES, what)
        values, per_line = self._scan(count, width)
        if len(values) > count + spare:
            raise self.fault(f"there are more {what} than the {count:,} announced.", back=1)
        if len(values) < count:
            if self._line_end(self.offset) >= len(self.data) - 1:
                raise InputError(
                    f"the file is cut short: it has {len(values):,} of the {count:,} {what} "
                    "that its header announces. Fetch it again."
                )
            raise self.not_numbers(f"{len(values):,} of the {count:,} {what} come before it")
        self._check_fields(per_line)
        return values

    def table(self, rows: float, columns: int) -> Floats:
        """Return so many rows of numbers."""
        start = self.offset
        values = self.numbers(rows * columns, "numbers")
        self.offset = start
        self.check_widths(np.abs(self._scan(len(values))[1]), columns)
        return values.reshape(-1, columns)

    def check_widths(self, widths: NDArray[np.intc], columns: int) -> None:
        """Check that each of the lines just read had so many numbers."""
        odd = np.flatnonzero(widths != columns)
        if len(odd):
            message = f"it has {plural(widths[odd[0]], 'number')}, where a row has {columns}."
            raise self.fault(message, back=len(widths) - int(odd[0]))

    def rest(self, width: int = 0) -> tuple[Floats, NDArray[np.intc]]:
        """Return the numbers up to the first line that is not numbers, and each line's count."""
        values, per_line = self._scan(limits.MAX_SAMPLES + 1, width)
        check_limit(len(values), limits.MAX_SAMPLES, "numbers")
        self._check_fields(per_line)
        return values, np.abs(per_line)

    def skip_blank_lines(self) -> None:
        """Move to the next line that has anything on it."""
        blank = _BLANK_LINES.match(self.data, self.offset)
        self.offset = max(self.offset, blank.end() if blank else 0)

    def has_more(self) -> bool:
        """Move past blank lines, and return whether anything follows."""
        self.skip_blank_lines()
        return not _BLANKS.fullmatch(self.data, self.offset)

    def finish(self) -> None:
        """Check that nothing follows the samples but comments, or a line that marks the end."""
        while self.has_more():
            line = self.peek(1)[0]
            if is_numbers(line):
                raise self.fault("there are more samples than the file announces, or a bad one.")
            if not re.match(r"\s*# |\s*#*$|\W*end\b", line, re.IGNORECASE):
                raise self.not_numbers("nor does it mark the end")
            self.lines(1)

    def fault(self, message: str, back: int = 0) -> InputError:
        """Return an error that names the next line, or the one that is `back` lines before."""
        line = self.data.count(b"\n", 0, max(self.offset - 1, 0)) + 1 + bool(self.offset) - back
        return InputError(f"line {line}: {message}")

    def not_numbers(self, context: str) -> InputError:
        """Return an error that shows the next line."""
        shown = "".join(self.peek(1)).strip()[:80]
        return self.fault(
            f"{shown!r} is not all numbers; {context}. Mend the file or fetch it again."
        )

    def _scan(self, most: int, width: int = 0) -> tuple[Floats, NDArray[np.intc]]:
        """Return the numbers on the next lines, and each line's count as `scan` signs it."""
        values, self.offset, per_line = decimals.scan(self.data, self.offset, most, width)
        if len(per_line) and self.offset == len(self.data) and not self.data[-1:].isspace():
            columns = abs(int(per_line[0])) if len(per_line) > 1 else 1
            column = values[::-columns]
            # A motion that has died away may well end in a bare 0.
            at_rest = len(column) > 1 and abs(column[1]) <= 0.02 * np.abs(column).max()
            if not (at_rest and self.data[-3:].split()[-1] in (b"0", b"-0", b"0.", b"0.0")):
                self._check_last_number(columns, min(len(column), 21))
        return values, per_line

    def _line_end(self, offset: int) -> int:
        end = self.data.find(b"\n", offset)
        return len(self.data) if end < 0 else end

    def _check_fields(self, per_line: NDArray[np.intc]) -> None:
        """Refuse a stray line among fixed fields: it has lost or gained a character."""
        stray = np.flatnonzero(per_line < 0)
        if 0 < len(stray) <= 3 and len(per_line) >= 20:
            raise self.fault(
                "the numbers are out of their columns. The file is damaged or cut short.",
                back=len(per_line) - int(stray[0]),
            )

    def _check_last_number(self, columns: int, rows: int) -> None:
        """Refuse a last number that lacks its line end and is shorter than its kind."""
        *before, last = self.data[-4000:].upper().split()[::-columns][: max(rows, 1)][::-1]
        lengths = {len(_fraction(word)) for word in before}
        shorter = len(lengths) == 1 and len(_fraction(last)) < min(lengths)
        no_exponent = all(b"E" in word for word in before) and b"E" not in last
        above, line = [b"", *self.data[-4000:].split(b"\n")][-2:]
        aligned = len(line) == len(above.rstrip()) and line.endswith(b"  " + line.split()[-1])
        if len(before) >= 10 and (shorter or no_exponent) and not aligned:
            raise InputError(
                "the file is cut short in its last number. Fetch it again or, if that number is "
                "whole, end its line."
            )


class Header:
    """Header values by key. Keys match by their start, in any letter case, less punctuation."""

    def __init__(self, pairs: list[tuple[str, str]], lines: list[str]) -> None:
        self._pairs = [(_plain(key), value.strip()) for key, value in pairs]
        self.lines = lines

    def text(self, *keys: str) -> str:
        """Return the value of the first of the keys that has one, or ''."""
        starts = [_plain(key) for key in keys]
        values = (value for start in starts for key, value in self._pairs if key.startswith(start))
        return next(filter(None, values), "")

    def optional(self, *keys: str) -> float | None:
        """Return a value as a number, or None if it is none."""
        return optional_number(self.text(*keys))

    def number(self, key: str) -> float:
        """Return a number that the header must have."""
        number = self.optional(key)
        if number is None:
            raise InputError(f"its header is damaged: {key} is {self.text(key)!r}, not a number.")
        return number


def is_numbers(line: str) -> bool:
    """Return whether a line has nothing but numbers and what divides them."""
    return _NUMBERS.fullmatch(line) is not None


def step_of(rate: float) -> float:
    """Return the time step, in s, of a header's sampling rate, in Hz."""
    if not rate > 0:
        raise InputError(f"its header is damaged: the sampling rate is {rate:g}.")
    return 1 / rate


def _without_padding(data: bytes) -> bytes:
    """Return text less the NUL bytes after its last line. Any within that line are damage."""
    text = data.rstrip(b"\0\x1a \t\r\n")
    return text + b"\n" if data[len(text) :].lstrip(b" \t").startswith((b"\r", b"\n")) else text


def _fraction(number: bytes) -> bytes:
    return number.partition(b".")[2]


def _plain(key: str) -> str:
    return re.sub(r"[\W_]", "", key.lower())


def _normalized(data: bytes) -> bytes:
    """Return text in UTF-8, with LF or CRLF at the ends of lines and no Ctrl-Z at its own."""
    encoding = marked_encoding(data)
    if encoding != "utf-8" or not data.isascii():
        text = data.decode(encoding or "cp1252", errors="replace")
        data = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").encode()
    if data[-100:].rstrip().endswith(b"\x1a"):
        data = data.rstrip().rstrip(b"\x1a")
    return data.replace(b"\r", b"\n") if data.find(b"\n", 0, -1) < 0 else data
