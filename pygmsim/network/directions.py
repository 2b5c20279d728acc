"""Checking that a component points the same way at every station."""

from collections import Counter

from .._errors import listing, warn
from .components import FROM_STRIKE
from .stations import Stations

_SAME_WAY_DEG = 5.0


def warn_of_mixed_directions(stations: Stations, strike: float | None = None) -> None:
    """Warn if a component's azimuth differs among the stations, or does not fit the strike."""
    for component, records in stations.horizontals.items():
        pairs = zip(stations.ids, records, strict=True)
        azimuths = {name: r.azimuth % 360 for name, r in pairs if r.azimuth is not None}
        if not azimuths:
            continue
        ((usual, _),) = Counter(azimuths.values()).most_common(1)
        if odd := [f"{name} at {a:g}" for name, a in azimuths.items() if _differ(a, usual)]:
            warn(
                f"The stations' {component} channels point in different directions: azimuth "
                f"{usual:g} at {len(azimuths) - len(odd)} of them, but {listing(odd, 3)}. To turn "
                "them one way, read both channels with an event that has a strike, or choose an "
                "azimuth as the component."
            )
            return
        if strike is not None and component in FROM_STRIKE:
            due = (strike + FROM_STRIKE[component]) % 360
            if _differ(2 * due, 2 * usual, 2 * _SAME_WAY_DEG):  # A strike is an axis.
                warn(
                    f"The stations' {component} component has azimuth {usual:g}, but this event's "
                    f"strike gives {due:g}. Read the stations with the same event."
                )
                return


def _differ(first: float, second: float, by: float = _SAME_WAY_DEG) -> bool:
    return abs((first - second + 180) % 360 - 180) > by
