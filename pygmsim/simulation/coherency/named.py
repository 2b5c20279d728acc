"""The coherency models that have a name."""

import json
from functools import cache
from importlib import resources

from ..._errors import InputError
from .curves import HarichandranVanmarcke, LucoWong, Tabulated
from .model import Coherency

PUBLISHED = ("harichandran-vanmarcke", "luco-wong")
NAMES = ("smart-1", "upsar", *PUBLISHED)

DEFAULT_INCOHERENCE = 2.5e-4


def named_coherency(value: object, incoherence: float = DEFAULT_INCOHERENCE) -> Coherency:
    """Return the coherency that a name, a `Coherency` or a fitted `CoherentModel` stands for.

    `incoherence` is the factor of the Luco-Wong model, in s/m.
    """
    if isinstance(value, str) and value in NAMES:
        if value == "harichandran-vanmarcke":
            return Coherency(value, HarichandranVanmarcke())
        return Coherency(value, LucoWong(incoherence)) if value == "luco-wong" else _of_array(value)
    found = getattr(value, "coherency_model", value)
    if not isinstance(found, Coherency):
        given = repr(value) if isinstance(value, str) else type(value).__name__
        raise InputError(
            f"coherency must be {', '.join(NAMES)} or a fitted CoherentModel, not {given}."
        )
    return found


@cache
def _of_array(name: str) -> Coherency:
    """Return a model that scripts/fit_coherency.py fitted."""
    text = resources.files(__package__).joinpath("arrays.json").read_text(encoding="utf-8")
    fitted = json.loads(text)[name]
    vertical = Tabulated.lognormal(**fitted["vertical"]) if "vertical" in fitted else None
    horizontal = Tabulated.lognormal(**fitted["horizontal"])
    return Coherency(
        name, horizontal, vertical, fitted["apparent_velocity"], scatter=fitted["scatter"]
    )
