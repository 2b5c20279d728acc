"""How strong each band is from place to place, at each stage of the shaking.

Ground that looks alike amplifies unlike, and by much the same factor in neighbouring bands. Noise
of one strength cannot show that: over a whole motion it averages out. So the logarithm of the
energy is a random field of its own, which passes through the stations' values, and each motion is
scaled to it.
"""

import numpy as np
from scipy.spatial import distance

from ..._arrays import Floats
from ...geostat.covariance import Coregionalization
from .bands import Complexes
from .decay import FEWEST_TO_FIT, coherency_at, shortest_spacing
from .noise import PlaneWaves

_STAGES = (0.01, 0.1, 0.5, 0.9, 0.99)
"""The shares of the array's energy that have arrived at the middle of each stage of the shaking.

Their odds rise about tenfold from one to the next. A duration is set by the faint start and tail,
so those must be free to vary apart from the strong shaking beside them.
"""
_FLOOR = 0.05
_JITTER = 1e-9
_LOCAL_SHARES = (0.0, 0.03, 0.15, 0.4, 0.9)
_ASSUMED_SCATTER = (0.3, 0.3, 0.2)
"""Of ln energy, with too few stations to tell: in all of a motion, in a band, and in a stage."""


class Strengths:
    """The field of ln energy, by band and stage.

    Parameters
    ----------
    xy
        The stations' places, in km.
    coefficients, decays
        For each band, the stations' coefficients and the coherency.
    power
        The stations' mean square acceleration in time, which places the stages.

    """

    def __init__(
        self,
        xy: Floats,
        coefficients: list[Complexes],
        decays: list[Coregionalization],
        power: Floats,
    ) -> None:
        middles = np.searchsorted(np.cumsum(power) / power.sum(), _STAGES) / len(power)
        times = [np.arange(band.shape[-1]) / band.shape[-1] for band in coefficients]
        self._stages = [
            np.array([np.interp(time, middles, row) for row in np.eye(len(_STAGES))])
            for time in times
        ]
        energies = self._energies(coefficients)
        # A station that was not yet recording must not stand for ground of no strength at all.
        self._floor = _FLOOR * energies.mean(axis=1, keepdims=True) + 1e-300
        self._logs = np.log(energies + self._floor)
        apart = distance.cdist(xy, xy)
        self._xy, self._decays = xy, decays
        if len(xy) >= FEWEST_TO_FIT:
            self._decays = _with_local_shares(decays, apart, self._logs)
        self._inverses = np.linalg.inv([_kriging_matrix(decay, apart) for decay in self._decays])
        if len(xy) >= FEWEST_TO_FIT:
            # Each station's error when kriged from the others, over its expected size, is a
            # pattern across bands and stages. Random sums of them scatter as the stations do.
            own = self._inverses[:, :-1, :-1]
            self._patterns = (
                own @ self._logs / np.sqrt(len(xy) * np.einsum("bii->bi", own))[..., None]
            )
            # Their scatter is itself an estimate. This is the variance of Student's distribution.
            self._patterns *= np.sqrt((len(xy) - 1) / (len(xy) - 3))
            self._most_variance = 2 * self._logs.var(axis=1, ddof=3) + 1e-12
        else:
            self._patterns = _assumed_patterns(len(decays))
            self._most_variance = np.full((len(decays), len(_STAGES)), np.inf)

    def draw(self, xy: Floats, randoms: list[np.random.Generator]) -> Floats:
        """Return a joint draw of ln energy for each generator: (bands, draws, sites, stages)."""
        apart = distance.cdist(xy, self._xy)
        toward = np.array([coherency_at(decay, apart) for decay in self._decays])
        toward = np.pad(toward, ((0, 0), (0, 0), (0, 1)), constant_values=1)
        solved = toward @ self._inverses
        weights = solved[..., :-1]
        # A smooth coherency would carry a slope across the array on to absurd strengths beyond it.
        least, most = self._logs.min(axis=1)[:, None], self._logs.max(axis=1)[:, None]
        kriged = np.clip(weights @ self._logs, least, most)
        excess = np.square(self._patterns).sum(axis=1) / self._most_variance
        variance = 1 - (solved * toward).sum(axis=-1)
        held = np.sqrt(np.maximum(variance[..., None] * excess[:, None], 1))
        errors = [
            PlaneWaves(xy, self._xy, random).patterned_errors(self._decays, weights, self._patterns)
            for random in randoms
        ]
        logs: Floats = (kriged + np.array(errors) / held).swapaxes(0, 1)
        return logs

    def gains(self, coefficients: list[Complexes], wanted: Floats) -> list[Floats]:
        """Return the factors, for each band and time, that take motions toward a `draw`."""
        logs = np.log(self._energies(coefficients) + self._floor[:, None])
        pairs = zip(wanted - logs, self._stages, strict=True)
        return [np.exp(lack @ stages / 2) for lack, stages in pairs]

    def _energies(self, coefficients: list[Complexes]) -> Floats:
        pairs = zip(coefficients, self._stages, strict=True)
        return np.array([(band.real**2 + band.imag**2) @ stages.T for band, stages in pairs])


