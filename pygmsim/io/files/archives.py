"""Files, wherever they lie: on disk, compressed, or in archives within archives.

A member is named as if its archive were a folder: event.zip/station.zip/east.v2.
Nothing is ever unpacked to disk.
"""

import bz2
import gzip
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from ..._errors import InputError, listing
from . import limits
from .content import file_bytes
from .limits import LimitError, check_limit

_Loader = Callable[[], bytes]
_Parts = tuple[str, ...]

_COMPRESSIONS: dict[bytes, Callable[[BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_CHUNK_BYTES = 2**20
_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, ValueError, NotImplementedError, OverflowError),
)


@dataclass(frozen=True)
class File:
    """A file's name, a function for its unpacked content, and one for the XML files beside it."""

    path: Path
    content: _Loader
    xml_beside: Callable[[], list["File"]]


def files(path: Path) -> list[File]:
    """Return the file that a path names, or all that are in the archive that it names."""
    # Unlike Path's, these tests do not raise on a name that is too long or may not be seen.
    outer = next((part for part in (path, *path.parents) if os.path.exists(part)), path)  # noqa: PTH110
    if not os.path.isfile(outer):  # noqa: PTH113
        raise InputError(
            "it is a folder, not a file." if os.path.isdir(path) else "there is no such file."  # noqa: PTH112
        )
    inside = path.relative_to(outer).parts
    if inside:
        status = outer.stat()
        members = _kept_members(outer.resolve(), (status.st_mtime_ns, status.st_size))
    else:
        members = _members(outer)

    def xml_beside() -> list[File]:
        found = [parts for parts in members if parts and _is_xml(parts[-1])]
        return [*map(file, found), *_xml_on_disk(outer.parent)]

    def file(parts: _Parts) -> File:
        return File(outer.joinpath(*parts), members[parts], xml_beside)

    if inside in members:
        return [file(inside)]
    chosen = [file(parts) for parts in members if parts[: len(inside)] == inside]
    if not chosen:
        held = listing("/".join(parts) for parts in members if parts) or "no files"
        lead = "there is no such file. " if inside else ""
        raise InputError(f"{lead}{outer.name} holds {held}.")
    return chosen


def unpacked_bytes(path: Path, most: int) -> bytes:
    """Return the content of one file, which may be compressed or alone in an archive.

    A workbook, though it is a zip archive, is returned whole.
    """
    if os.path.exists(path) or not any(map(os.path.isfile, path.parents)):  # noqa: PTH110
        data = file_bytes(path, most)
        is_workbook = _is_zip(data) and (path.suffix == ".xlsx" or b"xl/workbook" in data)
        if is_workbook or not (_is_archive(data) or _decompressor(data)):
            return data
    try:
        if len(found := files(path)) != 1:
            raise InputError(f"it holds {len(found)} files. Name one, as in {path.name}/NAME.")
        data = found[0].content()
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None
    check_limit(len(data), most, f"bytes in {path}")
    return data


def is_clutter(parts: _Parts) -> bool:
    """Return whether a relative path is one of those that operating systems leave about."""
    return any(part.startswith(".") or part in ("__MACOSX", "Thumbs.db") for part in parts)


def _is_xml(name: str) -> bool:
    return name.lower().removesuffix(".gz").endswith("xml")


def _xml_on_disk(folder: Path) -> list[File]:
    paths = [folder / name for name in sorted(os.listdir(folder)) if _is_xml(name)]  # noqa: PTH208
    return [File(path, partial(_whole_content, path), list) for path in paths]


def _whole_content(path: Path) -> bytes:
    return files(path)[0].content()


def _is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _is_archive(data: bytes) -> bool:
    return _is_zip(data) or data[257:262] == b"ustar"


def _decompressor(data: bytes) -> Callable[[BytesIO], Any] | None:
    return next((way for mark, way in _COMPRESSIONS.items() if data.startswith(mark)), None)


def _check_size(head: bytes, size: int) -> None:
    limit = limits.MAX_UNPACKED_BYTES if _is_archive(head) else limits.MAX_FILE_BYTES
    check_limit(size, limit, "bytes in one file")


def _disk_content(path: Path) -> bytes:
    try:
        with path.open("rb", buffering=0) as file:
            _check_size(file.read(512), path.stat().st_size)
            file.seek(0)
            return file.read()
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror}.") from None


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"the archive is damaged or cut short ({error}). Fetch it again."
        ) from None


