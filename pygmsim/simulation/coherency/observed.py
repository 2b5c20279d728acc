"""How much the records or motions of an array differ, and how the waves crossed it."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft
from scipy.spatial import distance

from ..._arrays import Floats, as_floats
from ..._errors import InputError
from ...records.alignment import ALIGNMENT_BAND_HZ, align
from ...records.record import Record
from ...records.transforms import resample

BAND_EDGES_HZ = (0.3, 0.8, 2.0, 5.0)
DISTANCE_EDGES_KM = (0.02, 0.15, 0.4, 1.2)

_LAG_STEP_S = 0.005
_THINNEST = 0.01


def band_differences(records: Sequence[Record], xy_km: ArrayLike) -> Floats:
    """Return the median difference of pairs of records, by distance (rows) and band (columns).

    The rows are 20 to 150, 150 to 400 and 400 to 1200 m, and NaN without a pair. The columns are
    0.3 to 0.8, 0.8 to 2 and 2 to 5 Hz. See `pair_differences`.
    """
    apart = distance.pdist(_places(records, xy_km))
    near = (DISTANCE_EDGES_KM[0] <= apart) & (apart < DISTANCE_EDGES_KM[-1])
    pairs = np.column_stack(np.triu_indices(len(records), 1))[near]
    return medians_by_distance(pair_differences(records, pairs), apart[near])


def medians_by_distance(values: Floats, apart_km: Floats) -> Floats:
    """Return the medians of values, (pairs, bands), over each of the three ranges of distance."""
    groups = [(low <= apart_km) & (apart_km < high) for low, high in pairwise(DISTANCE_EDGES_KM)]
    empty = np.full(values.shape[1], np.nan)
    return np.array([np.median(values[own], axis=0) if own.any() else empty for own in groups])


def pair_differences(records: Sequence[Record], pairs: ArrayLike) -> Floats:
    """Return how much each pair of records, given by their indices, differs: (pairs, bands).

    The lag that best aligns the two velocities at 0.3 to 2 Hz is taken out. The difference is then
    the rms of a - b over the root of their mean square: 0 if they move alike, 1.41 if unrelated.
    """
    hz, spectra = velocity_spectra(records)
    bands = band_masks(hz)
    powers = np.square(np.abs(spectra)) @ bands
    rows = []
    for i, j in np.reshape(pairs, (-1, 2)):
        shared = _in_phase(spectra[i] * spectra[j].conj(), hz) @ bands
        rows.append(2 - 4 * shared / np.maximum(powers[i] + powers[j], 1e-300))
    differences: Floats = np.sqrt(np.maximum(np.reshape(rows, (-1, bands.shape[1])), 0))
    return differences


def velocity_spectra(records: Sequence[Record]) -> tuple[Floats, NDArray[np.complex128]]:
    """Return frequencies to 5 Hz, and the Fourier transforms of the velocities, padded twofold."""
    dt = min(0.5 / BAND_EDGES_HZ[-1], *(record.dt for record in records))
    longest = max(2 / BAND_EDGES_HZ[0], *(record.duration for record in records))
    size = fft.next_fast_len(2 * math.ceil(longest / dt) + 2, real=True)
    hz = fft.rfftfreq(size, dt)
    hz = hz[hz < BAND_EDGES_HZ[-1]]
    spectra = [fft.rfft(resample(r, dt).acceleration, size)[: len(hz)] for r in records]
    return hz, np.array(spectra) * dt / (2j * np.pi * np.maximum(hz, hz[1]))


def band_masks(hz: Floats, edges_hz: Iterable[float] = BAND_EDGES_HZ) -> Floats:
    """Return ones where each frequency lies in each band, (frequencies, bands)."""
    inside = [(low <= hz) & (hz < high) for low, high in pairwise(edges_hz)]
    return np.array(inside, dtype=np.float64).T


def pooled_correlations(draws: Sequence[Sequence[Record]], edges_hz: Floats) -> Floats:
    """Return each pair of sites' correlation in each band, (pairs, bands), over several draws.

    A draw has a record for each site. A pair has one lag for all draws, the best at 0.3 to 2 Hz on
    the clock of `start_s`. The pairs are in the order of `pdist`. An empty band gives NaN.
    """
    dt = min(record.dt for draw in draws for record in draw)
    span = max(max(r.times[-1] for r in own) - min(r.start_s for r in own) for own in draws)
    size = fft.next_fast_len(2 * math.ceil(span / dt), real=True)
    hz = fft.rfftfreq(size, dt)
    hz = hz[hz < edges_hz[-1]]
    first, second = np.triu_indices(len(draws[0]), 1)
    cross = np.zeros((len(first), len(hz)), dtype=np.complex128)
    power = np.zeros((len(draws[0]), len(hz)))
    for draw in draws:
        spectra = np.array([fft.rfft(resample(r, dt).acceleration, size)[: len(hz)] for r in draw])
        spectra *= np.exp(-2j * np.pi * np.outer([record.start_s for record in draw], hz))
        # Each draw counts alike, whatever its strength.
        spectra /= max(np.linalg.norm(spectra), 1e-300)
        cross += spectra[first] * spectra[second].conj()
        power += np.square(np.abs(spectra))
    bands = band_masks(hz, edges_hz)
    shared = np.array([_in_phase(own, hz) for own in cross]) @ bands
    sizes = np.sqrt(power @ bands)
    sizes[sizes == 0] = np.nan
    correlations: Floats = shared / (sizes[first] * sizes[second])
    return correlations


def apparent_passage(records: Sequence[Record], xy_km: ArrayLike) -> tuple[float, float]:
    """Return the apparent velocity, in m/s, and the azimuth toward which the waves travel.

    They are of the plane wave that best fits the arrivals, on the clock of the records' `start_s`.
    Sites on a line show only the passage along it. Waves that come to all at once have an
    infinite velocity.
    """
    xy = _places(records, xy_km)
    if not np.ptp(xy, axis=0).any():
        raise InputError("The wave passage can be measured only from two places or more.")
    arrivals = align(records).delays + [record.start_s for record in records]
    east, north = np.linalg.lstsq(xy - xy.mean(axis=0), arrivals, rcond=_THINNEST)[0]
    slowness = math.hypot(east, north)
    velocity = 1000 / slowness if slowness > 1e-9 else math.inf
    return velocity, math.degrees(math.atan2(east, north)) % 360


def _in_phase(cross: NDArray[np.complex128], hz: Floats) -> Floats:
    """Return a cross-spectrum's real part, once the best lag at 0.3 to 2 Hz is taken out."""
    timing = (ALIGNMENT_BAND_HZ[0] <= hz) & (hz < ALIGNMENT_BAND_HZ[1])
    size = fft.next_fast_len(round(1 / (hz[1] * _LAG_STEP_S)), real=True)
    lag = fft.irfft(cross * timing, size).argmax() / (size * hz[1])
    real: Floats = (cross * np.exp(2j * np.pi * hz * lag)).real
    return real


def _places(records: Sequence[Record], xy_km: ArrayLike) -> Floats:
    xy = as_floats(xy_km, "xy_km", ndim=2)
    if xy.shape != (len(records), 2):
        raise InputError(
            f"{len(records)} records need xy_km of ({len(records)}, 2), not {xy.shape}."
        )
    return xy
