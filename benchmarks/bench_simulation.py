"""Steered motions on two threads, coherent and one at a time; and the Chi-Chi map."""

import itertools
import warnings

import numpy as np

import pygmsim as gm
from tests.real_data import earthquake

from .harness import Result, best_times, duration, peak_memory_mb, share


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


def second_thread(model):
    sites = taiwan(1024)
    one, two = best_times(making(model, sites), making(model, sites, workers=2), rounds=2)
    detail = f"{duration(one)}, then {duration(two)}"
    return Result("Motions at 1,024 sites, a second thread", one / two, at_least=1.7, detail=detail)


def coherent(model):
    few, many = (making(model, supports(count), coherency="smart-1") for count in (64, 640))
    yield ratio("64 coherent motions over independent ones", few, making(model, supports(64)), 2, 5)
    yield ratio("Coherent motions at 640 sites over 64", many, few, 12, 2)


def one_site(model):
    sites = supports(64)
    return ratio(
        "`at` for one site of 64, over that site alone",
        lambda: model.simulate(sites).at(sites.ids[40]),
        lambda: model.simulate(sites[40:41]).at(sites.ids[40]),
        at_most=2,
        rounds=5,
    )


def mapping(model):
    sites, stations = taiwan(74_000), model.stations.sites[:381]
    xy, targets = stations.xy(model.event.plane), sites.xy(model.event.plane)
    kriging = gm.Cokriging(gm.Coregionalization(1, 41.6))
    return ratio(
        f"The Chi-Chi map, {model.method}, 74,000 sites, over 13 single krigings",
        lambda: model.predict(sites),
        lambda: [kriging.fit(xy, np.log(stations.vs30)).predict(targets) for _ in range(13)],
        at_most=2,
        rounds=2,
    )


def map_memory(count):
    code = f"from {__name__} import chichi, taiwan; chichi('huang-wang').predict(taiwan({count}))"
    name = f"Peak memory from records to a Chi-Chi map of {count:,} sites"
    return Result(name, peak_memory_mb(code), unit="MB", at_most=1000)


def run():
    spectral = chichi("spectral")
    yield second_thread(spectral)
    yield from coherent(spectral)
    yield one_site(spectral)
    yield mapping(chichi("huang-wang"))
    yield mapping(spectral)
    yield map_memory(74_000)
    yield map_memory(1_000_000)
