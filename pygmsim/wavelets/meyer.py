"""The exact Meyer wavelet-packet transform, done in the Fourier domain.

Meyer's filters are short in frequency, so all the levels fold into one sparse matrix between the
signal's FFT and the bands' short FFTs.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

from .._arrays import Complexes, Floats, Integers


def analysed(signal: Floats, level: int) -> Floats:
    """Return the packets, [band, time], of a periodic signal whose length 2**level divides."""
    bands, cells = 2**level, len(signal) >> level
    spectra = _analysis(level, cells) @ fft.fft(signal)
    packets: Floats = fft.irfft(spectra.reshape(bands, -1), cells)
    return packets


def rebuilt(packets: Floats) -> Floats:
    """Return the periodic signal whose packets these are."""
    signal: Floats = fft.irfft(rebuilt_spectrum(packets), packets.size)
    return signal


def rebuilt_spectrum(packets: Floats) -> Complexes:
    """Return the Fourier transform, from 0 Hz to Nyquist, of the signal that has these packets."""
    bands, cells = packets.shape
    spectrum: Complexes = _synthesis(bands.bit_length() - 1, cells) @ fft.fft(packets).ravel()
    return spectrum


def without_low_half(band: Floats) -> Floats:
    """Return one band's coefficients, an even number, with the lower half of its split emptied."""
    return _upper_half(len(band)) @ band


@lru_cache(maxsize=32)
def _upper_half(cells: int) -> Floats:
    """Return the matrix that projects a band onto the upper half of its split."""
    upper = np.array([analysed(impulse, 1)[1] for impulse in np.eye(cells)])
    projection: Floats = np.einsum("ik,jk->ij", upper, upper)
    return projection


def _low_pass(turns: Floats) -> NDArray[np.complex128]:
    """Return H at frequencies in cycles a sample. Its half-sample delay centres each packet."""
    turns = turns - np.rint(turns)
    x = np.clip(6 * np.abs(turns) - 1, 0, 1)
    ramp = x**4 * (35 - 84 * x + 70 * x**2 - 20 * x**3)
    # The sine, unlike the cosine of the textbooks, is exactly zero in the stop band.
    response: NDArray[np.complex128] = np.sin(np.pi / 2 * (1 - ramp)) * np.exp(-1j * np.pi * turns)
    return response * 2**0.5


@lru_cache(maxsize=32)
def _analysis(level: int, cells: int) -> sparse.csr_array:
    """Return the matrix from a signal's FFT to the non-negative bins of its bands' FFTs."""
    bins, band, gain = _passed(level, cells)
    folded, half = bins % cells, cells // 2 + 1
    kept = folded < half
    return sparse.csr_array(
        (gain[kept].conj() / 2**level, ((band * half + folded)[kept], bins[kept])),
        shape=(half << level, cells << level),
    )


@lru_cache(maxsize=32)
def _synthesis(level: int, cells: int) -> sparse.csr_array:
    """Return the matrix from the bands' FFTs to the non-negative bins of the signal's."""
    bins, band, gain = _passed(level, cells)
    length = cells << level
    kept = bins <= length // 2
    return sparse.csr_array(
        (gain[kept], (bins[kept], (band * cells + bins % cells)[kept])),
        shape=(length // 2 + 1, length),
    )


def _passed(level: int, cells: int) -> tuple[Integers, Integers, Complexes]:
    """Return each bin of the signal's FFT and band that it reaches, with the gain between them."""
    length = cells << level
    turns = np.arange(length) / length
    low = _low_pass(turns)
    high = np.exp(-2j * np.pi * turns) * np.conj(_low_pass(turns + 0.5))

    bins, band, gain = np.arange(length), np.zeros(length, dtype=int), np.ones(length, complex)
    for depth in range(level):
        seen_as = (bins << depth) % length
        gain = np.concatenate([gain * low[seen_as], gain * high[seen_as]])
        passed = np.flatnonzero(gain)
        upper = passed >= len(bins)
        parents = passed - upper * len(bins)
        bins, band, gain = bins[parents], band[parents], gain[passed]
        # Decimation mirrors the odd bands, so there the high-pass child is the lower one.
        band = 2 * band + (band & 1 ^ upper)
    return bins, band, gain
