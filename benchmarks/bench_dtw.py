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

from .harness import Result, peak_memory_mb, second_thread, speedup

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
    options, pair = {"p": p, "radius": radius}, len(series) == 2
    ours = partial(gm.dtw, *series) if pair else partial(gm.dtw_matrix, series, workers=1)
    # Two of the peers compile their code at its first call.
    for call, _ in peer_calls([one[:50] for one in series[:3]], p, radius).values():
        call()
    peers, found = peer_calls(series, p, radius), {}
    calls = {who: lambda who=who: found.update({who: peers[who][0]()}) for who in peers}
    result = speedup(name, partial(ours, **options), calls, goal, 4 if pair or radius else 2)
    for who, (_, power) in peers.items():
        np.testing.assert_allclose(found[who], ours(**options) ** power, rtol=1e-10)
    return result


def abandoning(name, records):
    """Return the gain over computing every distance, with each sixth record as the query."""
    searches = [(records[i], records[:i] + records[i + 1 :]) for i in range(0, len(records), 6)]

    def pruned():
        return [gm.dtw_nearest(*search).indices[0] for search in searches]

    def complete():
        return [
            np.argmin([gm.dtw(query, one) for one in candidates]) for query, candidates in searches
        ]

    assert pruned() == complete()
    return speedup(name, pruned, {"every distance": complete}, rounds=2)


def run():
    north, east = smart1("NS"), smart1("EW")
    both = [
        np.column_stack([ns[: len(ew)], ew[: len(ns)]]) for ns, ew in zip(north, east, strict=True)
    ]
    pair_goal, matrix_goal, equal_goal, band_goal = GOALS[isa.current()]

    long, short = strongest(north[:2], 2500), strongest(north, 1201)
    yield against_peers("A pair, 1,201 samples", short[:2], pair_goal)
    yield against_peers("A pair, 2,500 samples", long, pair_goal)
    yield against_peers("The same, p = 1", long, p=1)
    yield against_peers("The same, two components", [x[:2500] for x in both[:2]])
    yield against_peers("A pair of whole records of unequal length", north[:2], pair_goal)
    yield against_peers("A matrix, 6 whole records", north[:6], matrix_goal)
    yield against_peers("A matrix, 20 series of 1,201 samples", short[:20], equal_goal)
    yield against_peers("A matrix, 12 such series, radius 12", short[:12], band_goal, radius=12)
    yield against_peers("A matrix, 36 such series, radius 12", short, band_goal, radius=12)
    if worker_count(None) > 1:
        yield second_thread("A matrix, 36 whole records", partial(gm.dtw_matrix, north), rounds=2)
    yield abandoning("The nearest of 35 whole records", north)

    setup = "import numpy, pygmsim; a, b = numpy.random.default_rng(0).normal(size=(2, 50_000))\n"
    used = peak_memory_mb(setup + "pygmsim.dtw_path(a, b)") - peak_memory_mb(setup)
    yield Result("Memory for a path between series of 50,000 samples", used, "MB", at_most=20)
