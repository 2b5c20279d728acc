"""White noise in time that has a given coherency in space.

`RandomField` gives a few variables, from waves of equal power. Here there are thousands of
independent fields, and what matters is the small difference between near supports. That is carried
by rare short waves, so every octave of wavelength gets the same number of waves instead.
"""

import numpy as np

from ..._arrays import Floats
from ...geostat.covariance import Coregionalization
from ..coherency.curves import power_beyond
from .bands import Complexes

_EDGES_PER_KM = np.geomspace(0.02, 3000, 161)
_GOLDEN_TURN = np.pi * (np.sqrt(5) - 1) / 2
_NEGLIGIBLE = 1e-10


def kriging_errors(
    decay: Coregionalization,
    sites: Floats,
    stations: Floats,
    weights: Floats,
    count: int,
    random: np.random.Generator,
) -> Complexes:
    """Return `count` independent draws of a field at the sites, less its kriged value there.

    The field has unit variance. The draws, (sites, count), have the joint conditional covariance,
    and a site's values do not depend on which other sites are asked for.
    """
    vectors, powers = _waves(decay, random)
    missed = np.exp(1j * (sites @ vectors.T)) - weights @ np.exp(1j * (stations @ vectors.T))
    shapes = (missed * np.sqrt(powers / 2)).view(np.float64).astype(np.float32)
    # A sum of so many random signs is as good as normal, and bits are far quicker to draw.
    octets = np.frombuffer(random.bytes(shapes.shape[1] * -(-count // 4)), dtype=np.uint8)
    bits = np.unpackbits(octets.reshape(shapes.shape[1], -1), axis=1, count=2 * count)
    signs = (2 * bits.view(np.int8) - 1).astype(np.float32)
    errors: Complexes = (shapes @ signs).astype(np.float64).view(np.complex128)
    return errors


def _waves(decay: Coregionalization, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Return wave vectors in radians per km, and the share of the variance that each carries."""
    beyond = power_beyond(decay.model, decay.sills[:, 0, 0], decay.ranges, _EDGES_PER_KM[1:-1])
    powers = -np.diff(beyond, prepend=1, append=0)
    low, high = _EDGES_PER_KM[:-1], _EDGES_PER_KM[1:]
    lengths = low * (high / low) ** random.random(len(low))
    angles = np.pi * random.random() + _GOLDEN_TURN * np.arange(len(low))
    vectors = lengths[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    return vectors[powers > _NEGLIGIBLE], powers[powers > _NEGLIGIBLE]
