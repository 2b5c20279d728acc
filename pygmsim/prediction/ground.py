"""What the published models need to know of the sites."""

import numpy as np

from .._arrays import Floats
from .._errors import InputError, listing
from ..geometry.event import Event
from ..geometry.sites import Sites


def ready(event: Event, sites: Sites) -> Sites:
    """Return the sites with their distances, if each has a Vs30."""
    if len(rows := np.flatnonzero(np.isnan(sites.vs30))):
        names = listing(sites.ids[row] for row in rows)
        raise InputError(f"{names}: a ground-motion model needs a Vs30.")
    return event.with_distances(sites)


def extra_basin_depth_m(sites: Sites) -> Floats:
    """Return how far Z1 exceeds that usual for the Vs30 in California; zero if it is not known."""
    usual = ((sites.vs30**4 + 570.94**4) / (1360.0**4 + 570.94**4)) ** (-7.15 / 4)
    return np.nan_to_num(sites.z1_m - usual)
