"""How unlike each other the records of an array are."""

from itertools import combinations
from typing import Literal

import numpy as np
from scipy.spatial.distance import squareform

from .._arrays import Floats
from ..records.coherency import pair_coherencies
from ..warping.dtw import dtw_matrix

Measure = Literal["dtw", "pearson", "coherency"]
MEASURES = ("dtw", "pearson", "coherency")

_COHERENCY_BAND_HZ = (0.5, 5.0)
_COHERENCY_BLOCK = 40


def dissimilarities(
    samples: Floats, dt: float, measure: Measure, warping_s: float | None, workers: int | None
) -> Floats:
    """Return the square table for one component's aligned rows, (station, time).

    "dtw" is the warping distance over the root of the number of samples: an rms difference in
    m/s². The others are 1 less the correlation, or 1 less the lagged coherency from 0.5 to 5 Hz.
    """
    if measure == "dtw":
        radius = None if warping_s is None else round(warping_s / dt)
        return dtw_matrix(samples, workers, radius=radius) / float(np.sqrt(samples.shape[1]))
    table = 1 - (correlations(samples) if measure == "pearson" else _coherencies(samples, dt))
    np.fill_diagonal(table, 0)
    return table


def correlations(samples: Floats) -> Floats:
    """Return Pearson's correlation between every two rows; 0 where one is constant."""
    level = samples - samples.mean(axis=1, keepdims=True)
    level /= np.maximum(np.linalg.norm(level, axis=1, keepdims=True), 1e-300)
    table: Floats = np.clip(level @ level.T, -1, 1)
    return table


def _coherencies(samples: Floats, dt: float) -> Floats:
    """Return every pair's mean lagged coherency, a block of stations at a time to bound memory."""
    low, high = _COHERENCY_BAND_HZ
    count = len(samples)
    blocks = np.array_split(np.arange(count), max(count // _COHERENCY_BLOCK, 2))
    table = np.empty((count, count))
    for rows in map(np.concatenate, combinations(blocks, 2)):
        means = pair_coherencies(samples[rows], dt, highest_hz=high).band_mean(low, high)
        table[np.ix_(rows, rows)] = squareform(means)
    return table
