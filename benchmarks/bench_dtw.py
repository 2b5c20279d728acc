"""Dynamic time warping on real records, beside dtaidistance, aeon and tslearn."""

from functools import partial

import numpy as np
from aeon import distances as aeon
from dtaidistance import dtw as dtai
from dtaidistance import dtw_ndim as dtai_ndim
from tslearn import metrics as tslearn

import pygmsim as gm
from pygmsim._core import isa
from pygmsim._parallel.threads import worker_count
from tests.real_data import earthquake

from .harness import Result, best_times, duration, peak_memory_mb, speedup

# For a pair, a matrix of whole records, one of equal lengths, and one in a narrow band.
GOALS = {
    "avx512": (12, 20, 35, 10),
    "avx2": (12, 20, 20, 10),
    "neon": (5, 5, 5, 5),
    "portable": (None, None, None, None),
}


def smart1(component):
    """Return the accelerograms of the SMART-1 array, of 1,937 to 6,380 samples."""
    files = sorted((earthquake("smart1_event40") / "records").glob(f"*{component}.AT2"))
    return [np.loadtxt(file, delimiter=",", usecols=1) for file in files]


def strongest(records, length):
    """Return `length` samples about each record's peak."""
    starts = [np.clip(abs(one).argmax() - length // 3, 0, len(one) - length) for one in records]
    return [one[start : start + length] for one, start in zip(records, starts, strict=True)]


def peer_calls(series, p, radius):
    """Return each peer's call for a pair or a matrix, and the power of the distance it gives."""
    pair, several = len(series) == 2, series[0].ndim == 2
    given = series if pair else [series]
    module = dtai_ndim if several else dtai
    fast = module.distance_fast if pair else partial(module.distance_matrix_fast, parallel=False)
    fast = partial(fast, *given, window=radius and radius + 1)
    if p == 1:
        return {"dtaidistance": (partial(fast, inner_dist="euclidean", use_pruning=False), 1)}

    channels_first = [np.ascontiguousarray(np.atleast_2d(one.T)) for one in series]
    window = radius and (radius + 0.5) / len(series[0])
    aeon_call = aeon.dtw_distance if pair else aeon.dtw_pairwise_distance
    band = {"global_constraint": "sakoe_chiba", "sakoe_chiba_radius": radius} if radius else {}
    calls = {
        "aeon": (
            partial(aeon_call, *(channels_first if pair else [channels_first]), window=window),
            2,
        ),
        "tslearn": (partial(tslearn.dtw if pair else tslearn.cdist_dtw, *given, **band), 1),
    }
    if several and not pair:
        return {"dtaidistance": (fast, 1), **calls}
    return {
        "dtaidistance": (partial(fast, use_pruning=False), 1),
        "dtaidistance, pruned": (partial(fast, use_pruning=True), 1),
        **calls,
    }


def against_peers(name, series, goal=None, p=2, radius=None):
    if len(series) == 2:
        ours, rounds = partial(gm.dtw, *series, p=p, radius=radius), 5
    else:
        ours, rounds = (
            partial(gm.dtw_matrix, series, workers=1, p=p, radius=radius),
            5 if radius else 2,
        )
    peers = peer_calls(series, p, radius)
    for call, power in peers.values():
        np.testing.assert_allclose(call(), ours() ** power, rtol=1e-10)
    return speedup(name, ours, {who: call for who, (call, _) in peers.items()}, goal, rounds)


def second_thread(records):
    one, two = best_times(*(partial(gm.dtw_matrix, records, workers) for workers in (1, 2)))
    name = f"DTW matrix of {len(records)} whole records, gain from a second thread"
    return Result(name, one / two, at_least=1.7, detail=f"{duration(one)}, then {duration(two)}")


def abandoning(name, records, radius=None):
    """Return the gain over computing every distance, with each sixth record as the query."""
    searches = [(records[i], records[:i] + records[i + 1 :]) for i in range(0, len(records), 6)]

    def pruned():
        return [gm.dtw_nearest(*search, radius=radius).indices[0] for search in searches]

    def complete():
        return [
            np.argmin([gm.dtw(query, one, radius=radius) for one in candidates])
            for query, candidates in searches
        ]

    assert pruned() == complete()
    return speedup(name, pruned, {"every distance": complete}, rounds=3)


def run():
    north, east = smart1("NS"), smart1("EW")
    both = [
        np.column_stack([ns[: len(ew)], ew[: len(ns)]]) for ns, ew in zip(north, east, strict=True)
    ]
    pair_goal, matrix_goal, equal_goal, band_goal = GOALS[isa.current()]

    long, short = strongest(north[:2], 2500), strongest(north, 1201)
    yield against_peers("DTW pair, 2,500 samples", long, pair_goal)
    yield against_peers("DTW pair, 1,201 samples", short[:2], pair_goal)
    yield against_peers("DTW pair, whole records of unequal length", north[:2], pair_goal)
    yield against_peers("DTW pair, 2,500 samples, p = 1", long, p=1)
    yield against_peers("DTW pair, 2,500 samples, radius 250", long, radius=250)
    yield against_peers("DTW pair, 2,500 samples, radius 25", long, radius=25)
    yield against_peers("DTW pair, 2,500 samples, two components", [x[:2500] for x in both[:2]])

    few = short[:12]
    yield against_peers("DTW matrix, 20 of 1,201 samples", short[:20], equal_goal)
    yield against_peers("DTW matrix, 6 whole records of unequal length", north[:6], matrix_goal)
    yield against_peers("DTW matrix, 12 of 1,201 samples, p = 1", few, p=1)
    yield against_peers("DTW matrix, 12 of 1,201 samples, radius 120", few, radius=120)
    yield against_peers("DTW matrix, 12 of 1,201 samples, radius 12", few, band_goal, radius=12)
    yield against_peers("DTW matrix, 36 of 1,201 samples, radius 12", short, band_goal, radius=12)
    two = [one[:1201] for one in both[:12]]
    yield against_peers("DTW matrix, 12 of 1,201 samples, two components", two)
    if worker_count(None) > 1:
        yield second_thread(north)

    yield abandoning("Nearest of 35 whole records, gain from pruning", north)
    yield abandoning("Nearest of 35 of 1,201 samples, radius 120, gain from pruning", short, 120)

    setup = "import numpy, pygmsim; a, b = numpy.random.default_rng(0).normal(size=(2, 50_000))\n"
    used = peak_memory_mb(setup + "pygmsim.dtw_path(a, b)") - peak_memory_mb(setup)
    yield Result("DTW path, 50,000 samples, memory", used, "MB", at_most=20)
