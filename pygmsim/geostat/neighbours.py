"""A moving neighbourhood that leaves no steps in an estimate."""

import numpy as np
from scipy.spatial import KDTree

from .._arrays import Floats, Integers

_WHOLE_WITHIN = 0.8


def nearest_fading(tree: KDTree, xy: Floats, most: int) -> tuple[Integers, Floats, Floats]:
    """Return each target's nearest points, their distances, and a variance to add to each.

    The variance, over the sill, grows without bound as a point is about to leave the neighbourhood.
    """
    apart, nearest = tree.query(xy, list(range(1, min(most, tree.n) + 2)))
    # Counted from just short of the nearest, or a dense array would fade whole when seen from afar.
    beyond = apart - 0.9 * apart[:, :1]
    edge = np.minimum(beyond[:, :-1] / np.maximum(beyond[:, -1:], 1e-9), 1 - 1e-6)
    fading = np.square((edge - _WHOLE_WITHIN).clip(min=0) / (1 - edge)) / 4
    return nearest[:, :-1], apart[:, :-1], fading
