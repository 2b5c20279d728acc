"""Writing records to files."""

import os
from pathlib import Path

from ..._errors import InputError, listing
from ...records.record import Record
from .formats import columns, opensees, peer

_WRITERS = {"at2": peer.written, "columns": columns.written, "opensees": opensees.written}

WRITTEN_FORMATS = tuple(_WRITERS)


def write_record(
    record: Record, path: str | os.PathLike[str], *, format: str = "at2"
) -> list[Path]:
    """Write a record, replacing any file of that name, and return the files written.

    Parameters
    ----------
    format
        "at2" is PEER's layout, in g. "columns" is time in s and acceleration in m/s².
        `read_record` reads both back, with the record's names, place, direction and start.
        "opensees" is four files of bare numbers in SI units, for Path time series. Their names
        are `path` with .time, .acc, .vel and .disp added.

    """
    contents = record_files(record, os.fspath(path), format)
    for name, content in contents.items():
        Path(name).write_bytes(content)
    return [Path(name) for name in contents]


def record_files(record: Record, name: str, format: str) -> dict[str, bytes]:
    """Return the content of each file that `write_record` writes, by its name."""
    writer = _WRITERS.get(str(format).lower())
    if writer is None:
        raise InputError(f"format must be one of {listing(_WRITERS)}, not {format!r}.")
    return {f"{name}{ending}": content for ending, content in writer(record).items()}
