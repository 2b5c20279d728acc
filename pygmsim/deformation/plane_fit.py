"""Fitting a smooth, unfolded map of the ground on which distance explains dissimilarity.

The model is ln(dissimilarity) = g(|f(x_i) - f(x_j)|) + a_i + a_j + error, with g rising, f a
thin-plate spline and a small term for each station. The error is taken on the dissimilarities,
where the noise is, and not on the distances as in Kruskal's stress.
"""

from collections.abc import Iterable

import numpy as np
from scipy.spatial.distance import cdist

from .._arrays import Floats
from .footprint import Region
from .pairs import Pairs, RisingCurve
from .spline import ThinPlateSpline, bending_modes

_MOST_KNOTS = 48
_RISING_STEPS = 9
_LEAST_STRETCH = 0.25
_FOLD_PENALTY = 300.0
_SHEAR_ENERGY = 4.0
"""What a uniform shear of size 1 costs, in units of bending energy."""


class PlaneFit:
    """The maps f(x) = x + (two shears and the bending modes) @ amplitudes, for one set of stations.

    The amplitudes' squares sum to the map's energy. No mode shifts, turns or scales the array as a
    whole: the rising curve would absorb that, and the map could shrink to shed its energy.
    """

    def __init__(self, xy: Floats, region: Region) -> None:
        self._xy, self._region = xy, region
        self._knots = _knots(xy, region)
        cardinal = ThinPlateSpline().fit(self._knots, np.eye(len(self._knots)))
        self._modes = _modes(self._knots, xy.mean(axis=0))
        self._at_stations = np.einsum("nk,kcp->ncp", cardinal.predict(xy), self._modes)
        watched = np.vstack([region.mesh(16).reshape(-1, 2), self._knots])
        slopes = np.einsum("mkd,kcp->mcdp", cardinal.jacobian(watched), self._modes, optimize=True)
        self._slopes = np.ascontiguousarray(slopes)
        spans = cdist(xy, xy, "sqeuclidean")
        shortest = np.median(np.where(spans > 0, spans, np.inf).min(axis=1))
        self._radii = np.geomspace(shortest / 4, 4 * spans.max(), _RISING_STEPS)

    def positions(self, amplitudes: Floats) -> Floats:
        """Return the stations' places under a map."""
        positions: Floats = self._xy + self._at_stations @ amplitudes
        return positions

    def errors(self, positions: Floats, known: Pairs, tested: Pairs) -> Floats:
        """Return the tested pairs' departures from the curve of the known pairs."""
        curve = RisingCurve(self._radii, known.squared_distances(positions), known)
        expected = curve(tested.squared_distances(positions))
        return tested.without_station_terms(tested.values - expected)

    def path(self, pairs: Pairs, smoothings: Iterable[float]) -> list[Floats]:
        """Return the amplitudes for falling smoothings, each fit starting from the last."""
        steps: list[Floats] = [np.zeros(self._modes.shape[-1])]
        plain = self._misfit(steps[0], pairs)[0] + 1e-6 * len(pairs)
        for smoothing in smoothings:
            finite = smoothing < np.inf
            steps.append(self._solve(pairs, plain, smoothing, steps[-1]) if finite else steps[0])
        return steps[1:]

    def spline(self, amplitudes: Floats) -> ThinPlateSpline:
        """Return the map, scaled to keep the region's area.

        The fit watches for folds on a coarse lattice. Should a fine one show any, the deformation
        is eased until it shows none.
        """
        mesh = self._region.mesh(150).reshape(-1, 2)
        shifts = self._modes @ amplitudes
        slopes = ThinPlateSpline().fit(self._knots, shifts).jacobian(np.vstack([mesh, self._xy]))
        share = 1.0
        while least_stretch(np.eye(2) + share * slopes)[0].min() < _LEAST_STRETCH / 4:
            share *= 0.95
        areas = np.linalg.det(np.eye(2) + share * slopes[: len(mesh)])[self._region.contains(mesh)]
        centre = self._xy.mean(axis=0)
        images = centre + (self._knots + share * shifts - centre) / np.sqrt(areas.mean())
        return ThinPlateSpline().fit(self._knots, images)

    def _solve(self, pairs: Pairs, plain: float, smoothing: float, start: Floats) -> Floats:
        """Return the amplitudes with the least misfit + smoothing * energy, and no fold.

        The misfit is the squared error as a fraction of `plain`, that of plain distance.
        """
        from scipy.optimize import minimize

        def cost(amplitudes: Floats) -> tuple[float, Floats]:
            misfit, misfit_slope = self._misfit(amplitudes, pairs)
            folding, folding_slope = self._folding(amplitudes)
            total = misfit / plain + folding + smoothing * float(amplitudes @ amplitudes)
            return total, misfit_slope / plain + folding_slope + 2 * smoothing * amplitudes

        options = {"maxiter": 200, "ftol": 1e-5, "maxcor": 20}
        best: Floats = minimize(cost, start, jac=True, method="L-BFGS-B", options=options).x
        return best

    def _misfit(self, amplitudes: Floats, pairs: Pairs) -> tuple[float, Floats]:
        """Return the squared error and its gradient, to which the optimal curve adds nothing."""
        positions = self.positions(amplitudes)
        offsets = positions.T[:, pairs.first] - positions.T[:, pairs.second]
        squares = np.square(offsets).sum(axis=0)
        curve = RisingCurve(self._radii, squares, pairs)
        misses = curve(squares) - pairs.values
        errors = pairs.without_station_terms(misses)
        count = len(positions)
        forces = [
            np.bincount(pairs.first, pull, count) - np.bincount(pairs.second, pull, count)
            for pull in 4 * errors * curve.slope(squares) * offsets
        ]
        return float(errors @ misses), np.einsum("cn,ncp->p", forces, self._at_stations)

    def _folding(self, amplitudes: Floats) -> tuple[float, Floats]:
        """Return the penalty on squeezing the ground nearly flat, and its gradient."""
        slopes = self._slopes.reshape(-1, len(amplitudes)) @ amplitudes
        stretch, derivative = least_stretch(np.eye(2) + slopes.reshape(-1, 2, 2))
        tight = stretch < _LEAST_STRETCH
        lack = _LEAST_STRETCH - stretch[tight]
        gradient = np.einsum("m,mcd,mcdp->p", lack, derivative[tight], self._slopes[tight])
        weight = _FOLD_PENALTY / len(stretch)
        return weight * float(lack @ lack), -2 * weight * gradient


