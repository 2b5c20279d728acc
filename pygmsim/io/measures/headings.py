"""What a heading such as 'SA(0.3) N-S [cm/s2]' says: the measure, its channel and its unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..._errors import InputError
from ...network.station_measures import period_of, psa_name
from ...records.units import GRAVITY, unit_factor

DAMPING = 0.05

_NUMBER = r"(\d+(?:(?:[.,p_]|pt)\d+)?|\.\d+)"
_SECONDS = r"(?: ?s(?:ec)?)?"
_BY_FREQUENCY = rf"f{_NUMBER}p?sa|p?sa[\W_]*?(?:f[ =]*)?{_NUMBER}[ _]?hz"
_BY_PERIOD = (
    rf"p?sa[\W_]*?(?:t[ =]*)?{_NUMBER}{_SECONDS}|t{_NUMBER}s|t ?= ?{_NUMBER}{_SECONDS}"
    r"|t(\d+[._ ]\d{3})"
)
_DURATION = r"(?:ds?|rsd|duration)[\W_]?0?5[\W_]?"
_SCALARS = {
    "pga_g": "pga|peak.ground.acceleration",
    "pgv_cm_s": "pgv|peak.ground.velocity",
    "d5_75_s": _DURATION + "75",
    "d5_95_s": _DURATION + "95",
    "arias_m_s": r"arias(?:.?intensity)?|ia",
    "cav_m_s": "cav",
}
_STATED_DAMPING = re.compile(
    r"\bd(?:amping)? ?= ?([\d.]+)(%?)|(\d+(?:\.\d+)?) ?(%)(?! ?g)( ?damp\w*)?"
)
_ABOUT_A_MEASURE = re.compile(r"sigma|std|flag|resid|error|time|usable|uncert|^duration$|file")
_LIKE_A_MEASURE = re.compile(
    r"pg[avd]|arias|housner|(?<![a-z])(p?s[av]|cav|fas|[av]max|t\d+[\W_]\d+|ds?\d\d?[\W_]\d\d)(?![a-z])"
    r"|(peak|max).*(acc|vel)|(acc|vel).*(peak|max)|duration.*\d|[(\[](%?g|gal|c?m/s.?2)[)\]]"
)
_FILLERS = frozenset({"value", "in", "of", "comp", "component", "channel"})
_METRES = {"m": 1.0, "cm": 0.01, "mm": 1e-3, "in": 0.0254, "ft": 0.3048}


class Heading(NamedTuple):
    """A measure's name in `StationMeasures`, its channel, and the factor to that name's unit."""

    name: str
    channel: str
    factor: float | None


def is_acceleration(name: str) -> bool:
    """Return whether a measure is PGA or PSA."""
    return period_of(name) not in (None, -1)


def factor_to(name: str, unit: str) -> float | None:
    """Return what turns values in a unit into those of a measure's name; None if nothing does."""
    unit = re.sub(r"(pct|percent)[ _]?(of[ _])?", "%", unit.lower())
    unit = re.sub(r"(?<=[a-z])[ _](?=s)", "/", re.sub(r"(milli|micro) ", r"\1", unit))
    if re.search("[a-z] [a-z]", unit):  # The U of 'PGA U g' is a channel, and not micro.
        return None
    unit = unit.replace(" ", "")
    if is_acceleration(name):
        with suppress(InputError):
            return unit_factor(re.sub(r"^([cm]?m)p?s[2s]$", r"\1/s2", unit)) / GRAVITY
        return None
    if name.startswith("d5"):
        return 1.0 if unit in ("s", "sec", "seconds") else None
    if name == "cav_m_s" and re.fullmatch(r"g[-*·./]?s(ec)?", unit):
        return GRAVITY
    if speed := re.fullmatch(r"(m|cm|mm|in|ft)(?:[/p]s(?:ec)?|[.·]?s-1)|(cm)s", unit):
        return _METRES[speed[1] or speed[2]] / (0.01 if name == "pgv_cm_s" else 1)
    return None


def named_measure(heading: str, tenths: bool = True) -> tuple[str, str] | None:
    """Return the measure that a heading in lower case names, and the rest of the heading.

    With `tenths`, psa03 and psa20 are ShakeMap's names for 0.3 and 2 s.
    """

    def found(pattern: str) -> re.Match[str] | None:
        return re.search(rf"(?<![^\W_])(?:{pattern})(?![^\W_])", heading)

    def rest(match: re.Match[str]) -> str:
        return f"{heading[: match.start()]} {heading[match.end() :]}"

    if match := found(r"psa(\d\d|[1-9]\d0)(?![.,_]\d|[ _]s(ec)?\b)"):
        if not tenths:
            raise InputError(
                f"the period of {heading!r} may be {match[1]} s or, as in ShakeMap, "
                f"{int(match[1]) / 10:g} s. Write it like SA(1.0)."
            )
        return psa_name(int(match[1]) / 10), rest(match)
    if (match := found(_BY_FREQUENCY)) and (hz := _number(match, heading)):
        return psa_name(float(f"{1 / hz:.3g}")), rest(match)
    if match := found(_BY_PERIOD):
        return psa_name(period) if (period := _number(match, heading)) else "pga_g", rest(match)
    for name, pattern in _SCALARS.items():
        if match := found(pattern):
            return name, rest(match)
    return None


def measure_headings(header: Sequence[str], words: Mapping[str, str]) -> dict[int, Heading | None]:
    """Return what each heading of a measure says, by position: None if it only looks like one.

    `words` are a publisher's own, with the usual ones.
    """
    plain = [unicodedata.normalize("NFKC", heading).casefold().strip() for heading in header]
    tenths = any(re.search(r"psa0\d(?!\d)", heading) for heading in plain)
    found: dict[int, Heading | None] = {}
    for at, given in enumerate(plain):
        heading = re.sub(r"[^\W_]+", lambda word: words.get(word[0], word[0]), given)
        if _ABOUT_A_MEASURE.search(heading):
            continue
        if named := named_measure(heading, tenths):
            found[at] = _heading(*named)
        elif _LIKE_A_MEASURE.search(heading):
            found[at] = None
    return found


def _number(match: re.Match[str], heading: str) -> float:
    digits = next(filter(None, match.groups()))
    if re.fullmatch(r"0\d+", digits):
        raise InputError(f"the period of {heading!r} is not clear. Write it like SA(0.3).")
    return float(re.sub("pt|[,p_ ]", ".", digits))


def _heading(name: str, rest: str) -> Heading | None:
    """Return a measure with the unit and the channel that the rest of its heading gives."""
    if name.startswith("psa") and (stated := _STATED_DAMPING.search(rest)):
        with suppress(ValueError):
            if float(stated[1] or stated[3]) / (100 if stated[2] or stated[4] else 1) == DAMPING:
                return _heading(name, rest.replace(stated[0], " "))
        return None
    parts = re.split(r"[\s_,;:()\[\]]+|(?<=[a-z])[-.](?=[a-z])", rest)
    parts = list(filter(None, (part.strip("-.") for part in parts)))[:12]
    runs = [(a, b) for a in range(len(parts)) for b in range(a + 1, len(parts) + 1)]
    factor = None
    for first, end in sorted(runs, key=lambda run: (run[0] - run[1], -run[0])):
        if factor := factor_to(name, " ".join(parts[first:end])):
            del parts[first:end]
            break
    channel = "-".join(part for part in parts if part not in _FILLERS)
    return Heading(name, channel, factor or (1.0 if name.startswith("d5") else None))
