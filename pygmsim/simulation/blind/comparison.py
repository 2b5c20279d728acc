"""Comparing simulated motions with records that took no part in making them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from scipy import spatial, special

from ..._arrays import Booleans, Floats, Integers, whole
from ..._errors import InputError, listing, plural
from ..._random import generator
from ...network.components import VERTICAL
from ...network.station_measures import period_of
from ...network.stations import Stations
from ...records.measures import measure_names
from ...records.record import Record
from .demands import PULSE_SHARE
from .measuring import MEASURES as MEASURES
from .measuring import PERIODS as PERIODS
from .rows import HORIZONTAL

_POOLED = [MEASURES.index(name) for name in measure_names() if name.startswith("psa")]


@dataclass(frozen=True, eq=False)
class Scores(dict[str, Mapping[str, float]]):
    """How well one predictor did, by measure. Errors are ln(predicted / recorded).

    It is also a dict of its first four attributes, which `pandas.DataFrame` makes a table of.

    Attributes
    ----------
    bias, rms_error
        The errors' mean and root mean square.
    coverage
        The fraction of records inside the realizations' 90 % interval. Empty for a baseline.
    counts
        The number of records that were compared.
    psa_error
        The root mean square over the nine periods from 0.05 to 5 s of the tables of results.

    """

    bias: Mapping[str, float]
    rms_error: Mapping[str, float]
    coverage: Mapping[str, float]
    counts: Mapping[str, int]
    psa_error: float

    def __post_init__(self) -> None:
        self.update({each.name: getattr(self, each.name) for each in fields(self)[:-1]})

    def __hash__(self) -> int:  # type: ignore[override]
        return id(self)


@dataclass(frozen=True, eq=False, repr=False)
class BlindTest:
    """Records, beside what a model made of their places without them.

    There is a row for each station and component, and a column for each of `measures`. What a
    station did not measure, or a baseline cannot predict, is NaN.

    Attributes
    ----------
    station_ids, components
        Each row's station and component.
    recorded
        The records' measures, (rows, measures).
    simulated
        The simulated motions' measures, (rows, realizations, measures).
    baselines
        Simpler predictors' estimates by name, each shaped like `recorded`.
    folds
        The number of groups of stations that were left out in turn, with a full refit for each.
        None if stations were left out singly, under covariances fitted once to all of them.
    examples
        The first realization of some rows' motions, by row.
    lowest_usable_hz
        The lowest frequency at which each row's record can be trusted; NaN if it is not known.
    rrup_km
        Each row's distance from the rupture; NaN if the model does not use it.
    steered
        The measures that the motions were matched to. The others are the harder test.
    coherency
        The name of the coherency that the motions were made with, or None.

    """

    station_ids: tuple[str, ...] = field(repr=False)
    components: tuple[str, ...] = field(repr=False)
    recorded: Floats = field(repr=False)
    simulated: Floats = field(repr=False)
    baselines: Mapping[str, Floats] = field(repr=False)
    folds: int | None = None
    examples: Mapping[int, Record] = field(default_factory=dict, repr=False)
    lowest_usable_hz: Floats | float = field(default=np.nan, repr=False, kw_only=True)
    rrup_km: Floats | float = field(default=np.nan, repr=False, kw_only=True)
    steered: frozenset[str] = field(default=frozenset(), repr=False, kw_only=True)
    coherency: str | None = field(default=None, repr=False, kw_only=True)

    def __repr__(self) -> str:
        rows, realizations = self.simulated.shape[:2]
        how = f"in {self.folds} folds" if self.folds else "left out singly"
        counts = f"{plural(rows, 'row')} {how}, {plural(realizations, 'realization')}"
        return f"{type(self).__name__}({counts}; PSA error {self.scores().psa_error:.2f})"

    @property
    def measures(self) -> tuple[str, ...]:
        """The columns' names, which carry their units."""
        return MEASURES[: self.recorded.shape[1]]

    @property
    def median(self) -> Floats:
        """The median over realizations, (rows, measures)."""
        median: Floats = np.exp(np.median(np.log(self.simulated), axis=1))
        return median

    @property
    def interval(self) -> tuple[Floats, Floats]:
        """The ends of Student's 90 % prediction interval, from the realizations' logarithms."""
        logs = np.log(self.simulated)
        count = logs.shape[1]
        reach = special.stdtrit(count - 1, 0.95) * np.sqrt(1 + 1 / count) * logs.std(axis=1, ddof=1)
        return np.exp(logs.mean(axis=1) - reach), np.exp(logs.mean(axis=1) + reach)

    @property
    def coverage(self) -> Mapping[str, float]:
        """By measure, the fraction of records that lie inside the 90 % interval."""
        return self.scores().coverage

    @property
    def usable(self) -> Booleans:
        """Whether each record can be trusted for each measure, (rows, measures)."""
        periods = np.array([max(period_of(name) or 0, 0) for name in self.measures])
        lowest = np.broadcast_to(self.lowest_usable_hz, len(self.recorded))
        usable: Booleans = ~(lowest[:, None] * periods > 1 + 1e-9)
        return usable

    @property
    def pulses(self) -> tuple[float, float]:
        """The share of the records that are pulses, and that of the motions made for them."""
        column = MEASURES.index("strongest_cycle")
        rows = np.flatnonzero(~np.isnan(self.recorded[:, column]))
        if not len(rows):
            return np.nan, np.nan
        cycles = self.recorded[rows, column], self.simulated[rows, :, column]
        recorded, simulated = (float(np.mean(each > PULSE_SHARE)) for each in cycles)
        return recorded, simulated

    def where(self, component: str | None = None, within_km: float | None = None) -> "BlindTest":
        """Return the rows of one component, or of any "horizontal", and those near the rupture."""
        names = np.array(self.components)
        chosen = np.ones(len(names), dtype=bool)
        if component is not None:
            chosen = names != VERTICAL if component == HORIZONTAL else names == component
        if within_km is not None:
            chosen &= np.less_equal(self.rrup_km, within_km)
        if not len(rows := np.flatnonzero(chosen)):
            raise InputError(
                f"No row is so near, or of that component: {listing(np.unique(names))}."
            )
        return self._derived(rows, names[rows].tolist(), lambda values: values[rows])

    def vertical_ratio(self) -> "BlindTest":
        """Return the test of each station's vertical over the geometric mean of its horizontals."""
        level: dict[str, list[int]] = {}
        for row, (name, component) in enumerate(
            zip(self.station_ids, self.components, strict=True)
        ):
            level.setdefault(name, []).extend([row] * (component != VERTICAL))
        pairs = [
            (row, level[name])
            for row, name in enumerate(self.station_ids)
            if self.components[row] == VERTICAL and level[name]
        ]
        if not pairs:
            raise InputError("No station has a vertical and a horizontal: use component='all'.")

        def ratios(values: Floats) -> Floats:
            return np.array(
                [values[up] / np.exp(np.log(values[h]).mean(axis=0)) for up, h in pairs]
            )

        return self._derived(np.array([up for up, _ in pairs]), ["V/H"] * len(pairs), ratios)

    def scores(self, baseline: str | None = None, *, usable_only: bool = False) -> Scores:
        """Return the scores of the realizations' median, or of a named baseline.

        A filtered record is too weak at periods beyond its usable band, so a model that honours
        the band looks too strong beside it. `usable_only` leaves out those comparisons.
        """
        if baseline is not None and baseline not in self.baselines:
            raise InputError(f"There is no baseline {baseline!r}: {', '.join(self.baselines)}.")
        errors = np.log((self.baselines[baseline] if baseline else self.median) / self.recorded)
        counted = ~np.isnan(errors) & (self.usable if usable_only else True)
        counts = counted.sum(axis=0)

        def mean(values: Floats | Booleans) -> Floats:
            means: Floats = np.where(counted, values, 0).sum(axis=0) / np.where(
                counts, counts, np.nan
            )
            return means

        pooled = np.square(errors[:, _POOLED][counted[:, _POOLED]])
        return Scores(
            bias=_by_measure(mean(errors)),
            rms_error=_by_measure(np.sqrt(mean(np.square(errors)))),
            coverage={} if baseline else _by_measure(mean(self._inside())),
            counts=_by_measure(counts),
            psa_error=float(np.sqrt(pooled.mean())) if pooled.size else np.nan,
        )

    def _derived(self, rows: Integers, components: list[str], of: Any) -> "BlindTest":
        """Return a test of some rows, whose values a function takes from this one's."""
        count, same = len(self.recorded), set(components) <= set(self.components)
        return BlindTest(
            tuple(self.station_ids[row] for row in rows),
            tuple(components),
            of(self.recorded),
            of(self.simulated),
            {name: of(values) for name, values in self.baselines.items()},
            self.folds,
            {
                k: self.examples[r]
                for k, r in enumerate(rows.tolist())
                if same and r in self.examples
            },
            lowest_usable_hz=np.broadcast_to(self.lowest_usable_hz, count)[rows],
            rrup_km=np.broadcast_to(self.rrup_km, count)[rows],
            steered=self.steered,
            coherency=self.coherency,
        )

    def _inside(self) -> Booleans:
        low, high = self.interval
        return (low <= self.recorded) & (self.recorded <= high)


def fold_numbers(count: int, folds: int | None, seed: int) -> Integers:
    """Return the group in which each station is left out: a random one of `folds`, or its own."""
    if count < 2:
        raise InputError("A blind test needs at least two stations, and there is only one.")
    if folds is None:
        return np.arange(count)
    if whole(folds, "folds", least=2) > count:
        raise InputError(f"{count} stations cannot be split into {folds} folds.")
    numbers: Integers = generator(seed).permutation(count) % folds
    return numbers


def nearest_stations(stations: Stations, fold: Integers) -> Integers:
    """Return the row of each station's nearest neighbour outside its own fold."""
    positions = stations.sites.positions
    distances = spatial.distance.cdist(positions, positions)
    same: Booleans = fold[:, None] == fold
    nearest: Integers = np.where(same, np.inf, distances).argmin(axis=1)
    return nearest


def _by_measure(values: Floats | Integers) -> Mapping[str, Any]:
    return dict(zip(MEASURES, values.tolist(), strict=False))
