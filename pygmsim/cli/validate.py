"""Test a method blind: simulate each station from the others, and compare with its record."""

import argparse
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

from .._errors import InputError
from ..io.events.reading import read_event
from ..io.files.limits import check_motions
from ..io.tables.csv_writer import write_csv
from ..report.blind_test import by_direction, headline_figures, validation_page
from ..simulation.blind.comparison import BlindTest
from ..simulation.coherent.leave_out import CoherentBlindTest
from ..simulation.coherent.model import CoherentModel
from . import models, options
from .results import Results
from .terminal import counter

_TABLE, _SCORES = "blind_test.csv", "scores.csv"
_SCORE_HEADER = (
    *("predictor", "records", "measure", "count", "bias", "rms_error", "coverage"),
    "direction",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_event(parser)
    options.add_stations(parser)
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
        stations = options.load_stations(arguments, event, results)
        model.fit(stations)
        check_motions(len(stations) * len(stations.components) * arguments.realizations)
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
        results.finish(lambda: validation_page(model, test), headline, model.stations)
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


def _score_rows(whole: BlindTest) -> Iterator[list[object]]:
    for direction, test in by_direction(whole).items():
        for records, baseline in product(("all", "usable"), (None, *test.baselines)):
            scores = test.scores(baseline, usable_only=records == "usable")
            columns = (scores.counts, scores.bias, scores.rms_error, scores.coverage)
            for name in test.measures:
                figures = (column.get(name) for column in columns)
                yield [baseline or "simulated", records, name, *figures, direction]


def _summary(test: BlindTest) -> dict[str, object]:
    """Return the scores of the first direction, and of the vertical beside the horizontals'."""
    (_, first), *others = by_direction(test).items()
    summary: dict[str, object] = {"realizations": test.simulated.shape[1], "folds": test.folds}
    summary |= _scores(first) | {direction: _scores(part) for direction, part in others}
    if isinstance(test, CoherentBlindTest):
        summary["median_correlation"] = np.nanmedian(test.correlations)
    return summary


def _scores(test: BlindTest) -> dict[str, object]:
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

    return scored(usable_only=False) | {"usable_band": scored(usable_only=True)}
