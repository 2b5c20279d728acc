"""The report on a blind test."""

from dataclasses import replace
from statistics import fmean

import numpy as np

from .._arrays import Floats, Integers
from ..network.components import VERTICAL
from ..records.measures import measure_names
from ..records.onset import main_shock
from ..simulation.blind.comparison import BlindTest
from ..simulation.coherent.leave_out import CoherentBlindTest
from ..simulation.coherent.model import CoherentModel
from ..simulation.regional.model import RegionalModel
from . import blind_test_plots as plots
from .coherent import LIMITS, add_coherency, add_waveform_test
from .labels import METHODS, event_title, joined, measure_label, psa_period, short
from .maps import network_figure
from .page import Page
from .simulation import method_name
from .style import DIVERGING
from .traces import Pair, add_traces
from .variograms import add_variograms

_BASELINES = {
    "nearest station": "Nearest station: that station's record, taken as it is.",
    "published model": "Published model: Yamamoto and Baker (2013) alone, with no record.",
    "direct kriging": "Direct kriging: each measure kriged from the other stations' values. It "
    "yields no waveform. It is a strong rival, and a simulation may score better or worse.",
}
_SHOWN_STATIONS = 6
_ENOUGH_REALIZATIONS = 10


def by_direction(test: BlindTest) -> dict[str, BlindTest]:
    """Return the test's "horizontal" rows and its "vertical" ones, if it has any, as tests.

    They are never scored together. Rows of a component that was not recorded are left out.
    """
    upward, recorded = np.array(test.components) == VERTICAL, ~np.isnan(test.recorded).all(axis=1)
    masks = {"horizontal": ~upward & recorded, VERTICAL: upward & recorded}
    return {name: _part(test, np.flatnonzero(mask)) for name, mask in masks.items() if mask.any()}


def _part(test: BlindTest, rows: Integers) -> BlindTest:
    """Return some rows of the comparison of measures."""
    if len(rows) == len(test.recorded):
        return test
    return replace(
        test,
        station_ids=tuple(test.station_ids[row] for row in rows),
        components=tuple(test.components[row] for row in rows),
        recorded=test.recorded[rows],
        simulated=test.simulated[rows],
        baselines={name: values[rows] for name, values in test.baselines.items()},
        examples={n: test.examples[row] for n, row in enumerate(rows) if row in test.examples},
        lowest_usable_hz=np.broadcast_to(test.lowest_usable_hz, len(test.recorded))[rows],
    )


def headline_figures(whole: BlindTest) -> dict[str, str]:
    """Return the figures that sum up the test, by their labels."""
    (_, test), *others = by_direction(whole).items()
    scores, names = test.scores(), measure_names()
    worst = max(names, key=lambda name: abs(scores.bias[name]))
    figures = {
        "PSA error (rms of ln)": f"{scores.psa_error:.3f}",
        **{f"PSA error of {name}": f"{test.scores(name).psa_error:.3f}" for name in test.baselines},
        f"Largest bias ({measure_label(worst, unit=False)})": f"{scores.bias[worst]:+.2f}",
        "Inside the 90 % interval": _percent(fmean(scores.coverage[name] for name in names)),
    }
    for direction, part in others:
        figures[f"PSA error of the {direction}"] = f"{part.scores().psa_error:.3f}"
    if isinstance(whole, CoherentBlindTest):
        figures["Median waveform correlation"] = f"{np.nanmedian(whole.correlations):.2f}"
    return figures


def validation_page(model: RegionalModel | CoherentModel, test: BlindTest) -> Page:
    """Return the report."""
    page = Page(f"Blind test of the {method_name(model)} method", event_title(model.event))
    page.headline(headline_figures(test))
    parts = by_direction(test)
    _add_introduction(page, model, next(iter(parts.values())))
    for direction, part in parts.items():
        ending = f": {direction}" * (len(parts) > 1)
        _add_direction(page, part, ending)
        _add_stations(page, model, part, ending)
    if isinstance(test, CoherentBlindTest):
        add_waveform_test(page, test)
    if isinstance(model, CoherentModel):
        add_coherency(page, model)
    else:
        add_variograms(page, model)
    return page


def _add_direction(page: Page, test: BlindTest, ending: str) -> None:
    page.heading(f"Scores{ending}")
    _add_scores(page, test, usable_only=False)
    page.figure(
        plots.scatter_figure(test),
        "Each station's median against its record. The dashed lines are a factor of two away.",
    )
    if not test.usable.all():
        page.heading(f"Within the usable band{ending}")
        page.paragraph(
            "Filtering has left some records too weak at long periods, so motions that are right "
            "there look too strong beside them. Here each record counts only at periods within "
            f"its usable band. The PSA error is then {test.scores(usable_only=True).psa_error:.3f}."
        )
        _add_scores(page, test, usable_only=True)


