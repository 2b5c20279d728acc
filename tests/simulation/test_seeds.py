"""What shares a seed, and yet must not share random numbers; and what must not depend on order."""

import numpy as np
import pytest

import pygmsim as gm

CENTRE = gm.Hypocenter(35, -118, 8)
SITE = gm.Sites(None, 35.2, -118, vs30=400)


@pytest.mark.parametrize("gmm", [None, "bssa14"])
@pytest.mark.parametrize("other", [{"magnitude": 6.1}, {"magnitude": 6, "name": "The next one"}])
def test_two_earthquakes_at_one_site_are_unrelated(gmm, other):
    peaks = [
        [np.abs(m.acceleration).max() for m in gm.ScenarioModel(e, gmm=gmm).simulate(SITE, 120)]
        for e in (gm.Event(6, CENTRE), gm.Event(hypocenter=CENTRE, **other))
    ]
    assert abs(np.corrcoef(np.log(peaks))[0, 1]) < 0.3


@pytest.mark.parametrize("options", [{}, {"coherency": "smart-1"}])
@pytest.mark.parametrize("gmm", [None, "bssa14"])
def test_components_made_in_separate_runs_have_unrelated_waveforms(gmm, options):
    runs = [
        gm.ScenarioModel(gm.Event(6.5, CENTRE), gmm=gmm, component=each).simulate(
            SITE, 12, **options
        )
        for each in (60, 150, "vertical")
    ]
    times = np.arange(0, 60, 0.01)
    found = [
        np.corrcoef([np.interp(times, m.times, m.acceleration, 0, 0) for m in motions])
        for motions in zip(*runs, strict=True)
    ]
    assert np.abs(np.mean(found, axis=0) - np.eye(3)).max() < 0.15


@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
def test_the_order_of_many_stations_changes_no_estimate():
    random, event = np.random.default_rng(0), gm.Event(6.5, CENTRE)
    sites = gm.Sites(
        None, *random.uniform([[34.5], [-118.5]], [[35.5], [-117.5]], (2, 700)), vs30=400
    )
    peaks = random.lognormal(np.log(3 / event.with_distances(sites).rhyp_km), 0.5)
    first, second = (
        gm.RegionalModel(event)
        .fit(measures=gm.StationMeasures(sites[rows], {"pga_g": peaks[rows]}))
        .predict(SITE)
        for rows in (np.arange(700), random.permutation(700))
    )
    for name in ("pga_g", "psa_1s_g"):
        np.testing.assert_allclose(first.measure_std[name], second.measure_std[name], 1e-6)
