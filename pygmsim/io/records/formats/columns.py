"""Plain columns: one or more series, with or without times, titles and a header in prose."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from ...._arrays import Floats
from ...._errors import InputError
from ....records.record import Record
from ..channel import Channel, not_acceleration
from ..parsing.cells import Grid, even_step, read_grid
from ..parsing.labels import SECONDS
from ..parsing.prose import (
    names_spectrum,
    stated_count,
    stated_scaling,
    stated_step,
    stated_unit,
)
from ..parsing.text import Text
from ..parsing.titles import Title, titles_and_prose
from .stamp import is_stamp, number_lines, stamp, stamped

_MOST_UNTITLED = 100
_FEWEST_TIMES = 50
_UNIX_TIMES = (1e8, 1e10)  # No clock but the seconds since 1970 counts so high.


def read(text: Text) -> list[Channel]:
    """Return each column of acceleration."""
    grid = _unfolded(read_grid(text))
    grid, titles, prose = _titled(grid, [line for line in grid.header if not is_stamp(line)])
    if titles and titles[0].quantity == "spectra":
        raise not_acceleration("spectra")
    table = _table(grid, grid.count or stated_count(prose), titled=bool(titles))
    if names_spectrum(prose) and table.min() >= 0:
        raise not_acceleration("spectra")
    clock, dt, first = _time_column(table, titles, grid.dt or stated_step(prose))
    dated = _UNIX_TIMES[0] < first < _UNIX_TIMES[1]
    places = [
        place
        for place in range(table.shape[1])
        if clock is None or not np.array_equal(table[:, place], table[:, clock])
    ]
    if dt and clock is not None and not titles and _runs_along_rows(table[:, places]):
        table, dt, places = table[:, places].reshape(-1, 1), dt / len(places), [0]
    titled = {place: titles[place] for place in places} if titles else _untitled(table, places)
    if len(table) > _FEWEST_TIMES:  # No ground motion rises evenly from first to last.
        titled = {at: t for at, t in titled.items() if t.unit or not even_step(table[:, at])}
    channels = [
        Channel(
            table[:, place],
            dt,
            title.unit or stated_unit([title.quantity or "", *prose], text.name),
            component=title.name,
            start_time=datetime.fromtimestamp(first, UTC) if dated else None,
            start_s=0.0 if dated else first,
        )
        for place, title in _accelerations(titled).items()
    ]
    if grid.header and is_stamp(grid.header[0]) and len(channels) == 1:
        return [stamped(channels[0], grid.header[0])]
    if any(_is_like_a_spectrum(channel.samples) for channel in channels):
        channels[0].doubts.append("its values are one smooth hump above 0. Is it a spectrum?")
    if scaling := stated_scaling(prose):
        channels[0].doubts.append(f"its header says {scaling!r}. That factor is not applied.")
    if text.padded:
        channels[0].doubts.append("it ends in NUL bytes. Has it lost its last rows?")
    return channels


def written(record: Record) -> dict[str, bytes]:
    """Return the file's content, under the ending that its name needs: none."""
    header = (
        f"# {stamp(record)}\n# NPTS = {len(record)}\n# DT = {record.dt!r} s\n"
        "#       Time [s] Acceleration [m/s2]\n"
    )
    table = np.column_stack([record.times, record.acceleration])
    return {"": header.encode() + number_lines(table, 2)}


