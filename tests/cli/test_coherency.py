"""Coherency, wave passage and cores on the command line."""

import threading

import numpy as np
import pytest
from command_runs import refusal, rows, run
from made_up_region import EVENT

import pygmsim as gm
from pygmsim.cli import main
from pygmsim.simulation.coherency.named import NAMES, named_coherency
from pygmsim.simulation.spectral import synthesis

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture
def piers(tmp_path):
    """Three piers 200 m apart, on a line that leads east from 30 km west of the epicentre."""
    places = zip(*EVENT.plane.unproject([[-30 + 0.2 * k, 0] for k in range(3)]), strict=True)
    lines = [f"P{k},{north:.7f},{east:.7f},400" for k, (north, east) in enumerate(places)]
    (tmp_path / "piers.csv").write_text("\n".join(["site_id,latitude,longitude,vs30", *lines]))
    return tmp_path / "piers.csv"


@pytest.mark.parametrize("name", NAMES)
def test_every_name_gives_the_motions_that_python_makes(inputs, piers, tmp_path, name):
    options = ["--sites", piers, "--coherency", name, "--apparent-velocity", 900]
    options += ["--incoherence", 1e-4] * (name == "luco-wong")
    summary = run("simulate", inputs, out := tmp_path / "out", *options, stations=False)
    assert [summary[k] for k in ("coherency", "apparent_velocity", "warnings")] == [name, 900, []]
    motions = gm.ScenarioModel(EVENT).simulate(
        gm.read_sites(piers), coherency=named_coherency(name, 1e-4), apparent_velocity=900
    )
    for row, motion in zip(rows(out / "motions.csv"), motions, strict=True):
        written = gm.read_record(out / row["file"])
        np.testing.assert_allclose(written.acceleration, motion.acceleration, atol=2e-6)


def test_close_sites_without_coherency_are_warned_of(inputs, piers, tmp_path):
    summary = run("simulate", inputs, tmp_path / "near", "--sites", piers, stations=False)
    (warning,) = summary["warnings"]
    assert "3 sites are within 1 km" in warning and "200 m apart" in warning
    assert not run("simulate", inputs, tmp_path / "far", stations=False)["warnings"]


def test_opensees_gets_one_delay_that_keeps_the_passage(inputs, piers, tmp_path):
    options = ["--sites", piers, "--coherency", "smart-1", "--direction", 90, "--realizations", 2]
    options += ["--apparent-velocity", 500]
    run("simulate", inputs, plain := tmp_path / "at2", *options)
    summary = run("simulate", inputs, out := tmp_path / "os", *options, "--format", "opensees")
    pairs = list(zip(rows(plain / "motions.csv"), rows(out / "motions.csv"), strict=True))
    assert min(float(before["start_s"]) for before, _ in pairs) < -30
    for before, after in pairs:
        record, path = gm.read_record(plain / before["file"]), out / after["file"]
        times = np.loadtxt(path.with_suffix(".time"))
        assert times[0] >= 0
        np.testing.assert_allclose(times, record.times + summary["delay_s"], atol=1e-5)
        np.testing.assert_allclose(np.loadtxt(path), record.acceleration, atol=2e-6)
    assert sum("OpenSees" in warning for warning in summary["warnings"]) == 1


def test_a_saved_model_in_processes_takes_a_coherency(inputs, piers, tmp_path):
    options = ["--sites", piers, "--coherency", "upsar", "--realizations", 2]
    run("simulate", inputs, tmp_path / "a", *options, "--save-model", tmp_path / "model.zip")
    options += ["--model", tmp_path / "model.zip", "--workers", 2, "--out", tmp_path / "b"]
    assert main(["simulate", *map(str, options)]) == 0
    assert rows(tmp_path / "a" / "motions.csv") == rows(tmp_path / "b" / "motions.csv")


@pytest.mark.parametrize(("options", "threaded"), [((), True), (("--workers", 1), False)])
def test_threads_make_the_motions_unless_one_worker_is_asked_for(
    inputs, tmp_path, monkeypatch, options, threaded
):
    makers, made = set(), synthesis.targets_of
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(4), raising=False)
    monkeypatch.setattr(
        synthesis, "targets_of", lambda site: makers.add(threading.current_thread()) or made(site)
    )
    run("simulate", inputs, tmp_path, "--gmm", "bssa14", *options, stations=False)
    assert makers and (makers != {threading.main_thread()}) == threaded


@pytest.mark.parametrize(
    ("command", "options", "cause"),
    [
        ("simulate", "--direction 40", "or a --coherency"),
        ("simulate", "--coherency upsar --incoherence 1e-4", "luco-wong"),
        ("simulate", "--coherency upsar --method kriging", "not kriging"),
        ("simulate", "--coherency upsar --apparent-velocity 2.5", "km/s"),
        ("simulate", "--coherency upsar --deformation yes", "--method coherent"),
        ("validate", "--coherency upsar --direction 40", "Leave out --direction"),
    ],
)
def test_mistakes(inputs, tmp_path, capsys, command, options, cause):
    assert cause in refusal(capsys, command, inputs, tmp_path / "out", *options.split())


@pytest.mark.parametrize("name", [None, "upsar"])
def test_a_blind_test_names_its_coherency(inputs, tmp_path, name):
    options = ["--realizations", 2, *(["--coherency", name] if name else [])]
    assert run("validate", inputs, tmp_path, *options)["coherency"] == name
