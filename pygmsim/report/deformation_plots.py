"""The panels of the deformation report. Each draws on the axes that it is given."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats
from ..deformation.coordinate_lines import Grid
from ..deformation.cross_validation import CLEAR_MARGIN, Validation
from ..deformation.footprint import Region
from ..deformation.map import DeformationMap
from ..deformation.scaling import Scaling
from ..deformation.spline import ThinPlateSpline
from ..geometry.sites import Sites
from .style import BLUE, DIVERGING, GREY, INK, ORANGE, PALE, SEQUENTIAL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 60
_MOST_DOTS = 5000


def draw_grid(axes: "Axes", fitted: DeformationMap, densest: float) -> Any:
    """Draw the grid over its density, coloured from 1 / densest to densest; return the colours."""
    from matplotlib.colors import LogNorm

    region = Region.around(fitted.sites.xy())
    mesh = region.mesh(120)
    density = fitted.density(mesh.reshape(-1, 2)).reshape(mesh.shape[:2])
    (west, south), (east, north) = region.bounds
    colours = axes.imshow(
        density,
        extent=(west, east, south, north),
        origin="lower",
        interpolation="bilinear",
        cmap=DIVERGING,
        norm=LogNorm(1 / densest, densest),
        alpha=0.75,
    )
    colours.set_clip_path(_outline(axes, region))
    _draw_lines(axes, fitted.grid())
    _draw_array(axes, fitted.sites)
    return colours


def draw_published_grid(axes: "Axes", sites: Sites, grid: Grid) -> None:
    """Draw the paper's grid over the stations."""
    _draw_lines(axes, grid)
    _draw_array(axes, sites)


def draw_stretch(axes: "Axes", fitted: DeformationMap) -> None:
    """Draw patches of ground that are equal circles in the C plane, with their short axes."""
    from matplotlib.collections import EllipseCollection, LineCollection

    region = Region.around(fitted.sites.xy())
    centres = region.points(13)
    size = 0.6 * np.sqrt(np.prod(np.ptp(region.bounds, axis=0))) / 13
    stretch = fitted.stretch(centres)
    size *= min(1.0, 1.8 * np.percentile(stretch.least, 10))
    short, long = size / stretch.greatest, size / stretch.least
    look = {"facecolor": PALE, "edgecolor": GREY, "linewidth": 0.6, "units": "xy"}
    placed: dict[str, Any] = {"offsets": centres, "offset_transform": axes.transData, **look}
    axes.add_collection(EllipseCollection(long, short, -stretch.azimuth, **placed))
    angles = np.radians(stretch.azimuth)
    arms = short[:, None] / 2 * np.column_stack([np.sin(angles), np.cos(angles)])
    bars = np.stack([centres - arms, centres + arms], axis=1)
    directed = stretch.greatest > 1.05 * stretch.least
    axes.add_collection(LineCollection(list(bars[directed]), color=BLUE, linewidth=1.3))
    _outline(axes, region)
    _draw_array(axes, fitted.sites, labelled=False)


def draw_contours(axes: "Axes", sites: Sites, values: Floats, row: int, levels: Floats) -> Any:
    """Draw contours of each station's value against the station in `row`; return the colours."""
    xy, known = sites.xy(), np.isfinite(values)
    region = Region.around(xy)
    mesh = region.mesh(100)
    surface = ThinPlateSpline().fit(xy[known], values[known]).predict(mesh.reshape(-1, 2))
    surface = np.clip(surface, levels[0], levels[-1]).reshape(mesh.shape[:2])
    east, north = np.moveaxis(mesh, -1, 0)
    colours = axes.contourf(east, north, surface, levels, cmap=SEQUENTIAL, alpha=0.8)
    colours.set_clip_path(_outline(axes, region))
    _draw_array(axes, sites, labelled=False)
    axes.plot(*xy[row], "*", color=ORANGE, markersize=15, markeredgecolor="white", zorder=5)
    return colours


def draw_proposal(axes: "Axes", fitted: DeformationMap, proposal: Sites) -> None:
    """Draw the proposed stations among the present ones."""
    _draw_lines(axes, fitted.grid(), PALE)
    _outline(axes, Region.around(fitted.sites.xy()))
    _draw_array(axes, fitted.sites, labelled=False)
    xy = proposal.xy(fitted.sites.plane)
    axes.plot(*xy.T, "o", color=ORANGE, markersize=9, markeredgecolor="white", zorder=5)
    _draw_labels(axes, xy, proposal.ids)


