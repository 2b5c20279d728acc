import csv
import json

import numpy as np
import pytest
from deformed_fields import simulated_array, squeezed

import pygmsim as gm
from pygmsim.cli import main
from pygmsim.deformation.published import nominal_sites, table_2_csv
from pygmsim.io.tables.dissimilarity import read_dissimilarity, write_dissimilarity


def deform(out, *options):
    assert main(["deform", *map(str, options), "--out", str(out)]) == 0
    return json.loads((out / "summary.json").read_text())


def station_table(folder, components):
    stations = simulated_array(squeezed, 1, 16, components, duration=30)
    lines = ["station_id,x_km,y_km," + ",".join(f"file_{name}" for name in stations.components)]
    for row, (x, y) in enumerate(stations.sites.xy()):
        for name, channel in stations.channels.items():
            gm.write_record(channel[row], folder / f"{row}{name}.AT2")
        lines.append(f"S{row},{x},{y}," + ",".join(f"{row}{n}.AT2" for n in stations.components))
    (folder / "stations.csv").write_text("\n".join(lines))
    return folder / "stations.csv"


@pytest.fixture
def table_2(tmp_path):
    (tmp_path / "table.csv").write_text(table_2_csv())
    return tmp_path / "table.csv"


def test_event_40_has_no_fold_and_its_grid_covers_the_array(earthquake, tmp_path):
    table = earthquake("smart1_event40") / "stations.csv"
    summary = deform(tmp_path, "--stations", table)
    assert summary["stations"] == 36
    assert summary["folded_fraction"] == 0
    assert summary["published_folded_fraction"] > 0.2
    features = json.loads((tmp_path / "grid.geojson").read_text())["features"]
    grid = np.vstack([feature["geometry"]["coordinates"] for feature in features])[:, ::-1]
    sites = gm.read_sites(table)
    for place in zip(sites.latitude, sites.longitude, strict=True):
        assert gm.surface_distance(grid, place).min() < 0.15


@pytest.mark.parametrize(
    ("components", "words"),
    [(2, "h1 and h2 records"), pytest.param(1, ": h1 records", marks=pytest.mark.slow)],
)
@pytest.mark.usefixtures("undrawn")
def test_records_of_one_or_two_components_give_their_stretch(tmp_path, components, words):
    out = tmp_path / "out"
    table = station_table(tmp_path, components)
    summary = deform(
        out, "--stations", table, "--process=never", "--reference=S3", "--new-stations=2"
    )
    assert summary["deformation_supported"]
    (warning,) = summary["warnings"]
    assert "no place on the Earth is known" in warning
    assert words in (out / "report.html").read_text(encoding="utf-8")
    rows = csv.DictReader((out / "c_plane.csv").read_text().splitlines())
    azimuths = [float(row["stretch_azimuth_deg"]) for row in rows]
    assert np.median(azimuths) == pytest.approx(45, abs=15)
    assert len(gm.read_sites(out / "new_stations.csv")) == 2
    assert read_dissimilarity(out / "dissimilarity.csv")[1].shape == (16, 16)


def test_a_table_alone_gives_the_c_plane(tmp_path, table_2):
    summary = deform(tmp_path / "out", "--dissimilarity", table_2)
    assert summary["stress"] <= 0.1279
    assert summary["folded_fraction"] is None


@pytest.mark.usefixtures("undrawn")
def test_a_collapsed_scaling_is_not_passed_off_as_a_perfect_one(tmp_path, table_2):
    ids, table = read_dissimilarity(table_2)
    table[0] *= 10
    table[:, 0] *= 10
    write_dissimilarity(table_2, ids, table)
    assert "collapsed" in deform(tmp_path / "out", "--dissimilarity", table_2)["warnings"][0]


@pytest.mark.usefixtures("undrawn")
def test_a_table_may_have_gaps(tmp_path, table_2):
    table_2.write_text(table_2_csv().replace("1.0437", ""))
    assert deform(tmp_path / "out", "--dissimilarity", table_2)["stress"] < 0.14


def test_table_2_is_the_papers_and_its_nominal_places_are_near_the_real(shared, table_2):
    ids, table = read_dissimilarity(table_2)
    assert np.array_equal(table, read_dissimilarity(shared / "reference/li2012_table2.csv")[1])
    real = gm.read_sites(shared / "data/smart1_event40/stations.csv")
    real = real[[real.ids.index(name) for name in ids]]
    assert np.linalg.norm(nominal_sites(ids).positions - real.positions, axis=1).max() < 0.2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "Give --stations, or --dissimilarity"),
        ("--dissimilarity table.csv --stations few.csv", "few.csv has no row for I09"),
        ("--stations stations.csv --reference Z", "--reference takes"),
        ("--stations stations.csv --window 5,x", "not numbers"),
        ("--stations stations.csv --filter 2,1", "rising corners"),
    ],
)
def test_a_mistake_is_one_line_and_leaves_nothing(table_2, monkeypatch, capsys, options, message):
    monkeypatch.chdir(table_2.parent)
    station_table(table_2.parent, 1)
    table_2.with_name("few.csv").write_text("station_id,x_km,y_km\nI06,0,0\n")
    assert main(["deform", *options.split(), "--process=never", "--out=out"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not table_2.with_name("out").exists()
