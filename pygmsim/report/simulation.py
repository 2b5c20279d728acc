"""The report on a run of simulated motions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import KDTree

from ..network.stations import Stations
from ..records.measures import measure_names
from ..records.onset import main_shock
from ..records.spectra import response_spectrum
from ..records.units import GRAVITY
from ..simulation.coherent.model import CoherentModel
from ..simulation.motions import Motion, Motions
from ..simulation.regional.model import RegionalModel
from ..simulation.scenario.model import ScenarioModel
from .coherent import add_coherency, add_supports
from .labels import METHODS, counted, event_title, measure_label, short
from .maps import network_figure, peaks_g
from .page import Page
from .style import RECORDED, SIMULATED, SKY, new_figure
from .tally import Tally
from .traces import Pair, Trace, add_traces, label_spectra
from .variograms import add_variograms

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Model = RegionalModel | CoherentModel | ScenarioModel

_SHOWN_SITES, _SHOWN_REALIZATIONS, _LISTED_SITES = 3, 20, 100
_LISTED = (*measure_names()[:4], "psa_0.2s_g", "psa_1s_g", "psa_3s_g")
_PERIODS = np.geomspace(0.02, 10, 80)


def simulation_page(
    model: Model, motions: Motions, tally: Tally, *, best_estimate: bool = False
) -> Page:
    """Return the report. It makes a few of the motions again, to draw them."""
    stations = None if isinstance(model, ScenarioModel) else model.stations
    page = Page("Simulated motions" if stations else "Scenario motions", event_title(model.event))
    counts = {"Sites": len(motions.sites), "Realizations": motions.realizations}
    page.headline({"Motions": len(motions), **counts, "Stations used": len(stations or ())})
    page.paragraph(f"{METHODS[method_name(model)]} {_scope(motions, stations)}")
    if best_estimate:
        page.caution(
            "These are best estimates. They leave out the uncertainty, so they vary less than "
            "real motions would."
        )
    elif motions.realizations == 1:
        page.caution("One realization is one possible outcome. For design, draw several.")
    _add_sites(page, model, stations, motions, tally)
    _add_motions(page, stations, motions)
    if isinstance(model, CoherentModel):
        add_supports(page, motions)
        add_coherency(page, model)
    elif isinstance(model, RegionalModel):
        add_variograms(page, model)
    return page


def method_name(model: Model) -> str:
    """Return the name of a model's method."""
    if isinstance(model, RegionalModel):
        return model.method
    return "coherent" if isinstance(model, CoherentModel) else "scenario"


def _scope(motions: Motions, stations: Stations | None) -> str:
    plural = "s are" if len(motions.components) > 1 else " is"
    check = " To see how far they can be trusted, run pygmsim validate on the same stations."
    return (
        f"The component{plural} {' and '.join(motions.components)}. Each realization is one "
        f"draw over all sites: use its motions together.{check * bool(stations)}"
    )


def _add_sites(
    page: Page, model: Model, stations: Stations | None, motions: Motions, tally: Tally
) -> None:
    page.heading("Sites")
    sites, mean = model.event.with_distances(motions.sites[tally.rows]), tally.geometric_mean
    pga = np.concatenate([peaks_g(stations) if stations else [], mean[:, 0, 0]])
    share = f", of which {len(sites):,} are shown" * (len(sites) < len(motions.sites))
    page.figure(
        network_figure(model.event, stations.sites if stations else None, sites, pga, "PGA (g)"),
        f"Peak acceleration, component {motions.components[0]}: "
        f"{'recorded at the stations, and ' * bool(stations)}simulated at "
        f"{counted(len(motions.sites), 'site')}{share} (geometric mean over realizations).",
    )
    columns = [measure_names().index(name) for name in _LISTED]
    listed = np.concatenate([mean[..., columns], tally.ln_std[..., :1]], axis=-1)
    rows = (
        [name, component, sites.rrup_km[row], sites.vs30[row], *listed[row, index]]
        for row, name in enumerate(sites.ids[:_LISTED_SITES])
        for index, component in enumerate(motions.components)
    )
    header = ["Site", "Component", "To rupture (km)", "Vs30 (m/s)", *map(measure_label, _LISTED)]
    which = f", at {_LISTED_SITES} of the sites" * (len(sites) > _LISTED_SITES)
    page.table(
        [*header, "Std. of ln PGA"],
        rows,
        f"Geometric means over {counted(motions.realizations, 'realization')}{which}. The duration "
        "is from 5 to 95 % of the Arias intensity; PSA is pseudo-acceleration at 5 % damping.",
    )


def _add_motions(page: Page, stations: Stations | None, motions: Motions) -> None:
    page.heading("Motions")
    rows = slice(0, min(_SHOWN_SITES, len(motions.sites)))
    numbers = range(1, 1 + min(_SHOWN_REALIZATIONS, motions.realizations))
    made = [motions._source.make(number, rows)[:: len(motions.components)] for number in numbers]
    nearest = [_nearest_record(stations, motions, row) for row in range(rows.stop)]
    pairs: list[Pair] = [
        (record, (f"{short(motion.site_id, 16)}\nsimulated", motion))
        for record, motion in zip(nearest, made[0], strict=True)
    ]
    where = f"the first {rows.stop} sites" if rows.stop < len(motions.sites) else "each site"
    beside = ", beside the nearest station's record" * bool(stations)
    what = f"at {where}{beside}, component {motions.components[0]}."
    add_traces(page, pairs, f"Realization 1 {what}")
    page.figure(
        _spectra_figure(nearest, list(zip(*made, strict=True))),
        f"Response spectra of {counted(len(made), 'realization')} {what}"
        + " The station's distance and ground may differ from the site's." * bool(stations),
    )


def _nearest_record(stations: Stations | None, motions: Motions, row: int) -> Trace | None:
    if stations is None:
        return None
    apart, nearest = KDTree(stations.sites.positions).query(
        motions.sites[row : row + 1].positions[0]
    )
    title = f"{short(stations.ids[nearest], 16)}\n{apart:.1f} km away"
    return title, main_shock(stations.records[nearest])


def _spectra_figure(nearest: Sequence[Trace | None], made: Sequence[Sequence[Motion]]) -> "Figure":
    width = 4 + 2 * len(made)
    figure, axes = new_figure(1, len(made), height=3.9, width=width, sharey=True, squeeze=False)
    for panel, recorded, motions in zip(axes[0], nearest, made, strict=True):
        spectra = np.array([response_spectrum(motion, _PERIODS) for motion in motions]) / GRAVITY
        if len(motions) > 1:
            panel.plot(_PERIODS, spectra.T, color=SKY, lw=0.6)[0].set_label("Realizations")
        label = "Their geometric mean" if len(motions) > 1 else "Simulated"
        panel.plot(_PERIODS, np.exp(np.log(spectra).mean(0)), color=SIMULATED, lw=2, label=label)
        if recorded:
            spectrum = response_spectrum(recorded[1], _PERIODS) / GRAVITY
            panel.plot(_PERIODS, spectrum, color=RECORDED, lw=1.3, label="Nearest station")
        panel.set_title(short(motions[0].site_id), fontsize=10)
    label_spectra(figure)
    return figure
