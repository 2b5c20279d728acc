"""Each motion's fitness: its worst draws, its likeness to nearby records, and its realism."""

import importlib.util
from itertools import islice
from unittest import mock

import numpy as np
import pandas as pd

import pygmsim as gm
from pygmsim.simulation.spectral import prior
from scripts import learn_priors
from tests.library import library
from tests.real_data import ROOT
from tests.waveforms import (
    blind_motions,
    northridge_piers,
    pier_differences,
    strike_slip_piers,
    waveform_correlation,
)

from .common import NEAR_FAULT, inputs, model, table

DRAWS = 2000
OTHERS = ("magna", "maule", "iquique", "fukushima2021", "chihshang")
FEWEST_RECORDS, LIBRARY_FOLDS = 8, 3


def tails():
    rows = []
    cases = {
        "M 7 scenario": strike_slip_piers(),
        "Northridge": (model("northridge"), northridge_piers()),
    }
    for name, (fitted, sites) in cases.items():
        shares, ratios, misfits = pier_differences(fitted, sites, DRAWS).T
        rows.append(
            [name, *np.percentile(shares, [50, 99, 100]), *np.percentile(ratios, [50, 100])]
        )
        rows[-1] += [*np.percentile(misfits, [50, 100])]
    header = ["Case", "Share", "99 %", "Worst", "PGD/PGV, s", "Worst", "Misfit", "Worst"]
    table("Piers 60 m apart", header, rows)


def correlations():
    found = np.array(
        [
            [
                km,
                np.mean([waveform_correlation(record, each) for each in made]),
                waveform_correlation(record, nearest),
            ]
            for name in NEAR_FAULT
            for record, made, nearest, km in blind_motions(*inputs(name, None), 4, within_km=5)
        ]
    )
    parts = {"Within 2 km": found[found[:, 0] <= 2], "2 to 5 km": found[found[:, 0] > 2]}
    rows = [[name, len(part), *np.median(part[:, 1:], axis=0)] for name, part in parts.items()]
    table("Waveform correlation", ["Nearest station", "Stations", "Motions", "Its record"], rows)


def judge():
    """Return the classifier's module, which comes with the real data."""
    spec = importlib.util.spec_from_file_location("realism", ROOT / "tools/realism.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def features(realism, name, records, made, lowest_hz):
    def plain(each):
        return [(record.acceleration, record.dt) for record in each]

    return realism.table(name, plain(records), list(map(plain, made)), np.nan_to_num(lowest_hz))


def blind_features(realism):
    for name in (*NEAR_FAULT, *OTHERS):
        event, stations = inputs(name, None)
        records, made, *_ = zip(*blind_motions(event, stations, 2), strict=True)
        lowest = dict(zip(stations.records, stations.lowest_usable_hz, strict=True))
        yield features(realism, name, records, made, [lowest[record] for record in records])


def library_features(realism):
    names = [name for name, (_, stations) in library().items() if len(stations) >= FEWEST_RECORDS]
    for fold in range(LIBRARY_FOLDS):
        left_out = names[fold::LIBRARY_FOLDS]
        blind = prior.prior_from(learn_priors.learned(without=left_out))
        for seed, name in enumerate(left_out):
            event, stations = library()[name]
            with mock.patch.object(prior, "learned_prior", return_value=blind):
                scenario = gm.ScenarioModel(event, gmm="bssa14", component="both")
            # Each station has its own earthquake terms, or all would share a few draws of them.
            made = [
                list(
                    islice(
                        scenario.simulate(stations.sites[[row]], 2, 1000 * seed + row), 0, None, 2
                    )
                )
                for row in range(len(stations))
            ]
            yield features(realism, name, stations.records, made, stations.lowest_usable_hz)


def realism():
    module, rows = judge(), []
    for name, parts in (("Blind motions", blind_features), ("Library scenarios", library_features)):
        found = pd.concat(parts(module), ignore_index=True)
        shifts = module.shifts(found).head(3)
        worst = "; ".join(f"{feature}, {shift:.2f}" for feature, shift in shifts.items())
        rows.append(
            [name, found.event.nunique(), (~found.simulated).sum(), module.auc(found).mean(), worst]
        )
    table(
        "Telling motions from records",
        ["", "Earthquakes", "Records", "AUC", "Largest shifts"],
        rows,
    )
