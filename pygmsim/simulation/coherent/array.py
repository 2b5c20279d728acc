"""The stations, checked for use as one array, with their records lined up."""

from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np
from scipy.spatial import distance

from ..._arrays import Booleans, Floats
from ..._errors import InputError, warn
from ...geometry.grid import named
from ...network.components import VERTICAL
from ...network.stations import Stations
from ...records.alignment import align, aligned_samples, strongest_window
from ...records.baseline import brought_to_rest
from ...records.record import Record
from ...records.transforms import resample

SAME_PLACE_KM = 1e-4
FARTHEST_KM = 10.0
MARGIN_S = 3.0
STRONG_S = 12.0

_TURN_LIMIT_DEG = 10.0
_LEAST_CORRELATION = 0.5
_MOST_MISSED = 0.2
_MOST_DRIFT = 0.25
_STRENGTH_LIMIT = 5.0


@dataclass(frozen=True, eq=False)
class AlignedArray:
    """The stations' records on one time axis, on which a wave comes to all at once.

    Attributes
    ----------
    records
        The records at the step `dt`, by component and then by station.
    samples
        (component, station, time), with zeros where a station was not recording.
    offsets
        (component, station): how long after the axis begins each record does, in s.
    clocks
        When each station's first component begins, by its own clock, in s.
    dated
        Whether the records say when they begin.
    present
        (component, station): whether there is a record. Zeros stand in for a lacking vertical.
    vertical
        Whether each component is the vertical.

    """

    records: tuple[tuple[Record, ...], ...]
    samples: Floats
    dt: float
    offsets: Floats
    clocks: Floats
    dated: bool
    present: Booleans
    vertical: tuple[bool, ...]

    def __getitem__(self, keep: Booleans) -> "AlignedArray":
        rows = np.flatnonzero(keep)
        return replace(
            self,
            records=tuple(tuple(channel[row] for row in rows) for channel in self.records),
            samples=self.samples[:, rows],
            offsets=self.offsets[:, rows],
            clocks=self.clocks[rows],
            present=self.present[:, rows],
        )

    def first(self, count: int) -> "AlignedArray":
        """Return the array of the first `count` components."""
        return replace(
            self,
            records=self.records[:count],
            samples=self.samples[:count],
            offsets=self.offsets[:count],
            present=self.present[:count],
            vertical=self.vertical[:count],
        )

    def recording(self, component: int, station: int) -> slice:
        """Return the samples during which a station was recording."""
        first = round(self.offsets[component, station] / self.dt)
        return slice(first, first + len(self.records[component][station]))

    def strong_window(self, component: int) -> slice:
        """Return a component's strongest 12 s."""
        return strongest_window(self.samples[component], self.dt, STRONG_S)


def usable(stations: Stations) -> Stations:
    """Return the stations less any that stands on an earlier one, if they make one array."""
    positions = stations.sites.positions
    out = np.linalg.norm(positions - np.median(positions, axis=0), axis=1) > FARTHEST_KM
    if out.any():
        raise InputError(
            f"The coherent method needs one dense array, but {named(stations.sites, out)} lie over "
            f"{FARTHEST_KM:g} km from the stations' centre. Give only the station or stations near "
            "the structure, or use the spectral method."
        )
    for component, channel in stations.horizontals.items():
        _check_azimuths(stations, component, channel)
    twins = np.argwhere(np.triu(distance.cdist(positions, positions) < SAME_PLACE_KM, 1))
    reasons = {stations.ids[j]: f"at the same place as {stations.ids[i]}" for i, j in twins[::-1]}
    for name, reason in reasons.items():
        warn(f"{name} is left out: it is {reason}, and one place can have only one motion.")
    return stations.without(reasons)


def lined_up(stations: Stations) -> AlignedArray:
    """Return the stations' records aligned on their waveforms, with a warning for any misfit."""
    channels = [_filled(channel, stations.records) for channel in stations.channels.values()]
    dt = min(record.dt for channel in channels for record in channel)
    records = tuple(tuple(resample(record, dt) for record in channel) for channel in channels)
    present = np.array([[r is not None for r in channel] for channel in stations.channels.values()])
    vertical = tuple(component == VERTICAL for component in stations.components)
    starts = _starts(records)
    leads = 2 + np.rint((starts - starts.min(axis=0)) / dt).astype(np.intp)
    channels = [
        [_at_rest(record, lead) for record, lead in zip(channel, row, strict=True)]
        for channel, row in zip(records, leads, strict=True)
    ]
    # The vertical takes the horizontals' delays, so that a site's components share a clock.
    timed = len(stations.horizontals) or 1
    alignment = align(*channels[:timed])
    samples, dt, start = aligned_samples(*channels, delays=alignment.delays, margin=MARGIN_S)
    offsets = leads * dt - (start + alignment.delays)
    dated = bool(np.any(starts)) or all(r.start_time for channel in records for r in channel)
    array = AlignedArray(records, samples, dt, offsets, starts[0], dated, present, vertical)
    drifting = np.array([any(map(_drifts, own)) for own in zip(*records, strict=True)])
    if drifting.any():
        warn(
            f"{named(stations.sites, drifting)}: the record does not end at rest, so "
            "displacements at and near the station cannot be trusted. Correct its baseline or "
            "high-pass it first."
        )
    if len(stations) > 1:
        _warn_of_misfits(stations, array, timed, alignment.correlations)
    return array


