"""Kriging at the size of the Chi-Chi map of Huang and Wang (2015): 381 stations, 74,000 sites."""

from functools import partial

import numpy as np

import pygmsim as gm

from .harness import Result, best_times, duration, peak_memory_mb, share, turn

STATIONS, SITES = 381, 74_000
GROUPS = (2, 4, 4, 2, 1)
RANGE_KM = 41.6


def scatter(count, seed, dimensions=2):
    """Return points over an island the size of Taiwan, in km."""
    extent = np.array([140, 380, 3])[:dimensions]
    return extent * np.random.default_rng(seed).random((count, dimensions))


def krige(xy, values, sites, workers=None):
    model = gm.Cokriging(gm.Coregionalization(1, RANGE_KM), workers=workers)
    return model.fit(xy, values).predict(sites)


def cokrige_groups(site_count):
    """Return the estimates of 13 variables, in the paper's groups and with its two ranges."""
    rng = np.random.default_rng(0)
    xy, sites = scatter(STATIONS, 1, dimensions=3), scatter(site_count, 2, dimensions=3)
    estimates = []
    for n in GROUPS:
        roots = rng.normal(size=(2, n, n + 1))
        covariance = gm.Coregionalization(roots @ roots.transpose(0, 2, 1), [5, 50])
        model = gm.Cokriging(covariance).fit(xy, rng.normal(size=(STATIONS, n)))
        estimates.append(model.predict(sites))
    return estimates


def pykrige(xy, values, sites, backend):
    from pykrige import OrdinaryKriging

    model = OrdinaryKriging(*xy.T, values, "exponential", [1, RANGE_KM, 0])
    return model.execute("points", *sites.T, backend=backend)


def against_pykrige(xy, values, sites):
    estimate = krige(xy, values, sites[:500])
    np.testing.assert_allclose(
        [estimate.mean[:, 0], estimate.variance[:, 0]],
        pykrige(xy, values, sites[:500], "vectorized"),
        atol=1e-9,
    )
    # The third back end, "loop", does what "C" does, in Python.
    vectorized, compiled = (
        turn(partial(pykrige, xy, values, sites, backend)) for backend in ("vectorized", "C")
    )
    threaded, serial, groups = best_times(
        lambda: krige(xy, values, sites),
        lambda: krige(xy, values, sites, workers=1),
        lambda: cokrige_groups(SITES),
        rounds=2,
    )
    peer = min(vectorized, compiled)
    for words, seconds, goal in (("every core", threaded, 7), ("one thread", serial, None)):
        detail = f"{duration(seconds)}; PyKrige {duration(peer)}"
        yield Result(
            f"One variable, on {words}", peer / seconds, "times as fast", goal, None, detail
        )
    yield share("13 variables in five groups, against 13 single ones", groups, 13 * threaded, 2)


def memory(name, code, most):
    used = peak_memory_mb(f"from {__name__} import *\n{code}")
    return Result(f"Peak memory for {name}", used, "MB", at_most=most)


def run():
    values = np.random.default_rng(0).normal(size=STATIONS)
    yield from against_pykrige(scatter(STATIONS, 1), values, scatter(SITES, 2))
    yield memory("13 variables", "cokrige_groups(SITES)", 1000)
    million = "krige(scatter(100, 1), range(100), scatter(10**6, 2))"
    yield memory("one variable from 100 stations to a million sites", million, 500)
