"""Fit the coherency models "smart-1" and "upsar" to those arrays, and write arrays.json.

Run `python -m scripts.fit_coherency` in the checkout, with the real data where the tests find it.

A model is a sum of Gaussian curves with lognormal ranges: a median for each of three bands, and one
spread. It is fitted to the nine medians of `band_differences`. Taking out each pair's best lag
makes records look more alike than they are, so Gaussian waveforms are drawn from the model and
measured in the same way, and the fit is repeated with that bias allowed for.
"""

import json
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.distance import pdist

from pygmsim.simulation.coherency import named, observed
from pygmsim.simulation.coherency.curves import Tabulated
from pygmsim.simulation.coherency.model import DEFAULT_VELOCITY, Coherency
from tests.arrays import ARRAYS, dense_array, gaussian_arrays, upsar_verticals

KNOTS_HZ = [0.5, 1.25, 3.2]
PHASE_SHARE = 0.96
"""The share of a recorded difference asked of the phases. Unequal amplitudes give the rest."""
EXCESS_WEIGHT = 2.0
ROUNDS, DRAWS = 3, 12


def model(logs):
    """Return the coherency for the ln of the three medians and of the spread."""
    return Coherency("trial", Tabulated.lognormal(KNOTS_HZ, np.exp(logs[:-1]), np.exp(logs[-1])))


def fit(records, xy):
    """Return a component's fitted numbers, and print its table beside the records'."""
    recorded, apart = observed.band_differences(records, xy), pdist(xy)
    apart = apart[apart < observed.DISTANCE_EDGES_KM[-1]]
    hz, spectra = observed.velocity_spectra(records)
    weights = np.mean(np.abs(spectra) ** 2, axis=0)[:, None] * observed.band_masks(hz)
    weights /= weights.sum(axis=0)

    def expected(logs):
        differences = np.sqrt(2 - 2 * model(logs).at(apart[:, None], hz) @ weights)
        return observed.medians_by_distance(differences, apart)

    def misfit(logs, bias):
        errors = np.log(bias * expected(logs) / (PHASE_SHARE * recorded)).ravel()
        return errors * np.where(errors > 0, EXCESS_WEIGHT, 1)

    logs, bias = np.zeros(4), 1.0
    for _ in range(ROUNDS):
        logs = least_squares(misfit, logs, args=(bias,)).x
        draws = gaussian_arrays(records, xy, model(logs), DRAWS)
        drawn = np.mean([observed.band_differences(draw, xy) for draw in draws], axis=0)
        bias = drawn / expected(logs)
    print("recorded, drawn, and their ratio:")
    print(np.hstack([recorded, drawn, drawn / recorded]).round(2))
    *medians, spread = (float(f"{value:.3g}") for value in np.exp(logs))
    return {"hz": KNOTS_HZ, "median_km": medians, "spread": spread}


def main():
    """Fit both arrays. SMART-1's records have no vertical, and no common clock."""
    fitted = {}
    for name in ARRAYS:
        stations = dense_array(name)[1]
        records, xy = stations.records, stations.sites.xy()
        print(name)
        fitted[name] = {"apparent_velocity": DEFAULT_VELOCITY, "horizontal": fit(records, xy)}
        if name == "upsar":
            fitted[name]["vertical"] = fit(upsar_verticals(), xy)
            fitted[name]["apparent_velocity"] = round(observed.apparent_passage(records, xy)[0], -2)
    text = json.dumps(fitted, indent=2) + "\n"
    Path(named.__file__).with_name("arrays.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
