"""Working on motions a chunk at a time: in this process, in several, or on a cluster."""

from collections.abc import Callable, Generator, Sequence
from functools import partial
from typing import Any, TypeVar

from .._arrays import whole
from .._errors import InputError
from .._parallel.cluster import check_client, map_on_cluster
from .._parallel.processes import map_in_processes
from .motions import Motion, Motions, MotionSource, plan_of

Result = TypeVar("Result")
ChunkFunction = Callable[[Sequence[Motion], slice], Result]
"""Takes a chunk's motions and its rows of the sites. It can be pickled."""


def map_chunks(
    function: ChunkFunction[Result],
    motions: Motions,
    indices: Sequence[int],
    *,
    workers: int = 1,
    client: Any = None,
) -> Generator[tuple[int, Result], None, None]:
    """Return an iterator over the chunks' numbers and the function's results, in any order."""
    plan = plan_of(motions)
    if client is None and (workers := min(workers, max(1, len(indices)))) == 1:
        made = zip(indices, plan.made(indices), strict=True)
        return ((index, function(chunk, plan.chunk_place(index)[1])) for index, chunk in made)
    work = partial(_outcome, function, plan.source)
    tasks = ((index, *plan.chunk_place(index)) for index in indices)
    if client is None:
        return map_in_processes(work, tasks, workers)
    return map_on_cluster(work, tasks, client)


def check_workers(workers: int, client: Any) -> None:
    """Refuse a number of processes, or a Dask client, that `map_chunks` cannot use."""
    if whole(workers, "workers") > 1 and client is not None:
        raise InputError("Give workers or a Dask client, not both: a cluster has its own workers.")
    if client is not None:
        check_client(client)


def _outcome(
    function: ChunkFunction[Result], source: MotionSource, task: tuple[int, int, slice]
) -> tuple[int, Result]:
    index, realization, rows = task
    return index, function(source.make(realization, rows), rows)
