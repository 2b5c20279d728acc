"""The options that make nearby sites' waveforms agree, and the clock that such motions share."""

import argparse
import math
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from .._errors import InputError, listing, warn
from ..geometry.event import Event
from ..geometry.sites import Sites
from ..simulation.coherency.named import DEFAULT_INCOHERENCE, NAMES, named_coherency
from ..simulation.coherency.passage import passage_for
from ..simulation.coherent.model import CoherentModel
from ..simulation.motions import Motions, plan_of
from . import options

OPTIONS = ("coherency", "incoherence", "apparent_velocity", "direction")

_NEAR_KM = 1.0
_PAPERS = ("huang-wang", "kriging")


def add_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add --coherency and its options, and return their group."""
    group = parser.add_argument_group("the supports of one structure")
    group.add_argument(
        "--coherency",
        choices=NAMES,
        help="make nearby sites' waveforms agree: as on flat alluvium (smart-1), on hills (upsar) "
        "or in a published model (default: none; the coherent method fits one to six stations)",
    )
    group.add_argument(
        "--incoherence",
        type=options.positive_number,
        metavar="S/M",
        help="the factor of the luco-wong model (default: 2.5e-4)",
    )
    group.add_argument(
        "--apparent-velocity",
        type=options.positive_number,
        metavar="M/S",
        help="how fast the waves cross the ground (default: the coherency's, unless the coherent "
        "method measures it)",
    )
    group.add_argument(
        "--direction",
        type=float,
        metavar="DEG",
        help="the azimuth they travel toward (default: away from the epicentre, unless measured)",
    )
    return group


def given(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return those of the options that were given."""
    return {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}


def passage_options(
    arguments: argparse.Namespace, event: Event, method: str | None
) -> dict[str, Any]:
    """Return the options as a regional or scenario model's `simulate` takes them, once checked."""
    settings = given(arguments)
    if not settings or method == "coherent":
        return {}
    flag = f"--{next(iter(settings)).replace('_', '-')}"
    if method in _PAPERS:
        raise InputError(f"{flag} needs the spectral or the coherent method, not {method}.")
    if "coherency" not in settings:
        raise InputError(f"{flag} needs --method coherent, or a --coherency: {listing(NAMES)}.")
    if "incoherence" in settings and arguments.coherency != "luco-wong":
        raise InputError("--incoherence is the factor of --coherency luco-wong, and of no other.")
    model = named_coherency(arguments.coherency, settings.pop("incoherence", DEFAULT_INCOHERENCE))
    passage_for(event, model, arguments.apparent_velocity, arguments.direction)
    return settings | {"coherency": model}


def warn_of_close_sites(sites: Sites, method: str | None) -> None:
    """Warn if sites whose waveforms will be independent are close enough to bear one structure."""
    apart, nearest = KDTree(sites.positions).query(sites.positions, 2)
    row = int(apart[:, 1].argmin())
    if apart[row, 1] < _NEAR_KM:
        first, second = (sites.ids[each] for each in sorted(nearest[row]))
        warn(
            f"{np.count_nonzero(apart[:, 1] < _NEAR_KM):,} sites are within {_NEAR_KM:g} km of "
            f"another, such as {first} and {second}, {1000 * apart[row, 1]:.0f} m apart. Their "
            "waveforms are independent, so they differ far more than real ground's. For the "
            "supports of one structure, give --coherency smart-1 or upsar"
            + (", with the spectral method." if method in _PAPERS else ".")
        )


def delay_past_zero(motions: Motions) -> int:
    """Return a whole number of seconds by which no motion starts before time 0."""
    origin = plan_of(motions).origin
    if passage := origin.get("passage"):
        earliest = passage.arrivals(motions.sites).min() - passage.slack_s
    elif isinstance(origin.get("model"), CoherentModel):
        earliest = motions[0].start_s - motions[0].dt  # The starts agree to within a step.
    else:
        return 0
    return max(0, math.ceil(-earliest))


def summary(motions: Motions) -> dict[str, object]:
    """Return what summary.json says of the coherency that was asked for, and the wave passage."""
    if not (passage := plan_of(motions).origin.get("passage")):
        return {}
    return {
        "coherency": passage.coherency.name,
        "apparent_velocity": passage.velocity,
        "direction": passage.direction,
    }
