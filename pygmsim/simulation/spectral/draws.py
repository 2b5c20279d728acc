"""Unconditional draws of the innovations, which are continuous down to the metre.

Over short distances a variable changes as waves of its own period do: the spectrum at 0.1 s differs
between the two ends of a bridge, and that at 3 s hardly does. Networks are too sparse to show this.
So the variance in waves shorter than about 6 km is drawn in three steps: the slow variables, then
what the middle ones add to them, then the quick ones, each at a coherency model's wave numbers for
its frequency. At any one place they keep their covariance. PGV and the details of timing must be
slow too, so in these waves they are tied only to the slow variables.
"""

import numpy as np

from ..._arrays import Floats, Integers
from ...geostat.multiscale import scales, waves
from ...geostat.multiscale.waves import Waves
from ..coherency.model import Coherency
from . import layout as layouts
from . import signature
from .innovations import Innovations
from .layout import Layout

_WAVES = 128
_CLASS_HZ, _CLASS_EDGES_HZ = np.array([0.5, 1.5, 4.0]), (0.8, 2.2, 1e3)
_SHORT_PER_KM = 1.0
_SMOOTH_WAVES, _SMOOTH_PER_KM = 8, 0.3

# Amplitudes change more slowly than phases, and at long periods not within a few hundred metres.
_AMPLITUDE_OVER_PHASE = np.array([0.4, 0.6, 1.0])
_MOST_OVER_USUAL = np.array([1.2, 5.0, 30.0])

_LONG_SHARES = 1 - 1 / np.hypot(1, _SHORT_PER_KM * np.array(scales.RANGES_KM) / 3)
_LEVELS = (np.arange(1024) + 0.5) / 1024


class Sampler:
    """Draws innovations that have the given variances at each scale, and one correlation."""

    def __init__(
        self,
        variances: Floats,
        correlation_root: Floats,
        innovations: Innovations,
        layout: Layout,
        coherency: Coherency,
    ) -> None:
        long = variances[:, 1:] * _LONG_SHARES
        self._long = [correlation_root * np.sqrt(each / _WAVES) for each in long.T]
        short = correlation_root * np.sqrt((variances.sum(axis=1) - long.sum(axis=1)) / _WAVES)
        classes, short = _classes(layout), short @ innovations.loadings
        slow, middle, quick, rest = (np.flatnonzero(classes == each) for each in range(4))
        main = _stepwise(short, np.concatenate([slow, middle, quick]))
        beside = _stepwise(short, np.concatenate([slow, rest]))
        main[: len(slow), rest] = beside[: len(slow), rest]
        first, *later = np.split(main, [len(slow), len(slow) + len(middle)])
        parts = np.vstack([first, beside[len(slow) :]]), *later
        self._short = [part @ innovations.whitening for part in parts]
        usual = _SHORT_PER_KM * np.sqrt(-np.log1p(-_LEVELS))[:, None]
        following = _AMPLITUDE_OVER_PHASE * coherency.wave_numbers(_CLASS_HZ, _LEVELS[:, None])
        self._wave_numbers = np.minimum(np.hypot(usual, following), usual * _MOST_OVER_USUAL).T

    def scatter(self, random: np.random.Generator) -> Waves:
        """Return two fields of unit variance, which change as the middle and quick variables do."""
        numbers = [
            np.interp(waves.strata(_WAVES, random), _LEVELS, k) for k in self._wave_numbers[1:]
        ]
        return _waves(numbers, list(np.eye(2)[:, None] * _WAVES**-0.5), random)

    def smooth(self, random: np.random.Generator) -> Waves:
        """Return the first step's variance again, in a few waves of some 20 km."""
        mixing = self._short[0] * np.sqrt(_WAVES / _SMOOTH_WAVES)
        return _waves([np.full(_SMOOTH_WAVES, _SMOOTH_PER_KM)], [mixing], random)

    def drawn(self, random: np.random.Generator) -> tuple[Waves, Waves]:
        """Return a draw in two parts: the short waves, and the long."""
        short = [np.interp(waves.strata(_WAVES, random), _LEVELS, k) for k in self._wave_numbers]
        long = [
            waves.exponential_wave_numbers(share * waves.strata(_WAVES, random), reach)
            for share, reach in zip(_LONG_SHARES, scales.RANGES_KM, strict=True)
        ]
        return _waves(short, self._short, random), _waves(long, self._long, random)


def _waves(numbers: list[Floats], mixings: list[Floats], random: np.random.Generator) -> Waves:
    lengths = np.concatenate(numbers)
    amplitudes = [
        random.standard_normal((2 * len(part), len(mixing)), dtype=np.float32) @ mixing
        for part, mixing in zip(numbers, mixings, strict=True)
    ]
    cycles = waves.in_any_direction(lengths, random.random(len(lengths)))
    return Waves(cycles, np.vstack(amplitudes).reshape(len(lengths), 2, -1))


def _stepwise(mixing: Floats, order: Integers) -> Floats:
    """Return a mixing of like covariance, whose each row adds one of some variables in order."""
    triangle = np.linalg.qr(mixing[:, order]).R
    stepwise = np.zeros((len(order), mixing.shape[1]))
    stepwise[:, order] = triangle * np.copysign(1, triangle.diagonal())[:, None]
    return stepwise


def _classes(layout: Layout) -> Integers:
    """Return 0, 1 or 2 for a slow, middle or quick variable, and 3 for the rest."""
    hz = np.full(signature.SIZE, np.inf)
    hz[[signature.D5_95, signature.D5_75, signature.VELOCITY_D5_75]] = 0
    hz[[signature.PGA, signature.ENERGY]] = _CLASS_HZ[-1]
    hz[signature.SPECTRUM] = 1 / signature.PERIODS
    hz[signature.FOURIER] = np.sqrt(2) * signature.BAND_EDGES_HZ[:-1]
    every = np.full(len(layouts.NAMES), np.inf)
    for part in (layouts.MEAN, layouts.DIFFERENCE, layouts.UPWARD):
        every[part][: signature.SIZE] = hz
    classes: Integers = np.searchsorted(_CLASS_EDGES_HZ, every[layout.entries])
    return classes
