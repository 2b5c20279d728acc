"""MiniSEED with StationXML, and conversion to and from ObsPy's Trace."""

import dataclasses
import sys

import numpy as np
import pytest
import record_files as files
from record_files import NORTH, save

import pygmsim as gm

obspy = pytest.importorskip("obspy")
pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

RECORD = gm.Record(
    NORTH, 0.01, "gal", station="XX.ABC", component="HN1", latitude=35.25, longitude=139.5,
    azimuth=25.0, start_time=files.START, start_s=2.5,
)  # fmt: skip


def assert_north(record, sign=1):
    np.testing.assert_allclose(record.acceleration, sign * (NORTH - NORTH.mean()) / 100, atol=1e-7)
    assert (record.latitude, record.longitude) == (files.LATITUDE, files.LONGITUDE)
    assert (record.dt, record.azimuth, record.start_time) == (0.01, 0, files.START)


@pytest.mark.parametrize(("sensitivity", "unit"), [(1e5, "M/S**2"), (-1e-4, "nm/s**2")])
def test_counts_are_converted_by_the_epoch_of_the_record(tmp_path, sensitivity, unit):
    save(tmp_path, files.station_xml(3, channel="HNE"), "ABC.xml")
    save(tmp_path, files.station_xml(sensitivity, unit), "network.XML")
    assert_north(gm.read_record(save(tmp_path, files.mseed())), np.sign(sensitivity))


def test_stationxml_may_be_given_or_lie_in_the_archive(tmp_path):
    path = save(tmp_path, files.mseed())
    for units in (None, "m/s2"):
        with pytest.raises(gm.InputError, match=r"raw counts.*XX.ABC..HNN.*inventory="):
            gm.read_record(path, units=units)
    xml = save(tmp_path, files.station_xml(), "metadata")
    assert_north(gm.read_record(path, inventory=xml))
    assert_north(gm.read_record(path, inventory=obspy.read_inventory(str(xml))))
    both = files.zipped({"waves/a": files.mseed(), "stations/a.xml": files.station_xml()})
    assert_north(gm.read_record(save(tmp_path, both, "both.zip")))


def test_sac_in_counts_is_converted_too(tmp_path):
    save(tmp_path, files.station_xml(), "a.xml")
    assert_north(gm.read_record(save(tmp_path, files.sac(values=np.rint(NORTH * 1000)))))


@pytest.mark.parametrize(
    ("record", "xml", "cause"),
    [
        ({"channel": "HHN"}, files.station_xml(unit="M/S", channel="HHN"), "holds velocity"),
        ({}, files.station_xml(unit="PA"), "measured in PA"),
        ({}, files.station_xml(0), "no overall sensitivity"),
        ({}, files.station_xml()[:-200], r"a\.xml, beside it: the StationXML is damaged"),
        ({"pieces": [(0, 200), (210, 400)]}, files.station_xml(), "a gap or an overlap"),
    ],
    ids=["seismometer", "barometer", "no sensitivity", "cut xml", "gap"],
)
def test_refusals(tmp_path, record, xml, cause):
    save(tmp_path, xml, "a.xml")
    with pytest.raises(gm.InputError, match=cause):
        gm.read_record(save(tmp_path, files.mseed(**record)))


def test_a_channel_that_cannot_be_converted_is_left_out_with_a_warning(tmp_path):
    save(tmp_path, files.station_xml(), "a.xml")
    with pytest.warns(gm.InputWarning, match="XX.ABC..HHN is left out"):
        assert_north(gm.read_record(save(tmp_path, files.mseed() + files.mseed("HHN"))))


def test_a_few_integers_are_counts_all_the_same(tmp_path):
    with pytest.raises(gm.InputError, match="raw counts"):
        gm.read_record(save(tmp_path, files.mseed(pieces=[(0, 9)])), units="nm/s2")


def test_records_out_of_order_are_joined(tmp_path):
    save(tmp_path, files.station_xml(), "a.xml")
    assert_north(gm.read_record(save(tmp_path, files.mseed(pieces=[(200, 400), (0, 200)]))))


def test_miniseed_in_a_physical_unit_is_not_divided_again(tmp_path):
    save(tmp_path, files.station_xml(), "a.xml")
    path = str(tmp_path / "a.mseed")
    gm.to_trace(dataclasses.replace(RECORD, component="HNN")).write(path, format="MSEED")
    assert np.array_equal(gm.read_record(path, units="m/s2").acceleration, RECORD.acceleration)
    with pytest.raises(gm.InputError, match="--units"):
        gm.read_record(path)


def test_without_obspy_the_error_says_how_to_get_it(tmp_path, monkeypatch):
    path = save(tmp_path, files.mseed())
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(gm.InputError, match=r"pygmsim\[obspy\]"):
        gm.read_record(path)


@pytest.mark.parametrize(
    "record",
    [RECORD, gm.Record(np.rint(NORTH), 0.02), gm.Record(NORTH / 99, 0.01, vertical=True)],
    ids=["labelled", "bare", "vertical"],
)
def test_a_record_survives_a_trace(record):
    trace = gm.to_trace(record)
    trace.data *= 1
    again = gm.from_trace(trace)
    assert repr(again) == repr(record)
    assert np.array_equal(again.acceleration, record.acceleration)


def test_a_trimmed_trace_starts_later_and_an_integrated_one_loses_its_unit():
    trace = gm.to_trace(RECORD)
    assert gm.from_trace(trace.slice(trace.stats.starttime + 1)).start_s == 3.5
    with pytest.raises(gm.InputError, match="units="):
        gm.from_trace(trace.integrate())


def test_our_sac_reader_agrees_with_obspys(tmp_path):
    path = str(tmp_path / "a.sac")
    gm.to_trace(RECORD).write(path, format="SAC", byteorder=">")
    ours, theirs = gm.read_record(path, units="g"), gm.from_trace(obspy.read(path)[0], units="g")
    assert np.array_equal(ours.acceleration, theirs.acceleration)
    for name in ("dt", "latitude", "longitude", "azimuth", "start_time", "component"):
        assert getattr(ours, name) == getattr(theirs, name) == getattr(RECORD, name)


def test_a_trace_of_counts_needs_an_inventory(tmp_path):
    stream = obspy.read(str(save(tmp_path, files.mseed())))
    xml = save(tmp_path, files.station_xml(), "a.xml")
    assert_north(gm.from_trace(stream[0], inventory=xml))
    with pytest.raises(gm.InputError, match="raw counts"):
        gm.from_trace(stream[0], units="m/s2")
    with pytest.raises(gm.InputError, match="one ObsPy Trace, not a Stream"):
        gm.from_trace(stream)
    assert_north(gm.from_trace(stream[0].detrend("demean"), units="counts", inventory=xml))
