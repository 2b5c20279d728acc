"""One call that plots whatever the package gives, on axes that the caller can go on with."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats, as_floats
from .._errors import InputError
from ..network.station_measures import StationMeasures
from ..network.stations import Stations
from ..records.record import Record
from ..records.spectra import FourierSpectrum
from ..records.units import GRAVITY
from ..simulation.blind.comparison import BlindTest
from ..simulation.motions import Motion
from ..simulation.spectral.amplification import Amplification
from .blind_test import by_direction
from .blind_test_plots import predictor_look, predictors, spectral_columns
from .fonts import make_legible
from .labels import psa_period, short
from .other_earthquakes import AMPLIFICATION_LABEL, NINETY_PERCENT
from .style import COLORS, GREY, RECORDED, SIMULATED, make_plain, style_axes
from .ticks import use_plain_numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_TRACES, _MOST_SPECTRA = 12, 200
_MOST_NAMED = len(COLORS)


def plot(thing: object, ax: "Axes | None" = None) -> "Axes":
    """Plot a record, records, motions, spectra or a blind test, and return the axes.

    Parameters
    ----------
    thing
        A record or a motion: its acceleration against time.
        Several, `Motions` or `Stations`: the first twelve, one above another, on one scale.
        A table with columns such as `psa_1s_g`, as `measure` and `read_measures` give, or a
        DataFrame of one: its response spectra. A pair `(periods, spectrum)`: that spectrum,
        in s and m/s². What `fourier_spectrum` gives: its amplitudes.
        `StationMeasures`: their spectra. What `amplification` gives: the first six sites' factors.
        A blind test: its error against period, beside the baselines'.
    ax
        The matplotlib axes to draw on. By default pyplot makes new ones, which a notebook shows.

    """
    if isinstance(thing, Record):
        ax = _record(thing, ax)
    elif isinstance(thing, Stations):
        ax = _station_traces(thing, ax)
    elif isinstance(thing, StationMeasures):
        ax = _station_spectra(thing, ax)
    elif isinstance(thing, Amplification):
        ax = _amplification(thing, ax)
    elif isinstance(thing, FourierSpectrum):
        ax = _fourier(thing, ax)
    elif isinstance(thing, BlindTest):
        ax = _blind_test(thing, ax)
    elif hasattr(thing, "keys"):
        ax = _measured_spectra(thing, ax)
    elif isinstance(thing, Sequence) and len(thing) and isinstance(thing[0], Record):
        shown = list(thing[:_MOST_TRACES])
        if strays := [each for each in shown if not isinstance(each, Record)]:
            raise InputError(f"Expected only records in the list, not {type(strays[0]).__name__}.")
        ax = _traces(shown, list(map(_name, shown)), len(thing), ax)
    elif isinstance(thing, tuple | list) and len(thing) == 2 and np.ndim(thing[0]) == 1:
        ax = _given_spectra(thing[0], thing[1], ax)
    else:
        what = (
            "an empty one"
            if isinstance(thing, list | tuple) and not thing
            else type(thing).__name__
        )
        raise InputError(
            "plot takes a record, a list of records, motions, stations, a table of measures, "
            "a pair (periods, spectrum), a Fourier spectrum, an amplification or a blind test; "
            f"not {what}."
        )
    return ax


def _axes(ax: "Axes | None", height: float = 3.6, width: float = 7.0) -> "Axes":
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(width, height), layout="constrained")[1]
        style_axes(ax)
    elif not isinstance(ax, Axes):
        raise InputError(f"ax must be one set of matplotlib axes, not {type(ax).__name__}.")
    return ax


def _name(record: Record) -> str:
    place = record.site_id if isinstance(record, Motion) else record.station
    number = f"#{record.realization}" if isinstance(record, Motion) else None
    return " ".join(filter(None, [short(place or ""), record.component, number]))


def _record(record: Record, ax: "Axes | None") -> "Axes":
    ax = _axes(ax, height=2.8)
    ax.plot(record.times, record.acceleration, linewidth=0.7, label=_name(record) or None)
    ax.set(xlabel="Time (s)", ylabel="Acceleration (m/s²)")
    if len(ax.lines) == 1 and not ax.get_title():
        make_plain(ax.set_title(_name(record), fontsize=10))
    elif ax.get_title() == ax.lines[0].get_label():  # It names only the first of several.
        ax.set_title("")
    ax.margins(x=0)
    return ax


def _station_traces(stations: Stations, ax: "Axes | None") -> "Axes":
    named = [
        (f"{short(name)} {component}", record)
        for row, name in enumerate(stations.ids)
        for component, channel in stations.channels.items()
        if (record := channel[row]) is not None
    ]
    names, records = zip(*named[:_MOST_TRACES], strict=True)
    return _traces(records, names, len(named), ax)


def _traces(
    records: Sequence[Record], names: Sequence[str], total: int, ax: "Axes | None"
) -> "Axes":
    ax = _axes(ax, height=1.2 + 0.55 * len(records), width=8)
    peak = max(np.abs(record.acceleration).max() for record in records)
    levels = -(1.6 * peak or 1) * np.arange(len(records))
    for level, record in zip(levels, records, strict=True):
        color = SIMULATED if isinstance(record, Motion) else RECORDED
        ax.plot(record.times, level + record.acceleration, color=color, linewidth=0.6)
    labels = [name or str(number) for number, name in enumerate(names, 1)]
    ax.set_yticks(levels, labels, parse_math=False)
    make_legible(texts := ax.get_yticklabels())
    ax.set_yticks(levels, [text.get_text() for text in texts])  # Or drawing would undo that.
    share = f" of the first {len(records)} of {total:,}" * (total > len(records))
    ax.set_title(f"Acceleration{share}, on one scale; the peak is {peak:.3g} m/s²", fontsize=10)
    ax.set_xlabel("Time (s)")
    ax.margins(x=0)
    return ax


def _fourier(spectrum: FourierSpectrum, ax: "Axes | None") -> "Axes":
    ax, shown = _axes(ax), spectrum.frequencies > 0
    ax.plot(spectrum.frequencies[shown], spectrum.amplitudes[shown], linewidth=0.7)
    return _logarithmic(ax, "Frequency (Hz)", "Fourier amplitude (m/s)")


def _given_spectra(periods: Any, spectra: Any, ax: "Axes | None") -> "Axes":
    periods, spectra = as_floats(periods, "periods"), as_floats(spectra, "spectrum", ndim=(1, 2))
    if spectra.shape[-1] != len(periods):
        raise InputError(f"There are {len(periods)} periods, but the spectrum is {spectra.shape}.")
    spectra = np.atleast_2d(spectra)
    return _spectra(periods, spectra, [""] * len(spectra), "PSA (m/s²)", ax)


def _station_spectra(measures: StationMeasures, ax: "Axes | None") -> "Axes":
    periods, spectra = measures.spectra(vertical=not measures.columns)
    if np.isnan(spectra).all():
        raise InputError("The stations have no spectrum to plot: no column is like psa_1s_g.")
    names = list(map(short, measures.ids)) if len(measures) <= _MOST_NAMED else [""] * len(measures)
    return _spectra(periods, spectra / GRAVITY, names, "PSA (g)", ax)


def _amplification(found: Amplification, ax: "Axes | None") -> "Axes":
    ax, total = _axes(ax, height=4), len(found.sites)
    for name, median, std in zip(
        found.sites.ids[:_MOST_NAMED], found.median, found.std, strict=False
    ):
        reach = np.exp(NINETY_PERCENT * std)
        (line,) = ax.plot(found.periods, np.where(std > 0, median, np.nan), label=short(name))
        ends = median / reach, median * reach
        ax.fill_between(found.periods, *ends, color=line.get_color(), alpha=0.15, linewidth=0)
    ax.axhline(1, color=GREY, linewidth=0.8)
    share = f" of the first {_MOST_NAMED} of {total:,} sites" * (total > _MOST_NAMED)
    ax.set_title(f"Medians and 90 % intervals{share}", fontsize=10)
    make_plain(ax.legend(frameon=False, fontsize=9))
    return _logarithmic(ax, "Period (s)", AMPLIFICATION_LABEL)


def _measured_spectra(table: Any, ax: "Axes | None") -> "Axes":
    keys = list(table.keys())
    columns = {period: name for name in keys if (period := psa_period(str(name)))}
    if not columns:
        raise InputError("The table has no spectrum to plot: no column is named like psa_1s_g.")
    spectra = np.column_stack([np.ravel(table[name]) for name in columns.values()]).astype(float)
    naming = [key for key in ("site_id", "station", "component", "realization") if key in keys]
    shape = np.shape(table[next(iter(columns.values()))])
    if len(spectra) <= _MOST_NAMED and naming:
        rows = zip(*(np.ravel(table[key]) for key in naming), strict=True)
        names = [" ".join(str(part) for part in row if part and part == part) for row in rows]
    elif "component" in keys:
        names = [str(name) if name and name == name else "" for name in table["component"]]
    elif len(shape) == 3 and shape[2] > 1:  # A store's, whose last axis is the components.
        names = [f"component {1 + row % shape[2]}" for row in range(len(spectra))]
    else:
        names = [""] * len(spectra)
    return _spectra(np.array(list(columns)), spectra, names, "PSA (g)", ax)


def _spectra(
    periods: Floats, spectra: Floats, names: Sequence[str], label: str, ax: "Axes | None"
) -> "Axes":
    """Draw a few spectra under their names; or of many, the mean of those of each name."""
    ax, order = _axes(ax, height=4), np.argsort(periods)
    order = order[periods[order] > 0]
    few, known = len(spectra) <= _MOST_NAMED, (spectra[:, order] > 0).any(axis=1)
    periods, spectra, labels = periods[order], spectra[known][:, order], np.array(names)[known]
    spectra = np.where(spectra > 0, spectra, np.nan)
    if few:
        for spectrum, name in zip(spectra, labels.tolist(), strict=True):
            given = ~np.isnan(spectrum)
            marker = "" if given.all() and len(given) > 3 else "o"
            ax.plot(periods[given], spectrum[given], marker=marker, ms=4, label=name or None)
    else:
        # Stations' own channels may have dozens of names, which say little.
        labels[:] = labels if len(set(labels)) <= _MOST_NAMED else ""
        for name in dict.fromkeys(labels.tolist()):
            group = spectra[labels == name]
            words = f"Geometric mean of {len(group):,}{f', {name}' * bool(name)}"
            given = ~np.isnan(group).all(axis=0)
            mean = np.exp(np.nanmean(np.log(group[:, given]), axis=0))
            (line,) = ax.plot(periods[given], mean, lw=2.2, label=words)
            some = group[:: -(-len(spectra) // _MOST_SPECTRA)]
            ax.plot(periods, some.T, color=line.get_color(), lw=0.5, alpha=0.3, zorder=1.8)
    if ax.get_legend_handles_labels()[0]:
        make_plain(ax.legend(frameon=False, fontsize=9))
    return _logarithmic(ax, "Period (s)", label)


def _blind_test(whole: BlindTest, ax: "Axes | None") -> "Axes":
    if not spectral_columns(whole)[0]:
        raise InputError("The stations measured no spectrum to plot. See the test's scores().")
    ax, parts = _axes(ax, height=4), by_direction(whole)
    for (direction, test), dashes in zip(parts.items(), ("-", "--"), strict=False):
        columns, periods = spectral_columns(test)
        for name, color in predictors(test):
            errors, look = test.scores(name).rms_error, predictor_look(name, color, periods)
            if dashes != "-":  # The colours are named once, by the first direction.
                look["label"] = None if name else f"Simulated, {direction} (all dashed lines)"
            values = [errors[test.measures[column]] for column in columns]
            ax.plot(periods, values, linestyle=dashes, **look)
    ax.legend(frameon=False, fontsize=9)
    ax.set(xscale="log", xlabel="Period (s)", ylabel="Rms error of PSA (ln)")
    ax.margins(x=0)
    ax.set_ylim(bottom=0)
    use_plain_numbers(ax.xaxis)
    return ax


def _logarithmic(ax: "Axes", across: str, up: str) -> "Axes":
    ax.set(xscale="log", yscale="log", xlabel=across, ylabel=up)
    ax.margins(x=0)
    for axis in (ax.xaxis, ax.yaxis):
        use_plain_numbers(axis)
    return ax
