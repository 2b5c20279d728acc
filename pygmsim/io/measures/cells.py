"""The cells of a table of measures, whose columns are not known beforehand."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._arrays import Integers
from ..._errors import InputError, warn
from ..._tables.headings import Column, Headings
from ..._tables.in_memory import Columns
from ...geometry.site_columns import HERTZ, OTHER_NAMES, PLACE_COLUMNS, SITE_NAMES, STATION_NAMES
from ..files.archives import files
from ..files.content import PathLike, file_bytes
from ..files.limits import check_limit
from ..tables.table import opened_table
from .headings import factor_to

MOST_ROWS = 1_000_000

_LOWEST = ("lowest usable frequency", "lowest usable freq", "lowest usable freq ave component")
COLUMNS = {
    "station_id": Column([*STATION_NAMES, "station sequence number", *SITE_NAMES, *OTHER_NAMES]),
    "event_id": Column(["earthquake id", "evid", "event name", "earthquake name", "eqid", "event"]),
    "station_type": Column(),
    "component": Column(["channel"]),
    "lowest_usable_hz": Column(_LOWEST, HERTZ),
    "highpass_hz": Column(["highpass", "highpass corner", "fhp"], HERTZ),
} | PLACE_COLUMNS


@dataclass(frozen=True, eq=False)
class Cells:
    """A table's columns before any is understood, from a file or from memory."""

    source: str
    header: Sequence[str]
    columns: Sequence[Any]
    row_numbers: Integers | None = None
    index: Any = None

    def items(self) -> Iterator[tuple[str, Any]]:
        """Return each heading with its values, as a DataFrame does."""
        return zip(self.header, self.columns, strict=True)

    def picked(self, rows: Integers) -> "Cells":
        """Return some of the rows."""
        columns = [
            np.asarray(each, dtype=object)[rows] if np.ndim(each) else each for each in self.columns
        ]
        numbers = rows if self.row_numbers is None else self.row_numbers[rows]
        index = None if self.index is None else self.index[rows]
        return Cells(self.source, self.header, columns, numbers, index)


def file_content(path: Path) -> bytes:
    """Return a file's bytes, unpacked if it is compressed."""
    try:
        if (path.exists() and not (path.is_file() or path.is_dir())) or path.suffix == ".xlsx":
            return file_bytes(path, 2**29)
        if len(found := files(path)) != 1:
            raise InputError(f"it holds {len(found)} files. Name one, as in {path.name}/table.csv.")
        return found[0].content()
    except InputError as error:
        raise InputError(str(error) if str(path) in str(error) else f"{path}: {error}") from None


def cells_of(
    given: PathLike | Columns, encoding: str | None, content: bytes | None = None
) -> Cells:
    """Return the cells of a DataFrame or a mapping, or of a file whose content may be at hand."""
    if not isinstance(given, str | os.PathLike):
        if not hasattr(given, "items"):
            raise InputError(f"Expected a path or a DataFrame, not {type(given).__name__}.")
        pairs = list(given.items())
        header, columns = [str(heading) for heading, _ in pairs], [values for _, values in pairs]
        return Cells("The table", header, columns, None, getattr(given, "index", None))
    path = Path(given)
    content = file_content(path) if content is None else content
    names, rows, guessed = opened_table(path, content, Headings(COLUMNS), encoding)
    if guessed:
        warn(
            f"{path} is not in Unicode and was read as Windows-1252. If that is wrong, save it as "
            "UTF-8 or give --encoding."
        )
    width = max(at for at, heading in enumerate(names, 1) if heading)
    numbers, kept = [], []
    for number, cells in rows:
        if "".join(cells[1:]).strip():
            if len(cells) < width or "".join(cells[width:]).strip():
                raise InputError(f"{path}, row {number}: it has {len(cells)} cells, not {width}.")
            numbers.append(number)
            kept.append(cells[:width])
            check_limit(len(kept), MOST_ROWS, f"rows of {path}")
    if not kept:
        raise InputError(f"{path} has a header but no rows.")
    return Cells(str(path), names[:width], list(zip(*kept, strict=True)), np.array(numbers))


def with_units_row(cells: Cells) -> Cells:
    """Return the cells with a first row of units, if there is one, moved into the headings."""
    units = [
        str(next(iter(each), "")).strip(" ()[]") if np.ndim(each) else "" for each in cells.columns
    ]
    if not any(factor_to(name, unit) for unit in units for name in ("pga_g", "pgv_cm_s")):
        return cells
    if any(re.fullmatch(r"[-+\d.,]*\d", unit) for unit in units):
        return cells
    header = [
        heading
        if re.sub(r"[\W_]", "", unit) in re.sub(r"[\W_]", "", heading)[-len(unit) :]
        else f"{heading} ({unit})"
        for heading, unit in zip(cells.header, units, strict=True)
    ]
    count = max(len(each) for each in cells.columns if np.ndim(each))
    return replace(cells.picked(np.arange(1, count)), header=header)
