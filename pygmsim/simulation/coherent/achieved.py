"""The lagged coherency of realizations, beside that of the records which they stand in for."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import distance

from ..._arrays import Floats
from ...network.stations import Stations
from ...records.coherency import pair_coherencies
from ..blind.comparison import fold_numbers
from .array import AlignedArray
from .leave_out import Refit

HIGHEST_HZ = 12.0


@dataclass(frozen=True, eq=False)
class CoherencyComparison:
    """Lagged coherency over the strongest 12 s, on the tanh⁻¹ scale, where it is averaged.

    Attributes
    ----------
    distances, frequencies
        Between each pair of stations, in km; and in Hz.
    recorded, simulated
        (pairs, frequencies). In a simulated pair, one station or both are simulated.

    """

    distances: Floats
    frequencies: Floats
    recorded: Floats
    simulated: Floats

    def means(self, km: tuple[float, float], hz: tuple[float, float]) -> tuple[float, float]:
        """Return the recorded and simulated coherency over ranges of distance and frequency."""
        cell = np.ix_(
            (km[0] <= self.distances) & (self.distances < km[1]),
            (hz[0] <= self.frequencies) & (self.frequencies < hz[1]),
        )
        return np.tanh(self.recorded[cell].mean()), np.tanh(self.simulated[cell].mean())


def compare_coherency(
    stations: Stations, array: AlignedArray, refit: Refit, component: int, realizations: int
) -> CoherencyComparison:
    """Return the comparison in which each half of the stations is simulated from the other."""
    present, window = array.present[component], array.strong_window(component)
    samples = array.samples[component, present]
    frequencies, recorded = _scaled_coherency(samples[:, window], array.dt)
    total, count = np.zeros_like(recorded), np.zeros(len(recorded))
    first, second = np.triu_indices(len(samples), 1)
    for realization in range(realizations):
        fold = fold_numbers(len(samples), 2, seed=realization)
        for half in (0, 1):
            held, mixed = fold == half, samples.copy()
            keep = np.ones(len(stations), dtype=np.bool_)
            keep[present] = ~held
            fields, xy = refit(keep)
            field = fields[component]
            mixed[held] = field.mean(xy) + field.deviations(xy, [(realization, half)])[0]
            touched = held[first] | held[second]
            total[touched] += _scaled_coherency(mixed[:, window], array.dt)[1][touched]
            count += touched
    distances = distance.pdist(stations.sites.positions[present])
    return CoherencyComparison(distances, frequencies, recorded, total / count[:, None])


def _scaled_coherency(samples: Floats, dt: float) -> tuple[Floats, Floats]:
    pairs = pair_coherencies(samples, dt, highest_hz=HIGHEST_HZ)
    return pairs.frequencies, np.arctanh(np.minimum(pairs.lagged, 1 - 1e-9))
