"""The demo's front page, which leads to each command's report."""

from collections.abc import Mapping
from typing import Any

from ..geometry.event import Event
from ..geometry.sites import Sites
from ..network.stations import Stations
from .labels import event_title
from .maps import network_figure, peaks_g
from .page import Page

SYNTHETIC = (
    "This earthquake is synthetic: its records were made by the published model of Yamamoto and "
    "Baker (2013). The demo shows the workflow, and says nothing of accuracy on real records."
)

_JOBS = {
    "simulate": ("Motions at the sites", "{motions} accelerograms at {sites} sites."),
    "validate": (
        "Blind test",
        "Each station is simulated from the others. The error of the response spectrum is "
        "{psa_error:.2f} in ln, against {baseline_psa_errors[nearest station]:.2f} for the "
        "nearest station's record.",
    ),
    "map": ("Parameter maps", "Thirteen parameters and their uncertainty at {sites:,} nodes."),
    "deform": (
        "Deformation map",
        "This part is not synthetic: it maps Table 2 of Li, Wu and Chen (2012), from the SMART-1 "
        "array, with a Stress-1 of {stress:.3f}.",
    ),
}
_TEMPLATES = {
    "inputs/event.json": "The magnitude, the hypocentre and the fault.",
    "inputs/stations.csv": "Each station's place, Vs30 and two files in inputs/records.",
    "inputs/sites.csv": "The places where motions are wanted.",
}


def demo_page(
    event: Event,
    stations: Stations,
    sites: Sites,
    commands: Mapping[str, str],
    summaries: Mapping[str, Mapping[str, Any]],
) -> Page:
    """Return the page. `commands` and `summaries` are by the name of each job's folder."""
    page = Page("pygmsim demo", event_title(event))
    page.caution(SYNTHETIC)
    page.paragraph("Each command below was run in the folder that holds this page.")
    for job, (title, finding) in _JOBS.items():
        page.heading(title)
        page.link(f"{job}/report.html", finding.format_map(summaries[job]))
        page.code(commands[job])
    page.heading("Inputs to copy")
    for path, content in _TEMPLATES.items():
        page.link(path, content)
    page.figure(
        network_figure(event, stations.sites, sites, peaks_g(stations), "PGA (g)"),
        f"The {len(stations)} synthetic stations, the fault and the sites.",
    )
    return page
