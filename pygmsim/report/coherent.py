"""The report's sections on the coherent method."""

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial import distance

from .._arrays import Floats
from ..records.units import GRAVITY
from ..simulation.coherent.achieved import CoherencyComparison
from ..simulation.coherent.array import STRONG_S
from ..simulation.coherent.decay import band_correlations
from ..simulation.coherent.field import WaveField
from ..simulation.coherent.leave_out import CoherentBlindTest
from ..simulation.coherent.model import CoherentModel, fit_of
from ..simulation.motions import Motions, plan_of
from . import supports
from .page import Page
from .style import ORANGE, RECORDED, SIMULATED, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN_HZ = (0.5, 1.0, 2.0, 3.0, 5.0, 8.0)
_PAIR_QUANTILES = (0, 0.06, 0.25, 0.6, 1)
_FEWEST_PAIRS = 10

LIMITS = (
    "The coherent method gives waveforms, and how supports move relative to each other. On the "
    "SMART-1 and UPSAR arrays it predicted response spectra only a little better than the nearest "
    "station's record did. It takes every site to be on ground like the stations'. For sites far "
    "from any station, use the spectral method with a coherency."
)


def add_coherency(page: Page, model: CoherentModel) -> None:
    """Add the wave passage, and the coherency of the model, the records and the realizations."""
    page.heading("Coherency and wave passage")
    count, fitted = len(model.stations), model.coherency == "fitted"
    origin = f"fitted to the {count} stations" if fitted else f"the {model.coherency} model"
    plane = "on the array's deformation map" if model.deformation_map else "on the ground"
    page.paragraph(f"The coherency is {origin}, with distances measured {plane}.")
    passage = f"The waves cross the ground at {model.wave_passage}."
    if model.wave_passage.measured:
        page.paragraph(passage)
    else:
        page.caution(f"{passage} It sets the delays between supports, so try other values too.")
    for index, (component, field) in enumerate(fit_of(model).fields.items()):
        count = len(field.xy)
        dots = " Each dot is the correlation of two aligned records in the band." * (count > 1)
        page.figure(_decay_figure(field), f"The model's coherency, component {component}.{dots}")
        if count * (count - 1) // 2 >= _FEWEST_PAIRS:
            page.figure(
                _comparison_figure(fit_of(model).compared(index)),
                f"Lagged coherency over the strongest {STRONG_S:g} s, component {component}. For "
                "the simulated curves, half of the stations at a time are replaced by realizations "
                "made from the other half. Even unrelated records give 0.35, and more if "
                "their energy comes in a short burst.",
            )


def add_waveform_test(page: Page, test: CoherentBlindTest) -> None:
    """Add how well the waveforms of left-out stations are predicted."""
    page.heading("Waveforms of left-out stations")
    page.headline(
        {
            "median correlation, conditional mean": f"{np.nanmedian(test.correlations):.2f}",
            "median correlation, nearest station": f"{np.nanmedian(test.nearest_correlations):.2f}",
        }
    )
    fitting = "fitted once, to all stations" if test.folds is None else "refitted without it"
    page.paragraph(
        f"Each record is compared, over the strongest {STRONG_S:g} s, with motions made from the "
        f"other records. The coherency is {fitting}. The record's time shift comes from its "
        "correlation with the others, so this tests the waveform and not the arrival time."
    )
    page.figure(
        _traces_figure(test),
        "The best, the middle and the worst prediction. The mean lacks the high frequencies that "
        "other stations cannot predict; a realization has them at random.",
    )


def add_supports(page: Page, motions: Motions) -> None:
    """Add the section on the supports, for motions that a `CoherentModel` made."""
    origin = plan_of(motions).origin
    # The conditional mean is not meant to have the model's coherency.
    coherency = None if origin["seed"] is None else origin["model"].coherency_model
    supports.add_supports(page, motions, coherency, LIMITS)


