"""ASDF files, which hold an earthquake, its stations and their records in HDF5."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Floats
from .._errors import InputError
from .files.content import PathLike
from .files.limits import MAX_FILE_BYTES, MAX_SAMPLES, check_limit

_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def is_hdf5(path: PathLike) -> bool:
    """Return whether a path is an HDF5 file, as every ASDF file is."""
    try:
        if not Path(path).is_file():  # Reading a pipe would use it up.
            return False
        with Path(path).open("rb") as file:
            return file.read(len(_SIGNATURE)) == _SIGNATURE
    except OSError:
        return False


def quakeml_bytes(path: PathLike) -> bytes:
    """Return the QuakeML document in an ASDF file."""
    with opened(path) as file:
        document = text_at(file, "QuakeML")
    if not document.strip():
        raise InputError(f"{path} holds no earthquake. Give the event in a file of its own.")
    return document


def rupture_outlines(path: PathLike) -> list[Floats]:
    """Return the pieces of the fault that gmprocess keeps, as (latitude, longitude, depth_km)."""
    with opened(path) as file:
        models = item_at(file, "AuxiliaryData", "RuptureModels")
        if not (names := sorted(models or (), key=lambda name: not name.endswith("_default"))):
            return []
        cells, vertices = (values_of(item_at(models, names[0], k)) for k in ("Cells", "Vertices"))
        if cells.ndim != 2 or cells.shape[1] < 3:  # A point.
            return []
        if cells.min(initial=0) < 0 or cells.max(initial=0) >= len(vertices):
            raise InputError("the cells of its rupture model do not fit the vertices.")
        check_limit(cells.size, MAX_SAMPLES, "corners of a fault")
        return list(vertices.reshape(len(vertices), 3)[:, [1, 0, 2]][cells.astype(np.intp)])


def values_of(data: Any) -> Any:
    """Return a data set's values, unless they or one of its chunks would take too much memory."""
    size = max(data.nbytes, math.prod(data.chunks or (0,)) * data.dtype.itemsize)
    check_limit(size, MAX_FILE_BYTES, f"unpacked bytes in {data.name}")
    return data[()]


@contextmanager
def opened(path: PathLike) -> Iterator[Any]:
    """Open an ASDF file with h5py. What its damage raises becomes an InputError."""
    try:
        import h5py
    except ImportError:
        raise InputError(f"Reading {path} needs h5py. Run: pip install 'pygmsim[asdf]'") from None
    try:
        with h5py.File(path, "r") as file:
            if "ASDF" not in str(file.attrs.get("file_format")):
                raise InputError(f"{path} is an HDF5 file, but not ASDF.")
            yield file
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError(f"{path} cannot be read as ASDF: {error}.") from None


def item_at(group: Any, *names: str) -> Any:
    """Return a group or a data set, or None. Whatever lies in other files counts as absent."""
    import h5py

    for name in names:
        if not (
            isinstance(group, h5py.Group)
            and isinstance(group.get(name, getlink=True), h5py.HardLink)
        ):
            return None
        group = group[name]
    elsewhere = isinstance(group, h5py.Dataset) and (group.external or group.is_virtual)
    return None if elsewhere else group


def text_at(group: Any, *names: str) -> bytes:
    """Return a document that is kept as an array of bytes: empty if there is none."""
    data = item_at(group, *names)
    if not getattr(data, "size", 0):
        return b""
    content = values_of(data)
    return bytes(content if isinstance(content, bytes) else content.tobytes()).rstrip(b"\0")
