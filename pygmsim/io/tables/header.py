"""Finding a table's header, and the columns that it names."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

from ..._errors import InputError, warn
from .rows import Rows

_SEARCH_ROWS = 100
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_ORDINAL = re.compile(r"0*[1-9]\d*")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Column:
    """A column to look for.

    Attributes
    ----------
    synonyms
        Its other headings, best first. Case, spaces and punctuation do not count.
    units
        The factor for each unit that may follow a heading, with "" for none. Text has no units.

    """

    synonyms: Sequence[str] = ()
    units: Mapping[str, float] = field(default_factory=dict)


class Headings:
    """Every heading by which some columns are known."""

    def __init__(self, columns: Mapping[str, Column]) -> None:
        self._columns = columns
        self._known: dict[str, tuple[str, int, float]] = {}
        for name, column in columns.items():
            for rank, synonym in enumerate(column.synonyms, 1):
                for unit, factor in (column.units or {"": 1.0}).items():
                    self._known.setdefault(_key(synonym + unit), (name, rank, factor))
            self._known[_key(name)] = (name, 0, 1.0)

    def count(self, cells: Sequence[str]) -> int:
        """Return how many of the columns a row names."""
        return len({match[0] for cell in cells if (match := self._match(cell))})

    def find(self, path: Path, header: Sequence[str]) -> dict[str, tuple[int, float]]:
        """Return the position and the unit's factor of each column that the header names."""
        matches = [(match, at) for at, cell in enumerate(header) if (match := self._match(cell))]
        found = {}
        for name in self._columns:
            ranked = sorted((m[1], at, m[2]) for m, at in matches if m[0] == name)
            if not ranked:
                continue
            rank, at, factor = ranked[0]
            if len(ranked) > 1 and ranked[1][0] == rank:
                raise InputError(
                    f"{path}: two columns, {header[at]!r} and {header[ranked[1][1]]!r}, "
                    f"give {name}. Rename or remove one."
                )
            if not factor:
                units = ", ".join(filter(None, self._columns[name].units))
                raise InputError(f"{path}: the unit of {header[at]!r} is not one of {units}.")
            found[name] = (at, factor)
        return found

    def _match(self, heading: str) -> tuple[str, int, float] | None:
        """Return the column's name, the heading's rank, and a factor: 0 for an unknown unit."""
        if match := self._known.get(_key(heading)):
            return match
        if match := self._known.get(_key(_BRACKETS.sub("", heading))):
            name, rank, _ = match
            units = self._columns[name].units
            stated = _key("".join(_BRACKETS.findall(heading)))
            factors = {_key(unit): factor for unit, factor in units.items()}
            return name, rank + 100, factors.get(stated, 0.0) if units else 1.0
        return None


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
            candidates.append((score, head[at][1], chain(head[at + 1 :], rows)))
    if not candidates:
        raise failure
    score, header, body = max(candidates, key=lambda candidate: candidate[0])
    if sheets and score > 1 and sum(other[0] == score for other in candidates) > 1:
        warn(f"{path} has more than one sheet that could be the table. The first was read.")
    return tuple(cell.strip() for cell in header), body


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


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", heading).casefold())
