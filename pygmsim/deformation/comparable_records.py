"""Making an array's records comparable: one filter, one time step, one clock, one window."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .._arrays import Floats, as_floats
from .._errors import InputError, listing, warn
from ..network.stations import Stations
from ..records.alignment import align, aligned_samples, strongest_window
from ..records.measures import energy_times
from ..records.record import Record
from ..records.transforms import resample

PAPER_CORNERS_HZ = (0.167, 0.197)
Window = float | tuple[float, float] | None

_FINEST_STEP_S = 0.01
_FEWEST_SAMPLES = 32
_LEAST_COVERAGE = 0.9
_LEAST_CORRELATION = 0.5


@dataclass(frozen=True, eq=False)
class Prepared:
    """The same stretch of shaking at every station.

    Attributes
    ----------
    samples
        Acceleration in m/s², (component, station, time).
    dt
        The time step, in s.
    starts
        Where the window begins in each station's record, in s from its first sample.

    """

    samples: Floats
    dt: float
    starts: Floats

    @property
    def duration(self) -> float:
        """The window's length, in s."""
        return len(self.samples[0, 0]) * self.dt


def ormsby(record: Record, corners_hz: ArrayLike = PAPER_CORNERS_HZ) -> Record:
    """Return the record through Ormsby's filter, which has no phase and a trapezoid for its gain.

    The gain rises from 0 to 1 between the first two corners, and falls between the next two if
    there are four.
    """
    corners = as_floats(corners_hz, "The filter's corners", ndim=1)
    if len(corners) not in (2, 4) or corners[0] < 0 or (np.diff(corners) <= 0).any():
        raise InputError(
            f"The filter needs two or four rising corners in Hz, not {listing(corners)}."
        )
    if corners[1] >= 0.5 / record.dt:
        raise InputError(
            f"A filter that passes nothing under {corners[1]:g} Hz leaves nothing of a record "
            f"with a step of {record.dt:g} s."
        )
    # The filter rings for about the inverse of its steepest ramp's width; zeros take that up.
    ringing = min(4 / np.diff(corners)[::2].min() / record.dt, 16 * len(record))
    size = fft.next_fast_len(len(record) + math.ceil(ringing), real=True)
    gain = np.interp(fft.rfftfreq(size, record.dt), corners, [0, 1, 1, 0][: len(corners)])
    spectrum = fft.rfft(record.acceleration - record.acceleration.mean(), size)
    return replace(record, acceleration=fft.irfft(gain * spectrum, size)[: len(record)])


def mapped(stations: Stations) -> Stations:
    """Return the stations with the components that shape a map: the horizontals, if any."""
    return Stations(stations.sites, stations.horizontals or stations.channels)


def prepare(
    stations: Stations, corners_hz: ArrayLike | None, window_s: Window, aligned: bool
) -> Prepared:
    """Return the records filtered, aligned and cut, as `DeformationMap` describes."""
    if stations.horizontals and any(stations.verticals):
        warn(
            "The map is of the horizontals alone, since the vertical varies in a way of its own. "
            "To map the vertical, give only that component."
        )
    stations = mapped(stations)
    records = [record for channel in stations.channels.values() for record in channel]
    dt = max(_FINEST_STEP_S, float(np.median([record.dt for record in records])))
    channels = [[resample(r, dt) for r in channel] for channel in stations.channels.values()]
    if corners_hz is not None:
        channels = [[ormsby(record, corners_hz) for record in channel] for channel in channels]
    delays = _waveform_delays(channels) if aligned else _clock_delays(stations)
    samples, dt, start = aligned_samples(*channels, delays=delays)
    window = _window(samples, dt, window_s, origin=-start - delays[0])
    if window.stop - window.start < _FEWEST_SAMPLES:
        raise InputError(
            f"The window holds {window.stop - window.start} samples, and a map needs "
            f"{_FEWEST_SAMPLES}. Give a longer window."
        )
    prepared = Prepared(samples[..., window].copy(), dt, start + window.start * dt + delays)
    _check_coverage(stations, prepared)
    return prepared


def _waveform_delays(channels: list[list[Record]]) -> Floats:
    alignment = align(*channels)
    likeness = float(np.median(np.sort(alignment.correlations, axis=1)[:, -2]))
    if likeness < _LEAST_CORRELATION:
        warn(
            f"A typical record correlates at only {likeness:.2f} with the one most like it, so "
            "this is not a dense array. The map will reflect strength and frequency, not waveforms."
        )
    return alignment.delays


def _clock_delays(stations: Stations) -> Floats:
    """Return the delays that keep each record where its own clock puts it."""
    times = [record.start_time for record in stations.records if record.start_time]
    if len(times) == len(stations):
        return np.array([(times[0] - time).total_seconds() for time in times])
    return np.array([-record.start_s for record in stations.records])


def _window(samples: Floats, dt: float, window_s: Window, origin: float) -> slice:
    """Return the window on an axis where the first station's record begins at `origin` s."""
    if window_s is None:
        rows = samples.reshape(-1, samples.shape[-1])
        span = np.median([energy_times(row, 1, (0.05, 0.95)) for row in rows], axis=0)
        return slice(int(span[0]), int(span[1]) + 2)
    times = as_floats(window_s, "The window", ndim=(0, 1)).ravel()
    if len(times) == 1:
        return strongest_window(samples, dt, float(times[0]))
    first, stop = np.clip(np.rint((times[[0, -1]] + origin) / dt), 0, samples.shape[-1])
    if len(times) != 2 or stop - first < 2:
        raise InputError(
            f"The window must be a length, or a start and a later end within the records, which "
            f"end at {samples.shape[-1] * dt - origin:.1f} s; not {listing(times)}."
        )
    return slice(int(first), int(stop))


def _check_coverage(stations: Stations, prepared: Prepared) -> None:
    length = prepared.duration
    ends = np.min([[r.duration for r in channel] for channel in stations.channels.values()], axis=0)
    covered = np.minimum(prepared.starts + length, ends) - np.maximum(prepared.starts, 0)
    if (covered <= 0).any():
        names = listing(np.compress(covered <= 0, stations.ids))
        raise InputError(f"{names}: nothing was recorded within the window. Choose another.")
    if (short := covered < _LEAST_COVERAGE * length).any():
        warn(
            f"{listing(np.compress(short, stations.ids))}: the record covers only part of the "
            f"{length:.3g} s window, and the rest counts as zeros."
        )
