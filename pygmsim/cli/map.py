"""Map the thirteen wavelet parameters and their uncertainty, on a grid or at sites.

The results are parameters.csv, and parameters.nc for GIS programs and xarray. With several
components, each has its own pair, such as parameters_vertical.csv.
"""

import argparse
from typing import cast

from .._errors import InputError
from .._version import __version__
from ..geometry.grid import Grid
from ..geometry.sites import Sites
from ..io.events.reading import read_event
from ..io.files.limits import MAX_SITES
from ..io.results.parameter_maps import write_parameter_csv, write_parameter_netcdf
from ..network.stations import Stations
from ..report.labels import event_title
from ..report.parameters import parameter_page
from ..simulation.regional.model import RegionalModel
from . import models, options
from .results import Results

_METHOD, _TABLE, _NETCDF = "huang-wang", "parameters.csv", "parameters.nc"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_event(parser)
    options.add_stations(parser)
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
    models.add_method(parser, default=_METHOD, coherent=False)
    parser.set_defaults(method=_METHOD)


def run(arguments: argparse.Namespace) -> None:
    """Fit the model, and write its estimates."""
    with Results(arguments, [_TABLE, _NETCDF]) as results:
        event = read_event(arguments.event)
        sites = options.load_sites(arguments, event) if arguments.sites else None
        stations = options.load_stations(arguments, event, results)
        grid = None if sites else _grid(stations, arguments.spacing)
        model = RegionalModel(event, arguments.method, preset=arguments.preset).fit(stations)
        places = grid.sites() if grid else cast(Sites, sites)
        maps = {name: model.predict(places, component=name) for name in model.stations.components}
        for component, estimates in maps.items():
            stem = f"parameters_{component}" if len(maps) > 1 else "parameters"
            described = {
                "title": f"Wavelet-packet parameters: {event_title(event)}",
                "source": f"pygmsim {__version__}, method {model.method}",
                "component": component,
            }
            write_parameter_csv(results.path(f"{stem}.csv"), estimates)
            write_parameter_netcdf(results.path(f"{stem}.nc"), estimates, grid, described)
        headline = {
            **models.summary(model),
            "sites": len(places),
            "components": list(maps),
            "spacing_km": grid and grid.spacing_km,
            "ranges_km": model.spatial_correlation().ranges_km,
        }
        results.finish(lambda: parameter_page(model, maps, grid), headline, model.stations)


def _grid(stations: Stations, spacing_km: float | None) -> Grid:
    grid = Grid.covering(stations.sites, spacing_km)
    if grid.size > MAX_SITES:
        raise InputError(
            f"--spacing {grid.spacing_km:g} makes {grid.counts[0]:,} by {grid.counts[1]:,} nodes, "
            f"more than the limit of {MAX_SITES:,} sites. Widen the spacing, which is in km."
        )
    return grid
