"""Where a sensor stands: on the ground, on a structure, or down a hole."""

from dataclasses import dataclass
from enum import IntEnum


class Footing(IntEnum):
    """How well a sensor stands for the ground's surface, from best to worst."""

    FREE_FIELD = 0
    GROUND = 1
    FOUNDATION = 2
    UNSTATED = 3
    DOUBTFUL = 4
    OFF_GROUND = 5


@dataclass(frozen=True)
class Placement:
    """What a file says of its sensor's place.

    Attributes
    ----------
    words
        The place, as words to follow "the sensor is": "on floor 12".
    code
        What tells the station's sensors apart, such as a SEED location code.

    """

    footing: Footing = Footing.UNSTATED
    words: str = ""
    code: str = ""
