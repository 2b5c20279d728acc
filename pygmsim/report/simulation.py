"""The report on a run of simulated motions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import KDTree

from .._arrays import Floats
from .._errors import plural
from ..geometry.event import Event
from ..geometry.sites import Sites
from ..io.results.runs import SAMPLED_PERIODS, SAMPLED_SITES
from ..network.components import VERTICAL
from ..network.stations import Stations
from ..records.onset import main_shock
from ..records.spectra import response_spectrum
from ..records.units import GRAVITY
from ..simulation.coherent.model import CoherentModel
from ..simulation.motions import Motion, Motions
from ..simulation.regional.model import RegionalModel
from ..simulation.scenario.model import ScenarioModel
from .coherent import add_coherency, add_supports
from .labels import METHODS, event_title, joined, short
from .maps import network_figure, peaks_g
from .page import Page
from .site_table import add_site_table, site_marks
from .style import GREEN, ORANGE, RECORDED, SIMULATED, SKY
from .tally import Tally
from .traces import SPECTRUM_LABELS, Pair, Trace, add_traces, spectra_panels
from .variograms import add_variograms

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Model = RegionalModel | CoherentModel | ScenarioModel

_TRACED_SITES, _PANELS_ACROSS = 3, 4
_COMPONENT_COLORS = (SIMULATED, ORANGE, GREEN)


@dataclass(frozen=True, eq=False)
class Request:
    """What was asked for: the sites as given, the seed, and in words where the motions go."""

    sites: Sites
    seed: int
    whereabouts: str
    best_estimate: bool = False


def simulation_page(model: Model, motions: Motions, tally: Tally, request: Request) -> Page:
    """Return the report. It makes a few of the motions again, to draw them."""
    stations = None if isinstance(model, ScenarioModel) else model.stations
    page = Page("Simulated motions" if stations else "Scenario motions", event_title(model.event))
    counts = {"Sites": len(motions.sites), "Realizations": motions.realizations}
    page.headline({"Motions": len(motions), **counts, "Stations used": len(stations or ())})
    width = len(motions.components)
    traced = motions[: width * min(_TRACED_SITES, len(motions.sites))]
    page.facts(
        {
            "Earthquake": _source(model.event),
            "Method": method_name(model),
            "Components": joined([_direction(motion) for motion in traced[:width]]),
            "Seed": str(request.seed),
            "Motions": request.whereabouts,
        }
    )
    check = " To see how far they can be trusted, run pygmsim validate on the same stations."
    page.paragraph(
        f"{METHODS[method_name(model)]} Each realization is one draw over all sites: use its "
        f"motions together.{check * bool(stations)}"
    )
    if request.best_estimate:
        page.caution(
            "These are best estimates. They leave out the uncertainty, so they vary less than "
            "real motions would."
        )
    elif motions.realizations == 1:
        page.caution("One realization is one possible outcome. For design, draw several.")
    _add_sites(page, model, stations, motions, tally, request.sites)
    _add_spectra(page, stations, motions, tally.spectra)
    _add_motions(page, stations, motions, traced)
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


def _source(event: Event) -> str:
    place = event.hypocenter
    fault = plural(len(event.segments), "fault segment") if event.segments else "no fault is given"
    strike = "" if event.strike is None else f", strike {event.strike:.4g}°"
    return (
        f"Magnitude {event.magnitude:g} at {place.latitude:.4f}°, {place.longitude:.4f}°, "
        f"{place.depth_km:g} km deep; {fault}{strike}"
    )


def _direction(motion: Motion) -> str:
    if motion.vertical:
        return f"{motion.component} (positive up)"
    if motion.azimuth is None:
        return f"{motion.component} (no one azimuth is known)"
    return f"{motion.component} (azimuth {motion.azimuth:.4g}°)"


def _add_sites(
    page: Page,
    model: Model,
    stations: Stations | None,
    motions: Motions,
    tally: Tally,
    given: Sites,
) -> None:
    page.heading("Sites")
    used = model.event.with_distances(motions.sites)
    network = model.event.with_distances(stations.sites) if stations else None
    pga = np.concatenate([peaks_g(stations) if stations else [], tally.geometric_mean[:, 0, 0]])
    share = f", of which {len(tally.rows):,} are shown" * (len(tally.rows) < len(used))
    page.figure(
        network_figure(model.event, network, used[tally.rows], pga, "PGA (g)"),
        f"Peak acceleration, component {motions.components[0]}: "
        f"{'recorded at the stations, and ' * bool(stations)}simulated at "
        f"{plural(len(used), 'site')}{share} (geometric mean over realizations).",
    )
    # The coherent method has no trend with distance or Vs30 to extrapolate.
    marks = {} if isinstance(model, CoherentModel) else site_marks(given, used, network)
    add_site_table(page, motions, tally, used, network, marks)


def _add_spectra(page: Page, stations: Stations | None, motions: Motions, spectra: Floats) -> None:
    page.heading("Response spectra")
    realizations, sites = spectra.shape[:2]
    first = motions.components[0]
    nearest = [_nearest_record(stations, motions.sites[row], first) for row in range(sites)]
    where = "every site"
    if sites < len(motions.sites):
        where = f"the first {SAMPLED_SITES} sites, which is the most that are drawn"
    which = "the first " * (realizations < motions.realizations)
    what = f"geometric means of {which}{realizations} realizations"
    page.figure(
        _spectra_figure(motions, spectra, nearest),
        f"Spectra at {where}: {what if realizations > 1 else 'realization 1'}."
        + f" Thin lines are single realizations of {first}." * (realizations > 1)
        + f" The nearest station's record is {first}; its distance and ground may differ from "
        "the site's." * bool(stations),
    )


def _add_motions(
    page: Page, stations: Stations | None, motions: Motions, traced: Sequence[Motion]
) -> None:
    page.heading("Motions")
    count = len(traced) // len(motions.components)
    where = f"the first {count} sites" if count < len(motions.sites) else "each site"
    beside = ", beside the nearest station's record" * bool(stations)
    for index, name in enumerate(motions.components):
        if index == 0 or name == VERTICAL:
            pairs: list[Pair] = [
                (
                    _nearest_record(stations, motions.sites[row], name),
                    (f"{short(motion.site_id, 16)}\nsimulated", motion),
                )
                for row, motion in enumerate(traced[index :: len(motions.components)])
            ]
            add_traces(page, pairs, f"Realization 1 at {where}{beside}, component {name}.")


def _nearest_record(stations: Stations | None, site: Sites, component: str) -> Trace | None:
    records = stations.channels.get(component, ()) if stations else ()
    present = [row for row, record in enumerate(records) if record is not None]
    if stations is None or not present:
        return None
    apart, nearest = KDTree(stations.sites.positions[present]).query(site.positions[0])
    title = f"{short(stations.ids[present[nearest]], 16)}\n{apart:.1f} km away"
    return title, main_shock(records[present[nearest]])


def _spectra_figure(motions: Motions, spectra: Floats, nearest: Sequence[Trace | None]) -> "Figure":
    means = np.exp(np.log(spectra).mean(axis=0))
    recorded = [response_spectrum(t[1], SAMPLED_PERIODS) / GRAVITY for t in nearest if t]
    titles = motions.sites.ids[: len(nearest)]
    drawn = [spectra[:, :, 0], means, recorded]
    grid, panels = spectra_panels(titles, SAMPLED_PERIODS, drawn, _PANELS_ACROSS)
    for row, panel in enumerate(panels):
        if len(spectra) > 1:
            panel.plot(SAMPLED_PERIODS, spectra[:, row, 0].T, color=SKY, lw=0.5, alpha=0.7)
        for name, mean, color in zip(
            motions.components, means[row], _COMPONENT_COLORS, strict=False
        ):
            panel.plot(SAMPLED_PERIODS, mean, color=color, lw=1.8, label=name.capitalize())
        if recorded:
            panel.plot(
                SAMPLED_PERIODS, recorded[row], color=RECORDED, lw=1.1, label="Nearest station"
            )
    return grid.finished(*SPECTRUM_LABELS)
