"""The coherent method on the two dense arrays: the tables of docs/coherent.md."""

from itertools import pairwise

import numpy as np
from scipy.spatial import distance

import pygmsim as gm
from pygmsim.simulation.blind.measuring import DEMANDS
from pygmsim.simulation.coherent.model import fit_of
from tests.arrays import dense_array

from .common import MEASURES, inputs, span, table

PUBLISHED = "harichandran-vanmarcke"
KM, HZ = (0, 0.25, 0.5, 1, 2, np.inf), (0.5, 1, 2, 4, 8, 12)


def fitted(name, component):
    event, stations = dense_array(name, component)
    return gm.CoherentModel(event).fit(stations)


def waveforms(label, test):
    names = np.array(test.components)
    medians = [
        ", ".join(f"{np.nanmedian(values[names == each]):.2f}" for each in dict.fromkeys(names))
        for values in (test.correlations, test.nearest_correlations)
    ]
    own, nearest = test.scores(), test.scores("nearest station")
    errors = f"{own.psa_error:.2f} ({nearest.psa_error:.2f})"
    return [label, *medians, errors, max(map(abs, own.bias.values()))]


def calibration(test, names):
    """Return the coverage of the fault-normal and of all components, and the errors' size."""
    columns = [test.measures.index(name) for name in names]
    logs = np.log(test.simulated[..., columns])
    errors = (np.log(test.recorded[:, columns]) - logs.mean(axis=1)) / logs.std(axis=1, ddof=1)
    count = logs.shape[1]
    student = (1 + 1 / count) * (count - 1) / (count - 3)
    shares = [
        [each.coverage[name] for name in names] for each in (test.where("fault-normal"), test)
    ]
    cells = [span(own) if len(own) > 1 else f"{100 * own[0]:.0f}" for own in shares]
    return [*cells, float(np.sqrt(np.nanmean(np.square(errors)) / student))]


def lagged_coherency():
    found = fit_of(fitted("smart-1", 0)).compared()
    rows = [
        ["{:g} to {:g}".format(*km).replace("to inf", "or more")]
        + ["{:.2f} / {:.2f}".format(*found.means(km, hz)) for hz in pairwise(HZ)]
        for km in pairwise(KM)
    ]
    header = ["Distance (km)", *("{:g} to {:g} Hz".format(*hz) for hz in pairwise(HZ))]
    table("Lagged coherency at SMART-1, recorded / simulated", header, rows)


def log_peaks(records):
    series = [(each.acceleration, each.velocity, each.displacement) for each in records]
    return np.log([[np.abs(values).max() for values in own] for own in series])


def peaks_from(event, station, sites, realizations, seed):
    """Return the median ln PGA, PGV and PGD at some sites, from one record."""
    model = gm.CoherentModel(event, coherency=PUBLISHED).fit(station)
    return np.median(log_peaks(model.simulate(sites, realizations, seed)), axis=0)


def single_records():
    event, stations = inputs("northridge", None)
    kept = []
    for row in range(0, len(stations), 8):
        own = stations[row].sites
        site = gm.Sites(None, own.latitude + 1 / 111.2, own.longitude)
        kept.append(
            peaks_from(event, stations[row], site, 16, row) - log_peaks(stations[row].records)[0]
        )
    event, stations = dense_array("smart-1")
    apart = distance.squareform(distance.pdist(stations.sites.positions))
    predicted = []
    for row in range(len(stations)):
        others = stations[np.abs(apart[row] - 1) < 0.3]
        recorded = np.median(log_peaks(others.records), axis=0)
        predicted.append(peaks_from(event, stations[row], others.sites, 6, row) - recorded)
    cases = {"Northridge, over the record's own": kept, "SMART-1, over those recorded": predicted}
    rows = [
        [label, len(own), *np.mean(own, axis=0), np.min(own), np.max(own)]
        for label, own in cases.items()
    ]
    header = ["Case", "Records", "PGA", "PGV", "PGD", "Least", "Most"]
    table("Peaks 1 km from a single record, in ln", header, rows)


def arrays():
    tests = {
        "SMART-1": fitted("smart-1", "both").blind_test(),
        "UPSAR": fitted("upsar", "all").blind_test(),
    }
    header = ["Array", "Correlation", "The nearest record's", "PSA error", "Largest bias"]
    table("Stations left out", header, [waveforms(*each) for each in tests.items()])
    others = [name for name in tests["UPSAR"].measures if name not in (*MEASURES, *DEMANDS)]
    groups = {name: [name] for name in MEASURES} | {"Other periods": others, "Demands": DEMANDS}
    rows = [
        [label, *(cell for test in tests.values() for cell in calibration(test, names))]
        for label, names in groups.items()
    ]
    header = [each for name in tests for each in (f"{name}, fault-normal", "All", "Error / spread")]
    table("Coverage, %", ["Measure", *header], rows)
    lagged_coherency()
    single_records()
