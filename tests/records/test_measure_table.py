from dataclasses import astuple, replace

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.records.measure_table import measure
from pygmsim.records.measures import cav5, peak_motions, rotd_peaks, significant_duration
from pygmsim.simulation.motions import Motion
from pygmsim.simulation.scenario.synthetic import synthetic_event, synthetic_sites

G = 9.80665


def cosine(amplitude=2.0, **known):
    """Twenty cycles of one second."""
    return gm.Record(amplitude * np.cos(2 * np.pi * np.arange(20000) / 1e3), 1e-3, **known)


def noise(seed, **known):
    return gm.Record(np.random.default_rng(seed).normal(size=500), 0.01, **known)


def test_peaks_and_durations_of_a_cosine():
    assert astuple(peak_motions(cosine())) == pytest.approx((2, 1 / np.pi, 1 / np.pi**2), rel=1e-4)
    assert significant_duration(cosine()) == pytest.approx(18, rel=1e-4)
    assert significant_duration(cosine(), 20, 80) == pytest.approx(12, rel=1e-4)


def test_cav5_leaves_out_what_is_under_five_centimetres():
    # At twice the threshold, a cosine counts within 60 degrees of each crest.
    assert cav5(cosine(0.1)) == pytest.approx(20 * 0.1 * 2 / np.pi * np.sin(np.pi / 3), rel=2e-3)
    assert cav5(cosine(0.049)) == 0


@pytest.mark.parametrize("interval", [(75, 5), (0.05, 0.75), (5, 101), (-1, 50), ("5", 75)])
def test_a_duration_needs_rising_percentages(interval):
    with pytest.raises(gm.InputError, match="rising percentages"):
        significant_duration(cosine(), *interval)


@pytest.mark.parametrize("percentile", [0, 50, 100])
def test_rotd_peaks_equal_rotating_the_records(isa, percentile):
    pair = noise(1, azimuth=10), noise(2, azimuth=100)
    turned = [astuple(peak_motions(gm.rotate(*pair, azimuth))) for azimuth in range(180)]
    ours = astuple(rotd_peaks(*pair, percentile=percentile))
    np.testing.assert_allclose(ours, np.percentile(turned, percentile, axis=0), rtol=1e-9)


def test_one_record_is_one_row_in_the_units_that_the_columns_name():
    table = measure(cosine(station="A", component="N"), 0, also="d20-80, D5-95")
    expected = {
        "pga_g": 2 / G,
        "pgv_cm_s": 100 / np.pi,
        "d5_95_s": 18,
        "arias_m_s": 20 * np.pi / G,
        "cav_m_s": 80 / np.pi,
        "psa_0s_g": 2 / G,
        "pgd_cm": 100 / np.pi**2,
        "d5_75_s": 14,
        "cav5_m_s": 80 / np.pi * np.sqrt(1 - 0.025**2),
        "d20_80_s": 12,
    }
    assert (table.pop("station").item(), table.pop("component").item()) == ("A", "N")
    assert list(table) == list(expected)
    assert {name: column.item() for name, column in table.items()} == pytest.approx(expected, 1e-4)


def test_motions_make_a_data_frame():
    pandas = pytest.importorskip("pandas")
    motions = gm.ScenarioModel(synthetic_event()).simulate(synthetic_sites()[:2], 2, 1)
    frame = pandas.DataFrame(measure(motions)).set_index(["site_id", "realization", "component"])
    assert len(frame) == len(motions) and frame.to_numpy().dtype == np.float64
    for motion in motions:
        row = frame.loc[motion.site_id, motion.realization, motion.component]
        assert row["psa_1s_g"] == pytest.approx(gm.response_spectrum(motion, 1) / G)


def test_stations_have_rotd_rows_and_nan_for_a_missing_vertical():
    sites = gm.Sites(ids=["a", "b"], latitude=[34.1, 34.2], longitude=[-118, -118], vs30=400)
    north, east = ([noise(a + n, azimuth=a) for n in (0, 1)] for a in (0, 90))
    up = [None, noise(7, vertical=True)]
    stations = gm.Stations(sites, {"north": north, "east": east, "vertical": up})
    table = measure(stations, [1, 0.2, 1], also=["rotd50", "RotD100"])
    assert list(table["site_id"]) == ["a"] * 5 + ["b"] * 5
    assert list(table["component"]) == ["north", "east", "rotd50", "rotd100", "vertical"] * 2
    assert list(np.flatnonzero(np.isnan(table["pga_g"]))) == [4]
    assert list(np.flatnonzero(np.isnan(table["cav_m_s"]))) == [2, 3, 4, 7, 8]
    pair = north[1], east[1]
    assert table["psa_0.2s_g"][7] == pytest.approx(gm.rotd_spectrum(*pair, 0.2) / G)
    assert table["pga_g"][7] == pytest.approx(rotd_peaks(*pair).pga / G)
    assert table["pgd_cm"][8] == pytest.approx(100 * rotd_peaks(*pair, percentile=100).pgd)


def test_rotd_passes_over_a_component_that_is_vertical_by_name():
    records = [noise(n, component=name) for n, name in enumerate(["h1", "vertical", "h2"])]
    table = measure(records, 1, also="rotd50")
    assert table["psa_1s_g"][3] == pytest.approx(gm.rotd_spectrum(*records[::2], 1) / G)


def test_rotd_never_pairs_two_sites_or_two_realizations():
    one = Motion(noise(0).acceleration, 0.01, site_id="a", realization=1)
    for others in [], [replace(one, site_id="b")], [replace(one, realization=2)]:
        with pytest.raises(gm.InputError, match="site_id a, realization 1 has one"):
            measure([one, *others], also="rotd50")


@pytest.mark.parametrize(
    ("given", "options", "cause"),
    [
        ([], {}, "no records"),
        ("north.AT2", {}, "not str. Make a record with read_record"),
        (np.ones(9), {}, "Record.samples, dt"),
        (noise(0), {"periods": [-1]}, "negative"),
        (noise(0), {"also": "pgx"}, "'pgx' is not a measure"),
        (noise(0), {"also": "rotd101"}, "0 to 100"),
        (noise(0), {"also": "d95-5"}, "rising"),
        ([noise(0, station="A", azimuth=0)] * 2, {"also": "rotd50"}, "station A: .* right angle"),
    ],
)
def test_a_mistake_is_named(given, options, cause):
    with pytest.raises(gm.InputError, match=cause):
        measure(given, **options)
