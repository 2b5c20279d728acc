"""The thirteen parameters of Yamamoto and Baker (2013), and how they are taken from a record."""

import math
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import Literal

import numpy as np
from scipy import special

from .._arrays import Booleans, Floats, positive
from .._errors import InputError
from ..records.onset import shaking_window
from ..records.record import Record, check_record
from ..records.transforms import resample
from .lognormal import Lognormal, Moments, weighted_moments
from .packets import MARGIN_CELLS, MODEL_DT, wavelet_packets

MAJOR_SHARE = 0.7
"""The share of the energy that the major group holds."""

_MOMENTS = ("time_mean", "time_std", "frequency_mean", "frequency_std", "correlation")
_DENSE_SHARE = 0.9
_STRONGEST_CORRELATION = 0.99


@dataclass(frozen=True, kw_only=True)
class WaveletParameters:
    """How a motion's energy lies in time and frequency.

    The major group is the fewest packets that hold 70 % of the energy; the minor is the rest.

    Attributes
    ----------
    energy
        The integral of a(t)², in m²/s³.
    major_mean_energy
        The mean energy of a major packet, in m²/s³.
    major_time_mean, major_time_std, minor_time_mean, minor_time_std
        Each group's place and spread in time, in s from the onset.
    major_frequency_mean, major_frequency_std, minor_frequency_mean, minor_frequency_std
        Each group's place and spread in frequency, in Hz.
    major_correlation, minor_correlation
        Each group's correlation of time with frequency.
    randomness
        The standard deviation of the minor packets' ln amplitudes about their smooth density.

    """

    energy: float
    major_mean_energy: float
    major_time_mean: float
    major_time_std: float
    major_frequency_mean: float
    major_frequency_std: float
    major_correlation: float
    minor_time_mean: float
    minor_time_std: float
    minor_frequency_mean: float
    minor_frequency_std: float
    minor_correlation: float
    randomness: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not name.endswith("correlation"):
                positive(value, name)
            elif not -1 <= value <= 1:
                raise InputError(f"{name} must lie from -1 to 1, not {value!r}.")


NAMES = tuple(field.name for field in fields(WaveletParameters))
UNITS = ("m2/s3", "m2/s3", *("s", "s", "Hz", "Hz", "1") * 2, "1")
_IS_CORRELATION = np.array([name.endswith("correlation") for name in NAMES])


def to_scores(values: Floats) -> Floats:
    """Return parameters, along the last axis, on the scale where they are normally distributed.

    That is the logarithm, except for a correlation rho, whose score y has rho = 2 Phi(y) - 1.
    """
    scores: Floats = np.log(np.where(_IS_CORRELATION, 1, values))
    rho = np.clip(values[..., _IS_CORRELATION], -_STRONGEST_CORRELATION, _STRONGEST_CORRELATION)
    scores[..., _IS_CORRELATION] = special.ndtri((1 + rho) / 2)
    return scores


def from_scores(scores: Floats) -> Floats:
    """Return the parameters that have these scores."""
    values = np.exp(scores)
    values[..., _IS_CORRELATION] = 2 * special.ndtr(scores[..., _IS_CORRELATION]) - 1
    return values


def scores_of(parameters: WaveletParameters) -> Floats:
    """Return the thirteen scores of some parameters."""
    return to_scores(np.array([getattr(parameters, name) for name in NAMES]))


def with_scores(scores: Floats) -> WaveletParameters:
    """Return the parameters that have thirteen scores."""
    return WaveletParameters(**dict(zip(NAMES, from_scores(scores).tolist(), strict=True)))


def group_shape(parameters: WaveletParameters, group: Literal["major", "minor"]) -> Lognormal:
    """Return how one group's packets are distributed in time and frequency."""
    return Lognormal.with_moments(attrgetter(*(f"{group}_{name}" for name in _MOMENTS))(parameters))


