"""Lines for a GIS, as GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from ..._arrays import Floats
from ...geometry.coordinates import LocalPlane
from ..tables.table import PathLike

FORMAT_VERSION = 1

Line = tuple[Floats, Mapping[str, object]]
"""Points, (k, 2), in km east and north; and the line's properties."""


def write_geojson(path: PathLike, lines: Iterable[Line], plane: LocalPlane | None) -> None:
    """Write lines in longitude and latitude; or, with no plane to place them, in their km."""
    collection = {
        "type": "FeatureCollection",
        "format_version": FORMAT_VERSION,
        "coordinate_units": "degrees" if plane else "km",
        "features": [
            {"type": "Feature", "geometry": _geometry(xy, plane), "properties": dict(properties)}
            for xy, properties in lines
        ],
    }
    text = json.dumps(collection, allow_nan=False, separators=(",", ":"))
    Path(path).write_text(text + "\n", encoding="utf-8")


def _geometry(xy: Floats, plane: LocalPlane | None) -> dict[str, object]:
    places = (np.stack(plane.unproject(xy)[::-1], axis=-1) if plane else xy).round(7)
    # A line that crossed the 180th meridian whole would be drawn round the world.
    jumps = np.flatnonzero(np.abs(np.diff(places[:, 0])) > 180) + 1
    if plane and len(jumps):
        pieces = [piece.tolist() for piece in np.split(places, jumps) if len(piece) > 1]
        return {"type": "MultiLineString", "coordinates": pieces}
    return {"type": "LineString", "coordinates": places.tolist()}
