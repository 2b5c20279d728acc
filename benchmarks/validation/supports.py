"""Coherent motions beside the two dense arrays."""

from itertools import islice

import numpy as np

import pygmsim as gm
from pygmsim.simulation.coherency.observed import apparent_passage, band_differences
from tests.arrays import dense_array

from .common import SUMMARY, WORKERS, inputs, model, summary, table, tested

REALIZATIONS = 200


def spreads(records):
    return np.log([gm.response_spectrum(each, [0.3, 1, 3]) for each in records]).std(axis=0, ddof=1)


def cells(values):
    return " / ".join(f"{value:.2f}" for value in values)


def pooled_velocity(draws, xy):
    """Fit a plane wave to the pairs' lags, each the best of all the draws' correlations summed."""
    first, second = np.triu_indices(len(xy), 1)
    dt, size = draws[0][0].dt, 2**15
    hz, cross = np.fft.rfftfreq(size, dt), 0
    for draw in draws:
        spectra = np.array([np.fft.rfft(each.velocity, size) for each in draw])
        spectra *= np.exp(-2j * np.pi * np.outer([each.start_s for each in draw], hz))
        spectra *= (hz > 0.3) & (hz < 2)
        cross += spectra[first] * spectra[second].conj() / np.linalg.norm(spectra) ** 2
    lags = dt * ((np.fft.irfft(cross).argmax(axis=1) + size // 2) % size - size // 2)
    return 1000 / np.linalg.norm(np.linalg.lstsq(xy[first] - xy[second], lags, rcond=None)[0])


def compared(label, fitted, name, component="fault-normal"):
    event, stations = dense_array(name, component)
    xy, motions = (
        stations.sites.xy(event.plane),
        iter(fitted.simulate(stations.sites, REALIZATIONS, 1, coherency=name)),
    )
    draws = [list(islice(motions, len(stations))) for _ in range(REALIZATIONS)]
    ratios = np.median([band_differences(each, xy) for each in draws], axis=0) / band_differences(
        stations.records, xy
    )
    simulated = np.mean([spreads(each) for each in draws], axis=0)
    single = np.median([apparent_passage(each, xy)[0] for each in draws])
    return [
        label,
        *map(cells, ratios),
        cells(simulated),
        cells(spreads(stations.records)),
        f"{pooled_velocity(draws, xy):.0f} ({single:.0f})",
    ]


def relative_displacement(fitted, event, metres):
    sites = gm.Sites(None, *event.plane.unproject([[12, 3], [12 + metres / 1000, 3]]), vs30=400)
    made = list(fitted.simulate(sites, REALIZATIONS, coherency="upsar"))
    gaps = [
        np.abs(a.displacement - np.interp(a.times, b.times, b.displacement)).max()
        / np.abs(a.displacement).max()
        for a, b in zip(made[::2], made[1::2], strict=True)
    ]
    return (100 * np.percentile(gaps, [50, 95, 100])).tolist()


def supports():
    event, stations = inputs("parkfield", None)
    around = gm.RegionalModel(event).fit(
        stations.without(dict.fromkeys(dense_array("upsar")[1].ids, "scored"))
    )
    scenario, lotung = gm.ScenarioModel(event, gmm="bssa14"), dense_array("smart-1")[0]
    rows = [
        compared("SMART-1, scenario", gm.ScenarioModel(lotung, gmm="bssa14"), "smart-1"),
        compared("UPSAR, scenario", scenario, "upsar"),
        compared("UPSAR, other stations", around, "upsar"),
        compared(
            "SMART-1, fault-parallel",
            gm.ScenarioModel(lotung, gmm="bssa14"),
            "smart-1",
            "fault-parallel",
        ),
        compared("UPSAR, fault-parallel", scenario, "upsar", "fault-parallel"),
    ]
    header = ["Case", "20 to 150 m", "150 to 400 m", "400 to 1200 m", "Spread", "Recorded", "m/s"]
    table("Simulated over recorded differences", header, rows)
    rows = [
        [label, metres, *relative_displacement(each, event, metres)]
        for metres in (1, 70)
        for label, each in (("scenario", scenario), ("regional", around))
    ]
    header = ["Model", "Apart, m", "Median", "95 %", "Worst"]
    table("Relative displacement, % of the peak", header, rows)


def with_coherency():
    rows = [summary("independent", tested("northridge"))]
    for name in ("smart-1", "upsar"):
        rows.append(
            summary(name, model("northridge").blind_test(32, workers=WORKERS, coherency=name))
        )
    table("Northridge, with coherency", SUMMARY, rows)
