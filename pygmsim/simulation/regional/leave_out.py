"""The blind test of a regional model, and the simpler predictors that it has to beat."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..._arrays import Floats, Integers, whole
from ..._parallel.processes import map_in_processes
from ..._parallel.progress import Progress
from ...geometry.sites import Sites
from ...geostat.kriging import Cokriging
from ...geostat.likelihood import fit_by_likelihood
from ...network.stations import Stations
from ...records.record import Record
from ...wavelets.parameters import with_scores
from ...wavelets.synthesis import synthesize
from ..blind import comparison as blind_test
from ..blind.comparison import MEASURES, BlindTest, measured
from ..site_motions import Synthesizer
from ..site_terms import published_scores
from ..spectral.method import RANGES_KM, Spectral
from .drift import supported_drift
from .region import Region

_PUBLISHED_MOTIONS = 9


def regional_blind_test(
    stations: Stations,
    region: Region,
    refit: Callable[[Integers], Region],
    synthesizer: Synthesizer,
    realizations: int,
    folds: int | None,
    workers: int,
    progress: Progress | None,
) -> BlindTest:
    """Return the test that `RegionalModel.blind_test` describes."""
    count = whole(realizations, "realizations", least=2)
    sites = region.stations
    fold = blind_test.fold_numbers(len(sites), folds, synthesizer.seed)
    seeds = [synthesizer.field_seed(number) for number in range(1, count + 1)]
    draws = np.empty((len(sites), count, *region.departures.shape[1:]))
    for left_out in [] if folds is None else range(folds):
        rest, targets = refit(np.flatnonzero(fold != left_out)), sites[fold == left_out]
        made = [rest.variables_at(targets, rest.realization(seed)) for seed in seeds]
        draws[fold == left_out] = np.stack(made, axis=1)
    for index, seed in enumerate(seeds if folds is None else []):
        draws[:, index] = region.variables_left_out(region.realization(seed))

    tasks = zip(draws, sites.ids, sites.rhyp_km, published_scores(region.event, sites), strict=True)
    simulated, published, examples = [], [], []
    for measures, alone, first in map_in_processes(partial(_trial, synthesizer), tasks, workers):
        simulated.append(measures)
        published += [alone] * len(first)
        examples += first
        if progress:
            progress(len(simulated), len(sites))

    recorded = blind_test.recorded_measures(stations)
    baselines = {
        "nearest station": recorded[blind_test.nearest_stations(stations, fold)],
        "published model": np.array(published),
        "direct kriging": _kriged_directly(sites, recorded, None if folds is None else fold),
    }
    return BlindTest(
        *blind_test.row_labels(stations),
        recorded.reshape(-1, len(MEASURES)),
        np.concatenate(simulated),
        {name: values.reshape(-1, len(MEASURES)) for name, values in baselines.items()},
        folds,
        dict(enumerate(examples)),
        lowest_usable_hz=np.repeat(stations.lowest_usable_hz, len(stations.components)),
    )


def _trial(
    synthesizer: Synthesizer, task: tuple[Floats, str, float, Floats]
) -> tuple[Floats, Floats, list[Record]]:
    """Return one station's simulated measures, the published model's, and its first motions."""
    draws, name, rhyp_km, scores = task
    made = [synthesizer.motions(draw, name, rhyp_km, k + 1) for k, draw in enumerate(draws)]
    measures = np.array([[measured(motion) for motion in motions] for motions in made])
    median = with_scores(scores)
    alone = [measured(synthesize(median, k)) for k in range(_PUBLISHED_MOTIONS)]
    return measures.swapaxes(0, 1), np.median(alone, axis=0), list(made[0])


def _kriged_directly(sites: Sites, recorded: Floats, fold: Integers | None) -> Floats:
    """Return each measure kriged from the other stations', which yields no waveform."""
    logs = np.log(recorded).reshape(len(sites), -1)
    if fold is None:
        estimates = np.hstack([fit.leave_one_out().mean for fit in _krigings(sites, logs)])
    else:
        estimates = np.empty_like(logs)
        for out in (fold == number for number in np.unique(fold)):
            drift = supported_drift(Spectral.terms, sites[~out]).at(sites[out])
            fits = _krigings(sites[~out], logs[~out])
            estimates[out] = np.hstack(
                [f.predict_mean(sites[out].positions, drift=drift) for f in fits]
            )
    return np.exp(estimates).reshape(recorded.shape)


def _krigings(sites: Sites, values: Floats) -> list[Cokriging]:
    xy, drift = sites.positions, supported_drift(Spectral.terms, sites).at(sites)
    models = fit_by_likelihood(xy, values, RANGES_KM, drift=drift, prior_weight=1e-6)
    return [
        Cokriging(model).fit(xy, column, drift=drift)
        for model, column in zip(models, values.T, strict=True)
    ]
