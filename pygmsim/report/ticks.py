"""Ticks that are quick to draw. In a figure of many panels, matplotlib's take most of the time."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis


def use_plain_numbers(axis: "Axis") -> None:
    """Label a logarithmic axis 0.1, 1, 10, and between those too if it is short."""
    from matplotlib.ticker import FuncFormatter, LogFormatter, LogLocator

    if not isinstance(axis.get_major_formatter(), LogFormatter):
        return
    low, high = sorted(axis.get_view_interval())
    decades = math.log10(high / low) if low > 0 else math.inf
    digits = "123456789" if decades < 0.7 else "25" if decades < 1.8 else "3" * (decades < 3.2)
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    between = FuncFormatter(lambda value, _: f"{value:g}" if f"{value:e}"[0] in digits else "")
    axis.set_minor_formatter(between)
    if decades >= 0.7:  # Unlabelled ticks cost more than all else to draw.
        axis.set_minor_locator(LogLocator(subs=list(map(int, digits or "1"))))


def settle_ticks(axes: "Axes") -> None:
    """Work out a finished panel's ticks once, and not at each step of its layout and drawing."""
    for axis in (axes.xaxis, axes.yaxis):
        use_plain_numbers(axis)
    if axes.get_adjustable() == "datalim" or not axes.axison:  # Its limits are yet to change.
        return
    for axis in (axes.xaxis, axes.yaxis):
        if not axis.get_visible():
            continue
        _fix(axis)
        if not axis.get_label_text():
            axis.set_label_coords(0, 0)  # Or else every tick's label is measured, to place it.


def _fix(axis: Any) -> None:
    from matplotlib.ticker import FixedFormatter, FixedLocator

    if isinstance(axis.major.formatter, FixedFormatter):
        return
    low, high = sorted(axis.get_view_interval())
    slack = 1e-10 * (high - low)
    found = (axis.get_majorticklocs(), axis.get_minorticklocs())
    for ticker, places in zip((axis.major, axis.minor), map(np.asarray, found), strict=True):
        labels = np.array(ticker.formatter.format_ticks(places), object)
        shown = (low - slack <= places) & (places <= high + slack)
        formatter = FixedFormatter(list(labels[shown]))
        formatter.set_offset_string(ticker.formatter.get_offset())
        ticker.locator, ticker.formatter = FixedLocator(places[shown]), formatter
        ticker.locator.set_axis(axis)
        formatter.set_axis(axis)
