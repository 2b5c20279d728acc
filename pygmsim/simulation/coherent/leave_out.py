"""Leaving stations out, to see how well their waveforms are predicted."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..._arrays import Booleans, Floats, Integers
from ..._parallel.progress import Progress, counted
from ...geometry.event import Event
from ...network.stations import Stations
from ...records.onset import main_shock
from ...records.record import Record
from ...records.transforms import cut
from ..blind import measuring
from ..blind.comparison import BlindTest, fold_numbers, nearest_stations
from ..blind.demands import DUCTILE_PERIODS
from ..blind.rows import Rows, rows_of
from .array import AlignedArray
from .field import WaveField
from .source import settled

Refit = Callable[[Booleans], tuple[list[WaveField], Floats]]
"""From the stations to keep, each component's field and the other stations' places in it."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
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
    event: Event,
    stations: Stations,
    array: AlignedArray,
    refit: Refit,
    *,
    coherency: str,
    realizations: int,
    seed: int,
    folds: int | None,
    progress: Progress | None,
) -> CoherentBlindTest:
    """Return the test in which each fold, or each station, is simulated from the others."""
    fold = fold_numbers(len(stations), folds, seed)
    rows = rows_of(stations, None, stations.components)
    row_at = {place: row for row, place in rows.with_records()}
    windows = [array.strong_window(index) for index in range(len(array.samples))]
    simulated = np.empty((len(row_at), realizations, len(measuring.MEASURES)))
    strengths = np.empty((len(stations), len(windows), len(DUCTILE_PERIODS)))
    traces = np.empty((len(row_at), 3, windows[0].stop - windows[0].start))
    examples = {}
    for number in counted(range(fold.max() + 1), progress):
        left_out = np.flatnonzero(fold == number).tolist()
        fields, xy = refit(fold != number)
        for index, (waves, window) in enumerate(zip(fields, windows, strict=True)):
            drawn = waves.deviations(xy, [(seed, number, index, k) for k in range(realizations)])
            for at, mean, own in zip(left_out, waves.mean(xy), drawn.swapaxes(0, 1), strict=True):
                if (row := row_at.get((at, index))) is None:
                    continue
                motions = [Record(settled(mean, each, array.dt), array.dt) for each in own]
                span = array.recording(index, at)
                simulated[row], strengths[at, index] = measuring.of_motions(
                    [main_shock(cut(motion, span.start, span.stop)) for motion in motions],
                    rows.lowest_usable_hz[at],
                )
                compared = (array.samples[index, at], mean, motions[0].acceleration)
                traces[row] = [trace[window] for trace in compared]
                examples[row] = main_shock(motions[0])
    recorded, nearest = rows.recorded(strengths), _nearest_rows(stations, rows, fold)
    borrowed = recorded[nearest]
    borrowed[:, measuring.DUCTILE] = np.nan  # Those are of another station's oscillators.
    return CoherentBlindTest(
        rows.station_ids,
        rows.labels,
        recorded,
        simulated,
        {"nearest station": borrowed},
        folds,
        examples,
        lowest_usable_hz=rows.lowest_usable_hz[rows.stations],
        rrup_km=event.with_distances(stations.sites).rrup_km[rows.stations],
        coherency=coherency,
        correlations=_row_correlations(traces[:, 0], traces[:, 1]),
        nearest_correlations=_row_correlations(traces[:, 0], traces[nearest, 0]),
        waveforms=traces,
        dt=array.dt,
    )


def _nearest_rows(stations: Stations, rows: Rows, fold: Integers) -> Integers:
    """Return, for each row, that of the nearest record of its component outside its fold."""
    nearest = np.empty(len(rows.stations), dtype=np.intp)
    for members in rows.by_direction():
        own = rows.stations[members]
        nearest[members] = members[nearest_stations(stations[own], fold[own])]
    return nearest


def _row_correlations(first: Floats, second: Floats) -> Floats:
    """Return Pearson's correlation of each row of one array with the same row of the other.

    It is NaN for a station that was not recording.
    """
    first, second = (rows - rows.mean(axis=-1, keepdims=True) for rows in (first, second))
    sizes = np.linalg.norm(first, axis=-1) * np.linalg.norm(second, axis=-1)
    correlations: Floats = (first * second).sum(axis=-1) / np.where(sizes, sizes, np.nan)
    return correlations
