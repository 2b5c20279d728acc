"""The titles of plain columns, found among the lines of a header."""

import re
from dataclasses import dataclass

from ...._errors import InputError, plural
from ...directions import orientation
from .labels import SECONDS, are_units, leading_unit, quantities, unit_quantity

_TIME = re.compile(r"(?:time|t|tiempo|tempo|temps|zeit)(?![a-z])[\W_]*([a-z]*)", re.IGNORECASE)
_LISTED = re.compile(r"column +\d+ *: *([^(]*(?:\([^)]*\))?)", re.IGNORECASE)
_SPACED = re.compile(r"[^\s(\[]+(?: ?[(\[][^()\[\]]*[)\]])?")
_AFFIX = re.compile(r"^acc(el\w*?)?[ _]+|[ _]+(ground )?acc(el\w*)?$", re.IGNORECASE)
_SPECTRAL = re.compile(
    r"(?:periods?|per[ií]odo|p[ée]riode|freq\w*|frecuencia|p?s[avd]|fas|psd)(?![a-z\d])"
    r"(?![ _-]*(?:\d|[nezuv]\b))"
    r"|.*[(\[_ ]hz[)\]]?$",
    re.IGNORECASE,
)
_FACTOR = re.compile(
    r"[x×*/^] ?\(?\d|\d ?[x×*]|\b10{3,9}\b|\b10-\d|\de-?\d|\d\.\d|milli|micro|percent|%"
)
_DIVIDERS = ("\t", ";", ",")


@dataclass(frozen=True)
class Title:
    """A column's name, and the unit and the quantity, "time" included, that its title shows."""

    name: str
    unit: str | None = None
    quantity: str | None = None


def titles_and_prose(header: list[str], width: int) -> tuple[list[Title], list[str]]:
    """Return a title for each of `width` columns, or none, and the header's other lines."""
    lines = [line.strip().lstrip("#%").strip() for line in header if re.search(r"\w", line)]
    listed = [found[1] for found in map(_LISTED.match, lines) if found]
    if len(listed) == width:
        return list(map(_title, listed)), [line for line in lines if not _LISTED.match(line)]
    for index in range(len(lines) - 1, max(len(lines) - 5, -1), -1):
        cells = _cells(lines[index], width)
        if index and are_units(lines[index]):
            continue
        below = _cells(lines[index + 1], width) if index + 1 < len(lines) else []
        if cells and below and are_units(lines[index + 1]):
            cells = [_with_unit(name, unit) for name, unit in zip(cells, below, strict=True)]
            return list(map(_title, cells)), lines[:index] + lines[index + 2 :]
        if cells and _are_titles(cells, lines[index]):
            return list(map(_title, cells)), lines[:index] + lines[index + 1 :]
        _check_count(lines[index], width)
    return [], lines


def _split(line: str, divider: str) -> list[str]:
    parts = re.split(rf"{divider}(?![^(\[]*[)\]])", line)
    return [cell for cell in (part.strip(' "\t') for part in parts) if cell]


def _cells(line: str, width: int) -> list[str]:
    for cells in (
        *(_split(line, divider) for divider in (*_DIVIDERS, "  +")),
        _SPACED.findall(line),
    ):
        if len(cells) == width and not re.search(r"[=:]", line):
            return cells
    return []


def _check_count(line: str, width: int) -> None:
    """Refuse titles that do not fit the numbers: an empty column would shift them."""
    for cells in (_split(line, divider) for divider in _DIVIDERS):
        timed = len(cells) > 1 and _title(cells[0]).quantity == "time"
        if timed and len(cells) != width and not re.match(r"[\d.]", cells[1]):
            raise InputError(
                f"it has {len(cells)} column titles, but {plural(width, 'number')} a row. "
                "Remove any empty column, and any marks between thousands."
            )


def _with_unit(name: str, unit: str) -> str:
    return name if unit == "-" or _title(name).unit else f"{name} ({unit.strip('()[]')})"


def _are_titles(cells: list[str], line: str) -> bool:
    """Return whether the cells are titles, and not a sentence that has as many words."""
    titles = list(map(_title, cells))
    if len(cells) == 1:
        return bool(titles[0].unit) and (titles[0].quantity == "time" or " " not in titles[0].name)
    if (
        titles[0].quantity == "spectra"
        and re.search(r"[,;\t(\[]", line)
        and not re.search(r"\d", line)
    ):
        return True
    if any(t.quantity == "time" and t.unit for t in titles) or all(t.quantity for t in titles[1:]):
        return True
    if titles[0].quantity == "time":
        return not re.match(r"(?i)time (step|series|history|incr|interval)", line)
    if re.search(r"(?<![\w/^*-])\d|[a-z]{6}\.$", line):
        return False
    divided = re.search(r"[,;\t]", line) and all(len(cell.split()) <= 2 for cell in cells)
    directed = any(orientation(title.name) for title in titles)
    return bool(divided or directed or all(len(cell) <= 2 for cell in cells))


def _title(cell: str) -> Title:
    """Return what a title such as 'Time [s]', 'N-S (cm/s/s)' or 'acc_m_s2' says."""
    time = _TIME.match(cell)
    if time and time[1].lower() in SECONDS:
        return Title(cell, time[1].lower() or None, "time")
    named = "spectra" if _SPECTRAL.match(cell) else next(iter(quantities(cell)), None)
    spelled = re.sub(r"(?i)(?<=m)_s(?=2|$)", "/s", cell)
    for divider in re.finditer(r"[(\[_ /]", spelled):
        rest = spelled[divider.end() :].strip(")] ")
        if leading_unit(rest) == rest:
            name = spelled[: divider.start()].strip().removesuffix(" in")
            if _FACTOR.search(name.lower()):  # "Acc x 100 (g)" could be either way.
                break
            if divider[0] == " " and rest in ("G", "M") and not (named or orientation(name)):
                break  # "Sensor G" is a name.
            quantity = named if named == "spectra" else unit_quantity(rest)
            return Title(_AFFIX.sub("", name) or name, rest, quantity)
    return Title(cell, None, named)
