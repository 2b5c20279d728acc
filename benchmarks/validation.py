"""Print the tables of docs/validation.md: python -m benchmarks.validation [NAME ...]."""

import csv
import sys
import warnings
from dataclasses import replace
from functools import cache

import numpy as np

import pygmsim as gm
from pygmsim.records.measures import measure_names, measure_row
from pygmsim.simulation.regional.presets import PRESETS
from tests.real_data import ROOT, earthquake
from tests.spectral_variograms import compared_variograms

EARTHQUAKES = ("northridge", "chichi")
MEASURES = measure_names()
WORKERS = 2

# Huang and Wang (2015), Tables IX and X: the stations, and the mean absolute errors in percent.
PAPER = {
    "northridge": ("TAR RO3 UCL PEL BLD ING", (16, 17, 20, 24, 17)),
    "chichi": ("TCU074 TCU079 TCU046 TCU063 TCU113 CHY039 CHY063", (22, 30, 14, 24, 12)),
}


def table(title, header, rows):
    print(f"\n{title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print("| " + " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in row) + " |")
    sys.stdout.flush()


@cache
def inputs(name):
    event = gm.read_event(earthquake(name) / "event.json")
    return event, gm.read_stations(earthquake(name) / "stations.csv", event=event)


@cache
def model(name, method):
    event, stations = inputs(name)
    return gm.RegionalModel(event, method).fit(stations)


@cache
def tested(name, method, folds=None):
    return model(name, method).blind_test(32, folds=folds, workers=WORKERS)


def summary(label, test, baseline=None):
    both = test.scores(baseline), test.scores(baseline, usable_only=True)
    biases = [f"{max(abs(scores.bias[m]) for m in MEASURES):.2f}" for scores in both]
    covered = [[100 * scores.coverage[m] for m in MEASURES] for scores in both if not baseline]
    spans = [f"{min(percents):.0f} to {max(percents):.0f}" for percents in covered]
    return [label, f"{both[0].psa_error:.3f}", with_usable(biases), with_usable(spans)]


def with_usable(texts):
    """Return a figure over all records and, if it differs, the one within their usable bands."""
    return f"{texts[0]} ({texts[1]})" if len(set(texts)) == 2 else "".join(texts[:1])


SUMMARY = ["Predictor", "PSA error", "Largest bias", "Coverage, %"]


def methods():
    for name in (*EARTHQUAKES, "magna"):
        test = tested(name, "spectral")
        rows = [summary(m, tested(name, m)) for m in ("spectral", "huang-wang", "kriging")]
        rows.append(summary("spectral, 10 folds refitted", tested(name, "spectral", 10)))
        table(name, SUMMARY, rows + [summary(b, test, b) for b in test.baselines])


def measures():
    with (ROOT / "reference/blind_test_baselines.csv").open() as file:
        direct = {r["event"]: r for r in csv.DictReader(file) if r["predictor"] == "direct kriging"}
    columns = [MEASURES]
    for name in EARTHQUAKES:
        test = tested(name, "spectral")
        s, both = test.scores(), (test.scores(), test.scores(usable_only=True))
        columns += [
            [with_usable([f"{part.bias[m]:z.2f}" for part in both]) for m in MEASURES],
            [s.rms_error[m] for m in MEASURES],
            [s.rms_error[m] / float(direct[name][m]) for m in MEASURES],
            [with_usable([f"{100 * part.coverage[m]:.0f}" for part in both]) for m in MEASURES],
        ]
    header = ["Measure", *["Bias", "Error", "Over direct", "Covered"] * 2]
    table("spectral: " + ", ".join(EARTHQUAKES), header, zip(*columns, strict=True))


