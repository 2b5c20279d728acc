"""The stamp that names a stored format and its version."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..._errors import InputError
from ..._version import __version__


def format_stamp(name: str, version: int) -> dict[str, Any]:
    """Return the fields that `check_format` reads, and the package's version."""
    return {"format": name, "format_version": version, "version": __version__}


def check_format(fields: Mapping[str, Any], name: str, newest: int, path: Path) -> None:
    """Refuse a file of another format, or of a later version than this package knows."""
    version = fields.get("format_version")
    if fields.get("format") != name or not isinstance(version, int) or version < 1:
        raise InputError(f"{path} is not a {name}.")
    if version > newest:
        raise InputError(
            f"{path} has format version {version}, and this pygmsim reads up to {newest}. "
            "Run: pip install --upgrade pygmsim"
        )
