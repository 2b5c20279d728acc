"""What a heading such as 'SA(0.3) [cm/s2]' says: the measure, its component and its unit."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ..._errors import InputError, listing, warn
from ...network.station_measures import period_of, psa_name
from ...records.units import GRAVITY, unit_factor

AVERAGES = ("rotd50", "mean")
PAIR = ("first", "second")
VERTICAL = "vertical"

_COMPONENTS = {
    "rotd50": "rotd50|gmroti50|gmrotd50",
    "mean": "h|horizontal|gm|geomean|geometric.?mean",
    "first": "h1|ns|n|north",
    "second": "h2|ew|e|east",
    VERTICAL: "v|vert|vertical|z|up|ud",
}
_PERIOD = r"(\d+(?:[.,p_]\d+)?|\.\d+)"
_PSA = re.compile(rf"p?sa[\W_]*?(?:t[ =]*)?{_PERIOD}(?: ?s(?:ec)?)?|t{_PERIOD}s")
_SCALARS = {
    "pga_g": "pga",
    "pgv_cm_s": "pgv",
    "d5_75_s": r"(?:ds?|rsd)[\W_]?0?5[\W_]?75",
    "d5_95_s": r"(?:ds?|rsd)[\W_]?0?5[\W_]?95",
    "arias_m_s": r"arias(?:.?intensity)?|ia",
    "cav_m_s": "cav",
}
_ASIDE = re.compile(r"sigma|std|flag|residual|error|rotd100|rotd0|max|larger|time|pred")
_METRES = {"m": 1.0, "cm": 0.01, "mm": 1e-3, "in": 0.0254, "ft": 0.3048}
_SHAKEMAP = {"psa03": 0.3, "psa10": 1.0, "psa30": 3.0}


class Heading(NamedTuple):
    """A measure's name in `StationMeasures`, its component, and the factor to that name's unit."""

    name: str
    component: str
    factor: float | None


def is_acceleration(name: str) -> bool:
    """Return whether a measure is PGA or PSA."""
    return period_of(name) not in (None, -1)


def factor_to(name: str, unit: str) -> float | None:
    """Return what turns values in a unit into those of a measure's name; None if nothing does."""
    unit = re.sub(r"(pct|percent)[ _]?(of[ _])?", "%", unit.lower())
    unit = re.sub(r"(?<=[a-z])[ _](?=s)", "/", unit).replace(" ", "")
    if is_acceleration(name):
        with suppress(InputError):
            return unit_factor(re.sub(r"^([cm]?m)p?s2$", r"\1/s2", unit)) / GRAVITY
        return None
    if name.startswith("d5"):
        return 1.0 if unit in ("s", "sec", "seconds") else None
    if name == "cav_m_s" and re.fullmatch(r"g[-*·./]?s(ec)?", unit):
        return GRAVITY
    if (speed := re.fullmatch(r"([a-z]+)[/p]s(?:ec)?", unit)) and speed[1] in _METRES:
        return _METRES[speed[1]] / (0.01 if name == "pgv_cm_s" else 1)
    return None


def named_measure(heading: str, shakemap: bool = True) -> tuple[str, str] | None:
    """Return the measure that a heading in lower case starts with, and the rest of the heading."""
    if heading[:5] in _SHAKEMAP and not re.match(r"[.,p_]?\d", heading[5:]):
        if shakemap:
            return psa_name(_SHAKEMAP[heading[:5]]), heading[5:]
        if heading[5:6] != "s":
            raise InputError(
                f"the period of {heading!r} may be {heading[3:5]} s or, as in ShakeMap, "
                f"{_SHAKEMAP[heading[:5]]:g} s. Name it like psa_1s_g."
            )
    if match := _PSA.match(heading):
        digits = match[1] or match[2]
        if re.fullmatch(r"0\d+", digits):
            raise InputError(f"the period of {heading!r} is not clear. Name it like psa_0.3s_g.")
        period = float(re.sub("[,p_]", ".", digits))
        return psa_name(period) if period else "pga_g", heading[match.end() :]
    for name, pattern in _SCALARS.items():
        if match := re.match(rf"(?:{pattern})(?![a-z\d])", heading):
            return name, heading[match.end() :]
    return None


def measure_headings(source: str, header: Sequence[str]) -> dict[int, Heading]:
    """Return what each heading of a measure says, by its position."""
    plain = [unicodedata.normalize("NFKC", heading).casefold().strip() for heading in header]
    shakemap = any(heading.startswith("psa03") for heading in plain)
    found, unread = {}, []
    for at, heading in enumerate(plain):
        component, heading = _component(heading)
        try:
            named = named_measure(heading, shakemap)
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        if _ASIDE.search(heading):
            continue
        if not named:
            unread += [header[at]] if re.match(r"p?sa[\W_\d]", heading) else []
            continue
        name, unit = named[0], re.sub(r"[()\[\]]", " ", named[1]).strip(" _,-")
        if unit == "value":  # OpenQuake's tables are in g and cm/s.
            factor: float | None = 1.0
        elif not unit:
            factor = 1.0 if name.startswith("d5") else None
        elif not (factor := factor_to(name, unit.removeprefix("value").strip(" _"))):
            unread.append(header[at])
            continue
        found[at] = Heading(name, component, factor)
    if unread:
        warn(
            f"{source}: {listing(map(repr, unread))} is not read: its period, unit or component "
            "is not clear. Name it like pga_g, pgv_cm_s or 'SA(0.3) [cm/s2]'."
        )
    return found


def _component(heading: str) -> tuple[str, str]:
    """Return the component that a heading names, or else the mean, and the heading without it."""
    for component, words in _COMPONENTS.items():
        rest, count = re.subn(rf"(?<![^\W_])(?:{words})(?![^\W_])", "", heading, count=1)
        if count:
            return component, rest.strip(" _,-.")
    return "mean", heading
