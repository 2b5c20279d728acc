"""Finding the earthquake in a record that may also hold noise, an offset and aftershocks."""

import numpy as np

from .._arrays import Booleans, Floats
from .._core import series
from .record import Record, running_integral
from .transforms import cut

_BLOCK_S = 0.5
_LULL_BLOCKS = 6
_ONSET_LEVEL = 0.01
_SILENCE_LEVEL = 0.001
_ABOVE_NOISE = 1.5
_LOUDEST_NOISE = 0.3
_STEADY_S = 200.0
_DECAYED = 0.1
_NEW_SHOCK = 3.0
_MARGINS_S = (7.0, 2.0)


def shaking_window(record: Record) -> tuple[int, int]:
    """Return the first sample of the strongest shaking in the record, and one past its last.

    On a clean record it begins where the acceleration first reaches 1 % of its peak. Otherwise it
    begins after the last three-second lull before the peak, and it ends where the shaking sinks
    into the noise or where, having died down, it revives in an aftershock.
    """
    magnitude = np.abs(record.acceleration - _median(record.acceleration))
    peak = magnitude.max()
    size = max(1, round(_BLOCK_S / record.dt))
    blocks = magnitude[: len(magnitude) // size * size].reshape(-1, size)
    if len(blocks) < 2 * _LULL_BLOCKS:
        return int(np.argmax(magnitude >= _ONSET_LEVEL * peak)), len(record)

    # Entry k of `level` and `highest` describes the three seconds from block k.
    level = np.sqrt(series.moving_sums(np.square(blocks).mean(axis=1), _LULL_BLOCKS) / _LULL_BLOCKS)
    highest = series.moving_maxima(blocks.max(axis=1), _LULL_BLOCKS)
    strongest = int(level.argmax())
    noise = _noise_level(level, strongest)
    quiet = level < _ABOVE_NOISE * noise

    lulls = np.flatnonzero((quiet | (highest < _ONSET_LEVEL * peak))[:strongest])
    first, threshold = 0, _ONSET_LEVEL * peak
    if len(lulls):
        first = (lulls[-1] + _LULL_BLOCKS - 1) * size
        threshold = max(threshold, min(4 * noise, peak))
    first += int(np.argmax(magnitude[first:] >= threshold))

    ended = (quiet | (level < _SILENCE_LEVEL * peak))[strongest:]
    last = min(_first(ended), _before_aftershock(level[strongest:]))
    if last == len(ended):
        return int(first), len(record)
    return int(first), max(int(strongest + last + _LULL_BLOCKS // 2) * size, int(first) + 2)


def main_shock(record: Record) -> Record:
    """Return the record's `shaking_window`, from a moment of rest a few seconds before it."""
    rest, _, stop = main_shock_spans(record)
    return cut(record, rest, stop)


def main_shock_spans(record: Record) -> tuple[int, int, int]:
    """Return the first sample of `main_shock`, and then the `shaking_window`."""
    first, stop = shaking_window(record)
    earliest, latest = (max(0, first - round(margin / record.dt)) for margin in _MARGINS_S)
    velocity = running_integral(record.acceleration[: latest + 1], record.dt)
    return earliest + int(np.abs(velocity[earliest:]).argmin()), first, stop


def _median(values: Floats) -> float:
    rising = np.sort(values)
    return float(rising[(len(rising) - 1) // 2] + rising[len(rising) // 2]) / 2


def _quantile(values: Floats, share: float) -> float:
    """Return what `np.quantile` does, in a tenth of its time for a few values."""
    return float(np.interp(share * (len(values) - 1), np.arange(len(values)), np.sort(values)))


def _first(flags: Booleans) -> int:
    return int(flags.argmax()) if flags.any() else len(flags)


def _noise_level(level: Floats, strongest: int) -> float:
    """Return the rms of the noise before the shaking, or zero if the record shows none.

    P waves can look like noise, but they grow from less, or the coda later sinks below them.
    Noise is steady, and as quiet as anything in the record. Zeros are padding, not noise.
    """
    live = np.flatnonzero(level > 0)
    # Padding and tapers quieten the first and last few seconds.
    live = live[_LULL_BLOCKS // 2 : -_LULL_BLOCKS]
    before, after = level[live[live < strongest]], level[live[live >= strongest]]
    if not (len(before) and len(after)):
        return 0.0
    steady = before[before <= _ABOVE_NOISE * _quantile(before, 0.1)]
    noise = _median(steady)
    loudness = noise / level[strongest]
    # The louder it is, the longer it must last to be believed.
    lasts_s = (len(steady) + np.count_nonzero(after < _ABOVE_NOISE * noise)) * _BLOCK_S
    believed = loudness < min(_LOUDEST_NOISE, lasts_s / _STEADY_S)
    return noise if believed and noise < _ABOVE_NOISE * _quantile(after, 0.05) else 0.0


def _before_aftershock(coda: Floats) -> int:
    """Return the index of the lull before the shaking revives, or the length if it never does."""
    # Slow surface waves beat, so a lull must outlast a beat.
    padded = np.concatenate([np.full(_LULL_BLOCKS, coda[0]), coda])
    lowest = np.minimum.accumulate(series.moving_maxima(padded, _LULL_BLOCKS + 1))
    revived = coda > np.maximum(_NEW_SHOCK * lowest, _DECAYED / 2 * coda[0])
    revival = _first((lowest < _DECAYED * coda[0]) & revived)
    return int(coda[:revival].argmin()) if revival < len(coda) else len(coda)
