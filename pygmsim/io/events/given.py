"""The earthquake that a reader is given: an Event, or its file."""

import os

from ..._errors import InputError
from ...geometry.event import Event
from ..files.content import PathLike
from .reading import read_event


def given_event(event: Event | PathLike | None) -> Event | None:
    """Return the event, which is read first if a path stands for it."""
    if isinstance(event, str | os.PathLike):
        return read_event(event)
    if event is not None and not isinstance(event, Event):
        raise InputError(f"event must be an Event or its file's path, not {type(event).__name__}.")
    return event
