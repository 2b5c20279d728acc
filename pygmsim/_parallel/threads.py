"""Sharing out work that releases the GIL."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from importlib import import_module
from threading import Event
from typing import Protocol, TypeVar

from .._arrays import whole

Task = TypeVar("Task")
Result = TypeVar("Result")


_CORES: ContextVar[int | None] = ContextVar("cores", default=None)


@contextmanager
def limited_cores(count: int | None) -> Iterator[None]:
    """Keep work that would use every core to so many: BLAS too, if threadpoolctl is there."""
    with ExitStack() as stack:
        stack.callback(_CORES.reset, _CORES.set(count))
        if count is not None:
            with suppress(ImportError):
                pools = import_module("threadpoolctl").ThreadpoolController()
                # A pool that the user has made smaller stays so.
                fewest = min([count, *(pool["num_threads"] for pool in pools.info())])
                stack.enter_context(pools.limit(limits=fewest))
        yield


def worker_count(workers: int | None) -> int:
    """Return `workers`, or for None the number of cores that this process may use."""
    if (workers := _CORES.get() if workers is None else workers) is not None:
        return whole(workers, "workers")
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_in_threads(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    workers: int | None,
    *,
    stop: Event | None = None,
) -> list[Result]:
    """Return function(task) for each task, in order.

    An error or Ctrl-C cancels the tasks that have not begun, so keep each one short, or have it
    watch `stop`, which is set before the threads are waited for.
    """
    pending = list(tasks)
    count = min(worker_count(workers), len(pending))
    if count <= 1:
        return [function(task) for task in pending]
    pool = ThreadPoolExecutor(count)
    try:
        return [awaited(future) for future in [pool.submit(function, task) for task in pending]]
    finally:
        if stop is not None:
            stop.set()
        pool.shutdown(cancel_futures=True)


class Mapper(Protocol):
    """Something like the built-in `map`, of one iterable."""

    def __call__(
        self, function: Callable[[Task], Result], tasks: Iterable[Task], /
    ) -> Iterator[Result]:
        """Yield function(task) for each task, in order."""


@contextmanager
def threaded_map(workers: int) -> Iterator[Mapper]:
    """Give a `map` that works a few tasks ahead. All its uses share so many threads.

    Tasks are drawn in the caller's thread, so one use can feed another with no thread left waiting.
    """
    if workers == 1:
        yield map
        return
    pool = ThreadPoolExecutor(workers)
    try:
        yield partial(map_ahead, pool, 2 * workers)
    finally:
        # An abandoned generator may be closed from one of these threads, which cannot join itself.
        pool.shutdown(wait=False, cancel_futures=True)


def map_ahead(
    pool: Executor, ahead: int, function: Callable[[Task], Result], tasks: Iterable[Task]
) -> Iterator[Result]:
    """Yield function(task) for each task, in order, with so many more in the pool meanwhile."""
    running: deque[Future[Result]] = deque()
    for task in tasks:
        running.append(pool.submit(function, task))
        if len(running) > ahead:
            yield awaited(running.popleft())
    while running:
        yield awaited(running.popleft())


def awaited(future: Future[Result]) -> Result:
    """Return the future's result, once it has one."""
    # On Windows, Ctrl-C cannot break a wait that has no time limit.
    while not future.done():
        wait([future], timeout=0.1)
    return future.result()
