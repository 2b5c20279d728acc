"""The first guess and the steering in NumPy and double precision, for the C to be held to.

Its constants are those of csrc/steering_tuning.h. To try a change to the method, begin here.
"""

import math
from functools import lru_cache
from types import SimpleNamespace

import numpy as np
from pygmsim.simulation.spectral.signature import (
    BAND_EDGES_HZ,
    FRACTIONS,
    PERIODS,
    TREBLE_FRACTIONS,
    VELOCITY_FRACTIONS,
)
from scipy import fft, ndimage, signal

from pygmsim._core import oscillator
from pygmsim.records.baseline import brought_to_rest
from pygmsim.simulation.spectral import signature
from pygmsim.wavelets import filter_banks, meyer
from pygmsim.wavelets.synthesis import CELL_S

STEPS_A_CELL = 8

# How many seconds the energy takes to rise before the first mark, and to fall after the last.
EDGES_S, VELOCITY_EDGES_S = (1.0, 3.0), (2.0, 8.0)


ROUNDS = 4
DAMPING = 0.05
PASS_BAND_HZ = (0.015, 0.035)
TOP_TAPER = 0.94

# An envelope overshoots, as it acts on only part of the motion.
OVERSHOOT, LOG_GAINS, FAINT_SHARE, CORNER_S = 1.4, (-1.2, 1.1), 2e-4, 0.16

# The deep part is steered in full once its share of the velocity's energy, times a gain, reaches 1.
DEEP_HZ, DEEP_GAIN = 1.0, 1.3
TREBLE_STRETCH = 0.14

# The gain is linear in ln f between nodes. A step in its logarithm is the least-squares answer to
# the misfits, less a penalty on a rough gain and on one that departs from a constant.
LOG_NODES = np.log([1 / 32, *1 / PERIODS[:1:-1], 28, 40, 70])
SLOPES = np.diff(np.eye(len(LOG_NODES)), axis=0)
PENALTY = 0.08**2 * SLOPES.T @ SLOPES + 0.05**2 * (np.eye(len(LOG_NODES)) - 1 / len(LOG_NODES))
PGA_WEIGHT, PGV_WEIGHT, FOURIER_WEIGHT, ENERGY_WEIGHT = 0.8, 1.0, 0.5, 1.2
LARGEST_STEP = 2.0


def first_guess(aims, frame, carrier, wavelet):
    """Return the Fourier transform of an acceleration whose Fourier amplitudes are about 1 m/s.

    Low bands follow the velocity's build-up and high bands the treble's, with the acceleration's
    between them.
    """
    cells, bands = carrier.shape
    times = frame.carrier_s + (np.arange(cells * STEPS_A_CELL) + 0.5) * (CELL_S / STEPS_A_CELL)
    fast = log_density(aims.times, FRACTIONS, times, EDGES_S)
    slow = log_density(aims.velocity_times, VELOCITY_FRACTIONS, times, VELOCITY_EDGES_S)
    treble = log_density(aims.treble_times, TREBLE_FRACTIONS, times, EDGES_S)
    hz = (np.arange(bands) + 0.5) / (2 * CELL_S)
    by_band = [
        np.ones(bands),
        1 / (1 + np.square(hz / aims.crossover_hz)),
        1 / (1 + np.square(aims.treble_hz / hz)),
    ]
    by_cell = [fast, slow - fast, treble - fast]
    logs = np.einsum("ki,kj->ij", by_band, by_cell)
    sizes = np.exp(logs / 2)
    packets = sizes * carrier.T / np.sqrt(np.square(sizes).sum(axis=1, keepdims=True) * bands)
    if wavelet == "meyer":
        return meyer.rebuilt_spectrum(packets / frame.dt)
    return fft.rfft(filter_banks.rebuilt(packets / frame.dt, wavelet))


def log_density(marks, fractions, times, edges):
    """Return the logarithm of the energy's rate, averaged over each cell."""
    logs = np.log(np.diff(fractions) / np.diff(marks))
    knots = [marks[0] - edges[0], *(marks[1:] + marks[:-1]) / 2, marks[-1] + edges[1]]
    rates = np.exp(np.interp(times, knots, [min(logs[0] - 3, logs.max() - 7), *logs, logs[-1] - 3]))
    return np.log(rates.reshape(-1, STEPS_A_CELL).mean(axis=1))


