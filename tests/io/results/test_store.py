import json
import shutil
import sys
from pathlib import Path

import coherent_fields
import numpy as np
import pytest
from large_runs import EVENT, assert_same, marked, python, scenario, sites_in_line
from made_up_region import EVENT as RECORDED
from made_up_region import recorded_at, scattered

import pygmsim as gm
from pygmsim.io.results import store, versions
from pygmsim.prediction.boore import bssa14

zarr = pytest.importorskip("zarr")

VERSION_1 = Path(__file__).parents[2] / "promises" / "c606d6e"


def stop_after(count):
    def progress(done, total):
        if done >= count:
            raise KeyboardInterrupt

    return progress


def interrupted(motions, path, count=2):
    with pytest.raises(KeyboardInterrupt):
        gm.write_motions(motions, path, progress=stop_after(count))
    return path.with_name(path.name + ".unfinished")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    motions, path = scenario(66, 2, component="both"), tmp_path_factory.mktemp("a") / "m.zarr"
    gm.write_motions(motions, path)
    return list(motions), path


def test_motions_come_back_as_they_were_written(written):
    made, path = written
    found = gm.read_motions(path)
    assert_same(found, made)
    assert_same([found.at("66", 2, "fault-parallel")], made[-1:])
    np.testing.assert_array_equal(found.sites.x_km, sites_in_line(66).x_km)
    assert [entry.name for entry in path.parent.iterdir()] == ["m.zarr"]


@pytest.mark.filterwarnings("error")
def test_xarray_opens_the_store(written):
    made, path = written
    data = pytest.importorskip("xarray").open_zarr(path)
    assert data.format_version == 3
    assert (json.loads(data.run)["seed"], json.loads(data.event)["magnitude"]) == (1, 6)
    assert data.acceleration.dims == ("realization", "site", "component", "sample")
    assert {"x_km", "y_km", "vs30"} <= set(data.coords)
    assert all("units" in array.attrs for array in data.data_vars.values())
    units = [data[name].units for name in ("acceleration", "pgv_cm_s", "cav_m_s", "psa_1s_g")]
    assert units == ["m/s2", "cm/s", "m/s", "g"]
    one, motion = data.sel(realization=2, site="66", component="fault-parallel"), made[-1]
    assert (int(one.npts), float(one.start_s)) == (len(motion), motion.start_s)
    samples = one.acceleration.dropna("sample")
    np.testing.assert_array_equal(samples, motion.acceleration.astype(np.float32))
    assert float(one.pga_g) == pytest.approx(np.abs(motion.acceleration).max() / 9.80665)
    rotd = gm.rotd_spectrum(*made[-2:], [1.0])[0] / 9.80665
    assert float(one["rotd50_1s_g"]) == pytest.approx(rotd)


def test_xarray_turns_a_store_into_netcdf(tmp_path):
    xarray = pytest.importorskip("xarray")
    gm.write_motions(motions := scenario(realizations=1), tmp_path / "m")
    xarray.open_zarr(tmp_path / "m").to_netcdf(tmp_path / "m.nc")
    data = xarray.load_dataset(tmp_path / "m.nc")
    samples = data.acceleration.sel(site="2").values.ravel()[: len(motions[1])]
    np.testing.assert_array_equal(samples, motions[1].acceleration.astype(np.float32))
    assert json.loads(data.run)["seed"] == 1


def test_padding_takes_no_disk(written):
    made, path = written
    size = sum(file.stat().st_size for file in (path / "acceleration").rglob("*") if file.is_file())
    assert size < 4 * sum(map(len, made)) < 0.7 * 4 * len(made) * max(map(len, made))


def test_measures_alone(tmp_path):
    gm.write_motions(motions := scenario(), tmp_path / "m", measures_only=True)
    arias = np.reshape([gm.intensity_measures(motion).arias for motion in motions], (3, 2, 1))
    np.testing.assert_array_equal(gm.read_measures(tmp_path / "m")["arias_m_s"], arias)
    assert not (tmp_path / "m" / "acceleration").exists()
    with pytest.raises(gm.InputError, match="only intensity measures"):
        gm.read_motions(tmp_path / "m")


@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
def test_any_number_of_workers_gives_the_same_spectral_motions(tmp_path):
    model = gm.RegionalModel(RECORDED, "spectral").fit(recorded_at(scattered(8)))
    motions = model.simulate(scattered(2, seed=1), realizations=4, seed=3)
    gm.write_motions(motions, tmp_path / "m", workers=3)
    assert_same(gm.read_motions(tmp_path / "m"), motions)


