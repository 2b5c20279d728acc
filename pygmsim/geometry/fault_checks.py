"""An earthquake's fault, checked against its hypocentre and its magnitude."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .coordinates import coordinate_fault
from .fault import Quadrilateral, Segment
from .unknown_fault import usual_area_km2

_Fault = Sequence[Segment | Quadrilateral]
_Point = tuple[float, float, float]

_AREA_FACTOR = 10.0
_NEAR_KM = 5.0
_NEAR_SHARE = 0.15  # Of the fault's size: great earthquakes are placed less well.


def size_doubt(segments: _Fault, magnitude: float) -> str | None:
    """Return a warning if the fault is over ten times too large or small for the magnitude."""
    area, usual = sum(segment.area_km2 for segment in segments), usual_area_km2(magnitude)
    if 1 / _AREA_FACTOR <= area / usual <= _AREA_FACTOR:
        return None
    question = "Are its lengths in metres?" if area > 1e3 * usual else "Check both."
    return (
        f"The fault's area is {area:,.1f} km², but magnitude {magnitude:g} usually breaks about "
        f"{usual:,.1f} km². {question}"
    )


def place_doubt(segments: _Fault, hypocentre: _Point) -> str | None:
    """Return a warning, with the likely slip of the pen, if the hypocentre is off the fault."""
    near = max(_NEAR_KM, _NEAR_SHARE * sum(segment.area_km2 for segment in segments) ** 0.5)
    if (gap := _gap(segments, hypocentre)) <= near:
        return None
    gaps = _gaps_if_mended(segments, hypocentre)
    question = min(gaps, key=gaps.__getitem__)
    if gaps[question] > near:
        question = "Check the place and depth of both, and that they are of one earthquake."
    return f"The hypocentre is {gap:,.1f} km from the fault, on which it should lie. {question}"


def _gap(segments: _Fault, point: _Point) -> float:
    latitude, longitude = np.array(point[:2])[:, None]
    return min(float(segment.distance(latitude, longitude, point[2])[0]) for segment in segments)


def _gaps_if_mended(segments: _Fault, hypocentre: _Point) -> dict[str, float]:
    north, east, depth = hypocentre
    points = {
        "Has a longitude the wrong sign? West is negative.": (north, -east % 360, depth),
        "Has a latitude the wrong sign? South is negative.": (-north, east, depth),
        "Are latitude and longitude swapped?": (east, north, depth),
        "Has a depth the wrong sign? Down is positive.": (north, east, -depth),
    }
    gaps = {
        question: _gap(segments, point)
        for question, point in points.items()
        if not coordinate_fault(*point[:2])
    }
    rectangles = [segment for segment in segments if isinstance(segment, Segment)]
    corner = "A segment is placed by the upper corner where its strike starts."
    moves = {
        "Does the fault dip the other way? A segment dips to the right of its strike: start it "
        "from its other end, and add 180 to its strike.": (1.0, 180),
        f"Is the strike reversed? {corner}": (0.0, 180),
        f"Was the fault placed by its far end? {corner}": (-1.0, 0),
        f"Was the fault placed by the middle of its upper edge? {corner}": (-0.5, 0),
    }
    for question, move in moves.items() if rectangles else ():
        gaps[question] = _gap([_moved(segment, *move) for segment in rectangles], hypocentre)
    # Mends that do about equally well are told apart by their order, the likeliest first.
    return {question: gap + 0.2 * rank for rank, (question, gap) in enumerate(gaps.items())}


def _moved(segment: Segment, lengths: float, turn_deg: float) -> Segment:
    """Return the segment, started some lengths along its strike and then turned."""
    plane, corners = segment.local_corners()
    latitude, longitude = map(float, plane.unproject(lengths * corners[1, :2]))
    strike_deg = segment.strike_deg + turn_deg
    return replace(segment, latitude=latitude, longitude=longitude, strike_deg=strike_deg)
