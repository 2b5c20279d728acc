"""Reading stations and their records."""

from dataclasses import replace
from pathlib import Path

from ..._errors import InputError, listing
from ..._parallel.progress import Progress, counted
from ...geometry.event import Event
from ...network.assembly import prepared_stations
from ...network.components import Horizontals, component_name
from ...network.stations import Stations
from ...records.processing import Processing, When
from ...records.record import Record
from ..records.channel import OptionError
from ..records.reading import read_records
from ..tables.table import PathLike
from .folder import Folder, holds_records
from .table import StationRow, read_station_table, write_station_table


def read_stations(
    path: PathLike,
    *,
    event: Event | None = None,
    component: str | float | None = None,
    units: str | None = None,
    dt: float | None = None,
    process: When = "auto",
    highpass_hz: float | None = None,
    lowpass_hz: float | None = None,
    folder: PathLike | None = None,
    encoding: str | None = None,
    save_table: PathLike | None = None,
    progress: Progress | None = None,
) -> Stations:
    """Return the stations in a table, or in a folder or archive of records.

    A mistake in the table raises an InputError. A station whose records cannot be used is set
    aside in `Stations.excluded`, with a warning.

    Parameters
    ----------
    path
        A station table, CSV or .xlsx; or a folder or archive of records that hold coordinates.
    event
        The earthquake. Its strike sets the fault-normal direction, and its `origin_time` each
        record's `start_s`.
    component
        "fault-normal", "fault-parallel", "h1", "h2", an azimuth in degrees, or "both".
        None is fault-normal if the strike and most stations' azimuths are known, else h1.
    units, dt
        The unit and the time step, in s, for rows that give none and whose files state none.
    process
        Which records go through `process_record`: "auto" (those that drift, or all if a corner
        is given), "always" or "never". `Stations.processing` says what was done.
    highpass_hz, lowpass_hz
        The filter's corners. None chooses them for each station.
    folder
        Where the table's records are, if not beside it. A table that names no files is matched
        to the records here by the station codes in their headers.
    encoding
        The code page of a table that is not in Unicode.
    save_table
        Where to write the table that was read or inferred, to be edited and read back.
    progress
        Called with the number done and the number in all: of a folder's files, then of stations.

    """
    wanted = None if component is None else component_name(component)
    processing = Processing(process, highpass_hz, lowpass_hz)
    source = Path(path)
    if holds_records(source):
        sites, rows = Folder(source, units, dt, progress).stations(event)
    else:
        sites, rows = read_station_table(source, event, units, dt, folder, encoding)
        if folder is not None and not any(row.sources for row in rows):
            rows = Folder(Path(folder), units, dt, progress).matched(sites, rows, event)
    if save_table is not None:
        write_station_table(Path(save_table), sites, rows)
    if wanted is None and (event is None or event.strike is None):
        wanted = "h1"
    loaded = [_horizontals(row, wanted) for row in counted(rows, progress)]
    lowest = [row.lowest_usable_hz for row in rows]
    return prepared_stations(sites, loaded, lowest, event, wanted, processing)


def _horizontals(row: StationRow, component: str | None) -> Horizontals | str:
    """Return a station's channels, or the reason why they cannot be used."""
    if not row.sources:
        return row.fault
    sources, as_given = row.sources, row.as_given
    if component in ("h1", "h2") and len({source.path for source in sources}) == 2:
        sources, as_given = (sources[component == "h2"],), True
    try:
        files = {
            source.path: [source.record]
            if source.record
            else read_records(source.path, dt=row.dt, units=row.units)
            for source in sources
        }
    except OptionError as error:
        raise InputError(f"{row.where}: {error}") from None
    except InputError as error:
        return str(error).rstrip(".")
    records = _chosen_channels(row, files, len(sources))
    for at, source in enumerate(sources):
        if source.azimuth is not None:
            records[at] = replace(records[at], azimuth=source.azimuth)
    return Horizontals(records, as_given and len(records) == 1)


def _chosen_channels(row: StationRow, files: dict[Path, list[Record]], count: int) -> list[Record]:
    """Return each file's channel, or the horizontal ones if one file holds the whole station."""
    for path, records in files.items():
        if len(records) > 1:
            horizontal = [record for record in records if not record.vertical]
            if (
                len(files) == 1
                and count <= len(horizontal) <= 2
                and len({r.station for r in records}) == 1
            ):
                return horizontal
            names = listing(f"#{n} ({record.component})" for n, record in enumerate(records, 1))
            raise InputError(f"{row.where}: add a channel to the name {path.name}: one of {names}.")
        if records[0].vertical:
            raise InputError(f"{row.where}: {path.name} is vertical. Name a horizontal channel.")
    if len(files) < count:
        raise InputError(f"{row.where}: file_h1 and file_h2 are the same channel.")
    return [records[0] for records in files.values()]
