"""What has been seen of some fields, and of their kin."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import spatial

from ..._arrays import Booleans, Floats, Integers

SAME_PLACE_KM = 0.03


@dataclass(frozen=True, eq=False)
class Kin:
    """Related fields, seen as one weighted mean at each of some places.

    Attributes
    ----------
    likeness
        From 0 to 1, between each pair of fields, with the main field first.
    weights
        Tables, (places, related fields), of the weights in each mean.
    table
        The table that each column of the survey uses.

    """

    likeness: Floats
    weights: Sequence[Floats]
    table: Integers


@dataclass(frozen=True, eq=False)
class Group:
    """Columns that are seen at the same rows and, where these are means, with the same weights."""

    columns: Integers
    rows: Integers
    weights: Floats | None


@dataclass(frozen=True, eq=False)
class Survey:
    """Values with NaN for gaps: a column for each field, and a row for each point.

    The first `direct` rows are of the fields themselves, and any others are means of their `kin`.
    `terms` holds the trend's terms.
    """

    xy: Floats
    terms: Floats
    values: Floats
    direct: int
    kin: Kin | None = None

    @cached_property
    def groups(self) -> list[Group]:
        """The columns that are seen anywhere, gathered by where."""
        seen: Booleans = ~np.isnan(self.values)
        gathered: dict[tuple[int, bytes], list[int]] = {}
        for column in np.flatnonzero(seen.any(axis=0)).tolist():
            table = self.kin.table[column] if self.kin and seen[self.direct :, column].any() else -1
            gathered.setdefault((table, seen[:, column].tobytes()), []).append(column)
        return [
            Group(np.array(columns), np.flatnonzero(seen[:, columns[0]]), self._weights(table))
            for (table, _), columns in gathered.items()
        ]

    @cached_property
    def twins(self) -> Integers:
        """For each row, how many earlier direct rows lie at the very same point."""
        order = np.lexsort(self.xy[: self.direct].T)
        counts = np.zeros(len(self.xy), dtype=np.intp)
        for at in np.flatnonzero(~np.diff(self.xy[order], axis=0).any(axis=1)):
            counts[order[at + 1]] = counts[order[at]] + 1
        return counts

    def kinship(self, shared: float, own: float) -> Floats:
        """Return the covariances between the main field and its kin, over its variance."""
        assert self.kin is not None
        covariances = shared * self.kin.likeness
        np.fill_diagonal(covariances, own)
        covariances[0, 0] = 1
        return covariances

    def _weights(self, table: int) -> Floats | None:
        if self.kin is None or table < 0:
            return None
        weights = np.zeros((len(self.xy), len(self.kin.likeness)))
        weights[: self.direct, 0] = 1
        weights[self.direct :, 1:] = self.kin.weights[table]
        return weights


def first_within(xy: Floats, radius_km: float) -> Integers:
    """Return the row that stands for each point: an earlier one within the radius, or its own."""
    rows = np.arange(len(xy))
    pairs = spatial.KDTree(xy).query_pairs(radius_km, output_type="ndarray")
    for first, second in pairs[np.lexsort(pairs.T[::-1])].tolist():
        if rows[first] == first and rows[second] == second:
            rows[second] = first
    return rows
