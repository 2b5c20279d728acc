"""Fit the coherency models "smart-1" and "upsar" to those arrays, and write arrays.json.

Run `python -m scripts.fit_coherency` in the checkout, with the real data where the tests find it.

A model is a sum of Gaussian curves with lognormal ranges: a median at each of four frequencies, and
one spread. It is fitted to the nine medians of `band_differences`. Motions differ by more than
their phases, as each site has its own spectrum and envelope, and taking out each pair's best lag
makes them look more alike. So scenario motions are made at the array's stations and measured as the
records are, and the fit is repeated with that bias allowed for. The round whose worst cell is best
is kept. The scatter is what the variance of ln PSA at 0.3 s across the array still lacks.
"""

import json
from itertools import islice
from operator import itemgetter
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.distance import pdist

import pygmsim as gm
from pygmsim.simulation.coherency import named, observed
from pygmsim.simulation.coherency.curves import Tabulated
from pygmsim.simulation.coherency.model import DEFAULT_VELOCITY, Coherency
from tests.arrays import ARRAYS, dense_array

KNOTS_HZ = [0.9, 1.2, 2.0, 3.2]
ROUNDS, DRAWS = 6, 150
# Of the first median's ln, its falls with frequency, and the spread's ln.
BOUNDS = [[-4, 0, 0, 0, np.log(0.2)], [4, 2.3, 3, 3, np.log(2)]]
SCATTER_PERIOD = 0.3


def numbers(logs):
    """Return the medians and the spread."""
    return np.exp(logs[0] - np.cumsum([0, *logs[1:-1]])), np.exp(logs[-1])


def model(logs, scatter=0.0):
    """Return the coherency that some numbers stand for."""
    return Coherency("trial", Tabulated.lognormal(KNOTS_HZ, *numbers(logs)), scatter=scatter)


def psa_variance(records):
    """Return the variance of ln PSA over the array."""
    return np.log([gm.response_spectrum(each, SCATTER_PERIOD) for each in records]).var(ddof=1)


def fit(name, component):
    """Return a component's fitted numbers, and print its table beside the records'."""
    event, stations = dense_array(name, component)
    records, xy = stations.records, stations.sites.xy()
    scenario = gm.ScenarioModel(event, gmm="bssa14", component=component)
    recorded, apart = observed.band_differences(records, xy), pdist(xy)
    apart = apart[apart < observed.DISTANCE_EDGES_KM[-1]]
    hz, spectra = observed.velocity_spectra(records)
    weights = np.mean(np.abs(spectra) ** 2, axis=0)[:, None] * observed.band_masks(hz)
    weights /= weights.sum(axis=0)

    def expected(logs):
        differences = np.sqrt(2 - 2 * model(logs).at(apart[:, None], hz) @ weights)
        return observed.medians_by_distance(differences, apart)

    def misfit(logs, bias):
        errors = np.log(bias * expected(logs) / recorded).ravel()
        # The worst cells count most. Where the records are unrelated they cannot tell one short
        # range from another, so ranges are drawn toward following the wavelength.
        falls = logs[1:-1] - np.diff(np.log(KNOTS_HZ))
        return np.append(10 * errors * np.abs(errors), 0.03 * falls)

    logs, bias, scatter = np.array([0, 1, 0.5, 0.5, 0]), 1.0, 0.0
    rounds = []
    for _ in range(ROUNDS):
        logs = least_squares(misfit, logs, bounds=BOUNDS, args=(bias,)).x
        motions = iter(scenario.simulate(stations.sites, DRAWS, coherency=model(logs, scatter)))
        draws = [list(islice(motions, len(stations))) for _ in range(DRAWS)]
        missing = psa_variance(records) - np.mean([psa_variance(draw) for draw in draws])
        scatter = np.sqrt(max(0, scatter**2 + missing))
        drawn = np.median([observed.band_differences(draw, xy) for draw in draws], axis=0)
        bias = drawn / expected(logs)
        rounds.append((np.abs(np.log(drawn / recorded)).max(), logs, drawn))
    _, logs, drawn = min(rounds, key=itemgetter(0))
    print("recorded, drawn, and their ratio:")
    print(np.hstack([recorded, drawn, drawn / recorded]).round(2))
    *medians, spread = (float(f"{value:.3g}") for value in np.append(*numbers(logs)))
    return {"hz": KNOTS_HZ, "median_km": medians, "spread": spread}, round(float(scatter), 2)


def main():
    """Fit both arrays. SMART-1's records have no vertical, and no common clock."""
    fitted = {}
    for name in ARRAYS:
        print(name)
        curves, scatter = fit(name, "fault-normal")
        fitted[name] = {
            "apparent_velocity": DEFAULT_VELOCITY,
            "scatter": scatter,
            "horizontal": curves,
        }
        if name == "upsar":
            fitted[name]["vertical"] = fit(name, "vertical")[0]
            stations = dense_array(name)[1]
            records, xy = stations.records, stations.sites.xy()
            fitted[name]["apparent_velocity"] = round(observed.apparent_passage(records, xy)[0], -2)
    text = json.dumps(fitted, indent=2) + "\n"
    Path(named.__file__).with_name("arrays.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
