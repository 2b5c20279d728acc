"""Make accelerograms at sites, from an earthquake's records or for a scenario.

With --stations the motions are conditioned on the records. Without, they are those of an
earthquake that has not happened, from the published model of Yamamoto and Baker (2013).
"""

import argparse
import math
from contextlib import ExitStack

from .._errors import InputError, warn
from ..geometry.event import Event
from ..geometry.sites import Sites
from ..io.events.reading import read_event
from ..io.files.limits import check_motions
from ..report.simulation import Model, Request, simulation_page
from ..simulation.coherent.model import CoherentModel
from ..simulation.motions import Motions, delayed
from ..simulation.regional.presets import DEFAULT_PRESET
from ..simulation.scenario.model import ScenarioModel
from . import large_runs, models, motion_files, options
from .results import Results
from .terminal import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_event(parser, required=False)
    options.add_sites(parser)
    options.add_stations(parser, required=False)
    options.add_output(parser)
    options.add_report(parser)
    models.add_method(parser)
    models.add_draws(parser, realizations=1)
    parser.add_argument(
        "--best-estimate",
        action="store_true",
        help="give every realization the best-estimate parameters, as the papers do",
    )
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=motion_files.FORMATS,
        default="at2",
        help="of the motions' files; zarr is one store for a large run, and measures keeps only "
        "motions.csv (default: at2)",
    )
    large_runs.add_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    """Fit the model, and write its motions."""
    if not (arguments.event or arguments.model):
        raise InputError("Give --event, or a saved --model. See 'pygmsim simulate --help'.")
    writes = motion_files.outputs(arguments.format)
    with Results(arguments, writes, resumable=True) as results, ExitStack() as stack:
        large_runs.check_model_path(arguments, results)
        client = stack.enter_context(large_runs.cluster(arguments))
        saved = large_runs.loaded_model(arguments) if arguments.model else None
        event = saved.event if saved else read_event(arguments.event)
        sites = options.load_sites(arguments, event)
        check_motions(len(sites) * arguments.realizations)
        model = saved or _model(arguments, event, results)
        large_runs.keep_model(arguments, model)
        motions = _motions(arguments, model, sites)
        if arguments.format == "opensees" and isinstance(model, CoherentModel):
            motions = _after_time_zero(motions)
        tally = stack.enter_context(motion_files.written(motions, results, arguments, client))
        stations = None if isinstance(model, ScenarioModel) else model.stations
        headline = {
            **models.summary(model),
            "sites": len(sites),
            "realizations": motions.realizations,
            "components": motions.components,
            "motions": len(motions),
        }
        say(f"Motions made: {len(motions):,}, listed in {results.folder / motion_files.TABLE}")
        where = motion_files.whereabouts(arguments.format)
        request = Request(sites, arguments.seed, where, arguments.best_estimate)
        results.finish(lambda: simulation_page(model, motions, tally, request), headline, stations)


def _model(arguments: argparse.Namespace, event: Event, results: Results) -> Model:
    if arguments.stations:
        model = models.unfitted_model(arguments, event)
        return model.fit(options.load_stations(arguments, event, results))
    if arguments.method:
        raise InputError(
            f"--method {arguments.method} needs --stations. For a scenario, give neither."
        )
    models.refuse_coherent_options(arguments)
    region = arguments.preset or DEFAULT_PRESET
    return ScenarioModel(event, region=region, component=arguments.component)


def _motions(arguments: argparse.Namespace, model: Model, sites: Sites) -> Motions:
    count, seed = arguments.realizations, arguments.seed
    if not isinstance(model, CoherentModel):
        return model.simulate(sites, count, seed, best_estimate=arguments.best_estimate)
    if not arguments.best_estimate:
        return model.simulate(sites, count, seed)
    if count > 1:
        raise InputError("The coherent method has one best estimate: leave out --realizations.")
    warn("The conditional mean lacks what the stations cannot predict. Do not design with it.")
    return model.conditional_mean(sites)


def _after_time_zero(motions: Motions) -> Motions:
    """Return coherent motions, whose starts agree to within a step, with none before time 0."""
    first = motions[0]
    delay = math.ceil(first.dt - first.start_s)
    if delay <= 0:
        return motions
    warn(f"OpenSees ignores motion before time 0, so every motion is delayed by {delay} s.")
    return delayed(motions, delay)
