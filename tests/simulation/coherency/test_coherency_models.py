import pickle

import numpy as np
import pytest
from arrays import ARRAYS, RECORDED, dense_array
from coherent_fields import DT, EVENT, array, places, scattered, true_coherency, waves
from scipy.special import j0

import pygmsim as gm
from pygmsim.simulation.coherency.named import NAMES, named_coherency
from pygmsim.simulation.coherency.observed import apparent_passage, band_differences

XY = scattered(16)
DELAYS = XY @ [np.sin(np.radians(200)), np.cos(np.radians(200))] / 1.5
HZ = np.array([0.02, 0.2, 0.7, 2.0, 6.0, 50.0])
QUANTILES = (np.arange(20_000)[:, None] + 0.5) / 20_000


@pytest.fixture(scope="module")
def fitted():
    return gm.CoherentModel(EVENT, deformation=False).fit(array(XY, DELAYS))


@pytest.mark.parametrize("vertical", [False, True])
@pytest.mark.parametrize("name", [*NAMES, "fitted"])
def test_plane_waves_of_the_wave_numbers_have_the_coherency(name, vertical, fitted):
    model = pickle.loads(pickle.dumps(named_coherency(fitted if name == "fitted" else name)))
    numbers = model.wave_numbers(HZ, QUANTILES, vertical)
    for km in (0.0, 0.02, 0.1, 0.5, 3.0, 100.0):
        assert j0(numbers * km).mean(axis=0) == pytest.approx(model.at(km, HZ, vertical), abs=0.015)
    assert j0(numbers[:, HZ <= 2] * 0.001).mean(axis=0).min() > 0.9995  # A difference of 3 %.


@pytest.mark.parametrize("name", ARRAYS)
def test_an_arrays_model_falls_with_distance_and_frequency(name):
    km, hz = np.geomspace(0.001, 100, 30)[:, None], np.geomspace(0.01, 100, 40)
    found = named_coherency(name).at(km, hz)
    assert np.diff(found, axis=0).max() < 1e-12
    assert np.diff(found, axis=1).max() < 1e-12
    assert found[-1, hz > 0.5].max() < 0.1


def test_a_fitted_model_hands_on_its_coherency_and_passage(fitted):
    model, km = named_coherency(fitted), np.array([[0.2], [0.6]])
    # One array of records holds only a few cycles in a band at 1 Hz.
    others = [gm.CoherentModel(EVENT, deformation=False).fit(array(XY, DELAYS, k)) for k in (1, 2)]
    found = [named_coherency(each).at(km, [1.0, 3.0]) for each in (fitted, *others)]
    assert np.mean(found, axis=0) == pytest.approx(true_coherency(km, np.array([1, 3])), abs=0.1)
    assert (model.apparent_velocity, model.direction) == pytest.approx((1500, 200), rel=0.05)
    assert named_coherency(model) is model


def test_a_deformation_is_followed_in_its_array_and_continued_beyond():
    xy = XY[:10]
    records = [gm.Record(row, DT) for row in waves(xy * [2.5, 0.25])]
    settings = {"coherency": "upsar", "deformation": True, "apparent_velocity": 2000}
    source = gm.CoherentModel(EVENT, **settings).fit(gm.Stations(places(xy), records))
    model = pickle.loads(pickle.dumps(named_coherency(source)))
    inside = model.coordinates(places(xy), None)
    np.testing.assert_allclose(inside, source.deformation_map.transform(places(xy)))
    line = model.coordinates(places(np.outer(np.arange(0, 100, 0.01), [0.6, 0.8])), None)
    steps = np.linalg.norm(np.diff(line, axis=0), axis=1) / 0.01
    assert 0.1 < steps.min() < steps.max() < 5
    assert steps[1000:] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: named_coherency("smart1"), "smart-1, upsar.*not 'smart1'"),
        (lambda: named_coherency(0.5), "not float"),
        (lambda: named_coherency(gm.CoherentModel(EVENT)), "call fit"),
        (lambda: named_coherency("upsar").at(-1, 1), "distance_km"),
        (lambda: named_coherency("upsar").wave_numbers([1], [50]), "from 0 to 1"),
        (lambda: band_differences(array(XY).records, XY[1:]), "16 records"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(gm.InputError, match=message):
        call()


def test_a_delayed_and_scaled_copy_differs_by_its_scale_alone():
    row = waves(XY[:1])[0]
    records = [gm.Record(row, DT), gm.Record(np.append(np.zeros(37), 2 * row), DT)]
    found = band_differences(records, [[0, 0], [0.2, 0]])
    assert found[1] == pytest.approx(np.sqrt(1 / 2.5), abs=1e-3)
    assert np.isnan(found[[0, 2]]).all()


def test_the_passage_of_a_plane_wave_comes_back():
    records = [
        gm.Record(r.acceleration[k:], DT, start_s=k * DT)
        for k, r in enumerate(array(XY, DELAYS).records)
    ]
    velocity, direction = apparent_passage(records, XY)
    assert velocity == pytest.approx(1500, rel=0.05)
    assert direction == pytest.approx(200, abs=3)


@pytest.mark.parametrize("name", ARRAYS)
def test_the_recorded_differences_are_those_measured_elsewhere(name, shared):
    stations = dense_array(name)[1]
    found = band_differences(stations.records, stations.sites.xy())
    np.testing.assert_allclose(found, RECORDED[name], atol=0.03)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
@pytest.mark.parametrize("name", ARRAYS)
def test_scenario_motions_differ_as_the_arrays_records_do(name, shared):
    event, stations = dense_array(name)
    xy, count = stations.sites.xy(), 16 if name == "smart-1" else 200
    made = list(
        gm.ScenarioModel(event, gmm="bssa14").simulate(stations.sites, count, coherency=name)
    )
    draws = (made[first : first + len(xy)] for first in range(0, len(made), len(xy)))
    ratios = np.median([band_differences(draw, xy) for draw in draws], axis=0)
    ratios /= band_differences(stations.records, xy)
    within = np.abs(np.log(ratios)) < np.log(1.3)
    assert within.all(), ratios
