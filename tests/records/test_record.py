import inspect
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.records.baseline import brought_to_rest, faded_to_rest


def burst(times, hz=3):
    return np.sin(2 * np.pi * hz * times) * np.exp(-((times - 10) ** 2) / 4)


@pytest.mark.parametrize(
    ("units", "factor"),
    [("g", 9.80665), ("gal", 0.01), ("CM/SEC/SEC", 0.01), ("m/s²", 1), ("mm/s^2", 0.001)],
)
def test_units_become_si(units, factor):
    assert gm.Record([1, 2], 0.01, units).acceleration[1] == pytest.approx(2 * factor)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0, np.nan], 0.01), "ABC has NaN at index 1"),
        (([], 0.01), "ABC is empty"),
        (([[1, 2], [3, 4]], 0.01), r"shape \(2, 2\)"),
        (([1j, 2], 0.01), "real numbers"),
        ((np.ma.masked_equal([1, 2], 2), 0.01), "NaN"),
        (([1, 2], 0), "dt must be a positive"),
        (([1, 2], 0.01, "cm/s"), "not a unit of acceleration"),
    ],
)
def test_bad_records_are_refused(arguments, cause):
    with pytest.raises(gm.InputError, match=cause):
        gm.Record(*arguments, station="ABC")


def test_a_record_does_not_share_its_samples():
    samples = np.ones(3)
    record = gm.Record(samples, 0.01)
    samples[0] = 5
    assert record.acceleration[0] == 1
    assert not record.acceleration.flags.writeable


def test_measures_of_a_sine():
    measures = gm.intensity_measures(
        gm.Record(2 * np.cos(2 * np.pi * np.arange(20000) / 1e3), 1e-3)
    )
    expected = (2, 1 / np.pi, 18, np.pi / (2 * 9.80665) * 40, 80 / np.pi)
    np.testing.assert_allclose(list(vars(measures).values()), expected, rtol=1e-4)


@pytest.mark.parametrize("dt", [0.004, 0.005, 0.02, 0.025, 1 / 128])
def test_resampling_keeps_a_band_limited_signal(dt):
    record = gm.resample(gm.Record(burst(np.arange(0, 20, dt)), dt), 0.01)
    np.testing.assert_allclose(record.acceleration, burst(record.times), atol=1e-8)
    assert record.duration == pytest.approx(20, abs=0.04)


def test_resampling_does_not_alias():
    record = gm.Record(burst(np.arange(0, 20, 0.004), hz=70), 0.004)
    assert np.abs(gm.resample(record, 0.01).acceleration).max() < 1e-8


@pytest.mark.parametrize("azimuths", [(0, 90), (90, 0), (175, 265), (10, 290)])
def test_rotation_recovers_a_polarized_motion(azimuths):
    wave = burst(np.arange(2000) / 100)
    pair = [gm.Record(wave * np.cos(np.radians(a - 30)), 0.01, azimuth=a) for a in azimuths]
    np.testing.assert_allclose(gm.rotate(*pair, 30).acceleration, wave, atol=1e-12)
    np.testing.assert_allclose(gm.rotate(*pair, 120).acceleration, 0, atol=1e-12)


def test_rotation_lines_up_channels_that_start_apart():
    wave, start = burst(np.arange(2000) / 100), datetime(2020, 1, 1, tzinfo=UTC)
    north = gm.Record(wave, 0.01, azimuth=0, start_time=start)
    east = gm.Record(wave[150:-20], 0.01, azimuth=90, start_time=start + timedelta(seconds=1.5))
    np.testing.assert_allclose(gm.rotate(north, east, 135).acceleration, 0, atol=1e-12)


def test_parallel_channels_cannot_be_rotated():
    with pytest.raises(gm.InputError, match="right angle"):
        gm.rotate(gm.Record([1, 2], 1, azimuth=0), gm.Record([1, 2], 1, azimuth=180), 30)


def test_a_drifting_motion_is_brought_to_rest():
    record = gm.Record(brought_to_rest(burst(np.arange(2000) / 100) + 0.01), 0.01)
    assert abs(record.velocity[-1]) + abs(record.displacement[-1]) < 1e-12


def test_fading_a_long_wave_leaves_its_displacement_in_place():
    phase = 2 * np.pi * np.arange(6000) / 1000
    faded = faded_to_rest(np.sin(phase + 1), 0.01, slice(700, 5000), (200, 400))
    true = -np.sin(phase + 1) * (10 / (2 * np.pi)) ** 2
    np.testing.assert_allclose(
        gm.Record(faded, 0.01).displacement[200:-400], true[900:4600], atol=0.01
    )


def test_whatever_takes_one_record_says_so_when_given_several():
    functions = filter(inspect.isfunction, (getattr(gm, name) for name in gm.__all__))
    takers = [each for each in functions if each.__annotations__.get("record") is gm.Record]
    assert gm.ductile_displacement_spectrum in takers
    for function in takers:
        needed = [
            p for p in inspect.signature(function).parameters.values() if p.default is p.empty
        ]
        with pytest.raises(gm.InputError, match="one Record, not list"):
            function([gm.Record([0, 1, 0], 0.01)], *[1.0] * (len(needed) - 1))
