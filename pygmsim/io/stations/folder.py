"""Stations from the headers of the records in a folder or archive."""

import statistics
import tarfile
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..._errors import InputError, listing, warn
from ..._parallel.progress import Progress
from ...geometry.event import Event
from ...geometry.sites import Sites
from ...records.placement import Footing
from ...records.record import Record
from ..files.limits import MAX_STATIONS, check_limit
from ..records.reading import read_members
from .sensors import ground_doubt, label, ranked_sensors
from .table import Source, StationRow

_SAME_PLACE_DEG = 0.005


class Member(NamedTuple):
    """Part of a collection: its name in messages, and its channels or why it has none.

    Channels of one `source`, such as a file, are taken to have been recorded together.
    """

    name: str
    source: str
    records: Mapping[Path, Record]
    fault: str = ""


class Folder:
    """The channels in a folder or archive. Files that give none are warned of.

    Another kind of collection overrides `members`.
    """

    def __init__(
        self, path: Path, units: str | None, dt: float | None, progress: Progress | None
    ) -> None:
        self._path, self._units, self._dt = path, units, dt
        self._channels: dict[Path, Record] = {}
        self._files: dict[Path, str] = {}
        unread = defaultdict(list)
        for member in self.members(path, units, dt, progress):
            self._channels |= member.records
            self._files |= dict.fromkeys(member.records, member.source)
            if member.fault:
                unread[member.fault].append(member.name)
        notes = [f"{listing(names)}: {fault}" for fault, names in unread.items()]
        if not self._channels:
            raise InputError(f"{path} holds no record that can be read. {' '.join(notes[:3])}")
        for note in notes:
            warn(f"Not read from {path}: {note}")

    @staticmethod
    def members(
        path: Path, units: str | None, dt: float | None, progress: Progress | None
    ) -> Iterator[Member]:
        """Yield what each file holds."""
        for file in read_members(path, dt=dt, units=units, progress=progress):
            fault = str(file.fault or "")
            yield Member(_short(file.path, path), str(file.path), file.records, fault)

    def stations(self, event: Event | None) -> tuple[Sites, list[StationRow]]:
        """Return the stations that the headers name and place."""
        groups = self._by_place()
        check_limit(len(groups), MAX_STATIONS, f"stations in {self._path}")
        firsts = [self._channels[paths[0]] for paths in groups.values()]
        sites = Sites(
            groups, [r.latitude or 0.0 for r in firsts], [r.longitude or 0.0 for r in firsts]
        )
        return sites, self._rows(groups, event)

    def matched(
        self, sites: Sites, rows: Sequence[StationRow], event: Event | None
    ) -> list[StationRow]:
        """Return the rows of a table that names no files, with the records of the same station."""
        by_code = defaultdict(list)
        for path, record in self._channels.items():
            by_code[_code(record.station or "")].append(path)
        groups = {name: by_code.pop(_code(name), []) for name in sites.ids}
        others = listing(dict.fromkeys(self._name(paths[0]) for paths in by_code.values()))
        if not any(groups.values()):
            raise InputError(
                f"No station of the table is named in the records in {self._path}, which are of "
                f"{others}. Use those names, or add file_h1 and file_h2 columns."
            )
        if by_code:
            warn(f"{self._path} also holds records of {others}, which are not in the table.")
        pairs = zip(rows, self._rows(groups, event), strict=True)
        return [
            replace(row, sources=found.sources, vertical=found.vertical, fault=found.fault)
            for row, found in pairs
        ]

    def _by_place(self) -> dict[str, list[Path]]:
        """Return each station's channels. Two networks may use one code at different places."""
        places: dict[str | None, list[tuple[complex, list[Path]]]] = defaultdict(list)
        unplaced = []
        for path, record in self._channels.items():
            if record.latitude is None or record.longitude is None:
                unplaced.append(_short(path, self._path))
                continue
            here, known = complex(record.latitude, record.longitude), places[record.station]
            reach = _SAME_PLACE_DEG if record.station else 0.0
            paths = next((paths for there, paths in known if abs(there - here) <= reach), [])
            if not paths:
                known.append((here, paths))
            paths.append(path)
        if not places:
            raise InputError(
                f"The records in {self._path} hold no coordinates. Give a station table instead, "
                "with the columns station_id, latitude, longitude, file_h1 and file_h2, "
                "and name these records with --folder."
            )
        if unplaced:
            warn(f"Left out for want of coordinates: {listing(unplaced)}. A table can give them.")
        groups: dict[str, list[Path]] = {}
        for _, paths in (place for known in places.values() for place in known):
            name = self._name(paths[0])
            groups[f"{name} ({len(groups) + 1})" if name in groups else name] = paths
        return groups

    def _rows(self, groups: Mapping[str, list[Path]], event: Event | None) -> list[StationRow]:
        """Return a row for each station, with its best sensor on the ground."""
        starts = [record.start_time for record in self._channels.values() if record.start_time]
        when = (event and event.origin_time) or (statistics.median_low(starts) if starts else None)
        rows, choices, doubts = [], [], []
        for name, paths in groups.items():
            lack = f"{self._path} holds no horizontal channel of it"
            row = StationRow(f"{self._path} ({name})", (), self._units, self._dt, fault=lack)
            records = [self._channels[path] for path in paths]
            sensors = ranked_sensors(records, [self._files[path] for path in paths], when)
            if not sensors:
                rows.append(row)
                continue
            best, *others = sensors
            doubt = ground_doubt(best, others)
            if best.placement.footing == Footing.OFF_GROUND:
                rows.append(replace(row, fault=f"its sensor {doubt}"))
                continue
            if others:
                choices.append(f"{name} ({label(best, records)})")
            if doubt:
                doubts.append(f"{name}: its sensor {doubt}.")
            sources = [Source(path, r.azimuth, r) for path, r in zip(paths, records, strict=True)]
            vertical = None if best.vertical is None else sources[best.vertical]
            horizontals = tuple(sources[at] for at in best.horizontals)
            rows.append(replace(row, sources=horizontals, vertical=vertical))
        if choices:
            warn(
                f"There is more than one sensor or recording, and these were chosen: "
                f"{listing(choices)}. The inferred station table shows all, and can be edited."
            )
        for doubt in doubts:
            warn(doubt)
        return rows

    def _name(self, path: Path) -> str:
        return self._channels[path].station or path.stem


def holds_records(path: Path) -> bool:
    """Return whether a path is a folder or an archive, and not a table or a workbook."""
    try:
        if not path.is_file():
            return path.is_dir()
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                return not {"[Content_Types].xml", "mimetype"} & set(archive.namelist())
        if tarfile.is_tarfile(path):
            return True
    except Exception:  # Whichever reader the suffix picks will say what is wrong with the file.
        pass
    return path.suffix.lower() in (".zip", ".tar", ".tgz")


def _short(path: Path, folder: Path) -> str:
    return path.name if path == folder else str(path.relative_to(folder.parent))


def _code(name: str) -> str:
    """Return a station's code as it survives a spreadsheet: in any case, without leading zeros."""
    return name.strip().casefold().lstrip("0")
