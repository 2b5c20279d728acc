"""When the waves reach each site, for motions that no nearby record ties to a clock."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ..._arrays import Floats, positive
from ..._errors import InputError
from ...geometry.event import Event
from ...geometry.sites import Sites
from .model import Coherency
from .named import named_coherency

_SLOWEST_M_S = 50.0


@dataclass(frozen=True, eq=False)
class Passage:
    """Waves of some coherency that cross the ground at one speed, in m/s.

    They spread from the epicentre, or travel as a plane wave toward the azimuth `direction`.
    """

    event: Event
    coherency: Coherency
    velocity: float
    direction: float | None

    @property
    def slack_s(self) -> float:
        """When the strong shaking passes the epicentre: late enough to leave room for its rise."""
        return 8 + self.event.hypocenter.depth_km / 3.5 + 10 ** (self.event.magnitude / 2 - 2.5)

    def places(self, sites: Sites) -> Floats:
        """Return the sites on the plane where coherency depends on distance alone, in km."""
        return self.coherency.coordinates(sites, self.event.plane).round(9)

    def arrivals(self, sites: Sites) -> Floats:
        """Return when the strong shaking reaches each site, in s after the origin time."""
        east, north = sites.xy(self.event.plane).round(9).T
        travel = np.hypot(east, north)
        if self.direction is not None:
            turn = math.radians(self.direction)
            travel = east * math.sin(turn) + north * math.cos(turn)
        times: Floats = self.slack_s + 1000 * travel / self.velocity
        return times


def passage_for(
    event: Event, coherency: object, apparent_velocity: float | None, direction: float | None
) -> Passage | None:
    """Return the passage that `simulate`'s options ask for: None for independent motions."""
    if coherency is None:
        if apparent_velocity is not None or direction is not None:
            raise InputError(
                "apparent_velocity and direction need a coherency: without one, each site's "
                "waveform is its own. Give coherency='smart-1' or 'upsar'."
            )
        return None
    model = named_coherency(coherency)
    velocity = model.apparent_velocity if apparent_velocity is None else apparent_velocity
    if velocity != math.inf and positive(velocity, "apparent_velocity") < _SLOWEST_M_S:
        raise InputError(f"apparent_velocity is {velocity:g}. Give it in m/s, not km/s.")
    if direction is not None and not (isinstance(direction, Real) and math.isfinite(direction)):
        raise InputError(f"direction must be an azimuth in degrees, not {direction!r}.")
    toward = model.direction if direction is None else direction
    return Passage(event, model, float(velocity), None if toward is None else float(toward))
