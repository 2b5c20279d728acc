"""A sensor's place, from a header's wording, floor or depth."""

import re

from ....records.placement import Footing, Placement

_LOWEST_M, _DEEPEST_VAULT_M = 3, 10
_ORDINALS = (
    r"second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth|eleventh|twelfth|\w+teenth|"
    r"\w+tieth|\w+ty[- ]first|top|upper"
)
_STOREY = r"(?:floor|flr?|level|le?vl?|store?y|piso|nivel)"
_FLOOR = re.compile(
    rf"(?<![\w.])(-?\d{{1,3}}) ?(?:(?:st|nd|rd|th)[ .-]*{_STOREY}|-?(?:floor|flr?|f))\b"
    rf"|\b{_STOREY}[ .:#]*(-?\d{{1,3}})\b(?![.\d]* ?(?:m|ft)\b)"
)
_LENGTH = r"(\d{1,5}(?:\.\d+)?) ?(m|meters?|metres?|ft|feet|foot|')(?![a-z])"
_DEPTH = re.compile(
    rf"{_LENGTH}\W*(?:depth|deep|down|below)|(?:depth|down ?hole|bore ?hole)\W*(?:of )?{_LENGTH}"
    rf"|(?<![\w-])-{_LENGTH}"
)
# The first that matches decides: "base of tower" is a foundation, and "top of pier" is not.
_WORDS = {
    Footing.FREE_FIELD: r"free[- ]?field|f\.?f|campo libre",
    Footing.FOUNDATION: r"(?:sub-?)?basement|bsmn?t|base (?:of|level)|(?:\w+ )base|s[oó]tano",
    Footing.OFF_GROUND: (
        r"roof\w*|penthouse|mezz\w*|attic|ceiling|parapet|deck|crest|tower|girder|truss|soffit|"
        r"(?:mid-?)?span|mid-?height|top|superstructure|down[- ]?hole|bore[- ]?hole|azotea|"
        rf"(?:{_ORDINALS}) {_STOREY}"
    ),
    Footing.GROUND: rf"ground|gr?nd|surface|(?:at|on) grade|(?:first|street|main) {_STOREY}",
}
_AT_THE_FOOT = re.compile(r"\b(?:base|foundation|footing|pile cap|toe|vault)\b")
_GROUND_SURFACE = re.compile(r"\b(?:ground surface|at (?:the )?surface)\b")


def worded_place(location: str, otherwise: Footing = Footing.DOUBTFUL) -> Placement:
    """Return the place that a header's location describes, or `otherwise` if it is not clear."""
    shown = " ".join(location.strip(" :").split())
    if not shown:
        return Placement()
    footing = _footing(shown.lower())
    return Placement(otherwise if footing is None else footing, f"at {shown!r}")


def on_structure(kind: str, worded: Placement) -> Placement:
    """Return the place of a sensor at "a dam", say: in doubt, unless the wording settles it."""
    if worded.footing in (Footing.UNSTATED, Footing.DOUBTFUL):
        return Placement(Footing.DOUBTFUL, f"in or on {kind} {worded.words}".strip())
    return worded


def on_floor(floor: float) -> Placement:
    """Return the place of a building's floor, where 1 is at ground level and 0 the basement."""
    if floor > 1:
        return Placement(Footing.OFF_GROUND, f"on floor {floor:g}")
    if floor == 1:
        return Placement(Footing.GROUND, "on the ground floor")
    return Placement(Footing.FOUNDATION, "in a basement")


def at_depth(depth_m: float | None) -> Placement:
    """Return the place of a sensor so far below the ground, or above it if that is negative."""
    if depth_m is None:
        return Placement()
    if abs(depth_m) <= _LOWEST_M:
        return Placement(Footing.GROUND, "at the surface")
    footing = Footing.FOUNDATION if 0 < depth_m <= _DEEPEST_VAULT_M else Footing.OFF_GROUND
    return Placement(footing, f"{abs(depth_m):g} m {'below' if depth_m > 0 else 'above'} ground")


def _footing(words: str) -> Footing | None:
    if depth := _DEPTH.search(words):
        length, unit = filter(None, depth.groups())
        return at_depth(float(length) * (1 if unit[0] == "m" else 0.3048)).footing
    if (floor := _FLOOR.search(words)) and "basement" not in words:
        return on_floor(int(floor[1] or floor[2])).footing
    if _GROUND_SURFACE.search(words):
        return Footing.GROUND
    found = [footing for footing, known in _WORDS.items() if re.search(rf"\b(?:{known})\b", words)]
    if found[:2] == [Footing.FREE_FIELD, Footing.OFF_GROUND]:  # A borehole in the free field.
        return Footing.OFF_GROUND
    if found:
        return found[0]
    return Footing.FOUNDATION if _AT_THE_FOOT.search(words) else None
