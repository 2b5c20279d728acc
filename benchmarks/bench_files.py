"""Reading and writing records, and reading a table, beside the plainest way to do each."""

import csv
import tempfile
from pathlib import Path

import numpy as np

import pygmsim as gm
from tests import real_data

from .harness import Result, peak_memory_mb, speedup

SITES = 1_000_000


def split_and_convert(path):
    return np.array(path.read_bytes().split(b"\n", 4)[4].split(), dtype=np.float64)


def format_in_python(record, path):
    values = (record.acceleration / 9.80665).tolist()
    path.write_text("%15.7E" * len(values) % tuple(values))


def record_files():
    paths = sorted((real_data.earthquake("chichi") / "records").iterdir())
    for path in paths:
        path.read_bytes()  # So that neither side waits for the disk.
    yield speedup(
        f"Read {len(paths)} AT2 files",
        lambda: [len(gm.read_record(path)) for path in paths],
        {"split and NumPy": lambda: [len(split_and_convert(path)) for path in paths]},
        at_least=1,
        rounds=1,
    )
    records = [gm.read_record(path) for path in paths[:100]]
    with tempfile.TemporaryDirectory() as folder:
        targets = [(record, Path(folder, f"{index}.AT2")) for index, record in enumerate(records)]
        yield speedup(
            f"Write {len(records)} AT2 files",
            lambda: [gm.write_record(*target) for target in targets],
            {"Python's formatting": lambda: [format_in_python(*target) for target in targets]},
            rounds=1,
        )


def plain_loop(path):
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        return [(name, *map(float, numbers)) for name, *numbers in rows]


def site_table():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sites.csv")
        rows = (
            f"S{k},{34 + k / 1e6:.6f},{-118 - k / 1e6:.6f},{300 + k % 400}\n" for k in range(SITES)
        )
        path.write_text("site_id,latitude,longitude,vs30\n" + "".join(rows))
        peers = {"a plain csv loop": lambda: plain_loop(path)}
        yield speedup(
            "Read and check a table of a million sites",
            lambda: gm.read_sites(path),
            peers,
            rounds=1,
        )
        memory = peak_memory_mb(f"import pygmsim; pygmsim.read_sites({str(path)!r})")
        yield Result("Peak memory for that table", memory, "MB", at_most=500)


def run():
    yield from record_files()
    yield from site_table()
