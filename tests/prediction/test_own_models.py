import pickle

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.prediction.models import ground_motion_model

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

EVENT = gm.Event(7, gm.Hypocenter(0, 0, 10))
SITES = gm.Sites(list("ABC"), x_km=[5, 40, 90], y_km=0, vs30=[250, 400, 800])
PERIODS = np.array([0.3, -1, 0, 2])
bssa14 = ground_motion_model("BSSA14")
USUAL = bssa14(EVENT, SITES, PERIODS)


def doubled(event, sites, periods):
    return 2 * bssa14(event, sites, periods).median


def with_nan(event, sites, periods):
    return np.where(periods < 0, np.nan, doubled(event, sites, periods))


def clamped(event, sites, periods):
    return doubled(event, sites, np.maximum(periods, 0))


def looked_up(event, sites, periods):
    return doubled(event, sites, [{0: 0, 0.01: 0.01, 0.3: 0.3, 1: 1, 2: 2}[t] for t in periods])


@pytest.mark.parametrize("function", [doubled, with_nan, clamped, looked_up])
def test_medians_alone_take_the_published_spreads_and_need_no_pgv(function):
    model = pickle.loads(pickle.dumps(ground_motion_model(function)))
    np.testing.assert_allclose(model(EVENT, SITES, PERIODS), [2 * USUAL.median, *USUAL[1:]])
    assert ground_motion_model(model) is model


def test_a_function_keeps_its_own_spreads_and_pgv():
    def own(event, sites, periods):
        return doubled(event, sites, periods) * np.where(periods < 0, 1.5, 1), 0.4, 0.6

    median, between, within = ground_motion_model(own)(EVENT, SITES, PERIODS)
    np.testing.assert_allclose(median, USUAL.median * [2, 3, 2, 2])
    np.testing.assert_array_equal([between, within], np.ones((2, 3, 4)) * [[[0.4]], [[0.6]]])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda median: median.T, r"here \(3, 2\).*shape \(2, 3\)"),
        (lambda median: None, "must return medians"),
        (lambda median: (median, np.ones(5), 0.5), "must return medians"),
        (lambda median: np.log(median / 100), "not a logarithm"),
        (lambda median: median * [1, np.nan], "median = nan at site A, period 1 s"),
        (lambda median: (median, 0.3, 60), "within = 60"),
        (lambda median: 100 * median, "not cm/s²"),
    ],
)
def test_a_faulty_result_is_explained(spoil, message):
    model = ground_motion_model(lambda *given: spoil(bssa14(*given).median))
    with pytest.raises(gm.InputError, match=message):
        model(EVENT, SITES, [0, 1])


def test_g_and_cm_per_second_are_noticed():
    with pytest.warns(gm.InputWarning, match="Is it in g"):
        ground_motion_model(lambda *given: bssa14(*given).median / 9.81)(EVENT, SITES, [0, 1])
    model = ground_motion_model(lambda e, s, t: doubled(e, s, t) * np.where(t < 0, 100, 1))
    with pytest.warns(gm.InputWarning, match="Return PGV in m/s"):
        np.testing.assert_allclose(model(EVENT, SITES, PERIODS).median, 2 * USUAL.median)


def test_an_unknown_name_lists_the_known():
    with pytest.raises(gm.InputError, match=r"'ask14'. Give bssa14"):
        ground_motion_model("ask14")


@pytest.mark.parametrize("depth_km", [10, 18])
def test_g_is_noticed_right_above_an_earthquake_that_has_no_fault(depth_km):
    event = gm.Event(6.5, gm.Hypocenter(35, -118, depth_km))
    model = ground_motion_model(lambda *given: bssa14(*given).median / 9.81)
    with pytest.warns(gm.InputWarning, match="Is it in g"):
        model(event, gm.Sites(None, 35.1, -118.001, vs30=400), [0, 1])
