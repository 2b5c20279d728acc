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
_HEIGHT = re.compile(rf"{_LENGTH}\W*(?:above|high|height)|height\W*(?:of )?{_LENGTH}")
_UPRIGHT = r"(?:column|col|pier|bent|wall|tower|pylon)"
_FOOT = r"(?:foundation|footing|pile ?cap)"
# A bridge's support moves with the bridge, even at ground level. A floor is judged whole.
_ON_A_SUPPORT = re.compile(
    rf"^(?!.*\b(?:floor|flr?|near|from|beside|next to|(?:north|south|east|west|[nsew]) of)\b)"
    rf".*\b(?:{_UPRIGHT}|abut(?:ment)?|pile)\b"
)
# The first that matches decides: "base of tower" is a foundation, and "deck surface" is not.
_WORDINGS = (
    (Footing.OFF_GROUND, rf"roof\w*|penthouse|mezz\w*|azotea|(?:{_ORDINALS}) {_STOREY}"),
    (Footing.FOUNDATION, rf"(?:base|foot|bottom) of|{_UPRIGHT}\W+base|top of {_FOOT}"),
    (Footing.GROUND, r"ground surface|at (?:the )?surface"),
    (
        Footing.OFF_GROUND,
        r"attic|parapet|deck|crest|tower|girder|truss|soffit|(?:mid-?)?span|mid-?height|"
        rf"(?<!\w )top|top of|{_UPRIGHT} top|superstructure|(?:down|bore)[- ]?hole",
    ),
    (Footing.FREE_FIELD, r"free[- ]?field|f\.?f|campo libre"),
    (Footing.FOUNDATION, r"(?:sub-?)?basement|bsmn?t|s[oó]tano"),
    (Footing.DOUBTFUL, r"(?:above|below) (?:the )?(?:ground|surface|grade)"),
    (Footing.GROUND, rf"ground|gr?nd|surface|(?:at|on) grade|(?:first|street) {_STOREY}"),
    (Footing.FOUNDATION, rf"base|{_FOOT}|toe|vault"),
)


def worded_place(location: str, otherwise: Footing = Footing.DOUBTFUL) -> Placement:
    """Return the place that a header's location describes, or `otherwise` if it is not clear."""
    shown = " ".join(location.strip(" :").split())
    if not shown:
        return Placement()
    footing = _footing(shown.lower())
    if footing == Footing.GROUND and _ON_A_SUPPORT.search(shown.lower()):
        footing = Footing.DOUBTFUL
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
    for pattern, sign in ((_HEIGHT, -1), (_DEPTH, 1)):
        if found := pattern.search(words):
            length, unit = filter(None, found.groups())
            return at_depth(sign * float(length) * (1 if unit[0] == "m" else 0.3048)).footing
    if floor := _FLOOR.search(re.sub(rf"basement\W*{_STOREY}", "basement", words)):
        return on_floor(int(floor[1] or floor[2])).footing
    return next((f for f, known in _WORDINGS if re.search(rf"\b(?:{known})\b", words)), None)
