"""The report on a deformation map, with the figures of Li, Wu and Chen (2012)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats
from ..deformation.coordinate_lines import Grid, superimposed
from ..deformation.cross_validation import Validation
from ..deformation.footprint import Region
from ..deformation.map import DeformationMap
from ..deformation.scaling import Scaling, mds
from ..geometry.sites import Sites
from . import deformation_plots as plots
from .page import Page
from .style import INK, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MEASURE_LABELS = {
    "dtw": "DTW distance (m/s², rms)",
    "pearson": "1 − correlation",
    "coherency": "1 − lagged coherency",
}


@dataclass(frozen=True, eq=False)
class Findings:
    """A fitted map, and what follows from it.

    `exploratory` is a suppler map of the same data, for when cross-validation supports none.
    `references` are the rows of the stations to draw contours about.
    """

    fitted: DeformationMap
    exploratory: DeformationMap | None
    grid: Grid
    published_grid: Grid
    proposal: Sites | None
    references: Sequence[int]


def add_map(page: Page, findings: Findings, figure: "Figure") -> None:
    """Add the whole account of a map, led by its `grid_figure`."""
    fitted = findings.fitted
    validation = fitted.validation
    page.headline(
        {
            "Stations": len(fitted.sites),
            "Deformation beats plain distance": _short_verdict(validation),
            "Of the grid is folded": f"{100 * findings.grid.folded_fraction:.0f} %",
            "Stress-1 of the C plane": fitted.scaling.stress,
        }
    )
    (page.paragraph if validation and validation.supported else page.caution)(verdict(fitted))
    _add_grid(page, findings, figure)
    _add_validation(page, fitted)
    label = _MEASURE_LABELS[fitted.measure] if fitted.correlation is not None else "Dissimilarity"
    add_scaling(page, fitted.sites.ids, fitted.dissimilarity, fitted.scaling, label, findings)
    _add_contours(page, fitted, findings.references)
    if findings.proposal is not None:
        _add_proposal(page, fitted, findings.proposal)


def verdict(fitted: DeformationMap) -> str:
    """Return what cross-validation says of the deformation, in words."""
    validation = fitted.validation
    if validation is None:
        return "There are too few stations to test whether a deformation beats plain distance."
    if not validation.chosen:
        return (
            "The data support no deformation: at stations left out of the fit, no map does "
            "reliably better than plain distance."
        )
    gain, error = validation.gains[validation.chosen], validation.standard_errors[validation.chosen]
    opening = (
        "The data support a deformation"
        if validation.supported
        else "The deformation may be chance"
    )
    return (
        f"{opening}: at stations left out of the fit, it removes {100 * gain:.1f} ± "
        f"{100 * error:.1f} % of plain distance's squared error."
    )


def grid_figure(findings: Findings) -> "Figure":
    """Return the grid over the stations, beside the exploratory grid or else the stretch."""
    fitted, exploratory = findings.fitted, findings.exploratory
    ground = Region.around(fitted.sites.xy()).points(40)
    extremes = np.abs(np.log((exploratory or fitted).density(ground)))
    densest = max(2.0, float(np.ceil(np.exp(np.percentile(extremes, 99)))))
    figure, (left, right) = _map_panels(fitted.sites, 2)
    colours = plots.draw_grid(left, fitted, densest)
    chooser = "Cross-validated map" if fitted.smoothing == "cv" else "Map"
    _title(left, f"(a) {chooser}: {_smoothing_words(fitted)}")
    if exploratory:
        plots.draw_grid(right, exploratory, densest)
        _title(right, f"(b) Exploratory map: {_smoothing_words(exploratory)}")
    else:
        plots.draw_stretch(right, fitted)
        _title(right, "(b) Directions of fastest change")
    bar = _colour_bar(
        figure, [left, right] if exploratory else [left], colours, "Grid density (array mean = 1)"
    )
    ticks = [1 / densest, 1, densest]
    bar.set_ticks(ticks, labels=[f"{tick:.2g}" for tick in ticks])
    bar.minorticks_off()
    return figure


def add_scaling(
    page: Page,
    ids: Sequence[str],
    table: Floats,
    scaling: Scaling,
    label: str = "Dissimilarity",
    findings: Findings | None = None,
) -> None:
    """Add the paper's C plane and Shepard diagrams; and its grid, if the ground is known."""
    page.heading("The paper's C plane")
    page.paragraph(
        "Multidimensional scaling places the stations so that the most alike are the nearest, "
        "with no regard to where they stand. Stress-1 is 0 for a perfect fit; 0.2 is a poor one."
    )
    caption = "The stations in the C plane."
    if findings:
        sites, grid = findings.fitted.sites, findings.published_grid
        figure, (left, right) = new_figure(1, 2, height=5)
        plots.draw_c_plane(left, superimposed(scaling.coordinates, sites.xy()), ids)
        plots.draw_published_grid(right, sites, grid)
        _title(left, "(a) C plane, turned to match the ground")
        _title(right, "(b) The grid as published")
        caption += (
            " The paper carries a square grid from there to the ground by a thin-plate spline. "
            f"Here {100 * grid.folded_fraction:.0f} % of that grid is folded over."
        )
    else:
        figure, axes = new_figure(height=5, width=6)
        plots.draw_c_plane(axes, scaling.coordinates, ids)
    page.figure(figure, caption)
    figure, panels = new_figure(1, 2, height=3.8)
    if np.isnan(table).any():  # Classical scaling needs every pair.
        scalings = {"(a) Metric": mds(table, method="metric"), "(b) Optimal": scaling}
    else:
        scalings = {"(a) Classical": mds(table, method="classical"), "(b) Optimal": scaling}
    for axes, (name, result) in zip(panels, scalings.items(), strict=True):
        plots.draw_shepard(axes, result, label)
        _title(axes, f"{name} scaling: Stress-1 {result.stress:.4f}")
    page.figure(
        figure,
        "Shepard diagrams. Optimal scaling asks only that distance rise with dissimilarity. "
        f"By the paper's equation 2.8 its stress is {scaling.s_stress:.4f}.",
    )


