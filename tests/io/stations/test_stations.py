import warnings
import zipfile
from datetime import UTC, datetime

import numpy as np
import pytest
from networks import EVENT, burst, edit, write_columns, write_knet, write_network

import pygmsim as gm

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")


@pytest.fixture
def table(tmp_path):
    return write_network(tmp_path)


def along(azimuth):
    return np.cos(np.radians(azimuth)) * burst(0) + np.sin(np.radians(azimuth)) * burst(1)


def read_with_warnings(*arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        stations = gm.read_stations(*arguments, **options)
    return stations, "\n".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("event", "component", "azimuths"),
    [
        (EVENT, None, {"fault-normal": 120}),
        (EVENT, "Fault Parallel", {"fault-parallel": 30}),
        (EVENT, "both", {"fault-normal": 120, "fault-parallel": 30}),
        (EVENT, "h2", {"h2": 90}),
        (None, None, {"h1": 0}),
        (None, -45, {"315": 315}),
        (None, "both", {"north": 0, "east": 90}),
    ],
)
def test_components(table, event, component, azimuths):
    stations = gm.read_stations(table, event=event, component=component)
    assert stations.components == tuple(azimuths)
    for name, azimuth in azimuths.items():
        np.testing.assert_allclose(
            stations.channels[name][0].acceleration, along(azimuth), atol=1e-8
        )
    assert np.isnan(stations.sites.vs30).all() and not stations.processing


def test_without_azimuths_the_channels_are_used_as_recorded(table):
    edit(table, ",0,", ",,")
    assert gm.read_stations(table, event=EVENT).components == ("h1",)
    assert gm.read_stations(table, event=EVENT, component="both").components == ("h1", "h2")


def test_a_single_file_is_used_as_it_is(table):
    edit(table, "file_h1,azimuth_h1,file_h2", "file,a,b")
    record = gm.read_stations(table, event=EVENT, component="fault-normal").records[0]
    np.testing.assert_allclose(record.acceleration, burst(0), atol=1e-8)


def test_a_lone_channel_serves_along_its_own_axis(table):
    edit(table, "n0.txt,0,e0.txt,90", "n0.txt,300,,")
    record = gm.read_stations(table, event=EVENT).records[0]
    np.testing.assert_allclose(record.acceleration, -burst(0), atol=1e-8)


def test_windows_paths_and_archives_are_followed(table, tmp_path):
    (tmp_path / "Data").mkdir()
    (tmp_path / "n0.txt").rename(tmp_path / "Data" / "n0.txt")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.write(tmp_path / "e0.txt", "inner/e0.txt")
    edit(table, "n0.txt,0,e0.txt", r".\data\N0.TXT,0,all.zip\inner\e0.txt")
    record = gm.read_stations(table, component=45).records[0]
    np.testing.assert_allclose(record.acceleration, along(45), atol=1e-8)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("e3.txt", "gone.txt", r"row 5 \(S3\): there is no file gone.txt.*--folder"),
        ("e3.txt", "n3.txt", "row 5 .* the same channel"),
        ("e1.txt,90,m/s2", "e1.txt,90,", "row 3 .* units column"),
        ("e1.txt,90,m/s2", "e1.txt,90,cm/s", "row 3 .* not a unit of acceleration"),
        ("e1.txt,90", "e1.txt,900", "row 3 .* azimuth_h2 is 900"),
        ("file_h1", "data", "needs a file column"),
    ],
)
def test_a_mistake_in_the_table_stops_the_reading(table, old, new, message):
    edit(table, old, new)
    with pytest.raises(gm.InputError, match=message):
        gm.read_stations(table, event=EVENT)


def test_fault_normal_needs_a_strike(table):
    with pytest.raises(gm.InputError, match="strike_deg"):
        gm.read_stations(table, component="fault-normal")


@pytest.mark.parametrize(
    ("samples", "reason"),
    [
        (np.zeros(3000), "dead"),
        (np.full(3000, 0.3), "dead"),
        (1e-4 * burst(9), "dead"),
        (0.05 * np.random.default_rng(0).normal(size=3000), "steady noise"),
        (np.where(np.arange(3000) == 700, np.nan, burst(9)), "(nan|NaN)"),
    ],
)
def test_a_bad_channel_costs_its_station_only_if_it_is_needed(table, samples, reason):
    write_columns(table.parent / "e1.txt", samples)
    with pytest.warns(gm.InputWarning, match=f"Station S1 is left out: .*{reason}"):
        stations = gm.read_stations(table, event=EVENT)
    assert stations.ids == ("S0", "S2", "S3") and list(stations.excluded) == ["S1"]
    assert len(gm.read_stations(table, component="h1")) == 4


def test_a_clipped_station_is_named_and_kept(table):
    write_columns(table.parent / "n2.txt", np.clip(burst(4), -0.5, 0.5))
    with pytest.warns(gm.InputWarning, match="S2: .* clipped"):
        assert len(gm.read_stations(table, process="never")) == 4


def test_only_raw_records_are_processed_unless_asked(table):
    write_columns(table.parent / "n2.txt", burst(4) + 0.2)
    stations, said = read_with_warnings(table, event=EVENT, component="both")
    assert list(stations.processing) == ["S2"] and "S2" in said
    assert np.isfinite(stations.lowest_usable_hz).tolist() == [False, False, True, False]
    normal, parallel = (channel[2] for channel in stations.channels.values())
    np.testing.assert_array_equal(normal.times, parallel.times)
    assert list(stations[2:].processing) == ["S2"] and not stations[:2].processing
    assert not gm.read_stations(table, process="never").processing
    assert len(gm.read_stations(table, process="always").processing) == 4
    np.testing.assert_allclose(gm.read_stations(table, highpass_hz=0.2).lowest_usable_hz, 0.25)


