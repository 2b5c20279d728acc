"""The jobs that users run, beside the release: a motion, a fit, one site's command, the demo."""

import tempfile
import time
from pathlib import Path

import numpy as np

from tests.real_data import earthquake

from .harness import output_of, share
from .release import built, release_output_of

CHICHI = """
import time, warnings
import numpy as np
import pygmsim as gm

def seconds(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start

def fit():
    global model
    event = gm.read_event({event!r})
    model = gm.RegionalModel(event).fit(gm.read_stations({stations!r}, event=event))

warnings.simplefilter("ignore", gm.InputWarning)
fitting = min(seconds(fit) for _ in range(2))
random = np.random.default_rng(0)
sites = gm.Sites(None, random.uniform(22.5, 25, 128), random.uniform(120.2, 121.6, 128))
making = min(seconds(lambda: sum(map(len, model.simulate(sites, {options})))) for _ in range(2))
print(fitting, making / len(sites))
"""


def chichi():
    folder = earthquake("chichi")
    files = {"event": str(folder / "event.json"), "stations": str(folder / "stations.csv")}
    sides = (output_of, "workers=1"), (release_output_of, "workers=1")
    turns = [
        [run(CHICHI.format(**files, options=options)).split() for run, options in sides]
        for _ in range(4)
    ]
    (fit, motion), (old_fit, old_motion) = np.array(turns, dtype=float).min(axis=0)
    yield share("A Chi-Chi motion on one thread", motion, old_motion, 1.3)
    yield share("Reading and fitting Chi-Chi", fit, old_fit, 1.3)


def command_seconds(run, words):
    with tempfile.TemporaryDirectory() as folder:
        words = ["pygmsim", *map(str, words), "--out", str(Path(folder, "out"))]
        start = time.perf_counter()
        run(f"import sys, pygmsim.cli; sys.argv = {words!r}; sys.exit(pygmsim.cli.main())")
        return time.perf_counter() - start


def command(name, words, at_most, rounds):
    runs = output_of, release_output_of
    turns = [[command_seconds(run, words) for run in runs] for _ in range(rounds)]
    return share(name, *map(min, zip(*turns, strict=True)), at_most)


def northridge():
    source = earthquake("northridge")
    with tempfile.TemporaryDirectory() as folder:
        sites = Path(folder, "sites.csv")
        sites.write_text("site_id,latitude,longitude,vs30\nbridge,34.2,-118.45,350\n")
        words = ["simulate", "--event", source / "event.json", "--sites", sites]
        words += ["--stations", source / "stations.csv", "--component", "both"]
        name = "The command for eleven pairs at one Northridge site, with its report"
        return command(name, [*words, "--realizations", 11], 1.3, rounds=4)


def run():
    built()
    yield from chichi()
    yield northridge()
    yield command("The demo", ["demo"], 1.3, rounds=1)
