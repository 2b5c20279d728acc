"""The commands with their reports drawn: the demo, and the least that a user can give."""

import json
import re
import subprocess
import sys

import pytest
from command_runs import rows, run, words
from networks import burst

import pygmsim as gm
from pygmsim.cli import main
from pygmsim.deformation.published import table_2_csv

NAME = "<b>$1_$2</b>"


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """Three stations and one site on a flat map, with no Vs30, fault or azimuth."""
    folder = tmp_path_factory.mktemp("bare")
    source = {"magnitude": 6, "hypocenter": {"latitude": 0, "longitude": 0, "depth_km": 8}}
    (folder / "event.json").write_text(json.dumps({"name": NAME, **source}))
    lines = ["station_id,x_km,y_km,file"]
    for k, name in enumerate(("A", "B", NAME)):
        gm.write_record(gm.Record(burst(0) + 0.3 * burst(k + 1), 0.01), folder / f"{k}.AT2")
        lines.append(f"{name},{10 + 0.3 * k},{0.2 * k * k},{k}.AT2")
    (folder / "stations.csv").write_text("\n".join(lines))
    (folder / "sites.csv").write_text(f"site_id,x_km,y_km\n{NAME},10.2,0.1\n")
    return folder


def figures(folder):
    html = (folder / "report.html").read_text(encoding="utf-8")
    assert NAME not in html
    assert not re.search(r'<script|(src|href)="(http|//)|\bnan\b[ <]', html)
    assert len(html) < 4e6
    return html.count("<img")


@pytest.mark.parametrize(
    ("command", "options", "count"),
    [
        ("simulate", ("--method", "coherent", "--apparent-velocity", 900), 6),
        pytest.param("validate", ("--realizations", 2), 6, marks=pytest.mark.slow),
        pytest.param("map", ("--spacing", 0.1), 7, marks=pytest.mark.slow),
    ],
)
def test_the_barest_input_gets_a_report(bare, tmp_path, command, options, count):
    assert run(command, bare, tmp_path, *options)["stations"] == 3
    assert figures(tmp_path) == count


@pytest.mark.usefixtures("undrawn")
def test_a_flat_map_has_axes_in_km_and_claims_no_place_on_earth(bare, tmp_path):
    run("map", bare, tmp_path, "--spacing", 0.1)
    data = pytest.importorskip("xarray").load_dataset(tmp_path / "parameters.nc")
    assert (data.energy.dims, data.x.units, "crs" in data) == (("y", "x"), "km", False)
    assert float(data.x[1] - data.x[0]) == pytest.approx(0.1)


@pytest.mark.usefixtures("undrawn")
def test_coherent_motions_for_opensees_start_after_time_zero(bare, tmp_path, capsys):
    run("simulate", bare, tmp_path, "--method", "coherent", "--format", "opensees")
    (row,) = rows(tmp_path / "motions.csv")
    times = (tmp_path / row["file"]).with_suffix(".time").read_text().split()
    assert 0 <= float(times[0]) == pytest.approx(float(row["start_s"]))
    assert capsys.readouterr().err.count("OpenSees") == 1


