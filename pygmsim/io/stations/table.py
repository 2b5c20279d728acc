"""The station table: where each station is, and which files hold its records."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..._errors import InputError
from ..._tables.cells import MISSING_WORDS
from ..._tables.headings import Column
from ..._tables.in_memory import Columns
from ..._tables.table import Table
from ...geometry.event import Event
from ...geometry.site_columns import (
    DEGREES,
    HERTZ,
    OTHER_NAMES,
    PLACE_COLUMNS,
    SITE_NAMES,
    STATION_NAMES,
    sites_in,
)
from ...geometry.sites import COLUMNS, Sites
from ...records.record import Record
from ...records.units import unit_factor
from ..files.content import PathLike
from ..files.finder import FileFinder
from ..files.limits import MAX_STATIONS
from ..tables.csv_writer import write_csv
from ..tables.table import read_table

_NO_FILE = MISSING_WORDS | {"-999"}


def _channel_columns(n: int) -> dict[str, Column]:
    files = [
        f"file {n}",
        f"h{n} file",
        f"filename h{n}",
        f"filename {n}",
        f"filename horizontal {n}",
    ]
    # "azimth" is the spelling in PEER's flatfile.
    azimuths = [
        f"azimuth h{n}",
        f"azimuth {n}",
        f"h{n} azimuth",
        f"h{n} azimth",
        f"az h{n}",
        f"az{n}",
    ]
    return {
        f"file_h{n}": Column(files),
        f"azimuth_h{n}": Column(
            azimuths, DEGREES, resembles=f"(azim|orient).*{n}|h{n}.*(azim|orient)"
        ),
    }


_COLUMNS = {
    "station_id": Column(STATION_NAMES + SITE_NAMES + OTHER_NAMES),
    **PLACE_COLUMNS,
    "file": Column(["filename", "path", "file path", "record file"]),
    **_channel_columns(1),
    **_channel_columns(2),
    "file_v": Column(
        [
            "v file",
            "filename v",
            "filename vertical",
            "file vertical",
            "vertical file",
            "file z",
            "file up",
        ]
    ),
    "units": Column(["unit"]),
    "dt": Column(["dt", "time step"], {"": 1.0, "s": 1.0, "sec": 1.0, "ms": 1e-3}),
    "lowest_usable_hz": Column(
        ["lowest usable", "lowest usable frequency", "lowest usable freq", "luf"],
        HERTZ,
        resembles="usablefreq|lowestusable",
    ),
}


@dataclass(frozen=True)
class Source:
    """A channel's file and azimuth, and its record if that has been read already."""

    path: Path
    azimuth: float | None = None
    record: Record | None = None


@dataclass(frozen=True)
class StationRow:
    """How to read one station's records.

    `where` is the row's name in an error, and `fault` the reason if it has no sources.
    """

    where: str
    sources: tuple[Source, ...]
    units: str | None
    dt: float | None
    as_given: bool = False
    lowest_usable_hz: float = math.nan
    fault: str = "its row names no file"
    vertical: Source | None = None


def read_station_table(
    path: Path | Columns,
    event: Event | None,
    units: str | None,
    dt: float | None,
    folder: PathLike | None,
    encoding: str | None,
    verticals: bool,
) -> tuple[Sites, list[StationRow]]:
    """Return the stations' places and rows, once every cell is sound and every file is found.

    The verticals' files need be there only if `verticals` says that they will be read.
    """
    table = read_table(path, _COLUMNS, most_rows=MAX_STATIONS, encoding=encoding)
    sites = sites_in(table, "station_id", event)
    named = "file" in table or "file_h1" in table or (verticals and "file_v" in table)
    if not named and folder is None:
        raise table.missing_column(
            "a file column, or file_h1 and file_h2, unless --folder holds records with its codes"
        )
    steps, lowest = table.numbers("dt"), table.numbers("lowest_usable_hz")
    table.refuse((steps <= 0) | (steps > 1), lambda row: f"dt is {steps[row]:g}. Give it in s.")
    table.refuse(lowest < 0, lambda _: "lowest_usable_hz cannot be negative.")
    beside = path.parent if isinstance(path, Path) else Path()
    find = FileFinder(beside if folder is None else Path(folder))
    single, first, second = (_sources(table, suffix, find) for suffix in ("", "_h1", "_h2"))
    upward = _sources(table, "_v", find, needed=verticals)
    rows = [
        StationRow(
            where,
            (one,) if one else tuple(source for source in (h1, h2) if source),
            unit or units,
            _known(step) or dt,
            as_given=one is not None,
            lowest_usable_hz=usable,
            vertical=up,
        )
        for where, one, h1, h2, up, unit, step, usable in zip(
            table.row_names(),
            single,
            first,
            second,
            upward,
            _units(table),
            steps,
            lowest,
            strict=True,
        )
    ]
    return sites, rows


def names_files(path: Path, encoding: str | None) -> bool:
    """Return whether a file is a table with a column of record files. A pipe is left unread."""
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        if path.is_file():
            files = {name: _COLUMNS[name] for name in ("file", "file_h1", "file_v")}
            columns = {"station_id": _COLUMNS["station_id"], **files}
            table = read_table(path, columns, most_rows=MAX_STATIONS, encoding=encoding)
            return any(name in table for name in files)
    return False


def write_station_table(path: Path, sites: Sites, rows: Sequence[StationRow]) -> None:
    """Write a station table. Its paths are absolute, so that it can be moved anywhere."""
    places = [
        name for name in COLUMNS if name == "vs30" or not np.isnan(getattr(sites, name)).all()
    ]
    lines = []
    for at, row in enumerate(rows):
        line: dict[str, object] = {"station_id": sites.ids[at]}
        line |= {name: getattr(sites, name)[at] for name in places}
        for suffix, source in zip(
            [""] if row.as_given else ["_h1", "_h2"], row.sources, strict=False
        ):
            line[f"file{suffix}"] = source.path.absolute()
            if suffix:
                line[f"azimuth{suffix}"] = source.azimuth
        line["file_v"] = row.vertical and row.vertical.path.absolute()
        lines.append(
            line | {"units": row.units, "dt": row.dt, "lowest_usable_hz": row.lowest_usable_hz}
        )
    filled = {name for line in lines for name, value in line.items() if value is not None}
    header = [name for name in _COLUMNS if name in filled]
    write_csv(path, header, ([line.get(name) for name in header] for line in lines))


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _units(table: Table) -> Iterator[str | None]:
    for row, cell in enumerate(table.text("units")):
        if cell.casefold() in MISSING_WORDS:
            yield None
            continue
        try:
            unit_factor(cell)
        except InputError as error:
            raise InputError(f"{table.where(row)}: {error}") from None
        yield cell


def _sources(
    table: Table, suffix: str, find: FileFinder, needed: bool = True
) -> list[Source | None]:
    names = table.text(f"file{suffix}")
    azimuths = table.numbers(f"azimuth{suffix}")
    table.refuse(
        np.abs(azimuths) > 360,
        lambda row: f"azimuth{suffix} is {azimuths[row]:g}. Give degrees from north, up to 360.",
    )
    given = [name.casefold() not in _NO_FILE for name in names]
    paths = [find(name) if named else None for name, named in zip(names, given, strict=True)]
    table.refuse(
        needed & np.array(given) & np.array([path is None for path in paths]),
        lambda row: (
            f"there is no file {names[row]}. Paths start from {find.folder.absolute()}; "
            "--folder names another folder or archive."
        ),
    )
    return [
        Source(path, _known(azimuth % 360)) if path else None
        for path, azimuth in zip(paths, azimuths, strict=True)
    ]