@pytest.fixture
def folder(tmp_path):
    """A K-NET station, a KiK-net station, one with a borehole sensor only, and a stray file."""
    folder = tmp_path / "download"
    folder.mkdir()
    for seed, direction in enumerate(("N-S", "E-W", "U-D")):
        write_knet(folder / f"a.{direction}", burst(seed), "AAA001", 35.1, direction)
    for direction in range(1, 7):
        write_knet(folder / f"b.{direction}", burst(10 + direction), "BBBH02", 35.2, direction)
    write_knet(folder / "c.1", burst(20), "CCCH03", 35.3, 1)
    (folder / "notes.txt").write_text("Downloaded on Monday.")
    return folder


@pytest.mark.parametrize("zipped", [False, True])
def test_a_folder_gives_stations_and_a_table_that_reads_back(folder, tmp_path, zipped):
    source, saved = folder, tmp_path / "inferred.csv"
    if zipped:
        source = tmp_path / "download.zip"
        with zipfile.ZipFile(source, "w") as archive:
            for path in folder.iterdir():
                archive.write(path, path.name)
    stations, said = read_with_warnings(source, component="both", process="never", save_table=saved)
    assert "notes.txt" in said and "borehole" in stations.excluded["CCCH03"]
    again, _ = read_with_warnings(saved, component="both", process="never")
    for found in (stations, again):
        assert found.ids == ("AAA001", "BBBH02")
        np.testing.assert_array_equal(found.sites.latitude, [35.1, 35.2])
        for name, seeds in {"north": (0, 14), "east": (1, 15)}.items():
            samples = [record.acceleration for record in found.channels[name]]
            np.testing.assert_allclose(samples, [burst(seed) for seed in seeds], atol=1e-5)


def test_the_origin_time_picks_the_recording_and_sets_the_clock(folder):
    for seed, direction in enumerate(("N-S", "E-W"), 30):
        path = folder / f"later.{direction}"
        write_knet(path, burst(seed), "AAA001", 35.1, direction, "2020/01/02 09:00:20")
    event = gm.Event(6, gm.Hypocenter(35, 139, 10), origin_time=datetime(2020, 1, 2))
    stations, said = read_with_warnings(folder, event=event, process="never")
    record = stations.records[0]
    np.testing.assert_allclose(record.acceleration, burst(30), atol=1e-5)
    assert (record.start_s, record.start_time) == (5, datetime(2020, 1, 2, 0, 0, 5, tzinfo=UTC))
    assert "BBBH02: the records start more than half an hour" in said


def test_a_table_without_files_is_matched_to_a_folder(folder, tmp_path):
    (tmp_path / "vs30.csv").write_text(
        "Station;Lat;Lon;Vs30\nbbbh02;35,2;139,1;300\nX;35;139;400\n"
    )
    stations, said = read_with_warnings(tmp_path / "vs30.csv", folder=folder, process="never")
    assert (stations.ids, stations.sites.vs30[0], list(stations.excluded)) == (
        ("bbbh02",),
        300,
        ["X"],
    )
    np.testing.assert_allclose(stations.records[0].acceleration, burst(14), atol=1e-5)
    assert "AAA001" in said


def test_the_tables_azimuth_overrides_the_headers(folder):
    (folder / "t.csv").write_text(
        "id,lat,lon,file_h1,az1,file_h2,az2\nA,35,139,a.N-S,90,a.E-W,180\n"
    )
    record = gm.read_stations(folder / "t.csv", component=90, process="never").records[0]
    np.testing.assert_allclose(record.acceleration, burst(0), atol=1e-5)


def test_a_folder_without_coordinates_asks_for_a_table(tmp_path):
    gm.write_record(gm.Record(burst(0), 0.01), tmp_path / "a.AT2")
    with pytest.raises(gm.InputError, match=r"no coordinates\. Give a station table"):
        gm.read_stations(tmp_path)


@pytest.mark.parametrize(
    ("name", "count", "excluded"),
    [
        ("northridge", 151, ["PAR"]),
        pytest.param("chichi", 393, [], marks=pytest.mark.slow),
        ("smart1_event40", 36, []),
    ],
)
def test_processed_networks_pass_through(earthquake, name, count, excluded):
    folder = earthquake(name)
    stations, _ = read_with_warnings(
        folder / "stations.csv", event=gm.read_event(folder / "event.json")
    )
    assert (len(stations), list(stations.excluded)) == (count, excluded)
    assert stations.components == ("fault-normal",) and not stations.processing


def test_magna_has_a_dead_station_and_sensible_displacements(earthquake):
    stations, said = read_with_warnings(earthquake("magna") / "stations.csv", component="both")
    assert (
        list(stations.excluded) == ["CTU"] and "dead" in stations.excluded["CTU"] and "CTU" in said
    )
    for record in stations.records:
        displacement = np.abs(record.displacement)
        assert displacement[-1] < 0.2 * displacement.max() < 0.02


def test_a_record_is_not_a_table_of_stations(tmp_path):
    (path,) = gm.write_record(gm.Record(burst(0), 0.01), tmp_path / "one.AT2")
    with warnings.catch_warnings(action="ignore"), pytest.raises(gm.InputError, match="a record,"):
        gm.read_stations(path)
