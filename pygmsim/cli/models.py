"""The options that choose a model, and the model that they ask for."""

import argparse
from typing import Any

from .._errors import InputError
from ..geometry.event import Event
from ..io.files.limits import MAX_REALIZATIONS
from ..report.simulation import Model, method_name
from ..simulation.coherent.model import PUBLISHED, CoherentModel
from ..simulation.regional.model import METHODS, RegionalModel
from ..simulation.regional.presets import PRESETS
from ..simulation.scenario.model import ScenarioModel
from . import options

DEFAULT_METHOD = "spectral"

_COHERENT_OPTIONS = ("coherency", "incoherence", "apparent_velocity", "direction", "deformation")
_CHOICES = {"auto": None, "yes": True, "no": False}


def add_method(
    parser: argparse.ArgumentParser, *, default: str = DEFAULT_METHOD, coherent: bool = True
) -> None:
    """Add --method and --preset, and the coherent method's options if it is on offer."""
    parser.add_argument(
        "--method",
        choices=[*METHODS, *["coherent"] * coherent],
        help="huang-wang and kriging are the papers of 2015 and 2014"
        + "; coherent is for sites close to a record" * coherent
        + f" (default: {default})",
    )
    parser.add_argument(
        "--preset",
        choices=PRESETS,
        help="take the correlation between sites from the 2015 paper, and not from the stations",
    )
    if coherent:
        _add_coherent_options(parser.add_argument_group("the coherent method"))


def add_draws(parser: argparse.ArgumentParser, *, realizations: int, fewest: int = 1) -> None:
    """Add --realizations, with its default, and --seed."""
    parser.add_argument(
        "--realizations",
        type=options.whole_number(fewest, MAX_REALIZATIONS),
        default=realizations,
        metavar="N",
        help=f"how many motions to draw at each place, up to {MAX_REALIZATIONS:,} "
        f"(default: {realizations})",
    )
    parser.add_argument(
        "--seed",
        type=options.whole_number(0),
        default=0,
        metavar="K",
        help="the same seed gives the same motions (default: 0)",
    )


def unfitted_model(arguments: argparse.Namespace, event: Event) -> RegionalModel | CoherentModel:
    """Return the model that the options ask for, and put its method's name among them."""
    arguments.method = arguments.method or DEFAULT_METHOD
    if arguments.method != "coherent":
        refuse_coherent_options(arguments)
        return RegionalModel(event, arguments.method, preset=arguments.preset)
    if arguments.preset:
        raise InputError("--preset does not apply to the coherent method. See --coherency.")
    settings = coherent_settings(arguments)
    settings["deformation"] = _CHOICES[settings.get("deformation", "auto")]
    return CoherentModel(event, **settings)


def summary(model: Model) -> dict[str, object]:
    """Return what summary.json says of any fitted model."""
    stations = () if isinstance(model, ScenarioModel) else model.stations
    return {"event": model.event.name, "method": method_name(model), "stations": len(stations)}


def refuse_coherent_options(arguments: argparse.Namespace) -> None:
    """Refuse the coherent method's options, which any other would ignore."""
    for name in coherent_settings(arguments):
        raise InputError(f"--{name.replace('_', '-')} needs --method coherent and --stations.")


def coherent_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return those of the coherent method's options that were given."""
    given = {name: getattr(arguments, name) for name in _COHERENT_OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def _add_coherent_options(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--coherency",
        choices=PUBLISHED,
        help="a published model (default: fitted, if there are six stations or more)",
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
        help="how fast the waves cross the ground (default: measured, or else 2500)",
    )
    group.add_argument(
        "--direction",
        type=float,
        metavar="DEG",
        help="the azimuth they travel toward (default: measured, or else away from the epicentre)",
    )
    group.add_argument(
        "--deformation",
        choices=_CHOICES,
        help="take distances from the deformation map (default: auto, if it validates better)",
    )
