"""Which way a channel points, from its name and those of its sensor's others.

Records, station lists and tables of measures all decide it here.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple


class Direction(NamedTuple):
    """A horizontal sensor's azimuth if known; or `up`, 1 or -1, for a vertical one's sense."""

    azimuth: float | None = None
    up: int = 0

    def __bool__(self) -> bool:
        return self.azimuth is not None or self.up != 0


UP, DOWN = Direction(up=1), Direction(up=-1)


class Role(IntEnum):
    """What a channel's measures stand for. The first four give the horizontal, the best first."""

    ROTD50 = 0
    MEAN = 1
    HORIZONTAL = 2
    LARGER = 3
    VERTICAL = 4
    UNPLACED = 5


_UP = re.compile(r"\+?(?:UP?|U[-/_ ]?D[12]?|H?Z|V|VER(?:T|TICAL)?|VRT|UP[-/_ ]?DOWN)\+?")
_DOWN = re.compile(r"(?i)\b(?:DO?WN|DN|DOWNWARDS?)\b(?<!UP[-/ ]DOWN)|^-[VZ]$|^[VZ]-$")
_SEED_CODE = re.compile(
    r"(?P<site>(?:[\w-]{0,8}[._]){0,3})(?P<instrument>[BCDEFGHLMS][HLNGP])(?P<way>[ENZ123RTUVW])"
    r"[-._]?(?P<location>\d\d|--)?"
)
_QUALIFIED = re.compile(r"(?:V|Z|VERT(?:ICAL)?)\W+(?:POSITIVE )?(UP|DO?WN)\W*")
_COMPASS = {
    **dict.fromkeys(["N", "NS", "SN", "NORTH", "NORTHSOUTH"], 0.0),
    **dict.fromkeys(["E", "EW", "WE", "EAST", "EASTWEST"], 90.0),
    **dict.fromkeys(["S", "SOUTH"], 180.0),
    **dict.fromkeys(["W", "WEST"], 270.0),
}
# The rest are matched without spaces and punctuation.
_COMBINED = {
    Role.ROTD50: re.compile(r"(GM)?ROT[DI](PERCENTILE)?500?"),
    Role.MEAN: re.compile(r"|H|HOR(IZ(ONTAL)?)?|GM|(GEOM?(ETRIC)?)?MEAN|AVERAGE|AVG"),
    Role.LARGER: re.compile(r"H?(MAX(IMUM)?|LARGE(R|ST)|GREATER)(OF(THE)?TWO)?(H|HORIZONTALS?)?"),
}
_LEVEL = re.compile(r"[XYLTR]|LONG(ITUDINAL)?|TRAN(S(VERSE)?)?|RADIAL|F[NP]|H[NE]|[NELT][12]")
_NUMBERED = re.compile(r"(?:H|HOR(?:IZONTAL)?|CH(?:AN(?:NEL)?)?|C)?0?([123])")
_STATED = {
    **dict.fromkeys(["H", "HORIZONTAL", "N", "E"], Role.HORIZONTAL),
    **dict.fromkeys(["V", "VERTICAL", "Z"], Role.VERTICAL),
}


def orientation(label: str) -> Direction:
    """Return the direction that a component's name implies.

    The name may be N-S, UP, DWN, 090, 90 DEG, a bearing such as S16W, or a SEED code such as HNE.
    """
    name = label.strip().upper()
    if (code := _SEED_CODE.fullmatch(name)) and code["way"] in "ENZ":
        name = code["way"]
    elif qualified := _QUALIFIED.fullmatch(name):
        name = qualified[1]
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


