"""The text and the numbers that people type in a table's cells."""

import math
import re
import unicodedata
from collections.abc import Iterable

from .._errors import InputError

MISSING_WORDS = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "unknown", "-", "--", "–", "—", "?"}
)
MISSING_NUMBERS = (-999.0, -9999.0, -99999.0, -12345.0)

_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d*))?")
# Where the list separator is not a comma, a spreadsheet starts a new cell within ours.
_START, _FORMULA = r"(^|[;\t\n])", r"(?=['\" ]*[-=+@－＝＋＠])"
_UNGUARDED, _GUARDED = re.compile(_START + _FORMULA), re.compile(_START + "'" + _FORMULA)
_HEMISPHERE = re.compile(r"(?P<before>[NSEW])?\s*(?P<angle>[^A-Z]+?)\s*(?P<after>[NSEW])?\.?")
_COMPASS_WORD = re.compile("NORTH|SOUTH|EAST|WEST")
_PART = r"(\d{1,2}(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(rf"([-+]?)(\d{{1,3}})\s*[°: ]\s*{_PART}(?:\s*[': ]\s*{_PART})?\s*['\"]*")
_ANGLE_MARKS = str.maketrans("º˚′’″”−", "°°''\"\"-")


def guarded(text: str) -> str:
    """Return text with an apostrophe in front of whatever a spreadsheet would run."""
    return _UNGUARDED.sub(r"\1'", text)


def unguarded(cell: str) -> str:
    """Return text without the marks that keep a spreadsheet from changing it: '=A and ="007"."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return _GUARDED.sub(r"\1", cell)


def usual_decimal_mark(cells: Iterable[str]) -> str:
    """Return the decimal mark that most of the numbers among the cells have."""
    marks = [(match[1], cell) for cell in cells if (match := _DECIMAL.fullmatch(cell))]
    # In "1,234" the comma could be either mark, so such cells count only if all are so.
    clear = [mark for mark, cell in marks if not _GROUPED.fullmatch(cell)]
    return max(".,", key=(clear or [mark for mark, _ in marks]).count)


def number(cell: str, decimal_mark: str) -> float:
    """Return the number in a cell of a table whose other numbers have the given decimal mark."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    text = text.removeprefix("'").removesuffix("°")
    if text.casefold() in MISSING_WORDS:
        return math.nan
    if grouped := _GROUPED.fullmatch(text):
        separator, fraction = grouped.groups()
        if separator in " '" or fraction is not None or text.count(separator) > 1:
            text = text.replace(separator, "")
        elif separator != decimal_mark:
            raise InputError(
                f"{cell!r}, in a table whose decimal mark is {decimal_mark!r}. Write it as "
                f"{text.replace(separator, '')} or {text.replace(separator, decimal_mark)}."
            )
    try:
        return float(text.replace(",", ".").replace("_", "?"))
    except ValueError:
        raise InputError(f"{cell[:40]!r}, which is not a plain decimal number.") from None


def angle(cell: str, decimal_mark: str, hemispheres: str) -> tuple[float, bool]:
    """Return a latitude or longitude in degrees, and whether the cell names its hemisphere.

    `hemispheres` is "NS" or "EW". The cell may give minutes and seconds.
    """
    text = unicodedata.normalize("NFKC", cell.translate(_ANGLE_MARKS)).upper()
    found = _HEMISPHERE.fullmatch(_COMPASS_WORD.sub(lambda word: word[0][0], text))
    if not found or (found["before"] and found["after"]):
        return number(cell, decimal_mark), False
    letter, text = found["before"] or found["after"], found["angle"]
    if parts := _SEXAGESIMAL.fullmatch(text):
        sign, *numbers = parts.groups("0")
        degrees, minutes, seconds = (float(part.replace(",", ".")) for part in numbers)
        if max(minutes, seconds) >= 60:
            raise InputError(f"{cell!r}, which has 60 or more minutes or seconds.")
        value = (degrees + minutes / 60 + seconds / 3600) * (-1 if sign == "-" else 1)
    else:
        # No angle has thousands, so either mark is a decimal one.
        value = number(text, "," if "," in text else ".") if letter else number(cell, decimal_mark)
    if not letter:
        return value, False
    if letter not in hemispheres:
        raise InputError(f"{cell!r}, not {' or '.join(hemispheres)}. Are the columns swapped?")
    if value < 0:
        raise InputError(f"{cell!r}, with both a minus sign and a hemisphere. Keep one of them.")
    return -value if letter == hemispheres[1] else value, True
