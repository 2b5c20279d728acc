"""Tables with a column for each measure."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..._arrays import Floats
from ..._errors import InputError, listing, warn
from ..._tables.cells import MISSING_WORDS
from ..._tables.headings import bare
from ..._tables.table import Table
from ...geometry.event import Event
from ...geometry.site_columns import sites_in
from ...network.station_measures import period_of
from ..directions import Role, named_role, roles
from .averaging import Doubts, averaged
from .columns import read_measures
from .gathering import Sensors
from .headings import DAMPING, Heading, factor_to
from .layouts import Layout, layout_of
from .shakemap import is_felt

_USABLE_OVER_CORNER = 1.25
_SHORT_PERIOD_S = 0.3


@dataclass(frozen=True, eq=False)
class MeasureTable:
    """A table's rows that can be placed, and for each other its earthquake, name and fault."""

    table: Table
    earthquakes: Sequence[str]
    sensors: Sensors
    left_out: list[tuple[str, str, str]]


def measure_table(
    table: Table, event: Event | None, horizontal: str | None, doubts: Doubts
) -> MeasureTable:
    """Return the sensors in a table. `horizontal` is what a measure is of, if nothing says."""
    layout = layout_of(table.header)
    headings, unread = read_measures(table.path, table.header, layout)
    if unread:
        warn(
            f"{table.path}: {listing(map(repr, unread))} is not read: it is not a measure that is "
            "used, or its period, damping, unit or component is not clear."
        )
    if not headings:
        raise table.missing_column("a column of measures, such as PGA or SA(0.3), with its unit")
    faults, earthquakes = _faults(table), _earthquakes(table)
    left_out = [row for row in zip(earthquakes, _names(table), faults, strict=True) if row[2]]
    if len(left_out) == len(table):
        raise InputError(f"{table.path} has no station that can be used: {faults[0]}.")
    if left_out:
        kept = np.flatnonzero(faults == "")
        table, earthquakes = table.picked(kept), [earthquakes[row] for row in kept]
    names, channels = _names(table), table.text("component")
    # A column of components says what the measures are of, and no convention applies.
    unnamed = "" if any(channels) else horizontal or _component(table, layout)
    values, vertical = _by_component(table, headings, layout, unnamed, names, doubts)
    lowest, lowest_vertical = _lowest_usable(table)
    if all(np.isnan(each).all() for each in values.values()):
        lowest = np.fmax(lowest, lowest_vertical)
    else:
        for name, column in vertical.items():
            column[lowest_vertical * (period_of(name) or 0) > 1] = np.nan
    sites = sites_in(table, "site_id", event)
    sensors = Sensors(names, sites, values, vertical, lowest, channels, table.text("orientation"))
    return MeasureTable(table, earthquakes, sensors, left_out)


def _labels(table: Table, column: str) -> list[str]:
    """Return a column of names. Numbers that were saved as floats lose their '.0'."""
    names = table.text(column)
    if any(re.fullmatch(r"\d+\.(?!0$)\d+", name) for name in set(names)):
        return names
    return [name[:-2] if name.endswith(".0") and name[:-2].isdigit() else name for name in names]


def _names(table: Table) -> list[str]:
    pairs = zip(_labels(table, "station_id"), table.row_numbers, strict=True)
    return [name or f"row {number}" for name, number in pairs]


def _earthquakes(table: Table) -> list[str]:
    """Return each row's earthquake, by a name of its own. Case and kinds of space do not count."""
    rows = list(zip(_labels(table, "event_id"), _labels(table, "event_number"), strict=True))
    keys, firsts = {}, dict[tuple[str, str], str]()
    for row in dict.fromkeys(rows):
        name, number = (" ".join(each.split()) for each in row)
        if number.casefold() in MISSING_WORDS or re.fullmatch(r"-999+(\.0)?", number):
            number = ""
        if number and (name.casefold() in MISSING_WORDS or re.fullmatch(r"-999+(\.0)?", name)):
            name = number
        keys[row] = key = (number, "" if number else unicodedata.normalize("NFKC", name).casefold())
        firsts.setdefault(key, name)
    uses = Counter(firsts.values())
    names = {k: name if uses[name] == 1 else f"{name} ({k[0]})" for k, name in firsts.items()}
    return [names[keys[row]] for row in rows]


def _faults(table: Table) -> Any:
    """Return why each row cannot be used, or an empty string."""
    axes = [name for name in ("latitude", "longitude", "x_km", "y_km") if name in table]
    if len(axes) < 2:
        raise table.missing_column("latitude and longitude columns, or x_km and y_km")
    kinds = list(zip(table.text("station_type"), table.text("network"), strict=True))
    felt = {kind: is_felt(*kind) for kind in set(kinds)}
    damping, percentile = table.numbers("damping"), table.numbers("rotd_percentile")
    reasons: dict[str, Any] = {
        "it is a felt report": np.array([felt[kind] for kind in kinds]),
        "it has no coordinates": np.isnan([table.numbers(name) for name in axes]).all(axis=0),
        "its spectra are not at 5 % damping": (damping > 0) & ~np.isin(damping, [DAMPING, 5]),
        "it gives another RotD than RotD50": np.abs(percentile - 50) > 0,
    }
    return np.select(list(reasons.values()), list(reasons), "")


