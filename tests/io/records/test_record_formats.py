"""Each format's reader, on files that hold known motions."""

import sys

import numpy as np
import pytest
import record_files as files
from record_files import COUNT, DT, GAL, NORTH, save

import pygmsim as gm
from pygmsim.io.directions import orientation
from pygmsim.io.files import limits

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

PLACED = {"knet", "esm", "afad", "csmip", "cosmos", "smc", "geonet", "cwb"}
every_text_format = pytest.mark.parametrize("make", files.TEXT_MAKERS, ids=lambda f: f.__name__)


def assert_motions(records, gal=GAL):
    assert len(records) in (1, 3)
    for record, expected in zip(records, gal, strict=False):
        assert record.dt == DT
        np.testing.assert_allclose(record.acceleration, expected / 100, atol=1e-6)


@every_text_format
def test_samples_directions_place_and_start(tmp_path, make):
    records = gm.read_records(save(tmp_path, make(), "misleading.sac"))
    assert_motions(records)
    if make is not files.columns:
        directions = [(record.azimuth, record.vertical) for record in records]
        assert directions == [(0, False), (90, False), (None, True)][: len(records)]
        assert records[0].station
    if make.__name__ in PLACED:
        south = -1 if make is files.geonet else 1
        places = {(south * r.latitude, r.longitude, r.start_time) for r in records}
        assert places == {(files.LATITUDE, files.LONGITUDE, files.START)}


RESAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "blank lines around": lambda text: f"\n \n{text}\n \n".encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "trailing blanks": lambda text: text.replace("\n", "  \n").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a" * 9,
    "ctrl-z, then blanks": lambda text: text.encode() + b"\x1a" * 9 + b"  \r\n\r\n\r\n",
    "gzip": files.gzipped,
}


@every_text_format
@pytest.mark.parametrize("resave", RESAVED)
def test_however_the_text_was_saved(tmp_path, make, resave):
    text = files.as_bytes(make()).decode("cp1254")
    assert_motions(gm.read_records(save(tmp_path, RESAVED[resave](text))))


@every_text_format
def test_an_option_may_repeat_the_file_but_not_contradict_it(tmp_path, make):
    path = save(tmp_path, make())
    units = {"peer": "G", "itaca": "m/s²", "geonet": "mm/s/s"}.get(make.__name__, "gal")
    assert_motions(gm.read_records(path, dt=DT, units=units))
    with pytest.raises(gm.InputError, match=r"says that it is in .* given is ft/s2.*--units"):
        gm.read_records(path, units="ft/s2")
    with pytest.raises(gm.InputError, match=r"step is 0.01 s, but the step given is 0.02"):
        gm.read_records(path, dt=0.02)


@pytest.mark.parametrize(
    "sizes",
    [
        "NPTS=   400, DT=   .0100 SEC,",
        "NPTS=400,dt=.01000",
        "  400    0.0100    NPTS, DT",
        "NPTS= 400, DT= 1.0E-02 SEC, 4 POLE @ 0.1 Hz",
        "A remark\nAnother\nNPTS= 400, DT= 0.01SEC",
    ],
)
def test_peer_header_forms(tmp_path, sizes):
    record = gm.read_record(save(tmp_path, files.peer(sizes)))
    assert_motions([record])
    assert (record.station, record.component) == ("Pier, 2", "360")


def test_peer_takes_its_unit_from_the_file(tmp_path):
    in_gal = files.peer(title="ACCELERATION TIME HISTORY IN UNITS OF CM/SEC/SEC. FILTER: 0.2 Hz")
    assert_motions(gm.read_records(save(tmp_path, in_gal)), GAL / 980.665)
    with pytest.raises(gm.InputError, match=r"units=.*--units.*units column"):
        gm.read_record(save(tmp_path, files.peer(title="ACCELERATION TIME HISTORY")))


