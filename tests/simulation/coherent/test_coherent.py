import json
import pickle
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from coherent_fields import DT, EVENT, array, places, scattered, waves
from networks import burst

import pygmsim as gm
from pygmsim.records.alignment import align
from pygmsim.records.transforms import cut
from pygmsim.simulation.coherency.curves import HarichandranVanmarcke

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

XY = scattered(16)
SLOWNESS = np.array([np.sin(np.radians(200)), np.cos(np.radians(200))]) / 1.5
STATIONS = array(XY, XY @ SLOWNESS)
PIERS = places([[0, 0], [0.05, 0], [0.3, 0.2], [0.9, -0.9]])
DATE = datetime(2020, 1, 1, tzinfo=UTC)


def fit(stations, **settings):
    return gm.CoherentModel(EVENT, **{"deformation": False} | settings).fit(stations)


def fit_single(coherency="harichandran-vanmarcke", **settings):
    return fit(
        array(np.zeros((1, 2))), coherency=coherency, **{"apparent_velocity": 1e9} | settings
    )


def changed(row, **changes):
    records = list(STATIONS.records)
    records[row] = replace(records[row], **changes)
    return gm.Stations(STATIONS.sites, records)


def triggered(dated):
    """The array with up to 4 s cut from the start of each record."""
    records = []
    for first, record in zip(np.arange(16) * 37 % 200, STATIONS.records, strict=True):
        start = DATE + timedelta(seconds=first * DT) if dated else None
        records.append(gm.Record(record.acceleration[first:], DT, start_time=start))
    return gm.Stations(STATIONS.sites, records)


def band_powers(motions):
    powers = []
    for motion in motions:
        power = np.abs(np.fft.rfft(motion.acceleration, 4000)) ** 2
        powers.append(
            np.histogram(np.fft.rfftfreq(4000, DT), [0.5, 1, 2, 4, 8, 16, 25], weights=power)[0]
        )
    return np.mean(powers, axis=0)


@pytest.fixture(scope="module")
def model():
    return fit(STATIONS)


def test_wave_passage_is_measured_from_a_common_start(model):
    passage = model.wave_passage
    assert passage.measured
    assert passage.velocity == pytest.approx(1500, rel=0.05)
    assert passage.azimuth == pytest.approx(200, abs=3)


@pytest.mark.filterwarnings("ignore:.*does not end at rest")
def test_wave_passage_is_measured_from_dates_and_assumed_without_them():
    assert fit(triggered(True)).wave_passage.velocity == pytest.approx(1500, rel=0.05)
    with pytest.warns(gm.InputWarning, match="2500 m/s away from the epicentre"):
        assert not fit(triggered(False)).wave_passage.measured


def test_records_that_were_already_aligned_show_no_wave_passage():
    with pytest.warns(gm.InputWarning, match="assumed"):
        fit(array(XY))


def test_the_mean_comes_on_the_clock_of_a_record_that_was_left_out():
    mean = fit(STATIONS[1:]).conditional_mean(STATIONS.sites[0])[0]
    truth = STATIONS.records[0]
    on_clock = np.interp(truth.times, mean.times, mean.acceleration)
    assert np.corrcoef(on_clock, truth.acceleration)[0, 1] > 0.7


@pytest.mark.parametrize(("direction", "delays"), [(None, [0.0617, 0.0001]), (180, [0, -0.05])])
def test_a_given_wave_passage_is_in_the_samples(direction, delays):
    model = fit_single("luco-wong", incoherence=1e-6, apparent_velocity=2000, direction=direction)
    motions = list(model.simulate(places([[0, 0], [0.1234, 0], [0, 0.1]])))
    assert len({(motion.start_s, len(motion)) for motion in motions}) == 1
    found = align(motions).delays
    np.testing.assert_allclose(found[1:] - found[0], delays, atol=1e-3)


def test_a_station_gets_its_record_at_its_time(model):
    for motions in (model.simulate(STATIONS.sites), model.conditional_mean(STATIONS.sites)):
        for motion, record in zip(motions, STATIONS.records, strict=True):
            first = round(-motion.start_s / DT)
            assert motion.times[first] == pytest.approx(0, abs=1e-9)
            np.testing.assert_array_equal(motion.acceleration[first:][:1500], record.acceleration)


def test_motions_approach_the_record_near_a_station(model):
    at, near = model.simulate(places([XY[3], XY[3] + 0.0002]))
    assert np.abs(near.acceleration - at.acceleration).max() < 0.02 * np.abs(at.acceleration).max()
    assert np.abs(near.displacement - at.displacement).max() < 0.02 * np.abs(at.displacement).max()


