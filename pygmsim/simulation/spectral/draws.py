"""Unconditional draws of the innovations, which are continuous down to the metre.

Over short distances a variable changes as waves of its own period do: the spectrum at 0.1 s differs
between the two ends of a bridge, and that at 3 s hardly does. So the short scales are drawn from a
coherency model's wave numbers, at a low, a middle and a high frequency, and blended by period.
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
_CLASS_HZ = np.array([0.25, 1.0, 4.0])
_TIMING_HZ = 0.25
_AMPLITUDE_OVER_PHASE = 0.5
_SHORTEST_KM = 1.0


def drawn_waves(
    mixing: Floats,
    innovations: Innovations,
    layout: Layout,
    coherency: Coherency,
    random: np.random.Generator,
) -> tuple[Waves, Waves]:
    """Return a draw of the innovations in two parts: the local scale, and the three others.

    `mixing` takes white noise to the innovations at each scale, (scales, noises, innovations).
    """

    def normals(scale: int) -> Floats:
        noise = random.standard_normal((2 * _WAVES, mixing.shape[1]), dtype=np.float32)
        amplitudes: Floats = noise @ (mixing[scale] / np.sqrt(_WAVES))
        return amplitudes

    quantiles = np.column_stack([waves.strata(_WAVES, random) for _ in _CLASS_HZ])
    short = _AMPLITUDE_OVER_PHASE * coherency.wave_numbers(_CLASS_HZ, quantiles).T.ravel()
    local = [normals(0) @ innovations.loadings * blend for blend in _blends(layout)]
    long = [
        waves.exponential_wave_numbers(waves.strata(_WAVES, random), reach)
        for reach in scales.RANGES_KM
    ]
    numbers = short, np.concatenate(long).clip(max=2 * np.pi / _SHORTEST_KM)
    amplitudes = (
        np.concatenate(local) @ innovations.whitening,
        np.concatenate([normals(scale) for scale in range(1, scales.COUNT)]),
    )
    near, far = (
        Waves(waves.in_any_direction(k, random.random(len(k))), each.reshape(len(k), 2, -1))
        for k, each in zip(numbers, amplitudes, strict=True)
    )
    return near, far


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
