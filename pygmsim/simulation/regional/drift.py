"""The terms in distance and ground whose coefficients are estimated from the stations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats
from ...geometry.sites import Sites


def ln_rupture_distance(sites: Sites) -> Floats:
    """Return the term of Huang and Wang's equation 6, kept finite within 1 km of the rupture."""
    term: Floats = np.log(np.maximum(sites.rrup_km, 1.0))
    return term


def spreading(sites: Sites) -> Floats:
    """Return ln sqrt(R² + 6²), for geometric spreading that saturates near the rupture."""
    term: Floats = np.log(np.hypot(sites.rrup_km, 6.0))
    return term


def attenuation(sites: Sites) -> Floats:
    """Return R in hundreds of km, for the loss of energy along the path."""
    return sites.rrup_km / 100


def ln_vs30(sites: Sites) -> Floats:
    """Return ln Vs30, for the ground's amplification."""
    return np.log(sites.vs30)


Term = Callable[[Sites], Floats]

# What a term needs before its coefficient is better known from the stations than from the
# published model: a number of stations, and a spread among them in some quantity.
_NEEDS: dict[Term, tuple[int, Term, float]] = {
    ln_rupture_distance: (10, ln_rupture_distance, 0.5),
    spreading: (10, spreading, 0.5),
    attenuation: (25, spreading, 1.0),
    ln_vs30: (20, ln_vs30, 0.3),
}


@dataclass(frozen=True, eq=False)
class Drift:
    """Terms, each held within the range that the stations span so that none runs away beyond."""

    terms: Sequence[Term]
    lowest: Floats
    highest: Floats

    def at(self, sites: Sites) -> Floats | None:
        """Return a column for each term, or None if there are none."""
        if not self.terms:
            return None
        columns = np.column_stack([term(sites) for term in self.terms])
        return np.clip(columns, self.lowest, self.highest)


def supported_drift(candidates: Sequence[Term], stations: Sites) -> Drift:
    """Return the drift with those terms that the stations can determine."""
    terms: list[Term] = []
    columns: list[Floats] = [np.ones(len(stations))]
    for term in candidates:
        count, quantity, spread = _NEEDS[term]
        if len(stations) < count or np.ptp(np.quantile(quantity(stations), [0.15, 0.85])) < spread:
            continue
        if np.linalg.cond([*columns, term(stations)]) < 1e4:
            terms.append(term)
            columns.append(term(stations))
    return Drift(terms, np.min(columns, axis=1)[1:], np.max(columns, axis=1)[1:])


def detrended(values: Floats, drift: Floats | None) -> tuple[Floats, int]:
    """Return the residuals of least squares on a constant and the drift, and their freedom."""
    design = np.column_stack([np.ones(len(values)), *(() if drift is None else drift.T)])
    fitted = design @ np.linalg.lstsq(design, values, rcond=None)[0]
    return values - fitted, len(values) - design.shape[1]
