"""The plots of a blind test."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..simulation.blind.comparison import BlindTest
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

_SCATTERED = ("pga_g", "pgv_cm_s", "d5_95_s", "psa_1s_g")
PREDICTOR_COLORS = (SIMULATED, GREY, ORANGE, GREEN, PURPLE, YELLOW)
"""For the simulation, and then for each baseline."""


def spectral_columns(test: BlindTest) -> tuple[list[int], list[float]]:
    """Return the columns of the test's response spectrum, and their periods in s."""
    found = {column: t for column, name in enumerate(test.measures) if (t := psa_period(name))}
    return list(found), list(found.values())


def period_figure(test: BlindTest, *, usable_only: bool) -> "Figure":
    """Return the bias, the rms error and the coverage against period."""
    columns, periods = spectral_columns(test)

    def spectrum(by_measure: Mapping[str, float]) -> list[float]:
        return [by_measure[test.measures[column]] for column in columns]

    figure, (bias, error, coverage) = new_figure(1, 3, height=3.5, sharex=True)
    for name, color in zip((None, *test.baselines), PREDICTOR_COLORS, strict=False):
        scores = test.scores(name, usable_only=usable_only)
        look = {"color": color, "linewidth": 1.2 if name else 2.4, "zorder": 2 if name else 3}
        bias.plot(periods, spectrum(scores.bias), label=(name or "simulated").capitalize(), **look)
        error.plot(periods, spectrum(scores.rms_error), **look)
    own = test.scores(usable_only=usable_only)
    chance = 196 * np.sqrt(0.9 * 0.1 / np.maximum(spectrum(own.counts), 1))
    coverage.fill_between(periods, 90 - chance, 90 + chance, color=PALE)
    coverage.plot(periods, 100 * np.array(spectrum(own.coverage)), color=SIMULATED, linewidth=2.4)
    coverage.axhline(90, color=INK, linewidth=0.7)
    bias.axhline(0, color=INK, linewidth=0.7)
    bias.set(ylabel="Bias (ln)", xscale="log", xlim=(periods[0], periods[-1]))
    error.set(ylabel="Rms error (ln)", ylim=(0, 1.05 * error.get_ylim()[1]))
    coverage.set(ylabel="Inside the 90 % interval (%)", ylim=(0, 101))
    figure.supxlabel("Period (s)", fontsize=10)
    add_legend(figure)
    return figure


def scatter_figure(test: BlindTest) -> "Figure":
    """Return simulated against recorded values of four measures."""
    figure, axes = new_figure(1, len(_SCATTERED), height=2.75)
    median = test.median
    for panel, name in zip(axes, _SCATTERED, strict=True):
        pair = [values[:, test.measures.index(name)] for values in (test.recorded, median)]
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
    columns, periods = spectral_columns(test)
    spectra = np.array([*test.interval, test.median, test.recorded])[:, rows][..., columns]
    # A few realizations make an interval so wide that it would flatten the lines.
    held = np.clip(spectra, spectra[2:].min() / 2, spectra[2:].max() * 3)
    grid, panels = spectra_panels([test.station_ids[row] for row in rows], periods, [held], 3)
    for panel, (low, high, median, recorded) in zip(panels, spectra.swapaxes(0, 1), strict=True):
        panel.band(periods, low, high, color=SKY, alpha=0.3, lw=0, label="90 % interval")
        panel.plot(periods, median, color=SIMULATED, linewidth=2, label="Simulated median")
        panel.plot(periods, recorded, color=RECORDED, linewidth=1.3, label="Recorded")
    return grid.finished(*SPECTRUM_LABELS)
