"""The random signs and sizes of wavelet packets, before any envelope or spectrum shapes them.

Cells are numbered from the moment the waves reach the site, and may be negative. A cell's values do
not depend on which others are asked for, so a longer motion only adds to a shorter one.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ..._arrays import Floats
from ..._random import generator
from ...geostat.multiscale import waves
from ...wavelets.synthesis import CELL_S
from ..coherency.model import Coherency

_BLOCK_CELLS = 16

# Blocks are drawn in batches, which share the work on the coherency. One holds most motions whole.
_BATCH_BLOCKS, _EARLY_BLOCKS = 6, 1

# The lowest bands hold few packets, so each of theirs sums more waves to come out nearly normal.
_LOW_BANDS, _LOW_WAVES = 16, 8

# Whatever the frequency, sites a metre apart move as one: coherency takes about 70 m to be lost.
_SHORTEST_PER_KM = 50.0


class Carrier(Protocol):
    """One realization's packets at one site."""

    def packets(self, component: int, first: int, cells: int, bands: int) -> Floats:
        """Return uncorrelated numbers of unit variance, (cells, bands), from cell `first` on."""


@dataclass(frozen=True)
class OwnCarrier:
    """Packets that follow from the site's name, and owe nothing to any other site's."""

    seed: Sequence[int]
    site_id: str

    def packets(self, component: int, first: int, cells: int, bands: int) -> Floats:
        """Return standard normal numbers."""
        random = generator([component, zlib.crc32(self.site_id.encode()), *self.seed])
        return random.standard_normal((cells, bands), dtype=np.float32)


@dataclass(frozen=True, eq=False)
class SharedWaves:
    """One realization's plane waves: a few for each packet, the same for every site.

    Their lengths follow the coherency at the packet's frequency, so two sites' packets have just
    that correlation. `vertical` says which components are.
    """

    seed: Sequence[int]
    coherency: Coherency
    vertical: Sequence[bool]
    _blocks: dict[tuple[int, int], tuple[Floats, Floats]] = field(default_factory=dict, init=False)

    def block(self, component: int, number: int, bands: int) -> tuple[Floats, Floats]:
        """Return the wave vectors and the phases of one run of cells."""
        if (component, number) not in self._blocks:
            first = number - (number + _EARLY_BLOCKS) % _BATCH_BLOCKS
            self._draw(component, range(first, first + _BATCH_BLOCKS), bands)
        return self._blocks[component, number]

    def _draw(self, component: int, blocks: range, bands: int) -> None:
        band = np.concatenate([np.tile(np.arange(_LOW_BANDS), _LOW_WAVES - 1), np.arange(bands)])
        randoms = [generator([component, abs(n), int(n < 0), *self.seed]) for n in blocks]
        uniforms = [random.random((3, _BLOCK_CELLS, len(band))) for random in randoms]
        quantiles, turns, phases = np.stack(uniforms, axis=1)
        low = _LOW_BANDS * _LOW_WAVES
        quantiles[..., :low] = (quantiles[..., :low] + np.arange(low) // _LOW_BANDS) / _LOW_WAVES
        numbers = self.coherency.wave_numbers(
            (band + 0.5) / (2 * CELL_S), quantiles, self.vertical[component]
        )
        np.minimum(numbers, _SHORTEST_PER_KM * np.sqrt(-np.log1p(-quantiles)), out=numbers)
        cycles = waves.in_any_direction(numbers, turns)
        radians = (2 * np.pi * phases).astype(np.float32)
        for row, number in enumerate(blocks):
            self._blocks[component, number] = cycles[row], radians[row]


@dataclass(frozen=True, eq=False)
class CoherentCarrier:
    """The shared waves at one place, in km on the coherency's plane."""

    shared: SharedWaves
    xy: Floats

    def packets(self, component: int, first: int, cells: int, bands: int) -> Floats:
        """Return each packet's sum of waves."""
        numbers = range(first // _BLOCK_CELLS, (first + cells - 1) // _BLOCK_CELLS + 1)
        blocks = (self.shared.block(component, number, bands) for number in numbers)
        each = np.concatenate([waves.phases(self.xy, cycles) + at for cycles, at in blocks])
        each = np.cos(each[first % _BLOCK_CELLS :][:cells]) * np.float32(np.sqrt(2))
        low = each[:, : _LOW_BANDS * _LOW_WAVES].reshape(cells, _LOW_WAVES, -1).sum(axis=1)
        packets: Floats = each[:, -bands:].copy()
        packets[:, :_LOW_BANDS] = low / np.sqrt(_LOW_WAVES)
        return packets
