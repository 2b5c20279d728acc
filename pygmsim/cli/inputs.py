"""The files that a command reads, which nothing that it writes may replace."""

import argparse
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from .._errors import InputError
from ..io.stations.reading import is_collection
from ..io.stations.table import read_station_table

_WRITTEN = ("out", "save_model")


class Inputs:
    """What a command's arguments lead it to read, under whatever name or link.

    Attributes
    ----------
    named
        The paths that are given, by their flags: every argument that is a Path or holds some,
        but for those that are written to.

    """

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._options = vars(arguments)
        self.named = {
            f"--{name.replace('_', '-')}": paths
            for name, value in self._options.items()
            if name not in _WRITTEN and (paths := list(_paths_in(value)))
        }

    def role(self, path: Path) -> str | None:
        """Return, in words, what a file is to the command; or None if it is not read."""
        return self._roles.get(_identity(path))

    def folders_around(self, path: Path) -> list[Path]:
        """Return the folders of input that a path lies in, resolved."""
        folders = (each.resolve() for paths in self.named.values() for each in paths)
        return [folder for folder in folders if folder in path.resolve().parents]

    @cached_property
    def _roles(self) -> dict[object, str]:
        roles = {_identity(path): "a record in the station table" for path in self._records()}
        for flag, paths in self.named.items():
            roles |= {_identity(_file_around(path)): f"the input {flag}" for path in paths}
        roles.pop(None, None)
        return roles

    def _records(self) -> Iterator[Path]:
        tables = [(path, self._options.get("folder")) for path in self.named.get("--stations", ())]
        tables += [(path, None) for _, *paths in self._options.get("other") or () for path in paths]
        encoding = self._options.get("encoding")
        for table, folder in tables:
            # What is wrong with the table is said when it is read for its own sake.
            with warnings.catch_warnings(action="ignore"), suppress(InputError):
                if not is_collection(table):
                    _, rows = read_station_table(table, None, None, None, folder, encoding, False)
                    sources = (source for row in rows for source in (*row.sources, row.vertical))
                    yield from [_file_around(source.path) for source in sources if source]


def _paths_in(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _paths_in(item)


def _file_around(path: Path) -> Path:
    """Return the file that holds an archive's member or a channel (name#2), or else the path."""
    whole = path.parent / path.name.rpartition("#")[0]
    return next((each for each in (path, whole, *path.parents) if each.is_file()), path)


def _identity(path: Path) -> object:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    # Some file systems give every file the number 0.
    return (status.st_dev, status.st_ino or path.resolve())
