"""A file's bytes, and the encoding that they show."""

import codecs
import os
from pathlib import Path

from ..._errors import InputError
from .limits import check_limit

PathLike = str | os.PathLike[str]

FALLBACK_ENCODING = "cp1252"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def file_bytes(path: Path, most: int) -> bytes:
    """Return a file's content, if it has no more than `most` bytes."""
    try:
        with path.open("rb") as file:
            size = path.stat().st_size
            check_limit(size, most, f"bytes in {path}")
            return file.read(size or most)  # A pipe has no size.
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"{path} cannot be read: {reason}.") from None


def marked_encoding(content: bytes) -> str | None:
    """Return the Unicode encoding that the bytes show, or None if they are in some code page."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8" if content.isascii() or _is_utf8(content) else None


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True
