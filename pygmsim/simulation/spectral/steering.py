"""Steering a motion to its aims.

The motion is split at the crossover. In each round a smooth envelope on the low part sets the
build-up of the velocity's energy, and one on the high part the acceleration's; the peaks are
stretched or squeezed; the displacement is brought to rest at both ends; and a smooth gain in
frequency sets the response and Fourier spectra. Every step is continuous in the motion and in the
aims, so sites that start nearly alike end nearly alike.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, ndimage

from ..._arrays import Complexes, Floats, Integers
from ..._core import oscillator
from ...records.baseline import brought_to_rest
from . import signature
from .aims import Aims, Frame
from .signature import BAND_EDGES_HZ, FRACTIONS, PERIODS, VELOCITY_FRACTIONS

_ROUNDS = 4
_DAMPING = 0.05
_PASS_BAND_HZ = (0.015, 0.035)
_TOP_TAPER = 0.94

# An envelope overshoots, as it acts on only part of the motion.
_OVERSHOOT, _LOG_GAINS, _FAINT_SHARE, _CORNER_S = 1.25, (-1.2, 1.1), 2e-4, 0.16

# The longest waves take the velocity's envelope only as far as they hold its energy. Otherwise they
# would inherit, through it, the incoherence of shorter ones.
_DEEP_HZ, _DEEP_GAIN = 0.8, 1.3

# The gain is linear in ln f between nodes. A step in its logarithm is the least-squares answer to
# the misfits, less a penalty on a rough gain and on one that departs from a constant.
_LOG_NODES = np.log([1 / 32, *1 / PERIODS[:1:-1], 28, 40, 70])
_SLOPES = np.diff(np.eye(len(_LOG_NODES)), axis=0)
_PENALTY = 0.15**2 * _SLOPES.T @ _SLOPES + 0.1**2 * (np.eye(len(_LOG_NODES)) - 1 / len(_LOG_NODES))
_PGA_WEIGHT, _PGV_WEIGHT, _FOURIER_WEIGHT, _ENERGY_WEIGHT = 1.0, 1.5, 0.6, 2.0
_LARGEST_STEP = 2.0


def steered(
    guess: Complexes, aims: Aims, frame: Frame, partner: tuple[Floats, float] | None = None
) -> Floats:
    """Return the acceleration over the frame's live samples, at rest at both ends.

    `partner` is another component's acceleration, and the correlation to give their velocities.
    """
    dt, count, grid = frame.dt, frame.length, _grid(frame.length, frame.dt)
    times = (frame.first + np.arange(count)) * dt
    fourier = aims.signature[signature.FOURIER][: len(grid.widths_hz)]
    wanted = np.concatenate(
        [
            aims.signature[signature.PGA : signature.SPECTRUM.stop],
            fourier,
            [aims.signature[signature.ENERGY] / 2],
        ]
    )
    pga, pgv = np.exp(wanted[:2]).tolist()
    delay = np.exp(-2j * np.pi * grid.hz * (frame.carrier_s - times[0]))
    shape = np.exp(np.interp(grid.log_hz, grid.log_centres, fourier))
    spectrum = guess * delay * shape * grid.integrator
    low_pass = 1 / (1 + (grid.hz / aims.crossover_hz) ** 4)
    deep_pass = low_pass / (1 + (grid.hz / _DEEP_HZ) ** 8)
    window = _ramp(times, *aims.rise) * _ramp(times, *aims.fall[::-1])
    if partner:
        other = np.zeros(count)
        other[frame.live] = np.cumsum(partner[0]) * dt
        other_low = fft.irfft(fft.rfft(other) * low_pass, count)

    def at_rest(velocity: Floats) -> Floats:
        displacement = np.cumsum(velocity) * dt
        return _rate((displacement - displacement[frame.live.start]) * window, dt)

    for finished in range(_ROUNDS):
        velocity, low = fft.irfft(spectrum, count), fft.irfft(spectrum * low_pass, count)
        high = velocity - low
        deep = fft.irfft(spectrum * deep_pass, count)
        envelope = _envelope(velocity, low, aims.velocity_times, VELOCITY_FRACTIONS, times)
        share = min(1.0, _DEEP_GAIN * np.square(deep).sum() / np.square(velocity).sum())
        low = low * envelope - deep * (envelope - 1) * (1 - share)
        if partner:
            low += _polarizing(low + high, other, other_low, partner[1])
        high *= _envelope(_rate(low + high, dt), _rate(high, dt), aims.times, FRACTIONS, times)
        velocity = low + high
        if finished:
            velocity = _with_pga(_with_pgv(velocity, low, pgv), pga, aims.centre_hz, dt)
        velocity = at_rest(velocity)
        spectrum = fft.rfft(velocity)
        spectrum *= _gain(velocity, spectrum, wanted, frame)
    velocity = _with_pga(fft.irfft(spectrum, count), pga, aims.centre_hz, dt)
    return brought_to_rest(_rate(at_rest(velocity), dt)[frame.live])


def _rate(series: Floats, dt: float) -> Floats:
    return np.diff(series, prepend=series[-1]) / dt


def _ramp(times: Floats, zero: float, one: float) -> Floats:
    x = ((times - zero) / (one - zero)).clip(0, 1)
    ramp: Floats = x * x * x * (10 + x * (6 * x - 15))
    return ramp


def _envelope(
    whole: Floats, part: Floats, marks: Floats, fractions: Floats, times: Floats
) -> Floats:
    """Return the gain on a part that brings the whole's energy between marks toward its shares.

    Where the excess is the other part's doing, this one is spared.
    """

    def held(series: Floats) -> Floats:
        running = np.cumsum(np.square(series))
        return np.diff(np.interp(marks, times, running), prepend=0, append=running[-1])

    total, own, rest = held(whole), held(part), held(whole - part)
    due = np.diff(fractions, prepend=0, append=1)
    logs = (np.log((due + _FAINT_SHARE) / (total / total.sum() + _FAINT_SHARE)) / 2).clip(
        *_LOG_GAINS
    )
    logs *= _OVERSHOOT * np.where(logs > 0, 1, np.minimum(1, 1.5 * own / (own + rest + 1e-300)))
    first, last = marks[1] - marks[0], marks[-1] - marks[-2]
    knots = [marks[0] - min(first / 2, 1), *(marks[1:] + marks[:-1]) / 2, marks[-1] + last / 2]
    # Each corner is rounded off, or it would be a step in the acceleration.
    corner = round(_CORNER_S / (times[1] - times[0]))
    envelope: Floats = ndimage.uniform_filter1d(np.interp(times, knots, np.exp(logs)), corner)
    return envelope


def _polarizing(velocity: Floats, other: Floats, other_low: Floats, correlation: float) -> Floats:
    """Return as much of the other velocity's low part as gives the two that correlation."""
    along, size = (velocity * other).sum(), np.square(other).sum()
    across = math.sqrt(max(np.square(velocity).sum() * size - along**2, 0))
    missing = correlation / math.sqrt(1 - correlation**2) * across - along
    added: Floats = other_low * (missing / max((other_low * other).sum(), size / 2))
    return added


