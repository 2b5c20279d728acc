"""Maps of the thirteen parameters, as CSV and as NetCDF."""

import os
from collections.abc import Iterator, Mapping

from ...geometry.grid import Grid
from ...simulation.regional.estimates import ParameterMap
from ...wavelets.parameters import NAMES, UNITS
from ..tables.csv_writer import write_columns
from .netcdf import Layer, write_netcdf

FORMAT_VERSION = 1

_UDUNITS = {"m2/s3": "m2 s-3"}
_COLUMN_ENDINGS = {"m2 s-3": "_m2_s3", "s": "_s", "Hz": "_hz"}


def write_parameter_csv(path: str | os.PathLike[str], estimates: ParameterMap) -> None:
    """Write a row for each site. A parameter's column ends in its unit."""
    sites = estimates.sites
    place = ("latitude", "longitude") if sites.geographic else ("x_km", "y_km")
    columns = {name: (getattr(sites, name), 9) for name in place}
    for layer in _layers(estimates):
        columns[layer.name + _COLUMN_ENDINGS.get(layer.units, "")] = (layer.values, 5)
    write_columns(path, "site_id", sites.ids, columns)


def write_parameter_netcdf(
    path: str | os.PathLike[str],
    estimates: ParameterMap,
    grid: Grid | None,
    attributes: Mapping[str, str | float],
) -> None:
    """Write rasters if the sites are the nodes of `grid`, and otherwise points."""
    described = {"format_version": FORMAT_VERSION, **attributes}
    write_netcdf(path, grid or estimates.sites, _layers(estimates), described)


def _layers(estimates: ParameterMap) -> Iterator[Layer]:
    sites = estimates.sites
    yield Layer("vs30", sites.vs30, "m s-1", "Vs30 that was used")
    yield Layer("rrup_km", sites.rrup_km, "km", "distance to the rupture")
    yield Layer("rhyp_km", sites.rhyp_km, "km", "distance to the hypocentre")
    for name, unit in zip(NAMES, UNITS, strict=True):
        words = name.replace("_", " ")
        scale = "normal score" if name.endswith("correlation") else "natural logarithm"
        yield Layer(name, estimates.median[name], _UDUNITS.get(unit, unit), f"median of {words}")
        spread = f"standard deviation of the {scale} of {words}"
        yield Layer(f"{name}_sigma", estimates.std[name], "1", spread)
