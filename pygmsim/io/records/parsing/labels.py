"""Directions, dates, quantities and units, as headers spell them."""

import re
from datetime import UTC, datetime, timedelta

from ...._errors import InputError
from ....records.units import unit_factor

DECIMAL = r"[-+]?(?:\d{1,20}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,2})?"

_DEEPEST_VAULT_M = 10
_VERTICAL = re.compile(r"UP?|U-?D|Z|V|VER(T|TICAL)?|VRT|DO?WN|UP-?DOWN")
_COMPASS = {
    **dict.fromkeys(["N", "NS", "SN", "NORTH", "NORTHSOUTH"], 0.0),
    **dict.fromkeys(["E", "EW", "WE", "EAST", "EASTWEST"], 90.0),
    **dict.fromkeys(["S", "SOUTH"], 180.0),
    **dict.fromkeys(["W", "WEST"], 270.0),
}
_ZONES = {"UTC": 0, "GMT": 0, "UT": 0, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "HST": -10}
_STAMP = re.compile(
    r"(\d{1,4}) ?[/.-] ?(\d\d?) ?[/.-] ?(\d{1,4})[ ,_T-]+(\d\d?): ?(\d\d?): ?(\d?\d?\.?\d+)"
    r"|(\d{4})(\d\d)(\d\d)[_T ](\d\d)(\d\d)(\d\d\.?\d*)"
)
_QUANTITIES = {
    "spectra": r"spectr|\bpsa\b|fourier",
    "raw counts": r"\bcounts\b",
    "acceleration": r"(?<![a-z])acc(?:el\w*|n)?(?![a-z])",
    "velocity": r"(?<![a-z])vel(?:oc\w*)?(?![a-z])",
    "displacement": r"(?<![a-z])dis(?:pl?|plac\w*)?(?![a-z])",
}
_OFF_GROUND = re.compile(
    r"roof|deck|crest|tower|girder|top of|downhole|borehole|(?<!1st )(?<!ground )(?<!first )floor",
    re.IGNORECASE,
)


def orientation(label: str) -> tuple[float | None, bool]:
    """Return the azimuth that a component's name implies, and whether it is vertical.

    The name may be N-S, UP, 090, 90 DEG, a bearing such as S16W, or a SEED code such as HNE.
    """
    name = label.strip().upper()
    if seed := re.fullmatch(r"[BCDEFGHLMS][HLNG]([ENZ])[._]?(?:\d\d|--)?", name):
        name = seed[1]
    if _VERTICAL.fullmatch(name):
        return None, True
    if degrees := re.fullmatch(r"(\d{1,3}(?:\.\d+)?) ?(?:DEG\w*\.?)?", name):
        return (float(degrees[1]) % 360 if float(degrees[1]) <= 360 else None), False
    if bearing := re.fullmatch(r"([NS]) ?(\d\d?) ?([EW])", name):
        turn = 1 if bearing[1] + bearing[3] in ("NE", "SW") else -1
        return (_COMPASS[bearing[1]] + turn * int(bearing[2])) % 360, False
    return _COMPASS.get(re.sub(r"[-/_]", "", name)), False


def utc_time(year: float, month: float, day: float, *, seconds: float) -> datetime | None:
    """Return the time so many seconds after a day began, or None if there is no such day."""
    try:
        start = datetime(int(year), int(month), int(day), tzinfo=UTC)
        return start + timedelta(seconds=seconds) if year > 1800 else None
    except (ValueError, OverflowError):
        return None


def day_of_year_time(*fields: float) -> datetime | None:
    """Return the time of a year, day of the year, hour, minute and second, or None."""
    year, day, hour, minute, second = fields
    if not (1 <= day <= 366 and 0 <= hour <= 24 and 0 <= minute <= 60):
        return None
    return utc_time(year, 1, 1, seconds=((24 * (day - 1) + hour) * 60 + minute) * 60 + second)


def stamp_time(text: str, *, day_first: bool = False, zone_h: float | None = 0) -> datetime | None:
    """Return the first date and time in a text, in UTC, or None if it has none.

    A zone that is named after the time overrides `zone_h`, the hours ahead of UTC. Where that
    is None, a time without a known zone gives None.
    """
    stamp = _STAMP.search(text)
    if not stamp:
        return None
    year, month, day, hour, minute, second = (float(part) for part in stamp.groups() if part)
    if year < 1000:
        year, month, day = (day, month, year) if day_first else (day, year, month)
    if year < 100:  # The first accelerogram was recorded in 1933.
        year += 1900 if year >= 33 else 2000
    named = re.match(r"[ (]*([A-Z]*)", text[stamp.end() :].upper())
    zone = _ZONES.get(named[1] if named else "", zone_h)
    if zone is None or hour > 24 or minute > 60 or second > 61:
        return None
    return utc_time(year, month, day, seconds=((hour - zone) * 60 + minute) * 60 + second)


def optional_number(text: str) -> float | None:
    """Return the number that a header's value is, ignoring a unit after it, or None."""
    found = re.fullmatch(rf"({DECIMAL})(?: ?[A-Za-z(°][^\d]*)?", text.strip().replace(",", "."))
    return float(found[1]) if found else None


def lettered_position(text: str) -> tuple[float | None, float | None]:
    """Return the latitude and longitude in a text such as '35.908N, 120.458W'."""
    found = re.search(r"(\d\d?\.\d+) ?([NS])[ ,-]*(\d{1,3}\.\d+) ?([EW])", text.upper())
    if not found:
        return None, None
    north, east = (1 if letter in "NE" else -1 for letter in found.group(2, 4))
    return north * float(found[1]), east * float(found[3])


def quantities(text: str) -> list[str]:
    """Return those that a text names of spectra, raw counts, acceleration and its integrals."""
    return [name for name, pattern in _QUANTITIES.items() if re.search(pattern, text.lower())]


def unit_quantity(unit: str) -> str | None:
    """Return what a unit measures, if that is acceleration, velocity, displacement or counts."""
    readings = {"acceleration": unit, "velocity": f"{unit}/s", "displacement": f"{unit}/s2"}
    for quantity, as_acceleration in readings.items():
        try:
            unit_factor(as_acceleration)
        except InputError:
            continue
        return quantity
    return "raw counts" if unit.lower() in ("count", "counts") else None


def leading_unit(text: str) -> str | None:
    """Return the unit with which a text starts: 'cm/s^2' of '(cm/s^2), filtered'."""
    found = re.match(
        r"[\s(\[]*(%?[a-z]+(?: ?/ ?s[a-z]*|[ .·]s(?=\^?-))*(?:(?:\^|\*\*)?-?[12²])?)(?![\w/*^])",
        text,
        re.IGNORECASE,
    )
    return found[1] if found and unit_quantity(found[1]) else None


def off_ground(location: str) -> str | None:
    """Return a sensor's location if it is on a structure or down a hole, or else None."""
    return " ".join(location.split()) if _OFF_GROUND.search(location) else None


def buried(depth_m: float | None) -> str | None:
    """Return where a sensor is if it lies deeper than a vault would, or else None."""
    return f"{depth_m:g} m below ground" if depth_m and depth_m > _DEEPEST_VAULT_M else None
