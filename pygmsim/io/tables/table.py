"""Tables as people save them: any delimiter, encoding and decimal mark, or a workbook."""

import math
import os
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ..._arrays import Booleans, Floats, Integers
from ..._errors import InputError, listing, warn
from ..files.limits import MAX_UNPACKED_BYTES
from . import rows as table_rows
from .csv_writer import unguarded
from .header import Column, Headings, header_and_rows
from .rows import Rows

PathLike = str | os.PathLike[str]

MISSING_WORDS = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "unknown", "-", "--", "–", "—", "?"}
)
MISSING_NUMBERS = (-999.0, -9999.0, -99999.0, -12345.0)

_BLOCK_ROWS = 256
_SEPARATOR = "\0"
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d*))?")


@dataclass(frozen=True, eq=False)
class Table:
    """The cells of a file, by column. Its errors name the file, the row and the column."""

    path: Path
    header: tuple[str, ...]
    row_numbers: Integers
    _places: Mapping[str, int]
    _factors: Mapping[str, float]
    # A string for each block of a column takes a tenth of the memory of a string for each cell.
    _blocks: Mapping[int, list[str]]
    _encoding_guessed: bool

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

    def numbers(self, column: str | int) -> Floats:
        """Return a column, given by name or position, as numbers: NaN where one is missing."""
        parts: list[Floats] = []
        for block in self._column_blocks(column):
            parts.append(self._block_numbers(block, column, len(parts) * _BLOCK_ROWS))
        values = np.concatenate(parts)
        self.refuse(np.isinf(values), lambda row: f"{self._heading(column)} is infinite.")
        values[np.isin(values, MISSING_NUMBERS)] = np.nan
        return values * self._factors.get(str(column), 1.0)

    def where(self, row: int) -> str:
        """Return 'stations.csv, row 14 (TAR)', with the first column asked for as the label."""
        block, place = divmod(row, _BLOCK_ROWS)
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

    @property
    def _labels(self) -> list[str]:
        return next(iter(self._blocks.values()))

    def _row_name(self, row: int, label: str) -> str:
        return f"{self.path}, row {self.row_numbers[row]}" + (f" ({label:.40})" if label else "")

    def _column_blocks(self, column: str | int) -> list[str]:
        place = self._places.get(column) if isinstance(column, str) else column
        if place is not None:
            return self._blocks[place]
        return [_SEPARATOR * block.count(_SEPARATOR) for block in self._labels]

    def _heading(self, column: str | int) -> str:
        return self.header[self._places[column] if isinstance(column, str) else column]

    @cached_property
    def _decimal_mark(self) -> str:
        cells = chain.from_iterable(
            _trimmed(block) for blocks in self._blocks.values() for block in blocks[:8]
        )
        marks = [(match[1], cell) for cell in cells if (match := _DECIMAL.fullmatch(cell))]
        # In "1,234" the comma could be either mark, so such cells count only if all are so.
        clear = [mark for mark, cell in marks if not _GROUPED.fullmatch(cell)]
        return max(".,", key=(clear or [mark for mark, _ in marks]).count)

    def _block_numbers(self, block: str, column: str | int, first_row: int) -> Floats:
        mark = self._decimal_mark
        if "_" not in block and (mark == "." or "." not in block):
            try:
                cells = block.replace(mark, ".").split(_SEPARATOR)
                return np.array([float(cell or "nan") for cell in cells])
            except ValueError:
                pass
        values: list[float] = []
        for cell in _trimmed(block):
            try:
                values.append(_number(cell, mark))
            except InputError as error:
                place = self.where(first_row + len(values))
                raise InputError(f"{place}: {self._heading(column)} is {error}") from None
        return np.array(values)