def _add_introduction(page: Page, model: RegionalModel | CoherentModel, test: BlindTest) -> None:
    error = test.scores().psa_error
    page.paragraph(
        f"Each of the {len(model.stations)} stations was left out and simulated "
        f"{test.simulated.shape[1]} times from the others (component "
        f"{joined(model.stations.components)}). An error is the natural logarithm of the "
        "realizations' median over the recorded value. The PSA error is the root mean square "
        f"(rms) of those at nine periods from 0.05 to 5 s: {error:.2f} means that the median is "
        f"typically within a factor of {np.exp(error):.2f} of the record. "
        f"{METHODS[method_name(model)]}"
    )
    if test.simulated.shape[1] < _ENOUGH_REALIZATIONS:
        page.caution("With so few realizations the median is noisy, which adds to its error.")
    if isinstance(model, CoherentModel):
        page.caution(LIMITS)
    page.paragraph(_what_was_fitted(isinstance(model, CoherentModel), test.folds))
    page.paragraph("Simpler predictors are scored in the same way, as baselines:")
    page.bullets(_BASELINES.get(name, name) for name in test.baselines)


def _what_was_fitted(coherent: bool, folds: int | None) -> str:
    fitted = "coherency" if coherent else "spatial covariance"
    aligned = " The records were aligned in time once, all together." * coherent
    if folds:
        return (
            f"Stations were left out in {folds} random groups, and the model was fitted again "
            f"without each, its {fitted} included.{aligned}"
        )
    return (
        f"A station that is left out takes no part in its own estimate, but the {fitted} was "
        f"fitted once, to all stations.{aligned} With --folds it is fitted again for each group."
    )


def _add_scores(page: Page, test: BlindTest, *, usable_only: bool) -> None:
    own, *others = (test.scores(n, usable_only=usable_only) for n in (None, *test.baselines))
    everything = test.scores().counts
    changed = [name for name in test.measures if own.counts[name] < everything[name]]
    listed = [name for name in test.measures if name in measure_names() or not psa_period(name)]
    rows = (
        [
            measure_label(name, unit=False),
            own.counts[name],
            _fixed(own.bias[name], "+"),
            _percent(own.coverage[name]),
            *(_fixed(scores.rms_error[name]) for scores in (own, *others)),
        ]
        for name in (changed if usable_only else listed)
    )
    header = ["Measure", "Records", "Bias (ln)", "Inside the 90 % interval", "Rms error (ln)"]
    records = "the records that are usable at each period" if usable_only else "all records"
    page.table(
        [*header, *(f"Rms error of {name}" for name in test.baselines)],
        rows,
        f"Scores over {records}. A positive bias means that the simulated value is too large.",
    )
    page.figure(
        plots.period_figure(test, usable_only=usable_only),
        f"Scores of the response spectrum against period, over {records}. If the interval is "
        "honest, its coverage mostly stays in the shaded band.",
    )


def _add_stations(
    page: Page, model: RegionalModel | CoherentModel, test: BlindTest, ending: str
) -> None:
    from matplotlib.colors import CenteredNorm

    page.heading(f"Station by station{ending}")
    stations, errors, component = model.stations, _psa_errors(test), test.components[0]
    places = {name: place for place, name in enumerate(stations.ids)}
    place = np.array([places[name] for name in test.station_ids])
    own = np.flatnonzero(np.array(test.components) == component)
    order = own[np.argsort(np.square(errors[own]).mean(axis=1))]
    ranks = np.linspace(0, len(order) - 1, min(_SHOWN_STATIONS, len(order))).round().astype(int)
    rows = order[ranks].tolist()
    page.paragraph(
        f"The {len(rows)} stations shown are spread evenly from the best predicted to the worst, "
        f"in component {component}. All are in blind_test.csv."
    )
    figure = network_figure(
        model.event,
        stations.sites[place[own]],
        None,
        errors[own].mean(axis=1),
        "Mean error of PSA (ln)",
        named=stations.sites[place[rows]],
        cmap=DIVERGING,
        norm=CenteredNorm(),
    )
    page.figure(figure, "Where the simulation is too strong (red) and too weak (blue).")
    page.figure(plots.spectra_figure(test, rows), "Response spectra, from best to worst.")
    _add_comparison(page, test, rows)
    middle = rows[len(rows) // 2]
    pairs: list[Pair] = [
        (
            (f"{name}\nrecorded", main_shock(stations.channels[component][place[row]])),
            (f"{name}\nsimulated", test.examples[row]),
        )
        for row in dict.fromkeys([middle, rows[0], rows[-1]])
        if row in test.examples
        for name in [short(test.station_ids[row], 16)]
    ]
    if pairs:
        add_traces(page, pairs, "Realization 1 at a middling, the best and the worst station.")


def _add_comparison(page: Page, test: BlindTest, rows: list[int]) -> None:
    names, median = measure_names(()), test.median
    columns = [test.measures.index(name) for name in names]
    page.table(
        ["Station", "", *map(measure_label, names)],
        (
            [label, kind, *values[row, columns]]
            for row in rows
            for label, kind, values in (
                (test.station_ids[row], "recorded", test.recorded),
                ("", "simulated", median),
            )
        ),
        "Recorded measures, and the medians of the realizations.",
    )


def _psa_errors(test: BlindTest) -> Floats:
    columns = [test.measures.index(name) for name in measure_names() if name.startswith("psa")]
    errors: Floats = np.log(test.median / test.recorded)[:, columns]
    return errors


def _fixed(value: float, sign: str = "") -> str | None:
    return None if np.isnan(value) else f"{value:{sign}z.2f}"


def _percent(fraction: float) -> str:
    return "–" if np.isnan(fraction) else f"{100 * fraction:.0f} %"
