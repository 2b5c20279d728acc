"""Vs30 from a raster in any projection, through rasterio, which is optional."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Floats, Integers
from .._errors import InputError, listing, warn
from ..geometry.event import Event
from ..geometry.grid import Nodes
from ..geometry.site_columns import VS30_RANGE
from ..geometry.sites import Sites
from .files.content import PathLike

# Formats that hold their own cells. Others, such as VRT, can make GDAL fetch from any address.
_DRIVERS = ["GTiff", "netCDF", "GMT", "AAIGrid", "EHdr", "ENVI", "HFA", "GPKG", "XYZ", "AIG"]
_DRIVERS += ["GSAG", "GSBG", "GS7BG", "SAGA", "RST"]
_DEGREES = "EPSG:4326"
_TILE = 1024
_POINTS_AT_ONCE = 100_000
_SPEEDS = {"km/s": 1e3, "ft/s": 0.3048, "cm/s": 0.01}


def with_raster_vs30(
    sites: Sites, path: PathLike, event: Event | None = None, names: Sequence[str] = ()
) -> Sites:
    """Return the sites, with the Vs30 of the raster's cell for each that has none.

    Sites that the raster misses keep none, with a warning; if no site is left with one, that is
    an error. Sites on a flat map need the event, from whose epicentre they are measured.
    `names` are what messages call the sites, if not their ids.
    """
    if sites.geographic:
        latitude, longitude = sites.latitude, sites.longitude
    elif event is None:
        raise InputError(f"{path}: sites in x_km and y_km need the event to be found on a raster.")
    else:
        latitude, longitude = event.plane.unproject(sites.xy())
    found, extent = _sampled(Path(path), latitude, longitude)
    found[found <= 0] = np.nan  # Water, on many maps.
    wanted, names = np.isnan(sites.vs30), names or sites.ids
    if not wanted.any():
        return sites
    if wanted.all() and np.isnan(found).all():
        which = (
            "map's nodes, such as that"
            if isinstance(sites, Nodes)
            else f"sites, such as {names[0]}"
        )
        raise InputError(
            f"{path} has no value at any of the {which} at latitude "
            f"{latitude[0]:.4f}, longitude {longitude[0]:.4f}. It covers {extent}."
        )
    if len(odd := np.flatnonzero(wanted & ((found < VS30_RANGE[0]) | (found > VS30_RANGE[1])))):
        raise InputError(
            f"{path} gives {found[odd[0]]:g} at {names[odd[0]]}, which is not a Vs30 in m/s."
        )
    if len(missed := np.flatnonzero(wanted & np.isnan(found))):
        where = (
            f"{len(missed):,} of the map's {len(sites):,} nodes"
            if isinstance(sites, Nodes)
            else listing(dict.fromkeys(names[row] for row in missed.tolist()))
        )
        warn(
            f"{path} has no Vs30 at {where}, off the raster or in an empty cell. "
            f"It covers {extent}."
        )
    return sites.replace(vs30=np.where(wanted, found, sites.vs30))


def _sampled(path: Path, latitude: Floats, longitude: Floats) -> tuple[Floats, str]:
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
        with warnings.catch_warnings(action="ignore"), rasterio.Env(), _opened(path) as raster:
            crs = _projection(path, raster)
            rows, columns = _cells(raster, crs, latitude, longitude)
            west, south, east, north = rasterio.warp.transform_bounds(crs, _DEGREES, *raster.bounds)
            extent = f"latitudes {south:.2f} to {north:.2f}, longitudes {west:.2f} to {east:.2f}"
            return _values(raster, _band(raster), rows, columns), extent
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


def _projection(path: Path, raster: Any) -> Any:
    """Return the raster's projection. GMT's grids in degrees state none."""
    if raster.transform.is_identity:
        raise InputError(f"{path} does not say where on the Earth it lies.")
    if raster.crs:
        return raster.crs
    west, south, east, north = raster.bounds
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


def _cells(raster: Any, crs: Any, latitude: Floats, longitude: Floats) -> tuple[Integers, Integers]:
    """Return each place's row and column, with -1 for those off the raster."""
    from rasterio.crs import CRS

    x, y = np.empty((2, len(latitude)))
    for first in range(0, len(x), _POINTS_AT_ONCE):
        part = slice(first, first + _POINTS_AT_ONCE)
        x[part], y[part] = _projected(crs, (longitude[part] + 180) % 360 - 180, latitude[part])
    if CRS.from_user_input(crs).is_geographic:
        west = min(raster.bounds.left, raster.bounds.right)
        x = west + (x - west) % 360
    to_cell = ~raster.transform
    columns = to_cell.a * x + to_cell.b * y + to_cell.c
    rows = to_cell.d * x + to_cell.e * y + to_cell.f
    inside = (rows >= 0) & (rows < raster.height) & (columns >= 0) & (columns < raster.width)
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
    """Return the cells' values in m/s, reading only the tiles that hold them."""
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
    unit = _SPEEDS.get((raster.units[band - 1] or "").casefold(), 1.0)
    scaled: Floats = (values * raster.scales[band - 1] + raster.offsets[band - 1]) * unit
    return scaled
