"""The archives of California, Chile, Mexico, Iran and China, and records digitized from film."""

from datetime import UTC, datetime

import numpy as np
import pytest
import record_files as files
from record_files import COUNT, GAL, NORTH, START, save

import pygmsim as gm
from pygmsim.io.records.reading import read_members

pytestmark = pytest.mark.filterwarnings(
    "error::pygmsim.InputWarning",
    "ignore:.*faults.*(uneven|beyond|unreliable):pygmsim.InputWarning",
)
PLACE = (files.LATITUDE, files.LONGITUDE)


@pytest.mark.parametrize(
    ("make", "station", "channels", "place", "start"),
    [
        (files.csmip_v1, "12345", 3, PLACE, START),
        (files.renadic, "VIÑA DEL MAR", 3, (None, None), None),
        (files.usc, "0057", 1, PLACE, None),
        (files.bhrc, "5520", 3, PLACE, None),
        (files.unam, "ABC", 3, PLACE, START),
        (files.csmnc, "51ABC", 1, PLACE, START),
    ],
)
def test_each_format(tmp_path, make, station, channels, place, start):
    records = gm.read_records(save(tmp_path, make()))
    # Three decimals of g/10 are good to 0.0005 m/s².
    np.testing.assert_allclose([r.acceleration for r in records], GAL[:channels] / 100, atol=5e-4)
    assert [r.vertical or r.azimuth for r in records] == [0, 90, True][:channels]
    for record in records:
        assert (record.station, record.dt, record.start_time) == (station, 0.01, start)
        assert (record.latitude, record.longitude) == place and not record.corrected


def test_uneven_film_is_interpolated_even_where_its_fields_touch(tmp_path):
    times = 98 + np.cumsum(np.random.default_rng(1).integers(5, 15, COUNT)) / 1000
    path = save(tmp_path, files.usc(times))
    for dt in (None, 0.002):
        with pytest.warns(gm.InputWarning, match=f"interpolated linearly at {dt or 0.005} s"):
            record = gm.read_record(path, dt=dt)
        expected = np.interp(times[0] + record.times, times, NORTH / 100)
        np.testing.assert_allclose(record.acceleration, expected, atol=5e-4)
        assert record.duration == pytest.approx(np.ptp(times), abs=record.dt)


def test_a_row_too_many_in_a_mexican_file_is_warned_of(tmp_path):
    path = save(tmp_path, files.unam() + files.block([1, 2, 3], 3, "%10.4f"))
    with pytest.warns(gm.InputWarning, match="401 rows, those beyond the 400"):
        np.testing.assert_allclose(gm.read_records(path)[0].acceleration, NORTH / 100)


def test_a_mexican_record_may_start_the_day_before_its_earthquake(tmp_path):
    path = save(tmp_path, files.unam(origin="2020/03/04 00:00:05", first="23:59:50"))
    assert gm.read_records(path)[0].start_time == datetime(2020, 3, 3, 23, 59, 50, tzinfo=UTC)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (files.csmnc("CORRECTED VELOCITY   UNIT: CM/SEC"), "holds velocity"),
        (files.bhrc().replace("VOL1", "VOL2"), "BHRC's volume 2"),
        (files.usc().replace("UNCORRECTED", "CORRECTED"), "later volume of USC"),
        (files.unam()[:-310], "cut short"),
        (files.csmip_v1()[:-500], "cut short"),
    ],
    ids=range(5),
)
def test_a_refusal_gives_the_true_reason(tmp_path, content, cause):
    with pytest.raises(gm.InputError, match=cause):
        gm.read_records(save(tmp_path, content))


@pytest.mark.parametrize("seconds", ["  .0", " 0.0", "00.", " .00", "00"])
def test_seconds_as_fortran_writes_them(tmp_path, seconds):
    content = files.cosmos_channel(NORTH, 90).replace("05:06:07.000", f"05:06:{seconds}")
    assert gm.read_record(save(tmp_path, content)).start_time == START.replace(second=0)


def test_nul_bytes_may_pad_a_file(tmp_path):
    record = gm.read_record(save(tmp_path, files.smc() + "\0" * 80 + "\r\n"))
    np.testing.assert_allclose(record.acceleration, NORTH / 100)


@pytest.mark.parametrize(
    ("name", "channel", "peak_g", "dt", "count"),
    [
        ("ACAC1709.191", 1, 0.0599, 0.005, 35_600),
        ("ACAC8903.101", 1, 0.0121, 0.01, 2455),
        ("CE89146.V1", 0, 0.079, 0.005, 13_200),
        ("CE89146.V2", 0, 77.280 / files.G, 0.005, 12_000),
        ("CE23837.V1C", 0, 0.1054, 0.005, 13_400),
        ("58658_chan003.v2", 0, 2.643 / files.G, 0.005, 13_000),
        ("0165b_a.smc", 0, 274.5 / files.G, 0.005, 6014),
        ("cuya0911131.v1", 0, 0.132, 0.005, 5652),
        ("5520-1.V1", 0, 0.194, 0.005, 15_616),
        ("ua0001.dat", 0, 0.0173, 0.005, 12_800),
        # Film: as many steps as fit in the header's duration.
        ("NEWPORT.RAW", 0, 0.055, 0.005, 1 + int(59.998 / 0.005)),
        ("017m30cc.y0a", 0, 0.406, 0.005, 1 + int(31.026 / 0.005)),
        ("np01002r_4225a_u.smc", 0, 228.4 / files.G, 0.005, 1 + int(35.963 / 0.005)),
    ],
)
def test_real_files(shared, name, channel, peak_g, dt, count):
    record = gm.read_records(shared / "faults/real" / name)[channel]
    assert (record.dt, len(record)) == (dt, count)
    assert np.abs(record.acceleration).max() / 9.80665 == pytest.approx(peak_g, rel=0.01)


def test_every_channel_of_a_real_building_keeps_its_headers_peak(shared):
    for path in (shared / "faults/real/market_street").iterdir():
        stated = abs(float(path.read_text().partition("pk acc =")[2].split()[0]))
        assert 100 * np.abs(gm.read_record(path).acceleration).max() == pytest.approx(stated, 0.02)


def test_real_starts_and_places(shared):
    def first(name):
        return gm.read_records(shared / "faults/real" / name)[0]

    assert first("CE23837.V1C").start_time == datetime(2018, 8, 29, 2, 33, tzinfo=UTC)
    assert first("ua0001.dat").start_time == datetime(2012, 1, 3, 7, 39, 44, tzinfo=UTC)
    for name in ("CE89146.V1", "CE89146.V2"):
        assert (first(name).latitude, first(name).longitude) == (40.9406, -123.6327)


def test_a_doubt_that_a_folders_files_share_is_said_once(tmp_path):
    for name in "abc":
        (tmp_path / name).write_text(files.unam() + files.block([1, 2, 3], 3, "%10.4f"))
    with pytest.warns(gm.InputWarning, match=r"a: .*401 rows.* The same holds for b, c\.") as said:
        assert len(list(read_members(tmp_path))) == 3
    assert len(said) == 1
