import warnings

import numpy as np
import pytest
import record_files as files
from networks import DT, EVENT, burst, edit, write_columns, write_knet, write_network

import pygmsim as gm

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")


@pytest.fixture
def table(tmp_path):
    table = write_network(tmp_path)
    header, *rows = table.read_text().splitlines()
    for k in range(len(rows)):
        write_columns(tmp_path / f"v{k}.txt", burst(20 + k))
    rows = [f"{row},v{k}.txt" for k, row in enumerate(rows)]
    table.write_text("\n".join([f"{header},file_v", *rows]) + "\n")
    return table


def assert_same_horizontals(stations, table, **options):
    with warnings.catch_warnings(action="ignore"):
        both = gm.read_stations(table, component="both", **options)
    assert (stations.ids, tuple(stations.horizontals)) == (both.ids, both.components)
    np.testing.assert_array_equal(stations.lowest_usable_hz, both.lowest_usable_hz)
    for name, records in both.channels.items():
        for expected, found in zip(records, stations.channels[name], strict=True):
            np.testing.assert_array_equal(found.acceleration, expected.acceleration)
            assert found.start_s == expected.start_s


def test_all_is_both_and_the_vertical(table):
    stations = gm.read_stations(table, event=EVENT, component="All")
    assert stations.components == ("fault-normal", "fault-parallel", "vertical")
    assert_same_horizontals(stations, table, event=EVENT)
    for k, record in enumerate(stations.verticals):
        np.testing.assert_allclose(record.acceleration, burst(20 + k), atol=1e-8)
        assert (record.vertical, record.azimuth, record.station) == (True, None, f"S{k}")


def test_a_vertical_keeps_its_length_and_step(table):
    samples = burst(9, 25.0, DT / 2)
    np.savetxt(table.parent / "v1.txt", np.column_stack([DT / 2 * np.arange(5000), samples]))
    record = gm.read_stations(table, component="all").verticals[1]
    assert record.dt == pytest.approx(DT / 2)
    np.testing.assert_allclose(record.acceleration, samples)


@pytest.mark.parametrize(
    ("samples", "reason"),
    [
        (None, "no vertical"),
        (np.zeros(3000), "dead"),
        (1e-4 * burst(9), "dead"),
        (0.05 * np.random.default_rng(0).normal(size=3000), "steady noise"),
        (np.where(np.arange(3000) == 700, np.nan, burst(9)), "(nan|NaN)"),
    ],
)
def test_a_station_without_a_sound_vertical_serves_the_horizontals(table, samples, reason):
    if samples is None:
        edit(table, "v1.txt", "")
    else:
        write_columns(table.parent / "v1.txt", samples)
    with pytest.warns(gm.InputWarning, match=f"S1: only the horizontals .*{reason}"):
        stations = gm.read_stations(table, component="all")
    assert [record is None for record in stations.channels["vertical"]] == [0, 1, 0, 0]
    assert_same_horizontals(stations, table)
    assert stations[1].verticals == (None,)
    with pytest.warns(gm.InputWarning, match=f"Station S1 is left out: .*{reason}"):
        alone = gm.read_stations(table, component="vertical")
    assert (alone.ids, alone.components) == (("S0", "S2", "S3"), ("vertical",))
    assert list(alone.excluded) == ["S1"] and not alone.horizontals


def test_a_table_with_no_vertical_says_what_to_do(tmp_path):
    with pytest.raises(gm.InputError, match="file_v column, or ask for the component 'both'"):
        gm.read_stations(write_network(tmp_path), component="all")


def test_the_verticals_files_are_needed_only_if_asked_for(table):
    (table.parent / "v2.txt").unlink()
    assert len(gm.read_stations(table, component="both")) == 4
    with pytest.raises(gm.InputError, match=r"row 4 \(S2\): there is no file v2.txt"):
        gm.read_stations(table, component="all")


@pytest.mark.parametrize(
    ("name", "message"), [("n1.txt", "as a horizontal and as the vertical"), ("k.NS", "azimuth")]
)
def test_a_horizontal_is_not_taken_for_the_vertical(table, name, message):
    write_knet(table.parent / "k.NS", burst(1), "K", 34.2, "N-S")
    edit(table, "m/s2,v1.txt", f"m/s2,{name}" if name == "n1.txt" else f",{name}")
    with pytest.raises(gm.InputError, match=f"row 3 .*{message}"):
        gm.read_stations(table, component="vertical")


def test_a_raw_vertical_is_processed_and_the_horizontals_are_not(table):
    write_columns(table.parent / "v2.txt", burst(22) + 0.2)
    with pytest.warns(gm.InputWarning, match="taken for raw.*S2"):
        stations = gm.read_stations(table, component="all")
    assert list(stations.processing) == ["S2"] and stations.processing["S2"].startswith("vertical")
    assert_same_horizontals(stations, table)
    record = stations.verticals[2]
    on_the_clock = np.interp(DT * np.arange(3000), record.times, record.acceleration)
    np.testing.assert_allclose(on_the_clock, burst(22), atol=0.02)


