"""Real files of every format, against counts, steps and peaks that were found independently."""

import copy
import csv
import dataclasses
from datetime import UTC, datetime

import numpy as np
import pytest
import real_data

import pygmsim as gm

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

FORMATS = real_data.ROOT / "formats"
UNEVEN = "smc/891018_1.sma-1.0444a.smc"
PER_METRE = "mseed/UU.HRU.01.ENE.mseed"
OPTIONS = {
    "sac/20190706031952.CJ.T001230.HNZ.sac": {"units": "g"},
    "sac/ALCTENE.UW..sac": {"units": "m/s2"},
    "text/test_motion_dt0p01.txt": {"units": "m/s2"},
}
REFUSED = {
    "peer_vt2_dt2/rsn942_northr_alh090.vt2": "velocity",
    "peer_vt2_dt2/IELC180.DT2": "displacement",
    "cosmos/NP1795-n.305.v0c": "raw counts",
    "bbp/1096499.2001-SCE.vel.bbp": "velocity",
    "text/tabasFN.txt": "--units",
}


def expected_rows():
    if not FORMATS.is_dir():
        return {}
    rows = {}
    with (FORMATS / "expected.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            rows.setdefault(row["file"], []).append(row)
    return rows


EXPECTED = expected_rows()


def read(name, **options):
    if name.startswith("mseed"):
        pytest.importorskip("obspy")
    return gm.read_records(FORMATS / name, **OPTIONS.get(name, {}), **options)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in (*REFUSED, UNEVEN)])
def test_count_step_peak_place_and_start(name):
    for record, row in zip(read(name), EXPECTED[name], strict=True):
        assert (len(record), record.dt) == (int(row["npts"]), float(row["dt_s"]))
        if name != PER_METRE:
            peak = np.abs(record.acceleration).max()
            assert peak == pytest.approx(float(row["pga_m_s2"]), rel=1e-5)
        if row["latitude"]:
            place = float(row["latitude"]), float(row["longitude"])
            # The table has CSMIP's text, to three decimals; the reader, its reals.
            rounding = 5e-4 if name.startswith("csmip") else 1e-4
            assert (record.latitude, record.longitude) == pytest.approx(place, abs=rounding)
        if row["start_utc"]:
            error = record.start_time - datetime.fromisoformat(row["start_utc"])
            assert abs(error.total_seconds()) < 1e-3


@pytest.mark.parametrize(("name", "cause"), REFUSED.items())
def test_the_rest_is_refused_with_its_cause(shared, name, cause):
    with pytest.raises(gm.InputError, match=cause):
        read(name)


@pytest.mark.parametrize(
    ("name", "station", "directions"),
    [
        ("peer_at2/RSN763_LOMAP_GIL067.AT2", "Gilroy - Gavilan Coll.", [67]),
        ("peer_at2/NIS090.AT2", "NISHI-AKASHI", [90]),
        ("peer_at2/RSN10590_ComalTX11-10-20_IU.CCM.BH1.00.AT2", "CCM", [None]),
        ("peer_variants/HAU000.AT2", "HAU", [0]),
        ("knet/AOM0011801241951.EW", "AOM001", [90]),
        ("knet/NGNH311106302345.NS1", "NGNH31", [0]),
        ("esm/HI.ARS1..HNE.D.20190728.160908.C.ACC.ASC", "ARS1", [90]),
        ("itaca_afad_legacy/20170720223109_0921.txt", "0921", [0, 90, "up"]),
        ("itaca_afad_legacy/16840_V.cor.acc", "3623", ["up"]),
        ("csmip_v2/ce36456p_CE36456.V2", "36456", [90, "up", 0]),
        ("csmip_v2/CE58667.V2", "58667", [None, "up", None]),
        ("cosmos/us1000hyfh_akbmrp_AKBMR--n.1000hyfh.BNZ.--.acc.V2c", "AK-BMR", ["up"]),
        ("cosmos/Cosmos12TimeSeriesTest2.v1", "CI-J2236", [340, 90]),
        ("smc/0111a.smc", "1675", [0]),
        ("geonet_v2a/20180212_211557_WPWS_20.V2A", "WPWS", [196, 106, "up"]),
        ("cwb/2-EGF.dat", "EGF", ["up", 0, 90]),
        ("bbp/1096499.2001-SCE.acc.bbp", "2001-SCE", [0, 90, "up"]),
        ("sac/20190706031952.CJ.T001230.HNZ.sac", "T001230", ["up"]),
        ("sac/ALCTENE.UW..sac", "ALCT", [90]),
        ("mseed/BK.VALB.40.HN1__20191103T203452Z__20191103T203627Z.mseed", "BK.VALB", ["up"]),
    ],
)
def test_station_and_directions(shared, name, station, directions):
    records = read(name)
    assert records[0].station == station
    assert ["up" if record.vertical else record.azimuth for record in records] == directions


