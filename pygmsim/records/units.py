"""Units of acceleration, as people and agencies spell them."""

import re
from functools import lru_cache

from .._errors import InputError

GRAVITY = 9.80665
"""Standard gravity, in m/s²."""

_NAMED = {
    **{"g": GRAVITY, "mg": GRAVITY / 1000, "%g": GRAVITY / 100, "gal": 0.01, "gals": 0.01},
    **{"millig": GRAVITY / 1000, "milli-g": GRAVITY / 1000, "percentg": GRAVITY / 100},
    **dict.fromkeys(["ug", "μg", "µg", "microg", "micro-g"], GRAVITY / 1e6),
    "mgal": 1e-5,
}
_LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "nm": 1e-9, "in": 0.0254, "ft": 0.3048}
_PER_SECOND_SQUARED = re.compile(r"([a-z]+)(?:/s(?:ec)?(?:2|/s(?:ec)?|s)|[.·*]?s-2)")
# "g x 1000" is left out: some mean by it thousandths of g, and others thousands.
_FRACTION = r"10\(?-(\d)\)?|(1(?:\.0*)?e-0?\d|0?\.0*1)"
_SCALED = (
    re.compile(rf"[x×*]?(?:{_FRACTION})[x×*·]?(?P<unit>\D.*)"),
    re.compile(rf"(?P<unit>.+?)[x×*·](?:{_FRACTION})"),
)
_PLAIN = str.maketrans("¹²³⁴⁶⁻", "12346-")
_DIVIDED = re.compile(r"(.+)/(10{1,6})|1/(10{1,6})(\D.*)")


def unit_factor(units: str) -> float:
    """Return one of the given unit in m/s²: 0.01 for 'gal', 'CM/SEC/SEC' or '10^-2 m/s2'."""
    return _factor(str(units))


@lru_cache(maxsize=64)
def _factor(units: str) -> float:
    spelling = re.sub(r"\s|\^|\*\*", "", units.lower()).translate(_PLAIN)
    scale, spelling = _scale_and_unit(spelling)
    if spelling in _NAMED:
        return scale * _NAMED[spelling]
    match = _PER_SECOND_SQUARED.fullmatch(spelling)
    if match and match[1] in _LENGTHS:
        return scale * _LENGTHS[match[1]]
    raise InputError(
        f"{units!r} is not a unit of acceleration. Use g, m/s2, cm/s2 (gal), mm/s2, in/s2 or ft/s2."
    )


def _scale_and_unit(spelling: str) -> tuple[float, str]:
    if divided := _DIVIDED.fullmatch(spelling):
        return 1 / float(divided[2] or divided[3]), divided[1] or divided[4]
    for scaled in filter(None, (pattern.fullmatch(spelling) for pattern in _SCALED)):
        power, decimal = (part for part in scaled.groups() if part != scaled["unit"])
        return 10.0 ** -int(power) if power else float(decimal), scaled["unit"]
    return 1.0, spelling
