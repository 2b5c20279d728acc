"""The main shock's error, against the number of other records at a station."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

import pygmsim as gm
from pygmsim.simulation.regional.leave_out import WITHOUT_OTHERS
from tests.real_data import ROOT

from .common import WORKERS, inputs, summary, table

RIDGECREST = "ci38457511"
SAME_KM = 0.1


def at_most(count, stations, earthquakes):
    """Return so many records at each station that has them, from earthquakes in a random order."""
    tree, held, kept = KDTree(stations.positions), np.zeros(len(stations), dtype=int), []
    for number in np.random.default_rng(0).permutation(len(earthquakes)):
        event, measures = earthquakes[number]
        apart, nearest = tree.query(measures.sites.positions)
        if (wanted := (apart < SAME_KM) & (held[nearest] < count)).any():
            held[nearest[wanted]] += 1
            kept.append((event, measures[wanted]))
    return kept, held


def row(label, test, chosen):
    part = replace(test, recorded=np.where(chosen[:, None], test.recorded, np.nan))
    before, after = part.scores(WITHOUT_OTHERS).psa_error, part.scores().psa_error
    fall = round(100 * (1 - after / before))
    return [label, int(chosen.sum()), f"{before:.3f}", f"{after:.3f}", fall, *summary("", part)[2:]]


def others():
    sequence = gm.read_flatfile(ROOT / "data/flatfiles/ridgecrest.csv.xz")
    event, measures = sequence.pop([each.name for each, _ in sequence].index(RIDGECREST))
    measures, rows = gm.RegionalModel(event).fit(measures=measures).measures, []
    for count in (1, 3, 10):
        kept, held = at_most(count, measures.sites, sequence)
        fitted = gm.RegionalModel(event).fit(measures=measures, others=kept)
        test = fitted.blind_test(32, workers=WORKERS)
        rows.append(row(f"Ridgecrest, {count}", test, held == count))
    rows.append(row("Ridgecrest, none", test, held == 0))

    event, stations = inputs("chichi", None)
    listed = gm.read_flatfile(ROOT / "data/flatfiles/ngaw2_spectra.csv.xz")
    aftershocks = [pair for pair in listed if "Chi-Chi" in pair[0].name and pair[0].magnitude < 7]
    held = at_most(len(aftershocks), stations.sites, aftershocks)[1]
    test = gm.RegionalModel(event).fit(stations, others=aftershocks).blind_test(32, workers=WORKERS)
    rows += [row("Chi-Chi, 1 to 5", test, held > 0), row("Chi-Chi, none", test, held == 0)]
    header = [
        "Other records",
        "Stations",
        "Without",
        "With",
        "Fall, %",
        "Largest bias",
        "Coverage, %",
    ]
    table("Other earthquakes", header, rows)
