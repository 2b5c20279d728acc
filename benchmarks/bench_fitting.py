"""How fitting grows: with thousands of stations, and with a whole sequence of earthquakes."""

import time
import warnings

import numpy as np

import pygmsim as gm
from tests.real_data import ROOT

from .harness import Result, duration, seconds_and_peak_mb, share

HYPOCENTER = gm.Hypocenter(34.2, -118.5, 12)
EVENT = gm.Event(6.7, HYPOCENTER, strike_deg=120)
SAMPLES, DT = 1000, 0.01


def made_up_stations(count):
    """Return stations within 100 km or so of the event, each with ten seconds of shaking."""
    random = np.random.default_rng(0)
    places = random.uniform(-1, 1, (2, count)) + np.array(
        [[HYPOCENTER.latitude], [HYPOCENTER.longitude]]
    )
    sites = gm.Sites(None, *places, vs30=random.lognormal(np.log(400), 0.3, count))
    distances = np.hypot(np.hypot(*sites.xy(EVENT.plane).T), HYPOCENTER.depth_km)
    times, hz = np.arange(SAMPLES) * DT, np.fft.rfftfreq(SAMPLES, DT)
    colour, envelope = hz**2 / (hz**2 + 0.25) / (1 + (hz / 8) ** 2), times**2 * np.exp(-1.2 * times)
    records = []
    for name, size in zip(sites.ids, random.lognormal(np.log(80 / distances), 0.4), strict=True):
        noise = np.fft.irfft(np.fft.rfft(random.normal(size=SAMPLES)) * colour)
        records.append(gm.Record(size * envelope * noise, DT, station=name))
    return gm.Stations(sites, records)


def seconds_to_a_motion(event, **evidence):
    warnings.simplefilter("ignore", gm.InputWarning)
    site = gm.Sites(
        None, [event.hypocenter.latitude + 0.1], [event.hypocenter.longitude], vs30=[400]
    )
    start = time.perf_counter()
    assert gm.RegionalModel(event).fit(**evidence).simulate(site)[0].acceleration.any()
    return time.perf_counter() - start


def with_stations(count):
    seconds_to_a_motion(EVENT, stations=made_up_stations(20))  # So that imports are not timed.
    return seconds_to_a_motion(EVENT, stations=made_up_stations(count))


def with_earthquakes(step):
    """Time Ridgecrest's main shock, with every so many of the sequence's other earthquakes."""
    warnings.simplefilter("ignore", gm.InputWarning)
    sequence = gm.read_flatfile(ROOT / "data/flatfiles/ridgecrest.csv.xz")
    event, measures = sequence.pop(np.argmax([event.magnitude for event, _ in sequence]))
    return seconds_to_a_motion(event, measures=measures, others=sequence[::step])


def memory(name, seconds, megabytes, most_gb):
    detail = f"{duration(seconds)} to a first motion"
    return Result(f"Peak memory for {name}", megabytes / 1000, "GB", at_most=most_gb, detail=detail)


def run():
    few, many = (seconds_and_peak_mb(with_stations, count) for count in (400, 4000))
    yield share("To a first motion, 4,000 stations against 400", many[0], few[0], 15)
    yield memory("4,000 stations", *many, 2)
    yield memory("20,000 stations", *seconds_and_peak_mb(with_stations, 20_000), 8)
    tenth, every = (seconds_and_peak_mb(with_earthquakes, step) for step in (10, 1))
    yield share("Ridgecrest with all its earthquakes, against a tenth", every[0], tenth[0], 12)
    yield memory("all of Ridgecrest's earthquakes", *every, 2)
