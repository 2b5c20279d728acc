"""The tables and the summary of a blind test."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np

from .._errors import InputError
from ..io.tables.csv_writer import write_csv
from ..network.components import VERTICAL
from ..simulation.blind.comparison import BlindTest
from ..simulation.blind.rows import HORIZONTAL
from ..simulation.coherent.leave_out import CoherentBlindTest
from .results import Results

FILES = _TABLE, _SCORES, _PULSES = "blind_test.csv", "scores.csv", "pulses.csv"

_NEAR_KM = 15.0
_NEAR, _RATIO, _CYCLE = f"within {_NEAR_KM:g} km", "V/H", "strongest_cycle"
_SCORE_HEADER = (
    *("predictor", "records", "measure", "count", "bias", "rms_error", "coverage"),
    *("direction", "steered"),
)
_PULSE_HEADER = ("direction", "records", "count", "recorded", "simulated")


def write(test: BlindTest, results: Results) -> None:
    """Write the comparisons, the scores and, if waveforms were compared, the share of pulses."""
    _write_comparisons(results.path(_TABLE), test)
    write_csv(results.path(_SCORES), _SCORE_HEADER, _score_rows(test), digits=5)
    if pulses := list(_pulse_rows(test)):
        write_csv(results.path(_PULSES), _PULSE_HEADER, pulses, digits=5)


def summary(test: BlindTest) -> dict[str, object]:
    """Return the scores of the first direction, and those of the others under their names."""
    (_, first), *others = _directions(test).items()
    figures: dict[str, object] = {"realizations": test.simulated.shape[1], "folds": test.folds}
    figures["coherency"] = test.coherency
    figures |= _figures(first) | {direction: _figures(part) for direction, part in others}
    figures["steered"] = [name for name in test.measures if name in test.steered]
    if isinstance(test, CoherentBlindTest):
        figures["median_correlation"] = np.nanmedian(test.correlations)
    return figures


def _directions(test: BlindTest) -> dict[str, BlindTest]:
    """Return the horizontals, the vertical and their ratio: those that the test has."""
    parts = {}
    for direction in (HORIZONTAL, VERTICAL, _RATIO):
        with suppress(InputError):
            parts[direction] = (
                test.vertical_ratio() if direction == _RATIO else test.where(direction)
            )
    return parts


def _selections(test: BlindTest) -> dict[str, BlindTest]:
    """Return all the rows, and those near the rupture if there are any."""
    with suppress(InputError):
        return {"all": test, _NEAR: test.where(within_km=_NEAR_KM)}
    return {"all": test}


def _write_comparisons(path: Path, test: BlindTest) -> None:
    kinds = ("recorded", "median", "low", "high")
    names = [f"{kind}_{measure}" for measure in test.measures for kind in kinds]
    values = np.stack([test.recorded, test.median, *test.interval], axis=-1)
    columns = values.reshape(len(values), -1).T
    lowest, rrup = (np.broadcast_to(x, len(values)) for x in (test.lowest_usable_hz, test.rrup_km))
    rows = zip(test.station_ids, test.components, lowest, *columns, rrup, strict=True)
    header = ["station_id", "component", "lowest_usable_hz", *names, "rrup_km"]
    write_csv(path, header, rows, digits=7)


def _score_rows(whole: BlindTest) -> Iterator[list[object]]:
    for direction, part in _directions(whole).items():
        tests = {"all": part, "usable": part} | _selections(part)
        for records, baseline in product(tests, (None, *part.baselines)):
            scores = tests[records].scores(baseline, usable_only=records == "usable")
            columns = (scores.counts, scores.bias, scores.rms_error, scores.coverage)
            for name in part.measures:
                figures = (column.get(name) for column in columns)
                steered = "yes" if name in part.steered else "no"
                yield [baseline or "simulated", records, name, *figures, direction, steered]


def _pulse_rows(whole: BlindTest) -> Iterator[list[object]]:
    for direction, part in _directions(whole).items():
        for records, test in _selections(part).items():
            if shares := _pulses(test):
                yield [direction, records, *shares.values()]


def _pulses(test: BlindTest) -> dict[str, float]:
    """Return how many waveforms there are, and the share of pulses; nothing if there are none."""
    if _CYCLE not in test.measures or _RATIO in test.components:
        return {}
    count = int(np.isfinite(test.recorded[:, test.measures.index(_CYCLE)]).sum())
    return dict(zip(_PULSE_HEADER[2:], (count, *test.pulses), strict=True)) if count else {}


def _figures(test: BlindTest) -> dict[str, object]:
    figures = _scored(test) | {"usable_band": _scored(test, usable_only=True)}
    if near := _selections(test).get(_NEAR):
        figures[_NEAR.replace(" ", "_")] = _scored(near)
    return figures


def _scored(test: BlindTest, *, usable_only: bool = False) -> dict[str, object]:
    own, *others = (test.scores(n, usable_only=usable_only) for n in (None, *test.baselines))
    baselines = zip(test.baselines, others, strict=True)
    pulses = {} if usable_only else _pulses(test)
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
        **({"pulses": pulses} if pulses else {}),
    }
