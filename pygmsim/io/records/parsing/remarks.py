"""Columns of words among a spreadsheet's numbers: remarks, names and flags."""

import csv
import re

from .text import LONGEST_HEADER

_NUMBER = re.compile(
    r"(?i)\s*(?:[-+]?[.,]?\d[\d.,]*(?:[ed][-+]?\d+)?|[-+]?inf|nan|#?n/?a|null|#\w+!)\s*"
)
_REMARKS = re.compile(r"(?i)\W*(?:remark|comment|note|flag|label)")
_ROWS_COMPARED = 5


def without_words(data: bytes) -> bytes | None:
    """Return a titled table without its columns of words, line for line; None if it has none."""
    lines = data.decode(errors="replace").split("\n")
    for divider in "\t;,":
        try:
            start = _title_line(lines, divider)
            if start is None:
                continue
            titles, *rows = (_cells(line, divider) for line in lines[start:])
        except csv.Error:
            continue
        worded = {at for at, title in enumerate(titles) if _is_worded(title, at, rows)}
        if worded:
            kept = ([c for at, c in enumerate(row) if at not in worded] for row in (titles, *rows))
            return "\n".join([*lines[:start], *map(divider.join, kept)]).encode()
    return None


def _cells(line: str, divider: str) -> list[str]:
    return next(csv.reader([line.rstrip("\r")], delimiter=divider), [])


def _title_line(lines: list[str], divider: str) -> int | None:
    """Return the index of the first line of words alone that rows with numbers follow."""
    rows = [_cells(line, divider) for line in lines[:LONGEST_HEADER]]
    numeric = [any(map(_NUMBER.fullmatch, row)) for row in rows]
    for at, row in enumerate(rows[:-1]):
        if len(row) > 1 and not numeric[at] and all(numeric[at + 1 : at + 1 + _ROWS_COMPARED]):
            return at
    return None


def _is_worded(title: str, at: int, rows: list[list[str]]) -> bool:
    if _REMARKS.match(title):
        return True
    cells = [row[at] for row in rows if at < len(row) and row[at].strip()]
    return bool(cells) and not any(map(_NUMBER.fullmatch, cells))
