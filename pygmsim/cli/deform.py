"""Map where the motion changes fastest across a dense array.

Give --stations for the records, or --dissimilarity for a table, or both for a table and its
stations' places. Two horizontal components are pooled unless --component names one.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._errors import InputError, listing, warn
from ..deformation.comparable_records import PAPER_CORNERS_HZ
from ..deformation.dissimilarity import MEASURES
from ..deformation.map import DeformationMap
from ..deformation.published import nominal_sites, table_2_csv
from ..deformation.scaling import Scaling, mds
from ..geometry.event import Event
from ..geometry.sites import Sites
from ..io.events.reading import read_event
from ..io.tables.csv_writer import write_csv
from ..io.tables.dissimilarity import read_dissimilarity
from ..io.tables.sites import read_sites
from ..network.stations import Stations
from ..report.deformation import Findings, add_map, add_scaling, grid_figure, verdict
from ..report.page import Page
from ..report.style import png_bytes
from . import options
from .deform_files import write_grids, write_sites, write_tables
from .evidence import with_both_if_most_have
from .main import run_command
from .results import Results
from .terminal import counter, say

_EXPLORATORY_SMOOTHING = 0.03
_MOST_REFERENCES = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_stations(parser, required=False, default_component="both, if there are two")
    add = parser.add_argument
    add("--dissimilarity", type=Path, metavar="TABLE", help="a square table, in place of records")
    options.add_event(parser, required=False)
    options.add_output(parser)
    options.add_report(parser)
    add("--title", default="Deformation map", metavar="TEXT", help="the report's title")

    add = parser.add_argument_group("comparing records").add_argument
    add("--measure", choices=MEASURES, default="dtw", help="of dissimilarity (default: dtw)")
    add(
        "--filter",
        type=lambda text: None if text == "none" else _numbers(text),
        default=PAPER_CORNERS_HZ,
        metavar="HZ,HZ[,HZ,HZ]",
        help="the Ormsby filter's corners, or none (default: 0.167,0.197)",
    )
    add(
        "--window",
        type=_numbers,
        metavar="S[,S]",
        help="the strongest so many seconds, or a start and an end in the first station's record "
        "(default: from 5 to 95 %% of the energy)",
    )
    add("--no-align", action="store_true", help="trust the records' clocks")
    add(
        "--warping",
        type=lambda text: None if text == "any" else options.positive_number(text),
        default=0.1,
        metavar="S",
        help="how far DTW may shift a sample, or any (default: 0.1)",
    )
    add("--workers", type=options.whole_number(1), metavar="N", help="threads (default: all)")

    add = parser.add_argument_group("the map").add_argument
    add(
        "--smoothing",
        type=lambda text: text if text == "cv" else options.positive_number(text),
        default="cv",
        metavar="L",
        help="1 is stiff and 0.001 supple (default: cv, chosen by cross-validation)",
    )
    add(
        "--reference",
        nargs="+",
        metavar="ID",
        help="one or two stations to draw contours about (default: a central and an outer one)",
    )
    add(
        "--new-stations",
        type=options.whole_number(0),
        default=3,
        metavar="K",
        help="how many to propose (default: 3)",
    )
    add("--seed", type=options.whole_number(0), default=0, metavar="K", help="(default: 0)")


def run(arguments: argparse.Namespace) -> None:
    """Fit the map, and write it."""
    if not (arguments.stations or arguments.dissimilarity):
        raise InputError("Give --stations, or --dissimilarity, or both.")
    if not arguments.stations:
        _run_scaling(arguments)
        return
    with Results(arguments, ["grid.geojson", "c_plane.csv"]) as results:
        event = read_event(arguments.event) if arguments.event else None
        stations = table = None
        if arguments.dissimilarity:
            ids, table = read_dissimilarity(arguments.dissimilarity, encoding=arguments.encoding)
            sites = _places(arguments, ids, event)
            source = f"{arguments.dissimilarity.name}, at the places in {arguments.stations.name}"
        else:
            stations = _stations(arguments, event, results)
            sites = stations.sites
            mapped = " and ".join(stations.horizontals or stations.components)
            source = f"{arguments.stations.name}: {mapped} records"
        references = _reference_rows(arguments.reference, sites)
        with counter("Fitting the map") as progress:
            fitted = _unfitted_map(arguments).fit(stations or sites, table, progress=progress)
        findings = _findings(fitted, references, arguments.new_stations)
        _warn_of_collapse(fitted.scaling)
        write_grids(results, findings, event)
        write_tables(results, findings)
        say(verdict(fitted))

        def report() -> Page:
            figure, page = grid_figure(findings), Page(arguments.title, f"From {source}")
            results.path("grid.png").write_bytes(png_bytes(figure, dpi=300))
            add_map(page, findings, figure)
            return page

        results.finish(report, _headline(findings), stations)


def run_published_example(
    inputs: Path, out: Path, *, overwrite: bool = False, report: bool = True
) -> list[str]:
    """Write Table 2 of Li, Wu and Chen (2012) and its stations in `inputs`; map them in `out`.

    Return the arguments of the command that was run.
    """
    table, places = inputs / "li2012_table2.csv", inputs / "smart1_nominal_positions.csv"
    inputs.mkdir(parents=True, exist_ok=True)
    table.write_text(table_2_csv(), encoding="utf-8")
    write_sites(places, nominal_sites(read_dissimilarity(table)[0]))
    title = "Table 2 of Li, Wu and Chen (2012), at nominal SMART-1 ring positions"
    command = ["deform", f"--dissimilarity={table}", f"--stations={places}", f"--out={out}"]
    command += ["--no-report"] * (not report)
    run_command([*command, f"--title={title}", *["--overwrite"] * overwrite])
    return command


def _run_scaling(arguments: argparse.Namespace) -> None:
    """Write what a table shows without its stations' places."""
    with Results(arguments, ["c_plane.csv"]) as results:
        ids, table = read_dissimilarity(arguments.dissimilarity, encoding=arguments.encoding)
        scaling = mds(table, seed=arguments.seed)
        rows = zip(ids, *scaling.coordinates.T, strict=True)
        write_csv(results.path("c_plane.csv"), ["station_id", "scaling_1", "scaling_2"], rows)
        _warn_of_collapse(scaling)

        def report() -> Page:
            page = Page(arguments.title, f"From {arguments.dissimilarity.name}")
            page.headline({"Stations": len(ids), "Stress-1 of the C plane": scaling.stress})
            page.caution("The grid needs the stations' places. Give a table of them as --stations.")
            add_scaling(page, ids, table, scaling)
            return page

        stresses = {"stress": scaling.stress, "s_stress": scaling.s_stress}
        results.finish(report, {"stations": len(ids), **stresses, "folded_fraction": None})


