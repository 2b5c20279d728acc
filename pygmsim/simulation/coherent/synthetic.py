"""A synthetic dense array on ground whose deformation is known, and a line of supports on it."""

import numpy as np
from scipy import fft
from scipy.spatial import distance

from ..._arrays import Floats
from ..._random import generator
from ...geometry.coordinates import LocalPlane
from ...geometry.event import Event
from ...geometry.sites import Sites
from ...network.stations import Stations
from ...records.baseline import brought_to_rest
from ...records.record import Record
from ..coherency.named import named_coherency

_COUNT, _RADIUS_KM, _EAST_KM = 30, 1.0, 25.0
_DT, _SAMPLES, _PEAK = 0.02, 2000, 1.5
_VS30 = 400.0


def true_deformation(xy: Floats) -> Floats:
    """Return the C plane of places in km from the array's centre.

    Across a north-south strip, like a basin's edge, motion changes four times as fast.
    """
    plane: Floats = xy + np.outer(0.75 * np.tanh(xy[:, 0] / 0.25), [1, 0])
    return plane


def synthetic_array(event: Event, seed: int = 0) -> Stations:
    """Return an array east of the epicentre, whose coherency is SMART-1's on the true C plane."""
    random, turns = generator(seed), np.arange(_COUNT) + 0.5
    spiral = _RADIUS_KM * np.sqrt(turns / _COUNT) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * turns)
    xy = np.column_stack([spiral.real, spiral.imag])
    model, hz = named_coherency("smart-1"), fft.rfftfreq(_SAMPLES, _DT)
    apart = distance.squareform(distance.pdist(true_deformation(xy)))
    roots = np.linalg.cholesky(model.at(apart, hz[:, None, None]) + 1e-9 * np.eye(_COUNT))
    noise = random.normal(size=(len(hz), _COUNT, 4)).view(np.complex128)
    envelope = np.sin(np.pi * np.linspace(0, 1, _SAMPLES) ** 0.7) ** 4
    steady = fft.irfft((roots @ noise).T, _SAMPLES)
    spectrum = hz**4 / (0.4**4 + hz**4) / (1 + (hz / 3) ** 3)
    delays = 1000 * xy[:, :1] / model.apparent_velocity
    waves = fft.irfft(fft.rfft(steady * envelope) * spectrum * np.exp(-2j * np.pi * hz * delays))
    waves *= _PEAK / np.abs(waves).max()
    channels = {
        name: [Record(brought_to_rest(row), _DT, azimuth=azimuth) for row in rows]
        for name, azimuth, rows in zip(("h1", "h2"), (0.0, 90.0), waves, strict=True)
    }
    return Stations(_placed(event, "A", xy), channels)


def synthetic_supports(event: Event) -> Sites:
    """Return six supports, 100 m apart, in a line across the array."""
    return _placed(event, "P", np.column_stack([np.arange(6) * 0.1 - 0.25, np.full(6, 0.1)]))


def _placed(event: Event, letter: str, xy: Floats) -> Sites:
    centre = LocalPlane(*map(float, event.plane.unproject([_EAST_KM, 0])))
    ids = [f"{letter}{number + 1}" for number in range(len(xy))]
    return Sites(ids, *centre.unproject(xy), vs30=np.full(len(xy), _VS30))
