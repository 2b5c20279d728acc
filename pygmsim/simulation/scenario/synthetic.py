"""A made-up earthquake and network, for trying the package without any records."""

import numpy as np

from ..._arrays import Floats
from ..._random import generator
from ...geometry.coordinates import LocalPlane
from ...geometry.event import Event, Hypocenter, Segment
from ...geometry.sites import Sites
from ...network.stations import Stations
from .model import ScenarioModel

_PLANE = LocalPlane(35.0, -150.0)  # In the open ocean, so that no one takes it for a real place.
_SEED = 0


def synthetic_event() -> Event:
    """Return a magnitude 6.8 thrust on a fault that dips 45 degrees to the north-east."""
    latitude, longitude = (round(float(angle), 4) for angle in _PLANE.unproject([3.5, -14.0]))
    return Event(
        6.8,
        Hypocenter(_PLANE.latitude, _PLANE.longitude, 9.0),
        name="Synthetic demo earthquake (no real records)",
        strike_deg=320.0,
        segments=[Segment(latitude, longitude, 2.7, 320.0, 45.0, 32.0, 18.0)],
    )


def synthetic_stations(count: int = 60) -> Stations:
    """Return a network whose two components are one realization of the published model."""
    random = generator(_SEED)
    turns = np.arange(count) * np.pi * (3 - np.sqrt(5))
    radii = 48 * ((np.arange(count) + 1) / count) ** 0.75
    xy = radii[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    xy += random.normal(0, 2.5, xy.shape)
    # Soft ground in a basin to the south-west, and rock to the north-east.
    vs30 = 420 * np.exp(0.45 * np.tanh(xy.sum(axis=1) / 30) + random.normal(0, 0.12, count))
    sites = _sites([f"SYN{number:02}" for number in range(1, count + 1)], xy, vs30.round())
    motions = list(ScenarioModel(synthetic_event(), component="both").simulate(sites, seed=_SEED))
    return Stations(sites, {"fault-normal": motions[::2], "fault-parallel": motions[1::2]})


def synthetic_sites() -> Sites:
    """Return four structures among the stations."""
    xy = np.array([[4.0, 6.0], [-17.0, -9.0], [25.0, 21.0], [20.0, -35.0]])
    return _sites(["Bridge", "Hospital", "Dam", "Port"], xy, np.array([450.0, 280, 700, 250]))


def _sites(ids: list[str], xy: Floats, vs30: Floats) -> Sites:
    return Sites(ids, *np.round(_PLANE.unproject(xy), 4), vs30=vs30)
