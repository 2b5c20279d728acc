"""Blind tests on dense networks."""

import csv
from dataclasses import replace

import numpy as np

import pygmsim as gm
from pygmsim.simulation.blind.measuring import DEMANDS
from tests.real_data import ROOT
from tests.spectral_variograms import compared_variograms

from .common import (
    EARTHQUAKES,
    MEASURES,
    NEAR_FAULT,
    SUMMARY,
    WORKERS,
    inputs,
    model,
    summary,
    table,
    tested,
    with_usable,
)


def methods():
    for name in (*EARTHQUAKES, "magna"):
        test = tested(name)
        rows = [
            summary("spectral", test),
            *(summary(m, tested(name, m)) for m in ("huang-wang", "kriging")),
        ]
        rows.append(summary("spectral, 5 folds refitted", tested(name, folds=5)))
        table(name, SUMMARY, rows + [summary(b, test, b) for b in test.baselines])


def measures():
    with (ROOT / "reference/blind_test_baselines.csv").open() as file:
        direct = {r["event"]: r for r in csv.DictReader(file) if r["predictor"] == "direct kriging"}
    columns = [MEASURES]
    for name in EARTHQUAKES:
        test = tested(name)
        s, both = test.scores(), (test.scores(), test.scores(usable_only=True))
        columns += [
            [with_usable([f"{part.bias[m]:z.2f}" for part in both]) for m in MEASURES],
            [s.rms_error[m] for m in MEASURES],
            [s.rms_error[m] / float(direct[name][m]) for m in MEASURES],
            [with_usable([f"{100 * part.coverage[m]:.0f}" for part in both]) for m in MEASURES],
        ]
    header = ["Measure", *["Bias", "Error", "Over direct", "Covered"] * 2]
    table("spectral: " + ", ".join(EARTHQUAKES), header, zip(*columns, strict=True))


def variograms():
    rows = []
    for name in EARTHQUAKES:
        near, far, error = compared_variograms(model(name), realizations=32)
        for where, gap in (("7 km", near), ("1000 km", far)):
            z = np.abs(gap / error)
            within = f"{np.count_nonzero(z < 2)} of {z.size}"
            rows.append([name, where, float(np.exp(gap.mean())), within, float(z.max())])
    header = ["Earthquake", "Moved by", "Simulated over recorded", "Within 2 errors", "Worst"]
    table("Semivariograms", header, rows)


def degraded():
    """Northridge at 50 Hz, in noise of 1 % of the peak, with an aftershock half as strong."""
    event, stations = inputs("northridge", None)
    random = np.random.default_rng(0)

    def spoiled(record):
        a, gap = gm.resample(record, 0.02).acceleration, np.zeros(1000)
        samples = np.concatenate([gap, a, gap, a / 2, gap])
        noise = 0.01 * np.abs(a).max() * random.normal(size=len(samples))
        return replace(record, acceleration=samples + noise, dt=0.02)

    records = [gm.process_record(spoiled(record)) for record in stations.records]
    noisy = gm.Stations(stations.sites, records, lowest_usable_hz=stations.lowest_usable_hz)
    test = gm.RegionalModel(event).fit(noisy).blind_test(32, workers=WORKERS)
    against_clean = replace(test, recorded=tested("northridge").recorded)
    table("Degraded records", SUMMARY, [summary("against the clean records", against_clean)])


def demands():
    tests = [tested(name, folds=5) for name in NEAR_FAULT]
    near = [test.where(within_km=15) for test in tests]
    counts = [len(each.recorded) for each in near]
    rows = []
    for name in DEMANDS:
        biases = [each.scores().bias[name] for each in near]
        covered = np.average([each.scores().coverage[name] for each in near], weights=counts)
        whole = [
            f"{s.bias[name]:z.2f}, {100 * s.coverage[name]:.0f}"
            for s in (t.scores() for t in tests)
        ]
        rows.append(
            [
                name,
                "yes" * (name in tests[0].steered),
                f"{np.average(biases, weights=counts):z.2f}, {100 * covered:.0f}",
                *whole,
            ]
        )
    table(
        "Demands: bias and coverage within 15 km, and over all",
        ["Demand", "Matched", "Near", *NEAR_FAULT],
        rows,
    )
    shares = 100 * np.array([each.pulses for each in near])
    rows = [*zip(NEAR_FAULT, counts, *shares.T, strict=True)]
    rows.append(("pooled", sum(counts), *np.average(shares, axis=0, weights=counts)))
    table("Pulses within 15 km, %", ["Earthquake", "Stations", "Recorded", "Simulated"], rows)


def verticals():
    rows = []
    for name in ("northridge", "chichi", "parkfield"):
        whole = tested(name, folds=5, component="all")
        test, ratio = whole.where("vertical"), whole.vertical_ratio()
        over = test.scores().psa_error / test.scores("direct kriging").psa_error
        rows.append(
            [name, len(test.recorded), *summary("", test)[1:], over, *summary("", ratio)[2:]]
        )
        rows[-1].append(summary("", whole.where("fault-normal"))[1])
    header = [
        "Earthquake",
        "Verticals",
        *SUMMARY[1:],
        "Over direct",
        "V/H bias",
        "V/H coverage",
        "Fault-normal",
    ]
    table("Verticals, in five folds", header, rows)
