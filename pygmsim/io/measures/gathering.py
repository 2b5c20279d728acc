"""From a row for each channel or sensor to one for each place."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats, Integers
from ..._errors import InputError, listing
from ...geometry.sites import COLUMNS, Sites
from ...network.station_measures import StationMeasures, period_of
from ..directions import Role, roles
from .averaging import Doubts, averaged, first_known

_AVERAGED = "rows at one place are averaged. Remove any that is from a borehole or a structure"


@dataclass(frozen=True, eq=False)
class Sensors:
    """Measures by row. Rows may share a name or a place, and may have no value at all.

    Attributes
    ----------
    values
        Those of the row's channel, or of the average horizontal if it names none.
    vertical
        Those that are known to be of the vertical.
    channels, orientations
        Each row's channel, and its orientation if that is stated. Either may be empty.

    """

    names: Sequence[str]
    sites: Sites
    values: Mapping[str, Floats]
    vertical: Mapping[str, Floats]
    lowest_usable_hz: Floats
    channels: Sequence[str]
    orientations: Sequence[str]


def gathered(
    sensors: Sensors, rows: Integers, excluded: dict[str, str], doubts: Doubts
) -> StationMeasures | None:
    """Return the stations in some rows, if any has a value. Those that have none join `excluded`.

    Rows at one place become one station, with the first row's name.
    """
    columns = [each[rows] for part in (sensors.values, sensors.vertical) for each in part.values()]
    has_value = ~np.isnan(np.reshape(columns, (-1, len(rows)))).all(axis=0)
    reasons = {sensors.names[row]: "it has no usable measure" for row in rows[~has_value]}
    places: dict[tuple[float, ...], list[int]] = {}
    positions = sensors.sites[rows].positions.round(4).tolist()
    for at in np.flatnonzero(has_value).tolist():
        places.setdefault(tuple(positions[at]), []).append(rows[at])
    if not (groups := list(places.values())):
        excluded |= reasons | excluded
        return None
    ids = _distinct([sensors.names[group[0]] for group in groups])
    for name, group in zip(ids, groups, strict=True):
        reasons |= {
            sensors.names[row]: f"it is averaged with {name}, at the same place"
            for row in group[1:]
        }
    horizontal, vertical, lowest = _by_station(sensors, groups, ids, doubts)
    kept = np.asarray(~np.isnan([*horizontal.values(), *vertical.values()]).all(axis=0))
    reasons |= {ids[at]: "its values are in doubt" for at in np.flatnonzero(~kept)}
    excluded |= reasons | excluded
    if not kept.any():
        return None
    order, starts = np.concatenate(groups), np.cumsum([0, *map(len, groups[:-1])])
    ground = {name: first_known(getattr(sensors.sites, name)[order], starts) for name in COLUMNS}
    sites = Sites(ids, **ground)[kept]

    def given(part: Mapping[str, Floats]) -> dict[str, Floats]:
        return {name: each[kept] for name, each in part.items() if not np.isnan(each).all()}

    return StationMeasures(
        sites,
        given(horizontal),
        vertical=given(vertical),
        lowest_usable_hz=lowest[kept],
        excluded={name: why for name, why in excluded.items() if name not in sites},
    )


def none_usable(source: object, excluded: Mapping[str, str]) -> InputError:
    """Return the error for a list with no station to use."""
    details = listing((f"{name} ({reason})" for name, reason in excluded.items()), 3)
    ending = f": {details}." if details else "."
    return InputError(f"{source} has no station with a usable measure{ending}")


def _by_station(
    sensors: Sensors, groups: Sequence[Sequence[int]], ids: Sequence[str], doubts: Doubts
) -> tuple[dict[str, Floats], dict[str, Floats], Floats]:
    """Return the stations' horizontal and vertical measures, and lowest usable frequencies."""
    order, sizes = np.concatenate(groups), np.array(list(map(len, groups)))
    starts, lowest = sizes.cumsum() - sizes, sensors.lowest_usable_hz[order]
    own = [_roles(sensors, group, name, doubts) for name, group in zip(ids, groups, strict=True)]
    # Each row counts twice: in its own role, and for what it says of the vertical.
    parts = np.column_stack([np.concatenate(own), np.full(len(order), Role.VERTICAL)]).ravel()
    shared, nothing = np.repeat(sizes > 1, sizes), np.full(len(sensors.names), np.nan)
    horizontal, vertical = {}, {}
    for name in {**sensors.values, **sensors.vertical}:
        given = (part.get(name, nothing)[order] for part in (sensors.values, sensors.vertical))
        values = np.column_stack(list(given))
        values[shared & (lowest * (period_of(name) or 0) > 1)] = np.nan
        horizontal[name], vertical[name] = averaged(
            name, values.ravel(), parts, 2 * starts, ids, doubts
        )
    return horizontal, vertical, np.minimum.reduceat(lowest, starts)


def _roles(sensors: Sensors, rows: Sequence[int], name: str, doubts: Doubts) -> Sequence[Role]:
    """Return the roles of a station's rows."""
    # Names that repeat are those of stations at one place, and not of single channels.
    names = [sensors.names[row] for row in rows]
    owners = names if len(set(names)) < len(names) else [""] * len(rows)
    found: dict[int, Role] = {}
    for owner in dict.fromkeys(owners):
        own = [row for row, each in zip(rows, owners, strict=True) if each == owner]
        channels = tuple(sensors.channels[row] for row in own)
        parts, doubt = roles(channels, tuple(sensors.orientations[row] for row in own))
        for row, part in zip(own, parts, strict=True):
            found[row] = part
        doubts.add(doubt, [name] * bool(doubt))
        if "" in channels and Role.HORIZONTAL in parts:
            found |= {row: Role.UNPLACED for row in own if not sensors.channels[row]}
            doubts.add("a row that names no channel, beside others that do, is not used", [name])
    level = [at for at, row in enumerate(rows) if found[row] <= Role.HORIZONTAL]
    channels = tuple(sensors.channels[rows[at]] for at in level)
    if len({owners[at] for at in level}) > 1 or len(set(channels)) < len(level):
        doubts.add(_AVERAGED, [name])
    return [found[row] for row in rows]


def _distinct(names: Sequence[str]) -> list[str]:
    """Return the names, with a number after each that has come before."""
    seen, distinct = Counter[str](), []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct
