"""How much deformation the records support."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from .._arrays import Booleans, Floats
from .._parallel.progress import Progress, counted
from .pairs import Pairs, near_pairs
from .plane_fit import PlaneFit

FEWEST_STATIONS = 8
CLEAR_MARGIN = 1.5
SMOOTHINGS = (math.inf, 3.0, 1.0, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001)
_FOLDS = 6
_PIECES = 4
_EXACT = 1e-3
"""A station's squared error below which there is nothing left to explain."""


@dataclass(frozen=True, eq=False)
class Validation:
    """How well maps predict the dissimilarities of stations that took no part in them.

    Attributes
    ----------
    smoothings
        Those that were tried, from infinity, which is plain distance, downward.
    gains
        For each, the share of plain distance's squared error in ln dissimilarity that it removes.
    standard_errors
        Of the gains, from their scatter between stations and between stretches of time.

    """

    smoothings: Floats
    gains: Floats
    standard_errors: Floats

    @property
    def chosen(self) -> int:
        """The index of the smoothing with the most gain, less half its standard error."""
        return int(np.argmax(self.gains - self.standard_errors / 2))

    @property
    def supported(self) -> bool:
        """Whether the chosen map beats plain distance by 1.5 standard errors."""
        return bool(self.gains[self.chosen] > CLEAR_MARGIN * self.standard_errors[self.chosen])


@dataclass(frozen=True, eq=False)
class Replicate:
    """One measurement of the pairs, such as one component's, and those of its stretches of time."""

    whole: Pairs
    pieces: Sequence[Pairs] = ()


def replicated(
    samples: Floats, compare: Callable[[Floats], Floats], xy: Floats, progress: Progress | None
) -> tuple[Floats, list[Replicate]]:
    """Return the components' pooled table, and two replicates: the two, or the halves of one."""
    wholes = list(samples) if len(samples) == 2 else np.array_split(samples[0], 2, axis=1)
    pieces = [piece for whole in wholes for piece in np.array_split(whole, _PIECES, axis=1)]
    tables = [compare(stretch) for stretch in counted(wholes + pieces, progress)]
    first, second, *rest = (near_pairs(xy, table) for table in tables)
    pooled = (tables[0] + tables[1]) / 2 if len(samples) == 2 else compare(samples[0])
    return pooled, [Replicate(first, rest[:_PIECES]), Replicate(second, rest[_PIECES:])]


def cross_validate(
    fit: PlaneFit,
    replicates: Sequence[Replicate],
    station_count: int,
    seed: int,
    progress: Progress | None,
) -> Validation:
    """Return each smoothing's gain over plain distance, leaving out each sixth of the stations.

    Neighbours share the chance features of one short record, and a map that learnt those would
    seem to predict a left-out station. So where there are two replicates, a map is fitted to one
    and tested on the other; and the scatter between its pieces shows how far both could agree by
    chance.
    """
    folds = np.random.default_rng(seed).permutation(station_count) % _FOLDS
    turns = list(product(zip(replicates, reversed(replicates), strict=True), range(_FOLDS)))
    by_turn = [
        _station_errors(fit, fitted.whole, tested, folds == fold)
        for (fitted, tested), fold in counted(turns, progress)
    ]
    trials = np.sum(np.split(np.array(by_turn), len(replicates)), axis=1)
    errors = trials[:, 0].mean(axis=0) + _EXACT
    plain = errors[0].sum()
    ratios = errors.sum(axis=1) / plain
    variances = station_count * (errors - ratios[:, None] * errors[0]).var(axis=1, ddof=1)
    if pieces := len(replicates[0].pieces):
        totals = trials[:, 1:].sum(axis=-1)
        variances += (totals - totals[..., :1]).var(axis=1, ddof=1).mean(axis=0) / pieces
    return Validation(np.array(SMOOTHINGS), 1 - ratios, np.sqrt(variances) / plain)


def _station_errors(fit: PlaneFit, fitted: Pairs, tested: Replicate, held: Booleans) -> Floats:
    """Return the held stations' squared errors, (whole and then pieces, smoothing, station)."""
    errors = np.zeros((1 + len(tested.pieces), len(SMOOTHINGS), len(held)))
    training = fitted[~fitted.touching(held)]
    if not len(training):
        return errors
    maps = [fit.positions(amplitudes) for amplitudes in fit.path(training, SMOOTHINGS)]
    for rows, pairs in zip(errors, [tested.whole, *tested.pieces], strict=True):
        known, unseen = pairs[~pairs.touching(held)], pairs[pairs.touching(held)]
        if not (len(known) and len(unseen)):
            continue
        for row, positions in zip(rows, maps, strict=True):
            squares = np.square(fit.errors(positions, known, unseen))
            for end in (unseen.first, unseen.second):
                row += held * np.bincount(end, squares, len(held))
    return errors
