"""Reading the channels that a station's row names."""

from collections.abc import Sequence
from pathlib import Path

from ..._errors import InputError, listing, warn
from ...network.assembly import Recorded
from ...network.components import VERTICAL, Horizontals, relabelled
from ...records.record import Record
from ..records.channel import OptionError
from ..records.reading import read_records
from .sensors import Sensor, ground_doubt, ground_sensor
from .table import Source, StationRow
from .workspace import names_a_waveform, read_waveform

_NOT_ASKED_FOR = "it was not asked for"
_NO_VERTICAL = "no vertical channel is named or found"


class _UnreadableError(Exception):
    """A file that cannot be read. Unlike a mistake in the table, it costs only its station."""


def read_channels(row: StationRow, component: str | None) -> Recorded:
    """Return those of a station's channels that a component draws on."""
    files = _Files(row)
    horizontals: Horizontals | str = _NOT_ASKED_FOR
    vertical: Record | str = _NOT_ASKED_FOR
    try:
        if component != VERTICAL:
            horizontals = _horizontals(row, files, component)
    except _UnreadableError as error:
        horizontals = str(error)
    try:
        if component in (VERTICAL, "all"):
            vertical = _vertical(row, files, alone=component == VERTICAL)
    except _UnreadableError as error:
        vertical = str(error)
    return Recorded(horizontals, vertical, row.lowest_usable_hz)


class _Files:
    """The records in a row's files, each of which is read once."""

    def __init__(self, row: StationRow) -> None:
        self._row = row
        self._read: dict[Path, list[Record]] = {}
        self._sensors: dict[Path, list[Record]] = {}

    def __getitem__(self, source: Source) -> list[Record]:
        if source.record:
            return [source.record]
        if source.path not in self._read:
            row = self._row
            try:
                self._read[source.path] = (
                    [read_waveform(source.path, row.units, row.dt)]
                    if names_a_waveform(source.path)
                    else read_records(source.path, dt=row.dt, units=row.units)
                )
            except OptionError as error:
                raise InputError(f"{row.where}: {error}") from None
            except InputError as error:
                raise _UnreadableError(str(error).rstrip(".")) from None
        return self._read[source.path]

    def sensor(self, path: Path) -> list[Record]:
        """Return the channels of the one sensor in a file, or of the one on the ground."""
        if path not in self._sensors:
            records = self[Source(path)]
            if _is_one_sensor(records):
                _warn_if_off_ground(self._row, records)
                self._sensors[path] = records
            else:
                try:
                    self._sensors[path] = ground_sensor(records)
                except InputError:
                    raise _ambiguous(self._row, path, records) from None
        return self._sensors[path]


def _horizontals(row: StationRow, files: _Files, component: str | None) -> Horizontals | str:
    """Return a station's channels, or the reason why they cannot be used."""
    if not row.sources:
        return row.fault
    sources, as_given = row.sources, row.as_given
    if component in ("h1", "h2") and len({source.path for source in sources}) == 2:
        sources, as_given = (sources[component == "h2"],), True
    records = _chosen_channels(row, files, sources)
    for at, source in enumerate(sources):
        if source.azimuth not in (None, records[at].azimuth):
            records[at] = relabelled(records[at], azimuth=source.azimuth)
    return Horizontals(records, as_given and len(records) == 1)


def _chosen_channels(row: StationRow, files: _Files, sources: Sequence[Source]) -> list[Record]:
    """Return each file's channel, or the horizontal ones if one file holds the whole station."""
    read = {source.path: files[source] for source in sources}
    for path, records in read.items():
        if len(records) > 1:
            # A table's azimuths follow the file's order, which a choice among sensors would lose.
            turned = any(source.azimuth is not None for source in sources)
            if len(read) == 1 and (_is_one_sensor(records) or not turned):
                horizontal = [record for record in files.sensor(path) if not record.vertical]
                if len(horizontal) >= len(sources):
                    return horizontal
            raise _ambiguous(row, path, records)
        if records[0].vertical:
            raise InputError(
                f"{row.where}: {path.name} is vertical. Name a horizontal channel, "
                "and the vertical under file_v."
            )
    if len(read) < len(sources):
        raise InputError(f"{row.where}: file_h1 and file_h2 are the same channel.")
    chosen = [records[0] for records in read.values()]
    if not sources[0].record:  # A folder has warned of its own choices.
        _warn_if_off_ground(row, chosen)
    return chosen


def _vertical(row: StationRow, files: _Files, alone: bool) -> Record | str:
    """Return the vertical that a row names, or that lies in one file with its horizontals."""
    if row.vertical:
        return _named_vertical(row, row.vertical.path, files[row.vertical])
    wholes = {_whole_file(source.path) for source in row.sources if not source.record}
    if len(wholes) != 1 or names_a_waveform(row.sources[0].path):
        return _NO_VERTICAL if row.sources else row.fault
    (path,) = wholes
    records = files[Source(path)]
    if alone and row.as_given and len(records) == 1 and records[0].azimuth is None:
        return records[0]
    if not any(record.vertical for record in records):
        return _NO_VERTICAL
    if path == row.sources[0].path:
        records = files.sensor(path)
    elif not _is_one_sensor(records):
        return "its file holds several sensors, and file_v names none"
    return next((record for record in records if record.vertical), _NO_VERTICAL)


def _named_vertical(row: StationRow, path: Path, records: list[Record]) -> Record:
    if len(records) > 1:
        verticals = [record for record in records if record.vertical]
        if len(verticals) != 1 or not _one_station(records):
            raise _ambiguous(row, path, records)
        return verticals[0]
    (record,) = records
    if not record.vertical and record.azimuth is not None:
        raise InputError(
            f"{row.where}: file_v is {path.name}, which is horizontal, with an azimuth of "
            f"{record.azimuth:g} degrees. Name the vertical channel, or leave the cell empty."
        )
    if not record.vertical and any(path == source.path for source in row.sources):
        raise InputError(f"{row.where}: {path.name} is named as a horizontal and as the vertical.")
    return record


def _whole_file(path: Path) -> Path:
    """Return a path without the # that picks a channel."""
    name = path.name.rpartition("#")[0]
    return path.with_name(name) if name and not path.exists() else path


def _is_one_sensor(records: list[Record]) -> bool:
    verticals = sum(record.vertical for record in records)
    return verticals <= 1 and len(records) - verticals <= 2 and _one_station(records)


def _warn_if_off_ground(row: StationRow, records: list[Record]) -> None:
    worst = max((record.placement for record in records), key=lambda place: place.footing)
    if doubt := ground_doubt(Sensor(worst), ()):
        warn(f"{row.where}: its sensor {doubt}. It is used, because the table names it.")


def _one_station(records: list[Record]) -> bool:
    return len({record.station for record in records}) == 1


def _ambiguous(row: StationRow, path: Path, records: list[Record]) -> InputError:
    names = listing(f"#{n} ({record.component})" for n, record in enumerate(records, 1))
    return InputError(f"{row.where}: add a channel to the name {path.name}: one of {names}.")