def _with_local_shares(
    decays: list[Coregionalization], apart: Floats, logs: Floats
) -> list[Coregionalization]:
    """Return each band's coherency with the likeliest share of it moved to the shortest spacing.

    Two stations may share a waveform and yet differ in strength, by the ground just under them.
    """
    reach = shortest_spacing(apart)
    # A kriging matrix is linear in the coherency, so those of the mixtures are mixtures too.
    shared = np.array([_kriging_matrix(decay, apart) for decay in decays])[:, None]
    local = _kriging_matrix(_mixed(decays[0], 1.0, reach), apart)
    matrices = shared + np.reshape(_LOCAL_SHARES, (-1, 1, 1)) * (local - shared)
    precisions = np.linalg.inv(matrices)[..., :-1, :-1]
    centred = (logs - logs.mean(axis=1, keepdims=True))[:, None]
    squares = np.maximum((centred * (precisions @ centred)).sum(axis=2), 1e-300)
    # This is the restricted likelihood, of each band and, since they overlap, of its neighbours.
    costs = (len(apart) - 1) * np.log(squares).mean(axis=-1) + np.linalg.slogdet(matrices)[1]
    costs = np.pad(costs, ((1, 1), (0, 0)))
    best = (costs[:-2] + costs[1:-1] + costs[2:]).argmin(axis=1)
    return [_mixed(decay, _LOCAL_SHARES[k], reach) for decay, k in zip(decays, best, strict=True)]


def _mixed(decay: Coregionalization, share: float, reach: float) -> Coregionalization:
    """Return the coherency with a share of it moved to a range of `reach` km."""
    sills = [*(1 - share) * decay.sills[:, 0, 0], share]
    return Coregionalization(sills, [*decay.ranges, reach], model=decay.model)


def _kriging_matrix(decay: Coregionalization, apart: Floats) -> Floats:
    """Return the matrix of ordinary kriging, whose last row is the mean's."""
    between = coherency_at(decay, apart) + _JITTER * np.eye(len(apart))
    matrix = np.pad(between, (0, 1), constant_values=1)
    matrix[-1, -1] = 0
    return matrix


def _assumed_patterns(bands: int) -> Floats:
    """Return a pattern for the whole motion, and one for each band and each stage."""
    whole, band, stage = _ASSUMED_SCATTER
    stages = len(_STAGES)
    parts = [
        np.full((bands, 1, stages), whole),
        np.broadcast_to(band * np.eye(bands)[..., None], (bands, bands, stages)),
        np.broadcast_to(stage * np.eye(stages), (bands, stages, stages)),
    ]
    return np.concatenate(parts, axis=1)
