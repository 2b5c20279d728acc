"""Steering motions to their aims. The method is in csrc/steering.c, its constants beside it."""

from functools import lru_cache, partial

from scipy import fft

from ..._arrays import Complexes, Floats
from ..._core import isa, steering
from ...wavelets import filter_banks
from .aims import Aims, Frame
from .signature import BAND_EDGES_HZ, FRACTIONS, PERIODS, TREBLE_FRACTIONS, VELOCITY_FRACTIONS


class Batch:
    """Motions that are steered in one go, so that other threads have the GIL all that while."""

    def __init__(self, wavelet: str = "meyer") -> None:
        self._rebuild = None if wavelet == "meyer" else partial(_spectrum_of, wavelet=wavelet)
        self._jobs: list[steering.Job] = []

    def add(
        self, carrier: Floats, aims: Aims, frame: Frame, partner: tuple[Floats, float] | None = None
    ) -> Floats:
        """Return where `steer` will put the frame's live samples, at rest at both ends.

        `carrier` is the random packets, (cells, bands), in single precision. `partner` is another
        component's acceleration, perhaps added earlier, and the correlation of their velocities.
        """
        plan = _plan(frame.cells, frame.bands, frame.dt, isa.current())
        self._jobs.append(plan.job(aims, frame, carrier, partner))
        return self._jobs[-1].acceleration

    def steer(self) -> None:
        """Make all the accelerations."""
        steering.run(self._jobs, self._rebuild)


def _spectrum_of(packets: Floats, wavelet: str) -> Complexes:
    spectrum: Complexes = fft.rfft(filter_banks.rebuilt(packets.T.astype(float), wavelet))
    return spectrum


@lru_cache(maxsize=32)
def _plan(cells: int, bands: int, dt: float, _vector_path: str) -> steering.Plan:
    fractions = FRACTIONS, VELOCITY_FRACTIONS, TREBLE_FRACTIONS
    return steering.Plan(PERIODS, BAND_EDGES_HZ, *fractions, cells, bands, dt)
