"""From a row for each sensor to one for each place."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats, Integers
from ..._errors import InputError, listing, warn
from ...geometry.sites import COLUMNS, Sites
from ...network.station_measures import StationMeasures, period_of

_VERTICAL = re.compile(r"([a-z]{2})?z|v|vert(ical)?|up|u-?d\d?|do?wn", re.I)


@dataclass(frozen=True, eq=False)
class Sensors:
    """Measures by row. Rows may share a name or a place, and may have no value at all."""

    names: Sequence[str]
    sites: Sites
    horizontal: Mapping[str, Floats]
    vertical: Mapping[str, Floats]
    lowest_usable_hz: Floats
    channels: Sequence[str]


def is_vertical(channel: str) -> bool:
    """Return whether a channel's name, such as HNZ or 10.HNZ, is that of a vertical."""
    return any(_VERTICAL.fullmatch(part) for part in channel.strip().split("."))


def gathered(
    sensors: Sensors, rows: Integers, excluded: Mapping[str, str]
) -> tuple[StationMeasures | None, list[str]]:
    """Return the stations in some rows, if any has a value, and those of several sensors.

    Rows at one place become one station, with their geometric mean and the first row's name.
    """
    values = [
        column[rows] for part in (sensors.horizontal, sensors.vertical) for column in part.values()
    ]
    has_value = ~np.isnan(np.reshape(values, (-1, len(rows)))).all(axis=0)
    reasons = {sensors.names[row]: "it has no usable measure" for row in rows[~has_value]}
    if not len(rows := rows[has_value]):
        return None, []
    places: dict[tuple[float, ...], list[int]] = {}
    for row, place in zip(rows, sensors.sites[rows].positions.round(4).tolist(), strict=True):
        places.setdefault(tuple(place), []).append(row)
    groups = list(places.values())
    ids = _distinct([sensors.names[group[0]] for group in groups])
    reasons |= {
        sensors.names[row]: f"it is averaged with {name}, at the same place"
        for name, group in zip(ids, groups, strict=True)
        for row in group[1:]
    }
    order, starts = np.concatenate(groups), np.cumsum([0, *map(len, groups[:-1])])
    lowest = sensors.lowest_usable_hz[order]
    shared = np.repeat([len(group) > 1 for group in groups], list(map(len, groups)))

    def averaged(columns: Mapping[str, Floats]) -> dict[str, Floats]:
        means = {}
        for name, column in columns.items():
            unusable = shared & (lowest * (period_of(name) or 0) > 1)
            means[name] = _geometric_means(np.where(unusable, np.nan, column[order]), starts)
        return {name: mean for name, mean in means.items() if not np.isnan(mean).all()}

    horizontal, vertical = averaged(sensors.horizontal), averaged(sensors.vertical)
    if not (horizontal or vertical):
        return None, []
    ground = {name: _first_known(getattr(sensors.sites, name)[order], starts) for name in COLUMNS}
    used = set(ids)
    measures = StationMeasures(
        Sites(ids, **ground),
        horizontal,
        vertical=vertical,
        lowest_usable_hz=np.minimum.reduceat(lowest, starts),
        excluded={name: why for name, why in {**reasons, **excluded}.items() if name not in used},
    )
    channels = [[sensors.channels[row] for row in group] for group in groups]
    return measures, [
        name
        for name, own in zip(ids, channels, strict=True)
        if len(set(own)) < len(own) or len(own) > 3
    ]


def all_gathered(source: str, sensors: Sensors, excluded: Mapping[str, str]) -> StationMeasures:
    """Return the stations of one earthquake."""
    try:
        measures, averaged = gathered(sensors, np.arange(len(sensors.names)), excluded)
    except InputError as error:
        raise InputError(f"{source}, {error}") from None
    if measures is None:
        raise none_usable(source, excluded)
    warn_of_averages(source, averaged)
    return measures


def none_usable(source: str, excluded: Mapping[str, str]) -> InputError:
    """Return the error for a list with no station to use."""
    details = listing((f"{name} ({reason})" for name, reason in excluded.items()), 3)
    ending = f": {details}." if details else "."
    return InputError(f"{source} has no station with a usable measure{ending}")


def warn_of_averages(source: str, names: Sequence[str]) -> None:
    """Warn of stations that stand for several rows."""
    if names:
        warn(
            f"{source}: rows at one place are averaged, for {listing(dict.fromkeys(names))}. "
            "Remove any that is from a borehole or a structure."
        )


def _distinct(names: Sequence[str]) -> list[str]:
    """Return the names, with a number after each that has come before."""
    seen, distinct = Counter[str](), []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct


def _geometric_means(values: Floats, starts: Integers) -> Floats:
    counts = np.add.reduceat(~np.isnan(values), starts, dtype=np.intp)
    means = np.exp(np.add.reduceat(np.nan_to_num(np.log(values)), starts) / np.maximum(counts, 1))
    return np.where(counts > 1, means, _first_known(values, starts))


def _first_known(values: Floats, starts: Integers) -> Floats:
    places = np.where(np.isnan(values), len(values), np.arange(len(values)))
    first: Floats = np.append(values, np.nan)[np.minimum.reduceat(places, starts)]
    return first
