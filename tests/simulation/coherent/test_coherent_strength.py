"""How strong the motions come out, and how much that varies."""

import numpy as np
import pytest
from arrays import ARRAYS, dense_array
from coherent_fields import DT, EVENT, places, scattered, waves

import pygmsim as gm
from pygmsim.records.baseline import brought_to_rest
from pygmsim.simulation.coherency.curves import HarichandranVanmarcke
from pygmsim.simulation.coherent.model import fit_of
from pygmsim.simulation.coherent.strength import _with_local_shares


def log_energies(records):
    return np.log([np.square(record.acceleration).sum() for record in records])


@pytest.mark.parametrize("scatter", [0.0, 0.3])
def test_motions_vary_in_strength_as_the_stations_do(scatter):
    xy = scattered(20)
    gains = np.exp(scatter * np.random.default_rng(0).normal(size=(20, 1)))
    records = [gm.Record(row, DT) for row in gains * waves(xy)]
    model = gm.CoherentModel(EVENT, deformation=False, apparent_velocity=2000)
    motions = model.fit(gm.Stations(places(xy), records)).simulate(places(scattered(60, 3)), 4)
    found, recorded = log_energies(motions), log_energies(records)
    assert found.std() == pytest.approx(recorded.std(), rel=0.35)
    assert found.mean() == pytest.approx(recorded.mean(), abs=0.15)


def test_a_stage_that_holds_no_sample_has_no_say_in_how_local_strength_is():
    xy, coherency = scattered(20), HarichandranVanmarcke().in_bands(np.full(3, 0.2))
    for seed in range(8):
        logs = xy[:, :1] + 0.1 * np.random.default_rng(seed).normal(size=(3, 20, 4))
        padded = np.pad(logs, ((0, 0), (0, 0), (0, 1)), constant_values=-690.0 + seed / 7)
        plain, found = (_with_local_shares(coherency, xy, each) for each in (logs, padded))
        np.testing.assert_array_equal(found.shares, plain.shares)


def log_durations(scatter):
    """Return those of motions and of their unfiltered records, whose rates of decay scatter."""
    position, random = np.linspace(0, 1, 2500), np.random.default_rng(1)
    rates = 6 * np.exp(scatter * random.normal(size=(20, 1)))
    envelopes = np.minimum(10 * position, 1) ** 2 * np.exp(-rates * position)
    rows = envelopes * (random.normal(size=2500) + random.normal(size=(20, 2500)))
    records = [gm.Record(brought_to_rest(row), DT) for row in rows]
    model = gm.CoherentModel(EVENT, deformation=False, apparent_velocity=1e9)
    model.fit(gm.Stations(places(scattered(20)), records))
    motions = model.simulate(places(scattered(40, 3)), 4)
    return [np.log([gm.significant_duration(x) for x in each]) for each in (motions, records)]


@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
def test_unfiltered_records_give_no_bursts_at_the_ends():
    found, recorded = log_durations(0)
    assert found.max() < recorded.max() + 0.4


@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
def test_motions_vary_in_duration_as_the_stations_do():
    found, recorded = log_durations(0.25)
    assert found.std() == pytest.approx(recorded.std(), rel=0.2)


def test_a_pulse_keeps_its_peak_a_kilometre_from_its_record():
    time = DT * np.arange(1500) - 12
    velocity = time * np.exp(-((time / 0.3) ** 2))
    pulse = gm.Record(np.gradient(velocity, DT), DT)
    model = gm.CoherentModel(EVENT, coherency="harichandran-vanmarcke", apparent_velocity=2000)
    motions = model.fit(gm.Stations(places([0, 0]), [pulse])).simulate(places([1, 0]), 60)
    peaks = [np.abs(motion.velocity).max() for motion in motions]
    assert abs(np.log(np.median(peaks) / np.abs(pulse.velocity).max())) < 0.2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
@pytest.mark.parametrize("name", ARRAYS)
def test_the_intervals_hold_about_nine_records_in_ten(name, shared):
    event, stations = dense_array(name, "all" if name == "upsar" else "both")
    test = gm.CoherentModel(event, deformation=False).fit(stations).blind_test()
    for measure in ("pga_g", "pgv_cm_s", "d5_95_s", "arias_m_s", "cav_m_s"):
        assert 0.8 <= test.coverage[measure] <= 0.97, measure
    # With a few dozen records, one period or another falls outside those bounds by chance.
    assert 0.85 <= np.mean([v for name, v in test.coverage.items() if "psa" in name]) <= 0.95


def test_the_spread_follows_the_errors_where_coherency_changes_within_a_band():
    hz, xy = np.fft.rfftfreq(6000, DT), scattered(20)
    noise = np.random.default_rng(0).normal(size=(21, len(hz), 2)) @ [1, 1j]
    spectra = (noise[0] + noise[1:] * np.where(hz > 0.33, 0.7, 0.01)) * (hz > 0.1) / (1 + hz**2)
    rows = np.fft.irfft(spectra) * np.hanning(6000) ** 2
    stations = gm.Stations(places(xy), [gm.Record(brought_to_rest(row), DT) for row in rows])
    fit = fit_of(gm.CoherentModel(EVENT, deformation=False, apparent_velocity=1e9).fit(stations))
    kept = np.arange(20) < 12
    (field,), others = fit.without(kept)
    errors = fit.array.samples[0, ~kept] - field.mean(others)
    alike = (field.bands.frequencies > 0.2) & (field.bands.frequencies < 0.26)
    seen, drawn = (
        np.fft.rfft(each)[..., alike].std() for each in (errors, field.deviations(others, [1, 2]))
    )
    assert 0.5 < drawn / seen < 2