def _component(table: Table, layout: Layout) -> str:
    """Return what the publisher's measures are of, where their headings do not say."""
    pattern, file = layout.component_in_name, Path(table.path).name.casefold()
    if not (pattern and (named := re.search(pattern, file))):
        return layout.component
    if named_role(named[1]) != Role.UNPLACED:
        return named[1]
    if re.match(r"(gm)?rot[di]\D*(?!50)\d", named[1]):
        raise InputError(
            f"{table.path}: by its name it holds {named[1]}. Give the table of RotD50."
        )
    return layout.component


def _lowest_usable(table: Table) -> tuple[Floats, Floats]:
    """Return the frequencies below which the horizontals, and the vertical, are not to be used."""

    def given(name: str) -> Floats:
        values = table.numbers(name)
        table.refuse(values < 0, lambda _: f"{table.heading(name)} cannot be negative.")
        return values

    corners = [given(f"highpass_{each}hz") for each in ("", "h1_", "h2_", "v_")]
    longest = given("longest_usable_s")
    stated = np.fmax(given("lowest_usable_hz"), 1 / np.where(longest > 0, longest, np.nan))
    both = np.array([stated, given("lowest_usable_v_hz")])
    from_corners = _USABLE_OVER_CORNER * np.array([np.fmax.reduce(corners[:3]), corners[3]])
    level, upward = np.where(np.isnan(both), from_corners, both)
    if np.isnan(np.fmax(level, upward)).all():
        known = {
            table.heading(name) for name in ("lowest_usable_hz", "highpass_hz") if name in table
        }
        like = [
            each for each in table.header if re.search("highpass|(low|long)estusable", bare(each))
        ]
        if like := [each for each in like if each not in known]:
            warn(
                f"{table.path}: {listing(map(repr, like))} sets no limit to the spectra. If it "
                "should, rename it lowest_usable_hz or highpass_hz."
            )
    return level, upward


def _by_component(
    table: Table,
    headings: Mapping[int, Heading],
    layout: Layout,
    unnamed: str,
    names: Sequence[str],
    doubts: Doubts,
) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Return the average horizontal's columns and the vertical's."""
    values, columns = _values(table, headings, layout), defaultdict[str, dict[str, int]](dict)
    for at, (name, channel, _) in headings.items():
        if columns[name].setdefault(channel or unnamed, at) != at:
            raise InputError(f"{table.path}: {table.header[at]!r} gives {name} again. Remove one.")
    horizontal, vertical, doubted = {}, {}, defaultdict[str, list[str]](list)
    for name, own in columns.items():
        parts, doubt = roles(tuple(own))
        doubted[doubt] += [table.header[at] for at in own.values()]
        given = np.column_stack([values[at] for at in own.values()]).ravel()
        starts = len(own) * np.arange(len(table))
        horizontal[name], vertical[name] = averaged(
            name, given, np.tile(parts, len(table)), starts, names, doubts
        )
    for doubt in filter(None, doubted):
        doubts.add(doubt, map(repr, doubted[doubt]))
    return horizontal, vertical


def _values(table: Table, headings: Mapping[int, Heading], layout: Layout) -> dict[int, Floats]:
    """Return each column in its measure's unit."""
    given = {at: table.numbers(at) for at in headings}
    if layout.signed:
        given = {at: np.abs(each) for at, each in given.items()}
    factors = _factors(table, headings, layout, given)
    for at, column in given.items():
        if len(negative := np.flatnonzero(column < 0)):
            raise InputError(
                f"{table.where(negative[0])}: {table.header[at]} is negative. "
                "Give its size, not its sign or its logarithm."
            )
    if zeros := [table.header[at] for at, column in given.items() if (column == 0).any()]:
        warn(f"{table.path}: zeros in {listing(zeros)} count as missing.")
    return {at: np.where(each > 0, each * factors[at], np.nan) for at, each in given.items()}


def _factors(
    table: Table, headings: Mapping[int, Heading], layout: Layout, given: Mapping[int, Floats]
) -> dict[int, float]:
    """Return each column's factor. PSA without a unit has PGA's, if the values bear that out."""
    factors = {at: each.factor for at, each in headings.items() if each.factor}
    peak = next((at for at in factors if headings[at].name == "pga_g"), None)
    # A PGA in another unit than its publisher's shows that someone has converted the table.
    edited = peak is not None and factors[peak] != factor_to("pga_g", layout.unit("pga") or "")
    for at, (name, _, stated) in headings.items():
        if not (stated or (edited and name.startswith("psa"))) and (unit := layout.unit(name)):
            factors[at] = factor_to(name, unit) or np.nan
    if not (unstated := [at for at in headings if at not in factors]):
        return factors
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
    raise InputError(
        f"{table.path}: no unit is stated for {listing(repr(table.header[k]) for k in unstated)}. "
        "Find out which the table's author used, and put it in brackets after each heading."
    )
