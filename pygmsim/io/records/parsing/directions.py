"""Which way a sensor points, from its name or its angles."""

import re
from typing import NamedTuple


class Direction(NamedTuple):
    """A horizontal sensor's azimuth if known; or `up`, 1 or -1, for a vertical one's sense."""

    azimuth: float | None = None
    up: int = 0

    def __bool__(self) -> bool:
        return self.azimuth is not None or self.up != 0


UP, DOWN = Direction(up=1), Direction(up=-1)

_UP = re.compile(r"\+?(?:UP?|U[-/]?D[12]?|Z|V|VER(?:T|TICAL)?|VRT|UP[-/ ]?DOWN)\+?")
_DOWN = re.compile(r"(?i)\b(?:DO?WN|DN|DOWNWARDS?)\b(?<!UP[-/ ]DOWN)|^-[VZ]$|^[VZ]-$")
_SEED_CODE = re.compile(r"[BCDEFGHLMS][HLNG]([ENZ])[._]?(?:\d\d|--)?")
_QUALIFIED = re.compile(r"(?:V|Z|VERT(?:ICAL)?)\W+(?:POSITIVE )?(UP|DO?WN)\W*")
_COMPASS = {
    **dict.fromkeys(["N", "NS", "SN", "NORTH", "NORTHSOUTH"], 0.0),
    **dict.fromkeys(["E", "EW", "WE", "EAST", "EASTWEST"], 90.0),
    **dict.fromkeys(["S", "SOUTH"], 180.0),
    **dict.fromkeys(["W", "WEST"], 270.0),
}


def orientation(label: str) -> Direction:
    """Return the direction that a component's name implies.

    The name may be N-S, UP, DWN, 090, 90 DEG, a bearing such as S16W, or a SEED code such as HNE.
    """
    name = label.strip().upper()
    if known := _SEED_CODE.fullmatch(name) or _QUALIFIED.fullmatch(name):
        name = known[1]
    if _UP.fullmatch(name):
        return UP
    if _DOWN.fullmatch(name):
        return DOWN
    if degrees := re.fullmatch(r"(\d{1,3}(?:\.\d+)?) ?(?:DEG\w*\.?)?", name):
        return Direction(float(degrees[1]) % 360 if float(degrees[1]) <= 360 else None)
    if bearing := re.fullmatch(r"([NS]) ?(\d\d?(?:\.\d+)?) ?([EW])", name):
        turn = 1 if bearing[1] + bearing[3] in ("NE", "SW") else -1
        return Direction((_COMPASS[bearing[1]] + turn * float(bearing[2])) % 360)
    return Direction(_COMPASS.get(re.sub(r"[-/_]", "", name)))


def upward_name(name: str) -> str:
    """Return the name for a vertical that is positive up, so that DWN does not belie it."""
    return _DOWN.sub("UP", name)
