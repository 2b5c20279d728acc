"""Plots of single motions: traces, response spectra and wavelet packets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .._arrays import Floats
from ..records.measures import energy_times
from ..records.record import Record
from ..records.transforms import resample
from ..records.units import GRAVITY
from ..wavelets.packets import MODEL_DT, wavelet_packets
from .page import Page
from .style import (
    RECORDED,
    SIMULATED,
    add_legend,
    new_figure,
    plain_colorbar,
    set_margins,
    set_title,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Trace = tuple[str, Record]
Pair = tuple[Trace | None, Trace]
"""A record, if there is one, and a simulated motion to set beside it, each with its title."""

_QUANTITIES = (
    ("acceleration", "Acceleration (g)", 1 / GRAVITY),
    ("velocity", "Velocity (cm/s)", 100),
    ("displacement", "Displacement (cm)", 100),
)
_DECADES = 4


def add_traces(page: Page, pairs: Sequence[Pair], caption: str) -> None:
    """Add the pairs' traces, and the wavelet packets of the first pair."""
    groups = [_on_one_clock(pair) for pair in pairs]
    shifted = " Each record is shifted in time to line up with the motion below it."
    page.figure(_traces_figure(groups), caption + shifted * bool(pairs[0][0]))
    page.figure(
        _packets_figure(groups[0]),
        "Wavelet-packet spectra: the energy in each cell of 2.56 s by 0.195 Hz.",
    )


def label_spectra(figure: "Figure") -> None:
    """Give a figure of response spectra its scales, labels and legend."""
    for panel in figure.axes:
        panel.set(xscale="log", yscale="log")
        panel.margins(x=0)
    figure.supxlabel("Period (s)", fontsize=10)
    figure.supylabel("PSA, 5 % damping (g)", fontsize=10, x=0.005)
    add_legend(figure)


def shaking_span(records: Sequence[Record]) -> tuple[float, float]:
    """Return the times, in s, between which nearly all of the records' energy arrives."""
    times = [_energy_times(record, (0.0005, 0.995)) for record in records]
    first, last = float(np.min(times)), float(np.max(times))
    return first - 0.06 * (last - first), last + 0.1 * (last - first)


def _energy_times(record: Record, fractions: Sequence[float]) -> Floats:
    return record.start_s + energy_times(record.acceleration, record.dt, fractions)


def _on_one_clock(pair: Pair) -> list[tuple[str, Record, str]]:
    recorded, (title, motion) = pair
    if recorded is None:
        return [(title, motion, SIMULATED)]
    name, record = recorded
    lag = float((_energy_times(motion, [0.05]) - _energy_times(record, [0.05]))[0])
    return [
        (name, replace(record, start_s=record.start_s + lag), RECORDED),
        (title, motion, SIMULATED),
    ]


def _traces_figure(groups: Sequence[Sequence[tuple[str, Record, str]]]) -> "Figure":
    rows = sum(map(len, groups))
    figure, axes = new_figure(rows, 3, height=0.7 + 1.2 * rows, squeeze=False)
    for group, block in zip(groups, np.split(axes, len(groups)), strict=True):
        span = shaking_span([record for _, record, _ in group])
        for column, (quantity, _, factor) in zip(block.T, _QUANTITIES, strict=True):
            series = [factor * getattr(record, quantity) for _, record, _ in group]
            reach = 1.1 * max(np.abs(values).max() for values in series)
            for panel, values, (_, record, color) in zip(column, series, group, strict=True):
                panel.plot(record.times, values, color=color, linewidth=0.6)
                panel.set(xlim=span, ylim=(-reach, reach))
                panel.tick_params(labelbottom=panel is column[-1])
        for panel, (title, _, color) in zip(block[:, 0], group, strict=True):
            panel.set_ylabel(title, color=color, fontsize=9)
            panel.yaxis.set_label_coords(-0.22, 0.5)
    for panel, (_, label, _) in zip(axes[0], _QUANTITIES, strict=True):
        set_title(panel, label)
    figure.supxlabel("Time (s)", fontsize=10)
    set_margins(figure, 1.0, 0.55, 0.3, wspace=0.22, hspace=0.3)
    return figure


def _packets_figure(group: Sequence[tuple[str, Record, str]]) -> "Figure":
    from matplotlib.colors import LogNorm

    figure, axes = new_figure(1, len(group), height=3.4, sharey=True, squeeze=False)
    spectra = [wavelet_packets(resample(record, MODEL_DT)) for _, record, _ in group]
    highest = max(np.square(packets.coefficients).max() for packets in spectra)
    lowest = highest / 10**_DECADES
    norm = LogNorm(lowest, highest, clip=True)
    span = shaking_span([record for _, record, _ in group])
    for panel, packets, (title, record, _) in zip(axes[0], spectra, group, strict=True):
        energy = np.maximum(np.square(packets.coefficients), lowest)
        times = record.start_s + packets.times
        cells = panel.pcolormesh(times, packets.frequencies, energy, norm=norm, cmap="YlGnBu")
        _frame_packets(panel, title, span)
    axes[0, 0].set_ylabel("Frequency (Hz)")
    plain_colorbar(figure, cells, "Energy (m²/s³)", ax=axes[0], pad=0.02)
    return figure


def _frame_packets(panel: "Axes", title: str, span: tuple[float, float]) -> None:
    panel.set(yscale="log", ylim=(0.2, 25), xlim=span, xlabel="Time (s)")
    panel.set_yticks([0.2, 0.5, 1, 2, 5, 10, 20])
    set_title(panel, title.replace("\n", ", "))
    panel.grid(visible=False)
