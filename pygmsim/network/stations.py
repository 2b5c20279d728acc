"""Sites that recorded the earthquake."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats, frozen
from .._errors import InputError, listing, warn
from .._tables.in_memory import Columns
from ..geometry.site_columns import as_sites
from ..geometry.sites import Pick, Sites
from ..records.record import Record
from .components import VERTICAL


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Stations:
    """Recording sites, each with one or two horizontal components, a vertical, or all three.

    Parameters
    ----------
    sites
        Where the stations are: Sites, or a DataFrame or mapping of their columns.
    records
        One record for each site; or a mapping from components' names to such records.
        Under "vertical" the records are positive up, and None stands for one that is lacking.
        A vertical may have a length and a step of its own; its `start_s` is on the same clock
        as the horizontals'. Where there are only verticals, a station with none is excluded.
    lowest_usable_hz
        The frequency below which each station's records are not to be trusted. Where it is NaN,
        the records' own `lowest_usable_hz` counts: the horizontals', if there are any.
    excluded
        Stations that could not be used, each with the reason. Reports list them.
    processing
        What was done to each station's records, in words, if anything was.

    """

    sites: Sites
    # Only a vertical can be None. `horizontals` and `verticals` have the exact types.
    channels: Mapping[str, tuple[Record | Any, ...]]
    lowest_usable_hz: Floats
    excluded: Mapping[str, str]
    processing: Mapping[str, str]

    def __init__(
        self,
        sites: Sites | Columns,
        records: Sequence[Record] | Mapping[str, Sequence[Record | None]],
        *,
        lowest_usable_hz: ArrayLike = np.nan,
        excluded: Mapping[str, str] | None = None,
        processing: Mapping[str, str] | None = None,
    ) -> None:
        sites = as_sites(sites)
        named = _channels(sites, records)
        lowest = checked_lowest_hz(lowest_usable_hz, len(sites))
        limiting = [named[name] for name in named if name != VERTICAL] or named.values()
        own = [[r.lowest_usable_hz if r else np.nan for r in channel] for channel in limiting]
        lowest = np.where(np.isnan(lowest), np.fmax.reduce(own), lowest)
        excluded = dict(excluded or {})
        if list(named) == [VERTICAL] and None in named[VERTICAL]:
            kept = np.array([record is not None for record in named[VERTICAL]])
            lacking = dict.fromkeys(sites[~kept].ids, "it has no vertical")
            if not kept.any():
                raise none_usable(lacking)
            warn(f"Left out for want of a vertical: {listing(lacking, len(lacking))}.")
            sites, lowest, excluded = sites[kept], lowest[kept], excluded | lacking
            named = {VERTICAL: tuple(filter(None, named[VERTICAL]))}
        object.__setattr__(self, "sites", sites)
        object.__setattr__(self, "channels", named)
        object.__setattr__(self, "lowest_usable_hz", frozen(lowest))
        object.__setattr__(self, "excluded", excluded)
        done = processing or {}
        object.__setattr__(self, "processing", {id_: done[id_] for id_ in sites.ids if id_ in done})

    def __len__(self) -> int:
        return len(self.sites)

    def __contains__(self, name: object) -> bool:
        return name in self.sites

    def __repr__(self) -> str:
        return f"Stations({listing(self.ids)}; {' and '.join(self.components)})"

    def __getitem__(self, rows: Pick) -> "Stations":
        """Return the stations that names, indices, a slice or a mask pick."""
        if isinstance(rows, str) and rows in self.excluded and rows not in self:
            raise InputError(f"Station {rows} was left out: {self.excluded[rows]}.")
        picked = self.sites.rows(rows)
        return Stations(
            self.sites[picked],
            {name: [channel[row] for row in picked] for name, channel in self.channels.items()},
            lowest_usable_hz=self.lowest_usable_hz[picked],
            excluded=self.excluded,
            processing=self.processing,
        )

    @property
    def ids(self) -> tuple[str, ...]:
        """The stations' names."""
        return self.sites.ids

    @property
    def components(self) -> tuple[str, ...]:
        """The components' names, with the vertical last."""
        return tuple(self.channels)

    @property
    def horizontals(self) -> dict[str, tuple[Record, ...]]:
        """The channels but for the vertical."""
        return {name: records for name, records in self.channels.items() if name != VERTICAL}

    @property
    def verticals(self) -> tuple[Record | None, ...]:
        """Each station's vertical, or None where it has none or none was asked for."""
        return self.channels.get(VERTICAL) or (None,) * len(self)

    @property
    def records(self) -> tuple[Record, ...]:
        """Each station's record of the first component."""
        return self.channels[self.components[0]]

    def without(self, reasons: Mapping[str, str]) -> "Stations":
        """Return the stations less the named ones, which join `excluded` with their reasons."""
        keep = np.array([name not in reasons for name in self.ids])
        if not keep.any():
            raise none_usable(reasons)
        kept = self[keep]
        object.__setattr__(kept, "excluded", {**self.excluded, **reasons})
        return kept


def moved_to(stations: Stations, sites: Sites) -> Stations:
    """Return the same stations with other facts about their sites, such as a Vs30."""
    twin = copy(stations)
    object.__setattr__(twin, "sites", sites)
    return twin


def checked_lowest_hz(given: ArrayLike, count: int) -> Floats:
    """Return the lowest usable frequency: one for all stations, or one for each of `count`."""
    lowest = as_floats(given, "lowest_usable_hz", ndim=(0, 1), allow_nan=True)
    if (lowest.ndim and len(lowest) != count) or (lowest < 0).any():
        raise InputError("lowest_usable_hz needs one frequency, or NaN, for each station.")
    return lowest


def none_usable(reasons: Mapping[str, str]) -> InputError:
    """Return the error for stations of which every one is left out."""
    details = listing((f"{name} ({reason})" for name, reason in reasons.items()), 3)
    return InputError(f"No station can be used: {details}.")


def _channels(
    sites: Sites, records: Sequence[Record] | Mapping[str, Sequence[Record | None]]
) -> dict[str, tuple[Record | None, ...]]:
    """Return the records by component, checked, with the vertical last."""
    if not isinstance(records, Mapping):
        upward = all(isinstance(record, Record) and record.vertical for record in records)
        records = {VERTICAL if upward else "h1": records}
    level = [name for name in records if name != VERTICAL]
    if not records or len(level) > 2:
        raise InputError(
            f"Stations have one or two components, not {len(level)}, and may have one more "
            f"that is named {VERTICAL!r}."
        )
    named = {}
    for component in sorted(records, key=lambda name: name == VERTICAL):
        channel = records[component]
        if len(channel) != len(sites):
            raise InputError(
                f"There are {len(sites)} stations but {len(channel)} {component} records."
            )
        named[component] = tuple(
            _checked(name, component, record)
            for name, record in zip(sites.ids, channel, strict=True)
        )
    return named


def _checked(station: str, component: str, record: Record | None) -> Record | None:
    if record is None and component == VERTICAL:
        return None
    if not isinstance(record, Record):
        raise InputError(f"{station}: expected a Record, not {type(record).__name__}.")
    samples = record.acceleration
    if samples[0] == samples[len(samples) // 2] and np.ptp(samples) == 0:
        raise InputError(f"{station}: every sample of its {component} record is the same.")
    if component != VERTICAL or (record.vertical and record.azimuth is None):
        return record
    if not record.vertical and record.azimuth is not None:
        raise InputError(
            f"{station}: the record given as its vertical has an azimuth, {record.azimuth:g} "
            "degrees, as only a horizontal one has."
        )
    return replace(record, vertical=True, azimuth=None)
