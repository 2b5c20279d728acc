"""Finding a table's header among its first rows."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from ..._errors import InputError, warn
from ..._tables.headings import Headings
from .rows import Rows

_SEARCH_ROWS = 100
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_ORDINAL = re.compile(r"0*[1-9]\d*")


def header_and_rows(
    path: Path, readings: Iterator[Rows], headings: Headings | None, *, sheets: bool
) -> tuple[tuple[str, ...], Rows]:
    """Return the header and the rows below it, from the reading that looks most like a table."""
    candidates = []
    failure = InputError(f"{path} is empty.")
    for rows in readings:
        head = []
        try:
            for row in islice(rows, _SEARCH_ROWS):
                head.append(row)
        except InputError as error:
            failure, rows = error, _failing(error)
        if any("".join(cells).strip() for _, cells in head):
            score, at = _best_header([cells for _, cells in head], headings)
            header, below = head[at][1], [cells for _, cells in head[at + 1 :]]
            if headings and not sheets:
                header = _rejoined(header, below)
                # Split at its spaces, a heading such as 'PGA EW' would pass for two columns.
                score = 1 if score > 1 and _holds_delimiters(header) else score
            candidates.append((score, header, chain(head[at + 1 :], rows)))
    if not candidates:
        raise failure
    score, header, body = max(candidates, key=lambda candidate: candidate[0])
    if sheets and score > 1 and sum(other[0] == score for other in candidates) > 1:
        warn(f"{path} has more than one sheet that could be the table. The first was read.")
    return tuple(cell.strip() for cell in header), body


def _holds_delimiters(cells: list[str]) -> bool:
    """Return whether a row was split at its spaces, although it has another delimiter."""
    line = "".join(cells)
    return " " not in line and any(line.count(mark) > 1 for mark in ",;\t|") and len(cells) > 1


def _rejoined(header: list[str], below: list[list[str]]) -> list[str]:
    """Return a header less the splits at commas within its headings, if the rows bear that out.

    Such are 'Latitude (deg, positive N)' and 'Flag: 1=Yes, 0=No', without quotation marks.
    """
    joined: list[str] = []
    for cell in header:
        last = joined[-1] if joined else ""
        if last.count("(") > last.count(")") or ("=" in last and re.match(r"\d+=", cell)):
            joined[-1] += f", {cell}"
        else:
            joined.append(cell)
    return joined if max(map(_span, below), default=0) <= len(joined) else header


def _failing(error: InputError) -> Rows:
    """Hold back a reading's error, which matters only if that reading is chosen."""
    yield from ()
    raise error


def _best_header(rows: list[list[str]], headings: Headings | None) -> tuple[int, int]:
    """Return a score for the likeliest header among the rows, and its position."""
    if headings is None:
        return _matrix_header(rows)
    scores = [headings.count(cells) for cells in rows]
    return max(scores), scores.index(max(scores)) if max(scores) else _first_wide(rows)


def _matrix_header(rows: list[list[str]]) -> tuple[int, int]:
    """Return how many numbers the rows hold, and the position of the row that heads them."""
    counts = [sum(bool(_NUMBER.fullmatch(cell.strip())) for cell in cells) for cells in rows]
    spans = list(map(_span, rows))
    body = [
        at
        for at, cells in enumerate(rows)
        if 2 * counts[at] > sum(bool(cell.strip()) for cell in cells[1:]) and spans[at] > 1
    ]
    if not body:
        return 0, _first_wide(rows)
    first, width = body[0], max(spans[at] for at in body)
    # A header may lack its corner, and a triangle its diagonal. Only a title is far wider.
    fitting = [at for at in range(first) if abs(spans[at] - width) <= 1 and spans[at] > 2]
    names = [at for at in fitting if len(set(rows[at][1:]) - {""}) > 1]
    plain = [at for at in names if not rows[at][0].lstrip().startswith("#")]
    if all(_ORDINAL.fullmatch(cell.strip()) for cell in rows[first][1:width]):
        return sum(counts), (plain or [first])[-1]  # The stations may be numbered.
    return sum(counts), (plain or names or [_first_wide(rows)])[-1]


def _first_wide(rows: list[list[str]]) -> int:
    spans = list(map(_span, rows))
    return next(at for at, span in enumerate(spans) if 2 * span > max(spans))


def _span(cells: list[str]) -> int:
    """Return the number of cells up to the last that is not empty."""
    return max((place for place, cell in enumerate(cells, 1) if cell.strip()), default=0)
