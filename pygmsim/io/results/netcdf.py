"""NetCDF files that follow the CF conventions, for GIS programs and xarray."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._arrays import Floats
from ..._version import __version__
from ...geometry.grid import Grid
from ...geometry.sites import Sites
from ..files.content import PathLike

_GEOGRAPHIC = (
    ("longitude", {"standard_name": "longitude", "units": "degrees_east", "axis": "X"}),
    ("latitude", {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"}),
)
_FLAT = (
    ("x", {"standard_name": "projection_x_coordinate", "units": "km", "axis": "X"}),
    ("y", {"standard_name": "projection_y_coordinate", "units": "km", "axis": "Y"}),
)
# GDAL takes a variable in a plain unit of length for the height of the points.
_NO_HEIGHT = {"km": "1000 m", "m": "1 m"}
_WGS_84 = {
    "grid_mapping_name": "latitude_longitude",
    "semi_major_axis": 6378137.0,
    "inverse_flattening": 298.257223563,
    "longitude_of_prime_meridian": 0.0,
    "crs_wkt": 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]',
}


@dataclass(frozen=True, eq=False)
class Layer:
    """A value at each site, with its unit as UDUNITS spells it."""

    name: str
    values: Floats
    units: str
    long_name: str


def write_netcdf(
    path: PathLike,
    places: Grid | Sites,
    layers: Iterable[Layer],
    attributes: Mapping[str, str | float],
) -> None:
    """Write layers in single precision: as rasters on a grid, or as point features at sites."""
    from scipy.io import netcdf_file

    with netcdf_file(os.fspath(path), "w", version=2) as file:
        history = f"Written by pygmsim {__version__}"
        _describe(file, {"Conventions": "CF-1.8", "history": history, **attributes})
        if isinstance(places, Grid):
            dimensions, shared = _add_grid(file, places), {}
        else:
            dimensions, shared = ("site",), {"coordinates": _add_points(file, places)}
        if places.geographic:
            _add(file, "crs", np.array(0, np.int32), (), _WGS_84)
            shared["grid_mapping"] = "crs"
        if isinstance(places, Sites):
            _add_names(file, places, shared)
        shape = [file.dimensions[name] for name in dimensions]
        for layer in layers:
            units = _NO_HEIGHT.get(layer.units, layer.units)
            described = {"long_name": layer.long_name, "units": units, **shared}
            _add(file, layer.name, layer.values.astype("f").reshape(shape), dimensions, described)


def _add_grid(file: Any, grid: Grid) -> tuple[str, ...]:
    """Add the axes, and return a layer's dimensions."""
    axes = _GEOGRAPHIC if grid.geographic else _FLAT
    for (name, described), values in zip(axes, grid.axes, strict=True):
        file.createDimension(name, len(values))
        _add(file, name, values, (name,), described)
    return tuple(name for name, _ in reversed(axes))


def _add_points(file: Any, sites: Sites) -> str:
    """Add the sites' places, and return the names of those variables."""
    _describe(file, {"featureType": "point"})
    file.createDimension("site", len(sites))
    axes = _GEOGRAPHIC if sites.geographic else _FLAT
    columns = (sites.longitude, sites.latitude) if sites.geographic else (sites.x_km, sites.y_km)
    for (name, described), values in zip(axes, columns, strict=True):
        _add(file, name, values, ("site",), described)
    return " ".join(name for name, _ in axes)


def _add_names(file: Any, sites: Sites, shared: Mapping[str, str]) -> None:
    """Add the sites' names as one more layer, since GDAL hides them if they are coordinates."""
    ids = np.array([name.encode() for name in sites.ids])
    file.createDimension("letter", ids.itemsize)
    described = {"long_name": "site", "_Encoding": "utf-8", **shared}
    _add(file, "site_id", ids.view("S1").reshape(len(sites), -1), ("site", "letter"), described)


def _add(
    file: Any, name: str, values: Any, dimensions: tuple[str, ...], described: Mapping[str, Any]
) -> None:
    variable = file.createVariable(name, values.dtype, dimensions)
    variable.data[...] = values
    _describe(variable, described)


def _describe(target: Any, attributes: Mapping[str, Any]) -> None:
    # SciPy would refuse text that is not ASCII, and keep only half of a plain float's digits.
    for name, value in attributes.items():
        if isinstance(value, str):
            value = value.encode(errors="replace")
        setattr(target, name, np.float64(value) if isinstance(value, float) else value)
