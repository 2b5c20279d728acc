"""The strongest cycle of a velocity, which tells a pulse from a train of waves."""

import math

from .._arrays import Floats
from .._core import series


def strongest_cycle(velocity: Floats) -> tuple[float, int]:
    """Return the largest share of v² that two successive half-cycles hold, and their samples."""
    held, total, samples = series.strongest_cycle(velocity)
    return held / total if total else math.nan, samples
