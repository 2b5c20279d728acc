from dataclasses import replace

import numpy as np
import pytest
from coherent_fields import DT, EVENT, array, places, scattered, true_coherency, waves

import pygmsim as gm
from pygmsim.records.transforms import cut
from pygmsim.simulation.coherency.named import named_coherency

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

XY = scattered(12)
DELAYS = XY @ [0.5, 0.2]
LEVEL = array(XY, DELAYS)
# Four times as incoherent as the horizontal, and with a step, a start and a length of their own.
UPWARD = [
    cut(gm.resample(gm.Record(row, DT), 0.01), 50, 2900) for row in waves(4 * XY, DELAYS, seed=1)
]


def stations(lacking=()):
    upward = [None if row in lacking else record for row, record in enumerate(UPWARD)]
    return gm.Stations(LEVEL.sites, {"h1": LEVEL.records, "vertical": upward})


def fit(given, **settings):
    return gm.CoherentModel(EVENT, deformation=False, **settings).fit(given)


@pytest.fixture(scope="module")
def model():
    return fit(stations(lacking=[0, 5]))


def test_the_vertical_has_a_coherency_of_its_own(model):
    found, hz = named_coherency(model), np.array([2.0, 3.0, 4.0])
    for vertical, km in ((False, 0.3), (True, 1.2)):
        expected = true_coherency(km, hz).mean()
        assert found.at(0.3, hz, vertical).mean() == pytest.approx(expected, abs=0.1)


def test_the_vertical_comes_on_the_horizontals_clock(model):
    motions = model.simulate(places([XY[2], XY[2] + 0.0001]))
    assert [(m.vertical, m.azimuth) for m in motions] == [(False, None), (True, None)] * 2
    assert len({(len(motion), motion.dt) for motion in motions}) == 1
    for motion, record in zip(motions, [LEVEL.records[2], UPWARD[2]] * 2, strict=True):
        on_clock = np.interp(record.times, motion.times, motion.acceleration)
        assert np.corrcoef(on_clock, record.acceleration)[0, 1] > 0.99


def test_a_station_with_no_vertical_keeps_its_horizontal_and_is_given_one(model):
    level, upward = model.simulate(LEVEL.sites[5])
    on_clock = np.interp(LEVEL.records[5].times, level.times, level.acceleration)
    np.testing.assert_allclose(on_clock, LEVEL.records[5].acceleration, atol=1e-6)
    usual = np.median([gm.intensity_measures(record).arias for record in UPWARD])
    assert gm.intensity_measures(upward).arias == pytest.approx(usual, rel=0.4)


def test_a_blind_test_passes_over_the_verticals_that_are_lacking(model):
    test = model.blind_test(2, folds=2)
    upward = test.where("vertical")
    kept = [row for row in range(12) if row not in (0, 5)]
    assert upward.station_ids == LEVEL.sites[kept].ids
    assert len(test.recorded) == len(test.correlations) == 22
    assert np.isfinite([*test.scores().bias.values(), *test.nearest_correlations]).all()
    assert "ductile_1s_cm" in test.measures
    assert upward.rrup_km == pytest.approx(EVENT.with_distances(LEVEL.sites).rrup_km[kept])
    assert set(upward.baselines["nearest station"][:, 0]) <= set(upward.recorded[:, 0])


def test_a_motion_s_file_names_its_site(model, tmp_path):
    motion = model.simulate(gm.Sites(["Pier7"], x_km=[30.0], y_km=[0.1]))[0]
    gm.write_record(motion, tmp_path / "a.AT2")
    assert "Pier7" in (tmp_path / "a.AT2").read_text().splitlines()[1]


def test_verticals_serve_alone():
    model = fit(gm.Stations(LEVEL.sites, {"vertical": LEVEL.records}), coherency="upsar")
    motion = model.simulate(places([0, 0]))[0]
    assert (motion.component, motion.vertical) == ("vertical", True)


def test_few_verticals_are_warned_of_and_none_refused():
    with pytest.warns(gm.InputWarning, match="2 of the stations have a vertical"):
        fit(stations(lacking=range(10)))
    with pytest.raises(gm.InputError, match="none of the stations in use has one"):
        fit(stations(lacking=range(12)))


def test_a_vertical_in_the_wrong_unit_is_named():
    upward = [replace(UPWARD[0], acceleration=9.81 * UPWARD[0].acceleration), *UPWARD[1:]]
    with pytest.warns(gm.InputWarning, match="^1: the vertical is over 5 times"):
        fit(gm.Stations(LEVEL.sites, {"h1": LEVEL.records, "vertical": upward}))


def test_a_deformation_map_says_that_it_leaves_the_vertical_out():
    plain = gm.DeformationMap(measure="pearson", smoothing=1.0)
    expected = plain.fit(LEVEL[:6]).dissimilarity
    with pytest.warns(gm.InputWarning, match="horizontals alone"):
        np.testing.assert_array_equal(plain.fit(stations([0])[:6]).dissimilarity, expected)


def test_the_repr_says_what_was_fitted(model):
    assert "not fitted" in repr(gm.CoherentModel(EVENT))
    assert "12 stations: h1, vertical; fitted coherency" in repr(model)


def test_sites_may_be_a_data_frame(model):
    frame = pytest.importorskip("pandas").DataFrame({"x_km": [30.0], "y_km": [0.1]})
    given, expected = (model.simulate(sites)[0] for sites in (frame, places([0, 0.1])))
    np.testing.assert_array_equal(given.acceleration, expected.acceleration)
