"""From a site's variables to its steered motions, on the event's clock."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..._arrays import Floats
from ...geometry.sites import Sites
from ...network.components import VERTICAL
from ...wavelets.packets import MODEL_DT
from ..coherency.passage import Passage
from ..motions import Motion
from ..site_motions import P_WAVE_KM_S, PACKETS, S_WAVE_KM_S, Maker, labelled
from .aims import LEAD_S, Aims, Frame, aims_of, frame_for
from .carriers import Carrier, CoherentCarrier, OwnCarrier, SharedWaves
from .layout import Layout, Targets
from .signature import BAND_EDGES_HZ, ENERGY, FOURIER
from .steering import Batch

# The marks of 1 and 5 % of the energy. Steering misses the second by less than half their gap.
_RISING = slice(1, 3)
_HIGH_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class _Order:
    """All that one site's motions are made from."""

    aims: Sequence[Aims]
    frame: Frame
    carrier: Carrier
    polarization: float | None

    def added_to(self, batch: Batch) -> list[Floats]:
        """Return the accelerations that the batch will fill in."""
        frame, made = self.frame, list[Floats]()
        for component, aims in enumerate(self.aims):
            packets = self.carrier.packets(component, frame.first_cell, frame.cells, frame.bands)
            tie = self.polarization if component == 1 else None
            made.append(batch.add(packets, aims, frame, None if tie is None else (made[0], tie)))
        return made


@dataclass(frozen=True, eq=False)
class SteeredSynthesizer:
    """Makes the spectral method's motions: each site's own, or coherent under a `passage`."""

    layout: Layout
    azimuths: Sequence[float | None]
    seed: int
    wavelet: str = "meyer"
    dt: float = MODEL_DT
    passage: Passage | None = None

    @property
    def components(self) -> Sequence[str]:
        """The components' names."""
        return self.layout.components

    def maker(self, sites: Sites, realization: int) -> Maker:
        """Return what makes one realization's motions at rows of the sites."""
        seed, passage = (PACKETS, realization, self.seed), self.passage
        if passage:
            shared = _shared_waves(self, seed)
            places, arrivals = passage.places(sites), passage.arrivals(sites)

        def order(row: int, targets: Targets, aims: Sequence[Aims]) -> _Order:
            carrier: Carrier
            if passage:
                carrier, arrival = CoherentCarrier(shared, places[row]), float(arrivals[row])
                anchor = max(arrival, min(arrival - passage.slack_s, 0) + LEAD_S - aims[0].times[0])
            else:
                carrier = OwnCarrier(seed, sites.ids[row])
                arrival = anchor = self._own_anchor(aims, sites.rhyp_km[row])
            aims = [each.later(anchor) for each in aims]
            return _Order(aims, frame_for(aims, arrival, self.dt), carrier, targets.polarization)

        def several(rows: Sequence[int], variables: Iterable[Floats]) -> list[Motion]:
            # Each step is done for all the sites together, which keeps its code in the cache.
            targets = list(map(self.layout.targets, variables))
            if self.dt < MODEL_DT:
                targets = list(map(_with_whole_energy, targets))
            orders, batch = list(map(order, rows, targets, aims_of(targets))), Batch(self.wavelet)
            made = [each.added_to(batch) for each in orders]
            batch.steer()
            motions = []
            for row, each, samples in zip(rows, orders, made, strict=True):
                start_s = each.frame.live_s
                motions += labelled(samples, self, sites.ids[row], realization, self.dt, start_s)
            return motions

        return Maker(several)

    def _own_anchor(self, aims: Sequence[Aims], rhyp_km: float) -> float:
        """Begin with the P wave, or later if 5 % of a horizontal's energy would precede the S."""
        level = aims[: self.layout.horizontals]
        rise = min((sum(each.times[_RISING].tolist()) / 2 for each in level), default=math.inf)
        anchor = max(
            max(rhyp_km / P_WAVE_KM_S, LEAD_S) - aims[0].times[0], rhyp_km / S_WAVE_KM_S - rise
        )
        return math.ceil(anchor / self.dt) * self.dt


@lru_cache(maxsize=4)
def _shared_waves(synthesizer: SteeredSynthesizer, seed: tuple[int, ...]) -> SharedWaves:
    assert synthesizer.passage is not None
    vertical = [name == VERTICAL for name in synthesizer.components]
    return SharedWaves(seed, synthesizer.passage.coherency, vertical)


def _with_whole_energy(targets: Targets) -> Targets:
    """Add the energy above 50 Hz, which the thirteen parameters leave out."""
    signatures = targets.signatures.copy()
    above = 2 * signatures[:, FOURIER.stop - 1] + math.log(2 * np.diff(BAND_EDGES_HZ)[-1])
    signatures[:, ENERGY] = np.logaddexp(signatures[:, ENERGY], above)
    return replace(targets, signatures=signatures)


def time_step(signatures: Floats) -> float:
    """Return 0.01 s, or half that if a quarter of any component's records reach above 50 Hz.

    `signatures` is (stations, components, SIZE).
    """
    energy = np.nan_to_num(np.exp(2 * signatures[..., FOURIER])) * np.diff(BAND_EDGES_HZ)
    total = energy.sum(axis=-1)
    high, recorded = (energy[..., -1] > _HIGH_SHARE * total).sum(axis=0), (total > 0).sum(axis=0)
    return MODEL_DT / 2 if (4 * high > recorded).any() else MODEL_DT
