"""Steered motions, many sites, and the Chi-Chi map."""

import warnings

import numpy as np

import pygmsim as gm
from tests.real_data import earthquake

from .harness import Result, best_times, duration, peak_memory_mb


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
    times = best_times(first, second, rounds=rounds)
    detail = " against ".join(map(duration, times))
    return Result(name, times[0] / times[1], at_most=at_most, detail=detail)


def scaling(model):
    many, few = taiwan(2000), taiwan(200)
    return ratio(
        "Spectral motions at 2,000 sites over 200",
        lambda: sum(map(len, model.simulate(many))),
        lambda: sum(map(len, model.simulate(few))),
        at_most=11,
        rounds=2,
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
    yield scaling(spectral)
    yield mapping(chichi("huang-wang"))
    yield mapping(spectral)
    yield map_memory(74_000)
    yield map_memory(1_000_000)
