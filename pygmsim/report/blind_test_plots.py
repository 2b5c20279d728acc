"""The plots of a blind test."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..simulation.blind.comparison import BlindTest
from ..simulation.regional.leave_out import WITHOUT_OTHERS
from .labels import measure_label, psa_period
from .style import (
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    PURPLE,
    RECORDED,
    SIMULATED,
    SKY,
    YELLOW,
    add_legend,
    new_figure,
    set_title,
)
from .traces import SPECTRUM_LABELS, spectra_panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SCATTERED = ("pga_g", "pgv_cm_s", "d5_95_s", "psa_1s_g", "psa_0.3s_g", "psa_3s_g")
_MOST_SCATTERED = 4
_PREDICTOR_COLORS = (SIMULATED, GREY, ORANGE, GREEN, PURPLE, YELLOW)
_FEW_PERIODS = 8


def predictors(test: BlindTest) -> list[tuple[str | None, str]]:
    """Return None for the simulation, and each baseline that predicts anything, with colours."""
    pairs = zip((None, *test.baselines), _PREDICTOR_COLORS, strict=False)
    return [
        (name, color)
        for name, color in pairs
        if name is None or not np.isnan(test.baselines[name] * test.recorded).all()
    ]


def predictor_look(name: str | None, color: str, periods: Sequence[float]) -> dict[str, Any]:
    """Return the look of a predictor's line. A few periods are marked, lest they pass for many."""
    return {
        "color": color,
        "linewidth": 1.2 if name else 2.4,
        "zorder": 2 if name else 3,
        "marker": "o" if len(periods) < _FEW_PERIODS else "",
        "markersize": 4,
        "label": (name or "simulated").capitalize(),
    }


def score_label(score: str, baseline: str) -> str:
    """Return the name of a baseline's score."""
    return f"{score} {baseline}" if baseline == WITHOUT_OTHERS else f"{score} of {baseline}"


def spectral_columns(test: BlindTest, *, measured: bool = True) -> tuple[list[int], list[float]]:
    """Return the spectrum's columns and their periods in s: by default, those that a row has."""
    kept = np.isfinite(test.recorded).sum(axis=0) >= measured
    found = {at: t for at, name in enumerate(test.measures) if kept[at] and (t := psa_period(name))}
    return list(found), list(found.values())


def scattered_measures(test: BlindTest) -> list[str]:
    """Return a few measures, of those that the stations have, to set against the records'."""
    counts = test.scores().counts
    return [name for name in _SCATTERED if counts[name]][:_MOST_SCATTERED]


def period_figure(test: BlindTest, *, usable_only: bool) -> "Figure":
    """Return the bias, the rms error and the coverage against period."""
    columns, periods = spectral_columns(test)

    def spectrum(by_measure: Mapping[str, float]) -> list[float]:
        return [by_measure[test.measures[column]] for column in columns]

    figure, (bias, error, coverage) = new_figure(1, 3, height=3.5, sharex=True)
    for name, color in predictors(test):
        scores = test.scores(name, usable_only=usable_only)
        look = predictor_look(name, color, periods)
        bias.plot(periods, spectrum(scores.bias), **look)
        error.plot(periods, spectrum(scores.rms_error), **look)
    own = test.scores(usable_only=usable_only)
    chance = 196 * np.sqrt(0.9 * 0.1 / np.maximum(spectrum(own.counts), 1))
    coverage.fill_between(periods, 90 - chance, 90 + chance, color=PALE)
    coverage.plot(
        periods, 100 * np.array(spectrum(own.coverage)), **predictor_look(None, SIMULATED, periods)
    )
    coverage.axhline(90, color=INK, linewidth=0.7)
    bias.axhline(0, color=INK, linewidth=0.7)
    bias.set(ylabel="Bias (ln)", xscale="log", xlim=(periods[0], periods[-1]))
    error.set(ylabel="Rms error (ln)", ylim=(0, 1.05 * error.get_ylim()[1]))
    coverage.set(ylabel="Inside the 90 % interval (%)", ylim=(0, 101))
    figure.supxlabel("Period (s)", fontsize=10)
    add_legend(figure)
    return figure


def ratio_figure(ratio: BlindTest) -> "Figure":
    """Return the stations' mean V/H against period, as recorded and as predicted."""
    columns, periods = spectral_columns(ratio)
    recorded = ratio.recorded[:, columns]
    figure, axes = new_figure(height=3.6, width=7)
    lines = {"recorded": (recorded, RECORDED), None: (ratio.median[:, columns], SIMULATED)}
    if (published := ratio.baselines.get("ground-motion model")) is not None:
        lines["ground-motion model"] = (published[:, columns], PURPLE)
    for name, (values, color) in lines.items():
        mean = np.exp(np.log(values).mean(axis=0, where=~np.isnan(recorded)))
        axes.loglog(periods, mean, **predictor_look(name, color, periods))
    axes.set(xlabel="Period (s)", ylabel="V/H", xlim=(periods[0], periods[-1]))
    add_legend(figure)
    return figure


def scatter_figure(test: BlindTest, names: Sequence[str]) -> "Figure":
    """Return simulated against recorded values of some measures."""
    figure, (axes,) = new_figure(1, len(names), height=2.75, width=2.5 * len(names), squeeze=False)
    median = test.median
    for panel, name in zip(axes, names, strict=True):
        pair = np.array([each[:, test.measures.index(name)] for each in (test.recorded, median)])
        pair = pair[:, ~np.isnan(pair[0])]
        margin = max(1.5, 2.5 * np.sqrt(np.min(pair) / np.max(pair)))
        ends = np.array([np.min(pair) / margin, np.max(pair) * margin])
        panel.loglog(*pair, "o", color=SIMULATED, markersize=4, alpha=0.6, markeredgewidth=0)
        for factor, line in ((1, "-"), (2, "--"), (0.5, "--")):
            panel.plot(ends, factor * ends, line, color=GREY, linewidth=0.8)
        panel.set(xlim=ends, ylim=ends, aspect="equal", xlabel="Recorded")
        set_title(panel, measure_label(name))
    axes[0].set_ylabel("Simulated")
    return figure


def spectra_figure(test: BlindTest, rows: Sequence[int]) -> "Figure":
    """Return some rows' recorded spectra, in the realizations' interval."""
    columns, periods = spectral_columns(test, measured=False)
    spectra = np.array([*test.interval, test.median, test.recorded])[:, rows][..., columns]
    # A few realizations make an interval so wide that it would flatten the lines.
    held = np.clip(spectra, np.nanmin(spectra[2:]) / 2, np.nanmax(spectra[2:]) * 3)
    grid, panels = spectra_panels([test.station_ids[row] for row in rows], periods, [held], 3)
    for panel, (low, high, median, recorded) in zip(panels, spectra.swapaxes(0, 1), strict=True):
        panel.band(periods, low, high, color=SKY, alpha=0.3, lw=0, label="90 % interval")
        panel.plot(periods, median, color=SIMULATED, linewidth=2, label="Simulated median")
        dots = {"marker": "o", "markersize": 4} if np.isnan(recorded).any() else {}
        panel.plot(periods, recorded, color=RECORDED, linewidth=1.3, label="Recorded", **dots)
    return grid.finished(*SPECTRUM_LABELS)
