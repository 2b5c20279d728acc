"""A square table of dissimilarities between named stations."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..._arrays import Floats
from ..._errors import InputError, listing
from ..._tables.cells import unguarded
from ..._tables.table import Table
from ...deformation.map import MOST_STATIONS
from ...deformation.table import checked_table
from ..files.content import PathLike
from .csv_writer import write_csv
from .table import read_table


def read_dissimilarity(
    path: PathLike, *, encoding: str | None = None
) -> tuple[tuple[str, ...], Floats]:
    """Return the stations' names and their table, with NaN for pairs that are left empty.

    The header names the stations, and so does the first column, in any order. Without such a
    column, the rows follow the header's order. One triangle is enough.
    """
    table = read_table(path, most_rows=MOST_STATIONS, encoding=encoding)
    columns = [place for place, heading in enumerate(table.header) if heading]
    labelled = len(columns) != len(table) or columns[0] > 0 or _names_rows(table)
    if labelled and re.fullmatch(r"0([.,]0*)?(e[-+]?0+)?", table.header[0], re.IGNORECASE):
        # A symmetric table's first row and column match, and would pass for names.
        raise InputError(f"{table.path} begins with numbers. Add a header that names the stations.")
    columns = [place for place in columns if place > 0 or not labelled]
    ids = tuple(unguarded(table.header[place]) for place in columns)
    if repeated := [name for name, count in Counter(map(str.upper, ids)).items() if count > 1]:
        raise InputError(
            f"{table.path}: the header must name each station once, but repeats "
            f"{listing(repeated)}."
        )
    if len(ids) < 3:
        raise table.missing_column("a column for each of three or more stations")
    rows = list(range(len(ids)))
    if labelled:
        rows, labels = _row_order(table, ids), table.text(0)
        ids = tuple(labels[row] for row in rows)
    values = np.column_stack([table.numbers(place) for place in columns])[rows]
    try:
        return ids, checked_table(values, ids)
    except InputError as error:
        raise InputError(f"{table.path}: {error}") from None


def write_dissimilarity(path: PathLike, ids: Sequence[str], table: Floats) -> None:
    """Write a table that `read_dissimilarity` reads."""
    rows = ([name, *row] for name, row in zip(ids, table, strict=True))
    write_csv(path, ["station_id", *ids], rows)


def _names_rows(table: Table) -> bool:
    return set(table.header[1:]) - {""} <= set(table.text(0))


def _row_order(table: Table, ids: Sequence[str]) -> list[int]:
    """Return the row of each station of the header, whatever its letter case."""
    labels, known = [label.upper() for label in table.text(0)], set(map(str.upper, ids))
    table.refuse(
        np.array([label not in known for label in labels]),
        lambda _: "the header has no such station. Name the stations above and beside the table.",
    )
    rows = {label: row for row, label in enumerate(labels)}
    table.refuse(
        np.array([rows[label] != row for row, label in enumerate(labels)]),
        lambda row: f"row {table.row_numbers[rows[labels[row]]]} has the same name. Remove one.",
    )
    if absent := [name for name in ids if name.upper() not in rows]:
        raise InputError(f"{table.path} has a column but no row for {listing(absent)}.")
    return [rows[name.upper()] for name in ids]
