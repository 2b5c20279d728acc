"""What headers say of a sensor's sense and place, and of the agency's filter."""

import dataclasses
import struct
import warnings

import numpy as np
import pytest
import record_files as files
from record_files import NORTH, UP, save

import pygmsim as gm
from pygmsim.records.placement import Footing
from pygmsim.records.processing import Processing

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")


def sac(name, cmpinc, cmpaz=-12345):
    content = bytearray(files.sac())
    content[228:236] = struct.pack("<2f", cmpaz, cmpinc)
    content[600:608] = f"{name:8}".encode()
    return bytes(content)


def smc(known, name="Pier"):
    lines = files.smc().replace("Pier", name).splitlines(keepends=True)
    integers = dict(enumerate(map(int, "".join(lines[11:17]).split()), 1)) | known
    return "".join([*lines[:11], files.block(integers.values(), 8, "%10d"), *lines[17:]])


DOWNWARD = {
    "PEER DWN": (files.peer().replace(", 360", ", DWN"), NORTH),
    "PEER DOWN": (files.peer().replace(", 360", ", Down"), NORTH),
    "SAC": (sac("HNZ", 180), NORTH),
    "SMC": (smc({13: 180}).replace("=    360", "=   down"), NORTH),
    "COSMOS": (files.cosmos_channel(NORTH, 401), NORTH),
    "COSMOS by name": (files.cosmos_channel(NORTH, 402).replace("Other", "Down "), NORTH),
    "CSMIP": (files.csmip().replace(" Up", " Down"), UP),
    "CSMIP by code": (files.csmip_v1(codes=(360, 90, 600)), UP),
    "USC": (files.usc(name="DOWN", code=600), NORTH),
    "UNAM": (files.unam("-V"), UP),
    "GeoNet": (files.geonet().replace("Component Up", "Component Down"), UP),
    "CWB": (files.cwb().replace("U(+)", "U(-)"), UP),
    "columns": ("Time (s),Down (gal)\n" + files.rows(files.timed(NORTH), ","), NORTH),
}


@pytest.mark.parametrize("name", DOWNWARD)
def test_a_vertical_is_positive_up_and_stays_so(tmp_path, name):
    content, down = DOWNWARD[name]
    units = "m/s2" if name == "SAC" else None
    record = gm.read_record(save(tmp_path, content), component="up", units=units)
    copies = [record]
    for format in ("at2", "columns"):
        copies.append(gm.read_record(*gm.write_record(record, tmp_path / "copy", format=format)))
    for copy in copies:
        assert copy.vertical and copy.azimuth is None
        np.testing.assert_allclose(copy.acceleration, -down / 100, atol=5e-4)


def test_a_vertical_named_down_is_not_turned_over_by_writing(tmp_path):
    pytest.importorskip("obspy")
    record = gm.Record(NORTH, 0.01, "gal", component="DWN", vertical=True)
    gm.write_record(record, tmp_path / "a.AT2")
    for format in ("SAC", "MSEED"):
        gm.to_trace(record).write(str(tmp_path / format), format=format)
    copies = [gm.read_record(tmp_path / name, units="m/s2") for name in ("SAC", "MSEED")]
    for copy in (*copies, gm.read_record(tmp_path / "a.AT2"), gm.from_trace(gm.to_trace(record))):
        assert copy.vertical
        np.testing.assert_allclose(copy.acceleration, record.acceleration, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "cmpinc", "cmpaz", "direction"),
    [("1", 0, 0, True), ("1", 0, 45, True), ("2", 90, 0, 0), ("3", 90, -12345, None)],
)
def test_cmpinc_decides(tmp_path, name, cmpinc, cmpaz, direction):
    record = gm.read_record(save(tmp_path, sac(name, cmpinc, cmpaz)), units="m/s2")
    assert (record.vertical or record.azimuth) == direction


