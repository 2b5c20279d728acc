"""The largest jobs: 100,000 motions streamed to a Zarr store, and maps of a million sites.

The store needs about 4 GB in the temporary folder. PYGMSIM_BENCH_SCALE=0.02 makes 2 % of it.
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

import pygmsim as gm
from pygmsim.io.tables.csv_writer import write_csv
from tests import real_data

from . import bench_kriging, bench_simulation
from .harness import Result, duration

SCALE = float(os.environ.get("PYGMSIM_BENCH_SCALE", 1))
SITES, REALIZATIONS, TIMED_REALIZATIONS = round(5000 * SCALE), 20, 2
COMMAND = "import sys; from pygmsim.cli import main; sys.exit(main())"


def write_sites(stations, path):
    """Write sites over all the network: each within a few km of a station, on like ground."""
    random = np.random.default_rng(0)
    rows = random.integers(len(stations), size=SITES)
    places = [stations.sites.latitude[rows], stations.sites.longitude[rows]]
    columns = [*random.normal(places, 0.02), stations.sites.vs30[rows]]
    header = ["site_id", "latitude", "longitude", "vs30"]
    write_csv(path, header, zip(range(1, SITES + 1), *columns, strict=True))


def summed_peak_gb(command):
    """Run a command, and return the sum of each of its processes' peak memory. Linux only."""
    peaks = {}
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        parent = psutil.Process(process.pid)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess, OSError, IndexError):
                for each in [parent, *parent.children(recursive=True)]:
                    status = Path(f"/proc/{each.pid}/status").read_text()
                    peaks[each.pid] = int(status.split("VmHWM:")[1].split()[0])
            time.sleep(0.25)
    assert process.returncode == 0, command
    return sum(peaks.values()) * 1024 / 1e9


def whole_command(source, folder):
    options = {
        "--event": source / "event.json",
        "--stations": source / "stations.csv",
        "--sites": folder / "sites.csv",
        "--realizations": REALIZATIONS,
        "--format": "zarr",
        "--workers": 2,
        "--out": folder / "out",
    }
    words = [str(word) for option in options.items() for word in option]
    start = time.perf_counter()
    peak = summed_peak_gb([sys.executable, "-c", COMMAND, "simulate", *words])
    seconds, store = time.perf_counter() - start, folder / "out" / "motions.zarr"
    motions = gm.read_motions(store)
    assert len(motions) == SITES * REALIZATIONS and motions[-1].acceleration.any()
    size = sum(file.stat().st_size for file in store.rglob("*")) / 1e9
    detail = (
        f"the whole command on two workers, each process's peak summed; {duration(seconds)}; "
        f"{size:.3g} GB on disk"
    )
    name = f"Memory to stream {len(motions):,} Chi-Chi motions"
    return Result(name, peak, "GB", at_most=2, detail=detail)


def two_workers_against_one(motions, folder):
    seconds = []
    for workers in (1, 2):
        start = time.perf_counter()
        gm.write_motions(motions, folder / f"{workers}.zarr", workers=workers)
        seconds.append(time.perf_counter() - start)
    for one, two in zip(*(gm.read_motions(folder / f"{n}.zarr") for n in (1, 2)), strict=True):
        assert np.array_equal(one.acceleration, two.acceleration)
    detail = (
        f"write_motions on {len(motions):,} motions, with the workers' start but not the fit; "
        f"one {duration(seconds[0])}; two {duration(seconds[1])}"
    )
    return Result(
        "Two processes against one", seconds[0] / seconds[1], "times as fast", 1.7, detail=detail
    )


def city():
    source = real_data.earthquake("chichi")
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings():
        warnings.simplefilter("ignore", gm.InputWarning)
        folder, event = Path(name), gm.read_event(source / "event.json")
        stations = gm.read_stations(source / "stations.csv", event=event)
        write_sites(stations, folder / "sites.csv")
        model, sites = gm.RegionalModel(event).fit(stations), gm.read_sites(folder / "sites.csv")
        results = [
            two_workers_against_one(model.simulate(sites, TIMED_REALIZATIONS, workers=1), folder),
            whole_command(source, folder),
        ]
    return results


def run():
    yield bench_kriging.memory("13 variables at a million sites", "cokrige_groups(10**6)", 1000)
    yield bench_simulation.paper_map(1_000_000)[1]
    yield from city()
