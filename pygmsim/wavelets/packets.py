"""A record as wavelet packets: its energy, cell by cell in time and frequency."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from .._arrays import Floats, whole
from .._errors import InputError
from ..records.record import Record, check_record
from . import filter_banks, meyer

MODEL_DT = 0.01
MODEL_LEVEL = 8
"""The thirteen parameters are defined at this step, in s, and level: cells of 2.56 s, 0.195 Hz."""

MARGIN_CELLS = 4
"""Empty cells before and after a signal, so that the periodic transform does not wrap it round."""

_DEEPEST_LEVEL = 12


@dataclass(frozen=True, eq=False)
class WaveletPackets:
    """Wavelet-packet coefficients, whose squares sum to the integral of a(t)², in m²/s³.

    Attributes
    ----------
    coefficients
        Indexed [band, time], with the bands in order of frequency.
    frequencies, times
        The cells' centres, in Hz and in s from the record's first sample. The times reach beyond
        both ends of the record.
    wavelet
        The wavelet's name.

    """

    coefficients: Floats = field(repr=False)
    frequencies: Floats = field(repr=False)
    times: Floats = field(repr=False)
    wavelet: str
    _record: Record = field(repr=False)

    def to_record(self) -> Record:
        """Return the record that the coefficients describe, over the original's span."""
        first = MARGIN_CELLS * len(self.coefficients)
        signal = rebuilt(self.coefficients, self._record.dt, self.wavelet)
        return replace(self._record, acceleration=signal[first : first + len(self._record)])


def wavelet_packets(
    record: Record, *, level: int = MODEL_LEVEL, wavelet: str = "meyer"
) -> WaveletPackets:
    """Return the record's wavelet packets, in 2**level bands, at its own time step.

    The default is the exact Meyer wavelet. Any orthogonal wavelet of PyWavelets can be named
    instead; so can "dmey", which is orthogonal only to about 2 %.
    """
    check_record(record)
    if whole(level, "level") > _DEEPEST_LEVEL:
        raise InputError(f"level is {level}, and can be at most {_DEEPEST_LEVEL}.")
    bands = 2**level
    cells = cell_count(math.ceil(len(record) / bands))
    signal = np.zeros(cells * bands)
    signal[MARGIN_CELLS * bands :][: len(record)] = record.acceleration * math.sqrt(record.dt)
    if wavelet == "meyer":
        coefficients = meyer.analysed(signal, level)
    else:
        coefficients = filter_banks.analysed(signal, level, wavelet)
    return WaveletPackets(coefficients, *cell_centres(bands, cells, record.dt), wavelet, record)


def rebuilt(coefficients: Floats, dt: float, wavelet: str) -> Floats:
    """Return the periodic acceleration, margins and all, that the coefficients describe."""
    if wavelet == "meyer":
        return meyer.rebuilt(coefficients / math.sqrt(dt))
    return filter_banks.rebuilt(coefficients / math.sqrt(dt), wavelet)


def cell_count(needed: int) -> int:
    """Return room for some cells and both margins: 4, 5 or 6 times a power of two.

    Such lengths have fast FFTs, and are few enough for their matrices to be kept.
    """
    total = needed + 2 * MARGIN_CELLS
    unit = 1 << (total - 1).bit_length() - 3
    return next(factor * unit for factor in (4, 5, 6, 8) if factor * unit >= total)


def cell_centres(bands: int, cells: int, dt: float) -> tuple[Floats, Floats]:
    """Return the bands' frequencies, in Hz, and the cells' times, in s from the margin's end."""
    frequencies = (np.arange(bands, dtype=np.float64) + 0.5) / (2 * bands * dt)
    return frequencies, (np.arange(cells, dtype=np.float64) - MARGIN_CELLS + 0.5) * bands * dt