def test_peer_may_fill_its_last_line_with_zeros_but_not_with_samples(tmp_path):
    text = files.peer("NPTS= 398, DT= .01")
    with pytest.raises(gm.InputError, match="400 samples, but its header says NPTS = 398"):
        gm.read_record(save(tmp_path, text))
    assert len(gm.read_record(save(tmp_path, text[:-31] + "  0.0000000E+00" * 2))) == 398


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (files.peer(title="VELOCITY TIME SERIES IN UNITS OF CM/S"), "velocity"),
        (files.peer(title="DISPLACEMENT TIME HISTORY"), "displacement"),
        (files.esm(DATA_TYPE="VELOCITY", UNITS="cm/s"), "velocity"),
        (files.esm(DATA_TYPE="", UNITS="cm"), "displacement"),
        (files.esm(DATA_TYPE="ACCELERATION RESPONSE SPECTRUM"), "spectra"),
        (files.itaca().replace("Accelaration time series in m/s/s", "Velocity in m/s"), "velocity"),
        (files.cosmos_channel(NORTH, 90, "Raw acceleration counts", "counts (50)"), "raw counts"),
        (files.cosmos_channel(NORTH, 90, "Velocity", "cm/sec (05)"), "velocity"),
        (files.smc("3 VELOCITY"), "velocity"),
        (files.smc("5 RESPONSE SPECTRA"), "spectra"),
        (files.bbp("cm/s"), "velocity"),
        (files.sac(more={17: 7}), "velocity"),
        (files.sac(more={16: 2}), "not of an evenly sampled time series"),
        (files.sac(values=np.rint(NORTH)), "raw counts|needs ObsPy"),
        (files.station_xml(), "StationXML, not a record"),
        ("", "empty"),
        ("station_id,latitude\nA,3.5\n", "no known record format"),
        (b"\x89PNG\r\n\x1a\n" + bytes(900), "binary"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_what_is_not_acceleration_is_refused_even_with_a_unit(tmp_path, content, cause):
    with pytest.raises(gm.InputError, match=rf"record: .*({cause})"):
        gm.read_records(save(tmp_path, content), units="cm/s2")


def test_a_peak_that_is_not_the_headers_is_doubted(tmp_path):
    with pytest.warns(gm.InputWarning, match=r"record: the header gives a peak of 12.5"):
        gm.read_record(save(tmp_path, files.esm(**{"PGA_CM/S^2": 12.5})))


def test_a_place_that_is_not_on_earth_is_dropped_with_a_warning(tmp_path):
    with pytest.warns(gm.InputWarning, match="latitude is 135"):
        record = gm.read_record(save(tmp_path, files.esm(STATION_LATITUDE_DEGREE=135)))
    assert record.latitude is record.longitude is None


@pytest.mark.parametrize("stamp", ["2020/03/04 05:06:07.000", "04/03/2020 05:06:07"])
def test_esm_dates_with_dividers(tmp_path, stamp):
    content = files.esm(DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS=stamp)
    assert gm.read_record(save(tmp_path, content)).start_time == files.START


def test_kik_net_directions_are_digits(tmp_path):
    records = [gm.read_record(save(tmp_path, files.knet(digit))) for digit in "126"]
    found = [(record.component, record.azimuth, record.vertical) for record in records]
    assert found == [("NS1", 0, False), ("EW1", 90, False), ("UD2", None, True)]


def test_csmip_local_time_and_a_step_that_three_decimals_do_not_hold(tmp_path):
    content = files.csmip("TRIGGER TIME: 03/03/20, 21:06:07.0 PST", step=0.0025).upper()
    record = gm.read_record(save(tmp_path, content), component="east")
    assert (record.start_time, record.dt) == (files.START, 0.0025)
    no_zone = files.csmip("Trigger time: 03/03/20, 21:06:07.0")
    assert gm.read_records(save(tmp_path, no_zone))[0].start_time is None


def test_cosmos_passes_over_velocity_and_adds_a_structures_bearing(tmp_path):
    velocity = files.cosmos_channel(NORTH / 9, 90, "Velocity", "cm/sec (05)")
    turned = files.cosmos_channel(NORTH, -999, more={21: 300, 55: 90})
    record = gm.read_record(save(tmp_path, velocity + turned))
    assert_motions([record])
    assert record.azimuth == 30


def test_smc_of_unknown_kind_needs_a_unit(tmp_path):
    path = save(tmp_path, files.smc("0 UNKNOWN"))
    with pytest.raises(gm.InputError, match="--units"):
        gm.read_record(path)
    assert_motions(gm.read_records(path, units="gal"))


def test_smc_pairs_are_interpolated_at_the_step_given(tmp_path):
    times = np.sort(np.random.default_rng(0).uniform(0, 4, COUNT)).round(5)
    path = save(
        tmp_path, files.smc(values=np.column_stack([times, 7 * times]).ravel(), rate=1.7e38)
    )
    with pytest.warns(gm.InputWarning, match=r"uneven.*0\.005 s.*--dt"):
        assert gm.read_record(path).dt == 0.005
    with pytest.warns(gm.InputWarning, match="interpolated"):
        record = gm.read_record(path, dt=DT)
    np.testing.assert_allclose(record.acceleration, 0.07 * (times[0] + record.times), atol=1e-9)


def test_smc_longitude_without_its_sign(tmp_path):
    content = files.smc().replace("  1.4000000E+02", " -1.4000000E+02")
    with pytest.warns(gm.InputWarning, match="taken as west"):
        assert gm.read_record(save(tmp_path, content)).longitude == -files.LONGITUDE


def test_bbp_without_titles_goes_by_its_name(tmp_path):
    bare = files.rows(files.timed(*GAL))
    records = gm.read_records(save(tmp_path, bare, "17.ABC.acc.bbp"))
    assert_motions(records)
    assert (records[1].station, records[1].azimuth) == ("ABC", 90)
    with pytest.raises(gm.InputError, match="velocity"):
        gm.read_records(save(tmp_path, bare, "17.ABC.vel.bbp"), units="gal")


@pytest.mark.parametrize(("order", "version"), [("<", 6), (">", 6), ("<", 7)])
def test_sac_without_obspy(tmp_path, monkeypatch, order, version):
    monkeypatch.setitem(sys.modules, "obspy", None)
    path = save(tmp_path, files.sac(order, version=version, more={17: 8}))
    record = gm.read_record(path, units="m/s2")
    assert_motions([record])
    assert (record.station, record.azimuth, record.start_time) == ("ABC", 0, files.START)
    assert (record.latitude, record.longitude) == (files.LATITUDE, files.LONGITUDE)
    with pytest.raises(gm.InputError, match="--units"):
        gm.read_record(path)


@pytest.mark.parametrize("component", ["E-W", "e-w", "2", "east", "090", "E"])
def test_choosing_a_component(tmp_path, component):
    path = save(tmp_path, files.afad())
    assert_motions([gm.read_record(path, component=component)], GAL[1:])
    assert_motions(gm.read_records(f"{path}#{component}"), GAL[1:])


@pytest.mark.parametrize("component", [None, "45", "H1"])
def test_a_choice_that_is_missing_or_wrong_lists_the_channels(tmp_path, component):
    with pytest.raises(gm.InputError, match=r"1 \(N-S\), 2 \(E-W\), 3 \(U-D\).*component="):
        gm.read_record(save(tmp_path, files.afad()), component=component)


@pytest.mark.parametrize(
    ("label", "azimuth"),
    [("S16W", 196), ("N28W", 332), ("S74E", 106), ("N05E", 5), ("W", 270), ("HGE", 90),
     ("360", 0), ("90 DEG", 90), ("H1", None), ("HN2", None), ("FN", None), ("999", None)],
)  # fmt: skip
def test_azimuths_in_names(label, azimuth):
    assert orientation(label) == (azimuth, False)


@pytest.mark.parametrize("name", ["missing", "missing#2", "", "a\0b", "x" * 5000], ids=len)
def test_a_path_that_is_no_file(tmp_path, name):
    with pytest.raises(gm.InputError, match=r"no such file|a folder"):
        gm.read_record(tmp_path / name)


@pytest.mark.parametrize("make", [*files.TEXT_MAKERS, files.sac], ids=lambda f: f.__name__)
def test_the_limit_on_samples(tmp_path, monkeypatch, make):
    monkeypatch.setattr(limits, "MAX_SAMPLES", COUNT - 1)
    with pytest.raises(gm.InputError, match="limit of 399"):
        gm.read_records(save(tmp_path, make()))
