"""Motions synthesized from the thirteen parameters alone, as in the papers."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from ..._arrays import Floats
from ..._random import generator
from ...geometry.sites import Sites
from ...records.measures import energy_times
from ...records.record import Record
from ...wavelets.packets import MODEL_DT
from ...wavelets.parameters import with_scores
from ...wavelets.synthesis import periodic_motion, trimmed
from ..motions import Motion
from ..site_motions import P_WAVE_KM_S, PACKETS, S_WAVE_KM_S, Maker, component_keys, labelled


@dataclass(frozen=True)
class PlainSynthesizer:
    """Makes a site's motions from scores, (components, 13). Its name seeds their packets."""

    components: Sequence[str]
    azimuths: Sequence[float | None]
    seed: int
    wavelet: str = "meyer"

    def maker(self, sites: Sites, realization: int) -> Maker:
        """Return what makes one realization's motions at rows of the sites."""
        one = partial(self._motions, sites, realization)
        return Maker(lambda rows, scores: [*chain.from_iterable(map(one, rows, scores))])

    def _motions(self, sites: Sites, realization: int, row: int, scores: Floats) -> list[Motion]:
        name = sites.ids[row]
        seed = PACKETS, realization, zlib.crc32(name.encode()), self.seed
        randoms = [generator([key, *seed]) for key in component_keys(self)]
        records = [
            trimmed(periodic_motion(with_scores(each), random, wavelet=self.wavelet))
            for each, random in zip(scores, randoms, strict=True)
        ]
        firsts = [round(record.start_s / MODEL_DT) for record in records]
        stops = [first + len(record) for first, record in zip(firsts, records, strict=True)]
        start = max(0, round(_onset_time(records, sites.rhyp_km[row]) / MODEL_DT) + min(firsts))
        samples = np.zeros((len(records), max(stops) - min(firsts)))
        for each, first, record in zip(samples, firsts, records, strict=True):
            each[first - min(firsts) :][: len(record)] = record.acceleration
        return labelled(samples, self, name, realization, MODEL_DT, round(start * MODEL_DT, 2))


def _onset_time(records: Sequence[Record], rhyp_km: float) -> float:
    """Return the P wave's arrival, or later if 5 % of the energy would precede the S wave's."""
    rise = min(r.start_s + float(energy_times(r.acceleration, r.dt, 0.05)) for r in records)
    return max(rhyp_km / P_WAVE_KM_S, rhyp_km / S_WAVE_KM_S - rise)
