"""What a release stored opens whole, and what is stored today has all the same fields."""

import csv
import shutil
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from large_runs import assert_same
from promises import stored

import pygmsim as gm

pytestmark = pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")

HERE = Path(__file__).parent
RELEASES = [HERE / path.stem for path in sorted(HERE.glob("*.json"))]
MODELS = [path for release in RELEASES for path in sorted(release.glob("*.zip"))]
RECORD = (
    *("dt", "station", "component", "latitude", "longitude"),
    *("azimuth", "vertical", "start_time", "start_s"),
)


@pytest.fixture(scope="module")
def models():
    return stored.models()


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def samples(request):
    return request.param


def dropped(sample, folder):
    return stored.fields(sample) - stored.fields(folder / sample.name)


def assert_same_sites(found, expected):
    assert found.ids == expected.ids
    for name in ("latitude", "longitude", "x_km", "y_km", "vs30", "rrup_km", "rhyp_km"):
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), 1e-9)


def assert_same_data(ours, theirs):
    assert type(ours) is type(theirs)
    if theirs is None:
        return
    assert_same_sites(ours.sites, theirs.sites)
    assert ours.excluded == theirs.excluded != {}
    np.testing.assert_array_equal(ours.lowest_usable_hz, theirs.lowest_usable_hz)
    if isinstance(theirs, gm.StationMeasures):
        np.testing.assert_equal(dict(ours.columns), dict(theirs.columns))
        np.testing.assert_equal(dict(ours.vertical), dict(theirs.vertical))
        return
    assert ours.processing == {"A": "filtered"}
    for component in stored.AZIMUTHS:
        for one, other in zip(ours.channels[component], theirs.channels[component], strict=True):
            assert [getattr(one, key) for key in RECORD] == [getattr(other, key) for key in RECORD]
            np.testing.assert_allclose(one.acceleration, other.acceleration, atol=1e-9)


def assert_opens_whole(path, expected):
    found = gm.load_model(path)
    assert (type(found), found.event) == (type(expected), stored.EVENT)
    assert found.settings | {"others": 0} == expected.settings | {"others": 0}
    assert np.isfinite(found.simulate(stored.SITES[0])[0].acceleration).all()
    for name in ("stations", "measures"):
        assert_same_data(getattr(found, name, None), getattr(expected, name, None))
    others = getattr(found, "others", ()), getattr(expected, "others", ())
    for (event, data), (same_event, same_data) in zip(*others, strict=True):
        assert event == same_event
        assert_same_data(data, same_data)


@pytest.mark.parametrize("path", MODELS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_saved_model(models, tmp_path, path):
    assert_opens_whole(path, models[path.stem])
    gm.save_model(models[path.stem], tmp_path / path.name)
    assert not dropped(path, tmp_path)


def test_a_field_dropped_from_saved_models_is_caught(models, tmp_path, monkeypatch):
    module = import_module("pygmsim.io.results.models")
    kept = [name for name in module._RECORD_FIELDS if name != "start_s"]
    monkeypatch.setattr(module, "_RECORD_FIELDS", kept)
    gm.save_model(models["coherent"], tmp_path / "coherent.zip")
    sample = HERE / "c606d6e/coherent.zip"
    assert "stations.records.fault-normal.start_s" in dropped(sample, tmp_path)
    with pytest.raises(AssertionError):
        assert_opens_whole(sample, models["coherent"])


def test_a_store(samples, tmp_path):
    pytest.importorskip("zarr")
    found, expected = gm.read_motions(samples / "motions.zarr"), stored.motions()
    assert_same_sites(found.sites, expected.sites)
    assert len(found) == 4
    for one, other in zip(found, expected, strict=True):
        for name in ("site_id", "realization", "component", "azimuth", "dt", "start_s"):
            assert getattr(one, name) == getattr(other, name)
        np.testing.assert_allclose(one.acceleration, other.acceleration, atol=1e-6)
    measures = gm.read_measures(samples / "motions.zarr")
    assert len(measures) == 14 + 9
    peaks = [np.abs(motion.acceleration).max() / 9.80665 for motion in expected]
    np.testing.assert_allclose(measures["pga_g"].ravel(), peaks)
    gm.write_motions(found, tmp_path / "copy.zarr")
    assert_same(gm.read_motions(tmp_path / "copy.zarr"), found)
    gm.write_motions(expected, tmp_path / "motions.zarr")
    assert not dropped(samples / "motions.zarr", tmp_path)


@pytest.mark.parametrize("name", stored.RUNS)
def test_a_folder_of_results_is_known_and_replaced_by_one_that_holds_as_much(
    samples, tmp_path, monkeypatch, name
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pygmsim.report.page.png_bytes", lambda *_, **__: b"")
    shutil.copytree(samples / name, name)
    stored.write_inputs()
    stored.run(name, "--overwrite")
    assert not dropped(samples / name, tmp_path)


def test_a_column_dropped_from_a_table_is_caught(samples, tmp_path):
    table = shutil.copytree(samples / "simulate", tmp_path / "simulate") / "motions.csv"
    table.write_text(table.read_text().replace("start_s,", ""))
    assert dropped(samples / "simulate", tmp_path) == {"motions.csv/start_s"}


def test_the_motions_of_a_folder_of_results(samples):
    rows = list(csv.DictReader((samples / "simulate/motions.csv").read_text().splitlines()))
    assert len(rows) == 2
    for row in rows:
        record = gm.read_record(samples / "simulate" / row["file"])
        assert record.component == row["component"]
        assert record.azimuth == stored.AZIMUTHS[row["component"]]
        assert record.start_s == pytest.approx(float(row["start_s"]))
        peak = np.abs(record.acceleration).max() / 9.80665
        assert peak == pytest.approx(float(row["pga_g"]), 1e-5)


@pytest.mark.parametrize("name", ["map", "map_sites"])
def test_a_map(samples, name):
    data = pytest.importorskip("xarray").load_dataset(samples / name / "parameters.nc")
    rows = list(csv.DictReader((samples / name / "parameters.csv").read_text().splitlines()))
    energies = [float(row["energy_m2_s3"]) for row in rows]
    np.testing.assert_allclose(data.energy.values.ravel(), energies, 1e-4)
    assert len(gm.read_sites(samples / name / "parameters.csv")) == len(rows)
