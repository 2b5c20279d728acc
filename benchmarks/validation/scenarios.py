"""Scenarios beside the models that they follow."""

import csv

import numpy as np

import pygmsim as gm
from pygmsim.prediction.boore import bssa14
from pygmsim.records.measures import TABLE_PERIODS, measure_row
from tests.real_data import ROOT

from .common import MEASURES, table


def scenarios():
    yamamoto_baker()
    boore()


def boore():
    rows = []
    for magnitude, distance, vs30 in ((5, 20, 500), (6.5, 10, 270), (7, 100, 400), (8, 60, 760)):
        event = gm.Event(magnitude, gm.Hypocenter(0, 0, 8), rake_deg=180)
        site = gm.Sites(x_km=distance, y_km=0, vs30=vs30, rrup_km=distance, rjb_km=distance)
        median, between, within = (each[0] for each in bssa14(event, site, TABLE_PERIODS))
        rows.append([f"{magnitude:g}", distance, vs30])
        for component in ("h1", "both"):
            made = iter(
                gm.ScenarioModel(event, gmm="bssa14", component=component).simulate(site, 2000)
            )
            logs = np.log(
                [
                    gm.response_spectrum(first, TABLE_PERIODS)
                    if component == "h1"
                    else gm.rotd_spectrum(first, next(made), TABLE_PERIODS)
                    for first in made
                ]
            )
            gaps = (
                np.median(logs, axis=0) - np.log(median),
                logs.std(axis=0) - np.hypot(between, within),
            )
            rows[-1] += [float(gap[np.abs(gap).argmax()]) for gap in gaps]
    table(
        "BSSA14", ["M", "Rjb", "Vs30", "Median", "Spread", "RotD50 median", "RotD50 spread"], rows
    )


def yamamoto_baker():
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