def _short_verdict(validation: Validation | None) -> str:
    if validation is None:
        return "Not tested"
    return "Yes" if validation.supported else "Not clearly" if validation.chosen else "No"


def _add_grid(page: Page, findings: Findings, figure: "Figure") -> None:
    page.heading("The grid")
    if findings.fitted.fitted_window_s is not None:
        page.paragraph(_preparation_words(findings.fitted, *findings.fitted.fitted_window_s))
    grid = (
        "Each cell spans the same change in the motion, so the lines crowd (red) where it changes "
        "fast and spread (blue) where it changes slowly. Triangles are stations."
    )
    stretch = (
        "Each ellipse is a patch over which the motion changes equally; "
        "its bar is the direction of fastest change."
    )
    if findings.exploratory is None:
        page.figure(figure, f"(a) {grid} (b) {stretch}")
        return
    page.figure(
        figure,
        f"{grid} Map (a) is the result. Map (b) follows these data more closely, "
        "but cross-validation does not confirm its pattern.",
    )
    figure, axes = _map_panels(findings.fitted.sites, 1)
    plots.draw_stretch(axes, findings.exploratory)
    page.figure(figure, f"Stretch of the exploratory map. {stretch}")


def _add_validation(page: Page, fitted: DeformationMap) -> None:
    if fitted.validation is None:
        return
    page.heading("Cross-validation")
    page.paragraph(
        "Each sixth of the stations is left out in turn, and its dissimilarities are predicted "
        "from a map fitted to the rest. "
        + (
            "With only one table, chance features that neighbours share can pass for deformation."
            if fitted.correlation is None
            else "The map is fitted to one component, or half of a single one, and tested on the "
            "other, so that chance features of the records do not count."
        )
    )
    figure, axes = new_figure(height=3.2, width=7)
    plots.draw_validation(axes, fitted.validation)
    page.figure(
        figure,
        "Above zero, a map beats plain distance. The band is 1.5 standard errors. The large "
        "dot is the choice, which counts as supported if its band clears zero.",
    )


def _add_contours(page: Page, fitted: DeformationMap, references: Sequence[int]) -> None:
    from matplotlib.ticker import MaxNLocator

    name = "Dissimilarity" if fitted.correlation is None else "Correlation"
    table = fitted.dissimilarity if fitted.correlation is None else fitted.correlation
    rows = table[list(references)]
    low, high = float(np.nanmin(rows)), float(np.nanmax(rows))
    levels: Floats = np.array(MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(low, high))
    page.heading(f"{name} about a station")
    figure, panels = _map_panels(fitted.sites, len(references))
    for axes, row in zip(np.atleast_1d(panels), references, strict=True):
        colours = plots.draw_contours(axes, fitted.sites, table[row], row, levels)
        _title(axes, f"About {fitted.sites.ids[row]}")
    _colour_bar(figure, figure.axes, colours, name)
    page.figure(
        figure,
        f"{name} with the starred station, interpolated between the others. The picture depends "
        "on the choice of that station (--reference), and the grid does not.",
    )


def _add_proposal(page: Page, fitted: DeformationMap, proposal: Sites) -> None:
    page.heading("Where to add stations")
    figure, axes = _map_panels(fitted.sites, 1)
    plots.draw_proposal(axes, fitted, proposal)
    page.figure(
        figure,
        "The new stations (dots) that most shorten the mean distance, in the map's C plane, from "
        "the ground to its nearest station. They are listed in new_stations.csv.",
    )


def _map_panels(sites: Sites, count: int) -> tuple["Figure", Any]:
    width, height = np.ptp(Region.around(sites.xy()).bounds, axis=0)
    shape = float(np.clip(height / width, 0.6, 1.4))
    return new_figure(1, count, width=min(5 * count, 10), height=0.9 + 3.9 * shape)


def _colour_bar(figure: "Figure", beside: Any, colours: Any, label: str) -> Any:
    bar = figure.colorbar(colours, ax=beside, shrink=0.6, aspect=25, pad=0.02, label=label)
    bar.ax.tick_params(labelsize=9)
    return bar


def _title(axes: Any, text: str) -> None:
    axes.set_title(text, loc="left", fontsize=10.5, color=INK)


def _preparation_words(fitted: DeformationMap, start: float, end: float) -> str:
    filtered = "not filtered"
    if fitted.corners_hz is not None:
        corners = ", ".join(f"{corner:g}" for corner in np.ravel(fitted.corners_hz))
        kind = "high" if np.size(fitted.corners_hz) == 2 else "band"
        filtered = f"{kind}-pass filtered (Ormsby, with corners at {corners} Hz)"
    return (
        f"The records were {filtered} and aligned by their "
        f"{'waveforms' if fitted.align else 'clocks'}. They were compared by "
        f"{_MEASURE_LABELS[fitted.measure]} from {start:.2f} to {end:.2f} s of "
        f"{fitted.sites.ids[0]}'s record."
    )


def _smoothing_words(fitted: DeformationMap) -> str:
    smoothing = fitted.fitted_smoothing
    return "no deformation" if smoothing == np.inf else f"smoothing {smoothing:g}"