def _warn_of_collapse(scaling: Scaling) -> None:
    if np.median(scaling.distances) < 1e-3 * scaling.distances.max():
        warn(
            "Scaling has collapsed most stations onto one point, so its low stress means nothing. "
            "Some stations are far more unlike the rest than those are unlike each other."
        )


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not numbers with commas between") from None


def _stations(arguments: argparse.Namespace, event: Event | None, results: Results) -> Stations:
    """Return the stations: with both components, if none is named and most stations have two."""

    def read(component: str | None) -> Stations:
        asked = argparse.Namespace(**vars(arguments) | {"component": component})
        return options.load_stations(asked, event, results)

    return read(arguments.component) if arguments.component else with_both_if_most_have(read)


def _places(arguments: argparse.Namespace, ids: Sequence[str], event: Event | None) -> Sites:
    """Return the places of the dissimilarity table's stations, in its order."""
    sites = read_sites(arguments.stations, event=event, encoding=arguments.encoding)
    rows = {name: row for row, name in enumerate(sites.ids)}
    if absent := [name for name in ids if name not in rows]:
        raise InputError(
            f"{arguments.stations} has no row for {listing(absent)} of {arguments.dissimilarity}. "
            f"Its stations are {listing(sites.ids)}."
        )
    if unused := sorted(set(rows) - set(ids)):
        warn(f"Not in {arguments.dissimilarity}, and so left out: {listing(unused)}.")
    return sites[[rows[name] for name in ids]]


def _reference_rows(names: Sequence[str] | None, sites: Sites) -> list[int]:
    if not names:
        xy = sites.xy()
        outward = np.argsort(np.linalg.norm(xy - xy.mean(axis=0), axis=1))
        return [int(outward[0]), int(outward[len(xy) * 3 // 5])]
    if len(names) > _MOST_REFERENCES or not set(names) <= set(sites.ids):
        raise InputError(
            f"--reference takes one or two of the stations ({listing(sites.ids)}), "
            f"not {listing(names)}."
        )
    return [sites.ids.index(name) for name in names]


def _unfitted_map(arguments: argparse.Namespace) -> DeformationMap:
    return DeformationMap(
        measure=arguments.measure,
        smoothing=arguments.smoothing,
        corners_hz=arguments.filter,
        window_s=arguments.window,
        align=not arguments.no_align,
        warping_s=arguments.warping,
        seed=arguments.seed,
        workers=arguments.workers,
    )


def _findings(fitted: DeformationMap, references: Sequence[int], new_stations: int) -> Findings:
    exploratory = None
    if fitted.fitted_smoothing == np.inf:
        exploratory = fitted.with_smoothing(_EXPLORATORY_SMOOTHING)
    proposal = fitted.propose_stations(new_stations) if new_stations else None
    return Findings(
        fitted, exploratory, fitted.grid(), fitted.published_grid(), proposal, references
    )


def _headline(findings: Findings) -> dict[str, object]:
    fitted, validation = findings.fitted, findings.fitted.validation
    return {
        "stations": len(fitted.sites),
        "stress": fitted.scaling.stress,
        "s_stress": fitted.scaling.s_stress,
        "folded_fraction": findings.grid.folded_fraction,
        "published_folded_fraction": findings.published_grid.folded_fraction,
        "smoothing": fitted.fitted_smoothing,
        "deformation_supported": validation and validation.supported,
        "validation": validation and vars(validation),
    }
