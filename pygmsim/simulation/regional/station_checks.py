"""Checks on a network of stations, made before a model is fitted to it."""

import numpy as np
from scipy import spatial

from ..._arrays import Floats
from ..._errors import InputError, listing, warn
from ...geometry.event import Event
from ...geometry.sites import Sites
from ...network.station_measures import StationMeasures
from ...network.stations import Stations
from ...records.onset import main_shock
from ..screening import IMPOSSIBLE_RATIO, times
from ..site_terms import published_scores
from .huang_wang import BIN_KM, longest_lag

FEWEST_STATIONS = 3
FEWEST_TO_FIT = 30
_FEWEST_BINS = 4

_SAME_PLACE_KM, _SAME_CODE_KM = 0.15, 2.0

_NEIGHBOURS = 6
_SUSPECT_RATIO = 6.0


def check_kinds(stations: object, measures: object) -> None:
    """Refuse anything but Stations and StationMeasures, of which there must be one."""
    if stations is None and measures is None:
        raise InputError("Give stations, measures or both. With neither, use ScenarioModel.")
    for given, kind, reader in (
        (stations, Stations, "read_stations"),
        (measures, StationMeasures, "read_station_measures"),
    ):
        if given is not None and not isinstance(given, kind):
            raise InputError(
                f"Expected {kind.__name__}, not {type(given).__name__}. "
                f"{reader} makes them from a file or a DataFrame."
            )


def check_count(stations: Stations) -> None:
    """Refuse a network that is too small for the papers' methods."""
    if len(stations) < FEWEST_STATIONS:
        raise InputError(
            f"Too few stations: only {listing(stations.ids)} can be used, and the papers' methods "
            f"need {FEWEST_STATIONS}. The spectral method works from one."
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
    distances = spatial.distance.pdist(sites.positions[:: 1 + len(sites) // 3000])
    bins = np.unique(distances[distances < longest_lag(sites.positions)] // BIN_KM)
    return len(bins) >= _FEWEST_BINS


def common_azimuths(stations: Stations) -> dict[str, float | None]:
    """Return each component's azimuth, or None if it is not the same at every station."""
    found = {
        name: {record.azimuth for record in channel if record}
        for name, channel in stations.channels.items()
    }
    return {name: each.pop() if len(each) == 1 else None for name, each in found.items()}


def not_recorded(measures: StationMeasures, stations: Stations) -> StationMeasures | None:
    """Return the measures less those of stations whose records are given.

    They are matched one to one by place, and from farther off if the codes agree as well.
    """
    if measures.sites.geographic != stations.sites.geographic:
        raise InputError(
            "Give stations and measures alike: latitude and longitude, or x_km and y_km."
        )
    trees = (spatial.KDTree(each.sites.positions) for each in (measures, stations))
    pairs = next(trees).sparse_distance_matrix(next(trees), _SAME_CODE_KM, output_type="ndarray")
    ranked = sorted(
        (_codes(measures.ids[row]).isdisjoint(_codes(stations.ids[other])), apart, row, other)
        for row, other, apart in pairs.tolist()
    )
    twins: dict[str, str] = {}
    for unlike, apart, row, other in ranked:
        name, recorder = measures.ids[row], stations.ids[other]
        if name not in twins and (
            not unlike or (apart <= _SAME_PLACE_KM and recorder not in twins.values())
        ):
            twins[name] = recorder
    if clashes := sorted((set(measures.ids) - set(twins)) & set(stations.ids)):
        raise InputError(
            f"{listing(clashes)}: the records and the measures have this name at places over "
            f"{_SAME_CODE_KM:g} km apart. Mend the coordinates, or rename one."
        )
    if twins:
        warn(f"Given by both records and measures, and used by their records: {listing(twins)}.")
    reasons = {name: f"its record is used, as {recorder}" for name, recorder in twins.items()}
    return measures.without(reasons) if len(twins) < len(measures) else None


def excess_energy(event: Event, stations: Stations, sites: Sites) -> Floats:
    """Return the ln of each record's amplitude over the published, (stations, components)."""
    energies = [
        [np.square(main_shock(record).acceleration).sum() * record.dt for record in channel]
        for channel in stations.channels.values()
    ]
    excess: Floats = (np.log(energies) - published_scores(event, sites)[:, 0]).T / 2
    return excess


def unit_mistakes(
    excess: Floats, sites: Sites, part: str | None = None, *, usual: float = IMPOSSIBLE_RATIO / 2
) -> dict[str, str]:
    """Return the stations whose amplitude no ground could explain, with the reason.

    `excess` is the ln of each component's amplitude over the expected, or NaN. A station is
    compared with its neighbours. Those that are only suspect get a warning, as does a whole network
    that is over `usual` times off the model. `part` names what is judged, if not the whole station.
    """
    if not len(known := np.flatnonzero(~np.isnan(excess).all(axis=1))):
        return {}
    excess, sites = excess[known], sites[known]
    # A station with measures has only the mean of its horizontals, which stands for both.
    excess = np.where(np.isnan(excess), np.nanmean(excess, axis=1, keepdims=True), excess)
    if abs(overall := float(np.median(excess))) > np.log(usual):
        kind = f"{part}s" if part else "records"
        warn(
            f"The {kind} are {times(overall)} than the published model's. Check their unit, "
            "and that they are of this earthquake."
        )
    ranks = list(range(1, min(_NEIGHBOURS + 1, len(sites)) + 1))
    near = spatial.KDTree(sites.positions).query(sites.positions, ranks)[1]
    local: Floats = excess - np.median(excess[near], axis=1)
    mistakes = {}
    for row in np.flatnonzero(np.abs(local).max(axis=1) > np.log(_SUSPECT_RATIO)):
        name, worst = sites.ids[row], local[row, np.abs(local[row]).argmax()]
        subject = f"The {part} of station {name}" if part else f"Station {name}"
        finding = f"its record is {times(worst)} than its neighbours', which suggests a wrong unit"
        if abs(worst) > np.log(IMPOSSIBLE_RATIO):
            mistakes[name] = finding
            warn(f"{subject} is not used: {finding}.")
        else:
            warn(f"{subject} is used, but {finding}.")
    return mistakes


def _codes(name: str) -> set[str]:
    """Return a name, and the station's code within one like NZ.CBGS or NZ.CBGS.HN."""
    parts = name.upper().split(".")
    return {name.upper(), *parts[1:2]}
