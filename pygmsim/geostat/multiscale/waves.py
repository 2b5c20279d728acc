"""Random fields on a map, as sums of plane waves: a pure function of the seed and the place."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats

_BLOCK = 256


@dataclass(frozen=True, eq=False)
class Waves:
    """Fields that share their wave vectors.

    `cycles` is (waves, 2), per km. `amplitudes` is (waves, 2, fields): of the cosine and the sine.
    """

    cycles: Floats
    amplitudes: Floats

    def at(self, xy: Floats) -> Floats:
        """Return the fields, (points, fields)."""
        values = np.empty((len(xy), self.amplitudes.shape[2]))
        amplitudes = self.amplitudes.reshape(-1, values.shape[1])
        for first in range(0, len(xy), _BLOCK):
            phase = phases(xy[first : first + _BLOCK, None], self.cycles)
            pairs = np.stack([np.cos(phase), np.sin(phase)], axis=-1, dtype=np.float64)
            values[first : first + _BLOCK] = pairs.reshape(len(phase), -1) @ amplitudes
        return values


def phases(xy: Floats, cycles: Floats) -> Floats:
    """Return the waves' phases at points. The last axis of each is east and north."""
    turns = xy[..., 0] * cycles[..., 0] + xy[..., 1] * cycles[..., 1]
    # Once whole turns are gone, single precision is ample, and several times faster.
    phase: Floats = (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi)
    return phase


def strata(count: int, random: np.random.Generator) -> Floats:
    """Return a quantile from each of so many equal parts, so that no draw lacks short waves."""
    return (np.arange(count) + random.random(count)) / count


def exponential_wave_numbers(quantiles: Floats, range_km: float) -> Floats:
    """Return wave numbers, in rad/km, of the covariance exp(-3 h / range) in a plane."""
    numbers: Floats = 3 / range_km * np.sqrt((1 - quantiles) ** -2.0 - 1)
    return numbers


def in_any_direction(wave_numbers: Floats, turns: Floats) -> Floats:
    """Return wave vectors in cycles per km, given uniform numbers from 0 to 1 for directions."""
    angles = 2 * np.pi * turns
    lengths = wave_numbers / (2 * np.pi)
    return np.stack([lengths * np.cos(angles), lengths * np.sin(angles)], axis=-1)
