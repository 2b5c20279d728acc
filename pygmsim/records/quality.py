"""Signs that a channel is dead, clipped or cut off."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._arrays import Booleans, Floats
from .measures import energy_times
from .record import Record
from .units import GRAVITY

_BLOCK_S = 2.0
_FEEBLE, _LOPSIDED = 300.0, 50.0
_STEADY, _TRANSIENT = 2.0, 5.0
_FLAT_TOP, _SHOULDER = 0.002, 0.05
_FEWEST_CLIPPED = 4
_LOUD_START, _LOUD_END = 0.6, 0.35
_GAP_S = 0.5
_STRONGEST_G = 5.0


@dataclass(frozen=True)
class Activity:
    """A channel's peak, in m/s², and the ratio of its loudest stretch to a quiet one."""

    peak: float
    contrast: float

    @classmethod
    def of(cls, record: Record) -> Self:
        """Return the activity of a record, whatever its offset."""
        some = np.sort(record.acceleration[:: len(record) // 99 + 1])
        samples = record.acceleration - (some[len(some) // 2] + some[(len(some) - 1) // 2]) / 2
        levels = np.sort(block_levels(samples, record.dt))
        quiet = np.interp(0.1 * (len(levels) - 1), np.arange(len(levels)), levels)
        contrast = levels.max() / quiet if quiet > 0 else np.inf
        return cls(float(max(samples.max(), -samples.min())), float(contrast))


def why_dead(channel: Activity, partner: Activity, neighbours: Sequence[Activity]) -> str | None:
    """Return why a channel is taken for dead, or None if it is not.

    It is judged beside its station's livelier channel and those of nearby stations, because far
    from a small earthquake a sound channel is feeble too.
    """
    if channel.peak == 0:
        return "is dead: every sample is the same"
    if channel.peak * _LOPSIDED < partner.peak:
        return f"is dead: it is {partner.peak / channel.peak:,.0f} times weaker than the other"
    if len(neighbours) < 2:
        return None
    lower_median = (len(neighbours) - 1) // 2
    peak = sorted(other.peak for other in neighbours)[lower_median]
    contrast = sorted(other.contrast for other in neighbours)[lower_median]
    if channel.peak * _FEEBLE < peak:
        return (
            f"is dead, or its gain or unit is wrong: it peaks at {channel.peak / GRAVITY:.1e} g, "
            f"and its neighbours at about {peak / GRAVITY:.2g} g"
        )
    if channel.contrast < _STEADY and contrast > _TRANSIENT:
        return "is dead: it holds steady noise, while its neighbours show an earthquake"
    return None


def defects(record: Record) -> list[str]:
    """Return what is wrong with a live channel, each as words to follow 'The record is'."""
    samples = record.acceleration - record.acceleration.mean()
    changes = samples[1:] != samples[:-1]
    if np.count_nonzero(changes) < 2:
        return []
    # Constant runs at the ends are padding, which would hide a cut.
    live = slice(changes.argmax(), len(samples) - changes[::-1].argmax())
    levels = block_levels(samples[live], record.dt)
    found = {
        "clipped": _has_flat_top(samples) or _has_flat_top(-samples),
        "cut off at the start, in strong shaking": levels[0] > _LOUD_START * levels.max(),
        "cut off at the end, in strong shaking": levels[-1] > _LOUD_END * levels.max(),
        "broken by a gap in the shaking": _has_gap(samples, changes, record.dt),
        f"above {_STRONGEST_G:g} g, so perhaps in a wrong unit": (
            max(samples.max(), -samples.min()) > _STRONGEST_G * GRAVITY
        ),
    }
    return [defect for defect, present in found.items() if present]


def block_levels(samples: Floats, dt: float) -> Floats:
    """Return the standard deviation in each of the record's blocks of about two seconds."""
    count = min(max(10, round(len(samples) * dt / _BLOCK_S)), len(samples) // 2)
    blocks = samples[: len(samples) // count * count].reshape(count, -1)
    blocks = blocks - blocks.mean(axis=1, keepdims=True)
    levels: Floats = np.sqrt(np.einsum("ij,ij->i", blocks, blocks) / blocks.shape[1])
    return levels


def _has_gap(samples: Floats, changes: Booleans, dt: float) -> bool:
    """Return whether the samples stay the same for long during the shaking."""
    # A long run covers a whole block of half its length. Few records have one, but as padding.
    size = max(1, int(_GAP_S / dt) // 2)
    live = changes[changes.argmax() : len(changes) - changes[::-1].argmax()]
    if size > 1 and live[: len(live) // size * size].reshape(-1, size).any(axis=1).all():
        return False
    at = np.flatnonzero(changes)
    start, end = energy_times(samples, 1.0, (0.05, 0.95))
    return bool((np.diff(at)[(at[1:] > start) & (at[:-1] < end)] * dt > _GAP_S).any())


def _has_flat_top(samples: Floats) -> bool:
    """Return whether samples pile up at the maximum. Round peaks have more just below it."""
    peak = samples.max()
    top = np.count_nonzero(samples >= (1 - _FLAT_TOP) * peak)
    if top < _FEWEST_CLIPPED:
        return False
    shoulder = np.count_nonzero(samples >= (1 - _SHOULDER) * peak) - top
    return bool(top > shoulder)
