"""Map PGA, PGV, PSA and the wavelet parameters, with their uncertainty, on a grid or at sites.

The results are parameters.csv, and parameters.nc for GIS programs and xarray. With several
components, each has its own pair, such as parameters_vertical.csv. PGA, PGV, the duration and PSA
are the spectral method's, whichever --method maps the thirteen parameters.
"""

import argparse
from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from .._errors import InputError, warn
from .._version import __version__
from ..geometry.grid import Grid
from ..geometry.sites import Sites
from ..io.files.limits import MAX_SITES
from ..io.results.parameter_maps import write_parameter_csv, write_parameter_netcdf
from ..io.vs30 import with_vs30
from ..network.components import component_name
from ..report.labels import event_title
from ..report.parameters import parameter_page
from ..simulation.regional.estimates import ParameterMap
from ..simulation.regional.model import RegionalModel
from ..simulation.site_terms import joined
from . import evidence, models, options
from .results import Results

_METHOD, _TABLE, _NETCDF = "huang-wang", "parameters.csv", "parameters.nc"


class _Unstated(str):
    """The method when --method is not given, which gives way to options that need another."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_event(parser)
    evidence.add_arguments(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--spacing",
        type=options.positive_number,
        metavar="KM",
        help="of a grid that covers the stations (default: 200 to 500 nodes across)",
    )
    options.add_sites(where, required=False)
    options.add_output(parser)
    options.add_report(parser)
    default = f"{_METHOD}, or spectral with --measures, --other, --gmm or --component all"
    models.add_method(parser, default=default, coherent=False)
    parser.set_defaults(method=_Unstated(_METHOD))


def run(arguments: argparse.Namespace) -> None:
    """Fit the model, and write its estimates."""
    evidence.require_stations(arguments)
    spectral = any(map(vars(arguments).get, models.SPECTRAL_ONLY))
    spectral |= arguments.component is not None and component_name(arguments.component) == "all"
    if spectral and isinstance(arguments.method, _Unstated):
        arguments.method = models.DEFAULT_METHOD
    with Results(arguments, [_TABLE, _NETCDF]) as results:
        event = evidence.load_event(arguments)
        model = models.regional_model(arguments, event)
        sites = options.load_sites(arguments, event) if arguments.sites else None
        given = evidence.load(arguments, event, results, sites)
        grid = None if sites else _grid(given, arguments.spacing)
        places = grid.sites() if grid else cast(Sites, sites)
        if grid and arguments.vs30:
            places = with_vs30(places, arguments.vs30, event)
        models.fitted(model, given)
        maps = {name: model.predict(places, component=name) for name in model.components}
        if model.method != models.DEFAULT_METHOD:
            maps = _with_measures(maps, model, given, places)
        measured = models.DEFAULT_METHOD if maps[model.components[0]].measures else None
        source = f"pygmsim {__version__}, method {model.method}"
        if measured not in (None, model.method):
            source += f"; peaks, duration and spectra by method {measured}"
        for component, estimates in maps.items():
            stem = f"parameters_{component}" if len(maps) > 1 else "parameters"
            described = {
                "title": f"Ground motion and wavelet-packet parameters: {event_title(event)}",
                "source": source,
                "component": component,
            }
            write_parameter_csv(results.path(f"{stem}.csv"), estimates)
            write_parameter_netcdf(results.path(f"{stem}.nc"), estimates, grid, described)
        headline = {
            **models.summary(model),
            "measures_method": measured,
            "sites": len(places),
            "components": list(maps),
            "spacing_km": grid and grid.spacing_km,
            "ranges_km": _ranges_km(model),
        }
        used = models.used_stations(model)
        results.finish(lambda: parameter_page(model, maps, grid), headline, *used)


def _with_measures(
    maps: dict[str, ParameterMap], paper: RegionalModel, given: evidence.Evidence, places: Sites
) -> dict[str, ParameterMap]:
    """Return a paper's maps with the spectral method's measures, which the papers do not give."""
    try:
        model = models.fitted(RegionalModel(paper.event, preset=paper.preset), given)
        spectral = {name: model.predict(places, component=name) for name in maps}
    except InputError as error:
        warn(f"PGA, PGV and PSA are not mapped, since the spectral method is refused. {error}")
        return maps
    return {
        name: replace(maps[name], measures=each.measures, measure_std=each.measure_std)
        for name, each in spectral.items()
    }


def _ranges_km(model: RegionalModel) -> Mapping[str, float]:
    try:
        return model.spatial_correlation().ranges_km
    except InputError:  # Too few of the stations have records.
        return {}


def _grid(given: evidence.Evidence, spacing_km: float | None) -> Grid:
    covered = joined([each.sites for each in (given.stations, given.measures) if each])
    grid = Grid.covering(covered, spacing_km)
    if grid.size > MAX_SITES:
        raise InputError(
            f"--spacing {grid.spacing_km:g} makes {grid.counts[0]:,} by {grid.counts[1]:,} nodes, "
            f"more than the limit of {MAX_SITES:,} sites. Widen the spacing, which is in km."
        )
    return grid
