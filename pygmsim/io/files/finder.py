"""Finding the files that a table names, whichever system it was written on."""

import unicodedata
from functools import cache
from pathlib import Path

from . import archives


class FileFinder:
    """Resolves paths from a folder, with either slash and, if need be, in any letter case."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._entries = cache(_entries_by_key)

    def __call__(self, name: str) -> Path | None:
        """Return the path of a file, an archive's member or a channel (name#2), or None."""
        if path := self._find(name):
            return path
        file, _, channel = name.rpartition("#")
        path = self._find(file) if file else None
        return path.with_name(f"{path.name}#{channel}") if path else None

    def _find(self, name: str) -> Path | None:
        relative = Path(name.strip('"').replace("\\", "/"))
        path = self.folder
        try:
            if (path / relative).is_file():
                return path / relative
            for depth, part in enumerate(relative.parts):
                if path.is_file():
                    member = path.joinpath(*relative.parts[depth:])
                    return member if archives.files(member) else None
                matches = [] if (path / part).exists() else self._entries(path).get(_key(part), [])
                path /= matches[0] if len(matches) == 1 else part
            return path if path.is_file() else None
        except (OSError, ValueError):
            return None


def _entries_by_key(folder: Path) -> dict[str, list[str]]:
    entries: dict[str, list[str]] = {}
    for path in folder.iterdir():
        entries.setdefault(_key(path.name), []).append(path.name)
    return entries


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
