"""Choosing the sensor that stands for the ground, and finding its vertical."""

import dataclasses
import itertools
import struct
import warnings

import numpy as np
import pytest
import record_files as files
from record_files import EAST, GAL, NORTH, UP, save

import pygmsim as gm
from pygmsim.io.stations.sensors import ground_sensor


def read(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        stations = gm.read_stations(path, process="never", **options)
    return stations, " ".join(str(warning.message) for warning in caught)


def sensor(location, gain=1):
    channels = map(files.cosmos_channel, gain * GAL, (360, 90, 400))
    return [channel.replace("Location:", f"Location:{location}") for channel in channels]


def assert_the_ground(stations):
    found = [channel[0].acceleration for channel in stations.channels.values()]
    np.testing.assert_allclose(found, GAL / 100, atol=1e-6)


@pytest.mark.parametrize("other", ["Bent 2: Column, Top", "Abutment", "Basement", "50m Depth", ""])
@pytest.mark.parametrize("seed", range(2))
def test_the_free_field_is_chosen_in_any_order(tmp_path, other, seed):
    channels = np.random.default_rng(seed).permutation(sensor(other, 0.5) + sensor("Free Field"))
    path = save(tmp_path, "".join(channels))
    stations, said = read(tmp_path, component="all", save_table=tmp_path / "t.csv")
    assert_the_ground(stations)
    assert "Free Field" in said and "may not" not in said
    assert_the_ground(read(tmp_path / "t.csv", component="all")[0])
    with pytest.warns(gm.InputWarning, match="Chosen: .*Free Field"):
        chosen = ground_sensor(gm.read_records(path))
    np.testing.assert_allclose([record.acceleration for record in chosen], GAL / 100, atol=1e-6)


@pytest.mark.parametrize("other", ["Bent 2: Column, Ground Level", "Pier 3 at grade"])
@pytest.mark.parametrize("ground", ["Ground", "Ground surface near Bent 2"])
def test_the_ground_comes_before_a_column_at_ground_level(tmp_path, other, ground):
    save(tmp_path, "".join(sensor(other, 0.5) + sensor(ground)))
    assert_the_ground(read(tmp_path, component="all")[0])


def test_channels_spread_over_a_ground_floor_are_one_sensor(tmp_path):
    places = ("Ground Floor: East Wall", "Ground Floor: Center", "1st Floor")
    save(tmp_path, "".join([*sensor("Roof", 0.5), *(sensor(p)[i] for i, p in enumerate(places))]))
    assert_the_ground(read(tmp_path, component="all")[0])


def test_a_roofs_vertical_is_not_borrowed(tmp_path):
    records = gm.read_records(save(tmp_path, "".join(sensor("Ground")[:2] + sensor("Roof", 0.5))))
    with pytest.warns(gm.InputWarning, match="Chosen"):
        assert [record.azimuth for record in ground_sensor(records)] == [0, 90]


@pytest.mark.parametrize(("place", "words"), [("Abutment", "may not be"), ("Roof", "not on")])
def test_the_only_sensor_is_warned_of(tmp_path, place, words):
    records = gm.read_records(save(tmp_path, "".join(sensor(place))))
    with pytest.warns(gm.InputWarning, match=f"{place}.*{words}"):
        assert ground_sensor(records) == records


def test_a_folders_only_sensor_is_used_if_in_doubt(tmp_path):
    save(tmp_path, "".join(sensor("Abutment")))
    stations, said = read(tmp_path)
    assert len(stations) == 1 and "may not be on the ground" in said


def test_channels_that_nothing_tells_apart_are_not_guessed_at(tmp_path):
    records = gm.read_records(save(tmp_path, files.rows(files.timed(*GAL))), units="gal")
    with pytest.raises(gm.InputError, match="directions are not known"):
        ground_sensor(records)
    with pytest.raises(gm.InputError, match="several stations"):
        ground_sensor([dataclasses.replace(r, station=r.component) for r in records])


def test_the_corrected_version_is_preferred(tmp_path):
    save(tmp_path, files.csmip_v1(), "a.V1")
    save(tmp_path, files.csmip(), "a.V2")
    stations, _ = read(tmp_path, component="all")
    assert all(channel[0].corrected for channel in stations.channels.values())


@pytest.mark.parametrize("names", list(itertools.permutations("123"))[::2])
def test_numbered_sac_channels(tmp_path, names):
    angles = [(0, 180), (0, 90), (90, 90)]
    for name, gal, pair in zip(names, (-UP, NORTH, EAST), angles, strict=True):
        content = bytearray(files.sac(values=gal / 100))
        content[228:236], content[600:608] = struct.pack("<2f", *pair), f"{name:8}".encode()
        save(tmp_path, bytes(content), f"A.{name}.sac")
    assert_the_ground(read(tmp_path, component="all", units="m/s2")[0])


def test_a_seed_sensor_above_the_ground_is_passed_over(tmp_path):
    obspy = pytest.importorskip("obspy")
    for code, depth, sensitivity in (("01", -40, 3e4), ("10", 0, 1e5)):
        xml = files.station_xml(sensitivity).replace('locationCode=""', f'locationCode="{code}"')
        save(tmp_path, xml.replace("<Depth>0", f"<Depth>{depth}"), f"{code}.xml")
        trace = obspy.read(save(tmp_path, files.mseed(), code))[0]
        trace.stats.location = code
        trace.write(str(tmp_path / code), format="MSEED")
    stations, said = read(tmp_path)
    np.testing.assert_allclose(stations.records[0].acceleration, NORTH / 100, atol=1e-5)
    assert "location 10" in said


def test_a_real_buildings_ground_floor_is_chosen(shared):
    folder = shared / "faults/real/market_street"
    stations, said = read(folder, dt=0.005)
    assert stations.records[0].azimuth == 315 and "ground floor" in said
    peak = np.abs(read(folder, component="vertical")[0].records[0].acceleration).max()
    assert peak == pytest.approx(0.118 * 9.81, rel=0.01)
