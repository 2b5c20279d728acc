"""Writing records to files."""

import os
import re
from pathlib import Path

from ..._errors import InputError, listing, warn
from ...records.record import Record, check_record
from ..files.content import PathLike
from .formats import columns, opensees, peer

_WRITERS = {"at2": peer.written, "columns": columns.written, "opensees": opensees.written}
# Any ending that names a kind of file, but for AT2's own and those that fit all text.
_OTHER_SUFFIX = re.compile(r"(?i)\.(?!(?:at2|acc|txt|dat|peer)$)[a-z][a-z\d]{0,7}")

WRITTEN_FORMATS = tuple(_WRITERS)


def write_record(record: Record, path: PathLike, *, format: str = "at2") -> list[Path]:
    """Write a record, replacing any file of that name, and return the files written.

    Parameters
    ----------
    format
        "at2", the default whatever the file's name, is PEER's layout, in g. "columns" is time in s
        and acceleration in m/s².
        `read_record` reads both back, with the record's names, place, direction and start.
        "opensees" is four files of bare numbers in SI units, for Path time series. Their names
        are `path` with .time, .acc, .vel and .disp added.

    """
    check_record(record)
    contents = record_files(record, os.fspath(path), format)
    if format == "at2" and _OTHER_SUFFIX.fullmatch(Path(path).suffix):
        warn(
            f"{path} is written in PEER's AT2 layout, whatever its name suggests. Choose with "
            f"format=, one of {listing(_WRITERS)}; gm.to_trace leads to SAC and MiniSEED."
        )
    for name, content in contents.items():
        Path(name).write_bytes(content)
    return [Path(name) for name in contents]


def record_files(record: Record, name: str, format: str) -> dict[str, bytes]:
    """Return the content of each file that `write_record` writes, by its name."""
    writer = _WRITERS.get(str(format).lower())
    if writer is None:
        raise InputError(f"format must be one of {listing(_WRITERS)}, not {format!r}.")
    return {f"{name}{ending}": content for ending, content in writer(record).items()}
