"""How strong each band is from place to place, at each stage of the shaking.

Ground that looks alike amplifies unlike, and by much the same factor in neighbouring bands. Noise
of one strength cannot show that: over a whole motion it averages out. So the logarithm of the
energy is a random field of its own, which passes through the stations' values, and each motion is
scaled to it.
"""

import numpy as np
from scipy.spatial import distance

from ..._arrays import Floats
from ..coherency.curves import BandCoherency
from ..coherency.kriging import BandKriging
from .bands import Complexes
from .decay import FEWEST_TO_FIT, shortest_spacing
from .noise import PlaneWaves

_STAGES = (0.01, 0.1, 0.5, 0.9, 0.99)
"""The shares of the array's energy that have arrived at the middle of each stage of the shaking.

Their odds rise about tenfold from one to the next. A duration is set by the faint start and tail,
so those must be free to vary apart from the strong shaking beside them.
"""
_FLOOR = 0.05
_LOCAL_SHARES = (0.0, 0.03, 0.15, 0.4, 0.9)
_ASSUMED_SCATTER = (0.3, 0.3, 0.2)
"""Of ln energy, with too few stations to tell: in all of a motion, in a band, and in a stage."""


class Strengths:
    """The field of ln energy, by band and stage.

    Parameters
    ----------
    xy
        The stations' places, in km.
    coefficients, coherency
        For each band, the stations' coefficients and the coherency.
    power
        The stations' mean square acceleration in time, which places the stages.

    """

    def __init__(
        self,
        xy: Floats,
        coefficients: list[Complexes],
        coherency: BandCoherency,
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
        if len(xy) >= FEWEST_TO_FIT:
            coherency = _with_local_shares(coherency, xy, self._logs)
        self._kriging = BandKriging(coherency, xy, ordinary=True)
        if len(xy) >= FEWEST_TO_FIT:
            # Each station's error when kriged from the others, over its expected size, is a
            # pattern across bands and stages. Random sums of them scatter as the stations do.
            errors = self._kriging.leaving_out(standardized=True) @ self._logs
            self._patterns = errors / np.sqrt(len(xy))
            # Their scatter is itself an estimate. This is the variance of Student's distribution.
            self._patterns *= np.sqrt((len(xy) - 1) / (len(xy) - 3))
            self._most_variance = 2 * self._logs.var(axis=1, ddof=3) + 1e-12
        else:
            self._patterns = _assumed_patterns(len(coefficients))
            self._most_variance = np.full((len(coefficients), len(_STAGES)), np.inf)

    def draw(self, xy: Floats, randoms: list[np.random.Generator]) -> Floats:
        """Return a joint draw of ln energy for each generator: (bands, draws, sites, stages)."""
        kriging = self._kriging
        weights = kriging.weights(xy)
        # A smooth coherency would carry a slope across the array on to absurd strengths beyond it.
        least, most = self._logs.min(axis=1)[:, None], self._logs.max(axis=1)[:, None]
        kriged = np.clip(weights @ self._logs, least, most)
        excess = np.square(self._patterns).sum(axis=1) / self._most_variance
        held = np.sqrt(np.maximum(kriging.variance(xy)[..., None] * excess[:, None], 1))
        errors = [
            PlaneWaves(xy, kriging.xy, r).patterned_errors(
                kriging.coherency, weights, self._patterns
            )
            for r in randoms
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


def _with_local_shares(coherency: BandCoherency, xy: Floats, logs: Floats) -> BandCoherency:
    """Return each band's coherency with the likeliest share of it moved to the shortest spacing.

    Two stations may share a waveform and yet differ in strength, by the ground just under them.
    """
    reach, costs = shortest_spacing(distance.cdist(xy, xy)), []
    centred = logs - logs.mean(axis=1, keepdims=True)
    # A short stage can hold no sample of a low band. Its likelihood would be rounding error alone.
    varies = np.ptp(logs, axis=1) > 0
    weights = (len(xy) - 1) * varies / np.maximum(varies.sum(axis=1, keepdims=True), 1)
    for share in _LOCAL_SHARES:
        kriging = BandKriging(
            _mixed(coherency, np.full(len(logs), share), reach), xy, ordinary=True
        )
        squares = np.maximum((centred * (kriging.precision @ centred)).sum(axis=1), 1e-300)
        costs.append((weights * np.log(squares)).sum(axis=-1) + kriging.log_determinant)
    # This is the restricted likelihood, of each band and, since they overlap, of its neighbours.
    padded = np.pad(costs, ((0, 0), (1, 1)))
    best = (padded[:, :-2] + padded[:, 1:-1] + padded[:, 2:]).argmin(axis=0)
    return _mixed(coherency, np.take(_LOCAL_SHARES, best), reach)


def _mixed(coherency: BandCoherency, local: Floats, reach: float) -> BandCoherency:
    """Return the coherency with a `local` share of each band's moved to a range of `reach` km."""
    shares = np.column_stack([(1 - local[:, None]) * coherency.shares, local])
    ranges = np.column_stack([coherency.ranges_km, np.full(len(local), reach)])
    return BandCoherency(coherency.shape, shares, ranges)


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
