import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pygmsim as gm
from pygmsim.geometry.coordinates import LocalPlane
from pygmsim.io.results.geojson import write_geojson
from pygmsim.io.tables.dissimilarity import read_dissimilarity, write_dissimilarity

TABLE = np.array([[0, 1.5, 2], [1.5, 0, 3], [2, 3, 0]])


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "table.csv").write_text(text, encoding)
    return read_dissimilarity(tmp_path / "table.csv")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "id,007,NA,C\n007,0,1.5,2\nNA,1.5,0,3\nC,2,3,0\n",
        ",007,na,c\nC,2,3,0\n007,0,1.5,2\nNA,1.5,0,3\n",
        "Event 40\n\n;007;NA;C\n007;0;1,5;2\nNA;1,5;0;3\nC;2;3;0\n",
        "Distances by warping at the array in event 40\nid,007,NA,C\n007,0,1.5,2\n"
        "NA,1.5,0,3\nC,2,3,0\n",
        "# Event 40, north, filtered, scaled\nid,007,NA,C\n007,0,1.5,2\nNA,1.5,0,3\nC,2,3,0\n",
        "Event 40, north, scaled\nid 007 NA C\n007 0 1.5 2\nNA 1.5 0 3\nC 2 3 0\n",
        "007,NA,C\n0,1.5,2\n1.5,0,3\n2,3,0\n",
        "id,007,NA,C\n007,,,\nNA,1.5,,\nC,2,3,\n",
        "id\t007\tNA\tC\n007\t-\t1.5\t2\nNA\t\t-\t3\nC\t\t\t-\n",
    ],
)
def test_every_layout_gives_the_same_table(tmp_path, text, encoding):
    ids, table = read(tmp_path, text, encoding)
    assert ids == ("007", "NA", "C")
    assert_array_equal(table, TABLE)


@pytest.mark.parametrize("title", ["", "# Event 40, north, filtered, scaled\n", "A b c d e f g\n"])
def test_stations_may_be_numbered(tmp_path, title):
    ids, table = read(tmp_path, title + "id,1,2,3\n1,0,1.5,2\n2,1.5,0,3\n3,2,3,0\n")
    assert ids == ("1", "2", "3")
    assert_array_equal(table, TABLE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,A,B,C\nA,0,1,2\nX,1,0,3\nC,2,3,0\n", r"row 3 \(X\): the header has no such"),
        ("id,A,B,C\nA,0,1,2\nB,1,0,3\n", "no row for C"),
        ("id,A,B,C\nA,0,1,2\nB,1,0,3\nB,2,3,0\n", "row 4 has the same name"),
        ("id,A,B,B\nA,0,1,2\nB,1,0,3\nB,2,3,0\n", "repeats B"),
        ("id,A,B,C\nA,0,1,2\nB,1,0,x\nC,2,3,0\n", r"row 3 \(B\): C is 'x'"),
        ("id,A,B,C\nA,0,1,2\nB,1,0,4\nC,2,3,0\n", "table.csv: B against C is 4"),
        ("id,A,B,C\nA,0,1,\nB,1,0,\nC,,,0\n", "C: no dissimilarity"),
        ("0,1,2,4\n1,0,3,5\n2,3,0,6\n4,5,6,0\n", "Add a header"),
        ("id,A,B\nA,0,1\nB,1,0\n", "three or more"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(gm.InputError, match=message):
        read(tmp_path, text)


def test_a_written_table_reads_back(tmp_path):
    write_dissimilarity(tmp_path / "table.csv", ("=A", "B, b", "1"), TABLE)
    ids, table = read_dissimilarity(tmp_path / "table.csv")
    assert ids == ("=A", "B, b", "1")
    assert_array_equal(table, TABLE)


def test_geojson_is_longitude_first_and_cut_at_the_180th_meridian(tmp_path):
    line = np.linspace([0, 0], [111.195, 0], 11)
    lines = [(line[:3], {"kind": "short"}), (line, {})]
    write_geojson(tmp_path / "lines.geojson", lines, LocalPlane(0, 179.55))
    short, long = json.loads((tmp_path / "lines.geojson").read_text())["features"]
    assert short["properties"] == {"kind": "short"}
    assert_allclose(short["geometry"]["coordinates"][2], [179.75, 0], atol=1e-5)
    west, east = long["geometry"]["coordinates"]
    assert (len(west), len(east), west[-1][0], east[0][0]) == (6, 7, 180, -180)
