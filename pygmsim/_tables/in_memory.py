"""A DataFrame, or a mapping of columns, as a Table. pandas itself is never imported."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError, listing
from .headings import Column, Headings
from .table import SEPARATOR, Table, in_blocks

_NAME = "The table"
_ABSENT = frozenset({"None", "nan", "<NA>", "NaT"})


class Columns(Protocol):
    """Whatever gives headings with their columns, as a dict and a DataFrame do."""

    def items(self) -> Iterable[tuple[Any, Any]]:
        """Return each heading, with its values."""


def table_of(given: Columns, headings: Headings) -> Table:
    """Return the columns that are known by their headings. Rows count from 0, as in Python."""
    pairs = _named_columns(given, headings.columns)
    header = tuple(heading for heading, _ in pairs)
    arrays = [_array(values) for _, values in pairs]
    first_cells = [str(array.flat[0]) if array.size else "" for array in arrays]
    with_units = headings.with_units(_NAME, header, first_cells)
    header, first = (with_units, 1) if with_units else (header, 0)
    found = headings.find(_NAME, header)
    kept = {place: arrays[place] for place, _ in found.values()}
    count = _row_count({header[place]: array for place, array in kept.items()})
    if count <= first:
        raise InputError(f"{_NAME} has no rows.")
    blocks, numbers = {}, {}
    for name, (place, _) in found.items():
        values = np.broadcast_to(kept[place], count)[first:]
        if values.dtype.kind == "f" or (values.dtype.kind in "iu" and headings.is_numeric(name)):
            numbers[place] = values.astype(np.float64)
        else:
            blocks[place] = in_blocks([_text(value) for value in values.tolist()])
    places = {name: place for name, (place, _) in found.items()}
    factors = {name: factor for name, (_, factor) in found.items()}
    rows = np.arange(first, count)
    return Table(_NAME, header, rows, places, factors, blocks, headings.columns, False, numbers)


def _named_columns(given: Any, columns: Mapping[str, Column]) -> list[tuple[str, Any]]:
    """Return the headings and their values. An index may label the rows, if no column does."""
    if not hasattr(given, "items") or getattr(given, "ndim", 2) != 2:
        raise InputError(
            f"Expected a table: a path, a DataFrame or a mapping of columns, "
            f"not {type(given).__name__}."
        )
    pairs = [(str(heading).strip(), values) for heading, values in given.items()]
    index = getattr(given, "index", None)
    if not hasattr(index, "names") or index is None:
        return pairs
    headings = [heading for heading, _ in pairs]
    levels = [name for name in index.names if name is not None and str(name) not in headings]
    pairs += [(str(name), index.get_level_values(name)) for name in levels]
    label = dict(list(columns.items())[:1])
    unlabelled = not Headings(label).count([heading for heading, _ in pairs])
    if unlabelled and index.nlevels == 1 and not Headings(columns).count(list(map(str, levels))):
        pairs += [(name, index) for name in label if levels or index.dtype.kind not in "iuf"]
    return pairs


def _array(values: Any) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray):
        return np.asarray(values.tolist(), dtype=object)
    # NumPy would make text of every number, and of NaN, in a list that holds any text.
    return np.asarray(values, dtype=None if hasattr(values, "dtype") else object)


def _row_count(arrays: Mapping[str, NDArray[Any]]) -> int:
    """Return the columns' common length. A single value serves for every row."""
    shapes = {heading: array.shape for heading, array in arrays.items() if array.ndim}
    if len(set(shapes.values())) > 1 or any(len(shape) > 1 for shape in shapes.values()):
        sizes = (f"{name} has {' by '.join(map(str, shape))}" for name, shape in shapes.items())
        raise InputError(f"{_NAME} needs one value a row in each column, but {listing(sizes)}.")
    return next((shape[0] for shape in shapes.values()), 1)


def _text(value: object) -> str:
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    text = str(value).replace(SEPARATOR, " ")
    return "" if text in _ABSENT and not isinstance(value, str) else text
