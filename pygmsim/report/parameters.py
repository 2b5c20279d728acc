"""The report on a map of the thirteen parameters."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats, Integers
from .._random import generator
from ..geometry.event import Event
from ..geometry.grid import Grid
from ..geometry.sites import Sites
from ..simulation.regional.estimates import ParameterMap
from ..simulation.regional.model import RegionalModel
from ..wavelets.parameters import NAMES, wavelet_parameters
from .basis import Basis, basis_of
from .labels import event_title, parameter_label
from .maps import MOST_POINTS, MapView, network_figure
from .method import description, model_facts
from .other_earthquakes import add_other_earthquakes
from .page import Page
from .style import (
    FAULT,
    INK,
    RECORDED,
    SEQUENTIAL,
    SKY,
    add_legend,
    new_figure,
    plain_colorbar,
    set_title,
)
from .variograms import add_variograms

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHOWN = ("energy", *(name for name in NAMES[2:] if name.startswith("major")))
_MOST_PIXELS = 500


def parameter_page(
    model: RegionalModel, maps: Mapping[str, ParameterMap], grid: Grid | None
) -> Page:
    """Return the report on each component's map. `grid` is given if they are at its nodes."""
    basis, sites = basis_of(model), next(iter(maps.values())).sites
    page = Page("Map of wavelet-packet parameters", event_title(model.event))
    page.left_out(basis.measures)
    where: dict[str, object] = {"Grid nodes" if grid else "Sites": len(sites)}
    if grid:
        where["Spacing"] = f"{grid.spacing_km:g} km"
    which = {"Component": next(iter(maps))} if len(maps) == 1 else {"Components": len(maps)}
    page.headline({**where, "Stations used": len(basis), **which})
    page.facts(model_facts(model))
    page.paragraph(
        f"{description(model)} The parameters say how a motion's energy lies in time and "
        "frequency. The figures show six; the CSV and NetCDF files hold all, with their "
        "uncertainty."
    )
    if not basis.records:
        page.caution(
            "No station has a record, so no parameter was observed: all are inferred from the "
            "measures and the ground-motion model."
        )
    # Even steps could fall in a few columns of a grid.
    rows = np.sort(generator(0).choice(len(sites), min(len(sites), MOST_POINTS), replace=False))
    stations = model.event.with_distances(basis.sites)
    for number, (component, estimates) in enumerate(maps.items()):
        records = basis.records.channels[component] if basis.records else ()
        present = np.flatnonzero([record is not None for record in records])
        found = [wavelet_parameters(records[row], wavelet=model.wavelet) for row in present]
        recorded = {name: np.array([getattr(each, name) for each in found]) for name in NAMES}
        ending = f": {component}" * (len(maps) > 1)
        panels = _Panels(model.event, basis, present, sites[rows], rows, grid)
        if number == 0:
            _add_stations(page, model.event, basis, None if grid else sites[rows])
        page.heading(f"Maps{ending}")
        page.figure(
            panels.figure(estimates.median, uncertainty=False),
            "Best estimates of the energy and of the major group's parameters."
            + " Dots are stations with records." * bool(len(present))
            + " Open squares are stations with measures only." * bool(basis.measures),
        )
        page.figure(
            panels.figure(estimates.std, uncertainty=True),
            "Their uncertainty: the standard deviation of the natural logarithm, or for the "
            "correlation of its normal score."
            + " It is least at the records."
            * bool(len(present)),
        )
        page.heading(f"Values{ending}")
        _add_values(page, estimates, rows, stations.rrup_km[present], recorded)
    add_other_earthquakes(page, model, None if grid else sites)
    add_variograms(page, model)
    return page


def _add_stations(page: Page, event: Event, basis: Basis, sites: Sites | None) -> None:
    page.heading("Stations")
    pga = basis.pga_g
    page.figure(
        network_figure(event, basis.sites, sites, pga, "PGA (g)", unrecorded=basis.unrecorded),
        "The stations, coloured by their peak acceleration"
        + f", which for a record is {basis.components[0]}" * bool(basis.records)
        + (". A white one has none." if np.isnan(pga).any() else "."),
    )


