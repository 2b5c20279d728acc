"""Run every job on a synthetic earthquake, and leave input files to copy as templates."""

import argparse
import csv
import json
import shlex
from collections.abc import Iterable
from contextlib import chdir
from dataclasses import asdict
from pathlib import Path

import numpy as np

from .._arrays import Floats
from ..geometry.event import Event
from ..geometry.sites import Sites
from ..io.records.writing import write_record
from ..io.tables.csv_writer import write_csv
from ..network.stations import Stations
from ..report.demo import SYNTHETIC, Recovered, demo_page
from ..simulation.coherent.synthetic import synthetic_array, synthetic_supports
from ..simulation.scenario.synthetic import synthetic_event, synthetic_sites, synthetic_stations
from . import options
from .deform import run_published_example
from .main import run_command
from .results import Results
from .terminal import say

_INPUTS = "--event inputs/event.json --stations inputs/stations.csv"
_OPTIONS = {
    "simulate": "--sites inputs/sites.csv --component both --realizations 5",
    "validate": "--realizations 8",
    "map": "--spacing 1",
}
_ARRAY = "--stations inputs/array/stations.csv"
_COMMANDS = {
    **{job: f"{job} {_INPUTS} {words}" for job, words in _OPTIONS.items()},
    "supports": f"simulate --method coherent --event inputs/event.json {_ARRAY} "
    "--sites inputs/supports.csv --component h1 --deformation no --realizations 5",
    "array": f"deform {_ARRAY} --measure pearson",
}
_JOBS = (*_COMMANDS, "deform")
_FOLDERS = ("inputs", *_JOBS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_output(parser, default="demo")


def run(arguments: argparse.Namespace) -> None:
    """Write the inputs, run the commands on them, and write a page that leads to the results."""
    with Results(arguments, _FOLDERS) as results:
        say(SYNTHETIC)
        event, stations, sites = synthetic_event(), synthetic_stations(), synthetic_sites()
        folders = [results.path(name) for name in _FOLDERS]
        # From inside the folder, the paths in the commands and their summaries stay true.
        with chdir(folders[0].parent):
            write_inputs(Path("inputs"), event, stations, sites)
            array = synthetic_array(event)
            _write_stations(Path("inputs", "array"), array)
            _write_table(
                Path("inputs", "supports.csv"), _columns("site_id", synthetic_supports(event))
            )
            commands = {job: _ran(job) for job in _JOBS}
            summaries = {job: json.loads(Path(job, "summary.json").read_text()) for job in _JOBS}
            recovered = Recovered(array.sites, _c_plane(Path("array", "c_plane.csv")))
        headline = {
            "synthetic": True,
            "event": event.name,
            "stations": len(stations),
            "motions": summaries["simulate"]["motions"],
            "psa_error": summaries["validate"]["psa_error"],
            "stress": summaries["deform"]["stress"],
            "folded_fraction": summaries["deform"]["folded_fraction"],
            "deformation_error": recovered.errors()[0],
            "commands": commands,
            "results": {job: f"{job}/summary.json" for job in _JOBS},
        }
        results.finish(demo_page(event, stations, sites, commands, summaries, recovered), headline)
    print(f"The demo ran these commands in {results.folder}:", *commands.values(), sep="\n  ")


def write_inputs(folder: Path, event: Event, stations: Stations, sites: Sites) -> None:
    """Write event.json, stations.csv, sites.csv and records/."""
    _write_stations(folder, stations)
    described = {name: value for name, value in asdict(event).items() if value is not None}
    (folder / "event.json").write_text(json.dumps(described, indent=2) + "\n")
    _write_table(folder / "sites.csv", _columns("site_id", sites))


def _write_stations(folder: Path, stations: Stations) -> None:
    (folder / "records").mkdir(parents=True)
    columns = _columns("station_id", stations.sites)
    for number, records in enumerate(stations.channels.values(), 1):
        files = [f"records/{name}_h{number}.AT2" for name in stations.ids]
        for record, file in zip(records, files, strict=True):
            write_record(record, folder / file)
        columns[f"file_h{number}"] = files
        columns[f"azimuth_h{number}"] = [record.azimuth for record in records]
    _write_table(folder / "stations.csv", columns)


def _write_table(path: Path, columns: dict[str, Iterable[object]]) -> None:
    write_csv(path, list(columns), zip(*columns.values(), strict=True))


def _c_plane(path: Path) -> Floats:
    """Return the stations' places on the C plane, from the table that `deform` wrote."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        return np.array(
            [[float(row["c_x_km"]), float(row["c_y_km"])] for row in csv.DictReader(file)]
        )


def _columns(id_column: str, sites: Sites) -> dict[str, Iterable[object]]:
    places = {name: getattr(sites, name) for name in ("latitude", "longitude", "vs30")}
    return {id_column: sites.ids, **places}


def _ran(job: str) -> str:
    """Run one job, and return its command."""
    if job == "deform":
        words = run_published_example(Path("inputs"), Path(job))
    else:
        run_command(words := f"{_COMMANDS[job]} --out {job}".split())
    return shlex.join(["pygmsim", *words])
