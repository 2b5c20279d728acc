"""One value for a station, from those of its channels and sensors."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ..._arrays import Floats, Integers
from ..._errors import listing, warn
from ...network.station_measures import period_of
from ..directions import Role

# The median of the larger horizontal over the geometric mean, by Beyer and Bommer (2006).
_LARGER_PERIODS_S, _LARGER_RATIOS, _LARGER_PGV_RATIO = (0.15, 0.8), (1.1, 1.2), 1.15
_MOST_SPREAD = 10.0
_FROM_LARGER = (
    "the values are taken to be of the larger horizontal, and are divided by 1.1 to 1.2 to give "
    "the mean. If they are means already, give --horizontal mean"
)
_CONTRADICTED = (
    f"the channels differ over {_MOST_SPREAD:g} times, so one is dead or in another unit. Those "
    "that may be are not used"
)


class Doubts:
    """What to warn of when a file has been read: each doubt once, with its stations."""

    def __init__(self) -> None:
        self._stations: dict[str, list[str]] = defaultdict(list)

    def add(self, doubt: str, stations: Iterable[str]) -> None:
        """Note a doubt about some stations, if there are any."""
        for name in stations:
            self._stations[doubt].append(name)

    def warn(self, source: object) -> None:
        """Give the warnings."""
        for doubt, names in self._stations.items():
            warn(f"{source}: for {listing(dict.fromkeys(names))}, {doubt}.")


def averaged(
    name: str, values: Floats, roles: Integers, starts: Integers, ids: Sequence[str], doubts: Doubts
) -> tuple[Floats, Floats]:
    """Return a measure's average horizontal and its vertical at each station.

    A station's values lie together, from its place in `starts`. The geometric mean is taken of
    those in the best role that has any. Values that contradict each other are not used.
    """
    values = np.where(roles == Role.LARGER, values / larger_over_mean(name), values)
    means = []
    for prefix, own in (("", roles <= Role.LARGER), ("vertical ", roles == Role.VERTICAL)):
        kept = np.where(own, values, np.nan)
        ends = np.append(starts[1:], len(kept))
        spread = np.fmax.reduceat(kept, starts) / np.fmin.reduceat(kept, starts)
        for at in np.flatnonzero(spread > _MOST_SPREAD).tolist():
            logs = np.log(station := kept[starts[at] : ends[at]])
            station[np.abs(logs - np.nanmedian(logs)) > np.log(_MOST_SPREAD) / 2] = np.nan
            doubts.add(_CONTRADICTED, [f"{ids[at]} ({prefix}{name})"])
        best = np.minimum.reduceat(np.where(np.isnan(kept), Role.UNPLACED, roles), starts)
        doubts.add(_FROM_LARGER, (ids[at] for at in np.flatnonzero(best == Role.LARGER).tolist()))
        kept[roles != np.repeat(best, ends - starts)] = np.nan
        means.append(_geometric_means(kept, starts))
    return means[0], means[1]


def larger_over_mean(name: str) -> float:
    """Return how many times a measure's larger horizontal usually exceeds the geometric mean."""
    if (period := period_of(name) or 0) < 0:
        return _LARGER_PGV_RATIO
    return float(np.interp(np.log(max(period, 0.01)), np.log(_LARGER_PERIODS_S), _LARGER_RATIOS))


def first_known(values: Floats, starts: Integers) -> Floats:
    """Return each station's first value that is not NaN."""
    places = np.where(np.isnan(values), len(values), np.arange(len(values)))
    first: Floats = np.append(values, np.nan)[np.minimum.reduceat(places, starts)]
    return first


def _geometric_means(values: Floats, starts: Integers) -> Floats:
    counts = np.add.reduceat(~np.isnan(values), starts, dtype=np.intp)
    means = np.exp(np.add.reduceat(np.nan_to_num(np.log(values)), starts) / np.maximum(counts, 1))
    return np.where(counts > 1, means, first_known(values, starts))
