"""The folder of results, which holds a whole run or none of it."""

import argparse
import json
import os
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Self

from .._errors import InputError, is_full_disk, listing, plural
from .inputs import Inputs
from .terminal import say

SUMMARY, REPORT = "summary.json", "report.html"

_INVENTORY = ".pygmsim-files.json"
_UNFINISHED, _RESUMABLE = ".pygmsim-unfinished-", ".pygmsim-resumable"


class OutputFolder:
    """A run's files. They gather out of sight, and `publish` moves them into `--out`.

    Enter it, with `with`, before any long work: that is when a folder in use is refused.

    Parameters
    ----------
    arguments
        The command's arguments, with `out` and `overwrite`.
    writes
        The files and folders to be written besides the report and the summary, so that a clash
        with the user's own files shows at once.
    resumable
        Whether to keep the files of a run that dies after writing in the folder `work`. The next
        such run finds them there, and at `path`.

    Attributes
    ----------
    arguments
        As given.
    inputs
        What the command reads. None of it is replaced or deleted.
    reported
        Whether a report is wanted.

    """

    def __init__(
        self, arguments: argparse.Namespace, writes: Iterable[str] = (), *, resumable: bool = False
    ) -> None:
        self.folder = Path(arguments.out)
        self.arguments = arguments
        self.inputs, self.reported = Inputs(arguments), not getattr(arguments, "no_report", False)
        self._writes = (SUMMARY, *[REPORT] * self.reported, *writes)
        self._resumable = resumable
        self._named = {_INVENTORY}
        self.work = self.folder / _RESUMABLE / "work"

    def __enter__(self) -> Self:
        self._is_new = not os.path.lexists(self.folder)
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            self._replaceable = _with_folders(self._earlier_files())
            self._refuse_clashes(self._writes, self._replaceable)
            self._staging = self.folder / _RESUMABLE
            if not self._resumable:
                self._staging = Path(tempfile.mkdtemp(prefix=_UNFINISHED, dir=self.folder))
            (self._staging / "new").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            reason = "it is a file" if self.folder.is_file() else error.strerror
            raise InputError(
                f"Results cannot go in {self.folder}: {reason}. Choose another --out."
            ) from error
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        kept = self._resumable and _files_in(self.work)
        if error and is_full_disk(error):
            if isinstance(error, OSError):
                error.filename = error.filename or str(self.folder)
            error.add_note("Make room.")
        if (
            self._resumable
            and error
            and (isinstance(error, KeyboardInterrupt) or is_full_disk(error))
        ):
            made = (
                f"The motions made so far are kept in {self.folder}"
                if kept
                else "No motion is lost"
            )
            error.add_note(f"{made}: give the same command again to resume the run.")
        if not kept:
            shutil.rmtree(self._staging, ignore_errors=True)
        if self._is_new:
            with suppress(OSError):
                self.folder.rmdir()

    def path(self, name: str) -> Path:
        """Return where to write, for now, the file or folder that will be `name` in the results."""
        if not _is_inside(name):
            raise ValueError(f"{name!r} leads out of the folder of results.")
        if "/" not in name:
            self._refuse_clashes([name], self._replaceable)
        self._named.add(_top(name))
        path = self._staging / "new" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def claims(self, path: Path) -> bool:
        """Return whether a path is that of a result, of this run or the last, or is in one."""
        root, path = self.folder.resolve(), path.resolve()
        if not path.is_relative_to(root):
            return False
        name = path.relative_to(root).as_posix()
        return name in {".", *self._replaceable} or _top(name) in {
            *self._writes,
            _RESUMABLE,
            _INVENTORY,
        }

    def publish(self) -> None:
        """Put the run in place of any earlier one."""
        new, old = self._staging / "new", self._staging / "old"
        # What a run that died has left is no result, unless this run took it up.
        names = [name for name in _files_in(new) if _top(name) in self._named]
        earlier = self._earlier_files()
        self._refuse_clashes(names, earlier)
        gone = earlier - {_INVENTORY, *names}
        deleted = f"Deleted {self._earlier_run(gone)}." if gone else None
        names = [_INVENTORY, *sorted(set(names) - {_INVENTORY}, key=SUMMARY.__eq__)]
        (new / _INVENTORY).write_text(json.dumps({"format_version": 1, "files": names}))
        # The summary marks a whole run, so it is the first to go and the last to arrive.
        leaving = sorted(earlier, key=SUMMARY.__ne__)
        # Folders that hold nothing of the user's move whole, so that none is ever seen in part.
        tops = {_top(name) for name in [*names, *leaving] if "/" in name}
        whole = {top for top in tops if _holds_only(self.folder, top, earlier)}
        leaving, names = (
            list(dict.fromkeys(_top(name) if _top(name) in whole else name for name in each))
            for each in (leaving, names)
        )
        shutil.rmtree(old, ignore_errors=True)
        _move_all(
            [(self.folder / name, old / name) for name in leaving]
            + [(new / name, self.folder / name) for name in names]
        )
        if deleted:
            say(deleted)
        for folder in sorted(_with_folders(earlier) - earlier, reverse=True):
            with suppress(OSError):
                (self.folder / folder).rmdir()
        for leftover in [self._staging, *self.folder.glob(f"{_UNFINISHED}*")]:
            shutil.rmtree(leftover, ignore_errors=True)

    def _earlier_run(self, files: Iterable[str]) -> str:
        """Return, in words, which command wrote the earlier results and what some files are."""
        try:
            command = json.loads((self.folder / SUMMARY).read_bytes())["command"]
        except (OSError, ValueError, KeyError, TypeError):
            command = "pygmsim"
        tops = Counter(_top(name) + "/" * ("/" in name) for name in files if name != _INVENTORY)
        parts = (
            f"{top} ({plural(count, 'file')})" if top.endswith("/") else top
            for top, count in sorted(tops.items(), key=lambda item: (-item[1], item[0]))
        )
        return f"earlier results of {command}: {listing(parts, 12)}"

    def _is_input(self, name: str) -> bool:
        path, root = self.folder / name, self.folder.resolve()
        # A folder of input around the results would hold them all, so there only what may be
        # another run's records is spared.
        foreign = "/" in name and _top(name) not in self._writes
        around = self.inputs.folders_around(path)
        return bool(self.inputs.role(path)) or any(foreign or root in f.parents for f in around)

    def _earlier_files(self) -> set[str]:
        """Return the files of an earlier run that this one may replace."""
        try:
            names = json.loads((self.folder / _INVENTORY).read_text())["files"]
        except (OSError, ValueError, KeyError, TypeError):
            return set()
        root = self.folder.resolve()
        paths = {name: (root / name).resolve() for name in names if _is_inside(name)}
        files = {
            name
            for name, path in paths.items()
            if path.is_relative_to(root) and path.is_file() and not self._is_input(name)
        }
        if files - {_INVENTORY} and not self.arguments.overwrite:
            raise InputError(
                f"{self.folder} holds {self._earlier_run(files)}. Choose another --out to keep "
                "them. --overwrite would delete them all."
            )
        return files

    def _refuse_clashes(self, names: Iterable[str], ours: set[str]) -> None:
        for name in names:
            path = self.folder / name
            if name not in ours and (path.is_file() or _files_in(path)):
                what = self.inputs.role(path) or "not an earlier result that may be"
                raise InputError(
                    f"{path} would be overwritten, and is {what}. Move it, or choose another --out."
                )


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or none."""
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun):
            if not source.exists():
                target.replace(source)
        raise


def _top(name: str) -> str:
    return name.partition("/")[0]


def _holds_only(folder: Path, top: str, files: set[str]) -> bool:
    """Return whether `top` is absent, or a real folder that holds the files and nothing else."""
    if not os.path.lexists(folder / top):
        return True
    found = {path.relative_to(folder).as_posix() for path in (folder / top).rglob("*")}
    return bool(found) and found <= _with_folders(files) and not (folder / top).is_symlink()


def _with_folders(files: set[str]) -> set[str]:
    return files | {parent.as_posix() for name in files for parent in Path(name).parents[:-1]}


def _files_in(folder: Path) -> list[str]:
    return [path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()]


def _is_inside(name: str) -> bool:
    return not Path(name).anchor and ".." not in Path(name).parts
