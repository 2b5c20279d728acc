"""A table's cells by column, as text or as numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np

from .._arrays import Booleans, Floats, Integers
from .._errors import InputError, listing, warn
from .cells import MISSING_NUMBERS, angle, number, unguarded, usual_decimal_mark
from .headings import Column

BLOCK_ROWS = 256
SEPARATOR = "\0"


@dataclass(frozen=True, eq=False)
class Table:
    """Cells by column. Errors name the table by its `path`, and the row and the column."""

    path: Path | str
    header: tuple[str, ...]
    row_numbers: Integers
    _places: Mapping[str, int]
    _factors: Mapping[str, float]
    # A string for each block of a column takes a tenth of the memory of a string for each cell.
    _blocks: Mapping[int, list[str]]
    _columns: Mapping[str, Column]
    _encoding_guessed: bool = False
    # The columns that came as numbers, and so have no blocks.
    _arrays: Mapping[int, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, column: str) -> bool:
        return column in self._places

    def text(self, column: str | int) -> list[str]:
        """Return a column, given by name or position, as trimmed text: empty if it is absent."""
        cells = list(chain.from_iterable(map(_trimmed, self._column_blocks(column))))
        if self._encoding_guessed and (odd := [cell for cell in cells if not cell.isascii()]):
            warn(
                f"{self.path} is not in Unicode and was read as Windows-1252, which gives "
                f"{listing(odd, 3)}. If that is wrong, save it as UTF-8 or give --encoding."
            )
        return cells

    def last(self, column: str) -> str:
        """Return the last cell of a column of text: empty if there is no such column."""
        blocks = self._blocks.get(self._places.get(column, -1))
        return _trimmed(blocks[-1])[-1] if blocks else ""

    def numbers(self, column: str | int) -> Floats:
        """Return a column, given by name or position, as numbers: NaN where one is missing."""
        if (place := self._place(column)) is not None and place in self._arrays:
            values = self._arrays[place].copy()
        else:
            blocks = enumerate(self._column_blocks(column))
            values = np.concatenate(
                [self._block_numbers(b, column, k * BLOCK_ROWS) for k, b in blocks]
            )
        self.refuse(np.isinf(values), lambda row: f"{self.heading(column)} is infinite.")
        values[np.isin(values, MISSING_NUMBERS)] = np.nan
        if (factor := self._factors.get(str(column), 1.0)) < 0:
            self.refuse(
                values < 0,
                lambda _: (
                    f"the heading {self.heading(column)!r} gives the hemisphere, and the cell "
                    "gives one too, or a minus sign. Keep one of them."
                ),
            )
        return values * factor

    def picked(self, rows: Integers) -> "Table":
        """Return some of the rows."""

        def kept(blocks: list[str]) -> list[str]:
            cells = SEPARATOR.join(blocks).split(SEPARATOR)
            return in_blocks([cells[row] for row in rows.tolist()])

        return replace(
            self,
            row_numbers=self.row_numbers[rows],
            _blocks={place: kept(blocks) for place, blocks in self._blocks.items()},
            _arrays={place: values[rows] for place, values in self._arrays.items()},
        )

    def heading(self, column: str | int) -> str:
        """Return the heading of a column that is given by name or position."""
        return self.header[self._places[column] if isinstance(column, str) else column]

    def where(self, row: int) -> str:
        """Return 'stations.csv, row 14 (TAR)', with the first column asked for as the label."""
        block, place = divmod(row, BLOCK_ROWS)
        return self._row_name(row, _trimmed(self._labels[block])[place])

    def row_names(self) -> list[str]:
        """Return `where` for every row."""
        labels = chain.from_iterable(map(_trimmed, self._labels))
        return [self._row_name(row, label) for row, label in enumerate(labels)]

    def refuse(self, bad: Booleans, reason: Callable[[int], str | None]) -> None:
        """Raise an InputError with the reason for the first bad row, if there is one."""
        if len(rows := np.flatnonzero(bad)):
            others = f" Other rows like it: {listing(self.row_numbers[rows[1:]], 5)}."
            message = f"{self.where(rows[0])}: {reason(rows[0])}"
            raise InputError(message + (others if len(rows) > 1 else ""))

    def missing_column(self, wanted: str) -> InputError:
        """Return the error for a column that is needed and absent."""
        found = listing(filter(None, self.header), 20)
        return InputError(f"{self.path} needs {wanted}. Its columns are: {found}.")

    @cached_property
    def _labels(self) -> list[str]:
        first = next(iter(self._columns), 0)
        if self._place(first) is None:
            return in_blocks([""] * len(self))
        return self._column_blocks(first)

    def _row_name(self, row: int, label: str) -> str:
        return f"{self.path}, row {self.row_numbers[row]}" + (f" ({label:.40})" if label else "")

    def _place(self, column: str | int) -> int | None:
        return self._places.get(column) if isinstance(column, str) else column

    def _column_blocks(self, column: str | int) -> list[str]:
        if (place := self._place(column)) is None:
            return in_blocks([""] * len(self))
        if place in self._arrays:
            values = self._arrays[place].tolist()
            return in_blocks(["" if value != value else f"{value:.15g}" for value in values])
        return self._blocks[place]

    @cached_property
    def _decimal_mark(self) -> str:
        first = (block for blocks in self._blocks.values() for block in blocks[:8])
        return usual_decimal_mark(chain.from_iterable(map(_trimmed, first)))

    def _block_numbers(self, block: str, column: str | int, first_row: int) -> Floats:
        mark = self._decimal_mark
        if "_" not in block and (mark == "." or "." not in block):
            try:
                cells = block.replace(mark, ".").split(SEPARATOR)
                return np.array([float(cell or "nan") for cell in cells])
            except ValueError:
                pass
        values: list[float] = []
        for cell in _trimmed(block):
            try:
                values.append(self._number(cell, column))
            except InputError as error:
                place = self.where(first_row + len(values))
                raise InputError(f"{place}: {self.heading(column)} is {error}") from None
        return np.array(values)

    def _number(self, cell: str, column: str | int) -> float:
        """Return a cell's number, which the column's factor has yet to multiply."""
        known = self._columns.get(str(column))
        if not (known and known.hemispheres):
            return number(cell, self._decimal_mark)
        degrees, lettered = angle(cell, self._decimal_mark, known.hemispheres)
        return degrees * self._factors[str(column)] if lettered else degrees


def in_blocks(cells: Sequence[str]) -> list[str]:
    """Return a column's cells as a Table keeps them."""
    return [SEPARATOR.join(cells[at : at + BLOCK_ROWS]) for at in range(0, len(cells), BLOCK_ROWS)]


def _trimmed(block: str) -> list[str]:
    cells = [cell.strip() for cell in block.split(SEPARATOR)]
    return list(map(unguarded, cells)) if "'" in block or "=" in block else cells
