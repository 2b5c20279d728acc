"""The spread that smooth draws lack close to a station.

Slow variables are drawn to change little within a kilometre, as they do across a dense array. So
drawn, a site 300 m from a station would copy it more closely than kriging, or a second station
there, bears out. An independent field makes up the difference. It is smoother still, so that
neighbouring supports share it, and its weight is zero at the stations and far from them.
"""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ..._arrays import Floats
from ...geostat.multiscale.scales import local_correlation
from ...geostat.multiscale.survey import Survey

# With these, the draws' spread follows the kriging variance.
_LARGEST_WEIGHT, _REACH_KM = 0.9, 2.4


class Shortfall:
    """The weight of that field in each innovation, from the nearest station that has it."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        direct = [(each.columns, each.rows[each.rows < survey.direct]) for each in survey.groups]
        self._groups = [(columns, rows, KDTree(survey.xy[rows])) for columns, rows in direct]

    def at(self, xy: Floats) -> Floats:
        """Return the weights, (points, innovations)."""
        weights = np.zeros((len(xy), self._survey.values.shape[1]))
        for columns, _, tree in self._groups:
            weights[:, columns] = _weights(tree.query(xy, distance_upper_bound=_REACH_KM)[0])
        return weights

    @cached_property
    def left_out(self) -> Floats:
        """The weights at each station, without that station."""
        xy = self._survey.xy[: self._survey.direct]
        weights = self.at(xy)
        for columns, rows, tree in self._groups:
            weights[np.ix_(rows, columns)] = _weights(tree.query(xy[rows], [2])[0][:, 0])
        return weights


def _weights(apart_km: Floats) -> Floats:
    apart_km = np.minimum(apart_km, _REACH_KM)[:, None]
    fading = 1 - np.square(apart_km / _REACH_KM)
    weights: Floats = _LARGEST_WEIGHT * np.sqrt(1 - local_correlation(apart_km**2)) * fading
    return weights