def _drained(open_stream: Callable[[], IO[bytes]]) -> bytes:
    """Return all that a stream holds, stopping as soon as that is too much."""
    content = BytesIO()
    with _unpacking(), open_stream() as stream:
        head = chunk = stream.read(_CHUNK_BYTES)
        while chunk:
            content.write(chunk)
            _check_size(head, content.tell())
            chunk = stream.read(_CHUNK_BYTES)
    return content.getvalue()


def _decompressed(way: Callable[[BytesIO], Any], load: _Loader) -> bytes:
    return _drained(lambda: way(BytesIO(load())))


def _refuse(reason: str) -> bytes:
    raise InputError(reason)


def _zip_stream(archive: zipfile.ZipFile, item: zipfile.ZipInfo) -> IO[bytes]:
    if item.flag_bits & 1:
        raise InputError("it is locked with a password. Unpack the archive first.")
    # The library unpacks the other methods in one piece, which no limit could stop.
    if item.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("it is packed by an unusual method. Unpack the archive first.")
    return archive.open(item)


def _entries(data: bytes) -> Iterator[tuple[str, int, Callable[[], Any]]]:
    """Yield the name and size of each file in an archive, and a function that opens it."""
    if _is_zip(data):
        zipped = zipfile.ZipFile(BytesIO(data))
        for item in zipped.infolist():
            if not item.filename.endswith(("/", "\\")):
                yield item.filename, item.file_size, partial(_zip_stream, zipped, item)
        return
    tar = tarfile.TarFile(fileobj=BytesIO(data))
    for entry in tar:
        if entry.isfile():
            yield entry.name, entry.size, partial(tar.extractfile, entry)
    # The library takes a missing or damaged header for the end of the archive.
    if data[tar.offset : tar.offset + 512] != bytes(512):
        raise EOFError("its end is missing")


class _Index:
    """The files within one file on disk, by their path in it. It keeps to the limits."""

    def __init__(self) -> None:
        self.members: dict[_Parts, _Loader] = {}
        self._bytes = self._count = 0

    def add(self, parts: _Parts, load: _Loader, depth: int = 0) -> None:
        """Add a file or, if it is an archive, what it holds."""
        check_limit(depth, limits.MAX_NESTING, "layers of archives")
        data = load()
        if way := _decompressor(data):
            self.add(parts, partial(_decompressed, way, load), depth + 1)
            return
        if _is_archive(data):
            self._add_archive(parts, data, depth)
        else:
            self.members[parts] = load
        self._charge(len(data), 0)

    def _add_archive(self, parts: _Parts, data: bytes, depth: int) -> None:
        entries = []
        with _unpacking():
            for name, size, open_stream in _entries(data):
                self._charge(size, 1)
                entries.append((name, size, open_stream))
        for name, size, open_stream in sorted(entries, key=lambda entry: entry[0]):
            inner = tuple(part for part in re.split(r"[/\\:]", name) if part.strip("."))
            if not inner or is_clutter(inner):
                continue
            while parts + inner in self.members:
                inner = (*inner[:-1], f"{inner[-1]}~{len(self.members)}")
            self._add_member(parts + inner, size, open_stream, depth + 1)

    def _add_member(
        self, parts: _Parts, size: int, open_stream: Callable[[], Any], depth: int
    ) -> None:
        load = partial(_drained, open_stream)
        try:
            with _unpacking(), open_stream() as stream:
                head = stream.read(512)
            _check_size(head, size)
            if _is_archive(head) or _decompressor(head):
                self.add(parts, load, depth)
            else:
                self.members[parts] = load
        except LimitError:
            raise
        except InputError as error:
            self.members[parts] = partial(_refuse, str(error))

    def _charge(self, size: int, count: int) -> None:
        self._bytes += size
        self._count += count
        check_limit(self._bytes, limits.MAX_UNPACKED_BYTES, "unpacked bytes")
        check_limit(self._count, limits.MAX_MEMBERS, "files in one archive")


@lru_cache(maxsize=2)
def _kept_members(path: Path, version: tuple[int, int]) -> dict[_Parts, _Loader]:
    """Return an archive's index, which is kept because a table names its members one by one."""
    return _members(path)


def _members(path: Path) -> dict[_Parts, _Loader]:
    index, data = _Index(), _disk_content(path)
    index.add((), lambda: data)
    return index.members
