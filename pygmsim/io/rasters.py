"""Vs30 from a raster in any projection, through rasterio, which is optional."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Floats, Integers
from .._errors import InputError, listing
from .files.limits import MAX_FILE_BYTES, check_limit

# Formats that hold their own cells. Others, such as VRT, can make GDAL fetch from any address.
_DRIVERS = ["GTiff", "netCDF", "GMT", "AAIGrid", "EHdr", "ENVI", "HFA", "GPKG", "XYZ", "AIG"]
_DRIVERS += ["GSAG", "GSBG", "GS7BG", "SAGA", "RST"]
_DEGREES = "EPSG:4326"
_TILE = 1024
_POINTS_AT_ONCE = 100_000
_METRES = {"m|met(er|re)s?": 1.0, "km|kilomet(er|re)s?": 1e3, "cm": 0.01, "ft|f|feet|foot": 0.3048}
_NO_UNIT = ("", "1", "z", "none", "unknown", "m", "metre", "meter")  # GIS programs assume heights.
_AXES = (("lat", "lon"), ("latitude", "longitude"), ("y", "x"))


def sampled(path: Path, latitude: Floats, longitude: Floats) -> tuple[Floats, str]:
    """Return the raster's value at each place, NaN where it has none, and its extent in words."""
    try:
        import rasterio.warp
    except ImportError:
        raise InputError(
            f"Reading {path} needs rasterio. Run: pip install 'pygmsim[gis]'"
        ) from None
    if not path.exists():
        raise InputError(f"{path}: there is no such file.")
    try:
        options = rasterio.Env(GDAL_NETCDF_IGNORE_XY_AXIS_NAME_CHECKS="YES")
        with warnings.catch_warnings(action="ignore"), options, _opened(path) as raster:
            to_map, band = _to_map(path, raster), _band(raster)
            x, y = to_map * (np.array([0, raster.width]), np.array([0, raster.height]))
            bounds = (x.min(), y.min(), x.max(), y.max())
            crs = _projection(path, raster, bounds)
            height, width = raster.block_shapes[band - 1]
            size = height * width * raster.count * np.dtype(raster.dtypes[band - 1]).itemsize
            check_limit(size, MAX_FILE_BYTES, f"unpacked bytes in one tile of {path}")
            rows, columns = _cells(raster.shape, to_map, bounds[0], crs, latitude, longitude)
            west, south, east, north = rasterio.warp.transform_bounds(crs, _DEGREES, *bounds)
            extent = f"latitudes {south:.2f} to {north:.2f}, longitudes {west:.2f} to {east:.2f}"
            return _values(raster, band, rows, columns) * _unit(
                path, raster.units[band - 1]
            ), extent
    except InputError:
        raise
    except Exception as error:  # GDAL's errors share no public base class.
        raise InputError(
            f"{path} cannot be read as a raster ({str(error).rstrip('.')}). Save it as a GeoTIFF."
        ) from None


def _opened(path: Path) -> Any:
    """Return the open raster or, of a file with several variables, the one that is Vs30."""
    from rasterio.io import DatasetReader

    raster = DatasetReader(str(path.absolute()), driver=_DRIVERS)
    if raster.count:
        return raster
    with raster:
        variables = {name.rpartition(":")[2].strip("/"): name for name in raster.subdatasets}
    named = [name for variable, name in variables.items() if variable.casefold() == "vs30"]
    if not named:
        raise InputError(f"{path} holds {listing(variables) or 'nothing'}, and no grid named vs30.")
    return DatasetReader(named[0], driver=_DRIVERS)


def _to_map(path: Path, raster: Any) -> Any:
    """Return the transform from a column and a row to x and y.

    GDAL takes the last dimension of a NetCDF grid for x, even if it is the latitude.
    """
    from rasterio import Affine, RasterioIOError
    from rasterio.io import DatasetReader

    to_map = raster.transform
    if to_map.is_identity:
        raise InputError(f"{path} does not say where on the Earth it lies.")
    across = to_map.c + to_map.a * (np.arange(raster.width) + 0.5)

    def runs_across(name: str) -> bool:
        with DatasetReader(f'NETCDF:"{path.absolute()}":{name}', driver=["netCDF"]) as axis:
            if axis.shape != (1, raster.width):
                return False
            return np.allclose(np.sort(axis.read(1)[0]), np.sort(across), atol=abs(to_map.a) / 4)

    for north, east in _AXES if raster.driver == "netCDF" else ():
        with suppress(RasterioIOError):
            if runs_across(north) and not runs_across(east):
                return Affine.permutation() * to_map
    return to_map


