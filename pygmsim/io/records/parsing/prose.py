"""What a header in free prose states of its numbers: quantity, unit, step and count."""

import re
from collections.abc import Iterator

from ...._errors import InputError
from ....records.units import unit_factor
from ..channel import not_acceleration
from .labels import DECIMAL, SECONDS, leading_unit, quantities, unit_quantity
from .text import step_of

# These lines give a figure about the record or its site, in a unit that need not be the samples'.
_ASIDE = re.compile(
    r"peak|\bpg[avd]\b|\bmax|\bmin|initial|shear|wave|\bvs|rupture|depth|distance|elevation|"
    r"matched|target|converted|original|scale|factor",
    re.IGNORECASE,
)
_QUANTITY = (
    r"(?:acc(?:el(?:[ae]rations?)?|n)?|vel(?:ocity)?|disp?l?(?:acements?)?|values|data|amplitudes?)"
)
_BEFORE_UNIT = re.compile(
    rf"\bunits?\b\W{{0,4}}(?:of|are|is|in)?\W|\b(?:{_QUANTITY}|accelerograms?)\b\.?"
    r"(?:(?: \w+){0,4} in |(?P<bare>\s*[:=]|\s*(?=[(\[])))",
    re.IGNORECASE,
)
# Paths, addresses and people's initials are full of letters that would pass for units.
_NAME = re.compile(r"\b[A-Za-z]:[\\/]\S*|\S*\\\S*|\w+://\S*|(?<=[:=]) *[A-Z]\. ?[A-Z][a-z.]\S*")
_CLAUSE_END = re.compile(r"(?i)[,;]|(?<!\b(?:acc|vel|max|min))(?<!\baccel)(?<!\bdisp)\. ")
_SPECTRUM = re.compile(
    r"(?i)spectr(?:um|a|al)\b(?!.{0,3}(?:match|compat))|fourier|\bpsa\b|^\W*(?:freq|period)"
)
_SCALING = re.compile(rf"(?i)(?:(?:multipl\w+|divided?) by|scal\w+[ _]factor\W*)\s*({DECIMAL})")
_VALUE = rf"\s*(?:[(\[](?P<before>\w+)[)\]])?\s*(?:[=:]|of|is)?\s*(?P<value>{DECIMAL})(?![\d.]|,\d)"
_STEP = re.compile(
    r"\b(?:dt|delta(?:[ _]?t)?|time[ _]?(?:step|increment|interval)|"
    r"equal (?:spacing|intervals)|"
    rf"sampl\w+[ _](?:interval|period))(?:_s)?{_VALUE} *(?P<after>[a-z]*)",
    re.IGNORECASE,
)
_RATE = re.compile(rf"\bsampl\w+[ _](?:rate|freq\w*){_VALUE} *(?P<after>[a-z]*)", re.IGNORECASE)
_COUNT = re.compile(
    r"\b(?:npts|ndata|(?:number|no\.) of (?:data )?(?:points|samples))\s*[=:]?\s*(\d{1,15})\b"
    r"|^[# ]*(\d{1,15}) points\b",
    re.IGNORECASE | re.MULTILINE,
)
_ENDINGS = {"velocity": ("vel", "vt2"), "displacement": ("dis", "disp", "dsp", "dt2")}


def stated_unit(lines: list[str], file_name: str) -> str | None:
    """Return the one unit of acceleration that the lines state, or None.

    It is an error if they name another quantity and not acceleration or, where they name none,
    if the file's name does.
    """
    clauses = _clauses(lines)
    units = [unit for clause in clauses for unit in _units_in(clause)]
    accelerations = [unit for unit in units if unit_quantity(unit) == "acceleration"]
    if accelerations:
        return accelerations[0] if len(set(map(unit_factor, accelerations))) == 1 else None
    named = [str(unit_quantity(unit)) for unit in units] or quantities(" ".join(clauses))
    named = named or named_by_file(file_name)
    if named and "acceleration" not in named:
        raise not_acceleration(named[0])
    return None


def names_spectrum(lines: list[str]) -> bool:
    """Return whether the lines speak of a spectrum, other than one that a record was matched to."""
    return any(map(_SPECTRUM.search, _clauses(lines)))


def stated_scaling(lines: list[str]) -> str | None:
    """Return the words in which the lines give a factor other than 1, which may be yet to apply."""
    found = _SCALING.search("\n".join(lines))
    return found[0] if found and float(found[1]) != 1 else None


def named_by_file(file_name: str) -> list[str]:
    """Return velocity or displacement, if an ending such as .vel or .DT2 shows it."""
    endings = set(file_name.lower().split(".")[1:])
    return [f"{name}, by its name" for name, known in _ENDINGS.items() if endings & set(known)]


def stated_step(lines: list[str]) -> float | None:
    """Return the time step, in s, that the lines state, or None."""
    steps = set()
    for line in lines:
        if found := _STEP.search(line):
            unit = (found["before"] or found["after"]).lower()
            if unit in SECONDS or unit in ("npts", "ndata"):
                steps.add(float(found["value"]) * SECONDS.get(unit, 1))
        rate = _RATE.search(line)
        if rate and (rate["before"] or rate["after"]).lower() in ("hz", "sps", "samples"):
            steps.add(step_of(float(rate["value"])))
    if len(steps) > 1 and max(steps) > 1.001 * min(steps):
        raise InputError(f"its header gives two time steps, {min(steps):g} and {max(steps):g} s.")
    return min(steps, default=None)


def stated_count(lines: list[str]) -> int | None:
    """Return the number of samples that the lines state, or None."""
    found = _COUNT.search("\n".join(lines))
    return int(found[1] or found[2]) if found else None


def _clauses(lines: list[str]) -> list[str]:
    clauses = (clause for line in lines for clause in _CLAUSE_END.split(_NAME.sub(" ?", line)))
    return [clause for clause in clauses if not _ASIDE.search(clause)]


def _units_in(clause: str) -> Iterator[str]:
    for lead in _BEFORE_UNIT.finditer(clause):
        rest = clause[lead.end() :]
        if unit := leading_unit(rest):
            # What runs on may be a name: "Data: G station", "Acceleration in M 6.5 quake".
            runs_on = re.match(r"(?i) ?(?!\w+ *[=:]|units?\b)\w", rest.partition(unit)[2])
            initial = unit in ("G", "M") and not clause.isupper() and "unit" not in lead[0].lower()
            if not runs_on or "/" in unit or (lead["bare"] is None and not initial):
                yield unit
