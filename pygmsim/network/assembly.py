"""From the channels that stations recorded to the components that the models use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._errors import InputError, listing, warn
from ..geometry.event import Event
from ..geometry.sites import Sites
from ..records.processing import ProcessedRecord, Processing, process_together
from ..records.record import Record
from .clocks import on_event_clock
from .components import VERTICAL, Horizontals, component_directions, relabelled
from .dead_channels import dead_stations, warn_of_defects
from .stations import Stations, none_usable
from .verticals import prepared_vertical, warn_of_missing

_Channels = dict[str, Sequence[Record]]


@dataclass(frozen=True)
class Recorded:
    """What a station's files gave. In place of a channel that is lacking is the reason."""

    horizontals: Horizontals | str
    vertical: Record | str
    lowest_usable_hz: float


def prepared_stations(
    sites: Sites,
    recorded: Sequence[Recorded],
    event: Event | None,
    component: str | None,
    processing: Processing,
) -> Stations:
    """Return the stations that can be used, screened, rotated and, if need be, processed."""
    named = dict(zip(sites.ids, recorded, strict=True))
    directions = component_directions(
        component,
        event.strike if event else None,
        [found.horizontals for found in recorded if isinstance(found.horizontals, Horizontals)],
    )
    level = {name: azimuth for name, azimuth in directions.items() if name != VERTICAL}
    # The horizontals are settled first, so that asking for the vertical never changes them.
    used, records, excluded = _horizontals(sites, named, level, processing)
    lacking: dict[str, str] = {}
    if VERTICAL in directions:
        verticals, lacking = _verticals(sites, named, used, records, processing)
        for name, (raw, prepared) in verticals.items():
            used[name], records[name] = [*used[name], raw], [*records[name], prepared]
        if records and not verticals and level:
            details = listing((f"{name} ({why})" for name, why in lacking.items()), 3)
            raise InputError(
                f"No station has a vertical that can be used: {details}. "
                "Name the verticals in a file_v column, or ask for the component 'both'."
            )
    if not level:
        excluded, lacking = lacking, {}
        records = {name: found for name, found in records.items() if found}
    if not records:
        raise none_usable(excluded)
    for name, why in excluded.items():
        warn(f"Station {name} is left out: {why}.")
    warn_of_missing(lacking)
    warn_of_defects({name: used[name] for name in records})

    done = {name: words for name, found in records.items() if (words := _what_was_done(found))}
    if done and processing == Processing():
        warn(
            f"Records that drift were taken for raw, cut to the earthquake and band-passed: "
            f"{listing(done)}. To use them as they are, give --process never."
        )
    timed = on_event_clock(records, event)
    return Stations(
        sites[np.array([name in records for name in sites.ids])],
        {
            name: [found[at] if at < len(found) else None for found in timed]
            for at, name in enumerate(directions)
        },
        lowest_usable_hz=[
            _lowest_usable(named[name], [*used[name], *found], bool(level))
            for name, found in records.items()
        ],
        excluded=excluded,
        processing=done,
    )


def _horizontals(
    sites: Sites,
    named: Mapping[str, Recorded],
    directions: Mapping[str, float | None],
    processing: Processing,
) -> tuple[_Channels, _Channels, dict[str, str]]:
    """Return the stations' channels, the components made of them, and why others have none."""
    if not directions:
        return dict.fromkeys(named, ()), dict.fromkeys(named, ()), {}
    excluded, stations = {}, {}
    for name, found in named.items():
        if isinstance(found.horizontals, str):
            excluded[name] = found.horizontals
        else:
            stations[name] = found.horizontals.needed_for(directions)
    channels = {name: station.records for name, station in stations.items()}
    excluded |= dead_stations(channels, sites.positions[[name in stations for name in sites.ids]])

    records: _Channels = {}
    for name in [name for name in stations if name not in excluded]:
        try:
            components = stations[name].components(directions)
            raw = processing.applies_to(channels[name])
            records[name] = process_together(components, processing) if raw else components
        except InputError as error:
            excluded[name] = str(error).rstrip(".")
    return channels, records, excluded


def _verticals(
    sites: Sites,
    named: Mapping[str, Recorded],
    channels: _Channels,
    components: _Channels,
    processing: Processing,
) -> tuple[dict[str, tuple[Record, Record]], dict[str, str]]:
    """Return each vertical as read and as prepared, and why the other stations have none."""
    lacking, read = {}, {}
    for name in components:
        if isinstance(vertical := named[name].vertical, str):
            lacking[name] = vertical
        else:
            read[name] = relabelled(vertical, vertical=True, azimuth=None, component=VERTICAL)
    lacking |= dead_stations(
        {name: [record] for name, record in read.items()},
        sites.positions[[name in read for name in sites.ids]],
        beside=channels,
    )
    verticals = {}
    for name in [name for name in read if name not in lacking]:
        try:
            prepared = prepared_vertical(read[name], components[name], processing)
            verticals[name] = read[name], prepared
        except InputError as error:
            lacking[name] = str(error).rstrip(".")
    return verticals, lacking


def _what_was_done(records: Sequence[Record]) -> str:
    """Return the processing of a station's horizontals and of its vertical in words, if any."""
    words = {
        f"vertical: {record}" if record.vertical else str(record): None
        for record in records
        if isinstance(record, ProcessedRecord)
    }
    return "; ".join(words)


def _lowest_usable(recorded: Recorded, records: Sequence[Record], horizontal: bool) -> float:
    """Return the highest of the limits that the table and the records state, or else NaN."""
    limits = [record.lowest_usable_hz for record in records if record.vertical != horizontal]
    return float(np.fmax.reduce([recorded.lowest_usable_hz, *limits]))
