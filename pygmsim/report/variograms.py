"""The report's section on how the parameters are correlated between places."""

from typing import TYPE_CHECKING

import numpy as np

from ..simulation.regional.estimates import SpatialCorrelation
from ..simulation.regional.model import RegionalModel
from ..wavelets.parameters import NAMES
from .labels import parameter_label
from .page import Page
from .style import BLUE, GREY, INK, ORANGE, add_legend, new_figure, set_margins, set_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CROSSED = (
    ("energy", "major_mean_energy", "Energy × packet energy"),
    ("major_time_mean", "minor_time_mean", "Mean time, major × minor"),
)


def add_variograms(page: Page, model: RegionalModel) -> None:
    """Add the thirteen semivariograms and two cross-semivariograms, with their models."""
    page.heading("Correlation between places")
    correlation = model.spatial_correlation()
    if model.preset:
        page.paragraph(f"The correlation is the {model.preset} preset of Huang and Wang (2015).")
    if not correlation.ranges_km:
        page.paragraph("The stations are too few, or too close together, to draw variograms.")
        return
    page.paragraph(
        "A semivariogram shows how much two stations differ, once the trend with distance is "
        "removed. It rises from 0 to about 1, and beyond its range one station says little of "
        "another. Sites much farther than that from every station get the trend and its scatter."
    )
    page.figure(
        _variogram_figure(correlation),
        "Semivariograms of the thirteen parameters' normalized residuals, component "
        f"{model.stations.components[0]}, and two cross-semivariograms (the last panels). The "
        "major group is the fewest packets that hold 70 % of the energy; the minor is the rest.",
    )


def _variogram_figure(correlation: SpatialCorrelation) -> "Figure":
    figure, axes = new_figure(3, 5, height=6.2, sharex=True, sharey=True)
    panels = [(name, name, parameter_label(name, unit=False)) for name in NAMES] + list(_CROSSED)
    for panel, (first, second, title) in zip(axes.flat, panels, strict=True):
        _draw(panel, correlation, first, second)
        set_title(panel, title.replace("Time–frequency c", "C"), 8.5)
    low, high = axes[0, 0].get_ylim()
    axes[0, 0].set(xlim=(0, correlation.variogram.edges[-1]), ylim=(min(low, 0), min(high, 2)))
    add_legend(figure)
    set_margins(figure, 0.75, 0.55, 0.65, wspace=0.12, hspace=0.27)
    figure.supxlabel("Distance between stations (km)", fontsize=10)
    figure.supylabel("Semivariance (normalized)", fontsize=10, x=0.005)
    return figure


def _draw(panel: "Axes", correlation: SpatialCorrelation, first: str, second: str) -> None:
    variogram, i, j = correlation.variogram, NAMES.index(first), NAMES.index(second)
    lags = np.linspace(1e-3, variogram.edges[-1], 200)
    seen = variogram.semivariance[:, i, j]
    panel.plot(variogram.lags, seen, "o", color=INK, markersize=2.5, label="Stations, in bins")
    used = correlation.model.semivariance(lags)[:, i, j]
    panel.plot(lags, used, color=BLUE, linewidth=1.6, label="The model in use")
    if i == j:
        reach = correlation.ranges_km[first]
        fitted = 1 - np.exp(-3 * lags / reach)
        panel.plot(lags, fitted, "--", color=ORANGE, linewidth=1.2, label="Exponential of sill 1")
        words = f"range {reach:.3g} km" if reach < 1000 else "no range"
        panel.text(0.97, 0.05, words, transform=panel.transAxes, ha="right", size=9, color=ORANGE)
    else:
        panel.axhline(0, color=GREY, linewidth=0.6)
