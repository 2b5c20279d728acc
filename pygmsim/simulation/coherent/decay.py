"""How coherency decays with distance in each band, as fitted to an array."""

import math

import numpy as np
from scipy.spatial import distance

from ..._arrays import Floats
from ...geostat.covariance import CORRELATIONS
from ..coherency.curves import BandCoherency, Tabulated
from .bands import Complexes

FEWEST_TO_FIT = 6

_LEAST_SHARE = 1e-4
_ROUNDS = 80


def fitted(xy: Floats, coefficients: list[Complexes]) -> BandCoherency:
    """Return the coherency under which the stations' coefficients in each band are most likely.

    It is a sum of Gaussian curves, which can take any shape that is valid in all dimensions.
    Their ranges double from the array's shortest spacing to well past its width.
    """
    apart = distance.squareform(distance.pdist(xy))
    shortest = shortest_spacing(apart)
    ranges = shortest * 2.0 ** np.arange(math.ceil(math.log2(apart.max() / shortest)) + 6)
    curves = CORRELATIONS["gaussian"](apart / ranges[:, None, None])
    shares = np.array([_likeliest(curves, band_correlations(band)) for band in coefficients])
    return BandCoherency("gaussian", shares, np.broadcast_to(ranges, shares.shape))


def _likeliest(curves: Floats, observed: Floats) -> Floats:
    """Return the shares of some correlation matrices under which an observed one is most likely."""
    shares = np.full(len(curves), 1 / len(curves))
    for _ in range(_ROUNDS):
        # Each such step raises the likelihood, and keeps the shares positive.
        precision = np.linalg.inv(np.tensordot(shares, curves, 1) + 1e-9 * np.eye(len(observed)))
        seen = np.tensordot(curves, precision @ observed @ precision, 2)
        shares *= np.sqrt(np.maximum(seen, 0) / np.tensordot(curves, precision, 2))
        shares = np.maximum(shares, 1e-12)
        shares[0] = max(shares[0], _LEAST_SHARE)
    likeliest: Floats = shares / shares.sum()
    return likeliest


def tabulated(centres: Floats, coherencies: list[BandCoherency]) -> Tabulated:
    """Return the mean of some components' fitted coherencies, given their bands' centres.

    The band at 0 Hz is left out: records hold little there but what their processing left.
    """
    shares = np.mean([each.shares for each in coherencies], axis=0)
    return Tabulated(centres[1:], shares[1:], coherencies[0].ranges_km[1:])


def shortest_spacing(apart: Floats) -> float:
    """Return the distance within which a tenth of the stations have a neighbour."""
    return float(np.quantile(np.sort(apart, axis=1)[:, 1], 0.1))


def band_correlations(coefficients: Complexes) -> Floats:
    """Return the correlation, (n, n), of aligned records within a band."""
    products = (coefficients @ coefficients.conj().T).real
    sizes = np.sqrt(np.maximum(products.diagonal(), 1e-300))
    correlations: Floats = products / sizes / sizes[:, None]
    return correlations
