"""Series for OpenSees' Path time series, which takes files of bare numbers."""

from ...._errors import warn
from ....records.record import Record
from .stamp import number_lines


def written(record: Record) -> dict[str, bytes]:
    """Return times on the event's clock and the motion in SI units, by their files' endings."""
    if record.start_s < 0:
        warn(
            "OpenSees takes a ground motion to be zero before time 0, and this one starts earlier. "
            "Give each support's series -startTime start_s + D, with one delay D for all."
        )
    series = {
        ".time": record.times,
        ".acc": record.acceleration,
        ".vel": record.velocity,
        ".disp": record.displacement,
    }
    return {ending: number_lines(values, 1) for ending, values in series.items()}
