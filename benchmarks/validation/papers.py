"""Our figures beside those of Huang and Wang (2015)."""

import numpy as np

from pygmsim.simulation.regional.presets import PRESETS

from .common import EARTHQUAKES, MEASURES, model, table, tested

# Huang and Wang (2015), Tables IX and X: the stations, and the mean absolute errors in percent.
PAPER = {
    "northridge": ("TAR RO3 UCL PEL BLD ING", (16, 17, 20, 24, 17)),
    "chichi": ("TCU074 TCU079 TCU046 TCU063 TCU113 CHY039 CHY063", (22, 30, 14, 24, 12)),
}


def paper():
    fitted = [model(name, "huang-wang").spatial_correlation().ranges_km for name in EARTHQUAKES]
    columns = [list(fitted[0])]
    for name, ours in zip(EARTHQUAKES, fitted, strict=True):
        columns += [[f"{km:.1f}" for km in kms] for kms in (ours.values(), PRESETS[name].ranges_km)]
    table("Table II", ["Parameter", *["Ours", "Paper"] * 2], zip(*columns, strict=True))
    for name, (stations, published) in PAPER.items():
        tests = [tested(name, "huang-wang"), tested(name)]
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
