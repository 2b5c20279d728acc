import json

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.io.measures.reading import read_station_measures

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

XML = """<!DOCTYPE shakemap-data [<!ATTLIST acc flag CDATA ''>]><shakemap-data><stationlist>
<station code="A" netid="CI" lat="34" lon="-118">
 <comp name="HNE"><acc value="10" flag="0"/><vel value="8"/><psa10 value="5" flag="T"/></comp>
 <comp name="HNN"><acc value="40"/><vel value="nan"/><psa10 value="6"/></comp>
 <comp name="HNZ"><pga value="-2.995732" units="ln(g)"/></comp></station>
<station code="91406" netid="DYFI" lat="34.1" lon="-118"><comp name="DERIVED"><acc value="9"/>
</comp></station></stationlist></shakemap-data>"""


def feature(name, latitude, channels, **facts):
    keys = ("name", "value", "units", "flag")
    channels = [
        {"name": channel, "amplitudes": [dict(zip(keys, each, strict=True)) for each in values]}
        for channel, values in channels.items()
    ]
    point = {"type": "Point", "coordinates": [-118, latitude]}
    return {"id": name, "geometry": point, "properties": {"channels": channels, **facts}}


GOOD = {
    "HNE": [("pga", 10, "%g", "0"), ("pgv", 8, "cm/s", ""), ("sa(1.0)", 5, "%g", "0,Outlier")],
    "HNN": [("pga", 0.4, "g", "0"), ("pgv", "null", "cm/s", "0"), ("sa(1.0)", 6, "%g", "0")],
    "10.HNZ": [("pga", -2.995732, "ln(g)", "0")],
}
FELT = feature("DYFI.91406", 34.1, GOOD, station_type="macroseismic")
JSON = json.dumps({"features": [feature("CI.A", 34, GOOD, distances={"rhypo": 12}), FELT]})


def read(folder, text, **options):
    (folder / "stationlist").write_text(text, encoding="utf-8")
    return read_station_measures(folder / "stationlist", **options)


@pytest.mark.parametrize("text", [JSON, XML], ids=["json", "xml"])
def test_flags_units_channels_and_felt_reports_are_honoured(tmp_path, text):
    measures = read(tmp_path, text)
    assert (measures.ids, measures.excluded) == (("CI.A",), {"DYFI.91406": "it is a felt report"})
    values = {name: each.item() for name, each in measures.columns.items()}
    assert values == pytest.approx({"pga_g": 0.2, "pgv_cm_s": 8, "psa_1s_g": 0.06})
    assert measures.vertical["pga_g"] == pytest.approx([0.05])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps({"features": [FELT]}), "no station with a usable measure: DYFI.91406"),
        (JSON.replace("cm/s", "knots"), "CI.A's pgv is in 'knots'"),
        (JSON[:-20], "not JSON"),
        ('{"magnitude": 7}', "not ShakeMap's stationlist.json"),
        ("<nrml/>", "not ShakeMap's list"),
        (XML.replace("[<!", '[<!ENTITY a "b"><!'), "entities are not expanded"),
    ],
    ids=range(6),
)
def test_a_useless_list_says_why(tmp_path, text, message):
    with pytest.raises(gm.InputError, match=f"stationlist.*{message}"):
        read(tmp_path, text)


def test_an_amplitude_of_an_unknown_name_is_not_dropped_in_silence(tmp_path):
    with pytest.warns(gm.InputWarning, match="named speed are not known"):
        measures = read(tmp_path, JSON.replace('"pgv"', '"speed"'))
    assert list(measures.columns) == ["pga_g", "psa_1s_g"]


def test_another_earthquakes_list_is_refused(tmp_path):
    assert len(read(tmp_path, JSON, event=gm.Event(6, gm.Hypocenter(34, -118, 10)))) == 1
    with pytest.raises(gm.InputError, match="another earthquake's list"):
        read(tmp_path, JSON, event=gm.Event(6, gm.Hypocenter(35, -118, 10)))


def test_christchurch_as_shakemap_and_openquake_give_it(shared):
    folder = shared / "events"
    listed = read_station_measures(folder / "christchurch2011_stationlist.json")
    assert list(listed.excluded.values()).count("it is a felt report") == 13
    assert len(listed) + len(listed.excluded) == 131
    assert (listed.ids[0], listed.sites.vs30[0]) == ("GNS.OXZ", 315.75)
    assert listed.columns["psa_3s_g"][0] == pytest.approx(np.sqrt(0.44 * 0.66) / 100)
    assert listed.vertical["pgv_cm_s"][0] == pytest.approx(2.84)
    table = read_station_measures(folder / "christchurch2011_station_data.csv", horizontal="mean")
    assert (table.ids[0], table.columns["pga_g"][0]) == ("HVSC", 1.6306)


