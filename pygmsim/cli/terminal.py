"""What the commands show while they run: messages, warnings and progress."""

import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._errors import InputWarning
from .._parallel.progress import Progress


def say(message: str) -> None:
    """Print one line on stderr, above any progress bar."""
    line = "".join(letter if letter.isprintable() else " " for letter in message)
    if sys.stderr.isatty():
        from tqdm import tqdm

        tqdm.write(line, file=sys.stderr)
    else:
        print(line, file=sys.stderr)


@contextmanager
def counter(description: str) -> Iterator[Progress | None]:
    """Yield a function that shows so many steps done of so many, if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(desc=description, leave=False, delay=0.5) as bar:

        def show(done: int, total: int) -> None:
            if done <= bar.n:
                bar.reset()
            bar.total = total
            bar.update(done - bar.n)

        yield show


@contextmanager
def printed_warnings() -> Iterator[list[str]]:
    """Print each distinct InputWarning as a plain line, and add it to the list yielded."""
    collected: list[str] = []
    seen: set[str] = set()
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, InputWarning):
            show_other(message, category, *place, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            collected.append(str(message))
            say(f"pygmsim: warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show
        yield collected


def tolerate_any_text() -> None:
    """Keep a name that the terminal's encoding lacks from stopping a command."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
