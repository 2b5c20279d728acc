"""The section of a blind test's report that shows single stations."""

import numpy as np

from .._arrays import Integers
from ..geometry.event import Event
from ..records.measures import measure_names
from ..records.onset import main_shock
from ..simulation.blind.comparison import BlindTest
from . import blind_test_plots as plots
from .basis import Basis
from .labels import measure_label, short
from .maps import network_figure
from .page import Page
from .scores import psa_errors
from .style import DIVERGING
from .traces import Pair, add_traces

_SHOWN_STATIONS = 6


def station_numbers(basis: Basis, test: BlindTest) -> Integers:
    """Return the place of each row's station among the model's."""
    places = {name: place for place, name in enumerate(basis.sites.ids)}
    return np.array([places[name] for name in test.station_ids])


def add_stations(page: Page, event: Event, basis: Basis, test: BlindTest, ending: str) -> None:
    """Add a map of the errors of one direction's rows, and a few stations from best to worst."""
    from matplotlib.colors import CenteredNorm

    page.heading(f"Station by station{ending}")
    errors, what = psa_errors(test, test.median), "PSA"
    if np.isnan(errors).all():
        errors, what = np.log(test.median / test.recorded), "the measures"
    place, sites = station_numbers(basis, test), basis.sites
    own = np.unique(place, return_index=True)[1]
    own = own[~np.isnan(errors[own]).all(axis=1)]
    unrecorded = basis.unrecorded[place[own]]
    ranked = own if unrecorded.all() else own[~unrecorded]
    order = ranked[np.argsort(np.nanmean(np.square(errors[ranked]), axis=1))]
    ranks = np.linspace(0, len(order) - 1, min(_SHOWN_STATIONS, len(order))).round().astype(int)
    rows = order[ranks].tolist()
    component = test.components[rows[0]]
    page.paragraph(
        f"The stations shown are spread evenly from the best predicted to the worst, in the "
        f"{component} component. All are in blind_test.csv."
    )
    figure = network_figure(
        event,
        sites[place[own]],
        None,
        np.nanmean(errors[own], axis=1),
        f"Mean error of {what} (ln)",
        named=sites[place[rows]],
        unrecorded=unrecorded,
        cmap=DIVERGING,
        norm=CenteredNorm(),
    )
    page.figure(figure, "Where the simulation is too strong (red) and too weak (blue).")
    if what == "PSA":
        page.figure(plots.spectra_figure(test, rows), "Response spectra, from best to worst.")
    _add_comparison(page, test, rows)
    pairs: list[Pair] = [
        (
            (f"{name}\nrecorded", main_shock(basis.records.channels[component][place[row]])),
            (f"{name}\nsimulated", test.examples[row]),
        )
        for row in dict.fromkeys([rows[len(rows) // 2], rows[0], rows[-1]])
        if basis.records and row in test.examples
        for name in [short(test.station_ids[row], 16)]
    ]
    if pairs:
        which = "a middling, the best and the worst" if len(pairs) == 3 else "each"
        filtered = " Motions keep long periods that a record's filter has removed."
        caption = f"Realization 1 at {which} station.{filtered * (not test.usable[rows].all())}"
        add_traces(page, pairs, caption)


def _add_comparison(page: Page, test: BlindTest, rows: list[int]) -> None:
    median, columns = test.median, map(test.measures.index, measure_names(()))
    if known := [at for at in columns if not np.isnan(test.recorded[rows, at]).all()]:
        page.table(
            ["Station", "", *(measure_label(test.measures[at]) for at in known)],
            (
                [label, kind, *values[row, known]]
                for row in rows
                for label, kind, values in (
                    (test.station_ids[row], "recorded", test.recorded),
                    ("", "simulated", median),
                )
            ),
            "Recorded measures, and the medians of the realizations.",
        )
