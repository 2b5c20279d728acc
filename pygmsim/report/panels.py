"""Grids of small line plots, drawn straight on a figure.

They look like matplotlib's axes and cost a fraction as much, since a panel here is a few lines and
texts, where axes are hundreds of objects.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .style import GREY, INK, PAGE_WIDTH, PALE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS_PER_INCH = 72
_TICK, _GAP = 3.5, 7.0  # A tick's length and its label's distance, in points.
_BAR_GAP, _BAR_WIDTH, _BAR_STEPS = 0.17, 0.14, 256

BAR_ROOM = 1.0
"""The margin to the right, in inches, that holds a colour bar."""


@dataclass(frozen=True)
class Scale:
    """The values at the two ends of a panel's side."""

    low: float
    high: float
    log: bool = False

    def fractions(self, values: ArrayLike) -> Floats:
        """Return how far along the side some values lie, from 0 to 1."""
        ends, found = np.array([self.low, self.high]), np.asarray(values, float)
        if self.log:
            ends, found = np.log(ends), np.log(np.where(found > 0, found, np.nan))
        along: Floats = (found - ends[0]) / (ends[1] - ends[0])
        return along

    def ticks(self, most: int) -> Floats:
        """Return round values within the scale: if it is linear, about `most` at the most."""
        from matplotlib.ticker import MaxNLocator

        if self.log:
            first, last = math.log10(self.low), math.log10(self.high)
            decades = last - first
            digits = [1, 2, 5] if decades < max(1.8, most / 3) else [1, 3] if decades < 3.2 else [1]
            found = np.outer(10.0 ** np.arange(math.floor(first), last + 1), digits).ravel()
        else:
            locator = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10], min_n_ticks=3)
            found = np.asarray(locator.tick_values(self.low, self.high))
        inside: Floats = found[np.abs(self.fractions(found) - 0.5) < 0.5 + 1e-9]
        return inside


class Panels:
    """A figure with room for a grid of panels. Sizes are in inches.

    `margins` are to the left, below and above, and `right` is the last; `gaps` are across and down.
    """

    def __init__(
        self,
        rows: int,
        columns: int,
        *,
        height: float,
        width: float = PAGE_WIDTH,
        margins: tuple[float, float, float],
        gaps: tuple[float, float],
        right: float = 0.15,
    ) -> None:
        from matplotlib.figure import Figure

        self.figure = Figure(figsize=(width, height), facecolor="white")
        self.figure.set_layout_engine("none")
        left, bottom, top = margins
        self._first = np.array([left, height - top])
        room = np.array([width - left - right, height - top - bottom])
        self._step = (room + gaps) / [columns, rows]
        self._size = self._step - gaps

    def panel(self, row: int, column: int, x: Scale, y: Scale, labelled: str = "xy") -> "Panel":
        """Draw one panel's frame, with numbers along the sides in `labelled`, and return it."""
        corner = self._first + self._step * [column, -row] - [0, self._size[1]]
        panel = Panel(self.figure, corner, self._size, x, y)
        panel.draw_frame(labelled)
        return panel

    def finished(self, across: str, up: str = "") -> "Figure":
        """Return the figure, with the labels of its sides, and a legend if lines have labels."""
        self.figure.supxlabel(across, fontsize=10)
        if up:
            self.figure.supylabel(up, fontsize=10, x=0.005)
        lines = {str(line.get_label()): line for line in self.figure.artists if line.get_label()}
        if named := {label: line for label, line in lines.items() if not label.startswith("_")}:
            look: dict[str, Any] = {"loc": "upper center", "frameon": False, "fontsize": 9}
            self.figure.legend(list(named.values()), list(named), ncols=5, **look)
        return self.figure


