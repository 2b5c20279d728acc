"""A blind test's scores, as the sections of its report."""

from collections.abc import Sequence

import numpy as np

from .._arrays import Floats, Integers
from .._errors import plural
from ..network.components import VERTICAL
from ..records.measures import measure_names
from ..simulation.blind.comparison import BlindTest
from ..simulation.blind.demands import PULSE_SHARE
from ..simulation.blind.measuring import DEMANDS
from ..simulation.regional.leave_out import WITHOUT_OTHERS
from . import blind_test_plots as plots
from .labels import measure_label, percent, psa_period
from .page import Page

NEAR_KM = 15

_LISTED = (*measure_names(), *DEMANDS)
_LISTED_NEAR = ("pga_g", "pgv_cm_s", "d5_95_s", "psa_0.3s_g", "psa_1s_g", "psa_3s_g", *DEMANDS)
_POOLED = [name for name in measure_names() if psa_period(name)]
_OTHER_RECORDS = ((0, 0, "None"), (1, 2, "1 or 2"), (3, 9, "3 to 9"), (10, np.inf, "10 or more"))
_DEMANDS = (
    "The structural demands are these. Ductile displacement is the peak of a bilinear oscillator "
    "(5 % damping, 3 % hardening) whose strength is a quarter of the realizations' median PSA. "
    "Fourier amplitude is the rms over an octave. PGD, the velocity's duration (5 to 75 % of ∫v² "
    "dt) and the strongest cycle (the largest share of ∫v² dt in two successive half-cycles) are "
    "taken after the same high-pass filter on the record and on the motions."
)


def psa_errors(test: BlindTest, predicted: Floats) -> Floats:
    """Return ln(predicted / recorded) at the periods of the PSA error, (rows, periods)."""
    columns = [test.measures.index(name) for name in _POOLED]
    errors: Floats = np.log(predicted / test.recorded)[:, columns]
    return errors


def add_scores(page: Page, test: BlindTest, ending: str, *, explain: bool) -> None:
    """Add the scores of one direction's rows, and those within the records' usable band."""
    page.heading(f"Scores{ending}")
    everything = test.scores().counts
    if explain and any(everything.get(name) for name in DEMANDS):
        page.paragraph(_DEMANDS)
    usual = any(everything[name] for name in _POOLED)
    _add_tables(page, test, _LISTED if usual else test.measures, "all records")
    _add_periods(page, test, "all records", usable_only=False)
    if scattered := plots.scattered_measures(test):
        page.figure(
            plots.scatter_figure(test, scattered),
            "Each station's median against its record. The dashed lines are a factor of two away.",
        )
    usable = test.scores(usable_only=True)
    if changed := [name for name in test.measures if usable.counts[name] < everything[name]]:
        page.heading(f"Within the usable band{ending}")
        page.paragraph(
            "Filtering has left some records too weak at long periods, so motions that are right "
            "there look too strong beside them. Here each record counts only at periods within "
            "its usable band."
            + f" The PSA error is then {usable.psa_error:.3f}."
            * (usable.psa_error > 0)
        )
        which = "the records that are usable at each period"
        _add_table(page, test, changed, f"Scores over {which}.", usable_only=True)
        _add_periods(page, test, which, usable_only=True)


def add_near_fault(page: Page, test: BlindTest) -> None:
    """Add the share of pulses, and the scores of the horizontal rows near the rupture."""
    near = test.where(within_km=NEAR_KM) if np.less_equal(test.rrup_km, NEAR_KM).any() else None
    page.heading("Near the fault")
    groups = {"All stations": test}
    if near is None:
        page.paragraph(f"No station is within {NEAR_KM} km of the rupture, so that is untested.")
    elif len(near.recorded) == len(test.recorded):
        page.paragraph(
            f"Every station is within {NEAR_KM} km of the rupture: see the scores above."
        )
    else:
        groups[f"Within {NEAR_KM} km"] = near
        stations = plural(len(set(near.station_ids)), "station")
        _add_tables(page, near, _LISTED_NEAR, f"the {stations} within {NEAR_KM} km of the rupture")
    rows = [
        [label, count, *map(percent, part.pulses)]
        for label, part in groups.items()
        if (count := part.scores().counts.get("strongest_cycle"))
    ]
    if rows:
        page.table(
            ["", "Records", "Pulses among the records", "Pulses among the motions"],
            rows,
            f"The share of pulses: horizontal motions whose strongest cycle holds over "
            f"{percent(PULSE_SHARE)} of ∫v² dt.",
        )


