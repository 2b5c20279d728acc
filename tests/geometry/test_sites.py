import json

import numpy as np
import pytest
from networks import DT, burst, write_network

import pygmsim as gm
from pygmsim.geometry.site_columns import as_sites

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

SITES = gm.Sites(["A", "H-BCR", "7"], [34.0, 34.1, 34.2], -118.0, vs30=[300, np.nan, 500])


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


def assert_same(found, expected=SITES):
    np.testing.assert_equal(found.to_dict(), expected.to_dict())


def test_sites_and_stations_are_picked_by_name():
    records = [gm.Record(burst(k), DT) for k in range(3)]
    stations = gm.Stations(SITES, records, excluded={"X": "it is dead"})
    for places in (SITES, stations):
        assert places["H-BCR"].ids == ("H-BCR",)
        assert places[["7", "A"]].ids == places[("7", "A")].ids == places[[2, 0]].ids == ("7", "A")
        assert "A" in places and "B" not in places and 7 not in places
        assert [place.ids[0] for place in places] == ["A", "H-BCR", "7"]
        with pytest.raises(gm.InputError, match=r"named 'HBCR'\. Did you mean H-BCR"):
            places["HBCR"]
    assert stations["7"].records == (records[2],)
    with pytest.raises(gm.InputError, match="X was left out: it is dead"):
        stations["X"]


@pytest.mark.parametrize("convert", [as_sites, gm.read_sites])
def test_a_dataframe_goes_there_and_back(pd, convert):
    frame = pd.DataFrame(SITES.to_dict())
    assert list(frame) == ["site_id", "latitude", "longitude", "vs30"]
    named = frame.set_index("site_id")
    for form in (frame, named, named.rename_axis(None), named.rename_axis("Pier")):
        assert_same(convert(form))
    assert_same(convert(frame.convert_dtypes()))
    assert_same(convert(frame.astype(str)))
    assert_same(convert(frame.iloc[1:]), SITES[1:])
    assert_same(SITES[frame.latitude > 34.05], SITES[frame.site_id[1:]])
    assert convert(frame.drop(columns="site_id")).ids == ("1", "2", "3")


def test_a_mapping_has_the_headings_and_units_of_a_file():
    columns = {"Name": ["A", "H-BCR", 7], "Lat": ["34N", 34.1, 34.2], "Lon (W)": 118}
    assert_same(as_sites(columns | {"Vs30 (km/s)": [0.3, None, 0.5], "geometry": object()}))


def test_sites_pass_through_and_stations_give_theirs():
    stations = gm.Stations(SITES.to_dict(), [gm.Record(burst(0), DT)] * 3)
    assert as_sites(SITES) is SITES and as_sites(stations) is stations.sites


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("sites.csv", "not str. Read a file with read_sites"),
        (np.zeros((3, 2)), "must be Sites, Stations, or a DataFrame"),
        ({"a": [1]}, "needs latitude and longitude .* are: a"),
        ({"lat": [], "lon": []}, "no rows"),
        ({"lat": [1, 2], "lon": [1]}, "lat has 2, lon has 1"),
        ({"id": ["A", "B"], "lat": [34, -118], "lon": [-118, 34]}, r"row 1 \(B\): .* swapped"),
        ({"id": ["A", None], "lat": 34, "lon": -118}, "row 1: site_id is empty"),
        ({"lat": [34], "lon": [-118], "vs30": np.array([0.3])}, "Give it in m/s"),
    ],
)
def test_what_is_not_a_table_of_sites_is_named(value, message):
    with pytest.raises(gm.InputError, match=message):
        as_sites(value)


def test_stations_from_a_dataframe_and_an_events_path(pd, tmp_path, monkeypatch):
    frame = pd.read_csv(write_network(tmp_path)).assign(file_v=np.nan)
    hypocenter = {"latitude": 34, "longitude": -118, "depth_km": 9}
    event = tmp_path / "event.json"
    event.write_text(json.dumps({"magnitude": 6, "hypocenter": hypocenter, "strike_deg": 0}))
    stations = gm.read_stations(frame, event=event, folder=tmp_path)
    np.testing.assert_allclose(stations["S1"].records[0].acceleration, burst(3), atol=1e-8)
    monkeypatch.chdir(tmp_path)
    assert gm.read_stations(frame, event="event.json").components == ("fault-normal",)
    with pytest.raises(gm.InputError, match="wrong sign"):
        gm.read_sites(frame.assign(longitude=118.1), event=event)
    with pytest.raises(gm.InputError, match="an Event or its file's path, not float"):
        gm.read_sites(frame, event=6.7)
    with pytest.raises(gm.InputError, match="Expected a table"):
        gm.read_stations([1, 2])
