"""Stations known by their peaks and spectra, without a waveform."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, Integers, as_floats, frozen
from .._errors import InputError, listing
from .._tables.in_memory import Columns
from ..geometry.site_columns import as_sites
from ..geometry.sites import Pick, Sites
from ..records.units import GRAVITY
from .stations import checked_lowest_hz, none_usable

_PEAKS = {"pgv_cm_s": -1.0, "pga_g": 0.0}
_OTHERS = ("d5_75_s", "d5_95_s", "arias_m_s", "cav_m_s")
_PSA = re.compile(r"psa_((?:\d+\.?\d*|\.\d+)(?:e-\d+)?)s_g")
_MOST = {"pga_g": 10.0, "pgv_cm_s": 1000.0, "psa": 30.0}  # Each is over twice the most on record.


def psa_name(period: float) -> str:
    """Return the name of the column of PSA at a period in s."""
    return f"psa_{period:g}s_g"


def period_of(name: str) -> float | None:
    """Return a column's period in s, with 0 for PGA and -1 for PGV; None if it has none."""
    return float(match[1]) if (match := _PSA.fullmatch(name)) else _PEAKS.get(name)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class StationMeasures:
    """Recording sites with intensity measures in place of records.

    Parameters
    ----------
    sites
        Where the stations are.
    columns
        The measures of the average horizontal (the geometric mean, or RotD50), with NaN where one
        is missing. Names carry the units: `pga_g`, `pgv_cm_s`, `psa_0.3s_g` at any period and 5 %
        damping, `d5_75_s`, `d5_95_s`, `arias_m_s` and `cav_m_s`.
    vertical
        The same for the vertical component.
    lowest_usable_hz
        The frequency below which each station's spectrum is not to be trusted; NaN if not known.
    excluded
        Stations that could not be used, each with the reason. Reports list them.

    """

    sites: Sites
    columns: Mapping[str, Floats]
    vertical: Mapping[str, Floats]
    lowest_usable_hz: Floats
    excluded: Mapping[str, str]

    def __init__(
        self,
        sites: Sites | Columns,
        columns: Mapping[str, ArrayLike],
        *,
        vertical: Mapping[str, ArrayLike] | None = None,
        lowest_usable_hz: ArrayLike = np.nan,
        excluded: Mapping[str, str] | None = None,
    ) -> None:
        sites = as_sites(sites)
        lowest = checked_lowest_hz(lowest_usable_hz, len(sites))
        object.__setattr__(self, "sites", sites)
        object.__setattr__(self, "columns", _checked(sites, columns))
        object.__setattr__(self, "vertical", _checked(sites, {} if vertical is None else vertical))
        object.__setattr__(self, "lowest_usable_hz", np.broadcast_to(frozen(lowest), len(sites)))
        object.__setattr__(self, "excluded", dict(excluded or {}))
        if not (self.columns or self.vertical):
            raise InputError("The stations need at least one measure, such as pga_g.")

    def __len__(self) -> int:
        return len(self.sites)

    def __repr__(self) -> str:
        names = [*self.columns, *(f"vertical {name}" for name in self.vertical)]
        return f"StationMeasures({listing(self.ids)}; {listing(names)})"

    def __contains__(self, name: object) -> bool:
        return name in self.sites

    def __getitem__(self, rows: Pick) -> "StationMeasures":
        """Return the stations that names, indices, a slice or a mask pick."""
        if isinstance(rows, str) and rows in self.excluded and rows not in self:
            raise InputError(f"Station {rows} was left out: {self.excluded[rows]}.")
        return self._picked(self.sites.rows(rows), self.excluded)

    @property
    def ids(self) -> tuple[str, ...]:
        """The stations' names."""
        return self.sites.ids

    def spectra(self, *, vertical: bool = False, peaks: bool = False) -> tuple[Floats, Floats]:
        """Return the rising periods in s, and PSA in m/s² as (stations, periods).

        Values that are missing, or below a station's lowest usable frequency, are NaN. With
        `peaks`, PGV in m/s and PGA come first if they are given, as the periods -1 and 0.
        """
        columns = self.vertical if vertical else self.columns
        named = {
            period: name
            for name in columns
            if (period := period_of(name)) is not None and (peaks or period > 0)
        }
        periods = np.array(sorted(named))
        values = np.reshape([columns[named[t]] for t in periods], (len(periods), len(self))).T
        unusable = np.outer(self.lowest_usable_hz, periods) > 1 + 1e-9
        return periods, np.where(unusable, np.nan, values * np.where(periods < 0, 0.01, GRAVITY))

    def without(self, reasons: Mapping[str, str]) -> "StationMeasures":
        """Return the stations less the named ones, which join `excluded` with their reasons."""
        keep = np.flatnonzero([name not in reasons for name in self.ids])
        if not len(keep):
            raise none_usable(reasons)
        return self._picked(keep, {**self.excluded, **reasons})

    def at(self, sites: Sites) -> "StationMeasures":
        """Return the same measures with other facts about their sites, such as a Vs30."""
        return StationMeasures(
            sites,
            self.columns,
            vertical=self.vertical,
            lowest_usable_hz=self.lowest_usable_hz,
            excluded=self.excluded,
        )

    def _picked(self, rows: Integers, excluded: Mapping[str, str]) -> "StationMeasures":
        return StationMeasures(
            self.sites[rows],
            {name: values[rows] for name, values in self.columns.items()},
            vertical={name: values[rows] for name, values in self.vertical.items()},
            lowest_usable_hz=self.lowest_usable_hz[rows],
            excluded=excluded,
        )


def _checked(sites: Sites, columns: Mapping[str, ArrayLike]) -> dict[str, Floats]:
    if not hasattr(columns, "items"):
        raise InputError("Give the measures by name, like {'pga_g': [0.2, 0.1]}.")
    checked = {}
    for given, column in columns.items():
        name = _standard_name(str(given))
        if name in checked:
            raise InputError(f"{name} is given twice. Remove one.")
        values = np.atleast_1d(as_floats(column, name, ndim=(0, 1), allow_nan=True))
        if len(values) != len(sites):
            raise InputError(f"There are {len(sites)} stations but {len(values)} values of {name}.")
        most = _MOST.get("psa" if name.startswith("psa") else name, np.inf)
        for bad, mend in (
            (values <= 0, "It must be above zero, or NaN if it is not known."),
            (values > most, "No earthquake has come near that. Is it in another unit?"),
        ):
            if bad.any():
                row = bad.argmax()
                raise InputError(f"{sites.ids[row]}: {name} is {values[row]:g}. {mend}")
        checked[name] = frozen(values)
    return checked


def _standard_name(name: str) -> str:
    if name in _PEAKS or name in _OTHERS:
        return name
    if period := period_of(name):
        return psa_name(period)
    raise InputError(
        f"{name!r} is not a measure. Use {listing([*_PEAKS, *_OTHERS])}, or a name like psa_0.3s_g."
    )
