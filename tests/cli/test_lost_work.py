"""No option costs a user an input, and no result goes without a word."""

import shutil

import pytest
from command_runs import refusal, run, words

from pygmsim.cli import main, motion_files

pytestmark = pytest.mark.usefixtures("undrawn")


@pytest.fixture
def own(inputs, tmp_path):
    return shutil.copytree(inputs, tmp_path / "own")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "name", ["sites.csv", "event.json", "stations.csv", "records/S3_h2.AT2", "records/../sites.csv"]
)
def test_a_saved_model_never_replaces_an_input(own, tmp_path, capsys, name):
    before, options = contents(own), ("--save-model", own / name, "--overwrite")
    assert "never replaced" in refusal(capsys, "simulate", own, tmp_path / "out", *options)
    assert contents(own) == before


def test_an_input_is_known_through_a_link(own, tmp_path, capsys):
    (link := tmp_path / "link.csv").hardlink_to(own / "sites.csv")
    options = ("--save-model", link, "--overwrite")
    assert "the input --sites" in refusal(capsys, "simulate", own, tmp_path / "out", *options)


def test_a_saved_model_replaces_nothing_but_a_saved_model(own, tmp_path, capsys):
    options = ("--stations", own / "records", "--save-model", own / "records/S0_h1.AT2")
    line = refusal(
        capsys, "simulate", own, tmp_path / "out", *options, "--overwrite", stations=False
    )
    assert "not a saved model" in line


@pytest.mark.parametrize("name", ["summary.json", "motions/model.zip"])
def test_a_saved_model_and_the_results_cannot_share_a_place(own, tmp_path, capsys, name):
    options = ("--save-model", tmp_path / "out" / name)
    assert "place of a result" in refusal(capsys, "simulate", own, tmp_path / "out", *options)


def test_motions_that_serve_as_records_outlast_an_overwrite(own, tmp_path):
    out, scenario = tmp_path / "out", {"stations": False}
    run("simulate", own, out, "--sites", own / "stations.csv", **scenario)
    header, *lines = (own / "stations.csv").read_text().splitlines()
    lines = [",".join(line.split(",")[:4]) for line in lines]
    files = [out / f"motions/{line.split(',')[0]}_fault-normal_001.AT2" for line in lines]
    table = [",".join(header.split(",")[:4]) + ",file", *map("{},{}".format, lines, files)]
    (own / "stations.csv").write_text("\n".join(table))
    run("map", own, out, "--spacing", 20, "--overwrite")
    assert all(file.is_file() for file in files)
    assert not (out / "motions.csv").exists()


def test_the_refusal_says_what_would_go_and_the_deletion_is_reported(inputs, tmp_path, capsys):
    run("simulate", inputs, tmp_path, stations=False)
    capsys.readouterr()
    assert main(words("validate", inputs, tmp_path)) == 2
    line = capsys.readouterr().err
    assert "results of simulate: motions/ (3 files), motions.csv" in line
    assert "Choose another --out to keep them. --overwrite would delete" in line
    run("validate", inputs, tmp_path, "--realizations", 2, "--overwrite")
    deleted = "Deleted earlier results of simulate: motions/ (3 files), motions.csv."
    assert deleted in capsys.readouterr().err


def test_too_many_motions_are_refused_before_any_is_made(inputs, tmp_path, capsys):
    lines = ["site_id,x_km,y_km,vs30", *(f"P{k},{k / 10},5,400" for k in range(201))]
    (sites := tmp_path / "sites.csv").write_text("\n".join(lines))
    options = ("--sites", sites, "--realizations", 1_000_000)
    line = refusal(capsys, "simulate", inputs, tmp_path / "out", *options, stations=False)
    assert "201,000,000 motions are more than the limit of 200,000,000" in line


def test_ctrl_c_says_that_the_run_can_be_resumed(inputs, tmp_path, capsys, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    command = words("simulate", inputs, tmp_path, stations=False)
    with monkeypatch.context() as patch:
        patch.setattr(motion_files, "write_csv", interrupt)
        assert main(command) == 130
    assert "give the same command again to resume" in capsys.readouterr().err
    assert main(command) == 0
    assert "Resuming: 3 of 3" in capsys.readouterr().err


@pytest.mark.parametrize("saved", [False, True])
def test_a_full_disk_names_the_path_and_says_how_to_resume(inputs, tmp_path, capsys, saved):
    resource = pytest.importorskip("resource")
    out, model = tmp_path / "out", tmp_path / "model.zip"
    command = words("simulate", inputs, out, *["--save-model", model] * saved, stations=False)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100 if saved else 5000, limits[1]))
    try:
        status = main(command)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    line = capsys.readouterr().err.splitlines()[-1]
    assert status == 1
    assert f" {model if saved else out}: File too large. Make room." in line
    assert "same command again to resume" in line
    assert main(command) == 0


@pytest.mark.parametrize("twice", ["--component h1 --component h2", "--event b.json"])
def test_a_second_file_or_component_is_refused(inputs, tmp_path, capsys, twice):
    line = refusal(capsys, "simulate", inputs, tmp_path / "out", *twice.split())
    assert f"{twice.split()[0]}: it is given twice" in line


def test_another_option_that_is_given_twice_is_warned_of(inputs, tmp_path, capsys):
    assert run("simulate", inputs, tmp_path, "--seed", 1, "--seed", 2, stations=False)["seed"] == 2
    assert "--seed is given twice" in capsys.readouterr().err
