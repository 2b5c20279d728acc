"""Gathering the velocity's energy into one cycle, as far as a signature asks.

In a record, a pulse's period, length and place in the build-up all suit each other. Drawn one by
one they seldom do, so the strongest cycle's share is a variable of its own.
"""

import numpy as np

from ..._arrays import Floats

LARGEST_SHARE = 0.95

# A cycle holds nearly all its energy in this much of its length.
_STRONG_PART = 0.6


def gathered(times: Floats, fractions: Floats, share: float, cycle_s: float) -> Floats:
    """Return the times of the fractions, moved so that one cycle's span holds at least a share."""
    share = min(share, LARGEST_SHARE)
    weights = (fractions[1:] - fractions[:-1]) ** 3 / (times[1:] - times[:-1]) ** 2
    centre = weights @ (times[1:] + times[:-1]) / (2 * weights.sum())
    reach = _STRONG_PART * cycle_s / 2
    before, through = np.interp([centre - reach, centre + reach], times, fractions).tolist()
    held, whole = through - before, fractions[-1] - fractions[0]
    if held >= share * whole:
        return times
    rest = (1 - share) * whole / (whole - held)
    first = fractions[0] + (before - fractions[0]) * rest
    now = [fractions[0], first, first + share * whole, fractions[-1]]
    earlier = np.interp(fractions, now, [fractions[0], before, through, fractions[-1]])
    moved: Floats = np.interp(earlier, fractions, times)
    return moved
