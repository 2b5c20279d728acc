"""PEER's AT2 files, in all their header forms."""

import json
import re

from ...._errors import InputError
from ....records.record import Record
from ....records.units import GRAVITY
from ..channel import Channel
from ..parsing.labels import DECIMAL, stated_corner
from ..parsing.prose import stated_unit
from ..parsing.text import Text, is_numbers
from .stamp import is_stamp, number_lines, stamp, stamped

_NAMED = re.compile(
    rf"NPTS? *[=:] *(\d{{1,15}})[\s,;]*DT *[=:] *({DECIMAL})(?:$|[\s,;]|S)(?!\s*MS)", re.IGNORECASE
)
_TRAILING = re.compile(rf"^\s*(\d{{1,15}})[\s,]+({DECIMAL})[\s,]+NPTS[\s,]*DT", re.IGNORECASE)
_TITLE = re.compile(r"\W*(STATIC )?(ACC|VEL|DISP)\w* TIME", re.IGNORECASE)
_DATE = re.compile(r"\d+/\d+/\d+(?:,? *\d\d?:?\d\d(?::\d\d)?\b)?")


def recognizes(text: Text) -> bool:
    """Return whether a line gives NPTS and DT, and what follows is not a table with times."""
    index = _count_line(text.opening)
    if index is None:
        return False
    first = next(filter(None, text.opening[index + 1 :]), "0")
    pair = len(first.split()) == 2 and first.count(".") <= 2
    return is_numbers(first) and not pair and "," not in first


def read(text: Text) -> list[Channel]:
    """Return the file's channel."""
    *header, count_line = text.lines((_count_line(text.opening) or 0) + 1)
    sizes = _NAMED.search(count_line) or _TRAILING.search(count_line)
    if not sizes:
        raise text.fault(f"{count_line.strip()!r} does not give NPTS and DT.", back=1)
    count, own = int(sizes[1]), bool(header) and is_stamp(header[0])
    units = _unit(header[2:] if own else [*header, count_line], text.name)
    samples = text.numbers(count, "samples", width=15, spare=7)
    if samples[count:].any():
        raise InputError(f"it has {len(samples):,} samples, but its header says NPTS = {count}.")
    text.finish()
    channel = Channel(samples[:count], float(sizes[2]), units)
    if own:
        return [stamped(channel, header[0])]
    channel.corner_hz = stated_corner(" ".join(header))
    if len(header) >= 3:
        channel.station, channel.component = _names(header[1])
    return [channel]


def written(record: Record) -> dict[str, bytes]:
    """Return the file's content, under the ending that its name needs: none."""
    azimuth = None if record.azimuth is None else f"{record.azimuth:g}"
    names = [record.station, "UP" if record.vertical else azimuth or record.component]
    title = ", ".join(_in_ascii(str(name)) for name in names if name)
    header = (
        f"{stamp(record)}\n{title or 'Unnamed'}\nACCELERATION TIME SERIES IN UNITS OF G\n"
        f"NPTS= {len(record)}, DT= {record.dt!r} SEC\n"
    )
    return {"": header.encode() + number_lines(record.acceleration / GRAVITY, 5)}


def _in_ascii(name: str) -> str:
    """Return a name with escapes for other alphabets, as JSON has them, to keep names distinct."""
    # Other programs search the header for NPTS and DT, so no name may look like them.
    return json.dumps(re.sub(r"[^\w.+\-\x80-\U0010ffff]", "_", name))[1:-1]


def _count_line(lines: list[str]) -> int | None:
    first = 2 if is_stamp(lines[0]) else 0
    places = range(first, len(lines))
    return next((i for i in places if re.search(r"\bNPTS?\b.*DT\b", lines[i].upper())), None)


def _unit(header: list[str], name: str) -> str | None:
    """Return the unit, from the line that names the quantity if there is one."""
    titles = [line for line in header if _TITLE.match(line)]
    return (titles and stated_unit(titles, name)) or stated_unit(header, name)


def _names(line: str) -> tuple[str | None, str | None]:
    """Return the station and component from 'event, date, station, component (source)'."""
    before, comma, component = re.sub(r"\([^()]*\)?\s*$", "", line).rpartition(",")
    if not comma:
        return None, None
    *event, station = _DATE.split(before, maxsplit=1)
    if not event:
        station = before.rpartition(",")[2]
    return station.strip(" ,"), component.strip()
