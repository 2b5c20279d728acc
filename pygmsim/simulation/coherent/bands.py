"""Splitting motions into overlapping frequency bands, and joining them again exactly."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ..._arrays import Floats

Complexes = NDArray[np.complex128]

_KNEE_HZ = 0.5
_STEP = np.log(2) / 2


class Bands:
    """Bands half an octave apart, and about 0.18 Hz apart below 0.5 Hz, for one time axis.

    The squares of their gains sum to one at every frequency. A band's coefficients are its
    complex envelope, sampled evenly over the axis, as sparsely as its width allows.
    """

    def __init__(self, size: int, dt: float) -> None:
        self.size, self.dt = size, dt
        self.frequencies: Floats = fft.rfftfreq(size, dt)
        scale = np.arcsinh(self.frequencies / _KNEE_HZ)
        steps = max(1, round(scale[-1] / _STEP))
        place = scale * (steps / scale[-1])
        self.centres: Floats = np.interp(np.arange(steps + 1), place, self.frequencies)
        self.bins, self.gains = [], []
        for band in range(steps + 1):
            inside = np.flatnonzero(np.abs(place - band) < 1)
            self.bins.append(slice(inside[0], inside[-1] + 1))
            self.gains.append(np.cos(np.pi / 2 * (place[inside] - band)))

    def split(self, spectra: Complexes, weights: list[Floats] | None = None) -> list[Complexes]:
        """Return each band's coefficients, from Fourier transforms along the last axis.

        `weights`, for each band and its frequencies, multiply the gains.
        """
        gains = self.gains if weights is None else map(np.multiply, self.gains, weights)
        return [
            fft.ifft(spectra[..., bins] * gain, norm="ortho")
            for bins, gain in zip(self.bins, gains, strict=True)
        ]

    def join(self, coefficients: Iterable[Complexes]) -> Complexes:
        """Return the Fourier transforms that have the given coefficients in each band."""
        parts = [fft.fft(band, norm="ortho") for band in coefficients]
        spectra = np.zeros((*parts[0].shape[:-1], len(self.frequencies)), dtype=np.complex128)
        for bins, gain, part in zip(self.bins, self.gains, parts, strict=True):
            spectra[..., bins] += gain * part
        return spectra