def draw_c_plane(axes: "Axes", points: Floats, ids: Sequence[str]) -> None:
    """Draw the stations where scaling put them."""
    axes.plot(*points.T, "o", color=BLUE, markersize=5, markeredgecolor="white")
    axes.set(xlabel="First coordinate (no unit)", ylabel="Second coordinate (no unit)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    _draw_labels(axes, points, ids)


def draw_shepard(axes: "Axes", scaling: Scaling, dissimilarity_label: str) -> None:
    """Draw each pair's distance in the C plane against its dissimilarity, and the fitted line."""
    step = 1 + len(scaling.distances) // _MOST_DOTS
    given = scaling.dissimilarities[::step]
    size = 5 if len(given) < 200 else 2.5
    axes.plot(
        given, scaling.distances[::step], "o", markersize=size, alpha=0.6, mew=0, label="Pair"
    )
    axes.plot(given, scaling.disparities[::step], color=ORANGE, label="Disparity")
    axes.set(xlabel=dissimilarity_label, ylabel="Distance in the C plane (no unit)")
    axes.legend(frameon=False, loc="upper left")


def draw_validation(axes: "Axes", validation: Validation) -> None:
    """Draw each smoothing's gain over plain distance, with the margin that it must clear."""
    steps = np.arange(len(validation.smoothings))
    gains, spread = 100 * validation.gains, 100 * CLEAR_MARGIN * validation.standard_errors
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.fill_between(steps, gains - spread, gains + spread, color=BLUE, alpha=0.15, linewidth=0)
    axes.plot(steps, gains, "o-", color=BLUE, markersize=4)
    axes.plot(validation.chosen, gains[validation.chosen], "o", color=ORANGE, markersize=9)
    axes.set_xticks(steps, ["plain\ndistance", *(f"{s:g}" for s in validation.smoothings[1:])])
    axes.set(xlabel="Smoothing, from stiff to supple", ylabel="Squared error removed (%)")


def _draw_lines(axes: "Axes", grid: Grid, colour: str = INK) -> None:
    from matplotlib.collections import LineCollection

    axes.add_collection(LineCollection(grid.lines, color=colour, linewidth=0.5, alpha=0.8))


def _outline(axes: "Axes", region: Region) -> Any:
    from matplotlib.patches import Polygon

    return axes.add_patch(Polygon(region.outline, fill=False, edgecolor=GREY, linewidth=0.8))


def _draw_array(axes: "Axes", sites: Sites, *, labelled: bool = True) -> None:
    """Draw the stations, and frame the axes as a map of them."""
    xy = sites.xy()
    size = 6.5 if len(xy) <= _MOST_LABELS else 4
    axes.plot(*xy.T, "^", color=INK, markersize=size, mec="white", mew=0.6, zorder=4)
    bounds = Region.around(xy).bounds
    reach = np.ptp(bounds, axis=0)
    reach = 0.53 * np.maximum(reach, 0.6 * reach.max())
    east, north = np.column_stack([bounds.mean(axis=0) - reach, bounds.mean(axis=0) + reach])
    axes.set(xlim=east, ylim=north, aspect="equal", xlabel="East (km)", ylabel="North (km)")
    axes.grid(visible=False)
    if labelled:
        _draw_labels(axes, xy, sites.ids)


def _draw_labels(axes: "Axes", points: Floats, ids: Sequence[str]) -> None:
    """Name the points whose names would cover no other name or point."""
    from matplotlib.patheffects import withStroke

    if len(ids) > _MOST_LABELS:
        return
    letter = np.ptp(points, axis=0).max() / 48
    taken = points
    for point, name in zip(points, ids, strict=True):
        for side in (1, -1):
            middle = point + np.array([0, side * 1.9 * letter])
            if (np.abs(taken - middle) < [len(name) * 0.85 * letter, 1.4 * letter]).all(1).any():
                continue
            taken = np.vstack([taken, middle])
            axes.annotate(
                name,
                tuple(point),
                (0, side * 9 - 0.5),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=7.5,
                color=INK,
                path_effects=[withStroke(linewidth=2.2, foreground="white")],
            )
            break
