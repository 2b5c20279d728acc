"""Checks on a network of stations, made before a model is fitted to it."""

import numpy as np
from scipy import spatial

from ..._arrays import Floats
from ..._errors import InputError, listing, warn
from ...geometry.event import Event
from ...geometry.sites import Sites
from ...network.stations import Stations
from ...records.onset import main_shock
from ..site_terms import published_scores
from .huang_wang import BIN_KM, longest_lag

FEWEST_STATIONS = 3
FEWEST_TO_FIT = 30
_FEWEST_BINS = 4

_NEIGHBOURS = 6
_SUSPECT_RATIO = 6.0
_IMPOSSIBLE_RATIO = 40.0


def check_count(stations: Stations) -> None:
    """Refuse a network that is too small to say anything of a region."""
    if not isinstance(stations, Stations):
        raise InputError(f"Expected Stations, not {type(stations).__name__}.")
    if len(stations) < FEWEST_STATIONS:
        raise InputError(
            f"Too few stations: only {listing(stations.ids)} can be used, and a regional model "
            f"needs {FEWEST_STATIONS}. For sites close to a record use the coherent method; "
            "without records, a scenario."
        )
    if not np.ptp(stations.sites.positions, axis=0).any():
        raise InputError(
            f"The stations {listing(stations.ids)} are all at one place. Check their coordinates."
        )


def warn_of_shared_places(sites: Sites) -> None:
    """Name the stations that have the same coordinates."""
    _, place, counts = np.unique(sites.positions, axis=0, return_inverse=True, return_counts=True)
    groups = [np.flatnonzero(place.ravel() == shared) for shared in np.flatnonzero(counts > 1)]
    if groups:
        names = listing(" and ".join(sites.ids[row] for row in rows) for rows in groups)
        warn(f"Stations at one place: {names}. All are used, and that place takes their mean.")


def variograms_can_be_fitted(sites: Sites) -> bool:
    """Return whether there are stations enough, far enough apart, to fill the paper's bins."""
    if len(sites) < FEWEST_TO_FIT:
        return False
    distances = spatial.distance.pdist(sites.positions)
    bins = np.unique(distances[distances < longest_lag(sites.positions)] // BIN_KM)
    return len(bins) >= _FEWEST_BINS


def unit_mistakes(event: Event, stations: Stations, sites: Sites) -> dict[str, str]:
    """Return the stations whose amplitude no ground could explain, with the reason.

    A station is compared with its neighbours, allowing for distance and Vs30. Those that are only
    suspect get a warning, as does a whole network that is far from the published model.
    """
    energies = [
        [np.square(main_shock(record).acceleration).sum() * record.dt for record in channel]
        for channel in stations.channels.values()
    ]
    excess = (np.log(energies) - published_scores(event, sites)[:, 0]).T / 2
    if abs(overall := float(np.median(excess))) > np.log(_IMPOSSIBLE_RATIO / 2):
        warn(f"The records are {_times(overall)} than the published model's. Check their unit.")
    ranks = list(range(1, min(_NEIGHBOURS + 1, len(sites)) + 1))
    near = spatial.KDTree(sites.positions).query(sites.positions, ranks)[1]
    local: Floats = excess - np.median(excess[near], axis=1)
    mistakes = {}
    for name, residuals in zip(sites.ids, local, strict=True):
        worst = residuals[np.abs(residuals).argmax()]
        finding = f"its record is {_times(worst)} than its neighbours', which suggests a wrong unit"
        if abs(worst) > np.log(_IMPOSSIBLE_RATIO):
            mistakes[name] = finding
            warn(f"Station {name} is not used: {finding}.")
        elif abs(worst) > np.log(_SUSPECT_RATIO):
            warn(f"Station {name} is used, but {finding}.")
    return mistakes


def _times(log_ratio: float) -> str:
    return f"{np.exp(abs(log_ratio)):.3g} times {'stronger' if log_ratio > 0 else 'weaker'}"
