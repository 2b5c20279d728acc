"""The columns of a table of measures, which depend on who published it."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..._errors import InputError
from ..._tables.headings import Column, Headings, bare
from ...geometry.site_columns import HERTZ, OTHER_NAMES, PLACE_COLUMNS, SITE_NAMES, STATION_NAMES
from ..directions import Role, named_role
from .headings import Heading, factor_to, measure_headings
from .layouts import Layout, layout_of

MOST_ROWS = 1_000_000

_LOWEST = ("lowest usable frequency", "lowest usable freq", "lowest usable freq ave component")
_LONGEST = ("longest usable period", "longest usable period for psa ave component")


def _corner(*channels: str) -> Column:
    forms = ("{} highpass", "highpass {}", "hp {}")
    return Column([form.format(channel) for form in forms for channel in channels], HERTZ)


COLUMNS = {
    "station_id": Column([*STATION_NAMES, "station sequence number", *SITE_NAMES, *OTHER_NAMES]),
    "event_id": Column(["earthquake id", "evid", "event name", "earthquake name", "event"]),
    "event_number": Column(["eqid"]),
    "station_type": Column(),
    "network": Column(["network code", "netid"]),
    "component": Column(["channel", "comp", "channel code", "imc", "direction"]),
    "orientation": Column(),
    "rotd_percentile": Column(units={"": 1.0}),
    "damping": Column(["damping", "damping ratio"], {"": 1.0}),
    "lowest_usable_hz": Column(_LOWEST, HERTZ),
    "lowest_usable_v_hz": Column(["lowest usable freq v"], HERTZ),
    "longest_usable_s": Column(_LONGEST, {"": 1.0, "s": 1.0, "sec": 1.0}),
    "highpass_hz": Column(["highpass", "highpass corner", "fhp"], HERTZ),
    "highpass_h1_hz": _corner("h1"),
    "highpass_h2_hz": _corner("h2"),
    "highpass_v_hz": _corner("v", "z"),
} | PLACE_COLUMNS


class MeasureHeadings(Headings):
    """Some columns by their names, and every measure by its position."""

    def count(self, cells: Sequence[str]) -> int:
        """Return how many of the columns a row names, with one for all its measures."""
        return super().count(cells) + any(re.match(r"(?i)pg[av]|p?sa[\W_\d]", c) for c in cells)

    def find(self, path: object, header: Sequence[str]) -> dict[str, tuple[int, float]]:
        """Return the position and the unit's factor of each column to keep."""
        layout = layout_of(header)
        columns = {
            name: replace(column, synonyms=[*layout.columns.get(name, ()), *column.synonyms])
            for name, column in self.columns.items()
        }
        measures = {f"measure {at}": (at, 1.0) for at in read_measures(path, header, layout)[0]}
        return Headings(columns).find(path, header) | measures

    def with_units(
        self, path: object, header: Sequence[str], cells: Sequence[str]
    ) -> tuple[str, ...] | None:
        """Return the header with the units from the row below it, or None if that row is data."""
        units = [cell.strip(" ()[]") for cell in cells]
        if any(re.fullmatch(r"[-+\d.,]*\d", unit) for unit in units):
            return None
        merged = super().with_units(path, header, cells)
        if not any(factor_to(name, unit) for unit in units for name in ("pga_g", "pgv_cm_s")):
            return merged
        named = list(merged or header)
        for at, measure in _headings(path, header, layout_of(header)).items():
            if not (measure and bare(units[at])):
                continue
            if not measure.factor:
                named[at] = f"{header[at]} ({units[at]})"
            elif not math.isclose(
                measure.factor, factor_to(measure.name, units[at]) or measure.factor
            ):
                raise InputError(
                    f"{path}: in the row of units, {units[at][:40]!r} contradicts the heading "
                    f" {header[at]!r}."
                )
        return tuple(named)


def read_measures(
    path: object, header: Sequence[str], layout: Layout
) -> tuple[dict[int, Heading], list[str]]:
    """Return the measures that can be read, by position, and the headings of those that cannot."""
    read, unread = {}, []
    for at, measure in _headings(path, header, layout).items():
        if (
            measure
            and named_role(measure.channel) != Role.UNPLACED
            and (measure.factor or not layout.units or layout.unit(measure.name))
        ):
            read[at] = measure
        else:
            unread.append(header[at])
    return read, unread


def _headings(path: object, header: Sequence[str], layout: Layout) -> Mapping[int, Heading | None]:
    try:
        return measure_headings(header, layout.words)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
