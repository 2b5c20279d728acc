"""Making motions and writing them, a chunk at a time, with the tables that list them."""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import warn
from ..io.files.names import file_stems
from ..io.records.writing import WRITTEN_FORMATS, record_files
from ..io.results.runs import ROTD_NAMES, Files, Run, Table, opened_run, run_recipe
from ..io.results.store import fill_store
from ..io.tables.csv_writer import write_csv
from ..records.measures import measure_names
from ..report.tally import Tally
from ..simulation.motions import Motion, Motions
from .results import Results
from .terminal import counter, say

FOLDER, STORE, TABLE, ROTD_TABLE = "motions", "motions.zarr", "motions.csv", "rotd50.csv"
FORMATS = (*WRITTEN_FORMATS, "zarr", "measures")

_HEADER = ("site_id", "realization", "component", "file", "start_s", *measure_names(), "misfit")
_ROTD_HEADER = ("site_id", "realization", *measure_names()[-len(ROTD_NAMES) :])
# By format: the ending that a motion's name is given, and what the listed file adds to it.
_ENDINGS = {"at2": (".AT2", ""), "columns": (".txt", ""), "opensees": ("", ".acc")}
_DESCRIPTIONS = {
    "at2": "AT2 files in g",
    "columns": "columns of s and m/s²",
    "opensees": "series for OpenSees in SI units",
}
_MANY_MOTIONS = 20_000


def whereabouts(format: str) -> str:
    """Return, in words, where a run's motions are."""
    listed = f"{TABLE} lists each one with its measures."
    if format not in WRITTEN_FORMATS:
        return (
            f"In the store {STORE}, in m/s². {listed}"
            if format == "zarr"
            else f"Not kept. {listed}"
        )
    return f"In {FOLDER}/, as {_DESCRIPTIONS[format]}. {listed}"


def outputs(format: str) -> list[str]:
    """Return the files and folders that a format may write. The first holds any motions."""
    return [STORE if format == "zarr" else FOLDER] * (format != "measures") + [TABLE, ROTD_TABLE]


@contextmanager
def written(
    motions: Motions, results: Results, arguments: argparse.Namespace, client: Any
) -> Iterator[Tally]:
    """Write every motion, motions.csv and, for two horizontals, rotd50.csv.

    A run that died is resumed, and this one can be until the `with` block ends.
    """
    format, recipe = arguments.format, run_recipe(motions, arguments.format)
    names = _MotionFiles(format, file_stems(motions.sites.ids), motions.realizations)
    if format in WRITTEN_FORMATS and len(motions) > _MANY_MOTIONS:
        warn(
            f"{len(motions):,} motions make a great many files. --format zarr keeps them in one "
            "store, a quarter of the size; --format measures keeps only their measures."
        )
    files = None if format == "measures" else results.path(outputs(format)[0])
    discard = arguments.overwrite
    with opened_run(motions, recipe, results.work, files, discard, "add --overwrite") as run:
        table = _completed(run, names, arguments.workers or 1, client)
        write_csv(results.path(TABLE), _HEADER, _rows(motions, table, names), digits=7)
        if ROTD_NAMES[0] in (table.dtype.names or ()):
            write_csv(results.path(ROTD_TABLE), _ROTD_HEADER, _rotd_rows(motions, table), digits=7)
        tally = Tally(motions, run.spectra)
        for rows in table:
            measures = np.stack([rows[name] for name in measure_names()], axis=-1)
            tally.add(slice(0, len(rows)), measures)
        yield tally


@dataclass(frozen=True, eq=False)
class _MotionFiles:
    """Names motions, and turns a chunk of them into files in any process."""

    format: str
    stems: Sequence[str]
    realizations: int

    def __call__(self, chunk: Sequence[Motion], rows: slice) -> Files:
        files: Files = {}
        width = len(chunk) // (rows.stop - rows.start)
        for number, motion in enumerate(chunk):
            name = self._name(rows.start + number // width, motion.component, motion.realization)
            files |= record_files(motion, name, self.format)
        return files

    def listed(self, row: int, component: str, realization: int) -> str:
        """Return the entry of the table's `file` column."""
        if self.format not in WRITTEN_FORMATS:
            return STORE if self.format == "zarr" else ""
        return f"{FOLDER}/{self._name(row, component, realization)}{_ENDINGS[self.format][1]}"

    def _name(self, row: int, component: str | None, realization: int) -> str:
        digits = max(3, len(str(self.realizations)))
        return f"{self.stems[row]}_{component}_{realization:0{digits}}{_ENDINGS[self.format][0]}"


def _completed(run: Run, names: _MotionFiles, workers: int, client: Any) -> Table:
    if run.done:
        say(f"Resuming: {run.done:,} of {len(run.motions):,} motions were made already.")
    with counter("Simulating") as progress:
        sharing = {"workers": workers, "client": client, "progress": progress}
        if names.format == "zarr":
            return fill_store(run, **sharing)
        return run.complete(None if names.format == "measures" else names, **sharing)


def _rows(motions: Motions, table: Table, names: _MotionFiles) -> Iterator[list[object]]:
    for realization, rows in enumerate(table, 1):
        values = np.stack([rows[name] for name in _HEADER[4:]], axis=-1)
        for row, site_id in enumerate(motions.sites.ids):
            for component, numbers in zip(motions.components, values[row].tolist(), strict=True):
                file = names.listed(row, component, realization)
                yield [site_id, realization, component, file, *numbers]


def _rotd_rows(motions: Motions, table: Table) -> Iterator[list[object]]:
    for realization, rows in enumerate(table[list(ROTD_NAMES)], 1):
        for site_id, spectrum in zip(motions.sites.ids, rows.tolist(), strict=True):
            yield [site_id, realization, *spectrum]