class _Panels:
    """Draws six maps side by side."""

    def __init__(
        self,
        event: Event,
        basis: Basis,
        recorded: Integers,
        sample: Sites,
        rows: Integers,
        grid: Grid | None,
    ) -> None:
        self._view = view = MapView(event, sample, basis.sites)
        self._rows, self._grid = rows, grid
        self._stations, self._sample = view.points(basis.sites), view.points(sample)
        self._recorded, self._unrecorded = recorded, basis.unrecorded

    def figure(self, layers: Mapping[str, Floats], *, uncertainty: bool) -> "Figure":
        dot = np.clip(25 / np.sqrt(len(self._stations)), 1.8, 5)
        height = 0.6 + 2 * (0.4 + min(2.45 * self._view.shape, 4.2))
        figure, axes = new_figure(2, 3, height=height, sharex=True, sharey=True)
        for panel, name in zip(axes.flat, _SHOWN, strict=True):
            colors = {"cmap": "Blues" if uncertainty else SEQUENTIAL}
            colors["norm"] = "log" if name == "energy" and not uncertainty else "linear"
            dots, squares = (self._stations[at].T for at in (self._recorded, self._unrecorded))
            panel.plot(*squares, "s", color="white", markersize=dot, mec=INK, mew=0.4)
            panel.plot(*dots, "o", color=INK, markersize=dot, mec="white", mew=0.3)
            self._view.draw(
                panel, color="white" if self._grid and not uncertainty else FAULT, size=0.7
            )
            image = self._paint(panel, layers[name], colors)
            set_title(panel, parameter_label(name, unit=not uncertainty), 9.5)
            plain_colorbar(figure, image, "", cax=panel.inset_axes((1.03, 0, 0.05, 1)))
        figure.supxlabel(self._view.axis_labels[0], fontsize=10)
        figure.supylabel(self._view.axis_labels[1], fontsize=10)
        return figure

    def _paint(self, panel: "Axes", values: Floats, colors: dict[str, Any]) -> Any:
        if self._grid is None:
            area = np.clip(3000 / len(self._sample), 3, 60)
            x, y = self._sample.T
            return panel.scatter(x, y, area, values[self._rows], zorder=1.9, **colors)
        step = -(-max(self._grid.counts) // _MOST_PIXELS)
        west, east, south, north = (
            axis[end] + side * gap / 2
            for axis, gap in zip(self._grid.axes, self._grid.step, strict=True)
            for end, side in ((0, -1), (-1, 1))
        )
        panel.grid(visible=False)
        image = self._grid.image(values)[::step, ::step]
        panel.set(xlim=(west, east), ylim=(south, north))
        extent, aspect = (west, east, south, north), panel.get_aspect()
        return panel.imshow(image, origin="lower", extent=extent, aspect=aspect, **colors)


def _add_values(
    page: Page,
    estimates: ParameterMap,
    rows: Integers,
    distances: Floats,
    recorded: Mapping[str, Floats],
) -> None:
    figure, axes = new_figure(2, 3, height=5.6, sharex=True)
    for panel, name in zip(axes.flat, _SHOWN, strict=True):
        mapped = (estimates.sites.rrup_km[rows], estimates.median[name][rows])
        size = np.clip(300 / len(mapped[0]), 2, 6)
        panel.plot(*mapped, "o", color=SKY, markersize=size, mew=0)
        panel.plot([], [], "o", color=SKY, markersize=5, label="Estimated")
        if len(distances):
            look: dict[str, Any] = {"color": RECORDED, "ms": 4, "mew": 0, "label": "Recorded"}
            panel.plot(distances, recorded[name], "^", **look)
        panel.set(xscale="log", yscale="linear" if name.endswith("correlation") else "log")
        set_title(panel, parameter_label(name), 9.5)
    axes[0, 0].set_xlim(left=max(axes[0, 0].get_xlim()[0], distances.min(initial=1) / 1.5, 0.01))
    add_legend(figure)
    figure.supxlabel("Distance to the rupture (km)", fontsize=10)
    page.figure(
        figure, f"Estimated{' and recorded' * bool(len(distances))} parameters against distance."
    )
    page.table(
        ["Parameter", "Name in the files", "Least", "Median", "Greatest", "Median uncertainty"],
        (
            [
                parameter_label(name),
                name,
                *np.percentile(estimates.median[name], [0, 50, 100]),
                np.median(estimates.std[name]),
            ]
            for name in NAMES
        ),
        "All thirteen parameters, over the map. An uncertainty is the standard deviation of the "
        "natural logarithm, or for a correlation of its normal score.",
    )
