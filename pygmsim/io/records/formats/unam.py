"""Mexico's standard acceleration file, ASA 2.0, as UNAM and other networks write it."""

import re
from datetime import datetime, timedelta

from ...._errors import InputError
from ....records.placement import Footing, Placement
from ..channel import Channel
from ..parsing.labels import DECIMAL, leading_unit, optional_number, stamp_time
from ..parsing.text import LONGEST_HEADER, Header, Text, step_of

_SPARE_ROWS = 4  # Older files count their samples from 0, and so have more than they state.
_HALF_DAY = timedelta(hours=12)


def recognizes(text: Text) -> bool:
    """Return whether the header has the format's title."""
    return any(line.strip().startswith("ARCHIVO ESTANDAR DE ACELERACION") for line in text.opening)


def read(text: Text) -> list[Channel]:
    """Return each channel."""
    header = _header(text)
    names = _per_channel(header, "ORIENTACION")
    counts = [round(count) for count in _numbers(header, "NUM. TOTAL DE MUESTRAS", len(names))]
    rates = _numbers(header, "VEL. DE MUESTREO", len(names))
    peaks = dict(enumerate(map(optional_number, _per_channel(header, "ACEL. MAX.(Gal)"))))
    layout = re.search(r"F(\d\d?)\.", header.text("FORMATO DATOS"))
    values, _ = text.rest(int(layout[1]) if layout else 10)
    text.finish()
    rows, spare = divmod(len(values), len(names))
    if spare or not max(counts) <= rows <= max(counts) + _SPARE_ROWS:
        raise InputError(
            f"the file is cut short or damaged: it has {rows:,} whole rows, but its header "
            f"announces {max(counts):,}. Fetch it again."
        )
    doubts = []
    if rows > max(counts):
        doubts.append(
            f"of its {rows:,} rows, those beyond the {max(counts):,} announced are ignored."
        )
    if "NO CONFIABLE" in "\n".join(header.lines):
        doubts.append("its header calls the record unreliable (no confiable). Read its comments.")
    latitude, longitude = _position(header)
    array = Placement(Footing.DOUBTFUL, f"one of {len(names)} channels at the station")
    return [
        Channel(
            samples[: counts[at]],
            step_of(rates[at]),
            leading_unit(header.text("UNIDADES DE LOS DATOS")),
            station=header.text("CLAVE DE LA ESTACION"),
            component=names[at],
            latitude=latitude,
            longitude=longitude,
            start_time=_start(header),
            peak=peaks.get(at),
            placement=array if len(names) > 3 else Placement(),
            doubts=list(doubts),
        )
        for at, samples in enumerate(values.reshape(rows, len(names)).T)
    ]


def _header(text: Text) -> Header:
    """Return the header, which ends with the second ruler after the data's title."""
    lines = text.peek(LONGEST_HEADER)
    rulers = [at for at, line in enumerate(lines) if line.startswith("---------+")]
    if len(rulers) < 2:
        raise InputError("the file is cut short or damaged: no table of data follows its header.")
    lines = text.lines(rulers[1] + 1)
    return Header([line.partition(":")[::2] for line in lines], lines)


def _per_channel(header: Header, key: str) -> list[str]:
    """Return the cells of a key's two lines, for channels 1 to 6 and 7 to 12."""
    lines = (line.partition(":")[2] for line in header.lines if line.startswith(key))
    cells = [cell.strip() for line in lines for cell in line.split("/")]
    return list(filter(None, cells))


def _numbers(header: Header, key: str, channels: int) -> list[float]:
    cells = map(optional_number, _per_channel(header, key))
    numbers = [number for number in cells if number is not None and 0 < number < 1e15]
    if not 0 < len(numbers) == channels:
        raise InputError(f"its header is damaged: {key} is not given for each channel.")
    return numbers


def _position(header: Header) -> tuple[float | None, float | None]:
    found = re.search(
        rf"COORDENADAS DE LA ESTACION *: *({DECIMAL}) *LAT\.? *([NS])"
        rf"\s*: *({DECIMAL}) *LONG?\.? *([EWO])",
        "\n".join(header.lines),
    )
    if not found:
        return None, None
    north, east = (1 if letter in "NE" else -1 for letter in found.group(2, 4))
    return north * abs(float(found[1])), east * abs(float(found[3]))


def _start(header: Header) -> datetime | None:
    """Return the first sample's time. The only date is the earthquake's, maybe across midnight."""
    origin, start = (
        stamp_time(f"{header.text('FECHA DEL SISMO')} {header.text(key)}")
        for key in ("HORA EPICENTRO", "HORA DE LA PRIMERA MUESTRA")
    )
    if origin and start and abs(start - origin) > _HALF_DAY:
        return start + timedelta(days=1 if start < origin else -1)
    return start
