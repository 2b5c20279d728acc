"""What is made of two channels depends on the ground's motion, and not on how it was recorded."""

from dataclasses import astuple, replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.records.measures import rotd_peaks
from pygmsim.records.transforms import common_samples

PERIODS = [0, 0.05, 0.3, 1, 3]
NOON = datetime(2020, 1, 1, 12, tzinfo=UTC)
seeds = pytest.mark.parametrize("seed", range(6))


def channel(seed, azimuth, first_s=0.0, dt=0.01, clock="start_s"):
    """What a sensor records, from `first_s` to 20 s, of a motion that is known at every instant."""
    random = np.random.default_rng(seed)
    hertz, phases = random.uniform(0.7, 12, (30, 1)), random.uniform(0, 7, (30, 1))
    weights = random.normal(size=30) * np.cos(np.radians(azimuth - random.uniform(0, 360, 30)))
    times = np.arange(first_s, 20, dt)
    samples = (
        weights @ np.sin(2 * np.pi * hertz * times + phases) * np.exp(-((times - 10) ** 2) / 3)
    )
    start = {"start_s": first_s, "start_time": NOON + timedelta(seconds=first_s)}
    return gm.Record(samples, dt, azimuth=azimuth % 360, **{clock: start[clock]})


def results(first, second):
    return np.hstack(
        [gm.rotd_spectrum(first, second, PERIODS, percentile=p) for p in (0, 50, 100)]
        + [astuple(rotd_peaks(first, second, percentile=p)) for p in (50, 100)]
        + [gm.response_spectrum(gm.rotate(first, second, 33), PERIODS)]
    )


def assert_as_north_and_east(seed, first, second, dt=0.01):
    expected = results(channel(seed, 0, dt=dt), channel(seed, 90, dt=dt))
    np.testing.assert_allclose(results(first, second), expected, rtol=1e-5)
    np.testing.assert_allclose(results(second, first), expected, rtol=1e-5)


@seeds
def test_turning_skewing_mirroring_or_swapping_the_sensors_changes_nothing(seed):
    turn, spread = np.random.default_rng(seed).uniform([0, 60], [360, 120])
    for one, other in [(0, 90), (0, spread), (180, spread), (0, spread + 180)]:
        assert_as_north_and_east(seed, channel(seed, turn + one), channel(seed, turn + other))


@seeds
@pytest.mark.parametrize("clock", ["start_s", "start_time"])
def test_a_late_start_changes_nothing(seed, clock):
    late = np.random.default_rng(seed).integers(1, 200) / 100
    assert_as_north_and_east(
        seed, channel(seed, 20, clock=clock), channel(seed, 110, late, clock=clock)
    )


@seeds
def test_a_coarser_channel_that_starts_between_samples_changes_nothing(seed):
    early = -np.random.default_rng(seed).uniform(0, 2)
    coarse = channel(seed, 290, early, dt=0.02)
    assert_as_north_and_east(seed, channel(seed, 20, dt=0.005), coarse, dt=0.005)


@seeds
def test_delaying_both_channels_delays_the_rotated_one(seed):
    pair = channel(seed, 10), channel(seed, 100, 0.5)
    later = [replace(record, start_s=record.start_s + 7.123) for record in pair]
    np.testing.assert_array_equal(results(*later), results(*pair))
    assert gm.rotate(*later, 0).start_s == pytest.approx(7.623)


@seeds
def test_without_azimuths_the_channels_are_perpendicular(seed):
    north, east = channel(seed, 0), channel(seed, 90)
    unknown = [replace(record, azimuth=None) for record in (channel(seed, 270), north)]
    np.testing.assert_allclose(
        gm.rotd_spectrum(*unknown, PERIODS), gm.rotd_spectrum(north, east, PERIODS), rtol=1e-9
    )


def test_three_channels_come_to_one_clock_and_keep_their_offsets():
    starts = {0: 0.0, 50: 1.2345, 90: 0.4}
    given = [channel(1, azimuth, start, clock="start_time") for azimuth, start in starts.items()]
    raw = [replace(record, acceleration=record.acceleration + 5) for record in given]
    for record, azimuth in zip(common_samples(*raw), starts, strict=True):
        expected = channel(1, azimuth, 1.2345).acceleration[: len(record)] + 5
        np.testing.assert_allclose(record.acceleration, expected, atol=1e-8)
        assert (record.start_time, record.start_s) == (given[1].start_time, 0)
        assert len(record) == len(given[1]) - 1


def test_rotd_of_files_heeds_their_azimuths_and_clocks(tmp_path):
    def saved(name, record):
        gm.write_record(record, tmp_path / f"{name}.AT2")
        return gm.read_record(tmp_path / f"{name}.AT2")

    north = saved("north", channel(0, 0))
    expected = np.median([gm.response_spectrum(channel(0, turn), 1) for turn in range(180)])
    for other in saved("az070", channel(0, 70)), saved("east_late", channel(0, 90, 1.25)):
        assert gm.rotd_spectrum(north, other, 1) == pytest.approx(expected, rel=1e-6)
    up = saved("up", replace(channel(1, 0), azimuth=None, vertical=True))
    for other, cause in (up, "second channel is vertical"), (north, "right angle"):
        with pytest.raises(gm.InputError, match=cause):
            gm.rotd_spectrum(north, other, 1)


@pytest.mark.parametrize("name", ["east", "az070", "east_late"])
def test_rotd_of_the_sample_files(shared, name):
    pair = [gm.read_record(shared / f"faults/made/rotd/{one}.AT2") for one in ("north", name)]
    assert gm.rotd_spectrum(*pair, 1) == pytest.approx(4.052, abs=5e-4)


@pytest.mark.parametrize("combine", [rotd_peaks, lambda *pair: gm.rotate(*pair, 0)])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"vertical": True}, "vertical"),
        ({"azimuth": 200}, "right angle"),
        ({"start_s": 60.0}, "60 s apart and do not overlap"),
    ],
)
def test_channels_that_are_no_pair_are_refused(combine, change, cause):
    with pytest.raises(gm.InputError, match=cause):
        combine(channel(0, 0), replace(channel(0, 90), **change))


def test_losing_the_shaking_to_a_short_channel_is_warned_of():
    with pytest.warns(gm.InputWarning, match=r"share only 9.99 s, which leaves out \d\d %"):
        gm.rotd_spectrum(channel(0, 0), channel(0, 90, 10.0), 1)
