"""Distances to a fault that is not known: means over the ruptures that the magnitude allows."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._arrays import Floats

_CRUST_KM = 20.0
_DIPS_DEG = {"strike-slip": 90.0, "reverse": 40.0, "normal": 50.0, None: 65.0}
_EPICENTRAL_KM = np.concatenate([[0], np.geomspace(0.1, 21_000, 200)])


class MeanDistances(NamedTuple):
    """A table, in km, whose columns all rise."""

    epicentral: Floats
    joyner_boore: Floats
    rupture: Floats


def usual_area_km2(magnitude: float) -> float:
    """Return the median rupture area of Wells and Coppersmith (1994), for all kinds of slip."""
    return math.pow(10, -3.49 + 0.91 * magnitude)


@lru_cache(maxsize=256)
def mean_distances(magnitude: float, depth_km: float, mechanism: str | None) -> MeanDistances:
    """Return the mean distances to a rectangle of the usual area that holds the hypocentre.

    It is 1.5 times as long as wide, or longer if it would outgrow the crust: 20 km, or 1.5 times
    the hypocentre's depth. The mean is over every strike, and every place of the hypocentre along
    the strike; down the dip, the hypocentre is at 0.6 of the width if the surface allows.
    """
    dip, depth_km = math.radians(_DIPS_DEG[mechanism]), max(depth_km, 0.0)
    area = usual_area_km2(magnitude)
    width = min(math.sqrt(area / 1.5), max(_CRUST_KM, 1.5 * depth_km) / math.sin(dip))
    above = min(0.6 * width, depth_km / math.sin(dip))
    bearings = (np.arange(24) + 0.5) * math.pi / 24
    along = np.outer(_EPICENTRAL_KM, np.sin(bearings))[..., None]
    across = np.outer(_EPICENTRAL_KM, np.cos(bearings))[..., None]
    past_end = np.maximum(along - area / width * (np.arange(10) + 0.5) / 10, 0)

    def beyond(position: Floats, scale: float) -> Floats:
        return position - np.clip(position, -above * scale, (width - above) * scale)

    down_dip = across * math.cos(dip) - depth_km * math.sin(dip)
    off_plane = across * math.sin(dip) + depth_km * math.cos(dip)
    joyner_boore = np.hypot(past_end, beyond(across, math.cos(dip)))
    rupture = np.hypot(past_end, np.hypot(beyond(down_dip, 1), off_plane))
    means = (np.maximum.accumulate(each.mean(axis=(1, 2))) for each in (joyner_boore, rupture))
    return MeanDistances(_EPICENTRAL_KM, *means)
