"""When the waves reach each place."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.spatial import distance

from ..._arrays import Floats
from ..._errors import warn
from .array import AlignedArray

_FEWEST_UNDATED = 5
_SCATTER_S = 0.1
_SCATTER_S_PER_KM = 0.03
_VELOCITY_LIMITS = (100.0, 20_000.0)
_THINNEST = 0.1


@dataclass(frozen=True, eq=False)
class WavePassage:
    """How the waves cross the ground.

    Attributes
    ----------
    velocity
        Their apparent velocity, in m/s.
    azimuth
        The direction in which they travel, in degrees from north. None is away from the epicentre.
    measured
        Whether those come from the records' clocks. Otherwise they are assumed.
    epicentre, stations
        Their places, in km on the stations' map.
    extra
        At each station, the time at which the aligned axis begins, less the travel time.

    """

    velocity: float
    azimuth: float | None
    measured: bool
    epicentre: Floats = field(repr=False)
    stations: Floats = field(repr=False)
    extra: Floats = field(repr=False)

    def __str__(self) -> str:
        way = "away from the epicentre" if self.azimuth is None else f"toward {self.azimuth:.0f}°"
        return f"{self.velocity:.0f} m/s {way} ({'measured' if self.measured else 'assumed'})"

    def times(self, xy: Floats) -> Floats:
        """Return the time, in s, at which the aligned axis begins at places given in km."""
        closeness = 1 / (distance.cdist(xy, self.stations, "sqeuclidean") + 1e-18)
        times: Floats = self.travel_times(xy) + closeness @ self.extra / closeness.sum(axis=1)
        return times

    def travel_times(self, xy: Floats) -> Floats:
        """Return how long the waves take to reach places given in km, in s, but for a constant."""
        if self.azimuth is None:
            along = np.linalg.norm(xy - self.epicentre, axis=1)
        else:
            along = xy @ [
                math.sin(math.radians(self.azimuth)),
                math.cos(math.radians(self.azimuth)),
            ]
        times: Floats = 1000 * along / self.velocity
        return times


def wave_passage(
    array: AlignedArray,
    xy: Floats,
    epicentre: Floats,
    velocity: float | None,
    azimuth: float | None,
    default_velocity: float,
) -> WavePassage:
    """Return the passage that is given; else the one that the clocks show; else a default."""
    begins = array.clocks - array.offsets[0]
    assumed = WavePassage(velocity or default_velocity, azimuth, False, epicentre, xy, begins)
    if velocity is None and azimuth is None and (found := _measured(assumed, array.dated)):
        return found
    if velocity is None:
        cause = "One record cannot show" if len(xy) == 1 else "The records' clocks do not show"
        lead = f"{cause} how the waves crossed the ground. " if azimuth is None else ""
        warn(f"{lead}The wave passage is {assumed}; set apparent_velocity to change it.")
    # The earliest record keeps its start, and the others move to suit the passage.
    extra = array.clocks.min() - (assumed.travel_times(xy) + array.offsets[0]).min()
    return replace(assumed, extra=np.full(len(xy), extra))


def _measured(assumed: WavePassage, dated: bool) -> WavePassage | None:
    """Return the plane wave through the stations' times, or None if they follow none."""
    xy, begins = assumed.stations, assumed.extra
    if len(xy) < (2 if dated else _FEWEST_UNDATED):
        return None
    centred = xy - xy.mean(axis=0)
    away = xy.mean(axis=0) - assumed.epicentre
    slowness = 1000 / assumed.velocity * away / max(np.linalg.norm(away), 1e-9)
    # Across a line of stations nothing is measured, and the assumed slowness stays.
    late = begins - begins.mean() - centred @ slowness
    slowness += np.linalg.lstsq(centred, late, rcond=_THINNEST)[0]
    scatter = np.abs(begins - begins.mean() - centred @ slowness)
    velocity = 1000 / max(float(np.linalg.norm(slowness)), 1e-6)
    slowest, fastest = _VELOCITY_LIMITS
    # Undated records on which the waves come at once were more likely aligned than recorded so.
    plausible = slowest < velocity and (dated or velocity < fastest)
    allowed = _SCATTER_S + _SCATTER_S_PER_KM * np.linalg.norm(centred, axis=1).max()
    if not plausible or scatter.max() > allowed:
        return None
    azimuth = math.degrees(math.atan2(*slowness)) % 360
    plane = replace(assumed, velocity=velocity, azimuth=azimuth, measured=True)
    return replace(plane, extra=begins - plane.travel_times(xy))
