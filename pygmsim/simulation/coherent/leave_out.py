"""Leaving stations out, to see how well their waveforms are predicted."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..._arrays import Booleans, Floats
from ..._parallel.progress import Progress, counted
from ...network.stations import Stations
from ...records.onset import main_shock
from ...records.record import Record
from ...records.transforms import cut
from ..blind.comparison import (
    BlindTest,
    fold_numbers,
    measured,
    nearest_stations,
    recorded_measures,
    row_labels,
)
from .array import AlignedArray
from .field import WaveField
from .source import settled

Refit = Callable[[Booleans], tuple[list[WaveField], Floats]]
"""From the stations to keep, each component's field and the other stations' places in it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class CoherentBlindTest(BlindTest):
    """A blind test that compares waveforms too, over the array's strongest 12 s.

    Motions are measured over the time for which the left-out station was recording.

    Attributes
    ----------
    correlations
        For each row, the correlation of the record with the conditional mean made without it.
    nearest_correlations
        The same for the nearest station's record.
    waveforms
        (rows, 3, time): the aligned record, that mean and the first realization.
    dt
        Their time step, in s.

    """

    correlations: Floats = field(repr=False)
    nearest_correlations: Floats = field(repr=False)
    waveforms: Floats = field(repr=False)
    dt: float = field(repr=False)


def blind_test(
    stations: Stations,
    array: AlignedArray,
    refit: Refit,
    realizations: int,
    seed: int,
    folds: int | None,
    progress: Progress | None,
) -> CoherentBlindTest:
    """Return the test in which each fold, or each station, is simulated from the others."""
    fold = fold_numbers(len(stations), folds, seed)
    recorded, nearest = recorded_measures(stations), nearest_stations(stations, fold)
    windows = [array.strong_window(index) for index in range(len(array.samples))]
    shape = recorded.shape[:2]
    simulated = np.empty((*shape, realizations, recorded.shape[-1]))
    traces = np.empty((*shape, 4, windows[0].stop - windows[0].start))
    examples = {}
    for number in counted(range(fold.max() + 1), progress):
        rows = np.flatnonzero(fold == number).tolist()
        fields, xy = refit(fold != number)
        for index, (waves, window) in enumerate(zip(fields, windows, strict=True)):
            drawn = waves.deviations(xy, [(seed, number, index, k) for k in range(realizations)])
            means = waves.mean(xy)
            for row, mean, deviations in zip(rows, means, drawn.swapaxes(0, 1), strict=True):
                motions = [Record(settled(mean, each, array.dt), array.dt) for each in deviations]
                simulated[row, index] = _measured_over(motions, array.recording(index, row))
                own, other = array.samples[index, [row, nearest[row]]]
                first = motions[0].acceleration
                traces[row, index] = [trace[window] for trace in (own, mean, first, other)]
                examples[row * shape[1] + index] = main_shock(motions[0])
    traces, recorded_rows = traces.reshape(-1, *traces.shape[2:]), shape[0] * shape[1]
    return CoherentBlindTest(
        *row_labels(stations),
        recorded.reshape(recorded_rows, -1),
        simulated.reshape(recorded_rows, realizations, -1),
        {"nearest station": recorded[nearest].reshape(recorded_rows, -1)},
        folds,
        examples,
        lowest_usable_hz=np.repeat(stations.lowest_usable_hz, shape[1]),
        correlations=_row_correlations(traces[:, 0], traces[:, 1]),
        nearest_correlations=_row_correlations(traces[:, 0], traces[:, 3]),
        waveforms=traces[:, :3],
        dt=array.dt,
    )


def _measured_over(motions: list[Record], span: slice) -> Floats:
    return np.array([measured(main_shock(cut(each, span.start, span.stop))) for each in motions])


def _row_correlations(first: Floats, second: Floats) -> Floats:
    """Return Pearson's correlation of each row of one array with the same row of the other.

    It is NaN for the zeros that stand in for a lacking vertical.
    """
    first, second = (rows - rows.mean(axis=-1, keepdims=True) for rows in (first, second))
    sizes = np.linalg.norm(first, axis=-1) * np.linalg.norm(second, axis=-1)
    correlations: Floats = (first * second).sum(axis=-1) / np.where(sizes, sizes, np.nan)
    return correlations
