"""Motions on two threads, coherent and one at a time; and the Chi-Chi maps."""

import itertools
import warnings

import numpy as np

import pygmsim as gm
from pygmsim._parallel.threads import worker_count
from tests import coherent_fields
from tests.real_data import earthquake

from .harness import Result, best_times, second_thread, seconds_and_peak_mb, share, turn

MAP_SITES = 74_000


def chichi(method):
    folder = earthquake("chichi")
    event = gm.read_event(folder / "event.json")
    warnings.simplefilter("ignore", gm.InputWarning)
    return gm.RegionalModel(event, method).fit(
        gm.read_stations(folder / "stations.csv", event=event)
    )


def taiwan(count):
    random = np.random.default_rng(0)
    return gm.Sites(None, random.uniform(22, 25.3, count), random.uniform(120, 122, count))


def ratio(name, first, second, at_most, rounds):
    return share(name, *best_times(first, second, rounds=rounds), at_most)


def supports(count):
    """Return sites 30 m apart on a line, as under a viaduct."""
    return gm.Sites(None, 24 + np.arange(count) * 0.00027, np.full(count, 120.5))


def making(model, sites, workers=1, **options):
    """Return what makes the sites' motions. Each call has a new seed, and so finds no draw kept."""
    seeds = itertools.count()
    return lambda: sum(
        map(len, model.simulate(sites, seed=next(seeds), workers=workers, **options))
    )


def threads(model, count, rounds):
    jobs = {workers: making(model, taiwan(count), workers) for workers in (1, 2)}
    return second_thread(f"{count:,} Chi-Chi motions", lambda workers: jobs[workers](), rounds)


def coherent(model):
    few, many = (making(model, supports(count), coherency="smart-1") for count in (64, 640))
    apart = making(model, supports(64))
    yield ratio("64 coherent motions, against independent ones", few, apart, 2, 4)
    yield ratio("Coherent motions at 640 sites, against 64", many, few, 12, 2)


def from_an_array():
    model = gm.CoherentModel(coherent_fields.EVENT, apparent_velocity=2500, deformation=False)
    model.fit(coherent_fields.array(coherent_fields.scattered(35)))
    few, many = (coherent_fields.places(coherent_fields.scattered(n, seed=1)) for n in (256, 2560))

    def make(*all_sites):
        return lambda: [sum(map(len, model.simulate(sites))) for sites in all_sites]

    # The short job is timed ten times over, or its best would only be the machine's quietest spell.
    long, ten_short = best_times(make(many), make(*[few] * 10), rounds=2)
    name = "`CoherentModel` with 35 made-up stations, at 2,560 sites against 256"
    return share(name, long, ten_short / 10, 11)


def one_site(model):
    sites = supports(64)
    return ratio(
        "`at` for one site of 64, against that site alone",
        lambda: model.simulate(sites).at(sites.ids[40]),
        lambda: model.simulate(sites[40:41]).at(sites.ids[40]),
        at_most=2,
        rounds=5,
    )


def map_seconds(model, count):
    sites = taiwan(count)
    return turn(lambda: model.predict(sites))


def paper_map_seconds(count):
    return map_seconds(chichi("huang-wang"), count)


def paper_map(count):
    """Return the map's time by the method of Huang and Wang, and the memory from records to it."""
    seconds, peak = seconds_and_peak_mb(paper_map_seconds, count)
    name = f"Peak memory from the records to a `huang-wang` map of {count:,} sites"
    return seconds, Result(name, peak, "MB", at_most=1000)


def maps(spectral):
    stations, plane = spectral.stations.sites[:381], spectral.event.plane
    xy, targets = stations.xy(plane), taiwan(MAP_SITES).xy(plane)
    kriging = gm.Cokriging(gm.Coregionalization(1, 41.6))
    (one,) = best_times(lambda: kriging.fit(xy, np.log(stations.vs30)).predict(targets), rounds=3)
    seconds, memory = paper_map(MAP_SITES)
    for method, own in (("huang-wang", seconds), ("spectral", map_seconds(spectral, MAP_SITES))):
        name = f"A `{method}` map of {MAP_SITES:,} sites, against 13 single krigings"
        yield share(name, own, 13 * one, 2)
    yield memory


def run():
    spectral = chichi("spectral")
    if worker_count(None) > 1:
        yield threads(spectral, 512, rounds=10)
        yield threads(spectral, 4096, rounds=4)
    yield from coherent(spectral)
    yield one_site(spectral)
    yield from_an_array()
    yield from maps(spectral)