def test_realizations_keep_the_spectrum_that_the_mean_loses():
    sites, arrays = places(scattered(12, seed=5)), [array(XY, XY @ SLOWNESS, k) for k in range(4)]
    models = [fit(stations) for stations in arrays]
    recorded = band_powers(record for stations in arrays for record in stations.records)
    simulated = band_powers(motion for model in models for motion in model.simulate(sites, 3))
    np.testing.assert_allclose(simulated, recorded, rtol=0.1)
    assert band_powers(models[0].conditional_mean(sites))[-1] < 0.5 * recorded[-1]


def test_realizations_keep_the_envelope_and_end_at_rest(model):
    duration = np.mean([gm.intensity_measures(record).d5_95 for record in STATIONS.records])
    motions = model.simulate(PIERS, 4)
    assert np.mean([gm.intensity_measures(m).d5_95 for m in motions]) == pytest.approx(
        duration, rel=0.1
    )
    for motion in motions:
        assert abs(motion.velocity[-1]) < 1e-9
        assert abs(motion.displacement[-1]) < 1e-9
        assert np.abs(motion.displacement[-100:]).max() < 0.05 * np.abs(motion.displacement).max()


@pytest.mark.slow
def test_motions_from_one_record_have_the_published_coherency_with_it_and_with_each_other():
    motions = fit_single().simulate(places([[0, 0], [0.2, 0], [0.3, 0]]), 300)
    spectra = np.fft.rfft(np.reshape([m.acceleration for m in motions], (300, 3, -1)))
    hz = np.fft.rfftfreq(len(motions[0]), DT)
    for centre in (1.0, 2.0, 5.0):
        band = spectra[..., np.abs(hz / centre - 1) < 0.25].swapaxes(0, 1).reshape(3, -1)
        found = np.corrcoef(band).real[[0, 0, 1], [1, 2, 2]]
        expected = (
            HarichandranVanmarcke().in_bands(np.array([centre])).at(np.array([0.2, 0.3, 0.1]))[0]
        )
        np.testing.assert_allclose(found, expected, atol=0.06)


def test_a_motion_depends_on_its_seed_and_not_on_chunks_or_processes(model):
    sites = places(np.vstack([scattered(69, seed=1), scattered(1, seed=1)]))
    motions = model.simulate(sites, 2, seed=3)
    copy = pickle.loads(pickle.dumps(motions))
    np.testing.assert_array_equal(copy[139].acceleration, list(motions)[139].acceleration)
    np.testing.assert_allclose(motions[69].acceleration, motions[0].acceleration, atol=1e-5)
    for other in (motions[70], model.simulate(sites, seed=4)[0]):
        assert np.abs(other.acceleration - motions[0].acceleration).max() > 0.1


def test_two_components_keep_their_own_steps_starts_and_waveforms():
    first = [replace(record, start_time=DATE) for record in STATIONS.records]
    second = [
        cut(gm.resample(gm.Record(row, DT, start_time=DATE), 0.01), 50, 2900)
        for row in waves(XY, XY @ SLOWNESS, seed=1)
    ]
    model = fit(gm.Stations(STATIONS.sites, {"north": first, "east": second}))
    motions = model.simulate(places([XY[2], XY[2] + 0.0002, [2, 0]]))
    assert [motion.component for motion in motions] == ["north", "east"] * 3
    for motion, record in zip(motions[:4], [first[2], second[2]] * 2, strict=True):
        on_clock = np.interp(record.times, motion.times, motion.acceleration)
        assert np.corrcoef(on_clock, record.acceleration)[0, 1] > 0.999
    assert abs(np.corrcoef(motions[4].acceleration, motions[5].acceleration)[0, 1]) < 0.2


def test_settings_rebuild_the_model():
    model = fit_single("luco-wong", incoherence=3e-4, apparent_velocity=900, direction=40)
    again = gm.CoherentModel(EVENT, **json.loads(json.dumps(model.settings))).fit(model.stations)
    np.testing.assert_array_equal(*(m.simulate(PIERS)[2].acceleration for m in (model, again)))