@pytest.mark.parametrize(
    ("name", "cmpinc", "vertical"), [("HNE", 0, True), ("HNZ", 90, False), ("HN1", 55, False)]
)
def test_cmpinc_against_the_name_or_askew_is_warned_of(tmp_path, name, cmpinc, vertical):
    with pytest.warns(gm.InputWarning, match=f"{cmpinc} degrees from up"):
        record = gm.read_record(save(tmp_path, sac(name, cmpinc, 90)), units="m/s2")
    assert record.vertical == vertical


@pytest.mark.parametrize("floats", [False, True])
def test_stationxml_places_and_points_counts_and_floats_alike(tmp_path, floats):
    obspy = pytest.importorskip("obspy")
    xml = files.station_xml(channel="HN1").replace("<Dip>0", "<Dip>90")
    save(tmp_path, xml.replace("<Depth>0", "<Depth>50"), "a.xml")
    path = save(tmp_path, files.mseed("HN1"))
    if floats:
        trace = obspy.read(path)[0]
        trace.data = NORTH / 100
        trace.write(str(path), format="MSEED", encoding="FLOAT64")
    record = gm.read_record(path, units="m/s2")
    np.testing.assert_allclose(record.acceleration, -NORTH / 100, atol=1e-5)
    assert (record.vertical, record.latitude) == (True, files.LATITUDE)
    assert record.placement.words == "50 m below ground"


def test_stages_that_belie_the_sensitivity_are_warned_of(tmp_path):
    pytest.importorskip("obspy")
    stage = '<Stage number="{}"><StageGain><Value>{}</Value><Frequency>1</Frequency></StageGain>'
    stages = "".join(stage.format(*each) + "</Stage>" for each in ((1, 2), (2, 2e5)))
    save(tmp_path, files.station_xml().replace("</Response>", f"{stages}</Response>"), "a.xml")
    with pytest.warns(gm.InputWarning, match="4 times its overall sensitivity"):
        gm.read_record(save(tmp_path, files.mseed()))


WORDINGS = {
    Footing.OFF_GROUND: "12th Fl|12th Level|21st Floor|Twenty-first floor|Level 3|Penthouse|"
    "50m Depth|Depth 100 ft|Bent 2: South Column, Top|Roof of Base Hospital|Deck surface|"
    "Pier 3, 20 m above ground|2nd Floor, over basement|Free Field, Downhole",
    Footing.DOUBTFUL: "Abutment 1|Garage Level|Underground|Above ground",
    Footing.FOUNDATION: "Basement|Basement Level 2|Base of Tower|Top of Footing|Bent 2: Base",
    Footing.GROUND: "1st Floor|First Floor|Ground Level|Surface|0 m depth",
    Footing.FREE_FIELD: "Free Field|North free-field",
}


@pytest.mark.parametrize(
    ("location", "footing"),
    [(words, footing) for footing, each in WORDINGS.items() for words in each.split("|")],
)
def test_worded_places(tmp_path, location, footing):
    path = save(tmp_path, files.csmip(location=f"Location: {location}"))
    assert gm.read_records(path)[0].placement.footing == footing


@pytest.mark.parametrize(
    ("content", "footing"),
    [
        (smc({19: 1, 25: 42}, "Market, 42n"), Footing.OFF_GROUND),
        (smc({19: 1, 25: 1}, "Tower Hotel"), Footing.GROUND),
        (smc({19: 1}), Footing.DOUBTFUL),
        (smc({}, "LACPW, 12th Fl"), Footing.OFF_GROUND),
        (smc({}, "Flat Top Mountain"), Footing.UNSTATED),
        (smc({19: 2, 27: 4}), Footing.OFF_GROUND),
        (smc({19: 2, 27: 0}), Footing.FREE_FIELD),
        (smc({19: 3, 28: 2}), Footing.OFF_GROUND),
        *((files.cosmos_channel(NORTH, 90, more={19: n}), Footing.DOUBTFUL) for n in (10, 12, 50)),
        (files.cosmos_channel(NORTH, 90, more={19: 1}), Footing.FREE_FIELD),
    ],
    ids=range(12),
)
def test_coded_places(tmp_path, content, footing):
    assert gm.read_record(save(tmp_path, content)).placement.footing == footing