def padded(record: Record, before: int, after: int) -> Floats:
    """Return the samples with at least two more at each end, over which the ground keeps still.

    The new samples are zero, but for the one next to each end: it cancels the velocity that a
    step to or from zero would add.
    """
    samples = np.pad(record.acceleration, (before, after))
    samples[[before - 1, -after]] = -record.acceleration[[0, -1]] / 2
    return samples


def _filled(channel: tuple[Record | None, ...], firsts: tuple[Record, ...]) -> list[Record]:
    """Return a component's records, with zeros for any that is lacking.

    One without a date is dated by its station's first component.
    """
    filled = []
    for record, first in zip(channel, firsts, strict=True):
        if record is None:
            record = replace(first, acceleration=np.zeros(len(first)), azimuth=None, vertical=True)
        elif first.start_time and not record.start_time:
            later = timedelta(seconds=record.start_s - first.start_s)
            record = replace(record, start_time=first.start_time + later)
        filled.append(record)
    return filled


def _at_rest(record: Record, lead: int) -> Record:
    level = Record(brought_to_rest(record.acceleration), record.dt)
    return Record(padded(level, lead, 2), record.dt)


def _drifts(record: Record) -> bool:
    displacement = np.abs(record.displacement)
    return bool(displacement[-1] > _MOST_DRIFT * displacement.max())


def _starts(records: tuple[tuple[Record, ...], ...]) -> Floats:
    """Return when each record begins, in s: by its date if all have one, else by `start_s`."""
    flat = [record for channel in records for record in channel]
    starts = np.array([record.start_s for record in flat])
    dates = [record.start_time for record in flat if record.start_time]
    if len(dates) == len(flat):
        starts = starts.min() + np.array([(date - min(dates)).total_seconds() for date in dates])
    return starts.reshape(len(records), -1)


def _check_azimuths(stations: Stations, component: str, channel: tuple[Record, ...]) -> None:
    azimuths = np.array([np.nan if r.azimuth is None else r.azimuth for r in channel])
    known = azimuths[~np.isnan(azimuths)]
    if len(known):
        turned = np.abs((azimuths[:, None] - known + 180) % 360 - 180) > _TURN_LIMIT_DEG
        usual = turned.sum(axis=0).argmin()
        if turned[:, usual].any():
            raise InputError(
                f"The {component} records of {named(stations.sites, turned[:, usual])} do not "
                f"point to {known[usual]:g} degrees as the others do, so their waveforms cannot be "
                "mixed. Name an azimuth as the component, to rotate them all to it."
            )


def _warn_of_misfits(
    stations: Stations, array: AlignedArray, timed: int, correlations: Floats
) -> None:
    """Warn of records unlike the rest. The first `timed` components were aligned together."""
    unlike = (correlations - np.eye(len(stations))).max(axis=1) < _LEAST_CORRELATION
    _warn(stations, unlike, "record resembles no other station's, so its alignment is in doubt")
    ends = array.offsets + [[record.duration for record in channel] for channel in array.records]
    for kind, group in (("record", slice(timed)), ("vertical", slice(timed, None))):
        if not len(array.samples[group]) or not (present := array.present[group][0]).any():
            continue
        power = np.square(array.samples[group][:, present]).sum(axis=0)
        energy = power.sum(axis=1)
        build_up = np.cumsum((power / energy[:, None]).mean(axis=0))
        times = array.dt * np.arange(len(build_up))
        before, by_end = (
            np.interp(t[group][:, present], times, build_up) for t in (array.offsets, ends)
        )
        short = (by_end - before).min(axis=0) < 1 - _MOST_MISSED
        odd = np.abs(np.log(energy / np.median(energy))) > 2 * np.log(_STRENGTH_LIMIT)
        _warn(
            stations[present],
            short,
            f"{kind} misses much of the shaking, and motions near it will too",
        )
        _warn(
            stations[present],
            odd,
            f"{kind} is over {_STRENGTH_LIMIT:g} times stronger or weaker than most "
            "(is its unit right?)",
        )


def _warn(stations: Stations, bad: Booleans, fault: str) -> None:
    if bad.any():
        warn(f"{named(stations.sites, bad)}: the {fault}. Consider leaving it out.")