def _decay_figure(field: WaveField) -> "Figure":
    figure, axes = new_figure(2, 3, height=5.2, sharex=True, sharey=True)
    apart = distance.pdist(field.xy)
    reach = np.linspace(0, apart.max() if len(apart) else 1.0, 300)
    for panel, frequency in zip(axes.flat, _SHOWN_HZ, strict=True):
        band = int(np.abs(field.bands.centres - frequency).argmin())
        seen = band_correlations(field.coefficients[band])[np.triu_indices(len(field.xy), 1)]
        alpha = 0.35 if len(seen) > 50 else 1
        panel.plot(apart, seen, ".", color=RECORDED, alpha=alpha, markersize=4, markeredgewidth=0)
        panel.plot(reach, field.coherency.at(reach)[band], color=ORANGE, linewidth=2)
        panel.set_title(f"{field.bands.centres[band]:.1f} Hz", fontsize=10)
    figure.supxlabel("Distance (km)", fontsize=10)
    figure.supylabel("Coherency", fontsize=10)
    return figure


def _comparison_figure(found: CoherencyComparison) -> "Figure":
    figure, axes = new_figure(2, 4, height=5.2, sharey=True)
    order = np.argsort(found.distances)
    edges = np.ceil(np.multiply(_PAIR_QUANTILES, len(order))).astype(int)
    for panel, pairs in zip(axes[0], np.split(order, edges[1:-1]), strict=True):
        curves = (values[pairs].mean(axis=0) for values in (found.recorded, found.simulated))
        _plot_both(panel, found.frequencies, *curves)
        near, far = found.distances[pairs[[0, -1]]]
        panel.set_title(f"{near:.2f} to {far:.2f} km", fontsize=10)
        panel.set_xlabel("Frequency (Hz)")
    groups = np.array_split(order, min(16, len(order) // 3))
    for panel, (low, high) in zip(axes[1], pairwise((0.5, 1, 2, 4, 8)), strict=True):
        band = (low <= found.frequencies) & (found.frequencies < high)
        curves = (
            np.array([values[np.ix_(pairs, band)].mean() for pairs in groups])
            for values in (found.recorded, found.simulated)
        )
        _plot_both(panel, np.array([found.distances[pairs].mean() for pairs in groups]), *curves)
        panel.set_title(f"{low:g} to {high:g} Hz", fontsize=10)
        panel.set_xlabel("Distance (km)")
    axes[0, 0].legend(frameon=False, fontsize=9, loc="lower left")
    axes[0, 0].set_ylim(0, 1)
    figure.supylabel("Lagged coherency", fontsize=10)
    return figure


def _plot_both(panel: Any, x: Floats, recorded: Floats, simulated: Floats) -> None:
    panel.plot(x, np.tanh(recorded), color=RECORDED, linewidth=1.2, label="Recorded")
    panel.plot(x, np.tanh(simulated), "--", color=SIMULATED, linewidth=1.6, label="Simulated")
    panel.set_xlim(left=0)


def _traces_figure(test: CoherentBlindTest) -> "Figure":
    order = np.argsort(-test.correlations)[: np.isfinite(test.correlations).sum()]
    rows = list(dict.fromkeys(order[[0, len(order) // 2, -1]]))
    figure, axes = new_figure(len(rows), 2, height=0.8 + 1.7 * len(rows), sharex=True, sharey=True)
    times = test.dt * np.arange(test.waveforms.shape[-1])
    kinds = (("Conditional mean", ORANGE), ("Realization", SIMULATED))
    for panels, row in zip(axes, rows, strict=True):
        recorded, *made = test.waveforms[row] / GRAVITY
        for panel, trace, (label, color) in zip(panels, made, kinds, strict=True):
            panel.plot(times, recorded, color=RECORDED, linewidth=0.8, label="Recorded")
            panel.plot(times, trace, color=color, linewidth=0.8, label=label)
        name = f"{test.station_ids[row]}, {test.components[row]}"
        panels[0].set_title(f"{name}: correlation {test.correlations[row]:.2f}", fontsize=10)
        panels[1].set_title(name, fontsize=10)
    for panel in axes[0]:
        panel.legend(frameon=False, fontsize=9, loc="upper right")
    figure.supxlabel("Time (s)", fontsize=10)
    figure.supylabel("Acceleration (g)", fontsize=10)
    return figure
