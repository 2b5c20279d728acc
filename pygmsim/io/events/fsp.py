"""Finite-fault models in the FSP format of SRCMOD and the USGS."""

import math
import re
from typing import Any

import numpy as np

from ..._arrays import Floats
from ..._errors import InputError, warn
from ...geometry.coordinates import LocalPlane
from ...geometry.event import Hypocenter
from ...geometry.fault import Quadrilateral
from ..files.documents import number, numbers
from .surfaces import off_map

_SEGMENT = re.compile(r"^(?=%[ \t]*SEGMENT[ \t]*#)", re.M | re.I)
_SETTING = re.compile(r"\b(\w{1,12})[ \t]*=[ \t]*([^\s=]*[^\s=,])")


def recognizes(text: str) -> bool:
    """Return whether the text is an FSP file."""
    return text.lstrip().startswith("%") and bool(
        re.search(r"^%[ \t]*Loc[ \t]*:", text, re.M | re.I)
    )


def model_facts(text: str) -> dict[str, Any]:
    """Return the arguments of an Event. Each segment is taken whole, whatever its slip."""
    head, *blocks = _SEGMENT.split(text)
    settings = _settings(head)
    magnitude, *place = numbers(settings.get, "the header", "MW", "LAT", "LON", "DEP")
    rake, count = (number(settings.get(key, "999"), key) for key in ("RAKE", "NSG"))
    if count != 999 and count > max(len(blocks), 1):
        raise InputError(f"it states {count:g} segments but has {len(blocks)}. Is it cut short?")
    centred = bool(re.search(r"given\s+for\s+(the\s+)?cent", head, re.I))
    name = re.search(r"^%[ \t]*Event[ \t]*:([^\[\n]*)", head, re.M | re.I)
    return {
        "magnitude": magnitude,
        "hypocenter": Hypocenter(*place),
        "name": name[1] if name else "",
        "rake_deg": None if abs(rake) == 999 else rake,
        "segments": [_rectangle(block, centred) for block in blocks or [head]],
    }


def _settings(block: str) -> dict[str, str]:
    """Return the first value of each key: a later LEN is that of a time window."""
    comments = "\n".join(line for line in block.splitlines() if line.lstrip().startswith("%"))
    return {key.upper(): value for key, value in reversed(_SETTING.findall(comments))}


def _subfaults(block: str, count: str | None) -> Floats:
    """Return the subfaults' latitudes, longitudes and depths, as three rows."""
    lines = (line.split() for line in block.splitlines())
    rows = [cells for cells in lines if cells and not cells[0].upper().startswith(("%", "LAT"))]
    if not rows or min(map(len, rows)) < 5:
        raise InputError("each subfault needs a row that starts with LAT, LON, X, Y and Z.")
    if count and len(rows) < number(count, "Nsbfs"):
        raise InputError(f"it states {count} subfaults but has {len(rows)}. Is it cut short?")
    return np.array([[number(row[at], "a subfault's place") for row in rows] for at in (0, 1, 4)])


def _rectangle(block: str, centred: bool) -> Quadrilateral:
    """Return the rectangle of the stated size and angles that lies on a block's subfaults.

    They are placed by their centres, or else by the middles of their upper edges.
    """
    settings = _settings(block)
    keys = ("STRIKE" if "STRIKE" in settings else "STRK", "DIP", "LEN", "WID")
    strike, dip, length, width = numbers(settings.get, "a segment", *keys)
    latitude, longitude, depth = _subfaults(block, settings.get("NSBFS"))
    plane = LocalPlane.around(latitude, longitude)
    points = np.column_stack([plane.project(latitude, longitude), depth])
    strike, dip = math.radians(strike), math.radians(dip)
    along = np.array([math.sin(strike), math.cos(strike), 0])
    down = np.array([along[1] * math.cos(dip), -along[0] * math.cos(dip), math.sin(dip)])
    spans = np.ptp(points @ np.column_stack([along, down]), axis=0)
    if (spans > 1.2 * np.array([length, width]) + 1).any():
        raise InputError(
            f"a segment is {length:g} by {width:g} km, but its subfaults span {spans[0]:.0f} by "
            f"{spans[1]:.0f} km. Check its strike, dip and size."
        )
    # What the subfaults leave uncovered is the size of one of them, give or take some rounding.
    size = np.array([length, width])
    if len(points) * np.maximum(0.95 * size - spans, 0).prod() > 2 * size.prod():
        warn(
            f"The {len(points)} subfaults of a segment span {spans[0]:.0f} by {spans[1]:.0f} km, "
            f"and do not fill its stated {length:g} by {width:g} km. It may be misplaced."
        )
    top = points.mean(axis=0) - down * (width if centred else spans[1]) / 2
    steps = np.array([[-0.5, 0], [0.5, 0], [0.5, 1], [-0.5, 1]]) * size
    return Quadrilateral(off_map(plane, top + steps @ [along, down]).tolist())
