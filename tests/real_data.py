"""Where the real records are. They belong to others, and are not part of the project."""

import os
import shutil
import tarfile
import tempfile
from pathlib import Path

import pygmsim as gm

CHECKOUT = Path(__file__).resolve().parents[1]
ROOT = Path(os.environ.get("PYGMSIM_DATA") or CHECKOUT.parent / "shared")


def earthquake(name):
    """Return the folder that holds event.json, the station tables and all the records."""
    source = ROOT / "data" / name
    archives = sorted(source.glob("*.tar.xz"))
    if not archives:
        return source
    unpacked = CHECKOUT / "build" / "records" / name
    if not unpacked.is_dir():
        unpacked.parent.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(dir=unpacked.parent))
        for path in archives:
            with tarfile.open(path) as archive:
                archive.extractall(staging, filter="data")
        for path in source.rglob("*"):
            if path.is_file() and path not in archives:
                copy = staging / path.relative_to(source)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)
        try:
            staging.rename(unpacked)
        except OSError:
            if not unpacked.is_dir():
                raise
            shutil.rmtree(staging)  # Another process was there first.
    return unpacked


def network(name, component=None):
    """Return an earthquake and its stations, from the table that has the verticals."""
    folder = earthquake(name)
    event = gm.read_event(folder / "event.json")
    table = max(folder.glob("stations*.csv"), key=lambda path: len(path.name))
    return event, gm.read_stations(table, event=event, component=component)
