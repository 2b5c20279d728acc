"""Columns of words among a spreadsheet's numbers: remarks, names and flags."""

import csv
import re
from datetime import datetime
from itertools import pairwise

from .labels import are_units
from .text import LONGEST_HEADER

_NUMBER = re.compile(
    r"(?i)\s*(?:[-+]?[.,]?\d[\d.,]*(?:[ed][-+]?\d+)?|[-+]?inf|nan|#?n/?a|null|#\w+!)\s*"
)
_REMARKS = re.compile(r"(?i)\s*(?:remark|comment|note|flag|label)s?\s*")
# A table of stations has names beside its numbers too.
_OF_A_RECORD = re.compile(r"(?i)(?<![a-z])(?:t|time|date|timestamp|acc|accel\w*|gal|g)(?![a-z])")
_ROWS_COMPARED = 5


def without_words(data: bytes) -> bytes | None:
    """Return a titled table without its columns of words, or None if it has none."""
    lines = data.decode(errors="replace").split("\n")
    for divider in "\t;,":
        try:
            start = _title_line(lines, divider)
            if start is None:
                continue
            titles, *rows = csv.reader(lines[start:], delimiter=divider)
        except csv.Error:
            continue
        worded = {at for at, title in enumerate(titles) if _is_worded(title, at, rows)}
        clocks = {at for at in worded if _as_seconds(at, titles, rows)}
        if worded:
            worded -= clocks
            kept = ([c for at, c in enumerate(row) if at not in worded] for row in (titles, *rows))
            return "\n".join([*lines[:start], *map(divider.join, kept)]).encode()
    return None


def _title_line(lines: list[str], divider: str) -> int | None:
    """Return the index of the line of a record's titles, which rows with numbers follow."""
    reader = csv.reader(lines[:LONGEST_HEADER], delimiter=divider)
    filled = [(reader.line_num - 1, row) for row in reader if "".join(row).strip()]
    numeric = [any(map(_NUMBER.fullmatch, row)) for _, row in filled]
    for at, ((line, row), (_, below)) in enumerate(pairwise(filled)):
        first = at + 1 + are_units(" ".join(below))
        rows_follow = any(numeric[first:]) and all(numeric[first : first + _ROWS_COMPARED])
        titled = not numeric[at] and any(map(_OF_A_RECORD.search, row))
        if titled and 1 < len(below) <= len(row) and rows_follow:
            return line
    return None


def _is_worded(title: str, at: int, rows: list[list[str]]) -> bool:
    cells = [row[at] for row in rows if at < len(row) and row[at].strip()]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    return 2 * numbers < len(rows) if _REMARKS.fullmatch(title) else bool(cells) and not numbers


def _as_seconds(at: int, titles: list[str], rows: list[list[str]]) -> bool:
    """Turn a column of ISO dates and times into seconds, and return whether it was one."""
    filled = list(filter(None, rows))
    try:
        times = [datetime.fromisoformat(row[at].strip()) for row in filled]
        seconds = [(time - times[0]).total_seconds() for time in times]
    except (ValueError, IndexError, TypeError):
        return False
    if not any(seconds):
        return False
    titles[at] = "Time (s)"
    for row, second in zip(filled, seconds, strict=True):
        row[at] = f"{second:.6f}"
    return True
