"""Finding the measures that cannot be right, such as those in another unit.

Each value is divided by what the published models expect. That ratio is then compared with the
station's other values', and the station as a whole with its neighbours. The horizontal and the
vertical are judged apart, so the outcome does not depend on which components are simulated.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from .._arrays import Floats, Integers
from .._errors import listing, warn
from ..geometry.event import Event
from ..geometry.site_columns import VS30_RANGE
from ..geometry.sites import Sites
from ..network.station_measures import StationMeasures, period_of
from ..network.stations import Stations
from ..prediction.boore import bssa14
from ..prediction.models import PGA, significant_durations, vertical_ratio
from ..records.units import GRAVITY
from .site_terms import DEFAULT_VS30

Data = TypeVar("Data", bound=Stations | StationMeasures | None)

IMPOSSIBLE_RATIO = 40.0
"""How far a whole station may be from its neighbours and still be used."""

# Halfway, in the logarithm, between a sound value and one that is out by a factor of 100.
_ODD = math.log(10)
_MOST_ALLOWED_FOR = math.log(3)
# Farther off, the model's short periods fade too fast. Its spectrum is then only scaled.
_MODEL_REACH_KM, _DECAY_BEYOND = 300.0, 2.0
_FEWEST_FOR_A_COLUMN = 3
_NEIGHBOURS, _OWN_COMPARED = 6, 3
_CLOSE_KM, _CLOSE_RATIO = 0.05, 2.0
_DURATIONS = ("d5_75_s", "d5_95_s")
# How each grows with the amplitude, and the period in s that it follows most closely.
_INTEGRALS, _INTEGRALS_PERIOD_S = {"arias_m_s": 2.0, "cav_m_s": 1.0}, 0.3
_AS_PERIODS = {-1.0: 1.0, 0.0: 0.05}  # The same for PGV and PGA.
_MOST_NAMED = 20


class _Finding(NamedTuple):
    """Some of a station's values, how far they are from what, and whether they are set aside."""

    rows: Sequence[int]
    names: Sequence[str]
    excess: float
    words: str
    dropped: bool = True


def screened(event: Event, data: Data) -> Data:
    """Return measures without the values that cannot be right, which a warning names.

    Records, or None, are returned as they are.
    """
    return screened_together([(event, data)], named=False)[0][1]


def screened_together(
    pairs: Iterable[tuple[Event, Data]], *, named: bool = True
) -> list[tuple[Event, Data]]:
    """Return several earthquakes' measures as `screened` does, with one set of warnings."""
    result, notes = [], list[tuple[_Finding, str]]()
    for event, data in pairs:
        kept = data
        if isinstance(data, StationMeasures):
            kept, own = _screened(event, data)  # type: ignore[assignment]
            of = f" in {event.name}" if named and event.name else ""
            notes += [
                (each, f"{listing((data.ids[k] for k in each.rows), 3)}{of} ({each.words})")
                for each in own
            ]
        result.append((event, kept))
    notes.sort(key=lambda note: -abs(note[0].excess))
    for dropped, lead in ((True, "Out of scale, and not simulated from"), (False, "Used, but odd")):
        if words := [text for finding, text in notes if finding.dropped == dropped]:
            warn(f"{lead}: {listing(words, _MOST_NAMED)}. Check the values and their units.")
    return result


def times(log_ratio: float, more: str = "stronger", less: str = "weaker") -> str:
    """Return a ratio in words, such as '12 times weaker'."""
    return f"{math.exp(abs(log_ratio)):.3g} times {more if log_ratio > 0 else less}"


def _screened(event: Event, measures: StationMeasures) -> tuple[StationMeasures, list[_Finding]]:
    vs30 = measures.sites.vs30
    impossible = (vs30 < VS30_RANGE[0]) | (vs30 > VS30_RANGE[1])
    findings = [
        _Finding([row], (), math.inf, f"its Vs30 is {vs30[row]:g} m/s")
        for row in np.flatnonzero(impossible).tolist()
    ]
    given = measures.sites.replace(vs30=np.where(impossible, np.nan, vs30))
    sites = event.with_distances(given)
    # With Rrup for Rjb, a deep earthquake is compared with one as far away.
    near = np.minimum(sites.rrup_km, _MODEL_REACH_KM)
    sites = sites.replace(vs30=np.nan_to_num(sites.vs30, nan=DEFAULT_VS30), rjb_km=near)
    parts = []
    for prefix, part in (("", measures.columns), ("vertical ", measures.vertical)):
        parts.append(columns := {name: values.copy() for name, values in part.items()})
        if columns:
            ratios = _log_ratios(event, sites, measures, bool(prefix))
            for finding in _Judge(list(columns), ratios, sites, prefix).findings(columns):
                findings.append(finding)
                for name in finding.names if finding.dropped else ():
                    columns[name][finding.rows] = np.nan
    if not any(finding.dropped for finding in findings):
        return measures, findings
    lowest, excluded = measures.lowest_usable_hz, measures.excluded
    kept = StationMeasures(
        given, parts[0], vertical=parts[1], lowest_usable_hz=lowest, excluded=excluded
    )
    empty = np.asarray(np.isnan([*parts[0].values(), *parts[1].values()]).all(axis=0))
    reasons = {kept.ids[row]: each.words for each in findings for row in each.rows if empty[row]}
    return (kept.without(reasons) if len(reasons) < len(kept) else kept), findings


def _log_ratios(event: Event, sites: Sites, measures: StationMeasures, vertical: bool) -> Floats:
    """Return the ln of each usable value over the published models', (stations, measures)."""
    periods, values = measures.spectra(vertical=vertical, peaks=True)
    with_peak = np.append(periods, PGA)
    beyond = np.maximum(sites.rrup_km[:, None] / _MODEL_REACH_KM, 1)
    expected = bssa14(event, sites, with_peak).median / beyond**_DECAY_BEYOND
    if vertical:
        expected = expected * vertical_ratio(event, sites, with_peak)
    by_period = dict(zip(periods.tolist(), (values / expected[:, :-1]).T, strict=True))
    short, long = significant_durations(event, sites).median.T[:2]
    rms = (
        expected[:, -1] / 4
    )  # Over D5-95, a record's peak is about four times its root mean square.
    others = {
        "d5_75_s": short,
        "d5_95_s": long,
        "arias_m_s": math.pi / (2 * GRAVITY) * rms**2 * long,
        "cav_m_s": rms * long,
    }
    columns = measures.vertical if vertical else measures.columns
    ratios = [
        column / others[name] if (period := period_of(name)) is None else by_period[period]
        for name, column in columns.items()
    ]
    logs: Floats = np.log(ratios).T
    return logs


@dataclass(eq=False)
class _Judge:
    """One direction's `_log_ratios`, in which a value that is set aside becomes NaN."""

    names: list[str]
    ratios: Floats
    sites: Sites
    prefix: str

    def __post_init__(self) -> None:
        periods = [period_of(name) for name in self.names]
        self.peaks = np.array([period is not None for period in periods])
        self.powers = np.array([_INTEGRALS.get(n, float(n not in _DURATIONS)) for n in self.names])
        axis = np.log(
            [_INTEGRALS_PERIOD_S if t is None else _AS_PERIODS.get(t, t) for t in periods]
        )
        # For each measure, the other peaks and spectra, with the likest first.
        self.likest = [
            [k for k in np.argsort(np.abs(axis - here), kind="stable") if self.peaks[k] and k != at]
            for at, here in enumerate(axis)
        ]

    def findings(self, columns: Mapping[str, Floats]) -> list[_Finding]:
        """Return what is odd: whole columns, single values, stations, close pairs, durations."""
        found = self._whole_columns() + self._against_own_values()
        found += self._against_neighbours() + self._close_pairs(columns)
        if all(name in columns for name in _DURATIONS):
            short, long = (columns[name] for name in _DURATIONS)
            judged = ~np.isnan(self.ratios[:, [*map(self.names.index, _DURATIONS)]]).any(axis=1)
            for row in np.flatnonzero(judged & (short > long)).tolist():
                words = f"its {self.prefix}d5_75_s is longer than its d5_95_s"
                found.append(_Finding([row], _DURATIONS, _ODD, words))
        return found

    def _whole_columns(self) -> list[_Finding]:
        found = list[_Finding]()
        while True:
            departures = self._departures(self.ratios)
            gaps, enough = _medians(departures.T), (~np.isnan(departures)).sum(axis=0)
            if not (odd := (np.abs(gaps) > _ODD) & (enough >= _FEWEST_FOR_A_COLUMN)).any():
                return found
            at = int(np.argmax(np.where(odd, np.abs(gaps) + np.abs(_medians(self.ratios.T)), 0)))
            rows = np.flatnonzero(~np.isnan(self.ratios[:, at])).tolist()
            found.append(self._set_aside(rows, at, gaps[at]))

    def _against_own_values(self) -> list[_Finding]:
        departures = self._departures(self.ratios)
        # The spectrum may have another shape than the model's here, but not by much.
        usual = np.column_stack([self._around(column)[0] for column in departures.T])
        allowed = np.clip(usual, -_MOST_ALLOWED_FOR, _MOST_ALLOWED_FOR)
        level, found = self._around(self._levels())[0], []
        for row in np.flatnonzero((np.abs(departures - allowed) > _ODD).any(axis=1)).tolist():
            own = self.ratios[row : row + 1]
            while (odd := np.abs(gaps := self._departures(own)[0] - allowed[row]) > _ODD).any():
                # Two values may each make the other look odd. The neighbours and model decide.
                blame = np.abs(gaps) + np.abs(own[0] - self.powers * level[row])
                at = int(np.argmax(np.where(odd, blame, 0)))
                found.append(self._set_aside([row], at, gaps[at]))
        return found

    def _set_aside(self, rows: list[int], at: int, gap: float) -> _Finding:
        self.ratios[rows, at] = np.nan
        basis = "the other measures imply" if self.powers[at] else "is usual"
        words = f"{self.prefix}{self.names[at]} is {times(gap, 'more', 'less')} than {basis}"
        return _Finding(rows, [self.names[at]], gap, words)

    def _against_neighbours(self) -> list[_Finding]:
        levels = self._levels()
        around, counts = self._around(levels)
        found, scaled = [], ~np.isnan(self.ratios) & (self.powers > 0)
        # Where all that a station has is Arias intensity, it is that which is out by the factor.
        gaps = (levels - around) * np.where(scaled, self.powers, 2).min(axis=1)
        # What two stations agree on is not the fault of either, and the model has its reach.
        if len(pair := np.flatnonzero(~np.isnan(levels))) == 2 and np.ptp(levels[pair]) < _ODD / 2:
            return []
        gaps[(counts < 2) & (self.sites.rrup_km > _MODEL_REACH_KM)] = 0
        for row in np.flatnonzero(np.abs(gaps) > _ODD).tolist():
            names = [self.names[at] for at in np.flatnonzero(scaled[row])]
            words = f"its {self.prefix}{listing(names, 3)} {'is' if len(names) == 1 else 'are'} "
            words += (
                f"{times(gaps[row])} than {'its neighbours' if counts[row] > 1 else 'the model'}"
            )
            dropped = bool(counts[row] > 1 and abs(gaps[row]) > math.log(IMPOSSIBLE_RATIO))
            found.append(_Finding([row], names, gaps[row], words, dropped))
            self.ratios[row, scaled[row]] = np.nan
        return found

    def _close_pairs(self, columns: Mapping[str, Floats]) -> list[_Finding]:
        from scipy.spatial import KDTree

        pairs = KDTree(self.sites.positions).query_pairs(_CLOSE_KM, output_type="ndarray")
        logs = np.where(np.isnan(self.ratios), np.nan, np.log([*columns.values()]).T)
        peaks = logs[:, self.peaks]
        gaps, found = _medians(peaks[pairs[:, 0]] - peaks[pairs[:, 1]]), []
        for at in np.flatnonzero(np.abs(gaps) > math.log(_CLOSE_RATIO)):
            row, other = pairs[at].tolist()
            words = f"its {self.prefix}shaking is {times(gaps[at])} than {self.sites.ids[other]}'s"
            found.append(
                _Finding([row], (), gaps[at], f"{words}, though they stand together", False)
            )
        return found

    def _departures(self, ratios: Floats) -> Floats:
        """Return each value less what the station's likest others imply; NaN if it has none."""
        departures = ratios.copy()
        for at in np.flatnonzero(self.powers):
            others = ratios[:, self.likest[at]]
            first = np.argsort(np.isnan(others), axis=1, kind="stable")[:, :_OWN_COMPARED]
            departures[:, at] -= self.powers[at] * _medians(np.take_along_axis(others, first, 1))
        return departures

    def _levels(self) -> Floats:
        """Return the ln of each station's amplitude over the model's."""
        return _medians(self.ratios[:, self.powers > 0] / self.powers[self.powers > 0])

    def _around(self, values: Floats) -> tuple[Floats, Integers]:
        """Return the median of the nearest other stations' values, and how many those are.

        The model counts as one or two more, of zero, so that the median is always one of them.
        """
        from scipy.spatial import KDTree

        known, positions = np.flatnonzero(~np.isnan(values)), self.sites.positions
        if not len(known):
            return np.zeros(len(values)), np.zeros(len(values), np.intp)
        ranks = list(range(1, min(_NEIGHBOURS + 1, len(known)) + 1))
        near = known[KDTree(positions[known]).query(positions, ranks)[1]]
        votes = np.where(near == np.arange(len(values))[:, None], np.nan, values[near])
        counts = (~np.isnan(votes)).sum(axis=1)
        model = np.column_stack([np.zeros(len(values)), np.where(counts % 2, 0, np.nan)])
        return _medians(np.hstack([votes, model])), counts


def _medians(rows: Floats) -> Floats:
    """Return the median of each row's values that are not NaN, or NaN if it has none."""
    ordered = np.sort(np.column_stack([rows, np.full(len(rows), np.nan)]), axis=1)
    counts = (~np.isnan(rows)).sum(axis=1)
    middle = np.column_stack([np.maximum(counts - 1, 0) // 2, counts // 2])
    medians: Floats = np.take_along_axis(ordered, middle, axis=1).mean(axis=1)
    return medians
