"""The report's section on how the parameters are correlated between places."""

from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Floats
from ..simulation.regional.estimates import SpatialCorrelation
from ..simulation.regional.model import RegionalModel
from ..simulation.regional.station_checks import FEWEST_STATIONS
from ..wavelets.parameters import NAMES
from .basis import basis_of
from .labels import parameter_label
from .page import Page
from .panels import Panel, Panels, Scale
from .style import BLUE, GREY, INK, ORANGE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CROSSED = (
    ("energy", "major_mean_energy", "Energy × packet energy"),
    ("major_time_mean", "minor_time_mean", "Mean time, major × minor"),
)


def add_variograms(page: Page, model: RegionalModel) -> None:
    """Add the thirteen semivariograms and two cross-semivariograms, if there are records."""
    if not (records := basis_of(model).records):
        return
    page.heading("Correlation between places")
    correlation = model.spatial_correlation() if len(records) >= FEWEST_STATIONS else None
    if model.preset:
        page.paragraph(f"The correlation is the {model.preset} preset of Huang and Wang (2015).")
    if not (correlation and correlation.ranges_km):
        page.paragraph("The records are too few, or too close together, to draw variograms.")
        return
    page.paragraph(
        "A semivariogram shows how much two stations differ, once the trend with distance is "
        "removed. It rises from 0 to about 1, and beyond its range one station says little of "
        "another. Sites much farther than that from every station get the trend and its scatter."
    )
    page.figure(
        _variogram_figure(correlation),
        "Semivariograms of the thirteen parameters' normalized residuals, component "
        f"{model.components[0]}, and two cross-semivariograms (the last panels). The "
        "major group is the fewest packets that hold 70 % of the energy; the minor is the rest.",
    )


def _variogram_figure(correlation: SpatialCorrelation) -> "Figure":
    shown = [(name, name, parameter_label(name, unit=False)) for name in NAMES] + list(_CROSSED)
    pairs = [(NAMES.index(first), NAMES.index(second)) for first, second, _ in shown]
    variogram, rows, columns = correlation.variogram, 3, 5
    lags = np.linspace(1e-3, variogram.edges[-1], 200)
    seen, used = variogram.semivariance, correlation.model.semivariance(lags)
    values = np.concatenate([each[:, i, j] for each in (seen, used) for i, j in pairs])
    low, high = min(np.nanmin(values), 0), min(max(np.nanmax(values), 1), 1.9)
    x, y = Scale(0, lags[-1]), Scale(low - 0.05 * high, 1.05 * high)
    panels = Panels(rows, columns, height=6.2, margins=(0.75, 0.55, 0.65), gaps=(0.24, 0.38))
    for place, ((i, j), (name, _, title)) in enumerate(zip(pairs, shown, strict=True)):
        row, column = divmod(place, columns)
        panel = panels.panel(row, column, x, y, "x" * (row == rows - 1) + "y" * (column == 0))
        panel.title(title.replace("Time–frequency c", "C"), 8.5)
        dots = {"marker": "o", "linestyle": "", "markersize": 2.5}
        panel.plot(variogram.lags, seen[:, i, j], color=INK, label="Stations, in bins", **dots)
        panel.plot(lags, used[:, i, j], color=BLUE, linewidth=1.6, label="The model in use")
        if i == j:
            _add_exponential(panel, lags, correlation.ranges_km[name])
        else:
            panel.plot(lags[[0, -1]], [0, 0], color=GREY, linewidth=0.6)
    return panels.finished("Distance between stations (km)", "Semivariance (normalized)")


def _add_exponential(panel: Panel, lags: Floats, reach: float) -> None:
    fitted = 1 - np.exp(-3 * lags / reach)
    panel.plot(lags, fitted, ls="--", color=ORANGE, linewidth=1.2, label="Exponential of sill 1")
    words = f"range {reach:.3g} km" if reach < 1000 else "no range"
    panel.text(words, (0.97, 0.05), ha="right", size=9, color=ORANGE)
