import pickle

import numpy as np
import pytest
from made_up_region import EVENT, recorded_at, scattered

import pygmsim as gm
from pygmsim.simulation.coherency.named import named_coherency
from pygmsim.simulation.coherency.observed import apparent_passage, pair_differences
from pygmsim.simulation.spectral.noise import CoherentNoise, SharedWaves

pytestmark = pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")


def supports(east_m, north_m=0, vs30=400):
    xy = np.column_stack(np.broadcast_arrays(east_m, north_m)) / 1000 + [20, 0]
    return gm.Sites(None, *EVENT.plane.unproject(xy), vs30=vs30)


@pytest.fixture(scope="module", params=["regional", "scenario", "without a gmm"])
def model(request):
    if request.param == "regional":
        return gm.RegionalModel(EVENT).fit(recorded_at(scattered(12)))
    return gm.ScenarioModel(EVENT, gmm="bssa14" if request.param == "scenario" else None)


def gap(first, second):
    other = np.interp(first.times, second.times, second.displacement)
    return np.abs(first.displacement - other).max() / np.abs(first.displacement).max()


def test_packets_have_the_models_coherency_and_do_not_depend_on_their_frame():
    coherency = named_coherency("smart-1")
    shared = SharedWaves([1], coherency, None)
    noises = [CoherentNoise(shared, np.array([east, 0.0])) for east in (5, 5.4)]
    here, there = (noise.packets(0, -500, 1500, 256) for noise in noises)
    bands = np.array([2, 8, 14, 25])
    expected = coherency.at(0.4, (bands + 0.5) / 5.12)
    np.testing.assert_allclose((here * there).mean(axis=0)[bands], expected, atol=0.1)
    np.testing.assert_array_equal(noises[0].packets(0, -3, 20, 256), here[497:517])


def test_motions_come_together_as_their_sites_do(model):
    made = list(model.simulate(supports([0, 1, 100, 3000]), 8, coherency="smart-1"))
    gaps = [[gap(made[k], made[k + step]) for step in (1, 2, 3)] for k in range(0, 32, 4)]
    metre, near, far = np.median(gaps, axis=0)
    assert np.max(gaps, axis=0)[0] < 0.03
    assert 10 * metre < near < far / 2


def test_near_a_station_motions_vary_as_the_map_and_their_misfit_say():
    stations = recorded_at(scattered(12))
    model = gm.RegionalModel(EVENT).fit(stations)
    xy = stations.sites.xy(EVENT.plane)[:4] + np.array([0.3, 0])
    sites = gm.Sites(None, *EVENT.plane.unproject(xy), vs30=stations.sites.vs30[:4])
    logs = np.log([np.abs(motion.velocity).max() for motion in model.simulate(sites, 60)])
    spread = logs.reshape(60, 4).std(axis=0, ddof=1).mean()
    # The manual says that a motion strays from its own draw by about 0.15.
    mapped = model.predict(sites).measure_std["pgv_cm_s"].mean()
    assert spread == pytest.approx(np.hypot(mapped, 0.15), rel=0.2)


def test_without_a_coherency_neighbours_are_unrelated(model):
    pairs = [(k, k + 1) for k in range(0, 16, 2)]
    alone, joined = (
        list(model.simulate(supports([0, 100]), 8, coherency=c)) for c in (None, "smart-1")
    )
    assert np.median(pair_differences(joined, pairs)[:, 0]) < 0.35
    assert np.median(pair_differences(alone, pairs)[:, 0]) > 0.8


def test_unlike_ground_keeps_its_own_amplification():
    model = gm.ScenarioModel(EVENT, gmm="bssa14")
    made = model.simulate(supports([0, 5], vs30=[250, 760]), 6, coherency="smart-1")
    soft, hard = np.log(gm.measure(made)["psa_1s_g"]).reshape(6, 2).T
    medians = model.predict(made.sites).measures["psa_1s_g"]
    assert (soft - hard).mean() == pytest.approx(np.log(medians[0] / medians[1]), abs=0.15)


@pytest.mark.parametrize(("velocity", "direction"), [(None, None), (900, 200)])
def test_the_wave_passage_comes_back(model, velocity, direction):
    sites = supports([0, 200, 400, 0, 200, 400], [0, 0, 0, 300, 300, 300])
    made = list(
        model.simulate(
            sites, 5, coherency="smart-1", apparent_velocity=velocity, direction=direction
        )
    )
    found = [apparent_passage(made[k : k + 6], sites.xy(EVENT.plane)) for k in range(0, 30, 6)]
    speed, azimuth = np.median(found, axis=0)
    assert speed == pytest.approx(velocity or 2500, rel=0.1)
    assert azimuth == pytest.approx(direction or 90, abs=10)


def test_a_sites_motion_is_its_own_whatever_else_is_made():
    model, sites = (
        gm.ScenarioModel(EVENT, gmm="bssa14", component="all"),
        supports(np.arange(70) * 50),
    )
    motions = model.simulate(sites, 1, 3, coherency="upsar", workers=2)
    alone = model.simulate(sites[66], 1, 3, coherency="upsar", workers=1)
    sent = pickle.loads(pickle.dumps(motions))
    for expected, *found in zip(list(motions)[198:201], alone, sent[198:201], strict=True):
        assert all(np.array_equal(expected.acceleration, each.acceleration) for each in found)


def test_options_that_cannot_apply_are_refused():
    sites, scenario = supports([0, 50]), gm.ScenarioModel(EVENT)
    with pytest.raises(gm.InputError, match="need a coherency"):
        scenario.simulate(sites, apparent_velocity=2000)
    with pytest.raises(gm.InputError, match="m/s, not km/s"):
        scenario.simulate(sites, coherency="upsar", apparent_velocity=2.5)
    with pytest.raises(gm.InputError, match="Use the spectral method"):
        gm.RegionalModel(EVENT, "kriging").fit(recorded_at(scattered(4))).simulate(
            sites, coherency="upsar"
        )
