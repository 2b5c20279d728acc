"""A station's vertical channel, beside its horizontal components."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from .._errors import InputError, listing, warn
from ..records.processing import ProcessedRecord, Processing, process_together
from ..records.record import Record
from ..records.transforms import cut
from .clocks import on_clock_of


def prepared_vertical(
    vertical: Record, horizontals: Sequence[Record], processing: Processing
) -> Record:
    """Return the vertical on the horizontals' clock, processed if it is raw or they were.

    It keeps its own step, and gets a window of its own, because its shaking begins earlier.
    """
    first = horizontals[0] if horizontals else vertical
    vertical = _overlapping(on_clock_of(vertical, first), first)
    if isinstance(first, ProcessedRecord):
        # An aftershock that was cut from the horizontals must not be taken for the earthquake.
        stop = round((first.start_s + first.duration - vertical.start_s) / vertical.dt) + 2
        vertical = cut(vertical, 0, stop)
    elif not processing.applies_to([vertical]):
        return vertical
    return _overlapping(process_together([vertical], processing)[0], first)


def warn_of_missing(reasons: Mapping[str, str]) -> None:
    """Give one warning for each reason why stations have no vertical, naming them all."""
    stations = defaultdict(list)
    for name, why in reasons.items():
        stations[why].append(name)
    for why, names in stations.items():
        warn(f"{listing(names, len(names))}: only the horizontals are used, because {why}.")


def _overlapping(vertical: Record, horizontal: Record) -> Record:
    lag = vertical.start_s - horizontal.start_s
    if not -vertical.duration < lag < horizontal.duration:
        raise InputError(
            f"its vertical starts {abs(lag):g} s {'after' if lag > 0 else 'before'} "
            "its horizontals, and does not overlap them"
        )
    return vertical
