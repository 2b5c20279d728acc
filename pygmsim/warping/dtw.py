"""Dynamic time warping: distances, paths, matrices and the search for the nearest series."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from numbers import Real
from threading import Event

import numpy as np

from .._arrays import Floats, Integers, whole
from .._errors import InputError
from .._parallel.threads import map_in_threads, worker_count
from .series import Series, checked_warper, samples_of, samples_of_each

# The widest vector holds eight pairs.
BLOCK_COLUMNS = 8
BLOCKS_PER_WORKER = 16


@dataclass(frozen=True, eq=False)
class WarpingPath:
    """A distance, and its path: `a[i]` matches `b[j]` for each row (i, j) of `indices`."""

    distance: float
    indices: Integers = field(repr=False)


@dataclass(frozen=True, eq=False)
class Nearest:
    """The places of the nearest candidates in their list, and their distances, nearest first."""

    indices: Integers
    distances: Floats


def dtw(
    a: Series,
    b: Series,
    p: float = 2,
    radius: int | None = None,
    cutoff: float | None = None,
    *,
    open_start: bool = False,
    open_end: bool = False,
) -> float:
    """Return the least (sum of ‖a[i] - b[j]‖**p)**(1/p) over all warping paths.

    Parameters
    ----------
    a, b
        Each is an array of shape (samples,) or (samples, components), a Record (in m/s²), or a
        list of Records, one for each component. Lengths may differ. The norm is Euclidean.
    p
        Any positive number. 1 is the recurrence of Li, Wu and Chen (2012), and 2 is what other
        libraries return. With infinity, the distance is the largest gap on the path.
    radius
        The Sakoe-Chiba band: sample i may match sample j only if abs(i - j) <= radius. Unless
        the end is open, it must be at least the difference in length.
    cutoff
        Return infinity exactly if the distance exceeds this, and skip the work that cannot matter.
    open_start, open_end
        Whether one of the series may be left unmatched at its start, or at its end. The other
        is matched whole; of the two ways round, the nearer counts.

    """
    if not (cutoff is None or (isinstance(cutoff, Real) and float(cutoff) >= 0)):
        raise InputError(f"cutoff must be a number of at least 0, or None, not {cutoff!r}.")
    pair = [samples_of(a, "a"), samples_of(b, "b")]
    warper = checked_warper(pair, p, radius, open_start, open_end)
    return warper.distance(math.inf if cutoff is None else cutoff)


def dtw_path(
    a: Series,
    b: Series,
    *,
    p: float = 2,
    radius: int | None = None,
    open_start: bool = False,
    open_end: bool = False,
) -> WarpingPath:
    """Return the distance and a best path, in memory linear in the length. See `dtw`."""
    pair = [samples_of(a, "a"), samples_of(b, "b")]
    return WarpingPath(*checked_warper(pair, p, radius, open_start, open_end).path())


def dtw_matrix(
    series: Iterable[Series],
    workers: int | None = None,
    *,
    p: float = 2,
    radius: int | None = None,
    open_start: bool = False,
    open_end: bool = False,
) -> Floats:
    """Return the square array of distances between every two series. See `dtw`.

    `series` is a list, or an array with a series in each row. `workers` is the number of threads,
    by default one for each core; it does not change the result.
    """
    each = samples_of_each(series, "series")
    # Pairs that share a vector take as long as the longest of them, so like goes with like.
    order = sorted(range(len(each)), key=lambda i: len(each[i]))
    warper = checked_warper([each[i] for i in order], p, radius, open_start, open_end)
    matrix, stop = np.empty((len(each), len(each))), Event()
    blocks = _blocks(len(each), worker_count(workers))
    map_in_threads(lambda block: warper.fill(matrix, *block, stop), blocks, workers, stop=stop)
    if order == sorted(order):
        return matrix
    places = np.argsort(order)
    return matrix[np.ix_(places, places)]


def dtw_nearest(
    query: Series,
    candidates: Iterable[Series],
    k: int = 1,
    *,
    p: float = 2,
    radius: int | None = None,
    open_start: bool = False,
    open_end: bool = False,
) -> Nearest:
    """Return the `k` candidates nearest to the query. See `dtw`.

    The result is that of sorting every distance, the earlier candidate first in a tie. Lower
    bounds and early abandoning spare most of the work.
    """
    each = [samples_of(query, "query"), *samples_of_each(candidates, "candidates")]
    if whole(k, "k") >= len(each):
        raise InputError(f"k is {k}, but there are only {len(each) - 1} candidates.")
    warper = checked_warper(each, p, radius, open_start, open_end, against_first=True)
    return Nearest(*warper.nearest(k))


def _blocks(count: int, workers: int) -> Iterator[tuple[range, range]]:
    """Yield rows and columns of blocks that tile the upper triangle, the last columns first."""
    height = math.ceil(count**2 / (2 * BLOCK_COLUMNS * BLOCKS_PER_WORKER * workers))
    height = count if workers == 1 else height
    for end in range(count, 0, -BLOCK_COLUMNS):
        columns = range(max(end - BLOCK_COLUMNS, 0), end)
        for row in range(0, end, height):
            yield range(row, min(row + height, end)), columns
