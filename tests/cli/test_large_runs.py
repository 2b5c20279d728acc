"""Runs on several processes and on a real Dask cluster, with parts of them killed."""

import csv
import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from large_runs import EVENT, assert_same, marked, python, scenario, wait_until
from made_up_region import recorded_at, scattered

import pygmsim as gm
from pygmsim._parallel import cluster as _cluster
from pygmsim.cli import main, motion_files

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")
pytest.importorskip("zarr")

# Each listens on free ports of the loopback address only, and ends by itself in ten minutes.
SCHEDULER = """
import asyncio, sys
from distributed import Scheduler
async def serve():
    place = dict(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0")
    async with Scheduler(scheduler_file=sys.argv[1], **place) as scheduler:
        await asyncio.wait_for(scheduler.finished(), 600)
asyncio.run(serve())
"""
WORKER = """
import asyncio, sys
from distributed import Worker
async def serve():
    place = dict(host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0")
    async with Worker(sys.argv[1], nthreads=1, local_directory=".", **place) as worker:
        await asyncio.wait_for(worker.finished(), 600)
asyncio.run(serve())
"""
COMMAND = "import sys; from pygmsim.cli import main; sys.exit(main())"


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler and two workers, in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    options, file = {"cwd": folder, "stderr": subprocess.DEVNULL}, folder / "scheduler.json"
    with ExitStack() as stack:
        scheduler = stack.enter_context(python("-c", SCHEDULER, file, **options))
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        workers = [stack.enter_context(python("-c", WORKER, address, **options)) for _ in "ab"]
        client = stack.enter_context(distributed.Client(address, timeout=5, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(scheduler=scheduler, workers=workers, client=client, address=address)


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    """The start of a command whose motions are those of `scenario`."""
    monkeypatch.chdir(tmp_path)
    event = {"magnitude": 6, "hypocenter": vars(EVENT.hypocenter), "strike_deg": 30}
    (tmp_path / "event.json").write_text(json.dumps(event))
    (tmp_path / "sites.csv").write_text("site_id,x_km,y_km,vs30\n1,10,5,500\n2,20,5,500\n")
    return "simulate --event event.json --sites sites.csv --seed 1"


def run(command):
    return main(command.split())


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def contents(folder):
    files = [folder / "motions.csv", *(folder / "motions").glob("*")]
    return {file.name: file.read_bytes() for file in files}


def test_a_cluster_makes_the_same_coherent_motions(cluster, tmp_path):
    model = gm.ScenarioModel(EVENT, gmm="bssa14", component="all")
    sites = gm.Sites(["A", "B"], x_km=[10, 10.1], y_km=[5, 5], vs30=400)
    motions = model.simulate(sites, 2, coherency="upsar", direction=200)
    gm.write_motions(motions, tmp_path / "m", client=cluster.client)
    assert_same(gm.read_motions(tmp_path / "m"), motions)


def test_a_cluster_that_loses_a_worker_gives_the_same_motions(cluster, tmp_path, monkeypatch):
    source, killed = marked(motions := scenario(realizations=60), tmp_path), []

    def kill_a_worker(done, total):
        if not killed and len(set(makers := source.notes("made"))) == 2:
            assert len(makers) <= done / 2 + 6  # Only three tasks a worker are under way.
            cluster.workers[0].kill()
            killed.append(done / total)

    cluster.client.run(exec, "import large_runs")
    gm.write_motions(motions, tmp_path / "m", client=cluster.client, progress=kill_a_worker)
    assert 0 < killed[0] < 1
    assert_same(gm.read_motions(tmp_path / "m"), scenario(realizations=60))
    assert sorted(source.notes("unpacked")) == sorted(worker.pid for worker in cluster.workers)

    # With no worker left, or no scheduler, a run stops, and it can be resumed anywhere.
    monkeypatch.setattr(_cluster, "PATIENCE_S", 1)
    motions, path = scenario(realizations=20), tmp_path / "n"
    with pytest.raises(ConnectionError, match="no workers"):
        gm.write_motions(
            motions, path, client=cluster.client, progress=lambda *_: cluster.workers[1].kill()
        )
    gm.write_motions(motions, path)
    assert_same(gm.read_motions(path), motions)


@pytest.mark.usefixtures("undrawn")
@pytest.mark.slow
def test_the_command_on_a_cluster_and_the_loss_of_its_scheduler(cluster, inputs, tmp_path):
    assert run(f"{inputs} --realizations 4 --out a --scheduler {cluster.address}") == 0
    assert run(f"{inputs} --realizations 4 --out b") == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    with pytest.raises(ConnectionError, match="cluster was lost"):
        gm.write_motions(
            scenario(realizations=30),
            tmp_path / "m",
            client=cluster.client,
            progress=lambda *_: cluster.scheduler.kill(),
        )


def test_a_worker_of_another_version_is_refused():
    with pytest.raises(gm.InputError, match=r"this run has 0\.0\.1"):
        _cluster._Parcel(b"", "0.0.1").call(0)


def test_a_scheduler_that_cannot_be_used_gives_one_line(inputs, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(_cluster, "CONNECT_S", 0.5)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        command = f"{inputs} --out a --scheduler tcp://127.0.0.1:{held.getsockname()[1]}"
        assert run(command) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert "No Dask scheduler answers at tcp://127.0.0.1:" in line
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert run(command) == 2
        assert "pip install 'pygmsim[cluster]'" in capsys.readouterr().err
    assert not (tmp_path / "a").exists()


@pytest.mark.parametrize(
    ("format", "workers"), [("zarr", 2), pytest.param("at2", 1, marks=pytest.mark.slow)]
)
@pytest.mark.usefixtures("undrawn")
def test_a_killed_run_resumes(inputs, tmp_path, capsys, format, workers):
    command, out = f"{inputs} --realizations 60 --format {format}", tmp_path / "a"
    with python("-c", COMMAND, *f"{command} --out a --workers {workers}".split()) as process:
        wait_until((out / ".pygmsim-resumable" / "work" / "journal" / "5.npz").exists)
        children = psutil.Process(process.pid).children()
        process.kill()
    assert len(children) >= (workers if workers > 1 else 0)
    wait_until(lambda: all(map(has_ended, children)))
    assert [entry.name for entry in out.iterdir()] == [".pygmsim-resumable"]
    (staged,) = out.glob("*/new")
    first_five = ["motions/*_00[1-5].AT2", "motions.zarr/acceleration/[0-4]/0/0/0"]
    finished = {
        file.relative_to(staged): file.stat().st_mtime_ns
        for pattern in first_five
        for file in staged.glob(pattern)
    }
    assert len(finished) >= 5

    assert run(f"{command} --out a --seed 2") == 2
    assert "differs from this one in: seed" in capsys.readouterr().err
    assert run(f"{command} --out a") == 0
    assert "Resuming" in capsys.readouterr().err
    assert {name: (out / name).stat().st_mtime_ns for name in finished} == finished
    assert not (out / ".pygmsim-resumable").exists()
    if format == "zarr":
        assert_same(gm.read_motions(out / "motions.zarr"), scenario(realizations=60))
    else:
        assert run(f"{command} --out b") == 0
        assert contents(out) == contents(tmp_path / "b")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.usefixtures("undrawn")
def test_overwrite_discards_an_unfinished_run(inputs, tmp_path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(motion_files, "Tally", lambda *_: 1 / 0)
        run(f"{inputs} --component both --out a")
    assert run(f"{inputs} --format measures --out a --overwrite") == 0
    names = {entry.name for entry in (tmp_path / "a").glob("[!.]*")}
    assert {"motions.csv", "summary.json"} <= names
    assert not names & {"motions", "rotd50.csv"}


def test_every_format_lists_the_same_measures(inputs, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(motion_files, "_MANY_MOTIONS", 7)
    tables, out = {}, tmp_path / "a"
    command = f"{inputs} --component both --realizations 2 --out a --overwrite"
    for format, file in [("zarr", "motions.zarr"), ("at2", "motions/2_fault-parallel_002.AT2")]:
        assert run(f"{command} --format {format}") == 0
        assert ("--format zarr" in capsys.readouterr().err) == (format == "at2")
        tables[format] = rows = table(out / "motions.csv")
        assert [row.pop("file") for row in rows][-1] == file
        assert (out / file).exists()
    assert not (out / "motions.zarr").exists()
    assert tables["zarr"] == tables["at2"]
    first, second = scenario(realizations=2, component="both")[-2:]
    pgv = 100 * gm.intensity_measures(second).pgv
    assert float(tables["zarr"][-1]["pgv_cm_s"]) == pytest.approx(pgv)
    rotd = gm.rotd_spectrum(first, second, [1.0])[0] / 9.80665
    assert float(table(out / "rotd50.csv")[-1]["psa_1s_g"]) == pytest.approx(rotd)


@pytest.mark.usefixtures("undrawn")
def test_a_saved_model_stands_for_the_inputs(inputs, tmp_path, capsys):
    stations = recorded_at(scattered(6))
    lines = ["station_id,latitude,longitude,vs30,file"]
    for row, (name, record) in enumerate(zip(stations.ids, stations.records, strict=True)):
        gm.write_record(record, f"{name}.AT2")
        place = f"{stations.sites.latitude[row]},{stations.sites.longitude[row]}"
        lines.append(f"{name},{place},400,{name}.AT2")
    (tmp_path / "stations.csv").write_text("\n".join(lines))
    (tmp_path / "sites.csv").write_text("site_id,latitude,longitude\nP,35.1,-118\n")
    fitted = f"{inputs} --stations stations.csv --save-model m.zip --method"
    saved = "simulate --sites sites.csv --seed 1 --model m.zip"
    assert run(f"{fitted} huang-wang --out a") == run(f"{saved} --out b") == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert json.loads((tmp_path / "b" / "summary.json").read_text())["method"] == "huang-wang"
    for command, message in [
        (f"{fitted} kriging", "m.zip exists"),
        (f"{saved} --component both", "Leave out --component"),
        ("simulate --sites sites.csv", "Give --event"),
    ]:
        assert run(f"{command} --out c") == 2
        assert message in capsys.readouterr().err
