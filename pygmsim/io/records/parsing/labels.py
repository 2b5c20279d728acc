"""Dates, coordinates, quantities and units, as headers spell them."""

import re
from datetime import UTC, datetime, timedelta
from functools import lru_cache

from ...._errors import InputError
from ....records.units import unit_factor

DECIMAL = r"[-+]?(?:\d{1,20}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,2})?"

SECONDS = {
    **dict.fromkeys(["", "s", "sec", "secs", "second", "seconds"], 1.0),
    **dict.fromkeys(["ms", "msec", "milliseconds"], 1e-3),
}
"""Units of time, in s."""

_ZONES = {
    **{"UTC": 0, "GMT": 0, "UT": 0, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "HST": -10},
    **{"AKST": -9, "AKDT": -8, "EST": -5, "EDT": -4, "JST": 9, "BTM": 8, "BJT": 8},
}
_STAMP = re.compile(
    r"(\d{1,4}) ?[/.-] ?(\d\d?) ?[/.-] ?(\d{1,4})[ ,_T-]+(\d\d?): ?(\d\d?): {0,2}"
    r"(\d\d?(?:\.\d*)?|\.\d+)"
    r"|(\d{4})(\d\d)(\d\d)[_T ](\d\d)(\d\d)(\d\d\.?\d*)"
)
_CORNER = re.compile(
    r"(?:\bHP *=|filtered below|(?:3 ?dB pts|ramps) at|band-?pass filtered between|"
    r"transition bands are) *(\d*\.?\d+)(?: ?- *(\d*\.?\d+))?",
    re.IGNORECASE,
)
_LONGEST_UNIT = 40
_AFTER_UNIT = re.compile(r"(?<=\S)(?:(?=[\s,;()\[\]])|(?=\.(?!\w))|$)")
_MORE_OF_UNIT = re.compile(r"[)\]]? ?(?:[x×*/^] ?\(?[\d.]|times\b|per\b|squared|/)", re.IGNORECASE)
_QUANTITIES = {
    "spectra": r"spectr|\bpsa\b|fourier",
    "raw counts": r"\bcounts\b",
    "acceleration": r"(?<![a-z])acc(?:el\w*|n)?(?![a-z])",
    "velocity": r"(?<![a-z])vel(?:oc\w*)?(?![a-z])",
    "displacement": r"(?<![a-z])dis(?:pl?|plac\w*)?(?![a-z])",
}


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


def stated_corner(text: str) -> float | None:
    """Return the high-pass corner, in Hz, that a header words: of a ramp, its upper end."""
    found = _CORNER.search(text)
    return float(found[2] or found[1]) if found else None


def quantities(text: str) -> list[str]:
    """Return those that a text names of spectra, raw counts, acceleration and its integrals."""
    return [name for name, pattern in _QUANTITIES.items() if re.search(pattern, text.lower())]


@lru_cache(maxsize=256)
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


def are_units(line: str) -> bool:
    """Return whether a line holds nothing but units, as one under a table's titles may."""
    words = re.findall(r"(?<=[(\[])[^()\[\],;]+|[^\s,;\"()\[\]]+", line)
    return all(word.lower() in ("-", "hz", *SECONDS) or unit_quantity(word) for word in words)


def leading_unit(text: str) -> str | None:
    """Return the unit with which a text starts, with its factor: 'g/10' of '(g/10), filtered'.

    A unit that goes on in a way that is not understood, as 'g x 1000' does, gives None.
    """
    start = text.lstrip(" \t([")[:_LONGEST_UNIT]
    for end in reversed([found.start() for found in _AFTER_UNIT.finditer(start)]):
        unit = start[:end]
        if unit_quantity(unit):
            return None if _MORE_OF_UNIT.match(start, end) else unit
    return None
