import numpy as np
import pytest
from command_runs import refusal, rows, run

import pygmsim as gm

pytestmark = pytest.mark.usefixtures("undrawn")

G = 9.80665


def fitted(inputs, method="spectral", component=None, **options):
    event = gm.read_event(inputs / "event.json")
    stations = gm.read_stations(inputs / "stations.csv", event=event, component=component)
    return gm.RegionalModel(event, method, **options).fit(stations)


@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
@pytest.mark.parametrize(
    ("options", "method", "preset", "best"),
    [
        ((), "spectral", None, False),
        (("--method", "huang-wang", "--preset", "chichi"), "huang-wang", "chichi", False),
        (("--method", "kriging", "--best-estimate"), "kriging", None, True),
    ],
)
def test_the_files_hold_the_motions_that_python_makes(
    inputs, tmp_path, options, method, preset, best
):
    summary = run("simulate", inputs, tmp_path, "--realizations", 2, "--seed", 7, *options)
    assert (summary["method"], summary["motions"], summary["seed"]) == (method, 6, 7)
    sites = gm.read_sites(inputs / "sites.csv")
    motions = fitted(inputs, method, preset=preset).simulate(sites, 2, 7, best_estimate=best)
    table = rows(tmp_path / "motions.csv")
    assert list(table[0])[:6] == ["site_id", "realization", "component", "file", "start_s", "pga_g"]
    for row, motion in zip(table, motions, strict=True):
        assert (row["site_id"], int(row["realization"])) == (motion.site_id, motion.realization)
        assert row["file"] == f"motions/{motion.site_id}_fault-normal_00{motion.realization}.AT2"
        written = gm.read_record(tmp_path / row["file"])
        np.testing.assert_allclose(written.acceleration, motion.acceleration, atol=1e-6)
        assert float(row["start_s"]) == pytest.approx(motion.start_s)
        assert float(row["pga_g"]) == pytest.approx(np.abs(written.acceleration).max() / G, 1e-5)


def test_a_scenario_in_both_components_has_rotd50(inputs, tmp_path):
    summary = run("simulate", inputs, tmp_path, "--component", "both", stations=False)
    assert (summary["method"], summary["stations"]) == ("scenario", 0)
    table = rows(tmp_path / "motions.csv")
    assert [row["component"] for row in table] == ["fault-normal", "fault-parallel"] * 3
    last = rows(tmp_path / "rotd50.csv")[-1]
    a, b = (gm.read_record(tmp_path / row["file"]).acceleration for row in table[-2:])
    turned = [gm.Record(a * np.cos(t) + b * np.sin(t), 0.01) for t in np.radians(range(180))]
    naive = np.median([gm.response_spectrum(record, [1.0]) for record in turned]) / G
    assert (last["site_id"], float(last["psa_1s_g"])) == ("P2", pytest.approx(naive, 1e-3))


@pytest.mark.parametrize(("form", "files", "column"), [("columns", 3, 1), ("opensees", 12, 0)])
def test_other_formats_are_in_si_units(inputs, tmp_path, form, files, column):
    run("simulate", inputs, tmp_path, "--format", form, stations=False)
    assert len(list((tmp_path / "motions").iterdir())) == files
    row = rows(tmp_path / "motions.csv")[0]
    samples = np.loadtxt(tmp_path / row["file"], ndmin=2)[:, column]
    assert np.abs(samples).max() / G == pytest.approx(float(row["pga_g"]), 1e-5)


def test_awkward_site_names_get_files_of_their_own_inside_the_folder(inputs, tmp_path):
    names = ["../../up", "Pier", "PIER", "=1+1", "CON", "a/b", "a_b", "橋"]
    lines = [f"{name},35.{k},-118,400" for k, name in enumerate(names)]
    sites, out = tmp_path / "sites.csv", tmp_path / "out"
    sites.write_text("\n".join(["site_id,latitude,longitude,vs30", *lines]), encoding="utf-8")
    run("simulate", inputs, out, "--sites", sites, stations=False)
    table = rows(out / "motions.csv")
    assert [row["site_id"] for row in table] == [name.replace("=", "'=") for name in names]
    assert len({row["file"].casefold() for row in table}) == len(names)
    assert {path.parent for path in tmp_path.rglob("*.AT2")} == {out / "motions"}


@pytest.mark.parametrize(
    ("options", "stations", "cause"),
    [
        (("--method", "kriging"), False, "needs --stations"),
        (("--method", "magic"), True, "invalid choice"),
        (("--realizations", "0"), True, "at least 1"),
        (("--realizations", "1000000000"), True, "more than the limit of 1,000,000"),
        (("--apparent-velocity", "900"), True, "needs --method coherent"),
        (("--method", "coherent", "--preset", "chichi"), True, "--preset"),
        (("--sites", "absent.csv"), True, "absent.csv"),
        (("--component", "sideways"), False, "sideways"),
    ],
)
def test_mistakes_leave_nothing(inputs, tmp_path, capsys, options, stations, cause):
    line = refusal(capsys, "simulate", inputs, tmp_path / "out", *options, stations=stations)
    assert cause in line


def test_northridge(earthquake, tmp_path):
    (sites := tmp_path / "sites.csv").write_text("site_id,latitude,longitude\nA,34.1,-118.4\n")
    summary = run("simulate", earthquake("northridge"), tmp_path / "out", "--sites", sites)
    assert summary["stations"] + len(summary["excluded_stations"]) == 152
    (row,) = rows(tmp_path / "out" / "motions.csv")
    assert 0.05 < float(row["pga_g"]) < 1.5
