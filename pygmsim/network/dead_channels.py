"""Checking a network's channels, each by itself and beside its neighbours."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from .._arrays import Booleans, Floats
from .._errors import listing, warn
from ..records.quality import Activity, defects, why_dead
from ..records.record import Record

_NEIGHBOURS = 5
_NEIGHBOURHOOD_KM = 100.0


def dead_stations(
    channels: Mapping[str, Sequence[Record]],
    positions: Floats,
    beside: Mapping[str, Sequence[Record]] | None = None,
) -> dict[str, str]:
    """Return the reason for each station that has a dead channel. Positions are in km.

    `beside` holds other channels of the same stations, which are compared with but not judged.
    """
    activities = [[Activity.of(record) for record in records] for records in channels.values()]
    liveliest = [max(station, key=_peak) for station in activities]
    nearest = _nearest_live(positions, np.array([channel.peak > 0 for channel in liveliest]))
    reasons: dict[str, str] = {}
    for row, (name, records) in enumerate(channels.items()):
        neighbours = [liveliest[other] for other in nearest[row]]
        others = map(Activity.of, beside[name][:1] if beside else ())
        partner = max([liveliest[row], *others], key=_peak)
        for record, activity in zip(records, activities[row], strict=True):
            if reason := why_dead(activity, partner, neighbours):
                reasons.setdefault(name, f"its {_label(record)} {reason}")
    return reasons


def warn_of_defects(channels: Mapping[str, Sequence[Record]]) -> None:
    """Give one warning for each kind of defect, naming every station and channel that has it."""
    stations, upward = defaultdict(list), dict[str, bool]()
    for name, records in channels.items():
        faulty = defaultdict(list)
        for record in records:
            for defect in defects(record):
                faulty[defect].append(record)
        for defect, own in faulty.items():
            which = f" ({' and '.join(map(_label, own))})" if len(records) > 1 else ""
            stations[defect].append(name + which)
            only_vertical = len(records) > 1 and all(record.vertical for record in own)
            upward[defect] = upward.get(defect, False) or only_vertical
    for defect, names in stations.items():
        advice = "to leave out only a vertical, empty its file_v; " * upward[defect]
        warn(
            f"{listing(names, len(names))}: a record seems to be {defect}. "
            f"It is still used; {advice}to leave a station out, remove its row from the table."
        )


def _nearest_live(positions: Floats, live: Booleans) -> list[list[int]]:
    """Return the rows of each station's nearest neighbours, among those that are live."""
    from scipy.spatial import KDTree

    rows = np.flatnonzero(live).tolist()
    if not rows:
        return [[] for _ in positions]
    tree = KDTree(positions[rows])
    _, found = tree.query(positions, _NEIGHBOURS + 1, distance_upper_bound=_NEIGHBOURHOOD_KM)
    return [
        [rows[at] for at in near if at < len(rows) and rows[at] != row][:_NEIGHBOURS]
        for row, near in enumerate(np.asarray(found).tolist())
    ]


def _peak(channel: Activity) -> float:
    return channel.peak


def _label(record: Record) -> str:
    if record.vertical:
        return "vertical"
    return f"channel {record.component}" if record.component else "record"
