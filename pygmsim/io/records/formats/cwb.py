"""The ASCII files of Taiwan's Central Weather Bureau, now Administration."""

import math
import re

from ...._errors import InputError
from ..channel import Channel, not_acceleration
from ..parsing.cells import even_step
from ..parsing.labels import DECIMAL, leading_unit, stamp_time, unit_quantity
from ..parsing.text import Text, step_of


def recognizes(text: Text) -> bool:
    """Return whether the header has the format's keys."""
    return any(re.match(r"\s*# ?(StationCode|DataSequence) ?:", line) for line in text.opening)


def read(text: Text) -> list[Channel]:
    """Return the components, in the file's order: as a rule up, north and east."""
    header = text.header()
    units = leading_unit(header.text("AmplitudeUnit"))
    if units and unit_quantity(units) != "acceleration":
        raise not_acceleration(str(unit_quantity(units)))
    columns = re.findall(r"\b([UNEZ]) ?\(([-+])\)", header.text("DataSequence"))
    if not columns:
        raise InputError("its header is damaged: DataSequence does not name the columns.")
    rate = header.number("SampleRate")
    dt, length = step_of(rate), header.number("RecordLength")
    values, _ = text.rest(width=10)
    text.finish()
    rows, spare = divmod(len(values), len(columns) + 1)
    if spare or rows < length * rate - 0.5:
        raise InputError(
            f"the file is cut short or damaged: it has {rows:,} whole rows, but its header "
            f"announces {length:g} s at {rate:g} Hz. Fetch it again."
        )
    times, *series = values.reshape(rows, len(columns) + 1).T
    if not math.isclose(even_step(times) or 0, dt, rel_tol=1e-3):
        raise InputError(f"the file is damaged: its times do not rise by {dt:g} s.")
    zone = re.search(r"StartTime ?\((?:GMT|UTC?)([-+]\d\d?)?", "\n".join(header.lines))
    start = stamp_time(header.text("StartTime"), zone_h=int(zone[1] or 0) if zone else None)
    return [
        Channel(
            samples if sign == "+" else -samples,
            dt,
            units,
            station=header.text("StationCode"),
            component=name,
            latitude=header.optional("StationLatitude"),
            longitude=header.optional("StationLongitude"),
            start_time=start,
            peak=_peak(header.text(f"AmplitudeMAX. {name}")),
        )
        for (name, sign), samples in zip(columns, series, strict=True)
    ]


def _peak(extremes: str) -> float | None:
    return max((abs(float(value)) for value in re.findall(DECIMAL, extremes)), default=None)
