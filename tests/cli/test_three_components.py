"""The vertical in every output. The models are stood in for, so that the right values are known."""

import json
from dataclasses import replace

import numpy as np
import pytest
from command_runs import rows, run
from made_up_region import EVENT, scattered
from networks import DT, burst

import pygmsim as gm

G = 9.80665
AZIMUTHS = {"fault-normal": 120, "fault-parallel": 30, "vertical": None}


class Source:
    def make(self, realization, at):
        return [
            gm.Motion(
                (1 + turn) * burst(3 * row + turn),
                DT,
                site_id=f"P{row}",
                realization=realization,
                component=name,
                azimuth=azimuth,
                vertical=azimuth is None,
                start_s=2.0,
            )
            for row in range(3)[at]
            for turn, (name, azimuth) in enumerate(AZIMUTHS.items())
        ]


@pytest.fixture
def motions(monkeypatch):
    sites = EVENT.with_distances(scattered(3, 1, 20, "P"))
    made = gm.Motions(Source(), sites, 1, list(AZIMUTHS))
    monkeypatch.setattr("pygmsim.cli.simulate._motions", lambda *_: made)
    return list(made)


def read_back(format, folder, table):
    if format == "zarr":
        return list(gm.read_motions(folder / "motions.zarr"))
    return [gm.read_record(folder / row["file"]) for row in table]


@pytest.mark.parametrize("format", ["at2", "columns", "zarr", "opensees"])
def test_every_format_holds_the_vertical(inputs, tmp_path, motions, format):
    run("simulate", inputs, tmp_path, "--format", format, "--no-report", stations=False)
    table = rows(tmp_path / "motions.csv")
    assert [row["component"] for row in table] == [*AZIMUTHS] * 3
    assert [float(row["pga_g"]) * G for row in table] == pytest.approx([1, 2, 3] * 3, 1e-5)
    rotd = gm.rotd_spectrum(*motions[-3:-1], [1.0])[0] / G
    assert float(rows(tmp_path / "rotd50.csv")[-1]["psa_1s_g"]) == pytest.approx(rotd, 1e-5)
    if format == "opensees":
        samples = np.loadtxt(tmp_path / "motions/P2_vertical_001.acc")
        np.testing.assert_allclose(samples, motions[-1].acceleration, atol=1e-5)
        return
    for found, made in zip(read_back(format, tmp_path, table), motions, strict=True):
        assert (found.vertical, found.azimuth, found.start_s) == (made.vertical, made.azimuth, 2)
        np.testing.assert_allclose(found.acceleration, made.acceleration, atol=1e-5)


@pytest.fixture
def captions(monkeypatch):
    monkeypatch.setattr("pygmsim.report.page.png_bytes", lambda _: b"")
    return lambda folder: (folder / "report.html").read_text(encoding="utf-8")


def test_the_report_shows_the_vertical(inputs, tmp_path, motions, captions):
    run("simulate", inputs, tmp_path, stations=False)
    assert "and vertical (positive up)" in captions(tmp_path)
    assert "each site, component vertical" in captions(tmp_path)


def test_a_blind_test_scores_the_vertical_apart(inputs, tmp_path, monkeypatch, captions):
    blind_test = gm.RegionalModel.blind_test

    def with_verticals(model, *given, **options):
        """Pass the second component off as a vertical that is made twice too strong."""
        test = blind_test(model, *given, **options)
        first, second = model.stations.channels.values()
        upward = [None, *(replace(record, azimuth=None) for record in second[1:])]
        stations = gm.Stations(model.stations.sites, {"fault-normal": first, "vertical": upward})
        monkeypatch.setattr(gm.RegionalModel, "stations", stations)
        recorded = test.recorded.copy()
        recorded[1::2], recorded[1] = test.median[1::2] / 2, np.nan
        return replace(test, components=("fault-normal", "vertical") * 8, recorded=recorded)

    monkeypatch.setattr(gm.RegionalModel, "blind_test", with_verticals)
    monkeypatch.setattr("pygmsim.report.blind_test.add_variograms", lambda *_: None)
    run("validate", inputs, tmp_path, "--component", "both", "--realizations", 2)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["vertical"]["psa_error"] == pytest.approx(np.log(2))
    assert summary["measures"]["pga_g"]["count"] == 8
    scores = [row for row in rows(tmp_path / "scores.csv") if row["direction"] == "vertical"]
    assert (scores[0]["count"], float(scores[0]["bias"])) == ("7", pytest.approx(np.log(2), 1e-4))
    assert "Station by station: vertical" in captions(tmp_path)