@pytest.mark.slow
def test_the_deformation_map_is_used_where_the_ground_is_deformed_and_not_elsewhere():
    xy = scattered(20, seed=2)
    records = [gm.Record(row, DT) for row in waves(xy * [2.5, 0.25], xy @ SLOWNESS)]
    stretched = gm.Stations(places(xy), records)
    chosen = fit(stretched, deformation=None)
    assert chosen.deformation_map is not None
    centre, east, north = chosen.deformation_map.transform(places([[0, 0], [0.2, 0], [0, 0.2]]))
    assert np.linalg.norm(east - centre) > 2 * np.linalg.norm(north - centre)
    at, near = chosen.simulate(places([xy[3], xy[3] + 0.0002]))
    assert np.corrcoef(at.acceleration, near.acceleration)[0, 1] > 0.999
    assert fit(STATIONS, deformation=None).deformation_map is None


@pytest.mark.parametrize("folds", [None, 4])
def test_the_blind_test_cannot_predict_a_record_unlike_the_rest(folds):
    stranger = changed(0, acceleration=waves(XY, seed=9)[0])
    with pytest.warns(gm.InputWarning, match="1: the record resembles no other"):
        model = fit(stranger, apparent_velocity=1500)
    steps = []
    test = model.blind_test(4, folds=folds, progress=lambda *step: steps.append(step))
    assert test.correlations[0] < 0.3 < 0.5 < np.median(test.correlations)
    assert np.median(test.correlations) > np.median(test.nearest_correlations)
    assert abs(test.scores().bias["arias_m_s"]) < 0.15
    assert steps[-1] == (folds or 16,) * 2


def test_too_few_stations_fall_back_on_a_published_coherency():
    with pytest.warns(gm.InputWarning, match="takes 6 stations"):
        assert fit(array(XY[:3] / 5), apparent_velocity=1500).coherency == "harichandran-vanmarcke"


def test_far_sites_are_warned_of_and_then_refused(model):
    with pytest.warns(gm.InputWarning, match="km from any station"):
        model.simulate(places([4, 0]))
    with pytest.raises(gm.InputError, match="2: over 10 km"):
        model.simulate(places([[0, 0], [12, 0]]))
    with pytest.raises(gm.InputError, match="x_km and y_km"):
        model.simulate(gm.Sites(["a"], [0.0], [0.27]))


def test_a_second_station_at_one_place_is_set_aside():
    twins = gm.Stations(places(np.vstack([XY[:-1], XY[4]])), STATIONS.records)
    with pytest.warns(gm.InputWarning, match="16 is left out"):
        assert fit(twins).stations.excluded == {"16": "at the same place as 5"}


@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a: a * 9.81, "unit"),
        (lambda a: a[:750], "misses much"),
        (lambda a: a + 0.01, "end at rest"),
    ],
)
def test_a_doubtful_record_is_named(spoil, message):
    with pytest.warns(gm.InputWarning, match=f"^3: .*{message}"):
        fit(changed(2, acceleration=spoil(STATIONS.records[2].acceleration)))


def test_stations_that_make_no_array_are_refused():
    with pytest.raises(gm.InputError, match="one dense array"):
        fit(gm.Stations(places(30 * XY), STATIONS.records))
    turned = [replace(r, azimuth=90 * (row == 0)) for row, r in enumerate(STATIONS.records)]
    with pytest.raises(gm.InputError, match="records of 1 do not point to 0"):
        fit(gm.Stations(STATIONS.sites, turned))
    with pytest.raises(gm.InputError, match="Luco-Wong"):
        fit(STATIONS, coherency="luco-wong")


@pytest.mark.parametrize(
    "settings",
    [
        {"coherency": "abrahamson"},
        {"apparent_velocity": 2.5},
        {"apparent_velocity": -1},
        {"direction": np.nan},
        {"incoherence": 0},
        {"deformation": "yes"},
    ],
)
def test_bad_settings_are_named(settings):
    with pytest.raises(gm.InputError, match=next(iter(settings))):
        gm.CoherentModel(EVENT, **settings)


def test_a_model_must_be_fitted_first():
    with pytest.raises(gm.InputError, match="call fit"):
        gm.CoherentModel(EVENT).simulate(PIERS)


def test_the_end_of_a_band_limited_record_sets_off_no_burst():
    records = [gm.Record(burst(0) + 0.3 * burst(k), 0.01) for k in (1, 2, 3)]
    stations = gm.Stations(places([[0, 0], [0.3, 0.2], [0.6, 0.8]]), records)
    model = fit(stations, coherency="harichandran-vanmarcke", apparent_velocity=900)
    for motion in model.simulate(places([[0.2, 0.1]]), 4):
        size = np.abs(motion.acceleration)
        assert size[motion.times > 25].max() < 0.02 * size.max()
