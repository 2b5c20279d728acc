"""Sharing out work among the workers of a Dask cluster."""

import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import cached_property
from importlib import import_module
from itertools import islice
from typing import Any, TypeVar

from .._errors import InputError, warn
from .._version import __version__
from .processes import pickled

Task = TypeVar("Task")
Result = TypeVar("Result")

CONNECT_S = 10.0
PATIENCE_S = 120.0
"""How long a cluster may be without workers before the run stops."""

_GLANCE_S = 1.0
# With more than two, Dask sends tasks to any idle worker, not just to those that hold their input.
_TASKS_PER_THREAD = 3
_SAME_EVERYWHERE = f"Install pygmsim {__version__} for the scheduler and for every worker."


def import_extra(name: str, purpose: str) -> Any:
    """Return a module of the cluster extra, or explain how to install it."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError(f"{purpose} needs {name}. Run: pip install 'pygmsim[cluster]'") from None


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """Yield a client of the Dask scheduler at an address."""
    distributed = import_extra("distributed", "A run on a cluster")
    try:
        client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Give the address that "
            "'dask scheduler' prints as it starts, such as tcp://host:8786."
        ) from None
    try:
        yield client
    finally:
        client.close()


def check_client(client: Any) -> None:
    """Refuse what is not an open Dask client."""
    if not isinstance(client, import_extra("distributed", "A run on a cluster").Client):
        raise InputError(f"client must be a dask.distributed.Client, not {client!r}.")
    if client.status != "running":
        raise InputError(f"The Dask client is {client.status}. Connect a new one.")


def map_on_cluster(
    function: Callable[[Task], Result], tasks: Iterable[Task], client: Any
) -> Generator[Result, None, None]:
    """Yield function(task) for each task, as each is done, with only a few under way at a time.

    Workers fetch the function once, and may come and go.
    """
    import distributed

    name, waiting, fetch_s = uuid.uuid4().hex, enumerate(tasks), CONNECT_S
    running: set[Any] = set()
    try:
        with warnings.catch_warnings():
            # Unlike scattered data, what a task holds outlives the workers that had it.
            warnings.filterwarnings("ignore", "Sending large graph")
            parcel = client.submit(_Parcel, pickled(function), __version__, pure=False)
        while True:
            room = max(0, _TASKS_PER_THREAD * _threads(client) - len(running))
            for number, task in islice(waiting, room):
                key = (f"pygmsim-{name}", number)
                running.add(client.submit(_Parcel.call, parcel, task, key=key))
            if not running:
                return
            with client.as_current(), suppress(TimeoutError):
                distributed.wait(running, _GLANCE_S, "FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                try:
                    result = future.result(fetch_s)
                except TimeoutError:
                    # It was lost with its worker, and is being made again; or the link is slow.
                    fetch_s *= 2
                    break
                running.remove(future)
                future.release()
                yield result
    except distributed.KilledWorker:
        raise ChildProcessError("Dask workers keep dying. Do they have enough memory?") from None
    except ImportError as error:
        raise InputError(f"On the cluster: {error}. {_SAME_EVERYWHERE}") from None
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | OSError):
            raise
        raise ConnectionError(
            f"The Dask cluster was lost ({str(error) or 'cancelled'}). Repeat the run to resume it."
        ) from None
    finally:
        for future in running:
            future.release()


def _threads(client: Any) -> int:
    """Return how many tasks the cluster can run at once, waiting a while if it has no workers."""
    began, warned = time.monotonic(), False
    while True:
        if client.status != "running":
            raise ConnectionError("its scheduler does not answer")
        if count := sum(client.nthreads().values()):
            return int(count)
        waited = time.monotonic() - began
        if waited > PATIENCE_S:
            raise ConnectionError(f"it has had no workers for {PATIENCE_S:g} s")
        if waited > CONNECT_S and not warned:
            warn(f"The Dask cluster has no workers. Waiting up to {PATIENCE_S:g} s for one.")
            warned = True
        time.sleep(_GLANCE_S / 4)


class _Parcel:
    """A function that travels as bytes, and is unpacked once by each worker."""

    def __init__(self, content: bytes, version: str) -> None:
        self._content, self._version = content, version

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parcel, (self._content, self._version)

    def call(self, task: object) -> Any:
        if self._version != __version__:
            raise InputError(
                f"A Dask worker has pygmsim {__version__}, and this run has {self._version}. "
                "Install the same version for every worker."
            )
        return self._function(task)

    @cached_property
    def _function(self) -> Any:
        return pickle.loads(self._content)
