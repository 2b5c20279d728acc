"""However a station's sensor stood and was written down, the ground's motion is the same."""

import numpy as np
import pytest
from networks import DT, EVENT, burst, edit, write_knet, write_network

import pygmsim as gm
from pygmsim.network.assembly import Recorded, prepared_stations
from pygmsim.network.components import Horizontals
from pygmsim.network.dead_channels import dead_stations
from pygmsim.network.directions import warn_of_mixed_directions
from pygmsim.records.processing import Processing

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")


def along(azimuth):
    return np.cos(np.radians(azimuth)) * burst(0) + np.sin(np.radians(azimuth)) * burst(1)


def in_dated_files(channels, azimuths, delays, folder):
    for name, samples, delay in zip(("N-S", "E-W", "U-D"), channels, delays, strict=True):
        write_knet(folder / name, samples, "A", 34, name, f"2020/01/01 09:00:{15 + delay}")
    row = {"id": "A", "lat": 34, "lon": -118, "file_h1": "N-S", "file_h2": "E-W", "file_v": "U-D"}
    row |= {"az1": azimuths[0], "az2": azimuths[1]}
    return gm.read_stations(row, folder=folder, event=EVENT, component="all", process="never")


def with_start_s(channels, azimuths, delays, folder):
    *level, up = (
        gm.Record(samples, DT, azimuth=azimuth, start_s=delay)
        for samples, azimuth, delay in zip(channels, [*azimuths, None], delays, strict=True)
    )
    recorded = [Recorded(Horizontals(level), up, np.nan)]
    return prepared_stations(gm.Sites("A", 34, -118), recorded, EVENT, "all", Processing("never"))


@pytest.mark.parametrize("written", [in_dated_files, with_start_s])
@pytest.mark.parametrize("seed", range(8))
def test_turning_swapping_mirroring_or_delaying_channels_changes_nothing(tmp_path, seed, written):
    rng = np.random.default_rng(seed)
    azimuths = rng.uniform(0, 360) + np.array([0, 90 + rng.uniform(-20, 20)])
    azimuths = rng.permutation(azimuths + 180 * rng.integers(0, 2, 2)) % 360
    delays = 2 * rng.integers(0, 2, 3)
    pairs = zip([*map(along, azimuths), burst(2)], delays, strict=True)
    stations = written(
        [samples[round(delay / DT) :] for samples, delay in pairs], azimuths, delays, tmp_path
    )
    records = [channel[0] for channel in stations.channels.values()]
    skips = [delays[:2].max()] * 2 + [delays[2]]
    for record, expected, skip in zip(
        records, [along(120), along(30), burst(2)], skips, strict=True
    ):
        np.testing.assert_allclose(record.acceleration, expected[round(skip / DT) :], atol=1e-4)
        assert record.start_s - records[0].start_s == pytest.approx(skip - skips[0])


def test_channels_that_point_different_ways_are_warned_of(tmp_path):
    table = write_network(tmp_path)
    edit(table, "n2.txt,0,e2.txt,90", "n2.txt,90,e2.txt,0")
    edit(table, "n1.txt,0", "n1.txt,359")
    message = "different directions: azimuth 0 at 3 of them, but S2 at 90"
    with pytest.warns(gm.InputWarning, match=message):
        gm.read_stations(table)
    as_asked = gm.read_stations(table, component="h1")
    with pytest.warns(gm.InputWarning, match=message):
        warn_of_mixed_directions(as_asked)


def test_stations_turned_for_another_strike_are_warned_of(tmp_path):
    stations = gm.read_stations(write_network(tmp_path), event=EVENT)
    for strike in (30, 210):
        warn_of_mixed_directions(stations, strike)
    with pytest.warns(gm.InputWarning, match="azimuth 120, but this event's strike gives 170"):
        warn_of_mixed_directions(stations, 80)


def test_the_records_own_usable_limit_reaches_the_stations():
    sites = gm.Sites(x_km=[0, 1, 2], y_km=0)
    at = {hz: gm.Record(burst(0), DT, lowest_usable_hz=hz) for hz in (0.1, 0.3, 0.9)}
    plain = gm.Record(burst(0), DT)
    channels = {"h1": [at[0.1], at[0.1], plain], "h2": [at[0.3], at[0.3], plain]}
    stations = gm.Stations(
        sites, channels | {"vertical": [at[0.9]] * 3}, lowest_usable_hz=[np.nan, 0.2, np.nan]
    )
    np.testing.assert_array_equal(stations.lowest_usable_hz, [0.3, 0.2, np.nan])


def test_a_feeble_station_is_judged_by_its_own_neighbours_only():
    strong, feeble = gm.Record(burst(0), DT), gm.Record(1e-3 * burst(1), DT)
    east_km = [0, 0, 0, 1, 2, 500, 501, 502]
    records = [strong, feeble, strong, strong, strong, feeble, feeble, feeble]
    channels = {f"S{k}": [record] for k, record in enumerate(records)}
    assert list(dead_stations(channels, np.column_stack([east_km, np.zeros(8)]))) == ["S1"]
