"""Checking a network's channels, each by itself and beside its neighbours."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from .._arrays import Floats
from .._errors import listing, warn
from ..records.quality import Activity, defects, why_dead
from ..records.record import Record

_NEIGHBOURS = 5
_NEIGHBOURHOOD_KM = 100.0


def dead_stations(channels: Mapping[str, Sequence[Record]], positions: Floats) -> dict[str, str]:
    """Return the reason for each station that has a dead channel. Positions are in km."""
    activities = [[Activity.of(record) for record in records] for records in channels.values()]
    liveliest = [max(station, key=lambda channel: channel.peak) for station in activities]
    live = np.array([channel.peak > 0 for channel in liveliest])
    reasons: dict[str, str] = {}
    for row, (name, records) in enumerate(channels.items()):
        distance = np.linalg.norm(positions - positions[row], axis=1)
        distance[row] = np.inf
        near = np.flatnonzero(live & (distance < _NEIGHBOURHOOD_KM))
        nearest = near[np.argsort(distance[near])[:_NEIGHBOURS]]
        neighbours = [liveliest[other] for other in nearest]
        for record, activity in zip(records, activities[row], strict=True):
            if reason := why_dead(activity, liveliest[row], neighbours):
                label = f"channel {record.component}" if record.component else "record"
                reasons.setdefault(name, f"its {label} {reason}")
    return reasons


def warn_of_defects(channels: Mapping[str, Sequence[Record]]) -> None:
    """Give one warning for each kind of defect, naming every station that has it."""
    stations = defaultdict(list)
    for name, records in channels.items():
        for defect in dict.fromkeys(defect for record in records for defect in defects(record)):
            stations[defect].append(name)
    for defect, names in stations.items():
        warn(
            f"{listing(names, len(names))}: a record seems to be {defect}. "
            "It is still used; to leave a station out, remove its row from the table."
        )
