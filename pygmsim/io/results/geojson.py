"""Lines for a GIS, as GeoJSON (RFC 7946)."""

import json
import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path

import numpy as np

from ..._arrays import Floats
from ..._errors import warn
from ...geometry.coordinates import LocalPlane
from ..files.content import PathLike

FORMAT_VERSION = 1

Line = tuple[Floats, Mapping[str, object]]
"""Points, (k, 2), in km east and north; and the line's properties."""

# RFC 7946 has only degrees. GDAL still heeds the older "crs", and so keeps km off the globe.
_FLAT_MAP = 'LOCAL_CS["Flat map",UNIT["kilometre",1000],AXIS["x",EAST],AXIS["y",NORTH]]'


def write_geojson(path: PathLike, lines: Iterable[Line], plane: LocalPlane | None) -> None:
    """Write lines in longitude and latitude; or with no plane, and a warning, in their km."""
    collection: dict[str, object] = {
        "type": "FeatureCollection",
        "format_version": FORMAT_VERSION,
        "coordinate_units": "degrees" if plane else "km",
    }
    if plane is None:
        collection["crs"] = {"type": "name", "properties": {"name": _FLAT_MAP}}
        warn(
            "The GeoJSON is in km, since no place on the Earth is known, and a web map would take "
            "those for degrees. Give latitude and longitude, or an --event whose epicentre is the "
            "origin of x_km and y_km."
        )
    collection["features"] = [
        {"type": "Feature", "geometry": _geometry(xy, plane), "properties": dict(properties)}
        for xy, properties in lines
    ]
    text = json.dumps(collection, allow_nan=False, separators=(",", ":"))
    Path(path).write_text(text + "\n", encoding="utf-8")


def _geometry(xy: Floats, plane: LocalPlane | None) -> dict[str, object]:
    places = (np.stack(plane.unproject(xy)[::-1], axis=-1) if plane else xy).round(7).tolist()
    pieces = _cut_at_antimeridian(places) if plane else [places]
    if len(pieces) == 1:
        return {"type": "LineString", "coordinates": pieces[0]}
    return {"type": "MultiLineString", "coordinates": pieces}


def _cut_at_antimeridian(places: list[list[float]]) -> list[list[list[float]]]:
    """Return a line in pieces that meet at 180°. Whole, it would be drawn round the world."""
    pieces = [places[:1]]
    for (east, north), (next_east, next_north) in pairwise(places):
        if abs(next_east - east) > 180:
            edge = math.copysign(180, east)
            share = (edge - east) / (next_east + 2 * edge - east or 1)
            crossing = round(north + share * (next_north - north), 7)
            pieces[-1].append([edge, crossing])
            pieces.append([[-edge, crossing]])
        pieces[-1].append([next_east, next_north])
    return pieces