def filtered(words):
    return files.csmip().replace("\n\n\nPeak", f"\n{words}\n\nPeak")


@pytest.mark.parametrize(
    ("content", "corner"),
    [
        (filtered("Accelerogram bandpass filtered with 3 dB pts at   .30 and 40.00 cyc/sec"), 0.3),
        (filtered("ACCELEROGRAM BANDPASS FILTERED WITH RAMPS AT  .050- .100 AND 23.00-25.00"), 0.1),
        (files.cosmos().replace("\n.\n.\n 100", "\nRecord filtered below 0.07 Hz\n.\n 100"), 0.07),
        (files.esm(LOW_CUT_FREQUENCY_HZ=0.15), 0.15),
        (files.peer(title="ACCELERATION IN UNITS OF G. FILTER POINTS: HP=0.2 Hz LP=62.5 Hz"), 0.2),
        (files.smc(), np.nan),
        (files.geonet(), np.nan),
    ],
    ids=range(7),
)
def test_a_corrected_record_is_left_alone_and_keeps_its_corner(tmp_path, content, corner):
    record = gm.read_records(save(tmp_path, content))[0]
    drifting = dataclasses.replace(record, acceleration=record.acceleration + 1)
    copy = gm.read_record(*gm.write_record(drifting, tmp_path / "a.AT2"))
    np.testing.assert_equal([record.lowest_usable_hz, copy.lowest_usable_hz], [corner] * 2)
    assert not Processing().applies_to([drifting, copy])
    assert Processing().applies_to([gm.Record(drifting.acceleration, drifting.dt)])
    again = gm.process_record(record, highpass_hz=0.04)
    assert again.lowest_usable_hz == np.fmax(corner, 0.05)


@pytest.mark.parametrize(("name", "corner"), [("58658_chan003.v2", 0.3), ("0165b_a.smc", 0.33)])
def test_real_corrected_records_reach_a_station_untouched(shared, tmp_path, name, corner):
    path = shared / "faults/real" / name
    record = gm.read_record(path)
    table = save(tmp_path, f"id,lat,lon,file\nA,35,-118,{path}\n", "t.csv")
    with warnings.catch_warnings(action="ignore"):  # Neither sensor is surely on the ground.
        stations = gm.read_stations(table, component="vertical" if record.vertical else "h1")
    assert np.array_equal(stations.records[0].acceleration, record.acceleration)
    assert stations.lowest_usable_hz[0] == corner


@pytest.mark.parametrize("name", ["x.csv", "x.SAC", "x.mseed", "x.xlsx", "x.V2"])
def test_a_name_that_belies_the_format_is_warned_of(tmp_path, name):
    with pytest.warns(gm.InputWarning, match="AT2.*format="):
        gm.write_record(gm.Record(NORTH, 0.01, "gal"), tmp_path / name)


def test_names_in_any_alphabet_stay_distinct_in_an_at2_header(tmp_path):
    names, titles = ["東京駅", "大阪駅", "İzmit", "Izmit", "Özmit"], set()
    for name in names:
        (path,) = gm.write_record(gm.Record(NORTH, 0.01, "gal", station=name), tmp_path / "a.AT2")
        titles.add(path.read_text("ascii").splitlines()[1])
        assert gm.read_record(path).station == name
    assert len(titles) == len(names)


def test_a_trace_written_as_sac_says_its_true_unit(tmp_path):
    sacio = pytest.importorskip("obspy.io.sac")
    gm.to_trace(gm.Record(NORTH, 0.01, "gal")).write(str(tmp_path / "a"), format="SAC")
    header = sacio.SACTrace.read(str(tmp_path / "a"))
    assert (header.idep, header.kuser0) == ("iunkn", "m/s2")
