import csv
from dataclasses import replace

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.cli.main import main

TIMES = np.arange(2000) / 100
BURST = np.sin(4 * np.pi * TIMES) * np.exp(-((TIMES - 10) ** 2) / 4)


@pytest.fixture
def files(tmp_path):
    """A motion along the azimuth 30, of which each horizontal channel sees a part."""
    north = gm.Record(BURST * np.cos(np.pi / 6), 0.01, station="A", azimuth=0)
    east = gm.Record(BURST[100:] / 2, 0.01, station="A", azimuth=90, start_s=1.0)
    records = {
        "north": north,
        "east": east,
        "up": gm.Record(3 * BURST, 0.01, station="A", vertical=True),
        "along": gm.Record(BURST, 0.01),
        "raw": replace(east, acceleration=east.acceleration + 0.2),
        "elsewhere": replace(east, station="B"),
    }
    for name, record in records.items():
        gm.write_record(record, tmp_path / f"{name}.AT2")
    return lambda *names: [str(tmp_path / f"{name}.AT2") for name in names]


def printed(capsys, *arguments):
    assert main(["measure", *arguments]) == 0
    return list(csv.DictReader(capsys.readouterr().out.splitlines()))


def test_more_columns_follow_the_usual_ones(files, capsys):
    (usual,) = printed(capsys, *files("along"))
    (row,) = printed(capsys, *files("along"), "--also", "pgd,d5-75", "--also", "CAV5")
    assert list(row) == [*usual, "pgd_cm", "d5_75_s", "cav5_m_s"]
    assert float(row["pgd_cm"]) == pytest.approx(100 / (4 * np.pi) ** 2, rel=0.03)
    # The energy follows a normal curve with a deviation of 1 s, to within its ripple.
    assert float(row["d5_75_s"]) == pytest.approx(1.645 + 0.674, abs=0.08)


def test_rotd_of_a_polarized_motion(files, capsys):
    (along,) = printed(capsys, *files("along"), "--also", "pgd")
    rows = printed(capsys, *files("north", "up", "east"), "--also", "pgd,rotd50,rotd100")
    assert [row["component"] for row in rows[3:]] == ["rotd50", "rotd100"]
    assert rows[3]["file"] == " + ".join(files("north", "east")) and not rows[3]["cav_m_s"]
    for name in "pga_g", "pgv_cm_s", "pgd_cm", "psa_0.5s_g":
        assert float(rows[3][name]) == pytest.approx(float(along[name]) / 2**0.5, rel=1e-3)
        assert float(rows[4][name]) == pytest.approx(float(along[name]), rel=1e-3)


def test_a_raw_pair_is_processed_for_rotd(files, capsys):
    rows = printed(capsys, *files("north", "raw"), "--also", "rotd100", "--process", "auto")
    assert float(rows[2]["pgv_cm_s"]) == pytest.approx(100 / (4 * np.pi), rel=0.02)


@pytest.mark.parametrize(
    ("names", "also", "words"),
    [
        (["north", "up"], "rotd50", "north.AT2: a horizontal channel is left with no partner"),
        (["north", "north"], "rotd50", "right angle"),
        (["north", "elsewhere"], "rotd50", "different stations, A and B"),
        (["north"], "pgx", "'pgx' is not a measure"),
    ],
)
def test_a_mistake_prints_no_table(files, capsys, names, also, words):
    assert main(["measure", *files(*names), "--also", also]) == 2
    out, err = capsys.readouterr()
    assert not out and words in err
