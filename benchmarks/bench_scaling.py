"""Multidimensional scaling beside scikit-learn, and isotonic regression beside SciPy."""

from functools import partial

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import pdist, squareform
from sklearn.manifold import smacof

import pygmsim as gm

from .harness import speedup

POINTS = 381
ITERATIONS = 50


def scaling(name, table, start, method, goal=None):
    """Time whole calls from one start, with their checks, for the same number of iterations."""

    def ours():
        result = gm.mds(table, max_iterations=ITERATIONS, tolerance=0, method=method, start=start)
        assert result.iterations == ITERATIONS

    def theirs():
        options = {"init": start, "n_init": 1, "max_iter": ITERATIONS, "eps": 0}
        assert (
            smacof(table, metric=method == "metric", return_n_iter=True, **options)[2] == ITERATIONS
        )

    title = f"MDS, {ITERATIONS} iterations at {POINTS} points, {name}"
    return speedup(title, ours, {"scikit-learn": theirs}, goal, rounds=2)


def regression(name, y, weights=None, goal=None):
    ours = partial(gm.isotonic_regression, y, weights)
    theirs = partial(isotonic_regression, y, weights=weights)
    np.testing.assert_allclose(ours(), theirs().x, rtol=1e-10, atol=1e-12)
    title = f"Isotonic regression, {len(y):,} values, {name}"
    return speedup(title, ours, {"SciPy": theirs}, goal, rounds=5)


def run():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(POINTS, 4))
    table, start = squareform(pdist(points)), rng.normal(size=(POINTS, 2))
    yield scaling("non-metric", table, start, "nonmetric", goal=8)
    yield scaling("metric", table, start, "metric")

    shepard = pdist(points[:, :2])[np.argsort(pdist(points))]
    yield regression("from a Shepard diagram", shepard, goal=1)
    trend, noise = np.linspace(0, 1, 10**6), rng.normal(size=10**6)
    yield regression("a noisy trend", trend + 0.1 * noise, goal=1)
    yield regression(
        "a noisy trend, weighted", trend + 0.1 * noise, rng.uniform(1, 2, 10**6), goal=1
    )
    yield regression("nearly in order", trend + 5e-7 * noise)
