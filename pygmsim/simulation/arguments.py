"""What the models share in checking their arguments and describing themselves."""

import os

from .._errors import InputError
from ..geometry.event import Event
from ..network.components import VERTICAL, component_directions, component_name


def checked_event(event: object) -> Event:
    """Return an Event as it is, and refuse anything else."""
    if not isinstance(event, Event):
        hint = f" Give read_event({str(event)!r})." if isinstance(event, str | os.PathLike) else ""
        raise InputError(f"Expected an Event, not {type(event).__name__}.{hint}")
    return event


def event_words(event: Event) -> str:
    """Return an earthquake's name, if it has one, and its magnitude."""
    return f"{event.name}, M {event.magnitude:g}".removeprefix(", ")


def directions_for(component: str | float | None, strike: float | None) -> dict[str, float | None]:
    """Return the name and the azimuth of each component to make, where no records decide."""
    pair = ["h1", "h2"] if strike is None else ["fault-normal", "fault-parallel"]
    name = pair[0] if component is None else component_name(component)
    names = {"both": pair, "all": [*pair, VERTICAL]}.get(name, [name])
    return {name: component_directions(name, strike, ())[name] for name in names}
