"""Steering a synthesized motion to a signature.

Each round applies a smooth envelope in time, which sets the build-up of energy; nudges the peaks;
and applies a smooth gain in frequency, which sets the response spectrum.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft

from ..._arrays import Floats, Integers
from ..._core import oscillator
from ...records.record import Record
from ...wavelets.packets import MODEL_DT
from ...wavelets.parameters import with_scores
from ...wavelets.synthesis import ONSET, periodic_motion, trimmed
from . import signature
from .signature import FRACTIONS, PERIODS

_ROUNDS = 4
_DAMPING = 0.05
_FADE_S = (1.0, 3.0)
_PASS_BAND_HZ = (0.03, 0.08, 35.0, 50.0)
_CORNER_SAMPLES = 16
_LARGEST_NUDGE = 0.25
_MOST_NUDGES = 4

# The gain is linear in ln f between the oscillators' frequencies. A step in its logarithm is the
# least-squares answer to the misfits of PGA, PGV, the spectrum and the root of the energy, less
# a penalty on a rough gain and on one that departs from a constant.
_LOG_NODES = -np.log(PERIODS[::-1])
_WEIGHTS = np.array([1.0, 1.0, *np.ones(len(PERIODS)), 2.0])
_SLOPES = np.diff(np.eye(len(PERIODS)), axis=0)
_PENALTY = 0.15**2 * _SLOPES.T @ _SLOPES + 0.1**2 * (np.eye(len(PERIODS)) - 1 / len(PERIODS))
_LARGEST_STEP = 2.0


def steered_motion(target: Floats, random: np.random.Generator, wavelet: str = "meyer") -> Record:
    """Return a random motion whose signature is close to the target."""
    parameters = with_scores(target[signature.SCORES])
    times = signature.build_up_times(target)
    ends = (float(np.interp(0.95, FRACTIONS, times)), float(times[-1]) + _FADE_S[1])
    motion = periodic_motion(parameters, random, wavelet=wavelet, ends=ends)

    marks = _samples(times)
    fade = _samples(np.array([-_FADE_S[0], 0, times[-1], ends[1]]))
    motion = _enveloped(motion, fade, np.array([0.0, 1.0, 1.0, 0.0]))
    wanted = np.append(target[signature.AMPLITUDES], math.log(parameters.energy) / 2)
    pga, pgv = np.exp(wanted[:2]).tolist()
    pulse_s = 0.2 / parameters.major_frequency_mean
    for finished in range(_ROUNDS):
        motion = _with_build_up(motion, marks, parameters.energy)
        if finished:
            velocity = _velocity(motion)
            _nudge_peak(velocity, pgv, 2 * pgv / pga)
            motion = _acceleration(velocity)
            _nudge_peak(motion, pga, pulse_s)
        motion = _filtered(motion, wanted - _log_amplitudes(motion, slice(fade[0], fade[-1])))
    _nudge_peak(motion, pga, pulse_s)
    return trimmed(motion)


def _samples(times: Floats) -> Integers:
    samples: Integers = ONSET + np.rint(times / MODEL_DT).astype(int)
    return samples


def _velocity(motion: Floats) -> Floats:
    velocity = np.cumsum((motion - motion.mean()) * MODEL_DT)
    velocity -= velocity.mean()
    return velocity


def _acceleration(velocity: Floats) -> Floats:
    motion = np.empty_like(velocity)
    motion[0] = velocity[0] - velocity[-1]
    np.subtract(velocity[1:], velocity[:-1], out=motion[1:])
    return motion / MODEL_DT


def _enveloped(motion: Floats, samples: Integers, gains: Floats) -> Floats:
    """Return the motion under a piecewise-linear envelope.

    It multiplies the velocity: on the acceleration it would leak into long, one-sided swings.
    """
    # Each corner is rounded off, or it would be a step in the acceleration.
    grid = np.arange(len(motion) + _CORNER_SAMPLES, dtype=np.float64) - _CORNER_SAMPLES / 2
    area = np.cumsum(np.interp(grid, samples, gains / _CORNER_SAMPLES))
    envelope = area[_CORNER_SAMPLES:] - area[:-_CORNER_SAMPLES]
    return _acceleration(_velocity(motion) * envelope)


def _with_build_up(motion: Floats, marks: Integers, energy: float) -> Floats:
    """Return the motion with the energy between each pair of marks brought toward its share."""
    held = np.add.reduceat(np.square(motion), marks)[:-1] * MODEL_DT
    gains = np.sqrt(np.diff(FRACTIONS) * energy / np.maximum(held, 1e-12 * held.sum()))
    return _enveloped(motion, (marks[1:] + marks[:-1]) // 2, gains)


def _nudge_peak(series: Floats, wanted: float, width_s: float) -> None:
    """Add small Ricker wavelets, whose integral is zero, to bring the peak toward `wanted`."""
    width = min(max(width_s / MODEL_DT, 1.5), ONSET / 8)
    reach = math.ceil(4 * width)
    squares = np.square(np.arange(-reach, reach + 1) / width)
    ricker = (1 - squares) * np.exp(-squares / 2)
    for _ in range(_MOST_NUDGES):
        at = reach + int(np.abs(series[reach:-reach]).argmax())
        change = min(max(wanted / abs(series[at]) - 1, -_LARGEST_NUDGE), _LARGEST_NUDGE)
        series[at - reach : at + reach + 1] += change * series[at] * ricker
        if change > -0.03:  # Lowering a peak may uncover another.
            break


def _log_amplitudes(motion: Floats, live: slice) -> Floats:
    """Return the logarithms of PGA, PGV, the spectrum and the root of the energy."""
    peaks = [np.abs(series).max() for series in (motion, _velocity(motion))]
    spectrum = oscillator.spectrum(motion[live], MODEL_DT, PERIODS, _DAMPING)
    return np.log([*peaks, *spectrum, math.sqrt(np.square(motion).sum() * MODEL_DT)])


def _filtered(motion: Floats, misfits: Floats) -> Floats:
    """Return the motion under the gain that best removes the misfits of `_log_amplitudes`.

    Each amplitude is taken to follow its rms, so it answers to the gain in a band by that band's
    share of its power. Oscillators that only follow the ground thus ask nothing of their own band.
    """
    bands = _bands(len(motion))
    spectrum = fft.rfft(motion)
    power = bands.transfer * np.add.reduceat(spectrum.real**2 + spectrum.imag**2, bands.starts)
    slopes = power @ bands.node_weights * (_WEIGHTS / power.sum(axis=1))[:, None]
    step = np.linalg.solve(slopes.T @ slopes + _PENALTY, slopes.T @ (_WEIGHTS * misfits))
    gains = np.exp(step.clip(-_LARGEST_STEP, _LARGEST_STEP))
    spectrum *= np.interp(bands.log_hz, _LOG_NODES, gains) * bands.pass_band
    filtered: Floats = fft.irfft(spectrum, len(motion))
    return filtered


@dataclass(frozen=True, eq=False)
class _Bands:
    """The Fourier bins of one length of motion, gathered into narrow bands."""

    log_hz: Floats
    pass_band: Floats
    starts: Integers
    transfer: Floats
    node_weights: Floats


@lru_cache(maxsize=32)
def _bands(length: int) -> _Bands:
    hz = np.maximum(fft.rfftfreq(length, MODEL_DT), 1e-3)
    starts = np.unique(np.searchsorted(hz, np.geomspace(_PASS_BAND_HZ[0], hz[-1], 150, False)))
    centres = np.add.reduceat(hz, starts) / np.diff([*starts, len(hz)])
    tuning, flat = PERIODS[:, None] * centres, np.ones(len(centres))
    oscillators = 1 / ((1 - tuning**2) ** 2 + (2 * _DAMPING * tuning) ** 2)
    nodes = [np.interp(np.log(centres), _LOG_NODES, node) for node in np.eye(len(PERIODS))]
    return _Bands(
        log_hz=np.log(hz),
        pass_band=np.sin(np.pi / 2 * np.interp(hz, _PASS_BAND_HZ, [0, 1, 1, 0])) ** 2,
        starts=starts,
        transfer=np.vstack([flat, centres**-2.0, oscillators, flat]),
        node_weights=np.column_stack(nodes),
    )