def _unfolded(grid: Grid) -> Grid:
    """Return rows that each hold several times, with their values, as one time a row."""
    for width in range(2, min(grid.width // 2, _MOST_UNTITLED) + 1):
        times = grid.values[::width]
        if grid.width % width or len(times) <= grid.width or np.mean(np.diff(times) > 0) < 0.9:
            continue
        # The titles are repeated too.
        repeated = rf"^[#%\s]*(\S.{{2,80}}?)(?:[\s,;]+\1){{{grid.width // width - 1}}}$"
        return replace(grid, width=width, header=[re.sub(repeated, r"\1", h) for h in grid.header])
    return grid


def _titled(grid: Grid, header: list[str]) -> tuple[Grid, list[Title], list[str]]:
    """Return the grid less an outer column that only numbers its rows, its titles and its prose."""
    width = grid.width
    place = next((at for at in (0, width - 1) if _counts_rows(grid.values[at::width])), None)
    if width == 1 or place is None:
        return grid, *titles_and_prose(header, width)
    rest = replace(grid, values=np.delete(grid.values, np.s_[place::width]), width=width - 1)
    # pandas and R leave that column without a title.
    header = [re.sub(r'^(?:""|Unnamed: 0)?[,;\t]', "", line) for line in header]
    with suppress(InputError):
        titles, prose = titles_and_prose(header, rest.width)
        if titles and (rest.width > 1 or titles[0].quantity == "acceleration"):
            return rest, titles, prose
    titles, prose = titles_and_prose(header, width)
    timed = rest.width > 1 and _rises(rest.values[:: rest.width])
    if titles[place].quantity is None if titles else timed:
        return rest, titles[:place] + titles[place + 1 :], prose
    return grid, titles, prose


def _counts_rows(column: Floats) -> bool:
    return len(column) > 2 and column[0] % 1 == 0 and bool((np.diff(column) == 1).all())


def _runs_along_rows(series: Floats) -> bool:
    """Return whether the columns after a time are one series, folded."""
    if series.shape[1] < 2 or len(series) < 10:
        return False
    across, down = _roughness(series)
    return bool(across.max() < down / 1.5)


def _roughness(table: Floats) -> tuple[Floats, float]:
    """Return the mean square step from each column to the next in reading order, and down them."""
    steps = np.diff(table.ravel())[: table.size - table.shape[1]].reshape(-1, table.shape[1])
    return np.square(steps).mean(axis=0), float(np.square(np.diff(table, axis=0)).mean())


def _is_like_a_spectrum(samples: Floats) -> bool:
    if len(samples) < 20 or samples.min() < 0 or samples[1:].min() == 0:
        return False
    crossings = np.count_nonzero(np.diff(samples > samples.mean()))
    return bool(0 < crossings <= 6 and samples.max() > 3 * samples.min())


def _table(grid: Grid, count: int | None, titled: bool) -> Floats:
    """Return the numbers as rows, with one column if the rows are one series folded."""
    rows = len(grid.values) // grid.width
    table = grid.values[: rows * grid.width].reshape(rows, grid.width)
    short = table.size < len(grid.values)
    foldable = grid.width > 1 and not titled and not _rises(table[:, 0])
    if foldable and (_is_folded(table, short) if count is None else count != rows):
        table = grid.values[:, None]
    elif short:
        raise InputError("the file is cut short: its last row is not whole. Fetch it again.")
    if count is not None and count != len(table):
        fault = "is cut short" if len(table) < count else "is damaged"
        raise InputError(f"the file {fault}: it has {len(table):,} samples, not {count:,}.")
    return table


def _rises(column: Floats) -> bool:
    """Return whether a column is meant for times, even if some are amiss."""
    steps = np.diff(column)
    return bool(
        len(steps)
        and np.mean(steps < 0) < 0.1
        and np.mean(steps > 0) > 0.3
        and column[-1] > column[0]
    )


def _is_folded(table: Floats, short: bool) -> bool:
    """Return whether the rows continue one another: ground motion is smoothest along time."""
    if len(table) < 2:
        return True
    across, down = _roughness(table)
    if down < across.mean() / 2:
        return False
    if across.max() < down / 1.5 or short:
        return True
    raise InputError(
        f"it has {table.shape[1]} numbers a row, which could be channels or one series. Add a row "
        "of column titles, or a first line such as 'NPTS= 4000, DT= 0.01'."
    )


def _time_column(
    table: Floats, titles: list[Title], dt: float | None
) -> tuple[int | None, float | None, float]:
    """Return which column is time, if any, the step that the file gives, and its first time."""
    timed = [place for place, title in enumerate(titles) if title.quantity == "time"]
    if not timed and (table.shape[1] == 1 or not _rises(table[:, 0])):
        return None, dt, 0.0
    place = timed[0] if timed else 0
    step, first = even_step(table[:, place]), float(table[0, place])
    if step is None:
        raise InputError(_unevenness(table[:, place]))
    if unit := timed and titles[place].unit:
        step, first = step * SECONDS[unit], first * SECONDS[unit]
    elif step >= 1:  # Sample numbers, or times in an unknown unit.
        return place, dt, 0.0
    if dt is not None and not math.isclose(dt, step, rel_tol=1e-3):
        raise InputError(f"its header gives a step of {dt:g} s, but its times one of {step:g} s.")
    return place, dt or step, first


def _accelerations(titles: dict[int, Title]) -> dict[int, Title]:
    """Return the columns that are titled as acceleration or, failing that, as nothing else."""
    for quantity in ("acceleration", None):
        if kept := {place: title for place, title in titles.items() if title.quantity == quantity}:
            return kept
    raise not_acceleration(next((str(title.quantity) for title in titles.values()), "only times"))


def _unevenness(times: Floats) -> str:
    if len(times) < 2:
        return "it has fewer than two samples."
    steps = np.diff(times)
    row = int(np.argmax(np.abs(steps - np.median(steps))))
    return (
        f"its times are not evenly spaced: {times[row + 1]:g} follows {times[row]:g}. "
        "Restore any missing rows, or interpolate the record to an even step."
    )


def _untitled(table: Floats, places: list[int]) -> dict[int, Title]:
    """Return titles for bare columns. One that is another's integral is not acceleration."""
    if len(places) == 1:
        return {places[0]: Title("")}
    if len(places) > _MOST_UNTITLED:
        raise InputError(f"it has {len(places):,} columns without titles. Add a row of them.")
    series = table[:, places]
    slopes, middles = np.diff(series, axis=0), series[1:] + series[:-1]
    sizes = np.outer(np.linalg.norm(slopes, axis=0), np.linalg.norm(middles, axis=0))
    likeness = np.nan_to_num(slopes.T @ middles / sizes) * (len(series) > 50)
    return {
        place: Title(f"column {place + 1}", quantity="velocity" if max(row) > 0.95 else None)
        for place, row in zip(places, likeness, strict=True)
    }
