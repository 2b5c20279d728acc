"""Tables with a column for each measure."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._arrays import Floats
from ..._errors import InputError, listing, warn
from ..._tables.headings import Column
from ..._tables.in_memory import table_of
from ..._tables.table import Table
from ...geometry.event import Event
from ...geometry.site_columns import sites_in
from ...network.station_measures import period_of
from .cells import COLUMNS, Cells, with_units_row
from .gathering import Sensors, is_vertical
from .headings import AVERAGES, PAIR, VERTICAL, Heading, is_acceleration, measure_headings

_USABLE_OVER_CORNER = 1.25
_SHORT_PERIOD_S = 0.3


@dataclass(frozen=True, eq=False)
class MeasureTable:
    """A table's rows that can be placed, and for each other its earthquake, name and fault."""

    table: Table
    sensors: Sensors
    left_out: list[tuple[str, str, str]]


def measure_table(cells: Cells, further: Mapping[str, Column], event: Event | None) -> MeasureTable:
    """Return the sensors in a table, which may have further columns to keep."""
    cells = with_units_row(cells)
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
