"""Filling in the Vs30 that sites lack, from a raster or a site model."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._arrays import Floats
from .._errors import InputError, listing, warn
from ..geometry.event import Event
from ..geometry.grid import Nodes
from ..geometry.site_columns import VS30_RANGE, sites_in
from ..geometry.sites import Sites
from .files.content import PathLike
from .rasters import sampled
from .tables.site_models import site_table

_TABLES = frozenset({".csv", ".tsv", ".xlsx", ".xml"})
_REACH_KM = 5.0  # As in OpenQuake.
_FEWEST_FOR_A_GRID = 16


def with_vs30(
    sites: Sites, path: PathLike, event: Event | None = None, names: Sequence[str] = ()
) -> Sites:
    """Return the sites, with a Vs30 for each that has none: its cell's, or its nearest site's.

    Sites that the file misses keep none, with a warning; if no site is left with one, that is
    an error. Sites on a flat map need the event, from whose epicentre they are measured.
    `names` are what messages call the sites, if not their ids.
    """
    if sites.geographic:
        latitude, longitude = sites.latitude, sites.longitude
    elif event is None:
        raise InputError(f"{path}: sites in x_km and y_km need the event to be found on a map.")
    else:
        latitude, longitude = event.plane.unproject(sites.xy())
    look_up = _from_model if _TABLES & {*Path(str(path).lower()).suffixes[-2:]} else sampled
    found, extent = look_up(Path(path), latitude, longitude)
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
        warn(f"{path} has no Vs30 at {where}, off the map or in an empty cell. It covers {extent}.")
    return sites.replace(vs30=np.where(wanted, found, sites.vs30))


def nearest_vs30(model: Sites, sites: Sites, reach_km: float) -> Floats:
    """Return the Vs30 of the nearest of a model's sites that has one; NaN if none is in reach."""
    from scipy.spatial import KDTree

    known = ~np.isnan(model.vs30)
    if not known.any() or model.geographic != sites.geographic:
        return np.full(len(sites), np.nan)
    _, rows = KDTree(model.positions[known]).query(sites.positions, distance_upper_bound=reach_km)
    found: Floats = np.append(model.vs30[known], np.nan)[rows]
    return found


def _from_model(path: Path, latitude: Floats, longitude: Floats) -> tuple[Floats, str]:
    """Return a site model's Vs30 at each place, NaN where it has none, and its extent in words."""
    from scipy.spatial import KDTree

    table = site_table(path, None)
    if not all(name in table for name in ("latitude", "longitude", "vs30")):
        raise table.missing_column("latitude, longitude and vs30 to serve as a site model")
    model = sites_in(table, "site_id", None)
    # A model on a coarse grid reaches as far as its nodes are apart.
    gaps = KDTree(model.positions).query(model.positions[:: 1 + len(model) // 1000], [2])[0]
    reach = max(_REACH_KM, np.median(gaps)) if len(model) >= _FEWEST_FOR_A_GRID else _REACH_KM
    extent = (
        f"{reach:.3g} km around its sites, at latitudes {model.latitude.min():.2f} to "
        f"{model.latitude.max():.2f}, longitudes {model.longitude.min():.2f} to "
        f"{model.longitude.max():.2f}"
    )
    return nearest_vs30(model, Sites(None, latitude, longitude), reach), extent
