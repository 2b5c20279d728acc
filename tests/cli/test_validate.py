import numpy as np
import pytest
from command_runs import refusal, rows, run
from made_up_region import EVENT, scattered

import pygmsim as gm
from pygmsim.cli.demo import write_inputs

pytestmark = pytest.mark.usefixtures("undrawn")

PERIODS = ("0.05", "0.1", "0.2", "0.3", "0.5", "1", "2", "3", "5")


def column(table, name):
    return np.array([float(row[name]) for row in table])


@pytest.mark.parametrize("options", [("--component", "both"), ("--folds", 2)])
def test_the_scores_follow_from_the_table(inputs, tmp_path, capsys, options):
    summary = run("validate", inputs, tmp_path, "--realizations", 3, *options)
    table = rows(tmp_path / "blind_test.csv")
    assert (len(table), summary["folds"]) == ((16, None) if "both" in options else (8, 2))
    ratios = [
        column(table, f"median_psa_{period}s_g") / column(table, f"recorded_psa_{period}s_g")
        for period in PERIODS
    ]
    assert summary["psa_error"] == pytest.approx(np.sqrt(np.mean(np.log(ratios) ** 2)), 1e-5)
    assert f"{summary['psa_error']:.3f}" in capsys.readouterr().out.splitlines()[0]
    assert {"nearest station", "published model"} < set(summary["baseline_psa_errors"])

    recorded, median, low, high = (
        column(table, f"{kind}_pga_g") for kind in ("recorded", "median", "low", "high")
    )
    peak = np.abs(gm.read_record(inputs / "records" / "S0_h1.AT2").acceleration).max()
    assert recorded[0] == pytest.approx(peak / 9.80665, 1e-5)
    expected = {
        "bias": np.log(median / recorded).mean(),
        "coverage": ((low <= recorded) & (recorded <= high)).mean(),
    }
    first = rows(tmp_path / "scores.csv")[0]
    assert list(first.values())[:3] == ["simulated", "all", "pga_g"]
    for name, value in expected.items():
        assert summary["measures"]["pga_g"][name] == pytest.approx(value, abs=1e-5)
        assert float(first[name]) == pytest.approx(value, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--realizations", 1), "at least 2"),
        (("--realizations", 10**9), "more than the limit of 1,000,000"),
        (("--folds", 9), "8 stations cannot be split"),
        (("--method", "coherent", "--workers", 2), "--workers"),
    ],
)
def test_mistakes_leave_nothing(inputs, tmp_path, capsys, options, cause):
    assert cause in refusal(capsys, "validate", inputs, tmp_path / "out", *options)


@pytest.mark.slow
def test_northridge_beats_the_published_model(earthquake, tmp_path):
    options = ("--method", "huang-wang", "--realizations", 3)
    summary = run("validate", earthquake("northridge"), tmp_path, *options)
    assert summary["psa_error"] < summary["baseline_psa_errors"]["published model"]
    assert summary["usable_band"]["measures"]["psa_10s_g"]["count"] < summary["stations"]


def test_magna_names_its_dead_station(earthquake, tmp_path, capsys):
    summary = run("validate", earthquake("magna"), tmp_path, "--realizations", 2)
    assert "CTU" in summary["excluded_stations"]
    assert "CTU" in capsys.readouterr().err
    assert "<td>CTU</td>" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_demands_are_scored_near_the_fault_and_by_direction(tmp_path):
    sites = scattered(5, reach_km=14)
    made = list(gm.ScenarioModel(EVENT, gmm="bssa14", component="all").simulate(sites))
    channels = {name: made[k::3] for k, name in enumerate(("h1", "h2", "vertical"))}
    write_inputs(tmp_path, EVENT, gm.Stations(sites, channels), sites)
    out = tmp_path / "out"
    summary = run("validate", tmp_path, out, "--component", "all", "--realizations", 2)
    table = rows(out / "blind_test.csv")
    scores = {
        (row["direction"], row["records"], row["measure"]): row
        for row in rows(out / "scores.csv")
        if row["predictor"] == "simulated"
    }
    errors = np.log(column(table, "median_pgd_cm") / column(table, "recorded_pgd_cm"))
    level, near = np.arange(15) % 3 < 2, column(table, "rrup_km") <= 15
    assert 0 < near.sum() < 15
    found = scores["horizontal", "within 15 km", "pgd_cm"]
    assert float(found["bias"]) == pytest.approx(errors[level & near].mean(), abs=1e-4)
    assert (found["steered"], scores["vertical", "all", "pga_g"]["steered"]) == ("no", "yes")
    # The median of two realizations is their geometric mean, so the ratio's bias is a difference.
    ratio = errors[~level].mean() - errors[level].mean()
    assert float(scores["V/H", "all", "pgd_cm"]["bias"]) == pytest.approx(ratio, abs=1e-4)
    share = (column(table, "recorded_strongest_cycle")[level] > 0.5).mean()
    pulses = rows(out / "pulses.csv")[0]
    assert (pulses["count"], float(pulses["recorded"])) == ("10", share)
    assert summary["pulses"]["recorded"] == share