@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
def test_coherent_motions_keep_their_own_step(tmp_path):
    model = gm.CoherentModel(coherent_fields.EVENT).fit(coherent_fields.array(np.zeros((1, 2))))
    motions = model.simulate(coherent_fields.places([[0.1, 0], [0.2, 0]]), 2)
    gm.write_motions(motions, tmp_path / "m")
    assert gm.read_motions(tmp_path / "m")[0].dt == 0.02
    assert_same(gm.read_motions(tmp_path / "m"), motions)


def test_a_worker_process_that_dies_is_replaced(tmp_path):
    source = marked(motions := scenario(realizations=8), tmp_path, deaths=1)
    gm.write_motions(motions, tmp_path / "m", workers=2)
    assert len(source.notes("died")) == 1
    assert len(set(source.notes("unpacked"))) == len(source.notes("unpacked")) == 3
    assert_same(gm.read_motions(tmp_path / "m"), scenario(realizations=8))


@pytest.mark.slow
def test_a_script_without_a_main_guard_is_told_so(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import large_runs, pygmsim\n"
        "pygmsim.write_motions(large_runs.scenario(5000), 'm', workers=2)"
    )
    with python(script, cwd=tmp_path, stderr=-1, text=True) as process:
        assert "__main__" in process.communicate(timeout=200)[1].splitlines()[-1]


def test_an_unfinished_store_is_absent_and_resumes(tmp_path):
    source, path = marked(motions := scenario(), tmp_path), tmp_path / "m"
    folder = interrupted(motions, path, count=4)
    assert not path.exists()
    assert not list(folder.rglob(".z*"))
    with pytest.raises(gm.InputError, match="not finished"):
        gm.read_motions(path)
    for _ in range(2):
        gm.write_motions(motions, path)
        assert len(source.notes("made")) == 3
    assert_same(gm.read_motions(path), scenario())
    assert not folder.exists()


@pytest.mark.parametrize("damaged", ["files/acceleration/0/0/0/0", "journal/0.npz"])
@pytest.mark.parametrize("kept", [0, 100])
def test_a_chunk_that_was_cut_short_is_made_again(tmp_path, damaged, kept):
    file = interrupted(scenario(), tmp_path / "m") / damaged
    file.write_bytes(file.read_bytes()[:kept])
    gm.write_motions(scenario(), tmp_path / "m")
    assert_same(gm.read_motions(tmp_path / "m"), scenario())


def test_a_run_that_dies_at_the_very_end_resumes(tmp_path, monkeypatch):
    describe = store.describe
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(store, "describe", lambda *given, **more: describe(*given, **more) or 1 / 0)
        gm.write_motions(scenario(), tmp_path / "m")
    gm.write_motions(scenario(), tmp_path / "m")
    assert_same(gm.read_motions(tmp_path / "m"), scenario())


def test_a_run_resumes_only_with_the_same_inputs(tmp_path, monkeypatch):
    interrupted(scenario(), path := tmp_path / "m")
    model, sites = gm.ScenarioModel(EVENT), sites_in_line(2)
    for cause, motions, options in [
        ("seed", scenario(seed=2), {}),
        ("realizations", scenario(realizations=4), {}),
        ("sites", model.simulate(sites.replace(vs30=[500, 501]), 3, 1), {}),
        ("best estimate", model.simulate(sites, 3, 1, best_estimate=True), {}),
        ("model", scenario(region="chichi" if model.region != "chichi" else "northridge"), {}),
        ("output", scenario(), {"measures_only": True}),
    ]:
        with pytest.raises(gm.InputError, match=f"in: {cause}[^,]*(, records.*)?\\. Repeat"):
            gm.write_motions(motions, path, **options)
    with monkeypatch.context() as patch, pytest.raises(gm.InputError, match="pygmsim version"):
        patch.setattr(versions, "__version__", "0.0.1")
        gm.write_motions(scenario(), path)
    gm.write_motions(scenario(seed=2), path, overwrite=True)
    assert_same(gm.read_motions(path), scenario(seed=2))


def test_two_runs_cannot_share_a_path(tmp_path):
    def second_run(done, total):
        with pytest.raises(gm.InputError, match="Another run"):
            gm.write_motions(scenario(seed=2), tmp_path / "m", overwrite=True)

    gm.write_motions(scenario(), tmp_path / "m", progress=second_run)
    assert_same(gm.read_motions(tmp_path / "m"), scenario())


