"""Steering a motion to its aims. The method is in csrc/steering.c, and its constants beside it."""

from functools import lru_cache, partial

from scipy import fft

from ..._arrays import Complexes, Floats
from ..._core import isa, steering
from ...wavelets import filter_banks
from .aims import Aims, Frame
from .signature import BAND_EDGES_HZ, FRACTIONS, PERIODS, TREBLE_FRACTIONS, VELOCITY_FRACTIONS


def steered(
    carrier: Floats,
    aims: Aims,
    frame: Frame,
    partner: tuple[Floats, float] | None = None,
    wavelet: str = "meyer",
) -> Floats:
    """Return the acceleration over the frame's live samples, at rest at both ends.

    `carrier` is the random packets, (cells, bands), in single precision. `partner` is another
    component's acceleration, and the correlation to give their velocities.
    """
    rebuild = None if wavelet == "meyer" else partial(_spectrum_of, wavelet=wavelet)
    plan = _plan(frame.cells, frame.bands, frame.dt, isa.current())
    return plan.steered(aims, frame, carrier, partner, rebuild)


def _spectrum_of(packets: Floats, wavelet: str) -> Complexes:
    spectrum: Complexes = fft.rfft(filter_banks.rebuilt(packets.T.astype(float), wavelet))
    return spectrum


@lru_cache(maxsize=32)
def _plan(cells: int, bands: int, dt: float, _vector_path: str) -> steering.Plan:
    fractions = FRACTIONS, VELOCITY_FRACTIONS, TREBLE_FRACTIONS
    return steering.Plan(PERIODS, BAND_EDGES_HZ, *fractions, cells, bands, dt)