def steered(guess, aims, frame, partner=None):
    """Return the acceleration over the frame's live samples, at rest at both ends.

    `partner` is another component's acceleration, and the correlation to give their velocities.
    """
    dt, count, grid = frame.dt, frame.length, grid_of(frame.length, frame.dt)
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
    deep_pass = low_pass / (1 + (grid.hz / DEEP_HZ) ** 8)
    treble_pass = 1 / (1 + (aims.treble_hz / grid.hz) ** 4)
    window = ramp(times, *aims.rise) * ramp(times, *aims.fall[::-1])
    if partner:
        other = np.zeros(count)
        other[frame.live] = np.cumsum(partner[0]) * dt
        other_low = fft.irfft(fft.rfft(other) * low_pass, count)

    def at_rest(velocity):
        displacement = np.cumsum(velocity) * dt
        return rate((displacement - displacement[frame.live.start]) * window, dt)

    for finished in range(ROUNDS):
        velocity, low, deep, treble = (
            fft.irfft(spectrum * each, count) for each in (1, low_pass, deep_pass, treble_pass)
        )
        middle, slow = velocity - low - treble, (aims.velocity_times, VELOCITY_FRACTIONS, times)
        share = min(1.0, DEEP_GAIN * np.square(deep).sum() / np.square(velocity).sum())
        low = (low - deep) * envelope_for(velocity, low, *slow, OVERSHOOT)
        shaped = deep * envelope_for(deep, deep, *slow, OVERSHOOT * share)
        low, kept = low + shaped, velocity - deep + shaped
        treble += TREBLE_STRETCH * treble * np.square(treble / np.abs(treble).max())
        quick = rate(treble, dt)
        treble *= envelope_for(quick, quick, aims.treble_times, TREBLE_FRACTIONS, times, 1)
        if partner:
            low += polarizing(low + middle + treble, other, other_low, partner[1])
        whole, part = rate(low + middle + treble, dt), rate(middle, dt)
        middle *= envelope_for(whole, part, aims.times, FRACTIONS, times, OVERSHOOT)
        velocity = low + middle + treble
        if finished:
            velocity = with_pga(with_pgv(velocity, low, pgv), pga, aims.centre_hz, dt)
        velocity -= (1 - share**2) * fft.irfft(fft.rfft(velocity - kept) * deep_pass, count)
        velocity = at_rest(velocity)
        spectrum = fft.rfft(velocity)
        spectrum *= gain_for(velocity, spectrum, wanted, frame)
    velocity = with_pga(fft.irfft(spectrum, count), pga, aims.centre_hz, dt)
    return brought_to_rest(rate(at_rest(velocity), dt)[frame.live])


def rate(series, dt):
    return np.diff(series, prepend=series[-1]) / dt


def ramp(times, zero, one):
    x = ((times - zero) / (one - zero)).clip(0, 1)
    return x * x * x * (10 + x * (6 * x - 15))


def envelope_for(whole, part, marks, fractions, times, strength):
    """Return the gain on a part that brings the whole's energy between marks toward its shares.

    Where the excess is the other part's doing, this one is spared.
    """

    def held(series):
        running = np.cumsum(np.square(series))
        return np.diff(np.interp(marks, times, running), prepend=0, append=running[-1])

    total, own, rest = held(whole), held(part), held(whole - part)
    due = np.diff(fractions, prepend=0, append=1)
    logs = (np.log((due + FAINT_SHARE) / (total / total.sum() + FAINT_SHARE)) / 2).clip(*LOG_GAINS)
    logs *= strength * np.where(logs > 0, 1, np.minimum(1, 1.5 * own / (own + rest + 1e-300)))
    first, last = marks[1] - marks[0], marks[-1] - marks[-2]
    knots = [marks[0] - min(first / 2, 1), *(marks[1:] + marks[:-1]) / 2, marks[-1] + last / 2]
    # Each corner is rounded off, or it would be a step in the acceleration.
    corner = round(CORNER_S / (times[1] - times[0]))
    return ndimage.uniform_filter1d(np.interp(times, knots, np.exp(logs)), corner)


