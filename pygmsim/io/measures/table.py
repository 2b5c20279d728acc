"""Tables with a column for each measure."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._arrays import Floats, Integers
from ..._errors import InputError, listing, warn
from ..._tables.headings import Column, Headings
from ..._tables.in_memory import Columns, table_of
from ..._tables.table import Table
from ...geometry.event import Event
from ...geometry.site_columns import OTHER_NAMES, PLACE_COLUMNS, SITE_NAMES, STATION_NAMES, sites_in
from ...network.station_measures import period_of
from ..files.archives import files
from ..files.limits import check_limit
from ..tables import rows as table_rows
from ..tables.header import header_and_rows
from ..tables.table import PathLike
from .gathering import Sensors, is_vertical
from .headings import (
    AVERAGES,
    PAIR,
    VERTICAL,
    Heading,
    factor_to,
    is_acceleration,
    measure_headings,
)

MOST_ROWS = 1_000_000

_HERTZ = {"": 1.0, "Hz": 1.0}
_USABLE_OVER_CORNER = 1.25
_SHORT_PERIOD_S = 0.3
_LOWEST = ("lowest usable frequency", "lowest usable freq", "lowest usable freq ave component")
COLUMNS = {
    "station_id": Column([*STATION_NAMES, "station sequence number", *SITE_NAMES, *OTHER_NAMES]),
    "event_id": Column(["earthquake id", "evid", "event name", "earthquake name", "eqid", "event"]),
    "station_type": Column(),
    "component": Column(["channel"]),
    "lowest_usable_hz": Column(_LOWEST, _HERTZ),
    "highpass_hz": Column(["highpass", "highpass corner", "fhp"], _HERTZ),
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


@dataclass(frozen=True, eq=False)
class MeasureTable:
    """A table's rows that can be placed, and for each other its earthquake, name and fault."""

    table: Table
    sensors: Sensors
    left_out: list[tuple[str, str, str]]


def file_content(path: Path) -> bytes:
    """Return a file's bytes, unpacked if it is compressed."""
    try:
        if (path.exists() and not (path.is_file() or path.is_dir())) or path.suffix == ".xlsx":
            return table_rows.file_bytes(path, 2**29)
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
    if sheets := table_rows.is_workbook(content):
        readings = table_rows.workbook_readings(path, content)
    else:
        if not (encoding := table_rows.marked_encoding(content) or encoding):
            warn(f"{path} is not in Unicode and was read as Windows-1252. Save it as UTF-8.")
        readings = table_rows.text_readings(path, content, encoding or table_rows.FALLBACK_ENCODING)
    names, rows = header_and_rows(path, readings, Headings(COLUMNS), sheets=sheets)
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


def measure_table(cells: Cells, further: Mapping[str, Column], event: Event | None) -> MeasureTable:
    """Return the sensors in a table, which may have further columns to keep."""
    cells = _with_units_row(cells)
    headings = measure_headings(cells.source, cells.header)
    table = _table(cells, headings, further)
    if not headings:
        raise table.missing_column("a column of measures, such as pga_g, pgv_cm_s or psa_0.3s_g")
    faults = _faults(table)
    left_out = [
        row for row in zip(table.text("event_id"), _names(table), faults, strict=True) if row[2]
    ]
    if len(left_out) == len(table):
        raise InputError(f"{cells.source} has no station that can be used: {faults[0]}.")
    if left_out:
        first = len(cells.columns[next(iter(headings))]) - len(table)
        table = _table(cells.picked(first + np.flatnonzero(faults == "")), headings, further)
    lowest = np.full(len(table), np.nan)
    for name, factor in (("highpass_hz", _USABLE_OVER_CORNER), ("lowest_usable_hz", 1.0)):
        if name in table:
            given = table.numbers(name)
            table.refuse(given < 0, lambda _: "a frequency cannot be negative.")
            lowest = np.where(np.isnan(given), lowest, factor * given)
    horizontal, vertical = _by_component(table, _values(table, headings))
    sensors = Sensors(
        _names(table),
        sites_in(table, "site_id", event),
        horizontal,
        vertical,
        lowest,
        table.text("component"),
    )
    return MeasureTable(table, sensors, left_out)


def _with_units_row(cells: Cells) -> Cells:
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


def _table(cells: Cells, headings: Mapping[int, Heading], further: Mapping[str, Column]) -> Table:
    # Headings are matched without punctuation, which would make 1.5 s and 15 s one period.
    aliases = {at: f"measure {at}" for at in headings}
    columns = (
        COLUMNS | dict(further) | {alias: Column(units={"": 1.0}) for alias in aliases.values()}
    )
    header = [aliases.get(at, heading) for at, heading in enumerate(cells.header)]
    try:
        table = table_of(replace(cells, header=header), columns)
    except InputError as error:
        raise InputError(str(error).replace("The table", cells.source, 1)) from None
    numbers = (
        table.row_numbers if cells.row_numbers is None else cells.row_numbers[table.row_numbers]
    )
    given = tuple(
        cells.header[at] if at in aliases else each for at, each in enumerate(table.header)
    )
    return replace(table, path=cells.source, header=given, row_numbers=numbers)


