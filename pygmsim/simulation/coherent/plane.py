"""Choosing the plane on which coherency depends on distance alone."""

import warnings

import numpy as np

from ..._arrays import Floats
from ..._errors import InputWarning
from ...deformation.comparable_records import mapped
from ...deformation.map import DeformationMap
from ...geometry.sites import Sites
from ...network.stations import Stations
from ..blind.comparison import fold_numbers
from .array import AlignedArray
from .field import fit_fields

_FOLDS = 5


def validated_map(stations: Stations, array: AlignedArray) -> DeformationMap | None:
    """Return the stations' deformation map if it predicts better than plain distance, else None.

    It must pass its own test, on dissimilarities, and then predict the waveforms of stations
    that took no part in it with less error.
    """
    stations, count = mapped(stations), len(stations.horizontals) or 1
    array = array.first(count)
    with warnings.catch_warnings():
        # What is doubtful about a map does not matter unless it passes both tests.
        warnings.simplefilter("ignore", InputWarning)
        found = DeformationMap().fit(stations)
        if found.validation is None or not found.validation.supported:
            return None
        sites, fold = stations.sites, fold_numbers(len(stations), _FOLDS, seed=0)
        gain = 0.0
        for keep in fold != np.arange(_FOLDS)[:, None]:
            blind = DeformationMap(smoothing=found.fitted_smoothing)
            blind.fit(sites[keep], found.dissimilarity[np.ix_(keep, keep)])
            for sign, xy in ((1, sites.xy()), (-1, blind.transform(sites))):
                fields = fit_fields(xy[keep], array[keep], [None] * count)
                means = np.array([field.mean(xy[~keep]) for field in fields])
                gain += sign * np.square(means - array.samples[:, ~keep]).sum()
    return found if gain > 0 else None


def on_plane(sites: Sites, stations: Stations, deformation: DeformationMap | None) -> Floats:
    """Return the sites in km on the map's C plane, or without one on the stations' flat map."""
    return deformation.continued(sites) if deformation else sites.xy(stations.sites.plane)