def add_vertical_ratio(page: Page, whole: BlindTest) -> None:
    """Add the scores of the vertical over the horizontal, if a station has both."""
    rows = list(zip(whole.station_ids, whole.components, strict=True))
    level = {name for name, component in rows if component != VERTICAL}
    if not any(component == VERTICAL and name in level for name, component in rows):
        return
    ratio = whole.vertical_ratio()
    page.heading("Vertical over horizontal")
    _add_table(
        page,
        ratio,
        ["pga_g", "pgv_cm_s", *_POOLED],
        "Scores of V/H: the vertical over the geometric mean of the station's horizontals.",
    )
    if len(plots.spectral_columns(ratio)[0]) > 1:
        page.figure(plots.ratio_figure(ratio), "V/H of PSA: geometric means over the stations.")


def add_gain_from_others(page: Page, test: BlindTest, counts: Integers, ending: str) -> None:
    """Add the PSA error with and without other earthquakes, by each row's count of them."""
    both = np.array([psa_errors(test, v) for v in (test.median, test.baselines[WITHOUT_OTHERS])])
    rows = []
    for least, most, label in (*_OTHER_RECORDS, (0, np.inf, "All stations")):
        chosen = (least <= counts) & (counts <= most) & ~np.isnan(both[0]).all(axis=1)
        if chosen.any():
            own, alone = np.sqrt(np.nanmean(np.square(both[:, chosen]), axis=(1, 2)))
            stations = len(set(np.array(test.station_ids)[chosen]))
            change = f"{100 * (own / alone - 1):+z.0f} %"
            rows.append([label, stations, f"{alone:.3f}", f"{own:.3f}", change])
    if rows:
        page.table(
            ["Other records at the station", "Stations", "Without them", "With them", "Change"],
            rows,
            f"The PSA error with and without the other earthquakes{ending}. A station that is "
            "left out keeps its records of them.",
        )


def _add_tables(page: Page, test: BlindTest, names: Sequence[str], which: str) -> None:
    """Add the measures that motions are matched to, apart from those that they are not."""
    if test.steered:
        first = [name for name in names if name in test.steered]
        kinds = (
            "Measures that each motion is matched to, as predicted without the record",
            "Measures that motions are not matched to, which are the harder test",
        )
    else:
        first = [name for name in names if name not in DEMANDS]
        kinds = ("Intensity measures", "Structural demands")
    for kind, own in zip(kinds, (first, [n for n in names if n not in first]), strict=True):
        _add_table(page, test, own, f"{kind}: scores over {which}.")


def _add_table(
    page: Page, test: BlindTest, names: Sequence[str], caption: str, *, usable_only: bool = False
) -> None:
    """Add the scores of those measures that a station has, beside the baselines that have any."""
    own = test.scores(usable_only=usable_only)
    names = [name for name in names if own.counts.get(name)]
    others = {name: test.scores(name, usable_only=usable_only) for name in test.baselines}
    others = {label: s for label, s in others.items() if any(s.counts[name] for name in names)}
    rows = [
        [
            measure_label(name, unit=False),
            own.counts[name],
            _fixed(own.bias[name], "+"),
            percent(own.coverage[name]),
            *(_fixed(scores.rms_error[name]) for scores in (own, *others.values())),
        ]
        for name in names
    ]
    if rows:
        header = ["Measure", "Records", "Bias (ln)", "Inside the 90 % interval", "Rms error (ln)"]
        page.table([*header, *(plots.score_label("Rms error", n) for n in others)], rows, caption)


def _add_periods(page: Page, test: BlindTest, which: str, *, usable_only: bool) -> None:
    if len(plots.spectral_columns(test)[0]) > 1:
        page.figure(
            plots.period_figure(test, usable_only=usable_only),
            f"Scores of the response spectrum against period, over {which}. If the interval is "
            "honest, its coverage mostly stays in the shaded band.",
        )


def _fixed(value: float, sign: str = "") -> str | None:
    return None if np.isnan(value) else f"{value:{sign}z.2f}"
