from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pygmsim as gm
from pygmsim.deformation.comparable_records import PAPER_CORNERS_HZ, ormsby, prepare
from pygmsim.deformation.dissimilarity import dissimilarities
from pygmsim.records.coherency import coherency

DT = 0.01


def burst(delay=0.0, dt=DT, duration=30):
    times = np.arange(0, duration, dt) - 12 - delay
    return np.exp(-((times / 3) ** 2)) * (np.sin(5 * times) + np.sin(8.3 * times + 1))


def array_of(records):
    count = len(records)
    return gm.Stations(gm.Sites(x_km=np.arange(count), y_km=np.arange(count) ** 2), records)


def test_ormsby_answers_an_impulse_with_the_ormsby_wavelet():
    corners = np.array([2, 4, 10, 15])
    impulse = np.zeros(4001)
    impulse[2000] = 1 / DT
    times = DT * np.arange(-2000, 2001)
    a, b, c, d = (corner**2 * np.sinc(corner * times) ** 2 for corner in corners)
    wavelet = (d - c) / (15 - 10) - (b - a) / (4 - 2)
    filtered = ormsby(gm.Record(impulse, DT), corners).acceleration
    assert_allclose(filtered[500:-500], wavelet[500:-500], atol=2e-3)  # The ends lose the mean.


@pytest.mark.parametrize(("frequency", "gain"), [(0.1, 0), (0.182, 0.5), (0.3, 1), (4, 1)])
def test_the_papers_filter_has_its_gain_and_no_phase(frequency, gain):
    wave = np.sin(2 * np.pi * frequency * 0.1 * np.arange(20_000))
    filtered = ormsby(gm.Record(wave + 3, 0.1)).acceleration
    assert_allclose(filtered[8000:12_000], gain * wave[8000:12_000], atol=2e-3)


def test_records_with_no_common_clock_or_step_come_out_alike():
    delays, steps = [0, 2.345, -3.1, 0.004], [0.01, 0.005, 0.01, 0.02]
    records = [gm.Record(burst(delay, dt), dt) for delay, dt in zip(delays, steps, strict=True)]
    prepared = prepare(array_of(records), PAPER_CORNERS_HZ, 8, aligned=True)
    assert prepared.samples.shape == (1, 4, 800)
    assert_allclose(prepared.starts - prepared.starts[0], delays, atol=1e-3)
    assert np.ptp(prepared.samples, axis=1).max() < 0.01


def test_trusted_clocks_and_a_given_window_pick_the_samples_asked_for():
    first = gm.Record(burst(), DT)
    late = replace(first, acceleration=burst()[200:], start_s=2.0)
    prepared = prepare(array_of([late, first]), None, (8, 11), aligned=False)
    assert_allclose(prepared.samples[0], [burst()[1000:1300]] * 2, atol=1e-9)


def test_the_default_window_holds_nine_tenths_of_the_energy():
    prepared = prepare(array_of([gm.Record(burst(), DT)] * 3), None, None, aligned=True)
    share = np.square(prepared.samples[0, 0]).sum() / np.square(burst()).sum()
    assert share == pytest.approx(0.9, abs=0.01)


def test_a_record_that_stops_early_is_named():
    stations = array_of([gm.Record(burst(duration=d), DT) for d in (30, 13, 30)])
    with pytest.warns(gm.InputWarning, match="^2: the record covers only part"):
        prepare(stations, None, (8, 16), aligned=False)
    with pytest.raises(gm.InputError, match=r"^2: nothing was recorded"):
        prepare(stations, None, (14, 16), aligned=False)


def test_unrelated_records_are_not_taken_for_a_dense_array():
    noise = np.random.default_rng(0).normal(size=(4, 3000))
    with pytest.warns(gm.InputWarning, match="not a dense array"):
        prepare(array_of([gm.Record(row, DT) for row in noise]), None, 10, aligned=True)


@pytest.mark.parametrize(
    ("corners", "window", "message"),
    [
        ((0.2, 0.1), None, "rising corners"),
        ((1, 2, 3), None, "two or four"),
        ((60, 70), None, "leaves nothing"),
        (None, (9, 3), "later end"),
        (None, (100, 200), "end at 30"),
        (None, 0.05, "longer window"),
        (None, -1, "positive"),
    ],
)
def test_bad_settings_are_named(corners, window, message):
    with pytest.raises(gm.InputError, match=message):
        prepare(array_of([gm.Record(burst(), DT)] * 3), corners, window, aligned=False)


def test_only_warping_sees_amplitude_and_forgives_a_shift():
    rows = np.array([burst(), 2 * burst(), burst(0.08)])
    warped = dissimilarities(rows, DT, "dtw", 0.1, 1)
    pearson = dissimilarities(rows, DT, "pearson", None, 1)
    assert_allclose(pearson, 1 - np.corrcoef(rows), atol=1e-12)
    assert warped[0, 2] < 1e-6 < 0.1 < warped[0, 1] <= np.sqrt(np.mean(burst() ** 2))


def test_coherency_in_blocks_equals_that_of_each_pair():
    rows = np.random.default_rng(1).normal(size=(125, 200))
    table = dissimilarities(rows, 0.05, "coherency", None, 1)
    for i, j in [(0, 1), (3, 124), (60, 50), (100, 45)]:
        pair = coherency(gm.Record(rows[i], 0.05), gm.Record(rows[j], 0.05))
        assert table[i, j] == pytest.approx(1 - pair.band_mean(0.5, 5))