def polarizing(velocity, other, other_low, correlation):
    """Return as much of the other velocity's low part as gives the two that correlation."""
    along, size = (velocity * other).sum(), np.square(other).sum()
    across = math.sqrt(max(np.square(velocity).sum() * size - along**2, 0))
    missing = correlation / math.sqrt(1 - correlation**2) * across - along
    return other_low * (missing / max((other_low * other).sum(), size / 2))


def with_pgv(velocity, low, wanted):
    peak = np.abs(low).max()
    stretch = min(max((wanted - np.abs(velocity).max()) / peak, -0.15), 0.25)
    return velocity + stretch * low * np.square(np.square(low / peak))


def with_pga(velocity, wanted, centre_hz, dt):
    """Stretch the largest accelerations, and take out the slow velocity that this would add."""
    acceleration = rate(velocity, dt)
    peak = np.abs(acceleration).max()
    stretch = min(max(wanted / peak - 1, -0.12), 0.25)
    squares = np.square(acceleration / peak)
    added = np.cumsum(acceleration * squares * squares * squares) * (stretch * dt)
    keep = math.exp(-4 * min(max(centre_hz, 1), 20) * dt)
    slow = signal.lfilter([1 - keep], [1, -keep], added)
    slow = signal.lfilter([1 - keep], [1, -keep], slow[::-1], zi=[keep * slow[-1]])[0][::-1]
    return velocity + added - slow


def gain_for(velocity, spectrum, wanted, frame):
    """Return the gain that best removes the misfits of the peaks, the spectra and the energy.

    Each amplitude is taken to follow its rms, so it answers to the gain in a band by that band's
    share of its power. Oscillators that only follow the ground thus ask nothing of their own band.
    """
    dt, grid = frame.dt, grid_of(frame.length, frame.dt)
    acceleration = rate(velocity, dt)
    power = (spectrum.real**2 + spectrum.imag**2) * grid.differentiator
    power = grid.transfer * np.add.reduceat(power, grid.starts)
    totals = power.sum(axis=1)
    amplitudes = [
        [np.abs(acceleration).max(), np.abs(velocity).max()],
        oscillator.spectrum(acceleration[frame.live], dt, PERIODS, DAMPING),
        np.sqrt(totals[2 + len(PERIODS) : -1] * dt / (grid.widths_hz * frame.length)),
        [math.sqrt(np.square(acceleration).sum() * dt)],
    ]
    misfits = grid.weights * (wanted - np.log(np.concatenate(amplitudes)))
    slopes = power @ grid.node_weights * (grid.weights / totals)[:, None]
    step = np.linalg.solve(slopes.T @ slopes + PENALTY, slopes.T @ misfits)
    logs = np.interp(grid.log_hz, LOG_NODES, step.clip(-LARGEST_STEP, LARGEST_STEP))
    return np.exp(logs) * grid.pass_band


@lru_cache(maxsize=32)
def grid_of(length, dt):
    """Return the Fourier bins of one length of motion, gathered into narrow bands."""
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
    oscillators = 1 / ((1 - tuning**2) ** 2 + (2 * DAMPING * tuning) ** 2)
    corners = [*PASS_BAND_HZ, TOP_TAPER * nyquist, nyquist]
    pass_band = np.sin(np.pi / 2 * np.interp(hz, corners, [0, 1, 1, 0])) ** 2
    derivative = (1 - np.exp(-2j * np.pi * hz * dt)) / dt
    fourier = np.where(edges[:-1] >= 50, 1, FOURIER_WEIGHT)
    nodes = [np.interp(np.log(centres), LOG_NODES, node) for node in np.eye(len(LOG_NODES))]
    return SimpleNamespace(
        hz=hz,
        log_hz=np.log(hz),
        pass_band=pass_band,
        integrator=pass_band / derivative,
        differentiator=np.square(np.abs(derivative)),
        starts=starts,
        transfer=np.vstack(
            [flat, centres**-2.0, oscillators, overlaps.clip(0) / (highs - lows), flat]
        ),
        node_weights=np.column_stack(nodes),
        weights=np.array([PGA_WEIGHT, PGV_WEIGHT, *np.ones(len(PERIODS)), *fourier, ENERGY_WEIGHT]),
        widths_hz=np.diff(edges),
        log_centres=np.log(edges[1:] * edges[:-1]) / 2,
    )