def test_an_aftershock_on_the_vertical_is_not_taken_for_the_earthquake(table):
    quiet = np.zeros(6000)
    for name, seed, later in (("n0", 0, 0.3), ("e0", 1, 0.3), ("v0", 20, 2.0)):
        samples = np.concatenate([burst(seed), quiet, later * burst(seed + 40)])
        write_columns(table.parent / f"{name}.txt", samples)
    with warnings.catch_warnings(action="ignore"):
        record = gm.read_stations(table, component="all", process="always").verticals[0]
    assert np.abs(record.acceleration).max() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("origin", [None, "2019-12-31T23:59:50"])
def test_the_vertical_is_on_the_horizontals_clock(tmp_path, origin):
    for seed, (direction, second) in enumerate({"N-S": 15, "E-W": 17, "U-D": 14}.items()):
        time = f"2020/01/01 09:00:{second}"
        write_knet(tmp_path / direction, burst(seed), "A", 35.1, direction, time)
    table = tmp_path / "t.csv"
    table.write_text("id,lat,lon,file_h1,file_h2,file_v\nA,35.1,139.1,N-S,E-W,U-D\n")
    origin = origin and np.datetime64(origin).item()
    event = gm.Event(6, gm.Hypocenter(35, 139, 10), origin_time=origin)
    stations = gm.read_stations(table, event=event, component="all", process="never")
    north, east, up = (records[0] for records in stations.channels.values())
    assert (east.start_s - north.start_s, up.start_s - north.start_s) == pytest.approx((0, -3))
    assert origin is None or north.start_s == pytest.approx(12)


@pytest.mark.parametrize(
    "cells", ["file\nA,34,-118,a.csv", "file_h1,file_h2\nA,34,-118,a.csv#1,a.csv#3"]
)
def test_the_vertical_is_found_in_a_file_of_several_channels(tmp_path, cells):
    columns = np.column_stack([DT * np.arange(3000), burst(0), burst(2), burst(1)])
    np.savetxt(tmp_path / "a.csv", columns, delimiter=",", header="time,NS,UD,EW", comments="")
    (tmp_path / "t.csv").write_text(f"id,lat,lon,{cells}\n")
    stations = gm.read_stations(tmp_path / "t.csv", component="all", units="m/s2")
    np.testing.assert_allclose(stations.verticals[0].acceleration, burst(2))
    np.testing.assert_allclose(stations.channels["east"][0].acceleration, burst(1), atol=1e-12)


def cosmos_sensor(gain, place):
    channels = zip(gain * files.GAL, (360, 90, 400), strict=True)
    text = "".join(files.cosmos_channel(gal, azimuth) for gal, azimuth in channels)
    return text.replace("Location:", f"Location: {place}")


def test_of_several_sensors_in_a_file_the_one_on_the_ground_serves(tmp_path):
    (tmp_path / "a.v2").write_text(cosmos_sensor(0.5, "Roof") + cosmos_sensor(1, "Free Field"))
    row = {"id": "A", "lat": 34, "lon": -118, "file": "a.v2"}
    with warnings.catch_warnings(record=True, action="always") as caught:
        stations = gm.read_stations(row, folder=tmp_path, component="all")
    assert sum("more than one sensor" in str(warning.message) for warning in caught) == 1
    samples = [channel[0].acceleration for channel in stations.channels.values()]
    np.testing.assert_allclose(samples, files.GAL / 100, atol=1e-6)
    with warnings.catch_warnings(record=True, action="always") as caught:
        gm.read_stations(row | {"file": "a.v2#1"}, folder=tmp_path)
    assert any("not on the ground" in str(warning.message) for warning in caught)
    with pytest.raises(gm.InputError, match="add a channel to the name"):
        gm.read_stations(
            {"id": "A", "lat": 34, "lon": -118, "file_h1": "a.v2", "az1": 9}, folder=tmp_path
        )


def test_the_saved_table_names_the_verticals(table, tmp_path):
    gm.read_stations(table, save_table=tmp_path / "saved.csv")
    record = gm.read_stations(tmp_path / "saved.csv", component="vertical").records[3]
    np.testing.assert_allclose(record.acceleration, burst(23), atol=1e-8)


def test_stations_from_arrays_take_verticals():
    sites = gm.Sites(["A", "B"], x_km=[0, 1], y_km=0)
    level, up = [gm.Record(burst(k), DT) for k in (0, 1)], gm.Record(burst(2, 20.0), DT)
    stations = gm.Stations(sites, {"vertical": [None, up], "h1": level, "h2": level})
    assert stations.components == ("h1", "h2", "vertical")
    assert stations.verticals[0] is None and stations.verticals[1].vertical
    with pytest.warns(gm.InputWarning, match="vertical: A"):
        alone = gm.Stations(sites, {"vertical": [None, up]}, lowest_usable_hz=[0.1, 0.2])
    assert (alone.ids, list(alone.excluded), *alone.lowest_usable_hz) == (("B",), ["A"], 0.2)
    with pytest.raises(gm.InputError, match="A: expected a Record"):
        gm.Stations(sites, {"h1": [None, up]})
    with pytest.raises(gm.InputError, match=r"B: .* has an azimuth"):
        gm.Stations(sites, {"vertical": [up, gm.Record(burst(0), DT, azimuth=90)]})


def test_a_vertical_that_is_cut_off_is_named_as_the_vertical(table):
    write_columns(table.parent / "v1.txt", burst(9)[700:])
    with pytest.warns(gm.InputWarning, match=r"S1 \(vertical\): .* cut off at the start.* file_v"):
        gm.read_stations(table, component="all", process="never")
