"""The strongest cycle of a velocity, which tells a pulse from a train of waves."""

import numpy as np

from .._arrays import Floats


def strongest_cycle(velocity: Floats) -> tuple[float, int]:
    """Return the largest share of v² that two successive half-cycles hold, and their samples."""
    starts = np.flatnonzero(np.diff(velocity > 0, prepend=velocity[0] <= 0))
    halves = np.append(np.add.reduceat(np.square(velocity), starts), 0)
    first = int((halves[1:] + halves[:-1]).argmax())
    stop = starts[first + 2] if first + 2 < len(starts) else len(velocity)
    return float(halves[first : first + 2].sum() / halves.sum()), int(stop - starts[first])