def test_only_a_store_is_replaced_and_only_when_asked(tmp_path):
    gm.write_motions(scenario(), path := tmp_path / "m")
    with pytest.raises(gm.InputError, match="overwrite=True"):
        gm.write_motions(scenario(seed=2), path)
    gm.write_motions(scenario(seed=2), path, overwrite=True)
    assert_same(gm.read_motions(path), scenario(seed=2))
    for name in ("thesis", "draft.unfinished"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "text").write_text("mine")
        with pytest.raises(gm.InputError, match="is not a"):
            gm.write_motions(scenario(), tmp_path / name.partition(".")[0], overwrite=True)
        assert (tmp_path / name / "text").read_text() == "mine"


@pytest.mark.parametrize("name", ["acceleration/0/0/0/0", "npts/0/0/0", "vs30/0", "site/0"])
@pytest.mark.parametrize("content", [None, b"rubbish" * 9])
def test_a_damaged_store_is_not_misread(tmp_path, name, content):
    path = shutil.copytree(VERSION_1 / "motions.zarr", tmp_path / "m")
    (path / name).unlink() if content is None else (path / name).write_bytes(content)
    with pytest.raises(gm.InputError, match="damaged"):
        list(gm.read_motions(path))


@pytest.mark.parametrize("name", ["acceleration/0/0/0/0", "npts/0/0/0", "vs30/0", "pga_g/0/0/0"])
def test_a_flipped_bit_or_a_short_chunk_is_named(tmp_path, name):
    gm.write_motions(scenario(), path := tmp_path / "m")
    earlier = shutil.copytree(VERSION_1 / "motions.zarr", tmp_path / "earlier")
    whole = (path / name).read_bytes()
    flips = [whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :] for at in (1, 9, 21)]
    cases = [(path, each) for each in (*flips, whole[:-3], b"")]
    for folder, content in [*cases, (earlier, (earlier / name).read_bytes()[:-3])]:
        (folder / name).write_bytes(content)
        with pytest.raises(gm.InputError, match=f"the chunk {name} is cut short or altered"):
            gm.read_measures(folder), list(gm.read_motions(folder))


def test_zarr_itself_checks_the_checksums(tmp_path):
    gm.write_motions(scenario(), path := tmp_path / "m")
    content = bytearray((path / "vs30/0").read_bytes())
    content[-1] ^= 1
    (path / "vs30/0").write_bytes(content)
    with pytest.raises(RuntimeError, match="checksum"):
        zarr.open_group(path, mode="r")["vs30"][:]


@pytest.mark.parametrize("key", ["chunks", "dtype", "shape", "metadata", "filters", "id"])
def test_a_damaged_key_of_the_metadata_gets_our_own_message(tmp_path, key):
    gm.write_motions(scenario(), path := tmp_path / "m")
    text = (path / ".zmetadata").read_text()
    (path / ".zmetadata").write_text(text.replace(f'"{key}"', f'"x{key}"'))
    with pytest.raises(gm.InputError, match=r"is damaged: its \.zmetadata"):
        list(gm.read_motions(path))


def test_a_run_that_cannot_be_resumed_gives_the_true_reason(tmp_path, monkeypatch):
    def motions():
        model = gm.ScenarioModel(EVENT, gmm=lambda *given: bssa14(*given))
        return model.simulate(sites_in_line(2), 3)

    interrupted(motions(), tmp_path / "own")
    with pytest.raises(gm.InputError, match=r"gmm is a function .* It cannot be resumed"):
        gm.write_motions(motions(), tmp_path / "own")
    with monkeypatch.context() as patch:
        patch.setattr(versions, "__version__", "0.0.1")
        interrupted(scenario(), tmp_path / "old")
    with pytest.raises(gm.InputError, match=r"in: pygmsim version \(0.0.1 then, \S+ now\)\. Rep"):
        gm.write_motions(scenario(), tmp_path / "old")


def test_a_newer_store_is_refused(tmp_path):
    (tmp_path / ".zattrs").write_text(json.dumps({"format": "pygmsim store", "format_version": 4}))
    with pytest.raises(gm.InputError, match=r"version 4.*upgrade"):
        gm.read_motions(tmp_path)


def test_mistakes_are_named(tmp_path, monkeypatch):
    for message, motions, options in [
        ("not list", [], {}),
        ("more than the limit", scenario(realizations=10**9), {}),
        ("workers must be", scenario(), {"workers": 0}),
        ("not both", scenario(), {"workers": 2, "client": object()}),
    ]:
        with pytest.raises(gm.InputError, match=message):
            gm.write_motions(motions, tmp_path / "m", **options)
    monkeypatch.setitem(sys.modules, "zarr", None)
    with pytest.raises(gm.InputError, match=r"pygmsim\[cluster\]"):
        gm.write_motions(scenario(), tmp_path / "m")
    assert not list(tmp_path.iterdir())