def _with_pgv(velocity: Floats, low: Floats, wanted: float) -> Floats:
    peak = np.abs(low).max()
    stretch = min(max((wanted - np.abs(velocity).max()) / peak, -0.15), 0.25)
    stretched: Floats = velocity + stretch * low * np.square(np.square(low / peak))
    return stretched


def _with_pga(velocity: Floats, wanted: float, centre_hz: float, dt: float) -> Floats:
    """Stretch the largest accelerations, and take out the slow velocity that this would add."""
    acceleration = _rate(velocity, dt)
    peak = np.abs(acceleration).max()
    stretch = min(max(wanted / peak - 1, -0.12), 0.25)
    squares = np.square(acceleration / peak)
    added = np.cumsum(acceleration * squares * squares * squares) * (stretch * dt)
    keep = math.exp(-4 * min(max(centre_hz, 1), 20) * dt)
    from scipy import signal

    slow = signal.lfilter([1 - keep], [1, -keep], added)
    slow = signal.lfilter([1 - keep], [1, -keep], slow[::-1], zi=[keep * slow[-1]])[0][::-1]
    stretched: Floats = velocity + added - slow
    return stretched


def _gain(velocity: Floats, spectrum: Complexes, wanted: Floats, frame: Frame) -> Floats:
    """Return the gain that best removes the misfits of the peaks, the spectra and the energy.

    Each amplitude is taken to follow its rms, so it answers to the gain in a band by that band's
    share of its power. Oscillators that only follow the ground thus ask nothing of their own band.
    """
    dt, grid = frame.dt, _grid(frame.length, frame.dt)
    acceleration = _rate(velocity, dt)
    power = (spectrum.real**2 + spectrum.imag**2) * grid.differentiator
    power = grid.transfer * np.add.reduceat(power, grid.starts)
    totals = power.sum(axis=1)
    amplitudes: list[ArrayLike] = [
        [np.abs(acceleration).max(), np.abs(velocity).max()],
        oscillator.spectrum(acceleration[frame.live], dt, PERIODS, _DAMPING),
        np.sqrt(totals[2 + len(PERIODS) : -1] * dt / (grid.widths_hz * frame.length)),
        [math.sqrt(np.square(acceleration).sum() * dt)],
    ]
    misfits = grid.weights * (wanted - np.log(np.concatenate(amplitudes)))
    slopes = power @ grid.node_weights * (grid.weights / totals)[:, None]
    step = np.linalg.solve(slopes.T @ slopes + _PENALTY, slopes.T @ misfits)
    logs = np.interp(grid.log_hz, _LOG_NODES, step.clip(-_LARGEST_STEP, _LARGEST_STEP))
    gain: Floats = np.exp(logs) * grid.pass_band
    return gain