def least_stretch(jacobians: Floats) -> tuple[Floats, Floats]:
    """Return each 2 x 2 matrix's lesser singular value, negative at a fold, and its derivative."""
    turning = (jacobians + jacobians[:, ::-1, ::-1] * [[1, -1], [-1, 1]]) / 2
    shearing = jacobians - turning
    turn, shear = (np.hypot(m[:, :1, :1], m[:, :1, 1:]) + 1e-300 for m in (turning, shearing))
    return (turn - shear).ravel(), (turning / turn - shearing / shear) / 2


def _knots(xy: Floats, region: Region) -> Floats:
    """Return the corners of the region's box, and stations as far apart as may be."""
    (west, south), (east, north) = region.bounds
    knots = [[west, south], [east, south], [east, north], [west, north]]
    gaps = cdist(xy, knots).min(axis=1)
    nearest = 1e-3 * gaps.max()
    while len(knots) < _MOST_KNOTS and gaps.max() > nearest:
        knots.append(xy[gaps.argmax()])
        gaps = np.minimum(gaps, np.linalg.norm(xy - knots[-1], axis=1))
    return np.array(knots)


def _modes(knots: Floats, centre: Floats) -> Floats:
    """Return how each mode moves each knot, (knot, 2, mode)."""
    bends = bending_modes(knots)
    plane = np.column_stack([np.ones(len(knots)), knots - centre])
    bends -= plane @ np.linalg.lstsq(plane, bends, rcond=None)[0]
    x, y = (knots - centre).T / np.sqrt(_SHEAR_ENERGY)
    shears = np.array([[x, y], [-y, x]]).transpose(2, 0, 1)
    still = np.zeros_like(bends)
    moves = [shears, np.stack([bends, still], axis=1), np.stack([still, bends], axis=1)]
    return np.concatenate(moves, axis=2)
