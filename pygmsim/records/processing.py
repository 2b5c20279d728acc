"""Making raw records usable: offset removal, a window on the event, a taper and a band-pass."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import timedelta
from typing import Literal, get_args

import numpy as np
from scipy import fft

from .._arrays import Floats, positive
from .._errors import InputError
from .baseline import faded_to_rest
from .measures import energy_times
from .onset import shaking_window
from .quality import block_levels
from .record import Record, check_record

When = Literal["auto", "always", "never"]

_DRIFT = 0.2
_VELOCITY_DRIFT = 0.05
_POLES = 5
_USABLE_ABOVE_CORNER = 1.25  # There the filter passes 95 % of the amplitude.
_LOWPASS_OF_NYQUIST = 0.8
_ABOVE_NOISE = 3.0
_CORNERS_HZ = (0.02, 1.0)
_USUAL_CORNER_HZ = 0.1
_LEAD_IN_S = 2.0
_SHORTEST_TAPER_S = 0.2
_END_TAPER = 0.05
_FADES_S = (2.0, 10.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class ProcessedRecord(Record):
    """A record, and what was done to it.

    Attributes
    ----------
    highpass_hz, lowpass_hz
        The filter's corners.
    window_s
        The part of the raw record that was kept, in s from its first sample.
    lowest_usable_hz
        The frequency below which this filter, or an earlier one, has spoilt the record.

    """

    highpass_hz: float
    lowpass_hz: float
    window_s: tuple[float, float]

    def __str__(self) -> str:
        first, last = self.window_s
        return (
            f"offset removed, cut to {first:.1f}-{last:.1f} s, tapered, and band-passed from "
            f"{self.highpass_hz:g} to {self.lowpass_hz:g} Hz"
        )


@dataclass(frozen=True)
class Processing:
    """Which records to process, and with what corners. A corner asks for all to be filtered."""

    when: When = "auto"
    highpass_hz: float | None = None
    lowpass_hz: float | None = None

    def __post_init__(self) -> None:
        if self.when not in get_args(When):
            raise InputError(f"process is {self.when!r}, not 'auto', 'always' or 'never'.")
        corners = [positive(hz, "A filter's corner") for hz in self._corners]
        if corners and self.when == "never":
            raise InputError("A filter's corner is given, but processing is set to 'never'.")
        if len(corners) == 2 and corners[0] >= corners[1]:
            raise InputError("The high-pass corner must be below the low-pass corner.")

    @property
    def _corners(self) -> list[float]:
        return [hz for hz in (self.highpass_hz, self.lowpass_hz) if hz is not None]

    def applies_to(self, records: Sequence[Record]) -> bool:
        """Return whether a station with these channels is to be processed."""
        if self.when == "auto":
            return bool(self._corners) or any(map(is_raw, records))
        return self.when == "always"


def process_record(
    record: Record,
    *,
    highpass_hz: float | None = None,
    lowpass_hz: float | None = None,
    window: bool = True,
) -> ProcessedRecord:
    """Return a raw record without its offset, cut to the earthquake, tapered and band-passed.

    The filter has a five-pole Butterworth's amplitude and no phase shift. The result starts and
    ends at rest: it takes in a few seconds at each end for the filter's transients, and its
    clocks move to match.

    Parameters
    ----------
    record
        The raw record.
    highpass_hz
        The lower corner. None puts it where the Fourier spectrum rises to three times that of
        the noise at long periods.
    lowpass_hz
        The upper corner. None puts it at 80 % of the Nyquist frequency.
    window
        Whether to cut away the noise before the strongest shaking, and any later aftershock.

    """
    check_record(record)
    return process_together([record], Processing("always", highpass_hz, lowpass_hz), window)[0]


def process_together(
    records: Sequence[Record], corners: Processing, window: bool = True
) -> list[ProcessedRecord]:
    """Return channels that share their samples, processed with one window and one filter."""
    dt, count = records[0].dt, len(records[0])
    onsets, stops = zip(*map(shaking_window, records), strict=True)
    onset = min(onsets)
    first, stop = (max(0, onset - round(_LEAD_IN_S / dt)), max(stops)) if window else (0, count)
    rise = min(max(onset - first, round(_SHORTEST_TAPER_S / dt)), round(_LEAD_IN_S / dt))
    tapered = [_tapered(r.acceleration[first:stop], rise) for r in records]

    highpass_hz = corners.highpass_hz or max(map(_noise_corner, tapered, records))
    nyquist = 0.5 / dt
    lowpass_hz = min(corners.lowpass_hz or _LOWPASS_OF_NYQUIST * nyquist, nyquist)
    if highpass_hz >= lowpass_hz:
        raise InputError(f"A filter from {highpass_hz:g} to {lowpass_hz:g} Hz would pass nothing.")

    fade = max(2, round(np.clip(0.5 / highpass_hz, *_FADES_S) / dt))
    band, usable_hz = (highpass_hz, lowpass_hz), _USABLE_ABOVE_CORNER * highpass_hz
    window_s = (first * dt, (stop - 1) * dt)
    processed = []
    for record, samples in zip(records, tapered, strict=True):
        shift = (first - fade) * dt
        filtered = replace(
            record,
            acceleration=_band_passed(samples, dt, band, fade),
            start_s=record.start_s + shift,
            start_time=record.start_time and record.start_time + timedelta(seconds=shift),
            corrected=True,
            lowest_usable_hz=float(np.fmax(record.lowest_usable_hz, usable_hz)),
        )
        known = {field.name: getattr(filtered, field.name) for field in fields(Record)}
        processed.append(
            ProcessedRecord(**known, highpass_hz=band[0], lowpass_hz=band[1], window_s=window_s)
        )
    return processed


def is_raw(record: Record) -> bool:
    """Return whether the record's displacement drifts, as an offset or long-period noise makes it.

    A displacement that comes with the shaking and then stays is the ground's own. A corrected
    record is never raw: it drifts only because it does not start at rest.
    """
    if record.corrected:
        return False
    displacement = record.displacement
    final = abs(displacement[-1])
    if final <= _DRIFT * np.abs(displacement).max():
        return False
    centred = record.acceleration - record.acceleration.mean()
    start, end = energy_times(centred, 1.0, (0.05, 0.95)).astype(int)
    wander = max(np.ptp(displacement[: start + 1]), np.ptp(displacement[end:]))
    return bool(wander > _DRIFT * final or end > 0.75 * len(record))


def velocity_drifts(record: Record) -> bool:
    """Return whether a raw record's velocity has a trend that is large enough to spoil its PGV.

    Many corrected records drift in displacement alone, because they do not start quite at rest.
    """
    velocity, ends = record.velocity, np.linspace(-1, 1, len(record))
    trend = np.abs(np.polyfit(ends, velocity, 1)).sum()
    return is_raw(record) and bool(trend > _VELOCITY_DRIFT * np.abs(velocity).max())


def _tapered(samples: Floats, rise: int) -> Floats:
    """Return the samples less their offset, with cosine ends."""
    steps = np.arange(len(samples)) + 0.5
    ramp = np.minimum(steps / max(rise, 1), steps[::-1] / (_END_TAPER * len(samples)))
    taper = np.sin(np.pi / 2 * np.minimum(ramp, 1)) ** 2
    tapered: Floats = taper * (samples - np.average(samples, weights=taper))
    return tapered


def _noise_corner(tapered: Floats, raw: Record) -> float:
    """Return the frequency, in Hz, above which the shaking's spectrum stays clear of the noise.

    An earthquake's spectrum falls towards 0 Hz and that of noise or tilt does not, so the
    spectrum's floor bounds the noise even in a record with no lead-in. But a great earthquake
    makes a floor of its own, so a corner above the usual one needs the noise to be seen too.
    """
    dt, count = raw.dt, len(tapered)
    lowest, highest = max(_CORNERS_HZ[0], 1.5 / (count * dt)), min(_CORNERS_HZ[1], 0.1 / dt)
    if lowest >= highest:
        return highest
    size = fft.next_fast_len(4 * count, real=True)
    power = np.square(np.abs(fft.rfft(tapered, size)))
    centres = np.geomspace(lowest, highest, 40)
    octaves = np.rint(np.outer(centres * size * dt, [0.5**0.5, 2**0.5])).astype(int)
    level = np.sqrt([power[low : high + 1].mean() for low, high in octaves])

    hiss = np.quantile(block_levels(raw.acceleration, dt), 0.1) * math.sqrt(count)
    tilt = _baseline_step(raw.acceleration) / (2 * np.pi * centres * dt)
    by_floor = centres[level <= _ABOVE_NOISE * level.min()].max()
    as_seen = centres[level <= _ABOVE_NOISE * np.hypot(hiss, tilt)].max(initial=_USUAL_CORNER_HZ)
    return float(f"{np.clip(min(by_floor, as_seen), lowest, highest):.2g}")


def _baseline_step(samples: Floats) -> float:
    """Return how far the mean of the last fifth of the samples is from that of the first."""
    weights = np.hanning(len(samples) // 5 + 2)
    ends = samples[-len(weights) :] - samples[: len(weights)]
    return abs(float(np.average(ends, weights=weights)))


def _band_passed(samples: Floats, dt: float, corners: tuple[float, float], fade: int) -> Floats:
    """Return the filtered samples, with `fade` more at each end in which they come to rest."""
    highpass, lowpass = corners
    # Zeros at each end hold the filter's transients, which last a few periods of the corner.
    pad = fade + min(round(4 / highpass / dt), 10 * len(samples))
    size = fft.next_fast_len(len(samples) + 2 * pad, real=True)
    frequencies = fft.rfftfreq(size, dt)[1:]
    loss = (1 + (highpass / frequencies) ** (2 * _POLES)) * (
        1 + (frequencies / lowpass) ** (2 * _POLES)
    )
    spectrum = fft.rfft(np.pad(samples, pad), size) * np.append(0, loss**-0.5)
    span = slice(pad - fade, pad + len(samples) + fade)
    return faded_to_rest(fft.irfft(spectrum, size), dt, span, (fade, fade))
