"""The measures that a blind test compares, taken from records and from motions."""

from collections.abc import Sequence

import numpy as np

from ..._arrays import Floats
from ...records.ductility import ductile_displacement_spectrum
from ...records.measures import TABLE_PERIODS, measure_names, measure_row
from ...records.record import Record
from ...records.units import GRAVITY
from . import demands
from .demands import DUCTILE_NAMES, DUCTILE_PERIODS, FOURIER_NAMES, WAVEFORM_NAMES

PERIODS = tuple(sorted({*TABLE_PERIODS, 0.02, 0.03, 0.075, 0.15, 0.4, 0.75, 1.5, 4.0, 7.5, 10.0}))
"""The periods, in s, at which spectra are compared."""

DEMANDS = (*DUCTILE_NAMES, *WAVEFORM_NAMES)
MEASURES = (*measure_names(PERIODS), *DEMANDS)
DUCTILE = slice(len(MEASURES) - len(DEMANDS), len(MEASURES) - len(WAVEFORM_NAMES))

MATCHED = frozenset({*measure_names(PERIODS), *FOURIER_NAMES, "strongest_cycle"} - {"cav_m_s"})
"""The measures that the spectral method matches its motions to."""

_AT_DUCTILE_PERIODS = [MEASURES.index(f"psa_{period:g}s_g") for period in DUCTILE_PERIODS]


def of_record(record: Record, lowest_usable_hz: float, strengths: Floats | None = None) -> Floats:
    """Return the values of MEASURES. The ductile ones need the oscillators' strengths, in m/s²."""
    ductile = (
        np.full(len(DUCTILE_NAMES), np.nan) if strengths is None else _ductile(record, strengths)
    )
    waveform = demands.waveform_demands(record, lowest_usable_hz)
    return np.concatenate([measure_row(record, PERIODS), ductile, waveform])


def of_motions(motions: Sequence[Record], lowest_usable_hz: float) -> tuple[Floats, Floats]:
    """Return the measures of one site's realizations, and the strengths that they set."""
    measures = np.array([of_record(motion, lowest_usable_hz) for motion in motions])
    median = np.exp(np.median(np.log(measures[:, _AT_DUCTILE_PERIODS]), axis=0))
    strengths = demands.STRENGTH_OVER_PSA * GRAVITY * median
    measures[:, DUCTILE] = [_ductile(motion, strengths) for motion in motions]
    return measures, strengths


def _ductile(record: Record, strengths: Floats) -> Floats:
    return 100 * ductile_displacement_spectrum(record, DUCTILE_PERIODS, strengths)