@dataclass(frozen=True, eq=False)
class _Grid:
    """The Fourier bins of one length of motion, gathered into narrow bands."""

    hz: Floats
    log_hz: Floats
    pass_band: Floats
    integrator: Complexes
    differentiator: Floats
    starts: Integers
    transfer: Floats
    node_weights: Floats
    weights: Floats
    widths_hz: Floats
    log_centres: Floats


@lru_cache(maxsize=32)
def _grid(length: int, dt: float) -> _Grid:
    hz, nyquist = np.maximum(fft.rfftfreq(length, dt), 1e-3), 0.5 / dt
    edges = BAND_EDGES_HZ[nyquist * (1 + 1e-9) >= BAND_EDGES_HZ]
    wanted = 2 ** np.arange(math.log2(edges[0]), math.log2(nyquist) - 0.04, 1 / 12)
    starts = np.unique(
        np.searchsorted(hz, wanted * (1 - 0.25 / (wanted * length * dt)).clip(min=0))
    )
    starts = starts[starts > 0]
    centres = np.add.reduceat(hz, starts) / np.diff([*starts, len(hz)])
    lows = (starts - 0.5) / (length * dt)
    highs = np.append(lows[1:], nyquist)
    overlaps = np.minimum(highs, edges[1:, None]) - np.maximum(lows, edges[:-1, None])
    tuning, flat = PERIODS[:, None] * centres, np.ones(len(centres))
    oscillators = 1 / ((1 - tuning**2) ** 2 + (2 * _DAMPING * tuning) ** 2)
    corners = [*_PASS_BAND_HZ, _TOP_TAPER * nyquist, nyquist]
    pass_band = np.sin(np.pi / 2 * np.interp(hz, corners, [0, 1, 1, 0])) ** 2
    rate = (1 - np.exp(-2j * np.pi * hz * dt)) / dt
    fourier = np.full(len(edges) - 1, _FOURIER_WEIGHT)
    nodes = [np.interp(np.log(centres), _LOG_NODES, node) for node in np.eye(len(_LOG_NODES))]
    return _Grid(
        hz=hz,
        log_hz=np.log(hz),
        pass_band=pass_band,
        integrator=pass_band / rate,
        differentiator=np.square(np.abs(rate)),
        starts=starts,
        transfer=np.vstack(
            [flat, centres**-2.0, oscillators, overlaps.clip(0) / (highs - lows), flat]
        ),
        node_weights=np.column_stack(nodes),
        weights=np.array(
            [_PGA_WEIGHT, _PGV_WEIGHT, *np.ones(len(PERIODS)), *fourier, _ENERGY_WEIGHT]
        ),
        widths_hz=np.diff(edges),
        log_centres=np.log(edges[1:] * edges[:-1]) / 2,
    )
