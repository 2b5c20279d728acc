"""Lining up the records of an array by their waveforms, whatever their clocks say."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft, sparse
from scipy.sparse.linalg import spsolve

from .._arrays import Floats, Integers, positive
from .._errors import InputError
from .record import Record
from .transforms import resample

ALIGNMENT_BAND_HZ = (0.3, 2.0)
"""Low enough for waveforms to stay alike across a few km, and high enough to time them sharply."""

_SAMPLES_PER_CYCLE = 16
_ROUNDS = 30
_FAINT_PULL = 1e-7
_BLOCK = 64


@dataclass(frozen=True, eq=False)
class Alignment:
    """How late each station's waves come in its record.

    Attributes
    ----------
    delays
        When a wave comes, in s after the record's first sample, less the mean over the stations.
    correlations
        (n, n): each pair's correlation within the band, once both are moved by their delays.

    """

    delays: Floats
    correlations: Floats


def align(*channels: Sequence[Record], band: tuple[float, float] = ALIGNMENT_BAND_HZ) -> Alignment:
    """Return the delays that line up the stations' records, to a small part of a sample.

    Each channel has one record for each station, and a station's channels start together.
    Every pair is cross-correlated within `band`, in Hz, and the delays are those that explain the
    pairs' lags with the least absolute error, so a pair that locks onto a wrong cycle does no harm.
    """
    curves, count = Correlograms(channels, band), len(channels[0])
    upper = np.triu_indices(count, 1)
    pairs = np.column_stack(upper)

    def solved(lags: Floats, parts: Floats) -> Floats:
        table = np.zeros((count, count))
        table[upper] = lags
        table -= table.T.copy()
        guess = np.median(table - np.median(table, axis=1, keepdims=True), axis=0)
        trust = parts.sum(axis=0).clip(0.01, 1) ** 2
        delays = delays_from_lags(pairs, lags, trust, guess, _FAINT_PULL, _ROUNDS)
        return delays - float(delays.mean())

    half_cycle = 0.5 / math.sqrt(band[0] * band[1])
    delays = solved(*curves.peaks(pairs, solved(*curves.peaks(pairs)), half_cycle))
    correlations = np.eye(count) / 2
    correlations[upper] = curves.peaks(pairs, delays)[1].sum(axis=0).clip(-1, 1)
    return Alignment(delays, correlations + correlations.T)


def aligned_samples(
    *channels: Sequence[Record], delays: Floats, margin: float = 0.0
) -> tuple[Floats, float, float]:
    """Return every record moved earlier by its delay, on one time axis, with zeros around it.

    Returns the samples, (channel, station, time); their step, the finest of the records'; and
    `start`, such that the first sample lies at start + delays[i] s into station i's record.
    The axis spans all the records and `margin` s more at each end.
    """
    dt = min(record.dt for channel in channels for record in channel)
    start = -float(np.max(delays)) - margin
    end = max(r.duration - d for channel in channels for r, d in zip(channel, delays, strict=True))
    size = fft.next_fast_len(math.ceil((end + margin - start) / dt) + 1, real=True)
    spectra = np.array(
        [[fft.rfft(resample(r, dt).acceleration, size) for r in channel] for channel in channels]
    )
    spectra *= np.exp(2j * np.pi * fft.rfftfreq(size, dt) * (start + delays[:, None]))
    return fft.irfft(spectra, size), dt, start


def strongest_window(samples: Floats, dt: float, duration: float) -> slice:
    """Return the `duration` s, along the last axis, that hold most of the records' energy.

    Each record counts alike, whatever its strength. A duration past their length gives it all.
    """
    power = np.square(samples).reshape(-1, samples.shape[-1])
    share = (power / np.maximum(power.sum(axis=1, keepdims=True), 1e-300)).sum(axis=0)
    count = min(max(round(positive(duration, "The window's duration") / dt), 2), len(share))
    energy = np.concatenate([[0], np.cumsum(share)])
    first = int(np.argmax(energy[count:] - energy[:-count]))
    return slice(first, first + count)


class Correlograms:
    """The band-passed cross-correlations of pairs of stations, summed over their channels.

    Parameters
    ----------
    channels
        Each has a record, or None, for every station.
    band
        In Hz.
    origins_s
        The time at each station, on its records' `start_s` clock, from which lags are counted.
        Without them, a station's channels start together and lags count from the first sample.

    """

    def __init__(
        self,
        channels: Sequence[Sequence[Record | None]],
        band: tuple[float, float],
        origins_s: Floats | None = None,
    ) -> None:
        records = [record for channel in channels for record in channel if record]
        low, high = (positive(edge, "Each edge of the band") for edge in band)
        nyquist = 0.5 / max(record.dt for record in records)
        if not low < min(high, nyquist):
            raise InputError(
                f"The band {low:g} to {high:g} Hz must rise, and start below the records' "
                f"highest frequency, {nyquist:g} Hz."
            )
        self._step = 1 / (_SAMPLES_PER_CYCLE * high)
        longest = max(record.duration for record in records)
        self._size = fft.next_fast_len(math.ceil((2 * longest + 4 / low) / self._step), real=True)
        hz = fft.rfftfreq(self._size, self._step)[: self._size // 4]
        gain = hz**4 / np.sqrt((hz**8 + low**8) * (1 + (hz / high) ** 8))  # Butterworth skirts.
        self._spectra = np.zeros((len(channels), len(channels[0]), len(hz)), np.complex64)
        for station, own in enumerate(zip(*channels, strict=True)):
            spectra = np.zeros((len(own), len(hz)), np.complex128)
            for spectrum, record in zip(spectra, own, strict=True):
                if record:
                    late = 0 if origins_s is None else record.start_s - origins_s[station]
                    turns = np.exp(-2j * np.pi * late * hz)
                    spectrum[:] = gain * turns * self._spectrum(record)[: len(hz)]
            energy = 2 / self._size * np.square(np.abs(spectra)).sum()
            self._spectra[:, station] = spectra / math.sqrt(max(energy, 1e-300))

    def peaks(
        self,
        pairs: Integers,
        near: Floats | None = None,
        reach_s: float = 0.0,
        signs: Floats | None = None,
    ) -> tuple[Floats, Floats]:
        """Return by how many s each pair's second lags its first, and each channel's part there.

        The parts, (channels, pairs), add up to the plain correlation. With `near`, only lags within
        `reach_s` of those delays' are searched. `signs`, (channels, pairs), is -1 where two records
        point opposite ways and 0 where either sign may match; without it all point alike.
        """
        lags, parts = np.empty(len(pairs)), np.empty((len(self._spectra), len(pairs)))
        width = round(reach_s / self._step)
        for start in range(0, len(pairs), _BLOCK):
            block = slice(start, start + _BLOCK)
            first, second = pairs[block].T
            each = fft.irfft(self._spectra[:, second] * self._spectra[:, first].conj(), self._size)
            sign = 1 if signs is None else signs[:, block, None]
            curves = np.where(sign, sign * each, np.abs(each)).sum(axis=0, dtype=np.float64)
            if near is None:
                best = (curves.argmax(axis=1) + self._size // 2) % self._size - self._size // 2
            else:
                best = np.rint((near[second] - near[first]) / self._step).astype(np.intp)
                tried = (best[:, None] + np.arange(-width, width + 1)) % self._size
                best += np.take_along_axis(curves, tried, axis=1).argmax(axis=1) - width
            places = (best[:, None] + [-1, 0, 1]) % self._size
            offset = _vertex(*np.take_along_axis(curves, places, axis=1).T)
            lags[block] = (best + offset) * self._step
            before, at, after = np.take_along_axis(each, places[None], axis=2).transpose(2, 0, 1)
            parts[:, block] = (
                at + offset * (after - before + offset * (before - 2 * at + after)) / 2
            )
        return lags, parts

    def _spectrum(self, record: Record) -> Floats:
        """Return the record's Fourier transform at the correlograms' frequencies."""
        level = Record(record.acceleration - record.acceleration.mean(), record.dt)
        spectrum: Floats = fft.rfft(resample(level, self._step).acceleration, self._size)
        return spectrum


def delays_from_lags(
    pairs: Integers, lags: Floats, trust: Floats, guess: Floats, pull: float, rounds: int
) -> Floats:
    """Return the delays d with the least sum of trust |d[j] - d[i] - lag| + pull d² / 2.

    They are found by rounds of reweighted least squares from a guess, in which errors under 5 ms
    count as squares. So a pair that locks onto a wrong cycle does no harm.
    """
    rows, count = np.arange(len(pairs)).repeat(2), len(guess)
    signs = np.tile([-1.0, 1.0], len(pairs))
    differences = sparse.csr_array((signs, (rows, pairs.ravel())), (len(pairs), count))
    delays = guess
    for _ in range(rounds):
        weights = trust / np.maximum(np.abs(differences @ delays - lags), 0.005)
        normal = (differences.T * weights) @ differences + pull * sparse.identity(count)
        delays = np.atleast_1d(spsolve(sparse.csc_matrix(normal), differences.T @ (weights * lags)))
    return delays


def _vertex(before: Floats, at: Floats, after: Floats) -> Floats:
    """Return where the parabola through three samples peaks, within half a step of the middle."""
    slope, bend = (after - before) / 2, before - 2 * at + after
    offset: Floats = np.clip(-slope / np.minimum(bend, -1e-300), -0.5, 0.5)
    return offset