def paper():
    fitted = [model(name, "huang-wang").spatial_correlation().ranges_km for name in EARTHQUAKES]
    columns = [list(fitted[0])]
    for name, ours in zip(EARTHQUAKES, fitted, strict=True):
        columns += [[f"{km:.1f}" for km in kms] for kms in (ours.values(), PRESETS[name].ranges_km)]
    table("Table II", ["Parameter", *["Ours", "Paper"] * 2], zip(*columns, strict=True))
    for name, (stations, published) in PAPER.items():
        tests = [tested(name, method) for method in ("huang-wang", "spectral")]
        picked = [tests[0].station_ids.index(station) for station in stations.split()]
        recorded, medians = tests[0].recorded[picked, :5], [t.median[picked, :5] for t in tests]
        cells = np.stack([recorded, *medians], axis=-1)
        rows = [
            [station, *(" / ".join(f"{value:.3g}" for value in cell) for cell in row)]
            for station, row in zip(stations.split(), cells, strict=True)
        ]
        errors = [np.rint(100 * np.abs(m / recorded - 1).mean(axis=0)).astype(int) for m in medians]
        labels = ("huang-wang", "spectral", "the paper")
        rows += [
            [f"Error, %: {who}", *e] for who, e in zip(labels, [*errors, published], strict=True)
        ]
        table(f"{name}: recorded / huang-wang / spectral", ["Station", *MEASURES[:5]], rows)


def variograms():
    rows = []
    for name in EARTHQUAKES:
        near, far, error = compared_variograms(model(name, "spectral"), realizations=32)
        for where, gap in (("7 km", near), ("1000 km", far)):
            z = np.abs(gap / error)
            within = f"{np.count_nonzero(z < 2)} of {z.size}"
            rows.append([name, where, float(np.exp(gap.mean())), within, float(z.max())])
    header = ["Earthquake", "Moved by", "Simulated over recorded", "Within 2 errors", "Worst"]
    table("Semivariograms", header, rows)


def scenarios():
    with (ROOT / "reference/scenario_statistics.csv").open() as file:
        reference = list(csv.DictReader(file))
    rows = []
    for median, spread in zip(reference[::2], reference[1::2], strict=True):
        columns = {name: float(median[name]) for name in ("rrup_km", "rhyp_km", "vs30")}
        event = gm.Event(float(median["magnitude"]), gm.Hypocenter(0, 0, 10))
        motions = gm.ScenarioModel(event).simulate(gm.Sites(x_km=0, y_km=0, **columns), 2000)
        logs = np.log([measure_row(motion) for motion in motions])
        medians, spreads = ([float(row[m]) for m in MEASURES] for row in (median, spread))
        gaps = np.median(logs, axis=0) - np.log(medians), logs.std(axis=0) - spreads
        inputs_ = (f"{value:g}" for value in (event.magnitude, *columns.values()))
        rows.append([*inputs_, *(float(np.abs(gap).max()) for gap in gaps)])
    table("Scenarios", ["M", "Rrup", "Rhyp", "Vs30", "Median", "Spread"], rows)


def degraded():
    """Northridge at 50 Hz, in noise of 1 % of the peak, with an aftershock half as strong."""
    event, stations = inputs("northridge")
    random = np.random.default_rng(0)

    def spoiled(record):
        a, gap = gm.resample(record, 0.02).acceleration, np.zeros(1000)
        samples = np.concatenate([gap, a, gap, a / 2, gap])
        noise = 0.01 * np.abs(a).max() * random.normal(size=len(samples))
        return replace(record, acceleration=samples + noise, dt=0.02)

    records = [gm.process_record(spoiled(record)) for record in stations.records]
    noisy = gm.Stations(stations.sites, records, lowest_usable_hz=stations.lowest_usable_hz)
    test = gm.RegionalModel(event).fit(noisy).blind_test(32, workers=WORKERS)
    against_clean = replace(test, recorded=tested("northridge", "spectral").recorded)
    table("Degraded records", SUMMARY, [summary("against the clean records", against_clean)])


if __name__ == "__main__":
    warnings.simplefilter("ignore", gm.InputWarning)
    for part in (methods, measures, paper, variograms, scenarios, degraded):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
