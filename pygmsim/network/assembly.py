"""From the channels that stations recorded to the components that the models use."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._errors import InputError, listing, warn
from ..geometry.event import Event
from ..geometry.sites import Sites
from ..records.processing import ProcessedRecord, Processing, process_together
from ..records.record import Record
from .components import Horizontals, component_directions
from .dead_channels import dead_stations, warn_of_defects
from .stations import Stations

_LONGEST_DELAY_S = 1800.0


def prepared_stations(
    sites: Sites,
    loaded: Sequence[Horizontals | str],
    lowest_usable_hz: Sequence[float],
    event: Event | None,
    component: str | None,
    processing: Processing,
) -> Stations:
    """Return the stations that can be used, screened, rotated and, if need be, processed.

    `loaded` holds each site's channels, or the reason why it has none.
    """
    named = dict(zip(sites.ids, loaded, strict=True))
    excluded = {name: why for name, why in named.items() if isinstance(why, str)}
    stations = {name: found for name, found in named.items() if isinstance(found, Horizontals)}
    directions = component_directions(
        component, event.strike if event else None, [*stations.values()]
    )
    stations = {name: station.needed_for(directions) for name, station in stations.items()}
    channels = {name: station.records for name, station in stations.items()}
    excluded |= dead_stations(channels, sites.positions[[name in stations for name in sites.ids]])

    records: dict[str, Sequence[Record]] = {}
    for name in [name for name in stations if name not in excluded]:
        try:
            records[name] = stations[name].components(directions)
            if processing.applies_to(channels[name]):
                records[name] = process_together(records[name], processing)
        except InputError as error:
            excluded[name] = str(error).rstrip(".")
            records.pop(name, None)
    if not records:
        details = listing((f"{name} ({why})" for name, why in excluded.items()), 3)
        raise InputError(f"No station can be used: {details}.")
    for name, why in excluded.items():
        warn(f"Station {name} is left out: {why}.")
    warn_of_defects({name: channels[name] for name in records})

    kept = np.array([name in records for name in sites.ids])
    done = {name: pair[0] for name, pair in records.items() if isinstance(pair[0], ProcessedRecord)}
    filtered = [done[name].lowest_usable_hz if name in done else np.nan for name in records]
    if done and processing == Processing():
        warn(
            f"Records that drift were taken for raw, cut to the earthquake and band-passed: "
            f"{listing(done)}. To use them as they are, give --process never."
        )
    by_component = zip(*_on_event_clock(records, event), strict=True)
    return Stations(
        sites[kept],
        dict(zip(directions, by_component, strict=True)),
        lowest_usable_hz=np.fmax(np.array(lowest_usable_hz)[kept], filtered),
        excluded=excluded,
        processing={name: str(record) for name, record in done.items()},
    )


def _on_event_clock(
    records: dict[str, Sequence[Record]], event: Event | None
) -> list[list[Record]]:
    """Return the records named for their stations, with `start_s` counted from the origin time.

    Clocks that cannot belong to this earthquake are warned of, and not used.
    """
    starts = {name: time for name, (first, *_) in records.items() if (time := first.start_time)}
    origin = event.origin_time if event else None
    delays = {}
    if starts:
        reference = origin or sorted(starts.values())[len(starts) // 2]
        delays = {name: (time - reference).total_seconds() for name, time in starts.items()}
    if astray := [name for name, delay in delays.items() if abs(delay) > _LONGEST_DELAY_S]:
        warn(
            f"{listing(astray)}: the records start more than half an hour from "
            f"{'the origin time' if origin else 'those of other stations'}. "
            "Are they of another earthquake, or is a clock or time zone wrong?"
        )
    timed = delays.keys() - set(astray) if origin else set()
    return [
        [
            replace(record, station=name, start_s=delays[name] if name in timed else record.start_s)
            for record in pair
        ]
        for name, pair in records.items()
    ]
