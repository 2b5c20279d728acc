"""White noise in time that has a given coherency in space.

`RandomField` gives a few variables, from waves of equal power. Here there are thousands of
independent fields, and what matters is the small difference between near supports. That is carried
by rare short waves, so every octave of wavelength gets the same number of waves instead.
"""

from functools import lru_cache

import numpy as np

from ..._arrays import Floats
from ..coherency.curves import BandCoherency, power_beyond
from .bands import Complexes

_EDGES_PER_KM = np.geomspace(0.02, 3000, 161)
_GOLDEN_TURN = np.pi * (np.sqrt(5) - 1) / 2
_NEGLIGIBLE = 1e-10


class PlaneWaves:
    """Waves of random lengths and directions, as they are at some sites and at the stations.

    Fields made of them, less their kriged values, have the joint conditional covariance. A site's
    values do not depend on which other sites are asked for.
    """

    def __init__(self, sites: Floats, stations: Floats, random: np.random.Generator) -> None:
        low, high = _EDGES_PER_KM[:-1], _EDGES_PER_KM[1:]
        lengths = low * (high / low) ** random.random(len(low))
        angles = np.pi * random.random() + _GOLDEN_TURN * np.arange(len(low))
        vectors = lengths * np.array([np.cos(angles), np.sin(angles)])
        self._sites, self._stations = (np.exp(1j * (xy @ vectors)) for xy in (sites, stations))
        self._random = random

    def white_errors(
        self, coherency: BandCoherency, band: int, weights: Floats, count: int
    ) -> Complexes:
        """Return `count` independent draws of a band's unit field, less its kriged value."""
        powers = _powers(coherency)[band]
        kept = np.repeat(powers > _NEGLIGIBLE, 2)
        shapes = self._missed(powers / 2, weights)[:, kept].astype(np.float32)
        # A sum of so many random signs is as good as normal, and bits are far quicker to draw.
        octets = np.frombuffer(self._random.bytes(shapes.shape[1] * -(-count // 4)), dtype=np.uint8)
        bits = np.unpackbits(octets.reshape(shapes.shape[1], -1), axis=1, count=2 * count)
        signs = (2 * bits.view(np.int8) - 1).astype(np.float32)
        errors: Complexes = (shapes @ signs).astype(np.float64, order="C").view(np.complex128)
        return errors

    def patterned_errors(
        self, coherency: BandCoherency, weights: Floats, patterns: Floats
    ) -> Floats:
        """Return a sum of patterns, (bands, patterns, k), each times a field less its kriged value.

        A pattern has the same waves in every band, with the powers that the coherency asks for.
        The result is (bands, sites, k).
        """
        amplitudes = self._random.normal(size=(2 * self._sites.shape[1], patterns.shape[1]))
        bands = zip(_powers(coherency), weights, amplitudes @ patterns, strict=True)
        return np.array([self._missed(powers, own) @ mix for powers, own, mix in bands])

    def _missed(self, powers: Floats, weights: Floats) -> Floats:
        """Return what kriging misses of each wave's cosine and sine, (sites, 2 waves)."""
        missed: Complexes = (self._sites - weights @ self._stations) * np.sqrt(powers)
        return missed.view(np.float64)


@lru_cache(maxsize=16)
def _powers(coherency: BandCoherency) -> Floats:
    """Return the share of each band's variance that each wave carries."""
    beyond = power_beyond(
        coherency.shape, coherency.shares, coherency.ranges_km, _EDGES_PER_KM[1:-1]
    )
    return np.maximum(-np.diff(beyond, prepend=1, append=0), 0)
