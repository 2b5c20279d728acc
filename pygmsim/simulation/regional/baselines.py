"""The simpler predictors that a regional model has to beat."""

import numpy as np
from scipy import spatial

from ..._arrays import Floats, Integers
from ...geometry.event import Event
from ...geometry.sites import Sites
from ...geostat.kriging import Cokriging
from ...geostat.likelihood import fit_by_likelihood
from ...geostat.multiscale.scales import RANGES_KM
from ...network.components import VERTICAL
from ...network.station_measures import period_of
from ...prediction.models import GroundMotionModel, significant_durations, vertical_ratio
from ...records.units import GRAVITY
from ...wavelets.parameters import with_scores
from ...wavelets.synthesis import synthesize
from ..blind import measuring
from ..blind.measuring import MEASURES
from ..blind.rows import Rows
from ..site_terms import published_scores
from .drift import attenuation, ln_vs30, spreading, supported_drift
from .fits import Fit
from .spectral_fit import SpectralFit

_PUBLISHED_MOTIONS = 9
_TERMS = (spreading, attenuation, ln_vs30)
_MOST_KRIGED = 3000


def simpler_predictors(
    event: Event, fit: Fit, rows: Rows, recorded: Floats, fold: Integers, refitted: bool
) -> dict[str, Floats]:
    """Return each baseline's estimates, shaped like `recorded`, with NaN where it has none."""
    sites, recorded = fit.sites, elastic(recorded)
    nearest, kriged = np.full((2, *recorded.shape), np.nan)
    for members in rows.by_direction():
        own, folds = sites[rows.stations[members]], fold[rows.stations[members]]
        patterns = np.isfinite(recorded[members])
        for seen in np.unique(patterns, axis=1).T:
            columns = np.flatnonzero((patterns == seen[:, None]).all(axis=0))
            if len(set(folds[seen])) > 1:
                cells = np.ix_(members[seen], columns)
                nearest[cells] = recorded[cells][_nearest(own[seen], folds[seen])]
                logs = _kriged(
                    own[seen], np.log(recorded[cells]), folds[seen] if refitted else None
                )
                kriged[cells] = np.exp(logs)
    upward = np.array(rows.labels) == VERTICAL
    published = _synthesized(event, sites, rows.lowest_usable_hz)[rows.stations]
    published[upward] = np.nan
    found = {"nearest station": nearest, "published model": published, "direct kriging": kriged}
    if isinstance(fit, SpectralFit):
        level, vertical = _medians(event, sites, fit.expectation.gmm)[:, rows.stations]
        found["ground-motion model"] = np.where(upward[:, None], vertical, level)
    return found


def elastic(values: Floats) -> Floats:
    """Return measures less the ductile ones, which are for strengths that the realizations set."""
    blanked = values.copy()
    blanked[:, measuring.DUCTILE] = np.nan
    return blanked


def _nearest(sites: Sites, fold: Integers) -> Integers:
    nearest = np.empty(len(sites), dtype=np.intp)
    if len(set(fold)) == len(fold):
        first, second = spatial.KDTree(sites.positions).query(sites.positions, 2)[1].T
        nearest[:] = np.where(first == np.arange(len(sites)), second, first)
        return nearest
    for out in (fold == number for number in np.unique(fold)):
        found = spatial.KDTree(sites.positions[~out]).query(sites.positions[out])[1]
        nearest[out] = np.flatnonzero(~out)[found]
    return nearest


def _kriged(sites: Sites, logs: Floats, fold: Integers | None) -> Floats:
    """Return each measure kriged from the other stations', which yields no waveform."""
    if len(sites) > _MOST_KRIGED:
        return np.full(logs.shape, np.nan)
    if fold is None:
        return np.hstack([fit.leave_one_out().mean for fit in _krigings(sites, logs)])
    estimates = np.empty_like(logs)
    for out in (fold == number for number in np.unique(fold)):
        drift, xy = supported_drift(_TERMS, sites[~out]).at(sites[out]), sites.positions[out]
        fits = _krigings(sites[~out], logs[~out])
        estimates[out] = np.hstack([fit.predict_mean(xy, drift=drift) for fit in fits])
    return estimates


def _krigings(sites: Sites, values: Floats) -> list[Cokriging]:
    xy, drift = sites.positions, supported_drift(_TERMS, sites).at(sites)
    models = fit_by_likelihood(xy, values, RANGES_KM, drift=drift, prior_weight=1e-6)
    return [
        Cokriging(model).fit(xy, column, drift=drift)
        for model, column in zip(models, values.T, strict=True)
    ]


def _synthesized(event: Event, sites: Sites, lowest_usable_hz: Floats) -> Floats:
    """Return the median measures of the Yamamoto and Baker model's motions."""
    medians = []
    for scores, lowest in zip(published_scores(event, sites), lowest_usable_hz, strict=True):
        motions = (synthesize(with_scores(scores), seed) for seed in range(_PUBLISHED_MOTIONS))
        medians.append(np.median([measuring.of_record(each, lowest) for each in motions], axis=0))
    return np.array(medians)


def _medians(event: Event, sites: Sites, gmm: GroundMotionModel) -> Floats:
    """Return the published medians, horizontal and vertical, as (2, sites, measures)."""
    medians = np.full((2, len(sites), len(MEASURES)), np.nan)
    known = {
        k: period for k, name in enumerate(MEASURES) if (period := period_of(name)) is not None
    }
    periods = np.array([*known.values()])
    level = gmm(event, sites, periods).median * np.where(periods < 0, 100, 1 / GRAVITY)
    medians[:, :, [*known]] = level, level * vertical_ratio(event, sites, periods)
    medians[0, :, MEASURES.index("d5_95_s")] = significant_durations(event, sites).median[:, 1]
    return medians
