"""The writers, the compiled number conversion, and the OpenSees example."""

import dataclasses

import numpy as np
import pytest
from record_files import NORTH, START

import pygmsim as gm
from pygmsim._core import decimals

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

RECORD = gm.Record(
    NORTH[:398], 1 / 300, "gal", station="Velocity, é\nNPTS= 5, DT= 1", component="fault-normal",
    latitude=-35.25, longitude=139.5, azimuth=212.5, start_time=START, start_s=-3.25,
)  # fmt: skip


@pytest.mark.parametrize("format", ["at2", "columns"])
@pytest.mark.parametrize(
    "record",
    [
        RECORD,
        dataclasses.replace(RECORD, azimuth=None, vertical=True, start_s=86000.0),
        gm.Record([0.0, 1e-200], 2.0),
        gm.Record([1.0, 2.0, 3.0], 0.01, start_s=5.0),
    ],
    ids=["labelled", "vertical", "two samples", "rising"],
)
def test_what_is_written_reads_back(tmp_path, record, format):
    assert gm.write_record(record, tmp_path / "a", format=format) == [tmp_path / "a"]
    again = gm.read_record(tmp_path / "a")
    assert repr(again) == repr(record)
    np.testing.assert_allclose(again.acceleration, record.acceleration, rtol=6e-8, atol=1e-99)


def test_other_programs_see_peers_layout(tmp_path):
    (path,) = gm.write_record(RECORD, tmp_path / "a.AT2")
    _, _, title, sizes, *lines = path.read_text(encoding="ascii").splitlines()
    assert title == "ACCELERATION TIME SERIES IN UNITS OF G"
    assert sizes.split() == ["NPTS=", "398,", "DT=", repr(1 / 300), "SEC"]
    in_g = RECORD.acceleration / 9.80665
    assert lines == ["".join(f"{v:15.7E}" for v in in_g[i : i + 5]) for i in range(0, 398, 5)]


def test_numpy_reads_the_columns_and_the_opensees_series(tmp_path):
    (path,) = gm.write_record(RECORD, tmp_path / "a.txt", format="columns")
    np.testing.assert_allclose(np.loadtxt(path).T, [RECORD.times, RECORD.acceleration], rtol=1e-7)
    with pytest.warns(gm.InputWarning, match="zero before time 0"):
        paths = gm.write_record(RECORD, tmp_path / "pier.1", format="opensees")
    assert [path.name for path in paths] == [f"pier.1.{e}" for e in ("time", "acc", "vel", "disp")]
    expected = [RECORD.times, RECORD.acceleration, RECORD.velocity, RECORD.displacement]
    np.testing.assert_allclose([np.loadtxt(path) for path in paths], expected, rtol=1e-7)


def test_unknown_formats_and_versions_are_refused(tmp_path):
    with pytest.raises(gm.InputError, match="at2, columns, opensees"):
        gm.write_record(RECORD, tmp_path / "a", format="sac")
    (path,) = gm.write_record(RECORD, tmp_path / "a")
    path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 2'))
    with pytest.raises(gm.InputError, match="version 2"):
        gm.read_record(path)


@pytest.mark.parametrize("style", ["%.7E", "%.3f", "%.15g", "%.17g", "%.25e", "%+.0f"])
def test_numbers_are_read_exactly_as_python_reads_them(style):
    random = np.random.default_rng(1)
    span = 20 if style.endswith("f") else 300
    exponents = np.r_[random.uniform(-span, span, 5000), random.uniform(-20, 20, 5000)]
    words = [style % value for value in random.normal(size=10_000) * 10**exponents]
    values, end, _ = decimals.scan(text := " ".join(words).encode(), 0, len(words), 0)
    assert values.tobytes() == np.array([float(word) for word in words]).tobytes()
    assert end == len(text)


@pytest.mark.parametrize(
    "word", ["nan", "inf", "1_0", "0x1", "1e", "e1", ".", "-", "--1", "1.2.3", "1e1234", "2019-07"]
)
def test_what_is_not_a_number_stops_the_scan(word):
    values, end, _ = decimals.scan(f"1 2\n3 {word}\n4\n".encode(), 0, 9, 0)
    assert (values.tolist(), end) == ([1, 2], 4)


def test_touching_fields():
    assert decimals.scan(b"    313000    4\n", 0, 3, 5)[0].tolist() == [3, 13000, 4]
    assert decimals.scan(b"1.5-2.5D-1 .1-100\n", 0, 3, 0)[0].tolist() == [1.5, -0.25, 1e-101]


def test_numbers_are_written_as_python_writes_them():
    random = np.random.default_rng(2)
    values = random.normal(size=20_000) * 10 ** random.uniform(-90, 90, 20_000)
    values = np.r_[values, 0, 9.99999999, 10.0 ** np.arange(-98, 99), np.nextafter(1e-5, 0)]
    assert decimals.lines(values, 1).decode() == "".join(f"{v:15.7E}\n" for v in values)
