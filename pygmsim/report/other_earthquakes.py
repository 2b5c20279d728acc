"""The report's section on the other earthquakes, and what they showed of the ground."""

import warnings
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import KDTree

from .._arrays import Integers
from .._errors import InputWarning, plural
from ..geometry.coordinates import surface_distance
from ..geometry.sites import Sites
from ..io.results.runs import SAMPLED_SITES
from ..network.components import VERTICAL
from ..simulation.regional.model import RegionalModel
from ..simulation.scenario.model import ScenarioModel
from ..simulation.spectral.amplification import Amplification
from ..simulation.spectral.others import SAME_SENSOR_KM
from .basis import Basis, basis_of
from .labels import short
from .page import Page
from .style import GREY, SIMULATED, SKY
from .traces import spectra_panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AMPLIFICATION_LABEL = "Amplification of PSA"
NINETY_PERCENT = 1.645
"""The half-width of a normal distribution's 90 % interval, in standard deviations."""


def add_other_earthquakes(
    page: Page, model: RegionalModel | ScenarioModel, sites: Sites | None = None
) -> None:
    """List the other earthquakes, if there are any, and draw the amplification at the sites."""
    basis, here = basis_of(model), model.event.hypocenter
    if not basis.others:
        return
    page.heading("Other earthquakes")
    page.paragraph(
        "Part of how a place departs from the ground-motion model repeats in every earthquake. "
        "Records of other earthquakes show that part, at their sensors and around them."
    )
    if sites:
        _add_amplification(page, model, basis, sites)
    page.table(
        ["Earthquake", "Magnitude", "Depth (km)", "From this epicentre (km)", "Stations"],
        (
            [
                event.name or f"Number {number}",
                f"{event.magnitude:.1f}",
                f"{there.depth_km:.1f}",
                f"{surface_distance(*((p.latitude, p.longitude) for p in (here, there))):.1f}",
                len(stations),
            ]
            for number, (event, stations) in enumerate(basis.others, 1)
            for there in [event.hypocenter]
        ),
        "The other earthquakes that were given. A warning names any that could not be used."
        if isinstance(model, ScenarioModel)
        else "The other earthquakes that were used.",
    )


def other_records(basis: Basis, sites: Sites) -> Integers:
    """Return how many of the other earthquakes were recorded at each site."""
    counts = np.zeros(len(sites), dtype=np.intp)
    for _, stations in basis.others:
        counts += KDTree(stations.positions).query(sites.positions)[0] <= SAME_SENSOR_KM
    return counts


def _add_amplification(
    page: Page, model: RegionalModel | ScenarioModel, basis: Basis, sites: Sites
) -> None:
    shown = sites[:SAMPLED_SITES]
    where = f"the first {len(shown)} sites" if len(shown) < len(sites) else "each site"
    titles = [
        f"{short(name, 14)}\n{plural(count, 'other record')}"
        for name, count in zip(shown.ids, other_records(basis, shown).tolist(), strict=True)
    ]
    for upward in dict.fromkeys(name == VERTICAL for name in model.components):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # The run has warned of these sites.
            found = model.amplification(shown, vertical=upward)
        direction = VERTICAL if upward else "horizontal"
        if np.isnan(found.std).all():
            page.paragraph(f"They tell nothing of the {direction} amplification.")
            continue
        page.figure(
            _amplification_figure(found, titles),
            f"The {direction} amplification learned at {where}: the factor by which its spectrum "
            "repeats above what its distance and Vs30 lead one to expect. A site with no record of "
            "its own learns from its neighbours, and less surely.",
        )


def _amplification_figure(found: Amplification, titles: list[str]) -> "Figure":
    told = ~np.isnan(found.std).any(axis=0)
    periods, median = found.periods[told], found.median[:, told]
    reach = np.exp(NINETY_PERCENT * found.std[:, told])
    extremes = [median / reach, median * reach, [0.5, 2]]
    grid, panels = spectra_panels([""] * len(titles), found.periods, extremes, 4)
    for panel, title, own, wide in zip(panels, titles, median, reach, strict=True):
        panel.title(title, 9)
        panel.band(
            periods, own / wide, own * wide, color=SKY, alpha=0.3, lw=0, label="90 % interval"
        )
        panel.plot(found.periods[[0, -1]], [1, 1], color=GREY, linewidth=0.8)
        panel.plot(periods, own, color=SIMULATED, marker=".", markersize=4, label="Median")
    return grid.finished("Period (s)", AMPLIFICATION_LABEL)
