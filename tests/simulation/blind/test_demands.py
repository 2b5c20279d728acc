import numpy as np
import pandas as pd
import pytest
from scipy import signal

import pygmsim as gm
from pygmsim.records.cycles import strongest_cycle
from pygmsim.records.fourier_bands import band_amplitudes, high_passed
from pygmsim.simulation.blind.comparison import MEASURES, BlindTest

NOISE = gm.Record(np.random.default_rng(0).normal(size=6000) * np.hanning(6000), 0.01)


def test_the_strongest_cycle_of_a_sine_is_one_of_its_cycles():
    velocity = np.sin(np.linspace(0, 10 * np.pi, 5000, endpoint=False) + 1e-3)
    assert strongest_cycle(velocity) == pytest.approx((0.2, 1000), rel=5e-3)
    velocity[2000:3000] *= 4
    assert strongest_cycle(velocity)[0] == pytest.approx(16 / 20, abs=1e-3)


def test_band_amplitudes_are_the_rms_of_a_finely_sampled_spectrum():
    edges = np.array([0.5, 1, 4, 32, 60, 120])
    hz = np.fft.rfftfreq(2**18, 0.01)
    power = np.abs(np.fft.rfft(NOISE.acceleration, 2**18) * 0.01) ** 2
    expected = [power[(hz >= edges[k]) & (hz < edges[k + 1])].mean() ** 0.5 for k in range(4)]
    found = band_amplitudes(NOISE, edges)
    np.testing.assert_allclose(found[:4], expected, rtol=0.02)
    assert np.isnan(found[4])


def test_the_high_pass_is_a_butterworth_filter_run_both_ways():
    filtered = high_passed(NOISE, 0.3)
    lead = round(-filtered.start_s / 0.01)
    padded = np.pad(NOISE.acceleration, (lead, len(filtered) - len(NOISE) - lead))
    expected = signal.sosfiltfilt(signal.butter(4, 0.3, "high", fs=100, output="sos"), padded)
    np.testing.assert_allclose(filtered.acceleration, expected, atol=1e-3)


@pytest.fixture
def test():
    """Two stations: the motions are right but for A's vertical, which is twice too strong."""
    recorded = np.ones((5, len(MEASURES)))
    recorded[3:, 1] = np.nan
    recorded[:, -1] = [0.6, 0.2, 0.2, 0.7, 0.2]
    simulated = np.nan_to_num(recorded, nan=1)[:, None] * np.array([[0.99], [1], [1.01]])
    simulated[2] *= 2
    components = ("h1", "h2", "vertical", "h1", "h2")
    distances = np.array([5, 5, 5, 40, 40])
    return BlindTest(tuple("AAABB"), components, recorded, simulated, {}, rrup_km=distances)


def test_rows_are_chosen_by_component_and_distance(test):
    assert test.where("horizontal").scores().bias["pga_g"] == 0
    assert test.where("vertical").scores().bias["pga_g"] == pytest.approx(np.log(2))
    assert test.where("h1", within_km=15).station_ids == ("A",)
    assert test.vertical_ratio().scores().bias["pga_g"] == pytest.approx(np.log(2))
    assert test.where("horizontal").pulses == (0.5, 0.5)
    with pytest.raises(gm.InputError, match="h1, h2, vertical"):
        test.where("up")


def test_scores_make_a_table_and_count_only_what_was_measured(test):
    table = pd.DataFrame(test.scores())
    assert list(table.index) == list(MEASURES)
    assert table.loc["pga_g", "bias"] == pytest.approx(np.log(2) / 5)
    assert table.loc[["pga_g", "pgv_cm_s"], "counts"].tolist() == [5, 3]
