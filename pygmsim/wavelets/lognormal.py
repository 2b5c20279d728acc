"""The bivariate lognormal in time and frequency that describes a group of packets."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._arrays import Floats

_STRONGEST_CORRELATION = 0.95
_NARROWEST = 0.02

Moments = tuple[float, float, float, float, float]
"""The mean and standard deviation of time, the same of frequency, and their correlation."""


def weighted_moments(first: Floats, second: Floats, weights: Floats) -> Moments:
    """Return the means, standard deviations and correlation of two weighted samples."""
    pair, total = np.array([first, second]), weights.sum()
    mean = pair @ weights / total
    pair -= mean[:, None]
    (variance, covariance), (_, other) = ((pair * weights) @ pair.T / total).tolist()
    std = math.sqrt(variance), math.sqrt(other)
    correlation = covariance / (std[0] * std[1]) if min(std) > 1e-9 else 0.0
    return float(mean[0]), std[0], float(mean[1]), std[1], correlation


@dataclass(frozen=True)
class Lognormal:
    """The moments of ln t and ln f, for t in s and f in Hz."""

    time_mean: float
    time_std: float
    frequency_mean: float
    frequency_std: float
    correlation: float

    @classmethod
    def with_moments(cls, moments: Moments) -> Self:
        """Return the lognormal with these moments of t and f, or the nearest that exists."""
        time_mean, time_std, frequency_mean, frequency_std, correlation = moments
        spreads = (time_std / time_mean, frequency_std / frequency_mean)
        s_t, s_f = (max(math.sqrt(math.log1p(spread**2)), _NARROWEST) for spread in spreads)
        r = math.log1p(max(correlation * spreads[0] * spreads[1], -0.999)) / (s_t * s_f)
        return cls(
            math.log(time_mean) - s_t**2 / 2,
            s_t,
            math.log(frequency_mean) - s_f**2 / 2,
            s_f,
            min(max(r, -_STRONGEST_CORRELATION), _STRONGEST_CORRELATION),
        )

    def moments(self) -> Moments:
        """Return the moments of t and f themselves."""
        s_t, s_f = max(self.time_std, _NARROWEST), max(self.frequency_std, _NARROWEST)
        time_mean = math.exp(self.time_mean + s_t**2 / 2)
        frequency_mean = math.exp(self.frequency_mean + s_f**2 / 2)
        spreads = math.sqrt(math.expm1(s_t**2)), math.sqrt(math.expm1(s_f**2))
        correlation = math.expm1(self.correlation * s_t * s_f) / (spreads[0] * spreads[1])
        return (
            time_mean,
            time_mean * spreads[0],
            frequency_mean,
            frequency_mean * spreads[1],
            correlation,
        )

    def log_time_limit(self, log_frequencies: Floats, deviations: float) -> Floats:
        """Return the ln t that lies some conditional standard deviations past its mean, given f."""
        slope = self.correlation * self.time_std / self.frequency_std
        conditional_std = self.time_std * math.sqrt(1 - self.correlation**2)
        centre = self.time_mean + slope * (log_frequencies - self.frequency_mean)
        return centre + deviations * conditional_std

    def log_density(self, log_frequencies: Floats, log_times: Floats) -> Floats:
        """Return the logarithm of the density in t and f, [band, time], up to a constant."""
        band = -0.5 * np.square((log_frequencies - self.frequency_mean) / self.frequency_std)
        density: Floats = log_times - self.log_time_limit(log_frequencies, 0)[:, None]
        density *= density
        density *= -0.5 / (self.time_std**2 * (1 - self.correlation**2))
        density += (band - log_frequencies)[:, None]
        density -= log_times
        return density
