"""The look of every plot. Nothing here uses pyplot or changes matplotlib's settings."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from . import png
from .fonts import make_legible
from .ticks import settle_ticks

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.text import Text

INK, GREY, PALE = "#1c2430", "#7b8594", "#e3e7ed"
# Okabe and Ito's colours, which stay distinct to colour-blind readers.
BLUE, ORANGE, GREEN, PURPLE, YELLOW, SKY = COLORS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
)
RECORDED, SIMULATED, FAULT = INK, BLUE, ORANGE
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"

PAGE_WIDTH = 10.0
"""The width, in inches, of a figure that fills a report's column."""

# At a report's resolution hinting hardly shows, and it doubles the cost of text.
_TEXT: Any = {"text.parse_math": False, "text.usetex": False, "text.hinting": "no_hinting"}


def new_figure(
    rows: int = 1, columns: int = 1, *, height: float = 4.0, width: float = PAGE_WIDTH, **grid: Any
) -> tuple["Figure", Any]:
    """Return a figure and its axes, as `pyplot.subplots` would. Sizes are in inches."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained", facecolor="white")
    axes = figure.subplots(rows, columns, **grid)
    for panel in figure.axes:
        style_axes(panel)
    return figure, axes


def set_title(axes: "Axes", text: str, size: float = 10) -> None:
    """Title a panel. Giving its height spares matplotlib from measuring every tick's label."""
    axes.set_title(text, fontsize=size, y=1)


def add_legend(figure: "Figure") -> None:
    """Put the first panel's legend above the figure."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    look: dict[str, Any] = {"ncols": 5 if len(labels) <= 5 else 3, "frameon": False, "fontsize": 9}
    figure.legend(handles, labels, loc="outside upper center", **look)


def style_axes(axes: "Axes") -> None:
    """Give axes the common look. Those from `new_figure` have it already."""
    axes.set_prop_cycle(color=COLORS)
    axes.set_facecolor("white")
    axes.set_axisbelow(True)
    axes.grid(color=PALE, linewidth=0.6)
    axes.tick_params(which="both", color=GREY, labelcolor=INK, labelsize=9)
    for side, spine in axes.spines.items():
        spine.set(color=GREY, visible=side not in ("top", "right"))


def plain_colorbar(figure: "Figure", colored: Any, label: str, **place: Any) -> None:
    """Add a colour bar in the common look. `place` is as for `Figure.colorbar`."""
    bar = figure.colorbar(colored, label=label, **place)
    bar.ax.tick_params(which="both", color=GREY, labelcolor=INK, labelsize=9)
    bar.ax.spines[:].set_visible(False)


def png_bytes(figure: "Figure", dpi: float = 160) -> bytes:
    """Return a finished figure as a PNG. Its text is drawn as it stands: "$" never starts maths."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    canvas = FigureCanvasAgg(figure)
    figure.set_dpi(dpi)
    with rc_context(_TEXT), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        panels: list[Any] = [each for outer in figure.axes for each in (outer, *outer.child_axes)]
        for axes in panels:
            settle_ticks(axes)
        make_plain(figure)
        # Unlike savefig, this lays the figure out without first drawing it all once for nothing.
        canvas.draw()  # type: ignore[no-untyped-call]
    return png.encoded(np.asarray(canvas.buffer_rgba()), dpi)  # type: ignore[no-untyped-call]


def make_plain(artist: "Artist") -> None:
    """Have all the text in a figure, or in a part of one, drawn legibly and as it stands."""
    texts = list(_texts(artist))
    for text in texts:
        text.set_parse_math(False)
        text.set_usetex(False)
    make_legible(texts)


def _texts(artist: "Artist") -> Iterator["Text"]:
    """Yield the text that is shown. `findobj` would make every tick, only to search it."""
    from matplotlib.axis import Axis
    from matplotlib.text import Text

    if not artist.get_visible():
        return
    if isinstance(artist, Text):
        yield artist
    elif isinstance(artist, Axis):
        first = artist.majorTicks[0]
        yield from (artist.label, artist.offsetText, first.label1, first.label2)
    else:
        for child in artist.get_children():
            yield from _texts(child)
