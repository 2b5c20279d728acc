"""Test a method blind: simulate each station from the others, and compare with its record."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .._errors import InputError
from ..io.events.reading import read_event
from ..io.tables.csv_writer import write_csv
from ..report.blind_test import headline_figures, validation_page
from ..simulation.blind.comparison import BlindTest
from ..simulation.coherent.leave_out import CoherentBlindTest
from ..simulation.coherent.model import CoherentModel
from . import models, options
from .results import Results
from .terminal import counter

_TABLE, _SCORES = "blind_test.csv", "scores.csv"
_SCORE_HEADER = ("predictor", "records", "measure", "count", "bias", "rms_error", "coverage")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_event(parser)
    options.add_stations(parser)
    options.add_output(parser)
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
        default=1,
        metavar="N",
        help="processes that share the stations (default: 1)",
    )


def run(arguments: argparse.Namespace) -> None:
    """Run the test, write its tables, and print its headline figures."""
    if arguments.method == "coherent" and arguments.workers > 1:
        raise InputError("The coherent method is tested in one process: leave out --workers.")
    with Results(arguments, [_TABLE, _SCORES]) as results:
        event = read_event(arguments.event)
        model = models.unfitted_model(arguments, event)
        model.fit(options.load_stations(arguments, event, results))
        shared = {} if isinstance(model, CoherentModel) else {"workers": arguments.workers}
        with counter("Blind test") as count:
            test = model.blind_test(
                arguments.realizations,
                arguments.seed,
                folds=arguments.folds,
                progress=count,
                **shared,
            )
        _write_comparisons(results.path(_TABLE), test)
        write_csv(results.path(_SCORES), _SCORE_HEADER, _score_rows(test), digits=5)
        headline = models.summary(model) | _summary(test)
        results.finish(validation_page(model, test), headline, model.stations)
    for label, figure in headline_figures(test).items():
        print(f"{' '.join(label.split())}: {figure}")


def _write_comparisons(path: Path, test: BlindTest) -> None:
    kinds = ("recorded", "median", "low", "high")
    names = [f"{kind}_{measure}" for measure in test.measures for kind in kinds]
    values = np.stack([test.recorded, test.median, *test.interval], axis=-1)
    columns = values.reshape(len(values), -1).T
    lowest = np.broadcast_to(test.lowest_usable_hz, len(values))
    rows = zip(test.station_ids, test.components, lowest, *columns, strict=True)
    write_csv(path, ["station_id", "component", "lowest_usable_hz", *names], rows, digits=7)


def _score_rows(test: BlindTest) -> Iterator[list[object]]:
    for records in ("all", "usable"):
        for baseline in (None, *test.baselines):
            scores = test.scores(baseline, usable_only=records == "usable")
            columns = (scores.counts, scores.bias, scores.rms_error, scores.coverage)
            for name in test.measures:
                yield [baseline or "simulated", records, name, *(c.get(name) for c in columns)]


def _summary(test: BlindTest) -> dict[str, object]:
    def scored(*, usable_only: bool) -> dict[str, object]:
        own, *others = (test.scores(n, usable_only=usable_only) for n in (None, *test.baselines))
        baselines = zip(test.baselines, others, strict=True)
        return {
            "psa_error": own.psa_error,
            "baseline_psa_errors": {name: scores.psa_error for name, scores in baselines},
            "measures": {
                name: {
                    "bias": own.bias[name],
                    "rms_error": own.rms_error[name],
                    "coverage": own.coverage[name],
                    "count": own.counts[name],
                }
                for name in test.measures
            },
        }

    summary: dict[str, object] = {"realizations": test.simulated.shape[1], "folds": test.folds}
    summary |= scored(usable_only=False) | {"usable_band": scored(usable_only=True)}
    if isinstance(test, CoherentBlindTest):
        summary["median_correlation"] = np.median(test.correlations)
    return summary