def test_the_demo_leads_to_every_result_and_says_that_it_is_synthetic(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    assert main(["demo"]) == 0
    demo, printed = tmp_path / "demo", capsys.readouterr().out
    summary = json.loads((demo / "summary.json").read_text())
    assert summary["synthetic"]
    assert summary["stress"] <= 0.1279
    assert summary["folded_fraction"] == 0
    assert json.loads((demo / "array" / "summary.json").read_text())["deformation_supported"]
    assert summary["deformation_error"] < 0.15
    assert "nominal SMART-1" in (demo / "deform" / "report.html").read_text(encoding="utf-8")
    assert all(command in printed for command in summary["commands"].values())
    links = re.findall(r'href="([^#"]+)"', (demo / "report.html").read_text(encoding="utf-8"))
    assert len(links) >= 11
    assert all((demo / link).is_file() for link in links)
    for job in ("simulate", "validate", "map"):
        assert figures(demo / job) >= 5
        assert "Synthetic" in (demo / job / "report.html").read_text(encoding="utf-8")
    assert len(rows(demo / "simulate" / "motions.csv")) == summary["motions"]
    assert len(gm.read_stations(demo / "inputs" / "stations.csv")) == 36
    jobs = {
        job: json.loads((demo / job / "summary.json").read_text()) for job in summary["results"]
    }
    alone = jobs["validate"]["baseline_psa_errors"]["without other earthquakes"]
    assert summary["psa_error"] < 0.85 * alone
    assert (len(jobs["simulate"]["components"]), jobs["simulate"]["other_earthquakes"]) == (3, 2)
    assert (jobs["supports"]["method"], jobs["supports"]["coherency"]) == ("spectral", "smart-1")
    assert main(["demo"]) == 2
    assert "--overwrite" in capsys.readouterr().err


def test_the_report_on_a_run_can_be_filed(inputs, tmp_path, monkeypatch):
    titles = []
    monkeypatch.setattr(
        "pygmsim.report.page.png_bytes",
        lambda figure: titles.append([text.get_text() for text in figure.texts]) or b"",
    )
    station = rows(inputs / "stations.csv")[0]
    lines = [
        f"P{k},{station['latitude']},{station['longitude']},{station['vs30']}" for k in range(25)
    ]
    lines += ["Far,37,-118,400", f"Bare,{station['latitude']},{station['longitude']},"]
    (sites := tmp_path / "sites.csv").write_text(
        "\n".join(["site_id,latitude,longitude,vs30", *lines])
    )
    options = ("--sites", sites, "--seed", 1234, "--component", "both", "--method", "kriging")
    run("simulate", inputs, out := tmp_path / "out", *options)
    body = (out / "report.html").read_text(encoding="utf-8").partition("<main>\n")[2]
    assert body.startswith('<div class="caution"><b>Warnings')
    marks = dict(re.findall("<tr><td>(.*?)</td>(.*?)</tr>", body))
    assert "extrapolated in distance" in marks["Far"] and "interpolated" not in marks["Far"]
    assert "Vs30 interpolated" in marks["Bare"] and "polated" not in marks["P0"]
    assert str(sites) in marks["--sites"] and str(inputs / "stations.csv") in marks["--stations"]
    for fact in ("1234", "fault-normal (azimuth 120°)", "In motions/", "first 24 sites"):
        assert fact in body
    assert any({f"P{k}" for k in range(24)} <= set(each) for each in titles)


def test_the_report_on_a_blind_test_sets_no_floor(inputs, tmp_path, monkeypatch):
    monkeypatch.setattr("pygmsim.report.page.png_bytes", lambda _: b"")
    run("validate", inputs, tmp_path, "--realizations", 2)
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "a simulation may score better or worse" in html and "how low" not in html


def test_no_report_leaves_matplotlib_alone(inputs, tmp_path):
    commands = [
        words("simulate", inputs, tmp_path / "simulate"),
        words("validate", inputs, tmp_path / "validate", "--realizations", 2),
        words("map", inputs, tmp_path / "map", "--spacing", 20),
        ["deform", f"--dissimilarity={tmp_path / 'table.csv'}", f"--out={tmp_path / 'deform'}"],
    ]
    (tmp_path / "table.csv").write_text(table_2_csv())
    script = (
        "import sys; from pygmsim.cli import main\n"
        f"assert not any(main([*command, '--no-report']) for command in {commands!r})\n"
        "assert 'matplotlib' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
    assert len(list(tmp_path.glob("*/summary.json"))) == 4
    assert not list(tmp_path.rglob("*.html"))


def test_a_map_leads_with_the_measures_and_names_their_method(bare, tmp_path, monkeypatch):
    monkeypatch.setattr("pygmsim.report.page.png_bytes", lambda *_, **__: b"")
    run("map", bare, tmp_path, "--spacing", 0.5)
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "spectral for peaks and spectra; huang-wang for wavelet parameters" in text
    assert text.index("<td>pga_g</td>") < text.index("<td>energy</td>")


def test_the_distances_are_those_that_the_model_used(tmp_path):
    event = '{"magnitude": 6.5, "hypocenter": {"latitude": 35, "longitude": -118, "depth_km": 10}}'
    (tmp_path / "event.json").write_text(event)
    (tmp_path / "sites.csv").write_text("site_id,latitude,longitude,vs30\nP,35.1,-118,400\n")
    run("simulate", tmp_path, tmp_path / "out", "--gmm", "bssa14", stations=False)
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "To rupture" not in page
    cells = re.findall(r">([\d.]+)<", page.partition("Rjb (km)")[2])
    event, sites = gm.read_event(tmp_path / "event.json"), gm.read_sites(tmp_path / "sites.csv")
    expected = [event.finite_rupture_distance(sites)[0], event.joyner_boore_distance(sites)[0]]
    assert list(map(float, cells[:3])) == pytest.approx([14.96, *expected], rel=0.01)
