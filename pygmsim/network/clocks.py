"""Putting a station's records on one clock, and the stations on the earthquake's."""

from collections.abc import Mapping, Sequence

from .._errors import listing, warn
from ..geometry.event import Event
from ..records.record import Record
from .components import relabelled

_LONGEST_DELAY_S = 1800.0


def on_clock_of(record: Record, other: Record) -> Record:
    """Return a record whose `start_s` counts from the same moment as the other's.

    Unless both have a `start_time`, it is taken to do so already.
    """
    if not (record.start_time and other.start_time):
        return record
    lag = (record.start_time - other.start_time).total_seconds()
    return relabelled(record, start_s=other.start_s + lag)


def on_event_clock(
    records: Mapping[str, Sequence[Record]], event: Event | None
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
        _starting_at(found, delays[name] if name in timed else found[0].start_s, name)
        for name, found in records.items()
    ]


def _starting_at(records: Sequence[Record], start_s: float, station: str) -> list[Record]:
    """Return a station's records, moved together. Its horizontals share their samples."""
    lags = [record.start_s - records[0].start_s if record.vertical else 0.0 for record in records]
    return [
        relabelled(record, station=station, start_s=start_s + lag)
        for record, lag in zip(records, lags, strict=True)
    ]