@dataclass(frozen=True, eq=False)
class Panel:
    """One plot of a grid. Its lower left `corner` and its `size` are in inches."""

    figure: "Figure"
    corner: Floats
    size: Floats
    x: Scale
    y: Scale

    def plot(self, x: ArrayLike, y: ArrayLike, **look: Any) -> None:
        """Draw a line, or with a column of `y` for each, several. `look` is as for a Line2D."""
        lines = self.y.fractions(y).reshape(np.size(x), -1)
        # As one line with gaps, which is far quicker to draw than many.
        across = np.tile(np.append(self.x.fractions(x), np.nan), lines.shape[1])
        up = np.append(lines, np.full((1, lines.shape[1]), np.nan), axis=0).ravel("F")
        self._clip(self._line(across[:-1], up[:-1], **look))

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, **look: Any) -> None:
        """Shade between two curves. `look` is as for a Polygon."""
        from matplotlib.patches import Polygon

        across, lower, upper = self.x.fractions(x), self.y.fractions(low), self.y.fractions(high)
        outline = np.column_stack([np.append(across, across[::-1]), np.append(lower, upper[::-1])])
        inches = self.corner + self.size * outline
        shade = Polygon(inches, transform=self.figure.dpi_scale_trans, **look)
        self._clip(self.figure.add_artist(shade))

    def cells(self, x: Floats, y: Floats, shades: Floats, colors: str) -> None:
        """Colour the cells between edges by a colour map. `shades` is [y, x], from 0 to 1."""
        from matplotlib.collections import QuadMesh

        across, up = (
            np.nan_to_num(scale.fractions(edges)).clip(0, 1)
            for scale, edges in ((self.x, x), (self.y, y))
        )
        columns, rows = _with_room(across), _with_room(up)
        corners = np.stack(np.meshgrid(across[columns], up[rows]), axis=-1)
        shown = shades[rows, columns][: len(corners) - 1, : corners.shape[1] - 1]
        look: dict[str, Any] = {"cmap": colors, "clim": (0, 1), "edgecolors": "none", "snap": True}
        mesh = QuadMesh(self.corner + self.size * corners, antialiased=False, array=shown, **look)
        mesh.set_transform(self.figure.dpi_scale_trans)
        self.figure.add_artist(mesh)

    def color_bar(self, scale: Scale, colors: str, label: str) -> None:
        """Draw to the right what the colours of `cells` mean. It needs BAR_ROOM."""
        corner = self.corner + np.array([self.size[0] + _BAR_GAP, 0])
        unit, steps = Scale(0, 1), np.linspace(0, 1, _BAR_STEPS + 1)
        bar = Panel(self.figure, corner, np.array([_BAR_WIDTH, self.size[1]]), unit, unit)
        bar.cells(np.array([0.0, 1.0]), steps, (steps[1:, None] + steps[:-1, None]) / 2, colors)
        values, reach = scale.ticks(5), 1 + _TICK / _POINTS_PER_INCH / _BAR_WIDTH
        for value, at in zip(values, scale.fractions(values), strict=True):
            bar._line(np.array([1, reach]), np.full(2, at), color=GREY, linewidth=0.8)
            bar.text(_number(value), (1, at), (_GAP, 0), va="center_baseline", size=9, color=INK)
        room = (BAR_ROOM - _BAR_GAP - _BAR_WIDTH) * _POINTS_PER_INCH - 2
        bar.text(label, (1, 0.5), (room, 0), ha="right", va="center", rotation=90, size=10)

    def text(
        self, words: str, at: tuple[float, float], shift: tuple[float, float] = (0, 0), **look: Any
    ) -> None:
        """Write at a place in fractions of the panel, shifted by so many points."""
        x, y = self.corner + self.size * at + np.divide(shift, _POINTS_PER_INCH)
        self.figure.text(x, y, words, transform=self.figure.dpi_scale_trans, **look)

    def title(self, words: str, size: float = 10) -> None:
        """Write a title above the panel."""
        self.text(words, (0.5, 1), (0, 6), ha="center", size=size)

    def draw_frame(self, labelled: str) -> None:
        """Draw the grid, the two spines and their ticks, and number the sides that are named."""
        width, height = self.size
        xs, ys = self.x.ticks(max(3, int(2.6 * width))), self.y.ticks(max(3, int(3 * height)))
        across, up = self.x.fractions(xs), self.y.fractions(ys)

        def strokes(x_ends: list[float], y_ends: list[float]) -> Floats:
            upright = [[(at, end) for end in (*y_ends, np.nan)] for at in across]
            level = [[(end, at) for end in (*x_ends, np.nan)] for at in up]
            return np.reshape([*upright, *level], (-1, 2))

        self._line(*strokes([0, 1], [0, 1]).T, color=PALE, linewidth=0.6, zorder=0.5)
        left, below = -_TICK / _POINTS_PER_INCH / self.size
        outline = np.vstack([strokes([0, left], [0, below]), [(0, 1), (0, 0), (1, 0)]])
        self._line(*outline.T, color=GREY, linewidth=0.8, zorder=2.5)
        look = {"size": 9, "color": INK}
        for value, at in zip(xs, across, strict=True) if "x" in labelled else ():
            self.text(_number(value), (at, 0), (0, -_GAP), ha="center", va="top", **look)
        for value, at in zip(ys, up, strict=True) if "y" in labelled else ():
            self.text(_number(value), (0, at), (-_GAP, 0), ha="right", va="center_baseline", **look)

    def _clip(self, artist: Any) -> None:
        from matplotlib.transforms import Bbox, TransformedBbox

        box = Bbox(np.array([self.corner, self.corner + self.size]))
        artist.set_clip_box(TransformedBbox(box, self.figure.dpi_scale_trans))

    def _line(self, across: Floats, up: Floats, **look: Any) -> Any:
        from matplotlib.lines import Line2D

        inches = self.corner[:, None] + self.size[:, None] * [across, up]
        return self.figure.add_artist(
            Line2D(*inches, transform=self.figure.dpi_scale_trans, **look)
        )


def _with_room(edges: Floats) -> slice:
    """Return the rising edges, without those that are crowded together at either end."""
    wide = np.flatnonzero(np.diff(edges))
    return slice(wide[0], wide[-1] + 2)


def _number(value: float) -> str:
    return f"{round(value, 12):zg}".replace("-", "\N{MINUS SIGN}")
