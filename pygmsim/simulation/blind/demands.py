"""What a structure feels, beyond the 5 %-damped spectrum."""

import numpy as np

from ..._arrays import Floats
from ...records.cycles import strongest_cycle
from ...records.fourier_bands import band_amplitudes, high_passed
from ...records.measures import energy_times
from ...records.record import Record, running_integral

DUCTILE_PERIODS = (0.2, 0.5, 1.0, 2.0)
STRENGTH_OVER_PSA = 0.25
"""A bilinear oscillator's strength, over the median PSA of the realizations.

A strength taken from the record would bias the test.
"""

OCTAVE_EDGES_HZ = np.array([0.5, 1, 2, 4, 8, 16])
PULSE_SHARE = 0.5
"""A motion is a pulse if its strongest cycle holds more than this of the integral of v(t)²."""

DUCTILE_NAMES = tuple(f"ductile_{period:g}s_cm" for period in DUCTILE_PERIODS)
FOURIER_NAMES = tuple(f"fourier_{low:g}_{2 * low:g}hz_cm_s" for low in OCTAVE_EDGES_HZ[:-1])
WAVEFORM_NAMES = (*FOURIER_NAMES, "pgd_cm", "velocity_d5_75_s", "strongest_cycle")

_LOWEST_CORNER_HZ = 0.05


def waveform_demands(record: Record, lowest_usable_hz: float) -> Floats:
    """Return the values of WAVEFORM_NAMES. Give a motion the band of the record it stands for."""
    velocity = high_passed(record, float(np.fmax(lowest_usable_hz, _LOWEST_CORNER_HZ))).velocity
    start, end = energy_times(velocity, record.dt, (0.05, 0.75))
    peak = np.abs(running_integral(velocity, record.dt)).max()
    fourier = band_amplitudes(record, OCTAVE_EDGES_HZ)
    return np.array([*100 * fourier, 100 * peak, end - start, strongest_cycle(velocity)[0]])
