"""Reading records from files of any format."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._arrays import positive
from ..._errors import InputError, listing, warn
from ..._parallel.progress import Progress, counted
from ...records.record import Record
from ..directions import orientation
from ..files import archives
from ..files.archives import File
from ..files.content import PathLike
from . import detection
from .channel import OptionError
from .formats import stationxml


@dataclass(frozen=True)
class Member:
    """One file of a folder or archive: its records, or the reason why it gave none.

    Attributes
    ----------
    path
        The file. A member of an archive is named as if the archive were a folder.
    records
        Each channel, under the path by which `read_record` reads it alone.
    fault
        Why the file could not be read. Its message does not name the file.
    doubts
        What is to be warned of in its records.

    """

    path: Path
    records: dict[Path, Record] = field(default_factory=dict)
    fault: InputError | None = None
    doubts: Sequence[str] = ()


def read_records(
    path: PathLike, *, dt: float | None = None, units: str | None = None, inventory: Any = None
) -> list[Record]:
    """Return every channel of acceleration in a file or archive, whose content tells its format.

    Parameters
    ----------
    path
        A file. "event.zip/east.v2" names a member of an archive, and "station.v2#up" one
        channel, as `read_record`'s `component` does.
    dt, units
        The time step in s, and the samples' unit, for a file that does not state them. A value
        that contradicts the file is an error.
    inventory
        For raw counts, a StationXML file or an ObsPy Inventory. By default, the XML files
        beside the record are searched.

    """
    if dt is not None:
        positive(dt, "The time step dt")
    try:
        found, component = _files_and_component(Path(path))
    except InputError as error:
        raise _located(path, error) from None
    members = [_member(file, dt, units, inventory) for file in found]
    _warn_of((member.path, member.doubts) for member in members)
    members = [member for member in members if not _is_metadata(member)] or members
    records = [record for member in members for record in member.records.values()]
    faults = [_located(member.path, member.fault) for member in members if member.fault]
    if not records and len(faults) == 1:
        raise faults[0]
    reasons = listing(faults, 3)
    if not records:
        kind = OptionError if any(isinstance(f, OptionError) for f in faults) else InputError
        raise kind(f"{path} holds no record that can be read. {reasons}".strip())
    if faults:
        warn(f"{len(faults)} of the files in {path} gave no record. {reasons}")
    return records if component is None else [_chosen(records, component, path)]


def read_record(
    path: PathLike,
    *,
    dt: float | None = None,
    units: str | None = None,
    component: str | None = None,
    inventory: Any = None,
) -> Record:
    """Return a file's only channel, or the one that `component` names.

    `component` is the channel's name in the file ("HNE"), its place counting from 1 ("2"), or
    its direction ("north", "up", "090"). The other arguments are those of `read_records`.
    """
    records = read_records(path, dt=dt, units=units, inventory=inventory)
    if component is not None:
        return _chosen(records, str(component), path)
    if len(records) > 1:
        raise InputError(f"{path} holds {_choices(records)}")
    return records[0]


def read_members(
    path: PathLike,
    *,
    dt: float | None = None,
    units: str | None = None,
    progress: Progress | None = None,
) -> Iterator[Member]:
    """Yield each file in a folder or archive, and in those within it, in order of name.

    Hidden files and StationXML are passed over. Links to folders are not followed.
    """
    root = Path(path)
    folder, doubted = root.is_dir(), []
    for source in counted(_files_under(root), progress) if folder else [root]:
        try:
            found = archives.files(source)
        except InputError as error:
            yield Member(source, fault=error)
            continue
        files = found if folder else counted(found, progress)
        for member in (_member(file, dt, units, None) for file in files):
            doubted.append((member.path, member.doubts))
            if not _is_metadata(member):
                yield member
    _warn_of(doubted)


def _warn_of(doubted: Iterable[tuple[Path, Sequence[str]]]) -> None:
    """Warn of each doubt once, naming the files that share it."""
    sharing = defaultdict(list)
    for path, doubts in doubted:
        for doubt in doubts:
            sharing[doubt].append(path)
    for doubt, (first, *rest) in sharing.items():
        names = (path.name if path.parent == first.parent else path for path in rest)
        others = f" The same holds for {listing(names, 20)}." if rest else ""
        warn(f"{first}: {doubt}{others}")


def _is_metadata(member: Member) -> bool:
    return isinstance(member.fault, detection.MetadataError)


def _files_under(root: Path) -> list[Path]:
    paths = (Path(folder, name) for folder, _, names in os.walk(root) for name in names)
    return sorted(path for path in paths if not archives.is_clutter(path.relative_to(root).parts))


def _located(path: PathLike, error: InputError) -> InputError:
    return type(error)(f"{path}: {error}")


def _files_and_component(path: Path) -> tuple[list[File], str | None]:
    """Return the files that a path names, and what follows a # that is no part of their name."""
    try:
        return archives.files(path), None
    except InputError:
        name, _, component = path.name.rpartition("#")
        if not name or os.path.exists(path):  # noqa: PTH110
            raise
    return archives.files(path.parent / name), component


def _member(file: File, dt: float | None, units: str | None, inventory: Any) -> Member:
    sensors = partial(stationxml.inventories, inventory, file.xml_beside)
    try:
        # A damaged number may overflow on its way to the check that refuses it.
        with np.errstate(all="ignore"):
            channels = detection.channels(file.content(), file.path.name)
            channels = stationxml.all_calibrated(channels, units, sensors)
            records = [channel.record(dt, units) for channel in channels]
    except InputError as error:
        return Member(file.path, fault=error.with_traceback(None))
    doubts = list(dict.fromkeys(doubt for channel in channels for doubt in channel.doubts))
    named = dict(zip(_channel_paths(file.path, records), records, strict=True))
    return Member(file.path, named, doubts=doubts)


def _channel_paths(path: Path, records: Sequence[Record]) -> list[Path]:
    """Return a path for each channel: by name if the names are plain and differ, else by place."""
    if len(records) == 1:
        return [path]
    names = [record.component or "" for record in records]
    plain = {name.casefold() for name in names if name.replace("-", "").isalnum()}
    if len(plain) < len(names):
        # A channel may be named "2", and no channel is named "no.2".
        prefix = "no." if any(name.isdigit() for name in names) else ""
        names = [f"{prefix}{place}" for place in range(1, len(names) + 1)]
    return [path.with_name(f"{path.name}#{name}") for name in names]


def _chosen(records: list[Record], component: str, path: PathLike) -> Record:
    wanted = component.strip().casefold()
    azimuth, vertical = orientation(wanted)
    places = [(f"{place}", f"no.{place}") for place in range(1, len(records) + 1)]
    matches = (
        [r for r in records if (r.component or "").casefold() == wanted]
        or [r for r, names in zip(records, places, strict=True) if wanted in names]
        or [r for r in records if vertical and r.vertical]
        or [r for r in records if azimuth is not None and r.azimuth == azimuth]
    )
    if len(matches) != 1:
        how_many = "more than one channel" if matches else "no channel"
        raise InputError(f"{path} has {how_many} {component!r}. It holds {_choices(records)}")
    return matches[0]


def _choices(records: list[Record]) -> str:
    names = listing(f"{place} ({r.component or 'unnamed'})" for place, r in enumerate(records, 1))
    return (
        f"the channels {names}. Choose one with component=, or add it to the file's name: name#1."
    )
