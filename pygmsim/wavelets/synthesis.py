"""A random motion with given wavelet parameters (Yamamoto and Baker 2013)."""

import math

import numpy as np

from .._arrays import Floats
from .._random import Seed, generator
from ..records.baseline import faded_to_rest
from ..records.record import Record
from . import meyer
from .lognormal import Lognormal
from .packets import MARGIN_CELLS, MODEL_DT, MODEL_LEVEL, cell_centres, cell_count, rebuilt
from .parameters import MAJOR_SHARE, WaveletParameters, group_shape

BANDS = 2**MODEL_LEVEL
CELL_S = BANDS * MODEL_DT
ONSET = MARGIN_CELLS * BANDS
"""The sample of a periodic motion at which the parameters' time begins."""

LONGEST_S = 600.0

# Each group stops this many of the minor group's conditional deviations of ln t past their mean.
_MAJOR, _MINOR = 0, 1
_DEVIATIONS = (1.0, 2.0)

_NEGLIGIBLE = -60.0
_LIVE_LEVEL = 0.01
_PRECURSOR = 100
_RAMPS = (200, 400)


def synthesize(parameters: WaveletParameters, seed: Seed = 0, *, wavelet: str = "meyer") -> Record:
    """Return a random motion with these parameters, at a step of 0.01 s.

    It is trimmed of dead time, and starts and ends at rest. Its `start_s` counts from the onset.
    """
    return trimmed(periodic_motion(parameters, generator(seed), wavelet=wavelet))


def periodic_motion(
    parameters: WaveletParameters,
    random: np.random.Generator,
    *,
    wavelet: str = "meyer",
    ends: tuple[float, float] | None = None,
) -> Floats:
    """Return an untrimmed motion, in m/s², with its onset at sample ONSET.

    Each group stops at the model's stopping time, or else at the `ends` given for the major and the
    minor group, in s.
    """
    minor, major = group_shape(parameters, "minor"), group_shape(parameters, "major")
    live = math.ceil((ends[1] if ends else _latest_stop(minor)) / CELL_S)
    cells = cell_count(live)
    frequencies, times = cell_centres(BANDS, cells, MODEL_DT)
    # Single precision is ample for random amplitudes, and its exp is several times faster.
    log_f = np.log(frequencies, dtype=np.float32)
    log_t = np.log(times[MARGIN_CELLS:][:live], dtype=np.float32)

    def shares(log_density: Floats, group: int) -> Floats:
        stop = np.log([ends[group]]) if ends else minor.log_time_limit(log_f, _DEVIATIONS[group])
        np.copyto(log_density, -np.inf, where=log_t > np.maximum(stop, log_t[0])[:, None])
        log_density -= log_density.max()
        density: Floats = np.exp(log_density.clip(min=_NEGLIGIBLE))
        density /= density.sum()
        return density

    scatter = parameters.randomness * random.standard_normal((BANDS, live), dtype=np.float32)
    energy = (1 - MAJOR_SHARE) * shares(minor.log_density(log_f, log_t) + scatter, _MINOR)
    chances = shares(major.log_density(log_f, log_t), _MAJOR)
    _drop_major_packets(energy.ravel(), chances.ravel(), parameters, random)

    coefficients = np.zeros((BANDS, cells))
    signs = random.random(energy.shape, dtype=np.float32) - 0.5
    coefficients[:, MARGIN_CELLS : MARGIN_CELLS + live] = np.copysign(np.sqrt(energy), signs)
    coefficients *= math.sqrt(parameters.energy)
    coefficients[0] = meyer.without_low_half(coefficients[0])
    return rebuilt(coefficients, MODEL_DT, wavelet)


def trimmed(motion: Floats) -> Record:
    """Return a periodic motion from just before it reaches 1 % of its peak to just after."""
    magnitude = np.abs(motion)
    live = magnitude >= _LIVE_LEVEL * magnitude.max()
    # Packets have long tails: what precedes the onset, or wraps round, is the transform's doing.
    live[: ONSET - _PRECURSOR] = live[-ONSET // 2 :] = False
    first, stop = int(live.argmax()) - _RAMPS[0], len(live) - int(live[::-1].argmax()) + _RAMPS[1]
    samples = faded_to_rest(motion, MODEL_DT, slice(first, stop), _RAMPS)
    return Record(samples, MODEL_DT, start_s=(first - ONSET) * MODEL_DT)


def _latest_stop(minor: Lognormal) -> float:
    """Return the latest stopping time, in s, among the frequencies that carry energy."""
    reach = minor.frequency_mean + np.array([-3, 3]) * minor.frequency_std
    reach = np.clip(reach, math.log(0.25 / CELL_S), math.log(0.5 / MODEL_DT))
    return math.exp(
        min(minor.log_time_limit(reach, _DEVIATIONS[_MINOR]).max(), math.log(LONGEST_S))
    )


def _drop_major_packets(
    energy: Floats, chances: Floats, parameters: WaveletParameters, random: np.random.Generator
) -> None:
    """Add exponential shares of the energy to cells drawn by their chances, up to 70 %."""
    expected = min(MAJOR_SHARE * parameters.energy / parameters.major_mean_energy, len(energy))
    # Exponential amounts that fill a total are the gaps between the points of a Poisson process.
    count = random.poisson(expected) + 1
    amounts = random.standard_exponential(count)
    running = chances.cumsum(dtype=np.float64)
    cells = np.searchsorted(running, random.random(count) * running[-1], side="right")
    energy += np.bincount(cells, amounts * (MAJOR_SHARE / amounts.sum()), len(energy))
