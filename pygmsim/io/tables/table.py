"""Tables as people save them: any delimiter, encoding and decimal mark, or a workbook."""

import os
from collections.abc import Mapping
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ..._arrays import Integers
from ..._errors import InputError, listing, warn
from ..._tables.headings import Column, Headings
from ..._tables.in_memory import Columns, table_of
from ..._tables.table import BLOCK_ROWS, SEPARATOR, Table
from ..files.archives import unpacked_bytes
from ..files.content import FALLBACK_ENCODING, PathLike, marked_encoding
from ..files.limits import MAX_UNPACKED_BYTES, check_limit
from .header import header_and_rows
from .rows import Rows, is_workbook, text_readings, workbook_readings


def read_table(
    path: PathLike | Columns,
    columns: Mapping[str, Column] | Headings | None = None,
    *,
    most_rows: int,
    encoding: str | None = None,
    content: bytes | None = None,
) -> Table:
    """Return the table in a delimited text file, compressed or not, or an .xlsx workbook.

    Parameters
    ----------
    path
        The file. Titles above the header, empty rows and comments are passed over, and a row
        of units below it is heeded. A DataFrame or a mapping of columns may stand for the file.
    columns
        The columns to keep, by name, the one that labels a row first. The header is the row that
        names most of them. None keeps every column, under its heading and its position.
    most_rows
        The number of rows past which the table is refused.
    encoding
        The code page of a file that is not in Unicode. None tries Windows-1252, with a warning.
    content
        The file's bytes, if they have been read: a pipe gives them only once.

    """
    headings = columns if isinstance(columns, Headings) else Headings(columns or {})
    if not isinstance(path, str | os.PathLike):
        table = table_of(path, headings)
        check_limit(len(table), most_rows, "rows")
        return table
    path = Path(path)
    content = unpacked_bytes(path, MAX_UNPACKED_BYTES) if content is None else content
    header, rows, guessed = _opened(path, content, headings if columns else None, encoding)
    rows = _full_rows(path, rows, header)
    if columns and (first := next(rows, None)):
        with_units = headings.with_units(path, header, first[1])
        header, rows = (with_units, rows) if with_units else (header, chain([first], rows))
    found = headings.find(path, header)
    places = {name: place for name, (place, _) in found.items()}
    kept = list(places.values()) or list(range(len(header)))
    if not columns:
        places = {heading: place for place, heading in enumerate(header)}
    elif len(set(kept)) > 1 and places:
        rows = _with_data(path, rows, places.get(next(iter(headings.columns))))
    numbers, blocks = _gathered(path, rows, kept, most_rows)
    factors = {name: factor for name, (_, factor) in found.items()}
    return Table(path, header, numbers, places, factors, blocks, headings.columns, guessed)


def _opened(
    path: Path, content: bytes, headings: Headings | None, encoding: str | None
) -> tuple[tuple[str, ...], Rows, bool]:
    """Return a file's header, the rows below it, and whether its code page had to be guessed."""
    if is_workbook(content):
        return *header_and_rows(
            path, workbook_readings(path, content), headings, sheets=True
        ), False
    encoding = marked_encoding(content) or encoding
    readings = text_readings(path, content, encoding or FALLBACK_ENCODING)
    return *header_and_rows(path, readings, headings, sheets=False), encoding is None


def _full_rows(path: Path, rows: Rows, header: tuple[str, ...]) -> Rows:
    """Yield the rows that are not empty, each as wide as the header."""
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


def _with_data(path: Path, rows: Rows, label: int | None) -> Rows:
    """Yield the rows that hold more than a name or a note."""
    bare = []
    for number, cells in rows:
        if not (cells[0] and cells[1]):  # Nearly every row is settled by this.
            (at, text), *others = [(at, cell) for at, cell in enumerate(cells) if cell.strip()]
            if not others and (at == label or (at == 0 and text.strip()[0].isalpha())):
                bare.append(f"{number} ({text.strip():.40})")
                continue
        yield number, cells
    if bare:
        warn(f"{path}: row {listing(bare)} holds only a name or a note, and is left out.")


def _gathered(
    path: Path, rows: Rows, kept: list[int], most_rows: int
) -> tuple[Integers, dict[int, list[str]]]:
    """Return the rows' numbers, and the kept columns in blocks."""
    numbers: list[Integers] = []
    blocks: dict[int, list[str]] = {place: [] for place in kept}
    while batch := list(islice(rows, BLOCK_ROWS)):
        if len(numbers) * BLOCK_ROWS + len(batch) > most_rows:
            raise InputError(f"{path} has more than the limit of {most_rows:,} rows. Split it.")
        numbers.append(np.array([number for number, _ in batch], dtype=np.intp))
        for place, column in blocks.items():
            column.append(SEPARATOR.join([cells[place] for _, cells in batch]))
            if column[-1].count(SEPARATOR) >= len(batch):
                raise InputError(f"{path} holds bytes that are not text. Save it again as CSV.")
    if not numbers:
        raise InputError(f"{path} has a header but no rows.")
    return np.concatenate(numbers), blocks
