"""Sharing out work that holds the GIL, among processes.

The standard library's pools can hang when a worker dies as it starts or answers, and their workers
outlive a parent that is killed. Here each has a pipe of its own, whose closing tells either side.
"""

import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Lock, get_ident
from typing import Any, TypeVar

from .._arrays import whole
from .._errors import InputError
from .threads import map_ahead

Task = TypeVar("Task")
Result = TypeVar("Result")

_THREAD_LIMITS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")
_ATTEMPTS = 2
_GRACE_S = 5.0


def map_in_processes(
    function: Callable[[Task], Result], tasks: Iterable[Task], workers: int
) -> Generator[Result, None, None]:
    """Yield function(task) for each task, in order, with only a few results ahead in memory.

    The function is sent once to each process. A process that dies is replaced, and its task tried
    once more. One worker means this process alone.
    """
    if whole(workers, "workers") == 1:
        yield from map(function, tasks)
        return
    processes, threads = _Processes(function), ThreadPoolExecutor(workers)
    try:
        yield from map_ahead(threads, 2 * workers, processes.call, tasks)
    finally:
        processes.stop()
        threads.shutdown(cancel_futures=True)


def pickled(work: object) -> bytes:
    """Return work as bytes for another process, or say why it cannot go there."""
    try:
        return pickle.dumps(work)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"The work cannot be sent to other processes ({error}). Define a gmm function at the "
            "top level of a module, or use one worker."
        ) from None


class _Processes:
    """A process for each thread that calls."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = pickled(function)
        self._pipes: dict[int, Any] = {}
        self._started: list[Any] = []
        self._lock, self._stopped = Lock(), False

    def call(self, task: object) -> Any:
        for _ in range(_ATTEMPTS):
            try:
                pipe = self._pipe()
                pipe.send(task)
                result, error = pipe.recv()
            except (EOFError, OSError):
                if self._pipes.pop(get_ident(), None) is None:
                    raise
                continue
            if error is not None:
                raise error
            return result
        raise ChildProcessError(
            "Worker processes keep dying. If memory is short, use fewer workers. A script that "
            "starts them must do its work under `if __name__ == '__main__':`."
        )

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
        for process in self._started:
            process.terminate()
        for process in self._started:
            process.join(_GRACE_S)
            process.kill()

    def _pipe(self) -> Any:
        from multiprocessing import get_context

        if get_ident() not in self._pipes:
            context = get_context("spawn")
            ours, theirs = context.Pipe()
            with self._lock, _one_thread_each(), theirs:
                if self._stopped:
                    raise EOFError
                process = context.Process(target=_serve, args=(theirs,), daemon=True)
                process.start()
                self._started.append(process)
            self._pipes[get_ident()] = ours
            ours.send_bytes(self._function)
        return self._pipes[get_ident()]


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Keep the BLAS of processes started here from claiming every core each."""
    unset = [name for name in _THREAD_LIMITS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # So that libraries can tidy up.
    with suppress(EOFError, OSError):
        function = pipe.recv()
        while True:
            pipe.send(_outcome(function, pipe.recv()))


def _outcome(function: Callable[[Any], Any], task: object) -> tuple[Any, Exception | None]:
    try:
        return function(task), None
    except Exception as error:
        error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        return None, error
