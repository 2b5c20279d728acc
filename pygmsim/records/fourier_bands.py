"""Fourier amplitudes, averaged over bands, and the band above a corner."""

import math
from dataclasses import replace

import numpy as np
from scipy import fft

from .._arrays import Floats
from .._core import series
from .record import Record

_LEAST_COVERED = 0.5
_PAD_CYCLES = 3
_HIGHEST_CYCLES = 0.49  # a sample


def band_amplitudes(record: Record, edges_hz: Floats) -> Floats:
    """Return the rms Fourier amplitude, in m/s, between each pair of edges.

    It is NaN for a band of which less than half lies below the record's Nyquist frequency.
    """
    length = fft.next_fast_len(max(len(record), math.ceil(2 / (edges_hz[0] * record.dt))), True)
    spectrum = fft.rfft(record.acceleration, length)
    places = np.minimum(edges_hz * length * record.dt + 0.5, len(spectrum))
    bins = np.minimum(places.astype(int), len(spectrum) - 1)
    power = np.square(spectrum.real[: bins[-1] + 1]) + np.square(spectrum.imag[: bins[-1] + 1])
    # Each band is summed by itself, as a running sum would lose the faint ones in its rounding.
    sums = np.add.reduceat(power, bins)[:-1] * (bins[1:] > bins[:-1])
    sums += np.diff((places - bins) * power[bins])
    widths = np.diff(places)
    covered = widths >= _LEAST_COVERED * np.diff(edges_hz) * length * record.dt
    amplitudes: Floats = np.sqrt(sums.clip(min=0) / np.where(covered, widths, np.nan)) * record.dt
    return amplitudes


def high_passed(record: Record, corner_hz: float) -> Record:
    """Return the record after a fourth-order high-pass each way, with the pads that it rings in."""
    pad = math.ceil(_PAD_CYCLES / corner_hz / record.dt)
    samples = np.zeros(len(record) + 2 * pad)
    samples[pad:-pad] = record.acceleration
    series.high_pass(samples, min(corner_hz * record.dt, _HIGHEST_CYCLES))
    start_s = record.start_s - pad * record.dt
    return replace(record, acceleration=samples, start_s=start_s, start_time=None)
