"""The site table, whose columns the station table shares."""

from collections.abc import Sequence

import numpy as np

from ..._arrays import Floats
from ..._errors import InputError, listing, warn
from ...geometry.coordinates import coordinate_fault, surface_distance
from ...geometry.event import Event
from ...geometry.sites import Sites
from ..files.limits import MAX_SITES
from .header import Column
from .table import PathLike, Table, read_table

DEGREES = dict.fromkeys(("", "deg", "degree", "degrees", "decimal degrees", "dd"), 1.0)

_DISTANCES = ("rrup_km", "rhyp_km", "rjb_km", "z1_m")
_FAR_KM = 1500.0
_VS30_RANGE = (20.0, 5000.0)
_LENGTHS = {"km": 1.0, "m": 1e-3, "ft": 0.3048e-3, "mi": 1.609344, "miles": 1.609344}
_SPEEDS = {"": 1.0, "km/s": 1e3, "km/sec": 1e3}
_SPEEDS |= dict.fromkeys(("m/s", "m/sec", "mps", "m s-1"), 1.0)
_SPEEDS |= dict.fromkeys(("ft/s", "ft/sec", "fps"), 0.3048)


def _of_a_place(*words: str) -> list[str]:
    return [owner + word for owner in ("", "station", "site", "sta", "st") for word in words]


def _towards(letter: str) -> dict[str, float]:
    return DEGREES | dict.fromkeys((letter, f"deg {letter}", "WGS84"), 1.0)


PLACE_COLUMNS = {
    "latitude": Column(_of_a_place("latitude", "lat"), _towards("N")),
    "longitude": Column(_of_a_place("longitude", "lon", "long", "lng"), _towards("E")),
    "x_km": Column(["x"], _LENGTHS),
    "y_km": Column(["y"], _LENGTHS),
    "vs30": Column([*_of_a_place("vs30"), "vs30 selected for analysis"], _SPEEDS),
    "rrup_km": Column(["rrup", "rupture distance", "ClstD", "rcd"], {"": 1.0} | _LENGTHS),
    "rhyp_km": Column(["rhyp", "rhypo", "hypocentral distance", "HypD"], {"": 1.0} | _LENGTHS),
    "rjb_km": Column(["rjb", "Joyner-Boore distance", "Joyner-Boore dist"], {"": 1.0} | _LENGTHS),
    "z1_m": Column(["z1", "z1.0", "z1pt0", "z1p0"], {"": 1.0, "m": 1.0, "km": 1e3, "ft": 0.3048}),
}
SITE_NAMES = ("site id", "site code", "site")
STATION_NAMES = ("station id", "station code", "station", "sta", "stn")
OTHER_NAMES = ("id", "code", "site name", "station name", "name", "label")


def read_sites(path: PathLike, *, event: Event | None = None, encoding: str | None = None) -> Sites:
    """Return the sites in a table: CSV in any dialect, or .xlsx.

    Parameters
    ----------
    path
        A table with `site_id`, and `latitude` and `longitude` or `x_km` and `y_km`.
        It may give `vs30`, `z1_m`, `rrup_km`, `rhyp_km` and `rjb_km`.
    event
        The earthquake, if it is known: swapped coordinates show by their distance from it.
    encoding
        The code page of a table that is not in Unicode.

    """
    columns = {"site_id": Column(SITE_NAMES + STATION_NAMES + OTHER_NAMES)} | PLACE_COLUMNS
    table = read_table(path, columns, most_rows=MAX_SITES, encoding=encoding)
    return sites_in(table, "site_id", event)


def sites_in(table: Table, id_column: str, event: Event | None) -> Sites:
    """Return the places that a table lists, or raise an error that names the faulty row."""
    if id_column not in table:
        raise table.missing_column(f"a {id_column} column")
    columns = _coordinates(table)
    columns |= {name: table.numbers(name) for name in ("vs30", *_DISTANCES) if name in table}
    if (vs30 := columns.get("vs30")) is not None:
        table.refuse(
            (vs30 < _VS30_RANGE[0]) | (vs30 > _VS30_RANGE[1]),
            lambda row: f"vs30 is {vs30[row]:g}. Give it in m/s, or leave it empty if not known.",
        )
    for name in _DISTANCES:
        if name in columns:
            table.refuse(columns[name] < 0, lambda _: "a distance cannot be negative.")
    sites = Sites(_ids(table, id_column), **columns)
    if event and sites.geographic:
        _check_near(table, sites, event)
    return sites


def _ids(table: Table, column: str) -> Sequence[str]:
    ids = table.text(column)
    distinct = set(ids)
    if "" in distinct:
        table.refuse(np.array([not name for name in ids]), lambda _: f"{column} is empty.")
    if len(distinct) < len(ids):
        first: dict[str, int] = {}
        table.refuse(
            np.array([first.setdefault(name, row) != row for row, name in enumerate(ids)]),
            lambda row: (
                f"row {table.row_numbers[first[ids[row]]]} has the same {column}. "
                "Rename or remove one."
            ),
        )
    return ids


def _coordinates(table: Table) -> dict[str, Floats]:
    pairs = [
        {name: table.numbers(name) for name in pair}
        for pair in (("latitude", "longitude"), ("x_km", "y_km"))
        if all(name in table for name in pair)
    ]
    if not pairs:
        raise table.missing_column("latitude and longitude columns, or x_km and y_km")
    columns = next((pair for pair in pairs if not np.isnan([*pair.values()]).all()), pairs[0])
    first, second = columns.values()
    table.refuse(np.isnan(first + second), lambda _: f"give both {' and '.join(columns)}.")
    if "latitude" in columns:
        outside = (np.abs(first) > 90) | (np.abs(second - 90) > 270)
        table.refuse(outside, lambda row: coordinate_fault(first[row], second[row]))
    return columns


def _check_near(table: Table, sites: Sites, event: Event) -> None:
    """Refuse far sites that a slip of the pen would explain, and warn of the others."""
    epicentre = (event.hypocenter.latitude, event.hypocenter.longitude)
    places = np.column_stack([sites.latitude, sites.longitude])
    blocks = np.array_split(places, 1 + len(places) // 65536)
    distance = np.concatenate([surface_distance(block, epicentre) for block in blocks])
    far = np.flatnonzero(distance > _FAR_KM)
    if not len(far):
        return
    row = far[0]
    north, east = places[row]
    slips = {
        "Are latitude and longitude swapped?": (east, north),
        "Has the longitude the wrong sign? West is negative.": (north, -east),
        "Has the latitude the wrong sign? South is negative.": (-north, east),
    }
    for question, place in slips.items():
        if not coordinate_fault(*place) and surface_distance(place, epicentre) < _FAR_KM / 3:
            raise InputError(
                f"{table.where(row)}: it is {distance[row]:,.0f} km from the epicentre. {question}"
            )
    warn(
        f"{table.path}: more than {_FAR_KM:,.0f} km from the epicentre: "
        f"{listing(sites.ids[row] for row in far)}. Check their coordinates and the event's."
    )