def wavelet_parameters(
    record: Record,
    *,
    moments: Literal["lognormal", "plain"] = "lognormal",
    wavelet: str = "meyer",
) -> WaveletParameters:
    """Return the thirteen parameters of the strongest shaking in a record.

    Parameters
    ----------
    record
        Any time step will do. Time starts at the onset; noise and aftershocks are left out.
    moments
        "lognormal" fits each group's distribution through the moments of ln t and ln f. "plain"
        takes the moments of t and f, as Huang and Wang (2014) print them; motions made from those
        are far too weak at long periods.
    wavelet
        As for `wavelet_packets`.

    """
    check_record(record)
    if moments not in ("lognormal", "plain"):
        raise InputError(f"moments is {moments!r}, not 'lognormal' or 'plain'.")
    return window_parameters(record, *shaking_window(record), moments=moments, wavelet=wavelet)


def window_parameters(
    record: Record, first: int, stop: int, *, moments: str = "lognormal", wavelet: str = "meyer"
) -> WaveletParameters:
    """Return the thirteen parameters of a record whose `shaking_window` is known."""
    packets = wavelet_packets(_shaking(record, first, stop), wavelet=wavelet)
    # What the transform smears before the onset counts in the first cell, as ln t needs t > 0.
    energy = np.square(packets.coefficients[:, MARGIN_CELLS:])
    energy[:, 0] += np.square(packets.coefficients[:, :MARGIN_CELLS]).sum(axis=1)
    frequencies, times = packets.frequencies, packets.times[MARGIN_CELLS:]

    major = _fewest_holding(energy, MAJOR_SHARE)
    minor = _group_moments(frequencies, times, np.where(major, 0, energy), moments)
    values = (
        float(energy.sum()),
        float(energy[major].mean()),
        *_group_moments(frequencies, times, major.astype(float), moments),
        *minor,
        _randomness(frequencies, times, energy, ~major, Lognormal.with_moments(minor)),
    )
    return WaveletParameters(**dict(zip(NAMES, values, strict=True)))


def _shaking(record: Record, first: int, stop: int) -> Record:
    """Return the record from its onset to its end, at the model's time step, with no offset."""
    if record.acceleration.max() == record.acceleration.min():
        owner = f" of {record.station}" if record.station else ""
        raise InputError(f"The record{owner} holds no motion: every sample is the same.")
    if (stop - first) * record.dt < 4 * MODEL_DT:
        raise InputError(f"The record's shaking lasts only {(stop - first) * record.dt:g} s.")
    window = Record(record.acceleration[first:stop] - record.acceleration.mean(), record.dt)
    return window if record.dt == MODEL_DT else resample(window, MODEL_DT)


def _fewest_holding(amounts: Floats, share: float) -> Booleans:
    """Return a mask of the fewest cells that hold a share of the total."""
    descending = np.sort(amounts, axis=None)[::-1]
    running = np.cumsum(descending)
    largest: Booleans = amounts >= descending[np.searchsorted(running, share * running[-1])]
    return largest


def _group_moments(frequencies: Floats, times: Floats, weights: Floats, kind: str) -> Moments:
    held = weights != 0

    def moments_of(t: Floats, f: Floats) -> Moments:
        by_cell, by_band = t[None].repeat(len(f), axis=0)[held], f.repeat(held.sum(axis=1))
        return weighted_moments(by_cell, by_band, weights[held])

    if kind == "lognormal":
        moments = Lognormal(*moments_of(np.log(times), np.log(frequencies))).moments()
    else:
        moments = moments_of(times, frequencies)
    # A group that lies in one row or column is still as wide as a cell.
    time_floor, frequency_floor = times[0] / math.sqrt(3), frequencies[0] / math.sqrt(3)
    return (
        moments[0],
        max(moments[1], float(time_floor)),
        moments[2],
        max(moments[3], float(frequency_floor)),
        min(max(moments[4], -1.0), 1.0),
    )


def _randomness(
    frequencies: Floats, times: Floats, energy: Floats, minor: Booleans, shape: Lognormal
) -> float:
    log_density = shape.log_density(np.log(frequencies), np.log(times))
    density = np.where(minor & (energy > 0), np.exp(log_density - log_density.max()), 0)
    dense = _fewest_holding(density, _DENSE_SHARE) & (density > 0)
    return max(float(np.std(np.log(energy[dense]) - log_density[dense])) / 2, 0.01)
