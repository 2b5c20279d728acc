"""Response spectra and Fourier spectra."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .._arrays import Floats, as_floats
from .._core import oscillator
from .._errors import InputError
from .record import Record, check_record
from .transforms import north_and_east, resample

_BAND_LIMITED_OVERSAMPLING = 16


@dataclass(frozen=True, eq=False)
class FourierSpectrum:
    """Fourier amplitudes, in m/s, at frequencies in Hz."""

    frequencies: Floats
    amplitudes: Floats


def fourier_spectrum(record: Record) -> FourierSpectrum:
    """Return the modulus of the integral of a(t) exp(-2 pi i f t), from 0 Hz to Nyquist."""
    check_record(record)
    return FourierSpectrum(
        fft.rfftfreq(len(record), record.dt), np.abs(fft.rfft(record.acceleration)) * record.dt
    )


def response_spectrum(
    record: Record,
    periods: ArrayLike,
    damping: float = 0.05,
    *,
    interpolation: Literal["linear", "band-limited"] = "linear",
) -> Floats:
    """Return the peak pseudo-acceleration of linear oscillators, in m/s².

    Parameters
    ----------
    record
        The ground motion. Each oscillator starts from rest at its first sample.
    periods
        Natural periods, in s. A period of zero gives the peak ground acceleration.
    damping
        The fraction of critical damping.
    interpolation
        How the ground moves between samples. "linear" reproduces PEER's spectra; "band-limited"
        is the better choice for periods under about ten time steps.

    """
    check_record(record)
    wanted = checked_periods(periods, damping)
    if interpolation == "band-limited":
        record = resample(record, record.dt / _BAND_LIMITED_OVERSAMPLING)
    elif interpolation != "linear":
        raise InputError(f"interpolation is {interpolation!r}, not 'linear' or 'band-limited'.")
    # The kernel is fastest with the periods in order.
    order = wanted.argsort(axis=None)
    rising, peaks = wanted.ravel()[order], np.empty(wanted.size)
    rigid = int(np.count_nonzero(_is_rigid(rising, record)))
    if rigid:
        peaks[order[:rigid]] = np.abs(record.acceleration).max()
    if rigid < len(rising):
        peaks[order[rigid:]] = oscillator.spectrum(
            record.acceleration, record.dt, rising[rigid:], damping
        )
    return peaks.reshape(wanted.shape)


def displacement_spectrum(record: Record, periods: ArrayLike, damping: float = 0.05) -> Floats:
    """Return the peak relative displacement of linear oscillators, PSA (T / 2 pi)², in m."""
    check_record(record)
    wanted = checked_periods(periods, damping)
    return response_spectrum(record, wanted, damping) * (wanted / (2 * math.pi)) ** 2


def rotd_spectrum(
    first: Record,
    second: Record,
    periods: ArrayLike,
    damping: float = 0.05,
    *,
    percentile: float = 50,
) -> Floats:
    """Return RotD50, or another percentile, of two horizontal channels, in m/s².

    It is that percentile of the pseudo-acceleration over all horizontal directions, taken a
    degree apart (Boore 2010). The channels are lined up by their clocks and azimuths, as in
    `rotate`; without azimuths they are taken to be perpendicular.
    """
    check_percentile(percentile)
    spectra = directional_spectra(*north_and_east(first, second), periods, damping)
    return np.asarray(np.percentile(spectra, percentile, axis=-1))


def directional_spectra(north: Record, east: Record, periods: ArrayLike, damping: float) -> Floats:
    """Return the PSA, in m/s², with a last axis for the azimuths from 0 to 179 degrees.

    The records are those that `north_and_east` returns.
    """
    wanted = checked_periods(periods, damping)
    distinct, order = np.unique(wanted.ravel(), return_inverse=True)
    rigid = int(np.count_nonzero(_is_rigid(distinct, north)))
    ground = north.acceleration, east.acceleration
    peaks = [oscillator.directional_peaks(*ground)] * rigid if rigid else []
    if rigid < len(distinct):
        peaks.extend(oscillator.directional_spectra(*ground, north.dt, distinct[rigid:], damping))
    spectra: Floats = np.array(peaks)[order].reshape(*wanted.shape, -1)
    return spectra


def check_percentile(percentile: float) -> None:
    """Raise an InputError unless it is from 0 to 100."""
    if not 0 <= percentile <= 100:
        raise InputError(f"percentile must lie from 0 to 100, not {percentile!r}.")


def _is_rigid(period: ArrayLike, record: Record) -> ArrayLike:
    return np.less(period, record.dt / 100)


def checked_periods(periods: ArrayLike, damping: float) -> Floats:
    """Return the periods as an array, if oscillators can have them and the damping."""
    if not 0 <= damping < 1:
        raise InputError(
            f"damping is a fraction of critical, such as 0.05; it cannot be {damping}."
        )
    wanted = as_floats(periods, "periods")
    if wanted.min() < 0:
        raise InputError(f"A period cannot be negative, as {wanted.min():g} s is.")
    return wanted
