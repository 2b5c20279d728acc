"""From a site's variables to its motions. The method is in csrc/synthesis.c."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..._arrays import Floats
from ..._core import isa, synthesis
from ...geometry.coordinates import LocalPlane
from ...geometry.sites import Sites
from ...wavelets.packets import MODEL_DT
from ...wavelets.synthesis import CELL_S
from ..coherency.passage import Passage
from ..motions import Motion
from ..site_motions import P_WAVE_KM_S, PACKETS, S_WAVE_KM_S, Maker, component_keys, labelled
from .conditioning import Known, Waveforms
from .intensity import BAND_EDGES_HZ, ENERGY, FOURIER, PERIODS, band_energies
from .layout import Layout, SiteMeasures
from .noise import CoherentNoise, OwnNoise, SeedNoise, SharedWaves
from .targets import Frame, Targets, frame_for, targets_of

# The times of 1.5 and 5 % of the energy. A motion misses the second by less than half their gap.
_RISING = slice(2, 4)
_HIGH_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class SpectralSynthesizer:
    """Makes the spectral method's motions.

    Each site has its own seed noise, or under a `passage` they share a coherent field of it. With
    `waveforms`, whose places are on `plane`, the motions are conditioned on those records.
    """

    layout: Layout
    azimuths: Sequence[float | None]
    seed: int
    dt: float = MODEL_DT
    passage: Passage | None = None
    waveforms: Waveforms | None = None
    plane: LocalPlane | None = None

    @property
    def components(self) -> Sequence[str]:
        """The components' names."""
        return self.layout.components

    def maker(self, sites: Sites, realization: int) -> Maker:
        """Return what makes one realization's motions at rows of the sites."""
        seed, passage = (PACKETS, realization, self.seed), self.passage
        xy = sites.xy(self.plane).round(9) if self.waveforms else np.zeros((len(sites), 2))
        keys = component_keys(self)
        if passage:
            shared = _shared_waves(seed, passage, keys[-1] if self.layout.vertical else None)
            places, arrivals = passage.places(sites), passage.arrivals(sites)

        def jobs_for(
            row: int,
            site: SiteMeasures,
            targets: Sequence[Targets],
            anchor_s: float,
            known: Sequence[Known | None],
        ) -> tuple[Frame, list[synthesis.Job]]:
            noise: SeedNoise
            if passage:
                noise, arrival = CoherentNoise(shared, places[row]), float(arrivals[row])
            else:
                noise = OwnNoise(seed, sites.ids[row])
                arrival = self._own_anchor(targets, sites.rhyp_km[row]) - anchor_s
            phasors = [noise.phasor(key) for key in keys]
            if (tie := site.polarization) is not None:
                phasors[1] = tie * phasors[0] + math.sqrt(1 - tie**2) * phasors[1]
            targets = [
                t.placed(arrival + anchor_s, z) for t, z in zip(targets, phasors, strict=True)
            ]
            frame = frame_for(targets, arrival, self.dt)
            plan = _plan(frame.cells, frame.bands, frame.dt, isa.current())
            packets = _packets(noise, keys, frame, targets, site.polarization)
            return frame, [
                synthesis.Job(plan, each, frame, own, told and _later(told, arrival))
                for each, own, told in zip(targets, packets, known, strict=True)
            ]

        def several(rows: Sequence[int], variables: Iterable[Floats]) -> list[Motion]:
            # Each step is done for all the sites together, and the GIL is released once for them.
            split = list(map(self.layout.split, variables))
            if self.dt < MODEL_DT:
                split = list(map(_with_whole_energy, split))
            told = self._conditions(xy[list(rows)], split)
            work = list(map(jobs_for, rows, split, targets_of(split), *told))
            synthesis.run([job for _, jobs in work for job in jobs])
            motions = []
            for row, (frame, jobs) in zip(rows, work, strict=True):
                samples, misfits = [job.acceleration for job in jobs], [job.misfit for job in jobs]
                name = sites.ids[row]
                motions += labelled(
                    samples, self, name, realization, self.dt, frame.live_s, misfits
                )
            return motions

        return Maker(several)

    def _conditions(
        self, xy: Floats, sites: Sequence[SiteMeasures]
    ) -> tuple[list[float], Sequence[Sequence[Known | None]]]:
        """Return how long after the waves' arrival each site's anchor is, and what is known."""
        if self.waveforms is None:
            return [0.0] * len(xy), [[None] * len(self.components)] * len(xy)
        fourier = np.array([site.measures[:, FOURIER] for site in sites])
        anchors, known = self.waveforms.at(xy, fourier)
        return anchors.tolist(), known

    def _own_anchor(self, targets: Sequence[Targets], rhyp_km: float) -> float:
        """Begin with the P wave, or later if 5 % of a horizontal's energy would precede the S."""
        level = targets[: self.layout.horizontals]
        rise = min((sum(each.times[_RISING].tolist()) / 2 for each in level), default=math.inf)
        onset = max(rhyp_km / P_WAVE_KM_S, *(each.taper_s + 4 * self.dt for each in targets))
        anchor = max(onset - targets[0].times[0], rhyp_km / S_WAVE_KM_S - rise)
        return math.ceil(anchor / self.dt) * self.dt


def _packets(
    noise: SeedNoise,
    keys: Sequence[int],
    frame: Frame,
    targets: Sequence[Targets],
    polarization: float | None,
) -> list[Floats]:
    """Return each component's seed noise. Two horizontals' long waves have the polarization."""
    shape = frame.first_cell, frame.cells, frame.bands
    packets = [noise.packets(key, *shape) for key in keys]
    if polarization is not None:
        hz = (np.arange(frame.bands, dtype=np.float32) + 0.5) / (2 * CELL_S)
        shared = polarization / (1 + (hz / targets[1].centre_hz) ** 4)
        packets[1] = shared * packets[0] + np.sqrt(1 - np.square(shared)) * packets[1]
    return packets


def _later(known: Known, seconds: float) -> Known:
    moved = [(samples, start + seconds, weights) for samples, start, weights in known.waveforms]
    return Known(moved, known.noise_weights)


@lru_cache(maxsize=32)
def _plan(cells: int, bands: int, dt: float, _vector_path: str) -> synthesis.Plan:
    return synthesis.Plan(PERIODS, BAND_EDGES_HZ, cells, bands, dt)


@lru_cache(maxsize=4)
def _shared_waves(seed: tuple[int, ...], passage: Passage, vertical: int | None) -> SharedWaves:
    return SharedWaves(seed, passage.coherency, vertical)


def _with_whole_energy(site: SiteMeasures) -> SiteMeasures:
    """Add the energy above 50 Hz, which the thirteen parameters leave out."""
    measures = site.measures.copy()
    measures[:, ENERGY] = np.log(np.exp(measures[:, ENERGY]) + band_energies(measures)[:, -1])
    return replace(site, measures=measures)


def time_step(measures: Floats) -> float:
    """Return 0.01 s, or half that if a quarter of any component's records reach above 50 Hz.

    `measures` is (stations, components, SIZE).
    """
    energy = band_energies(measures)
    total = energy.sum(axis=-1)
    high, recorded = (energy[..., -1] > _HIGH_SHARE * total).sum(axis=0), (total > 0).sum(axis=0)
    return MODEL_DT / 2 if (4 * high > recorded).any() else MODEL_DT
