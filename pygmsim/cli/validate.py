"""Test a method blind: simulate each station from the others, and compare with its record."""

import argparse

from .._errors import InputError
from ..io.files.limits import check_motions
from ..report.blind_test import headline_figures, validation_page
from ..simulation.coherent.model import CoherentModel
from . import blind_tables, coherency, evidence, models, options
from .results import Results
from .terminal import counter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_event(parser)
    evidence.add_arguments(parser)
    options.add_output(parser)
    options.add_report(parser)
    models.add_method(parser)
    models.add_draws(parser, realizations=32, fewest=2)
    parser.add_argument(
        "--folds",
        type=options.whole_number(2),
        metavar="K",
        help="leave out K groups in turn, and refit everything for each "
        "(default: leave out single stations, under covariances fitted once)",
    )
    parser.add_argument(
        "--workers",
        type=options.whole_number(1),
        metavar="N",
        help="processes that share the stations (default: 1)",
    )


def run(arguments: argparse.Namespace) -> None:
    """Run the test, write its tables, and print its headline figures."""
    if arguments.method == "coherent" and (arguments.workers or 1) > 1:
        raise InputError("The coherent method is tested in one process: leave out --workers.")
    evidence.require_stations(arguments)
    with Results(arguments, blind_tables.FILES) as results:
        event = evidence.load_event(arguments)
        passage = coherency.passage_options(arguments, event, arguments.method)
        for name in passage.keys() - {"coherency"}:
            raise InputError(
                f"Leave out --{name.replace('_', '-')}: the wave passage moves a motion in time, "
                "and this test takes one station at a time."
            )
        model = models.fitted_model(arguments, event, results)
        facts, used = models.summary(model), models.used_stations(model)
        if isinstance(model, CoherentModel):
            components, shared = model.stations.components, {}
        else:
            components, shared = model.components, {"workers": arguments.workers or 1, **passage}
        check_motions(facts["stations"] * len(components) * arguments.realizations)
        with counter("Blind test") as count:
            test = model.blind_test(
                arguments.realizations,
                arguments.seed,
                folds=arguments.folds,
                progress=count,
                **shared,
            )
        blind_tables.write(test, results)
        headline = facts | blind_tables.summary(test)
        results.finish(lambda: validation_page(model, test), headline, *used)
    for label, figure in headline_figures(test).items():
        print(f"{' '.join(label.split())}: {figure}")