def test_a_list_with_a_comment_before_it_is_faulty_json_and_not_a_table(tmp_path):
    (path := tmp_path / "stationlist.json").write_text('// revised\n{"features": []}')
    with pytest.raises(gm.InputError, match="line 1: this is not JSON"):
        read_station_measures(path)


def listed(*features):
    return json.dumps({"features": features})


def peaks(**channels):
    return {name: [("pga", value, "%g", "0")] for name, value in channels.items()}


def test_shakemaps_periods_are_in_tenths_and_its_velocity_may_be_in_cms(tmp_path):
    more = '<psa20 value="5"/><psa50 value="1"/><pgv value="7" units="cms"/></comp></station>'
    vertical = read(tmp_path, XML.replace("</comp></station>", more, 1)).vertical
    expected = {"pga_g": 0.05, "pgv_cm_s": 7, "psa_2s_g": 0.05, "psa_5s_g": 0.01}
    assert {name: each.item() for name, each in vertical.items()} == pytest.approx(expected)


def test_a_stated_orientation_decides(tmp_path):
    channels = "".join(
        f'<comp name="HN{n}" orientation="{way}"><acc value="{value}"/></comp>'
        for n, way, value in ((1, "v", 10), (2, "h", 40), (3, "h", 40))
    )
    text = f'<stationlist><station code="A" lat="34" lon="-118">{channels}</station></stationlist>'
    measures = read(tmp_path, text)
    assert [*measures.columns["pga_g"], *measures.vertical["pga_g"]] == pytest.approx([0.4, 0.1])


def test_the_larger_horizontal_and_rotd100_are_not_averaged_in(tmp_path):
    channels = peaks(H1=10, H2=40, GREATER_OF_TWO_HORIZONTALS=40)
    assert read(tmp_path, listed(feature("A", 34, channels))).columns["pga_g"] == pytest.approx(0.2)
    with pytest.warns(gm.InputWarning, match="for A, 'ROTD100' is not used"):
        measures = read(tmp_path, listed(feature("A", 34, channels | peaks(ROTD100=42, ROTD50=29))))
    assert measures.columns["pga_g"] == pytest.approx(0.29)


def test_a_felt_report_that_is_listed_as_an_instrument_is_left_out(tmp_path):
    felt = feature("XXDYFI.1", 34.1, peaks(TOWN=4.9), network="XXDYFI", station_type="seismic")
    with pytest.warns(gm.InputWarning, match="for XXDYFI.1, a felt report"):
        measures = read(tmp_path, listed(feature("A", 34, GOOD), felt))
    assert (measures.ids, measures.excluded) == (("A",), {"XXDYFI.1": "it is a felt report"})


def test_a_dead_sensor_is_not_averaged_with_a_live_one(tmp_path):
    both = feature("B", 35, peaks(HHE=2, HHN=2, HNE=0.0005, HNN=0.0005))
    with pytest.warns(gm.InputWarning) as caught:
        measures = read(tmp_path, listed(feature("A", 34, GOOD), both))
    assert "for B (pga_g), the channels differ over 10 times" in str(caught[-1].message)
    assert (measures.ids, list(measures.excluded)) == (("A",), ["B"])


@pytest.mark.parametrize(
    "lack",
    [{"geometry": None}, {"properties": None}, {"properties": {"channels": [{"name": "N"}]}}],
)
def test_one_faulty_feature_is_named_and_left_out(tmp_path, lack):
    with pytest.warns(gm.InputWarning, match="for B, it has no .*, and is left out"):
        measures = read(tmp_path, listed(feature("A", 34, GOOD), feature("B", 35, GOOD) | lack))
    assert (measures.ids, list(measures.excluded)) == (("A",), ["B"])


def test_a_vs30_that_cannot_be_counts_as_missing(tmp_path):
    with pytest.warns(gm.InputWarning, match="for A, a vs30 of 9999"):
        assert np.isnan(read(tmp_path, listed(feature("A", 34, GOOD, vs30=9999))).sites.vs30)
