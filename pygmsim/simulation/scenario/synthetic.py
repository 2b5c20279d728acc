"""A made-up earthquake and network, for trying the package without any records."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import fft

from ..._arrays import Floats
from ..._random import generator
from ...geometry.coordinates import LocalPlane
from ...geometry.event import Event, Hypocenter, Segment
from ...geometry.sites import Sites
from ...network.station_measures import StationMeasures, period_of
from ...network.stations import Stations
from ...prediction.boore import bssa14
from ...prediction.models import vertical_ratio
from ...records.baseline import brought_to_rest
from ...records.measure_table import measure
from ...records.record import Record
from ...records.spectra import response_spectrum
from ..site_terms import joined
from ..spectral.other_earthquakes import Other
from .model import ScenarioModel

_PLANE = LocalPlane(35.0, -150.0)  # In the open ocean, so that no one takes it for a real place.
_SEED = 0
_STATIONS, _WITHOUT_RECORDS = 36, 8
# Magnitude, km east and north of the main shock, and depth in km.
_AFTERSHOCKS = ((5.6, -4.0, 9.0, 11.0), (5.2, 7.0, -6.0, 8.0))
_OWN_SPREAD = 0.3
_GAIN_HZ = np.geomspace(0.2, 20, 9)
_PERIODS = (0.1, 0.3, 1.0, 3.0)


def synthetic_event() -> Event:
    """Return a magnitude 6.8 thrust on a fault that dips 45 degrees to the north-east."""
    latitude, longitude = (round(float(angle), 4) for angle in _PLANE.unproject([3.5, -14.0]))
    return Event(
        6.8,
        Hypocenter(_PLANE.latitude, _PLANE.longitude, 9.0),
        name="Synthetic demo earthquake (no real records)",
        strike_deg=320.0,
        rake_deg=90.0,
        segments=[Segment(latitude, longitude, 2.7, 320.0, 45.0, 32.0, 18.0)],
    )


def synthetic_stations() -> Stations:
    """Return a network whose three components are one realization of a scenario."""
    return _main_shock()[:_STATIONS]


def synthetic_measures() -> StationMeasures:
    """Return more stations of the same realization, with only their peaks and spectra."""
    xy = generator([_SEED, 1]).uniform(-36, 36, (_WITHOUT_RECORDS, 2))
    sites = _sites([f"PEAK{n}" for n in range(1, len(xy) + 1)], xy, _usual_vs30(xy).round())
    return _reduced(_recorded(synthetic_event(), sites))


def synthetic_aftershocks() -> list[Other]:
    """Return two aftershocks: one with records and one with measures.

    Each was recorded at every other station, and at the four structures. Its motions are the
    model's medians, raised as the main shock's were at the same place, which is thus the ground's
    doing, and again by a random amount of their own, as by a path.
    """
    found: list[Other] = []
    main, ground = _main_shock(), _ground()
    for number, (magnitude, *xy, depth) in enumerate(_AFTERSHOCKS, 1):
        latitude, longitude = (round(float(angle), 4) for angle in _PLANE.unproject(xy))
        place = Hypocenter(latitude, longitude, depth)
        name = f"Synthetic aftershock {number}"
        event = Event(magnitude, place, name=name, strike_deg=320.0, rake_deg=90.0)
        rows = np.r_[number - 1 : _STATIONS : 2, _STATIONS : len(main)]
        own = generator([_SEED, 2, number]).normal(0, _OWN_SPREAD, (len(rows), len(_GAIN_HZ)))
        sites = main.sites[rows]
        medians = _recorded(event, sites, best_estimate=True).channels
        channels = {
            name: list(map(_amplified, records, gains[rows] + own))
            for (name, records), gains in zip(medians.items(), ground, strict=True)
        }
        stations = Stations(sites, channels)
        found.append((event, stations if number == 1 else _reduced(stations)))
    return found


def synthetic_sites() -> Sites:
    """Return four structures among the stations."""
    xy = np.array([[4.0, 6.0], [-17.0, -9.0], [25.0, 21.0], [20.0, -35.0]])
    return _sites(["Bridge", "Hospital", "Dam", "Port"], xy, np.array([450.0, 280, 700, 250]))


@cache
def _main_shock() -> Stations:
    """Return the motions at the network, and then those that nobody recorded at the structures."""
    return _recorded(synthetic_event(), joined([_network(_STATIONS), synthetic_sites()]))


def _ground() -> Floats:
    """Return how the main shock's ln PSA departs from the model, (components, sites, _GAIN_HZ)."""
    event, main, periods = synthetic_event(), _main_shock(), 1 / _GAIN_HZ
    sites = event.with_distances(main.sites)
    spectra = [
        [response_spectrum(r, periods) for r in each if r] for each in main.channels.values()
    ]
    logs: Floats = np.log(spectra / bssa14(event, sites, periods).median)
    logs[:2] = logs[:2].mean(axis=0)
    logs[2] -= np.log(vertical_ratio(event, sites, periods))
    logs -= logs.mean(axis=1, keepdims=True)  # What all sites share is the earthquake's own.
    return logs


def _network(count: int) -> Sites:
    random = generator(_SEED)
    turns = np.arange(count) * np.pi * (3 - np.sqrt(5))
    radii = 48 * ((np.arange(count) + 1) / count) ** 0.75
    xy = radii[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    xy += random.normal(0, 2.5, xy.shape)
    vs30 = _usual_vs30(xy) * np.exp(random.normal(0, 0.12, count))
    return _sites([f"SYN{number:02}" for number in range(1, count + 1)], xy, vs30.round())


def _usual_vs30(xy: Floats) -> Floats:
    """Return soft ground in a basin to the south-west, and rock to the north-east."""
    vs30: Floats = 420 * np.exp(0.45 * np.tanh(xy.sum(axis=1) / 30))
    return vs30


def _recorded(event: Event, sites: Sites, best_estimate: bool = False) -> Stations:
    model = ScenarioModel(event, component="all", gmm="bssa14")
    motions = list(model.simulate(sites, seed=_SEED, best_estimate=best_estimate))
    names = model.components
    return Stations(sites, {name: motions[k :: len(names)] for k, name in enumerate(names)})


def _amplified(record: Record | None, logs: Floats) -> Record:
    """Return a record whose spectrum is raised by the given logarithms at _GAIN_HZ."""
    assert record is not None
    hz = np.maximum(fft.rfftfreq(len(record), record.dt), _GAIN_HZ[0])
    gain = np.exp(np.interp(np.log(hz), np.log(_GAIN_HZ), logs))
    samples = fft.irfft(gain * fft.rfft(record.acceleration), len(record))
    return replace(record, acceleration=brought_to_rest(samples))


def _reduced(stations: Stations) -> StationMeasures:
    """Return the geometric mean of the horizontals' peaks and spectra."""
    table = measure(stations, _PERIODS)
    first, second = (table["component"] == name for name in stations.components[:2])
    names = [name for name in table if period_of(name) is not None]
    means = {name: np.sqrt(table[name][first] * table[name][second]) for name in names}
    return StationMeasures(stations.sites, means)


def _sites(ids: list[str], xy: Floats, vs30: Floats) -> Sites:
    return Sites(ids, *np.round(_PLANE.unproject(xy), 4), vs30=vs30)
