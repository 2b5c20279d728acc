"""Maps of stations, sites and the fault."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats
from ..geometry.event import Event
from ..geometry.grid import east_north
from ..geometry.sites import Sites
from ..network.stations import Stations
from ..records.units import GRAVITY
from .labels import short
from .style import FAULT, INK, SEQUENTIAL, add_legend, new_figure, plain_colorbar

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_POINTS = 5000
"""The most sites that a plot shows."""

_MOST_NAMES = 20
_SOURCE_REACH = 2.0
_ORIGIN_SLACK_KM = 2.0


class MapView:
    """A map's frame: degrees, or km if the places are on a flat map.

    It holds all the places, and the fault too unless that would shrink them to a dot.
    """

    def __init__(self, event: Event, *places: Sites) -> None:
        self._event, self._geographic = event, places[0].geographic
        self._middle = east_north(places[0]).mean(axis=0)
        self._squeeze = math.cos(math.radians(self._middle[1])) if self._geographic else 1.0
        points = np.vstack([self.points(sites) for sites in places])
        self.shows_source = self._geographic or origin_is_epicentre(event, places[0])
        if self.shows_source:
            with_source = np.vstack([points, self._placed(np.zeros((1, 2))), *self._outlines()])
            reach = (1 + _SOURCE_REACH) * self._size(points)
            self.shows_source = not reach or self._size(with_source) < reach
            points = with_source if self.shows_source else points
        size = self._size(points) or 0.1
        half = np.maximum(np.ptp(points, axis=0) * [self._squeeze, 1], 0.45 * size) / 2
        half = (half + 0.05 * size) / [self._squeeze, 1]
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        self._limits = np.column_stack([centre - half, centre + half])

    @property
    def shape(self) -> float:
        """The map's height over its width."""
        east, north = np.ptp(self._limits, axis=1)
        return float(north / (east * self._squeeze))

    @property
    def axis_labels(self) -> tuple[str, str]:
        """The labels of the horizontal and the vertical axis."""
        return ("Longitude (°)", "Latitude (°)") if self._geographic else ("x (km)", "y (km)")

    def points(self, sites: Sites) -> Floats:
        """Return the sites' coordinates on the map, (n, 2)."""
        return east_north(sites, self._middle[0])

    def draw(self, axes: "Axes", *, color: str = FAULT, size: float = 1.0) -> None:
        """Set the frame, and draw the epicentre and the fault with its upper edge in bold."""
        axes.set(xlim=self._limits[0], ylim=self._limits[1], aspect=1 / self._squeeze)
        axes.ticklabel_format(useOffset=False)
        axes.locator_params(nbins=5 if size >= 1 else 4)
        if not self.shows_source:
            return
        for number, corners in enumerate(self._outlines()):
            label = None if number else "Fault, seen from above"
            axes.plot(*corners[[1, 2, 3, 0]].T, "--", color=color, lw=1.1 * size, label=label)
            axes.plot(*corners[:2].T, color=color, linewidth=2.5 * size)
        star: dict[str, Any] = {"markersize": 15 * size, "mec": INK, "mew": 0.5, "zorder": 4}
        axes.plot(*self._placed(np.zeros((1, 2))).T, "*", color=color, label="Epicentre", **star)

    def name(self, axes: "Axes", sites: Sites) -> None:
        """Write the sites' names beside them, leaving out any that would cover another."""
        from matplotlib.patheffects import withStroke

        named: list[Floats] = []
        room = np.ptp(self._limits, axis=1) * [0.12, 0.035]
        for name, point in zip(sites.ids, self.points(sites), strict=True):
            if not any((np.abs(point - other) < room).all() for other in named):
                named.append(point)
                text = axes.annotate(short(name), point, (7, 5), textcoords="offset points")
                halo = withStroke(linewidth=2.5, foreground="white")
                text.set(fontsize=9, color=INK, path_effects=[halo], in_layout=False, zorder=6)

    def _size(self, points: Floats) -> float:
        return float((np.ptp(points, axis=0) * [self._squeeze, 1]).max())

    def _outlines(self) -> list[Floats]:
        return [self._placed(part.outline(self._event.plane)) for part in self._event.segments]

    def _placed(self, from_epicentre_km: Floats) -> Floats:
        if not self._geographic:
            return from_epicentre_km
        return self.points(Sites(None, *self._event.plane.unproject(from_epicentre_km)))


def peaks_g(stations: Stations) -> Floats:
    """Return the PGA of each station's first component, in g."""
    return np.array([np.abs(record.acceleration).max() / GRAVITY for record in stations.records])


def network_figure(
    event: Event,
    stations: Sites | None,
    sites: Sites | None,
    values: Floats,
    label: str,
    *,
    named: Sites | None = None,
    **colors: Any,
) -> "Figure":
    """Return the map. `values` colour the stations and then the sites, as far as they go."""
    from matplotlib.colors import LogNorm

    groups = [(stations, "^", "Station", 60), (sites, "o", "Site", 85)]
    view = MapView(event, *(places for places, *_ in groups if places))
    figure, axes = new_figure(height=float(np.clip(7.2 * view.shape + 1, 4, 7.2)))
    view.draw(axes)
    colors = colors or {"cmap": SEQUENTIAL, "norm": LogNorm(values.min() / 1.1, values.max() * 1.1)}
    for places, marker, kind, area in groups:
        if not places:
            continue
        own, values = values[: len(places)], values[len(places) :]
        crowding = float(np.clip(200 / len(places), 0.15, 1))
        look = {"marker": marker, "edgecolors": INK, "linewidths": 0.6 * crowding**2}
        points = (*view.points(places).T, area * crowding)
        if len(own):
            dots = axes.scatter(*points, own, zorder=3, **look, **colors)
        else:
            axes.scatter(*points, "white", zorder=3, **look)
        axes.plot([], [], marker, color="white", markeredgecolor=INK, markersize=8, label=kind)
    if (named := named or sites) and len(named) <= _MOST_NAMES:
        view.name(axes, named)
    axes.set(xlabel=view.axis_labels[0], ylabel=view.axis_labels[1])
    plain_colorbar(figure, dots, label, cax=axes.inset_axes((1.03, 0.1, 0.03 * view.shape, 0.8)))
    add_legend(figure)
    return figure


def origin_is_epicentre(event: Event, sites: Sites) -> bool:
    """Return whether a flat map's distances agree with an epicentre at its origin."""
    gap = np.abs(event.hypocentral_distance(sites) - sites.rhyp_km)
    return not (gap > _ORIGIN_SLACK_KM).any()
