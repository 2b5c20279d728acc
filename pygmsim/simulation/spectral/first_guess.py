"""The motion that steering starts from: wavelet packets with about the right energy in each."""

import numpy as np
from scipy import fft

from ..._arrays import Complexes, Floats
from ...wavelets import filter_banks, meyer
from ...wavelets.synthesis import CELL_S
from .aims import Aims, Frame
from .signature import FRACTIONS, VELOCITY_FRACTIONS

_STEPS_A_CELL = 8

# How many seconds the energy takes to rise before the first mark, and to fall after the last.
_EDGES_S, _VELOCITY_EDGES_S = (1.0, 3.0), (2.0, 8.0)


def first_guess(aims: Aims, frame: Frame, carrier: Floats, wavelet: str) -> Complexes:
    """Return the Fourier transform of an acceleration whose Fourier amplitudes are about 1 m/s.

    Low bands follow the velocity's build-up and high bands the acceleration's, and higher ones come
    earlier as far as the minor group's correlation of time with frequency says.
    """
    cells, bands = carrier.shape
    times = frame.carrier_s + (np.arange(cells * _STEPS_A_CELL) + 0.5) * (CELL_S / _STEPS_A_CELL)
    fast = _log_density(aims.times, FRACTIONS, times, _EDGES_S)
    slow = _log_density(aims.velocity_times, VELOCITY_FRACTIONS, times, _VELOCITY_EDGES_S)
    progress = np.interp(times[_STEPS_A_CELL // 2 :: _STEPS_A_CELL], aims.times, FRACTIONS)
    hz = (np.arange(bands) + 0.5) / (2 * CELL_S)
    by_band = [
        np.ones(bands),
        1 / (1 + np.square(hz / aims.crossover_hz)),
        np.log(hz / aims.centre_hz).clip(-1, 2),
    ]
    by_cell = [fast, slow - fast, aims.tilt * np.sqrt(12) * (progress - 0.5)]
    logs = np.einsum("ki,kj->ij", by_band, by_cell).astype(np.float32)
    sizes = np.exp(logs / 2)
    packets = sizes * carrier.T / np.sqrt(np.square(sizes).sum(axis=1, keepdims=True) * bands)
    if wavelet == "meyer":
        return meyer.rebuilt_spectrum(packets / frame.dt)
    spectrum: Complexes = fft.rfft(filter_banks.rebuilt(packets.astype(float) / frame.dt, wavelet))
    return spectrum


def _log_density(
    marks: Floats, fractions: Floats, times: Floats, edges: tuple[float, float]
) -> Floats:
    """Return the logarithm of the energy's rate, averaged over each cell."""
    logs = np.log(np.diff(fractions) / np.diff(marks))
    knots = [marks[0] - edges[0], *(marks[1:] + marks[:-1]) / 2, marks[-1] + edges[1]]
    rate = np.exp(np.interp(times, knots, [min(logs[0] - 3, logs.max() - 7), *logs, logs[-1] - 3]))
    density: Floats = np.log(rate.reshape(-1, _STEPS_A_CELL).mean(axis=1))
    return density
