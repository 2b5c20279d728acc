"""Telling a caller how far long work has come."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

Item = TypeVar("Item")

Progress = Callable[[int, int], None]
"""Called with the steps done and the steps in all. Work in stages counts each stage anew."""


def counted(items: Collection[Item], progress: Progress | None) -> Iterator[Item]:
    """Yield the items, and report each one as done when the next is asked for."""
    for done, item in enumerate(items, 1):
        yield item
        if progress:
            progress(done, len(items))
