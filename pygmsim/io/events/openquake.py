"""OpenQuake's rupture file, in NRML."""

import math
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ..._arrays import Floats
from ..._errors import InputError, listing
from ...geometry.coordinates import LocalPlane
from ...geometry.event import Hypocenter
from ...geometry.fault import Quadrilateral
from ..files.documents import number, numbers
from .surfaces import between_edges, in_step, off_map

_CORNERS = ("topLeft", "topRight", "bottomRight", "bottomLeft")


def rupture_facts(root: Element) -> dict[str, Any]:
    """Return the arguments of an Event."""
    ruptures = [child for child in root if child.tag.endswith("Rupture")]
    if len(ruptures) != 1:
        held = listing(child.tag for child in root) or "nothing"
        raise InputError(f"it must hold one rupture, such as a singlePlaneRupture, but has {held}.")
    rupture = ruptures[0]
    magnitude, rake = numbers(rupture.findtext, "the rupture", "magnitude", "rake")
    if not (segments := list(_pieces(rupture))):
        raise InputError(
            f"its {rupture.tag} has no planar, simple, complex or kite surface, which are the "
            "kinds that are read."
        )
    return {
        "magnitude": magnitude,
        "hypocenter": Hypocenter(*_point(rupture, "hypocenter")),
        "rake_deg": rake,
        "segments": segments,
    }


def _pieces(rupture: Element) -> Iterator[Quadrilateral]:
    for surface in rupture.iter("planarSurface"):
        yield Quadrilateral([_point(surface, corner) for corner in _CORNERS])
    for surface in rupture.iter("simpleFaultGeometry"):
        yield from between_edges(_simple_edges(surface))
    for surface in rupture.iter("complexFaultGeometry"):
        kinds = ("faultTopEdge", "intermediateEdge", "faultBottomEdge")
        yield from between_edges([_line(edge, 3) for kind in kinds for edge in surface.iter(kind)])
    for surface in rupture.iter("kiteSurface"):
        mesh = in_step([_line(profile, 3) for profile in surface.iter("profile")])
        yield from between_edges([np.array(edge) for edge in zip(*mesh, strict=True)])


def _point(parent: Element, tag: str) -> list[float]:
    if (element := parent.find(tag)) is None:
        raise InputError(f"its {parent.tag} has no {tag}.")
    return numbers(element.get, tag, "lat", "lon", "depth")


def _line(parent: Element, width: int) -> Floats:
    values = [number(word, "a coordinate") for word in parent.findtext(".//posList", "").split()]
    if len(values) % width or len(values) < 2 * width:
        raise InputError(
            f"its {parent.tag} needs a posList of two or more points of {width} numbers."
        )
    return np.reshape(values, (-1, width))[:, [1, 0, 2][:width]]


def _simple_edges(surface: Element) -> list[Floats]:
    """Return the surface trace, moved down the dip, at right angles to its mean strike."""
    dip, *depths = numbers(
        surface.findtext, "the fault", "dip", "upperSeismoDepth", "lowerSeismoDepth"
    )
    if not (0 < dip <= 90 and depths[0] < depths[1]):
        raise InputError("the fault needs a dip from 0 to 90, and its lower depth below its upper.")
    latitude, longitude = _line(surface, 2).T
    plane = LocalPlane.around(latitude, longitude)
    trace = np.column_stack([plane.project(latitude, longitude), np.zeros(len(latitude))])
    strike, run = math.atan2(*(trace[-1] - trace[0])[:2]), 1 / math.tan(math.radians(dip))
    down = np.array([run * math.cos(strike), -run * math.sin(strike), 1])
    return [off_map(plane, trace + depth * down) for depth in depths]
