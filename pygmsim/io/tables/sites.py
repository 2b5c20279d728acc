"""Reading a table of sites."""

from ..._tables.in_memory import Columns
from ...geometry.event import Event
from ...geometry.site_columns import SITE_COLUMNS, sites_in
from ...geometry.sites import Sites
from ..events.given import given_event
from ..files.content import PathLike
from ..files.limits import MAX_SITES
from ..rasters import with_raster_vs30
from .table import read_table


def read_sites(
    path: PathLike | Columns,
    *,
    event: Event | PathLike | None = None,
    encoding: str | None = None,
    vs30: PathLike | None = None,
) -> Sites:
    """Return the sites in a table: CSV in any dialect, .xlsx, a DataFrame or a mapping of columns.

    Parameters
    ----------
    path
        A table with `latitude` and `longitude`, or `x_km` and `y_km`.
        It may give `site_id`, `vs30`, `z1_m`, `rrup_km`, `rhyp_km` and `rjb_km`.
    event
        The earthquake or its file, if it is known: swapped coordinates show by their distance.
    encoding
        The code page of a table that is not in Unicode.
    vs30
        A raster of Vs30 in m/s, in any projection, for the sites that have none.

    """
    event = given_event(event)
    table = read_table(path, SITE_COLUMNS, most_rows=MAX_SITES, encoding=encoding)
    sites = sites_in(table, "site_id", event)
    return sites if vs30 is None else with_raster_vs30(sites, vs30, event)
