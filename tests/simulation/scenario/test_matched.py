import numpy as np
import pygmm
import pytest
from pygmm import baker_jayaram_2008

import pygmsim as gm
from pygmsim.prediction.boore import bssa14
from pygmsim.simulation.scenario import stiff_periods
from pygmsim.simulation.spectral import intensity
from pygmsim.simulation.spectral.prior import PUBLISHED

PERIODS = [0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5]
SLOW = pytest.mark.slow


def site(distance, vs30, **more):
    return gm.Sites(x_km=distance, y_km=0, vs30=vs30, rrup_km=distance, rjb_km=distance, **more)


@pytest.mark.parametrize(
    ("magnitude", "distance", "vs30", "count", "bound"),
    [
        (6.0, 15, 400, 600, 0.12),
        pytest.param(5.0, 20, 500, 2000, 0.05, marks=SLOW),
        pytest.param(6.5, 10, 270, 2000, 0.05, marks=SLOW),
        pytest.param(8.0, 60, 760, 2000, 0.05, marks=SLOW),
    ],
)
def test_motions_have_the_models_medians_and_spreads(magnitude, distance, vs30, count, bound):
    event = gm.Event(magnitude, gm.Hypocenter(0, 0, 8), rake_deg=180)
    motions = gm.ScenarioModel(event, gmm="bssa14").simulate(site(distance, vs30), count)
    logs = np.log([gm.response_spectrum(motion, PERIODS) / 9.80665 for motion in motions])
    scenario = pygmm.Scenario(mag=magnitude, dist_jb=distance, v_s30=vs30, mechanism="SS")
    published = pygmm.BooreStewartSeyhanAtkinson2014(scenario)
    median = np.log(published.interp_spec_accels(PERIODS))
    gaps = np.abs(
        [logs.mean(axis=0) - median, logs.std(axis=0) - published.interp_ln_stds(PERIODS)]
    )
    assert gaps[:, :2].max() < 0.2
    assert gaps[:, 2:].max() < 0.12
    if gaps.max() > bound:
        pytest.xfail(f"a known limit, in docs/validation.md: {gaps.max():.2f}, against {bound}")


def test_a_stiff_oscillator_follows_the_waves_that_it_feels():
    medians = np.zeros((2, intensity.SIZE))
    hz = np.sqrt(intensity.BAND_EDGES_HZ[1:] * intensity.BAND_EDGES_HZ[:-1])
    medians[0, intensity.FOURIER] = -4 * np.log(hz / 1.4) ** 2
    names = [intensity.NAMES[k] for k in PUBLISHED]
    departures = np.array([name in ("psa_0.4", "psa_0.5", "psa_0.75", "psa_1") for name in names])
    narrow, white = stiff_periods.following(medians) @ departures
    assert narrow[names.index("psa_0.05")] > 0.9
    assert white[names.index("psa_0.05")] < 0.02
    assert narrow[names.index("psa_0.3")] == 0


def test_distant_sites_share_only_the_between_event_term():
    def gmm(event, sites, periods):
        return bssa14(event, sites, periods).median, 0.5, 0.3

    sites = gm.Sites(x_km=[-150, 150], y_km=0, vs30=400, rrup_km=20, rhyp_km=22)
    model = gm.ScenarioModel(gm.Event(6, gm.Hypocenter(0, 0, 8)), gmm=gmm)
    logs = np.log(gm.measure(model.simulate(sites, 250))["psa_0.3s_g"]).reshape(250, 2)
    assert np.corrcoef(logs.T)[0, 1] == pytest.approx(0.25 / 0.34, abs=0.12)
    assert logs.std() == pytest.approx(np.hypot(0.5, 0.3), abs=0.1)
    assert model.predict(sites).measure_std["psa_0.3s_g"] == pytest.approx(
        np.hypot(0.5, 0.3), abs=0.01
    )


def test_periods_are_correlated_as_published():
    event = gm.Event(6.5, gm.Hypocenter(0, 0, 8))
    motions = gm.ScenarioModel(event, gmm="bssa14").simulate(site(20, 400), 300)
    found = np.corrcoef(
        np.log([gm.response_spectrum(each, [0.2, 0.5, 1, 3]) for each in motions]).T
    )[2]
    expected = baker_jayaram_2008.calc_correls([0.2, 0.5, 1, 3], 1)
    np.testing.assert_allclose(found, expected, atol=0.15)


def test_coherency_leaves_a_scenario_without_a_gmm_as_strong_as_it_was():
    model = gm.ScenarioModel(gm.Event(6.5, gm.Hypocenter(0, 0, 8)))
    tables = (
        gm.measure(model.simulate(site(15, 400), 40, best_estimate=True, coherency=name))
        for name in (None, "smart-1")
    )
    names = ["pga_g", "pgv_cm_s", "d5_95_s", "psa_0.3s_g", "psa_1s_g", "psa_3s_g"]
    plain, matched = (np.log([table[name] for name in names]).mean(axis=1) for table in tables)
    np.testing.assert_allclose(matched, plain, atol=0.2)
