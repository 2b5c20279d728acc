"""Knowing a column by its heading, and its unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .._errors import InputError, listing, warn
from .cells import MISSING_WORDS

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Column:
    """A column to look for.

    Attributes
    ----------
    synonyms
        Its other headings, best first. Case, spaces and punctuation do not count.
    units
        The factor for each unit that may follow a heading, with "" for none. Text has no units.
    hemispheres
        "NS" for a latitude and "EW" for a longitude, whose cells may carry those letters.
    resembles
        A pattern for headings that may mean this column, in lower case and without punctuation.
        If the column is not found, they are warned of.

    """

    synonyms: Sequence[str] = ()
    units: Mapping[str, float] = field(default_factory=dict)
    hemispheres: str = ""
    resembles: str = ""


class Headings:
    """Every heading by which some columns are known."""

    def __init__(self, columns: Mapping[str, Column]) -> None:
        self.columns = columns
        self._known: dict[str, tuple[str, int, float]] = {}
        for name, column in columns.items():
            for rank, synonym in enumerate(column.synonyms, 1):
                for unit, factor in (column.units or {"": 1.0}).items():
                    if factor > 0:  # Run together, 'lat' and 'S' would be taken for a plural.
                        self._known.setdefault(bare(synonym + unit), (name, rank, factor))
            self._known[bare(name)] = (name, 0, 1.0)

    def is_numeric(self, name: str) -> bool:
        """Return whether a column that was found holds numbers."""
        return name not in self.columns or bool(self.columns[name].units)

    def count(self, cells: Sequence[str]) -> int:
        """Return how many of the columns a row names."""
        return len({match[0] for cell in cells if (match := self._match(cell))})

    def find(self, path: object, header: Sequence[str]) -> dict[str, tuple[int, float]]:
        """Return the position and the unit's factor of each column that the header names."""
        matches = [(match, at) for at, cell in enumerate(header) if (match := self._match(cell))]
        found = {}
        for name in self.columns:
            ranked = sorted((m[1], at, m[2]) for m, at in matches if m[0] == name)
            if not ranked:
                continue
            rank, at, factor = ranked[0]
            if len(ranked) > 1 and ranked[1][0] == rank:
                raise InputError(
                    f"{path}: two columns, {header[at]!r} and {header[ranked[1][1]]!r}, "
                    f"give {name}. Rename or remove one."
                )
            if not factor:
                units = listing(filter(None, self.columns[name].units))
                raise InputError(f"{path}: the unit of {header[at]!r} is not one of {units}.")
            found[name] = (at, factor)
        unknown = [cell for cell in header if not self._match(cell)]
        for name, column in self.columns.items():
            if column.resembles and name not in found:
                self._warn_of_lookalikes(path, name, unknown)
        return found

    def with_units(
        self, path: object, header: Sequence[str], cells: Sequence[str]
    ) -> tuple[str, ...] | None:
        """Return the header with the units from the row below it, or None if that row is data."""
        if {cell.strip() for cell in cells} <= {"", "-"}:
            return tuple(header)
        merged, any_known, odd = list(header), False, []
        for at, (heading, cell) in enumerate(zip(header, cells, strict=False)):
            unit = cell.strip().strip("()[]")
            match = self._match(heading) or self._match(f"{heading} ({unit})")
            if not match or not self.columns[match[0]].units or unit.casefold() in MISSING_WORDS:
                continue
            factor = self._factor(match[0], unit)
            if not factor and any(map(str.isdigit, unit)):
                return None
            any_known |= bool(factor)
            if bare(heading) in map(bare, self.columns[match[0]].synonyms):
                merged[at] = f"{heading} ({unit})"
            elif factor not in (match[2], abs(match[2])):
                odd.append(f"{unit[:40]!r} is unknown, or contradicts the heading {heading!r}")
        if any_known and odd:
            raise InputError(f"{path}: in the row of units, {odd[0]}.")
        return tuple(merged) if any_known else None

    def _warn_of_lookalikes(self, path: object, name: str, unknown: Sequence[str]) -> None:
        if like := [
            cell for cell in unknown if re.search(self.columns[name].resembles, bare(cell))
        ]:
            warn(
                f"{path}: the column {listing(map(repr, like))} is not read. "
                f"If it gives {name}, rename it so."
            )

    def _factor(self, name: str, unit: str) -> float:
        """Return the factor for a column's unit: 0 if that is unknown."""
        units = self.columns[name].units
        words = _words(unit)
        for known, factor in units.items():
            if factor < 0 and known.casefold().split() == words:  # 'degree S' is not 'degrees'.
                return factor
        factors = {bare(known): factor for known, factor in units.items() if factor > 0}
        return factors.get(bare(unit), 0.0) if units else 1.0

    def _match(self, heading: str) -> tuple[str, int, float] | None:
        """Return the column's name, the heading's rank, and a factor: 0 for an unknown unit."""
        words = _words(heading)
        for at in range(max(1, len(words) - 3), len(words)):
            match = self._known.get("".join(words[:at]))
            if match and (factor := self._factor(match[0], " ".join(words[at:]))) < 0:
                return match[0], match[1], factor
        if match := self._known.get(bare(heading)):
            return match
        if match := self._known.get(bare(_BRACKETS.sub("", heading))):
            name, rank, _ = match
            return name, rank + 100, self._factor(name, "".join(_BRACKETS.findall(heading)))
        return None


def _words(heading: str) -> list[str]:
    """Return the words of 'Lon (deg W)', 'lon_deg_w' or 'LonDegW', in lower case."""
    parts = re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", unicodedata.normalize("NFKC", heading))
    return [part.casefold() for part in parts if part]


def bare(heading: str) -> str:
    """Return a heading in lower case, without spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", heading).casefold())