def _names(table: Table) -> list[str]:
    """Return the stations' names. Numbers that were saved as floats lose their '.0'."""
    names = table.text("station_id")
    if not any(re.fullmatch(r"\d+\.(?!0$)\d+", name) for name in names):
        names = [re.sub(r"^(\d+)\.0$", r"\1", name) for name in names]
    return [name or f"row {number}" for name, number in zip(names, table.row_numbers, strict=True)]


def _faults(table: Table) -> Any:
    """Return why each row cannot be used, or an empty string."""
    axes = [name for name in ("latitude", "longitude", "x_km", "y_km") if name in table]
    if len(axes) < 2:
        raise table.missing_column("latitude and longitude columns, or x_km and y_km")
    reasons: dict[str, Any] = {
        "it is a felt report": np.char.lower(table.text("station_type")) == "macroseismic",
        "it has no coordinates": np.isnan([table.numbers(name) for name in axes]).all(axis=0),
        "it gives the larger horizontal, not the mean": np.array(
            [
                bool(re.search("rotd100|max|larger|greater", c, re.I))
                for c in table.text("component")
            ]
        ),
    }
    return np.select(list(reasons.values()), list(reasons), "")


def _values(table: Table, headings: Mapping[int, Heading]) -> dict[tuple[str, str], Floats]:
    """Return each column in its measure's unit, by measure and component."""
    given = {at: table.numbers(f"measure {at}") for at in headings}
    factors, values, zeros = _factors(table, headings, given), {}, []
    for at, (name, component, _) in headings.items():
        if len(negative := np.flatnonzero(given[at] < 0)):
            raise InputError(
                f"{table.where(negative[0])}: {table.header[at]} is negative. "
                "Give its size, not its sign or its logarithm."
            )
        if (name, component) in values:
            raise InputError(f"{table.path}: {table.header[at]!r} gives {name} again. Remove one.")
        values[name, component] = np.where(given[at] > 0, given[at] * factors[at], np.nan)
        zeros += [table.header[at]] if (given[at] == 0).any() else []
    if zeros:
        warn(f"{table.path}: zeros in {listing(zeros)} count as missing.")
    return values


def _factors(
    table: Table, headings: Mapping[int, Heading], given: Mapping[int, Floats]
) -> dict[int, float]:
    """Return each column's factor. PSA without a unit has PGA's, if the values bear that out."""
    factors = {at: each.factor for at, each in headings.items() if each.factor}
    if not (unstated := [at for at in headings if at not in factors]):
        return factors
    peak = next((at for at in factors if headings[at].name == "pga_g"), None)
    periods = {at: period_of(headings[at].name) or 0 for at in unstated}
    if peak is not None and min(periods.values()) > 0:
        shortest = min(periods, key=periods.__getitem__)
        known = (given[shortest] > 0) & (given[peak] > 0)
        ratio = np.median(given[shortest][known] / given[peak][known]) if known.any() else np.nan
        if periods[shortest] > _SHORT_PERIOD_S or np.isnan(ratio):
            warn(f"{table.path}: PSA has no unit, and is taken in that of {table.header[peak]!r}.")
            ratio = 1.0
        if 0.4 < ratio < 4:
            return factors | dict.fromkeys(unstated, factors[peak])
    first = table.header[unstated[0]]
    unit = "g" if is_acceleration(headings[unstated[0]].name) else "cm/s"
    raise InputError(
        f"{table.path}: no unit is stated for {listing(repr(table.header[k]) for k in unstated)}. "
        f"Put it in the heading, like '{first} ({unit})'."
    )


def _by_component(
    table: Table, values: Mapping[tuple[str, str], Floats]
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Return the average horizontal's columns and the vertical's."""
    upright = np.array([is_vertical(name) for name in table.text("component")])
    nothing = np.full(len(table), np.nan)
    horizontal, vertical = {}, {}
    for name in dict.fromkeys(name for name, _ in values):
        first, second = (values.get((name, each), nothing) for each in PAIR)
        mean = np.where(np.isnan(first + second), np.fmax(first, second), np.sqrt(first * second))
        for average in reversed(AVERAGES):
            mean = np.where(np.isnan(better := values.get((name, average), nothing)), mean, better)
        horizontal[name] = np.where(upright, np.nan, mean)
        vertical[name] = np.where(upright, mean, values.get((name, VERTICAL), nothing))
    return horizontal, vertical