def read_table(
    path: PathLike,
    columns: Mapping[str, Column] | None = None,
    *,
    most_rows: int,
    encoding: str | None = None,
) -> Table:
    """Return the table in a delimited text file or an .xlsx workbook.

    Parameters
    ----------
    path
        The file. Titles above the header, empty rows and comments are passed over.
    columns
        The columns to keep, by name, the one that labels a row first. The header is the row that
        names most of them. None keeps every column, under its heading and its position.
    most_rows
        The number of rows past which the table is refused.
    encoding
        The code page of a file that is not in Unicode. None tries Windows-1252, with a warning.

    """
    path = Path(path)
    content = table_rows.file_bytes(path, MAX_UNPACKED_BYTES)
    if sheets := table_rows.is_workbook(content):
        readings, guessed = table_rows.workbook_readings(path, content), False
    else:
        encoding = table_rows.marked_encoding(content) or encoding
        guessed = encoding is None
        readings = table_rows.text_readings(path, content, encoding or table_rows.FALLBACK_ENCODING)
    headings = Headings(columns) if columns else None
    header, rows = header_and_rows(path, readings, headings, sheets=sheets)
    found = headings.find(path, header) if headings else {}
    places = {name: place for name, (place, _) in found.items()}
    kept = list(places.values()) or list(range(len(header)))
    if not headings:
        places = {heading: place for place, heading in enumerate(header)}
    numbers, blocks = _gathered(path, _full_rows(path, rows, header), kept, most_rows)
    factors = {name: factor for name, (_, factor) in found.items()}
    return Table(path, header, numbers, places, factors, blocks, guessed)


def _full_rows(path: Path, rows: Rows, header: tuple[str, ...]) -> Rows:
    """Yield the rows that hold data, each as wide as the header."""
    width = max(place for place, heading in enumerate(header, 1) if heading)
    short = []
    for number, cells in rows:
        first = cells[0].strip() if cells else ""
        if first[:1] in ("", "#", "\x1a") and not "".join(cells[1:]).strip():
            continue
        if len(cells) > width and "".join(cells[width:]).strip():
            raise InputError(
                f"{path}, row {number}: there are more cells than the header's {width}. "
                "Put quotation marks round a name or a number that holds a comma."
            )
        if len(cells) < width:
            short.append(number)
        yield (
            number,
            cells if len(cells) == len(header) else cells + [""] * (len(header) - len(cells)),
        )
    if short:
        warn(f"{path}: the last cells of row {listing(short)} are absent, and count as empty.")


def _gathered(
    path: Path, rows: Rows, kept: list[int], most_rows: int
) -> tuple[Integers, dict[int, list[str]]]:
    """Return the rows' numbers, and the kept columns in blocks."""
    numbers: list[Integers] = []
    blocks: dict[int, list[str]] = {place: [] for place in kept}
    while batch := list(islice(rows, _BLOCK_ROWS)):
        if len(numbers) * _BLOCK_ROWS + len(batch) > most_rows:
            raise InputError(f"{path} has more than the limit of {most_rows:,} rows. Split it.")
        numbers.append(np.array([number for number, _ in batch], dtype=np.intp))
        for place, column in blocks.items():
            column.append(_SEPARATOR.join([cells[place] for _, cells in batch]))
            if column[-1].count(_SEPARATOR) >= len(batch):
                raise InputError(f"{path} holds bytes that are not text. Save it again as CSV.")
    if not numbers:
        raise InputError(f"{path} has a header but no rows.")
    return np.concatenate(numbers), blocks


def _trimmed(block: str) -> list[str]:
    cells = [cell.strip() for cell in block.split(_SEPARATOR)]
    return list(map(unguarded, cells)) if "'" in block or "=" in block else cells


def _number(cell: str, decimal_mark: str) -> float:
    """Return the number in a cell of a table whose other numbers have the given decimal mark."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    text = text.removeprefix("'").removesuffix("°")
    if text.casefold() in MISSING_WORDS:
        return math.nan
    if grouped := _GROUPED.fullmatch(text):
        separator, fraction = grouped.groups()
        if separator in " '" or fraction is not None or text.count(separator) > 1:
            text = text.replace(separator, "")
        elif separator != decimal_mark:
            raise InputError(
                f"{cell!r}, in a table whose decimal mark is {decimal_mark!r}. Write it as "
                f"{text.replace(separator, '')} or {text.replace(separator, decimal_mark)}."
            )
    try:
        return float(text.replace(",", ".").replace("_", "?"))
    except ValueError:
        raise InputError(f"{cell[:40]!r}, which is not a plain decimal number.") from None
