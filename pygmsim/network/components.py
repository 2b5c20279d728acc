"""Choosing the components to work on, and getting the horizontal ones from a station's channels."""

import math
import re
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace

from .._errors import InputError
from ..records.record import Record
from ..records.transforms import common_samples, rotate

VERTICAL = "vertical"

_ALIGNED_DEG = 2.0
FROM_STRIKE = {"fault-normal": 90.0, "fault-parallel": 0.0}
_FROM_NORTH = {"north": 0.0, "east": 90.0}
_AS_RECORDED = ("h1", "h2")
_NAMES = (*FROM_STRIKE, *_FROM_NORTH, *_AS_RECORDED, VERTICAL, "both", "all")


@dataclass(frozen=True)
class Horizontals:
    """A station's one or two horizontal channels.

    `as_given` marks a single record that stands for whichever component is asked for.
    """

    records: Sequence[Record]
    as_given: bool = False

    @property
    def can_rotate(self) -> bool:
        """Whether there are two channels of known azimuth."""
        return sum(record.azimuth is not None for record in self.records) == 2

    def needed_for(self, directions: Mapping[str, float | None]) -> "Horizontals":
        """Return the channels that the directions draw on: for h1 or h2, only that one."""
        if len(self.records) == 2 and len(directions) == 1 and None in directions.values():
            return Horizontals([self.records["h2" in directions]], as_given=True)
        return self

    def components(self, directions: Mapping[str, float | None]) -> list[Record]:
        """Return a record for each direction, over the same samples, or raise an InputError."""
        if len(directions) > len(self.records):
            raise InputError("it has only one horizontal channel")
        records = [self._along(name, azimuth) for name, azimuth in directions.items()]
        rotated = self.can_rotate and None not in directions.values()  # And so lined up already.
        return list(common_samples(*records)) if len(records) == 2 and not rotated else records

    def _along(self, name: str, azimuth: float | None) -> Record:
        if self.as_given or name == "h1":
            return self.records[0]
        if azimuth is not None and self.can_rotate:
            return relabelled(rotate(self.records[0], self.records[1], azimuth), component=name)
        if azimuth is None and len(self.records) == 2:
            return self.records[1]
        for record in self.records:
            if azimuth is not None and record.azimuth is not None:
                cosine = math.cos(math.radians(record.azimuth - azimuth))
                if abs(cosine) >= math.cos(math.radians(_ALIGNED_DEG)):
                    samples = math.copysign(1, cosine) * record.acceleration
                    return replace(record, acceleration=samples, azimuth=azimuth, component=name)
        if len(self.records) == 2:
            raise InputError(f"its channels' azimuths are not known, and {name} needs them")
        raise InputError(f"it has only one horizontal channel, and {name} needs two")


def relabelled(record: Record, **labels: object) -> Record:
    """Return a record with other names, azimuth or start, which shares the read-only samples.

    `dataclasses.replace` would check and copy them, which is much of the time that reading takes.
    """
    twin = copy(record)
    vars(twin).update(labels)
    return twin


def component_name(component: str | float) -> str:
    """Return the usual spelling of a component: a word, or an azimuth such as '45'."""
    word = re.sub(r"[\s_]+", "-", str(component).strip().lower())
    if word in _NAMES:
        return word
    if re.fullmatch(r"[-+]?\d{1,9}(\.\d*)?", word):
        return f"{float(word) % 360:g}"
    raise InputError(
        f"{component!r} is not a component. Use fault-normal, fault-parallel, h1, h2, both, "
        "vertical, all, or an azimuth in degrees."
    )


def component_directions(
    component: str | None, strike: float | None, stations: Sequence[Horizontals]
) -> dict[str, float | None]:
    """Return the name and the azimuth of each component to use; h1, h2 and vertical have none."""
    if component == VERTICAL:
        return {VERTICAL: None}
    if component == "all":
        return component_directions("both", strike, stations) | {VERTICAL: None}
    rotatable = 2 * sum(station.can_rotate for station in stations) > len(stations)
    default = _AS_RECORDED
    if rotatable:
        first, second = _FROM_NORTH if strike is None else FROM_STRIKE
        default = (first, second)
    if component is None:
        component = "h1" if strike is None else default[0]
    names = default if component == "both" else (component,)
    if component in FROM_STRIKE and strike is None:
        if all(station.as_given for station in stations):
            return {component: None}
        raise InputError(
            f"The {component} component needs the fault's strike. Give an event with strike_deg, "
            "or choose h1, h2 or an azimuth."
        )
    azimuths: dict[str, float | None] = {**dict.fromkeys(_AS_RECORDED), **_FROM_NORTH}
    if strike is not None:
        azimuths |= {name: (strike + turn) % 360 for name, turn in FROM_STRIKE.items()}
    return {name: azimuths[name] if name in azimuths else float(name) for name in names}