@lru_cache(maxsize=1024)
def roles(names: tuple[str, ...], stated: tuple[str, ...] = ()) -> tuple[tuple[Role, ...], str]:
    """Return the role of each of a station's channels, and any doubt, in words.

    `stated` holds the orientations that a file gives apart from the names, and they decide.
    """
    channels = list(zip(names, stated or [""] * len(names), strict=True))
    sensors = defaultdict(list)
    for channel in dict.fromkeys(channels):
        sensors[sensor_and_way(channel[0])[0]].append(channel)
    found: dict[tuple[str, str], Role] = {}
    doubts: list[str] = []
    for own in sensors.values():
        found |= zip(own, _in_one_sensor(own, doubts), strict=True)
    rest = [channel for channel, role in found.items() if role != Role.VERTICAL]
    if len(rest) == 1 and found[rest[0]] == Role.UNPLACED and not _is_known(rest[0][0]):
        found[rest[0]] = Role.HORIZONTAL
        doubts.append("a lone channel of unknown direction is taken as horizontal")
    level = [name for (name, _), role in found.items() if role == Role.HORIZONTAL]
    if len({sensor_and_way(name)[0] for name in level}) > 1:
        doubts.append("the horizontals of several sensors are averaged")
    if len(level) > 1:  # Beside a pair, a plain 'H' could be their mean, the larger or a third.
        found |= {
            each: Role.UNPLACED
            for each in found
            if re.fullmatch(r"(?i)\W*h[\W_]*", each[0].strip("_"))
        }
    if unplaced := sorted(name for (name, _), role in found.items() if role == Role.UNPLACED):
        doubts.append(
            f"{', '.join(map(repr, unplaced))} is not used, as it is not clearly the vertical, one "
            "of two horizontals or their mean"
        )
    return tuple(found[channel] for channel in channels), "; ".join(doubts)


def sensor_and_way(name: str) -> tuple[str, str]:
    """Return what tells a channel's sensor from the station's others, and the rest of its name."""
    name = name.strip().upper()
    if code := _SEED_CODE.fullmatch(name):
        return code["site"] + code["instrument"] + (code["location"] or ""), code["way"]
    located = re.fullmatch(r"([\w-]{2})\.([A-Z]\w*)", name)
    return (located[1], located[2]) if located else ("", name)


def named_role(name: str) -> Role:
    """Return the role that a channel's name implies by itself."""
    way = sensor_and_way(name)[1]
    letters = re.sub(r"[-_/ .()=]", "", way)
    for role, pattern in _COMBINED.items():
        if pattern.fullmatch(letters):
            return role if letters or not way else Role.UNPLACED
    direction = orientation(way)
    if direction.up or re.fullmatch(r"[VZ]\d", letters):
        return Role.VERTICAL
    is_level = direction or _LEVEL.fullmatch(letters) or _NUMBERED.fullmatch(letters)
    return Role.HORIZONTAL if is_level else Role.UNPLACED


def _is_known(name: str) -> bool:
    """Return whether a name says what it is, though that may be of no use, as RotD100 is."""
    return named_role(name) != Role.UNPLACED or bool(re.search("(?i)rot|srss|vector|result", name))


def _in_one_sensor(channels: Sequence[tuple[str, str]], doubts: list[str]) -> list[Role]:
    """Return the roles of a sensor's channels: at most two horizontals and one vertical."""
    ways = [re.sub(r"[\W_]", "", sensor_and_way(name)[1]) for name, _ in channels]
    given = [_STATED.get(stated.strip().upper()) for _, stated in channels]
    found = [named_role(name) for name, _ in channels]
    if {"U", "V", "W"} <= set(ways) and not any(sensor_and_way(n)[0] for n, _ in channels):
        # As in ESM's flatfile. In SEED codes these letters are three tilted axes.
        axes = {"U": Role.HORIZONTAL, "V": Role.HORIZONTAL, "W": Role.VERTICAL}
        found = [axes.get(way, role) for way, role in zip(ways, found, strict=True)]
    found = [stated or role for stated, role in zip(given, found, strict=True)]

    level = [at for at, role in enumerate(found) if role == Role.HORIZONTAL]
    numbers = {at: n[1] for at in level if not given[at] and (n := _NUMBERED.fullmatch(ways[at]))}
    thirds = [at for at in numbers if numbers[at] == "3"]
    if thirds and Role.VERTICAL not in found:
        for at in thirds:
            found[at] = Role.VERTICAL if len(level) == 3 else Role.UNPLACED
        doubts += [f"{channels[thirds[0]][0]!r} is taken as the vertical"] * (len(level) == 3)
    for role, most in ((Role.HORIZONTAL, 2), (Role.VERTICAL, 1)):
        if len(rivals := [at for at in range(len(found)) if found[at] == role]) > most:
            sure = [at for at in rivals if given[at] or ways[at] in ("N", "E", "NS", "EW", "Z")]
            for at in rivals:
                found[at] = role if len(sure) == most and at in sure else Role.UNPLACED
    return found
