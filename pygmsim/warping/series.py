"""Checking the series and the settings of a warping, before any pair is computed."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats, whole
from .._core.dtw import Warper, within
from .._errors import InputError, warn
from ..records.record import Record

Series = ArrayLike | Record | Sequence[Record]

# Sums of the squares of larger samples could overflow.
LARGEST_SAMPLE = 1e140


@dataclass(eq=False, slots=True)
class Samples:
    """A series as an array (samples, components), its name in messages, and any time step."""

    values: Floats
    name: str
    dt: float | None = None

    def __len__(self) -> int:
        return len(self.values)


def samples_of(series: Series, name: str) -> Samples:
    """Return the checked samples of an array, a record, or the records of one station."""
    if type(series) is np.ndarray and _ready(series):
        return Samples(series[:, None], name)
    if isinstance(series, Record):
        series = [series]
    if isinstance(series, Sequence) and series and all(isinstance(x, Record) for x in series):
        return _record_samples(cast(Sequence[Record], series), name)
    values = as_floats(cast(ArrayLike, series), name, ndim=(1, 2))
    values = values.reshape(len(values), -1)
    if not within(values.ravel(), LARGEST_SAMPLE):
        raise InputError(f"{name} has values beyond ±{LARGEST_SAMPLE:g}. Scale every series down.")
    if len(values) <= 3 and values.shape[1] > 32:
        warn(
            f"{name} is read as {len(values)} sample(s) of {values.shape[1]} components. "
            "If time runs along its second axis, transpose it."
        )
    return Samples(values, name)


def samples_of_each(collection: Iterable[Series], name: str) -> list[Samples]:
    """Return the checked samples of every series in a collection."""
    if not np.iterable(collection) or isinstance(collection, Mapping):
        raise InputError(f"{name} must be a list of series, not a {type(collection).__name__}.")
    each = [samples_of(series, f"{name}[{index}]") for index, series in enumerate(collection)]
    if not each:
        raise InputError(f"{name} is empty.")
    return each


def checked_warper(
    series: Sequence[Samples],
    p: float,
    radius: int | None,
    open_start: bool,
    open_end: bool,
    *,
    against_first: bool = False,
) -> Warper:
    """Return the kernel for comparing every two of the series, or only the first with the rest."""
    if not (isinstance(p, (int, float, Real)) and float(p) > 0):
        raise InputError(f"p must be a positive number or infinity, not {p!r}.")
    _check_alike(series)
    if radius is not None:
        lengths = [len(one.values) for one in series]
        shortest, longest = (series[lengths.index(end(lengths))] for end in (min, max))
        radius = min(whole(radius, "radius", least=0), len(longest))
        if not open_end:
            one = series[0] if against_first else shortest
            _check_radius(radius, one, max(shortest, longest, key=lambda x: abs(len(x) - len(one))))
    return Warper([one.values for one in series], p, radius, open_start, open_end)


def _ready(array: Floats) -> bool:
    """Return whether an array needs no other check, which would cost as much as a short pair."""
    plain = array.ndim == 1 and array.size > 0 and array.dtype == np.float64
    return (
        plain and array.flags.c_contiguous and array.flags.aligned and within(array, LARGEST_SAMPLE)
    )


def _record_samples(records: Sequence[Record], name: str) -> Samples:
    first = records[0]
    name = f"{name} ({first.station})" if first.station else name
    if any(len(one) != len(first) or not _same_step(one.dt, first.dt) for one in records):
        found = ", ".join(f"{len(one)} samples at {one.dt:g} s" for one in records)
        raise InputError(f"The components of {name} must be sampled alike, but have {found}.")
    values = samples_of(np.column_stack([one.acceleration for one in records]), name).values
    return Samples(values, name, first.dt)


def _same_step(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-6)


def _check_alike(series: Sequence[Samples]) -> None:
    first = series[0]
    for one in series:
        if one.values.shape[1] != first.values.shape[1]:
            raise InputError(
                f"{first.name} has {first.values.shape[1]} component(s), but {one.name} has "
                f"{one.values.shape[1]}. Give each the shape (samples, components)."
            )
    steps = [(one.name, one.dt) for one in series if one.dt is not None]
    for name, dt in steps:
        if not _same_step(dt, steps[0][1]):
            raise InputError(
                f"{steps[0][0]} has a time step of {steps[0][1]:g} s, but {name} has {dt:g} s. "
                "Bring them to one step with resample()."
            )


def _check_radius(radius: int, a: Samples, b: Samples) -> None:
    needed = abs(len(a) - len(b))
    if radius < needed:
        raise InputError(
            f"No path within radius {radius} joins {a.name}, of {len(a)} samples, and {b.name}, "
            f"of {len(b)}. Use radius {needed} or more, or open_end=True."
        )
