"""When a motion's energy arrives: its Husid curve, and each octave's share of every interval.

The intervals are the whole motion's, so all octaves share its bursts. An octave differs from the
whole by a smooth factor: a few cosines, over the intervals, in the logarithm of its power.
"""

import math

import numpy as np
from scipy import fft

from ..._arrays import Floats
from ..._core.synthesis import OCTAVES_HZ
from ...records.record import Record
from ...wavelets.synthesis import LONGEST_S

FRACTIONS = np.array([0, 0.003, 0.015, 0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.87, 0.95, 0.98, 0.995])
"""The fractions of the integral of a(t)² whose times are kept."""

ANCHOR = 4
"""The entry of FRACTIONS from whose time lags are counted."""

EARLY, LATE = slice(3, 8), slice(8, 10)
"""The intervals from 5 to 75 % of the energy, and on to 95 %."""

SHORTEST_INTERVAL_S = 0.05

# With fewer, the high octaves come earlier than the library's; a dozen did no better.
COSINES = 4

_SHARES = np.diff(FRACTIONS, append=1)
_BASIS = fft.dct(np.eye(len(_SHARES)), norm="ortho").T[1 : COSINES + 1]
_FAINTEST_SHARE = 1e-4
# D5-75 is drawn apart from D5-95, but 99 of the library's records in 100 have less of it than this.
_LARGEST_EARLY_SHARE = 0.79
_PAD_S, _TOP_HZ = 5.0, 50.0
_BALANCING_ROUNDS = 5


def octave_cosines(record: Record, times: Floats) -> Floats:
    """Return each octave's coefficients, (octaves, COSINES), given the times of FRACTIONS."""
    pad = math.ceil(_PAD_S / record.dt)
    samples = np.zeros(fft.next_fast_len(len(record) + 2 * pad, real=True), np.float32)
    samples[pad : pad + len(record)] = record.acceleration / np.abs(record.acceleration).max()
    spectrum, duration = fft.rfft(samples), len(samples) * record.dt
    places = (times[1:] - record.start_s + pad * record.dt) / duration
    hz = (
        np.arange(1, min(len(spectrum), math.ceil(_TOP_HZ * duration)), dtype=np.float32) / duration
    )
    octaves = np.log2(hz / np.float32(OCTAVES_HZ[0])).clip(0, len(OCTAVES_HZ) - 1)
    reached = np.ones((len(OCTAVES_HZ), len(_SHARES)))
    for octave, row in enumerate(reached):
        first, stop = octaves.searchsorted(octave - 1, "right"), octaves.searchsorted(octave + 1)
        band = spectrum[1:][first:stop] * np.cos(np.pi / 2 * (octaves[first:stop] - octave))
        # A band's own bins give its complex envelope, as sparsely as its width allows.
        envelope = fft.ifft(band, fft.next_fast_len(max(len(band), 256)))
        energy = np.cumsum(np.square(np.abs(envelope)), dtype=np.float64)
        if energy[-1] > 0:
            row[:-1] = np.interp(places * len(energy) - 0.5, np.arange(len(energy)), energy)
            row[:-1] /= energy[-1]
        else:
            row[:] = np.nan
    cosines: Floats = np.log((np.diff(reached, prepend=0) + _FAINTEST_SHARE) / _SHARES) @ _BASIS.T
    return cosines


def times_of(log_intervals: Floats, d5_75: Floats, d5_95: Floats) -> Floats:
    """Return when FRACTIONS are reached, in s from the anchor, with a row for each motion.

    The intervals are over D5-95. The durations are columns, and have the last word.
    """
    early = (d5_75**-8 + (_LARGEST_EARLY_SHARE * d5_95) ** -8) ** -0.125
    intervals = np.exp(log_intervals) * d5_95
    for part, whole in ((EARLY, early), (LATE, d5_95 - early)):
        intervals[:, part] *= whole / intervals[:, part].sum(axis=1, keepdims=True)
    times = np.zeros((len(intervals), len(FRACTIONS)))
    times[:, 1:] = intervals.clip(SHORTEST_INTERVAL_S, LONGEST_S / 4).cumsum(axis=1)
    anchored: Floats = (times - times[:, [ANCHOR]]) * np.minimum(1, LONGEST_S / times[:, -1:])
    return anchored


def shares_of(cosines: Floats, energies: Floats) -> Floats:
    """Return the share of each octave's energy in each interval, (motions, octaves, intervals).

    `cosines` is (motions, octaves, COSINES), and `energies` (motions, octaves). The shares are
    balanced so that the octaves add up to the Husid curve (Deming and Stephan, 1940).
    """
    shares: Floats = np.exp((cosines[..., None] * _BASIS).sum(axis=-2)) * _SHARES
    weights = (energies / energies.sum(axis=1, keepdims=True))[..., None]
    for _ in range(_BALANCING_ROUNDS):
        shares /= shares.sum(axis=2, keepdims=True)
        shares *= _SHARES / (weights * shares).sum(axis=1, keepdims=True)
    shares /= shares.sum(axis=2, keepdims=True)
    return shares