def _unit(path: Path, unit: str | None) -> float:
    """Return a band's unit in m/s."""
    if (plain := re.sub(r"[\s^*.·_]", "", unit or "").casefold()) in _NO_UNIT:
        return 1.0
    for length, metres in _METRES.items():
        if re.fullmatch(rf"({length})((/|per|p)(s|sec|second)|(s|sec|second)(-1|⁻¹))", plain):
            return metres
    raise InputError(
        f"{path} is in {unit!r}, which is not a known unit of speed. Convert it to m/s."
    )


def _projection(path: Path, raster: Any, bounds: Sequence[float]) -> Any:
    """Return the raster's projection. GMT's grids in degrees state none."""
    if raster.crs:
        return raster.crs
    west, south, east, north = bounds
    if max(abs(west), abs(east)) > 361 or max(abs(south), abs(north)) > 91:
        raise InputError(
            f"{path} states no projection, and is not in degrees. Assign it one, as with "
            "`rio edit-info --crs EPSG:...`."
        )
    return _DEGREES


def _band(raster: Any) -> int:
    """Return the first band that is described as Vs30, or else the first."""
    names = [(name or "").casefold() for name in raster.descriptions]
    spreads = ("std", "sigma", "deviation", "uncertainty")
    bands = [k for k, name in enumerate(names, 1) if not any(word in name for word in spreads)]
    return next((band for band in bands if "vs30" in names[band - 1]), bands[0] if bands else 1)


def _cells(
    shape: Sequence[int], to_map: Any, west: float, crs: Any, latitude: Floats, longitude: Floats
) -> tuple[Integers, Integers]:
    """Return each place's row and column, with -1 for those off the raster."""
    from rasterio.crs import CRS

    x, y = np.empty((2, len(latitude)))
    for first in range(0, len(x), _POINTS_AT_ONCE):
        part = slice(first, first + _POINTS_AT_ONCE)
        x[part], y[part] = _projected(crs, (longitude[part] + 180) % 360 - 180, latitude[part])
    if CRS.from_user_input(crs).is_geographic:
        x = west + (x - west) % 360
    to_cell = ~to_map
    columns = to_cell.a * x + to_cell.b * y + to_cell.c
    rows = to_cell.d * x + to_cell.e * y + to_cell.f
    inside = (rows >= 0) & (rows < shape[0]) & (columns >= 0) & (columns < shape[1])
    return np.where(inside, rows, -1).astype(np.intp), np.where(inside, columns, -1).astype(np.intp)


def _projected(crs: Any, longitude: Floats, latitude: Floats) -> Floats:
    """Return x and y, (2, n), which are not finite where the projection does not reach."""
    from rasterio.warp import transform

    try:
        return np.array(transform(_DEGREES, crs, longitude, latitude))
    except Exception:  # One place outside the projection's domain fails the whole call.
        if len(longitude) == 1:
            return np.full((2, 1), np.nan)
    halves = zip(np.array_split(longitude, 2), np.array_split(latitude, 2), strict=True)
    return np.hstack([_projected(crs, *half) for half in halves])


def _values(raster: Any, band: int, rows: Integers, columns: Integers) -> Floats:
    """Return the cells' values, reading only the tiles that hold them."""
    values = np.full(len(rows), np.nan)
    inside = np.flatnonzero(rows >= 0)
    tiles = (rows[inside] // _TILE) * raster.width + columns[inside] // _TILE
    order = np.argsort(tiles)
    for group in np.split(inside[order], np.flatnonzero(np.diff(tiles[order])) + 1):
        if len(group):
            down, across = rows[group], columns[group]
            window = ((down.min(), down.max() + 1), (across.min(), across.max() + 1))
            cells = raster.read(band, window=window, masked=True)
            picked = cells[down - down.min(), across - across.min()]
            values[group] = picked.astype(np.float64).filled(np.nan)
    scaled: Floats = values * raster.scales[band - 1] + raster.offsets[band - 1]
    return scaled
