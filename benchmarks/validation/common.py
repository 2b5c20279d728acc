"""The earthquakes, their models and blind tests, and the printing of tables."""

import os
import sys
from functools import cache

import pygmsim as gm
from pygmsim.records.measures import measure_names
from tests import real_data

EARTHQUAKES = ("northridge", "chichi")
NEAR_FAULT = ("chichi", "imperialvalley", "parkfield", "northridge")
MEASURES = measure_names()
WORKERS = int(os.environ.get("JOBS", 2))

inputs = cache(real_data.network)


@cache
def model(name, method="spectral", component=None):
    event, stations = inputs(name, component)
    return gm.RegionalModel(event, method).fit(stations)


@cache
def tested(name, method="spectral", folds=None, component=None):
    return model(name, method, component).blind_test(32, folds=folds, workers=WORKERS)


def table(title, header, rows):
    print(f"\n{title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        cells = (f"{c:z.2f}".replace("-", "−") if isinstance(c, float) else str(c) for c in row)
        print("| " + " | ".join(cells) + " |")
    sys.stdout.flush()


def span(shares):
    return f"{100 * min(shares):.0f} to {100 * max(shares):.0f}"


def with_usable(texts):
    """Return a figure over all records and, if it differs, the one within their usable bands."""
    return f"{texts[0]} ({texts[1]})" if len(set(texts)) == 2 else "".join(texts[:1])


SUMMARY = ["Predictor", "PSA error", "Largest bias", "Coverage, %"]


def summary(label, test, baseline=None):
    both = test.scores(baseline), test.scores(baseline, usable_only=True)
    names = [name for name in MEASURES if both[1].counts[name]]
    biases = [f"{max(abs(scores.bias[m]) for m in names):.2f}" for scores in both]
    spans = [span([scores.coverage[m] for m in names]) for scores in both if not baseline]
    return [label, f"{both[0].psa_error:.3f}", with_usable(biases), with_usable(spans)]
