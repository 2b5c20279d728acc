"""Unconditional draws of the innovations, which are continuous down to the metre.

Over short distances a variable changes as waves of its own period do: the spectrum at 0.1 s differs
between the two ends of a bridge, and that at 3 s hardly does. Networks are too sparse to show this.
So all the variance in waves shorter than about 6 km is drawn at a coherency model's wave numbers,
for a low, a middle and a high frequency, and these three are blended by period.
"""

from functools import lru_cache

import numpy as np

from ..._arrays import Floats
from ...geostat.multiscale import scales, waves
from ...geostat.multiscale.waves import Waves
from ..coherency.model import Coherency
from . import layout as layouts
from . import signature
from .innovations import Innovations
from .layout import Layout

_WAVES = 128
_CLASS_HZ = np.array([0.6, 1.5, 4.0])
_TIMING_HZ = 0.25
_SHORT_PER_KM = 1.0

# Amplitudes change more slowly than phases, and at long periods not within a few hundred metres.
_AMPLITUDE_OVER_PHASE = 0.4
_MOST_OVER_LEAST = np.array([1.2, 3.0, 30.0])

_LONG_SHARES = 1 - 1 / np.hypot(1, _SHORT_PER_KM * np.array(scales.RANGES_KM) / 3)


def drawn_waves(
    variances: Floats,
    correlation_root: Floats,
    innovations: Innovations,
    layout: Layout,
    coherency: Coherency,
    random: np.random.Generator,
) -> tuple[Waves, Waves]:
    """Return a draw of the innovations in two parts: the short waves, and the long."""

    def normals(variance: Floats) -> Floats:
        noise = random.standard_normal((2 * _WAVES, len(variance)), dtype=np.float32)
        amplitudes: Floats = noise @ (correlation_root * np.sqrt(variance / _WAVES))
        return amplitudes

    def waves_of(numbers: Floats, amplitudes: Floats) -> Waves:
        cycles = waves.in_any_direction(numbers, random.random(len(numbers)))
        return Waves(cycles, amplitudes.reshape(len(numbers), 2, -1))

    long = variances[:, 1:] * _LONG_SHARES
    short = variances.sum(axis=1) - long.sum(axis=1)
    quantiles = np.column_stack([waves.strata(_WAVES, random) for _ in _CLASS_HZ])
    least = _SHORT_PER_KM * np.sqrt(-np.log1p(-quantiles))
    following = _AMPLITUDE_OVER_PHASE * coherency.wave_numbers(_CLASS_HZ, quantiles)
    following = np.minimum(following, least * _MOST_OVER_LEAST)
    blended = [normals(short) @ innovations.loadings * blend for blend in _blends(layout)]
    numbers = [
        waves.exponential_wave_numbers(share * waves.strata(_WAVES, random), reach)
        for share, reach in zip(_LONG_SHARES, scales.RANGES_KM, strict=True)
    ]
    return (
        waves_of(np.hypot(least, following).T.ravel(), np.vstack(blended) @ innovations.whitening),
        waves_of(np.concatenate(numbers), np.vstack([normals(each) for each in long.T])),
    )


@lru_cache(maxsize=8)
def _blends(layout: Layout) -> Floats:
    """Return each variable's weight in each class, (classes, variables). Their squares sum to 1."""
    hz = np.full(signature.SIZE, _TIMING_HZ)
    hz[signature.SPECTRUM] = 1 / signature.PERIODS
    hz[signature.FOURIER] = np.sqrt(2) * signature.BAND_EDGES_HZ[:-1]
    hz[[signature.PGA, signature.ENERGY, signature.PGV]] = 4.0, 3.0, 1.0
    every = np.full(len(layouts.NAMES), _TIMING_HZ)
    for part in (layouts.MEAN, layouts.DIFFERENCE, layouts.UPWARD):
        every[part][: signature.SIZE] = hz
    places = np.interp(np.log(every[layout.entries]), np.log(_CLASS_HZ), range(len(_CLASS_HZ)))
    apart = np.abs(places - np.arange(len(_CLASS_HZ))[:, None]).clip(max=1)
    blends: Floats = np.cos(np.pi / 2 * apart)
    return blends