def test_uneven_samples_are_interpolated_at_the_step_given(shared):
    with pytest.warns(gm.InputWarning, match="interpolated|beyond"):
        (record,) = read(UNEVEN, dt=0.001)
    assert np.abs(record.acceleration).max() == pytest.approx(0.80191, rel=2e-3)
    assert record.duration == pytest.approx(29.655, abs=2e-3)


def test_a_sensitivity_per_metre_agrees_with_the_poles_and_zeros(shared):
    obspy = pytest.importorskip("obspy")
    (record,) = read(PER_METRE)
    sensor = obspy.read_inventory(FORMATS / "mseed/UU.HRU.xml").select(channel="ENE")[0][0][0]
    poles_and_zeros = sensor.response.get_paz()
    s = 2j * np.pi * np.array([1.0, 5.0])
    shape = np.abs(1 / np.prod([s - pole for pole in poles_and_zeros.poles], axis=0))
    per_m_s2 = 2.11261e8 / np.abs(s[1]) ** 2 * shape[0] / shape[1]
    assert np.abs(record.acceleration).max() == pytest.approx(90705.651 / per_m_s2, rel=1e-3)


def test_a_sac_unit_is_not_applied_again_on_reloading(shared, tmp_path):
    pytest.importorskip("obspy")
    (record,) = read("sac/20190706031952.CJ.T001230.HNZ.sac")
    gm.write_record(record, tmp_path / "a.at2")
    gm.to_trace(record).write(str(tmp_path / "a.sac"), format="SAC")
    copies = [
        dataclasses.replace(record),
        copy.deepcopy(record),
        gm.from_trace(gm.to_trace(record).copy()),
        gm.read_record(tmp_path / "a.at2"),
        gm.read_record(tmp_path / "a.sac", units="m/s2"),
    ]
    for same in (record, *copies):
        assert same.acceleration.max() == pytest.approx(9.926043, rel=1e-6)


def test_the_cosmos_step_is_that_of_the_processed_record(shared):
    (record,) = read("cosmos/us1000hyfh_akbmrp_AKBMR--n.1000hyfh.BNZ.--.acc.V2c")
    assert record.dt == 0.005
    assert record.times[np.abs(record.acceleration).argmax()] == pytest.approx(76.215)


def test_geonet_is_south_and_starts_before_its_padding(shared):
    record = read("geonet_v2a/20180212_211557_WPWS_20.V2A")[0]
    assert record.latitude == pytest.approx(-39.94389, abs=1e-5)
    assert record.start_time == datetime(2018, 2, 12, 21, 15, 12, tzinfo=UTC)


@pytest.mark.parametrize(
    ("name", "units"), [("northridge", None), ("smart1_event40", "g"), ("magna", "m/s2")]
)
def test_every_record_of_an_earthquake(earthquake, name, units):
    paths = sorted((earthquake(name) / "records").iterdir())
    records = [gm.read_record(path, units=units) for path in paths]
    assert len(records) >= 72
    assert all(np.abs(record.acceleration).max() < 20 for record in records)
    if name == "northridge":
        for path, record in zip(paths[::10], records[::10], strict=True):
            plain = np.array(path.read_text().split("\n", 4)[4].split(), dtype=float)
            assert np.array_equal(record.acceleration, plain * 9.80665)
