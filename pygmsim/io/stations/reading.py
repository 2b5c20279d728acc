"""Reading stations and their records."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..._errors import InputError
from ..._parallel.progress import Progress, counted
from ..._tables.in_memory import Columns
from ...geometry.event import Event
from ...network.assembly import prepared_stations
from ...network.components import VERTICAL, component_name
from ...network.directions import warn_of_mixed_directions
from ...network.stations import Stations
from ...records.processing import Processing, When
from ..asdf import is_hdf5
from ..events.given import given_event
from ..events.reading import read_event
from ..files.content import PathLike
from ..records.detection import is_agency_format
from ..vs30 import with_vs30
from .channels import read_channels
from .folder import Folder, holds_records
from .table import names_files, read_station_table, write_station_table
from .workspace import Workspace

_HEAD_BYTES = 2**20


def read_stations(
    path: PathLike | Columns,
    *,
    event: Event | PathLike | None = None,
    component: str | float | None = None,
    units: str | None = None,
    dt: float | None = None,
    process: When = "auto",
    highpass_hz: float | None = None,
    lowpass_hz: float | None = None,
    folder: PathLike | None = None,
    encoding: str | None = None,
    save_table: PathLike | None = None,
    vs30: PathLike | None = None,
    progress: Progress | None = None,
) -> Stations:
    """Return the stations in a table, or in a folder, archive or ASDF file of records.

    A mistake in the table raises an InputError. A station whose records cannot be used is set
    aside in `Stations.excluded`, with a warning.

    Parameters
    ----------
    path
        A station table: CSV, .xlsx, a DataFrame or a mapping of columns. Or a folder or archive
        of records that hold coordinates, or an ASDF file, whose own event serves if none is given.
    event
        The earthquake, or its file. Its strike sets the fault-normal direction, and its
        `origin_time` each record's `start_s`.
    component
        "fault-normal", "fault-parallel", "h1", "h2", an azimuth in degrees, "both",
        "vertical", or "all": what "both" gives, and the vertical, positive up.
        None is fault-normal if the strike and most stations' azimuths are known, else h1.
    units, dt
        The unit and the time step, in s, for rows that give none and whose files state none.
    process
        Which records go through `process_record`: "auto" (those that drift, or all if a corner
        is given), "always" or "never". `Stations.processing` says what was done.
    highpass_hz, lowpass_hz
        The filter's corners. None chooses them for each station.
    folder
        Where the table's records are, if not beside it or, for a DataFrame, in the working
        folder. A table that names no files is matched
        to the records here by the station codes in their headers.
    encoding
        The code page of a table that is not in Unicode.
    save_table
        Where to write the table that was read or inferred, to be edited and read back.
    vs30
        A raster of Vs30 in any projection, or a site model, for the stations that have none.
    progress
        Called with the number done and the number in all: of a folder's files, then of stations.

    """
    wanted = None if component is None else component_name(component)
    processing = Processing(process, highpass_hz, lowpass_hz)
    event = given_event(event)
    source = Path(path) if isinstance(path, str | os.PathLike) else path
    if isinstance(source, Path) and is_collection(source):
        event = event or _own_event(source)
        sites, rows = _collection(source)(source, units, dt, progress).stations(event)
    else:
        try:
            sites, rows = read_station_table(
                source, event, units, dt, folder, encoding, verticals=wanted in (VERTICAL, "all")
            )
        except InputError:
            _refuse_record(source)
            raise
        if folder is not None and not any(row.sources or row.vertical for row in rows):
            event = event or _own_event(Path(folder))
            records = _collection(Path(folder))(Path(folder), units, dt, progress)
            rows = records.matched(sites, rows, event)
    if vs30 is not None:
        sites = with_vs30(sites, vs30, event)
    if save_table is not None:
        write_station_table(Path(save_table), sites, rows)
    as_recorded = wanted in ("h1", "h2")
    if wanted is None and (event is None or event.strike is None):
        wanted = "h1"
    recorded = [read_channels(row, wanted) for row in counted(rows, progress)]
    stations = prepared_stations(sites, recorded, event, wanted, processing)
    if not as_recorded:
        warn_of_mixed_directions(stations)
    return stations


def is_collection(path: Path) -> bool:
    """Return whether a path holds records itself: a folder, an archive or an ASDF file."""
    return is_hdf5(path) or holds_records(path)


def leads_to_records(path: Path, encoding: str | None) -> bool:
    """Return whether a path holds records or is a table that names their files."""
    return is_collection(path) or names_files(path, encoding)


def _refuse_record(source: Path | Columns) -> None:
    """Say so if what failed as a table is a record."""
    head = b""
    with suppress(OSError):
        if isinstance(source, Path) and source.is_file():
            with source.open("rb") as file:
                head = file.read(_HEAD_BYTES)
    if head and is_agency_format(head, str(source)):
        raise InputError(
            f"{source} is a record, not a table of stations. Give the folder that holds it or, if "
            "its header has no place, a table with station_id, latitude, longitude and file."
        ) from None


def _collection(path: Path) -> type[Folder]:
    return Workspace if is_hdf5(path) else Folder


def _own_event(path: Path) -> Event | None:
    """Return the earthquake in an ASDF file, if it has one that can be used.

    Its fault is left out, so that the horizontals are turned to a strike only when that is asked.
    """
    try:
        return replace(read_event(path), segments=()) if is_hdf5(path) else None
    except InputError:
        return None
