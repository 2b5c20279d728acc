"""Other earthquakes as related fields: a mean at each place that recorded any of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats, Integers
from ...geometry.coordinates import earth_centred
from ...geometry.event import Event
from ...geostat.multiscale.observations import RelatedFields, first_within
from .prior import TERMS

SAME_SENSOR_KM = 0.1
"""Sensors this close are taken to stand on the same ground, whatever their names."""

# What repeats is the site, and the path as long as the sources are close.
_SITE_SHARE = 0.5
_PATH_RANGE_KM = 60.0

_USUAL_SHARED = 0.55
_USUAL_WEIGHT = 20.0
_SWEEPS = 12
_SOURCE_TERMS = slice(0, TERMS - 1)


@dataclass(frozen=True, eq=False)
class Residuals:
    """One other earthquake's innovations, with its stations' places in km and their trend terms."""

    event: Event
    xy: Floats
    terms: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class Pool:
    """The other earthquakes, place by place.

    `terms` are each place's mean terms. `shared` and `own` are each innovation's variance that
    repeats between earthquakes, and its variance in one, as these earthquakes show them.
    """

    xy: Floats
    terms: Floats
    values: Floats
    related: RelatedFields
    shared: Floats
    own: Floats


def pooled(main: Event, stations: Floats, earthquakes: Sequence[Residuals], trends: Floats) -> Pool:
    """Return the means at each place, once each earthquake's own strength and decay are out.

    `stations` are the main earthquake's places, and `trends` the prior variances of the terms.
    The cost is linear in the number of records.
    """
    points = np.concatenate([stations, *(each.xy for each in earthquakes)])
    distinct, first, inverse = np.unique(points, axis=0, return_index=True, return_inverse=True)
    order = np.argsort(first)
    stands_for = order[first_within(distinct[order], SAME_SENSOR_KM)][np.argsort(order)]
    used, place = np.unique(stands_for[inverse.ravel()[len(stations) :]], return_inverse=True)
    source = np.repeat(np.arange(len(earthquakes)), [len(each.xy) for each in earthquakes])
    terms = np.concatenate([each.terms for each in earthquakes])
    values = np.concatenate([each.values for each in earthquakes])
    correlation = _correlations([main, *(each.event for each in earthquakes)])

    count = values.shape[1]
    means, table = np.full((len(used), count), np.nan), np.zeros(count, dtype=np.intp)
    shared, own = np.full(count, _USUAL_SHARED), np.ones(count)
    tables: dict[bytes, int] = {}
    weights: list[Floats] = []
    for column in np.flatnonzero(~np.isnan(values).all(axis=0)):
        seen = ~np.isnan(values[:, column])
        at, of = place[seen], source[seen]
        left = _less_sources(values[seen, column], terms[seen], at, of, trends[column])
        each = correlation[0, 1 + of]
        each = each / np.bincount(at, each)[at]
        means[np.unique(at), column] = np.bincount(at, each * left)[np.unique(at)]
        table[column] = tables.setdefault(seen.tobytes(), len(tables))
        if len(weights) < len(tables):
            weights.append(np.zeros((len(used), len(earthquakes))))
            np.add.at(weights[-1], (at, of), each)
        shared[column], own[column] = _moments(left, terms[seen], at, of, correlation[1:, 1:])
    mean_terms = np.column_stack(
        [np.bincount(place, term) / np.bincount(place) for term in terms.T]
    )
    return Pool(
        distinct[used], mean_terms, means, RelatedFields(correlation, weights, table), shared, own
    )


def _correlations(events: Sequence[Event]) -> Floats:
    centres = [event.hypocenter for event in events]
    points = earth_centred([c.latitude for c in centres], [c.longitude for c in centres])
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    correlation: Floats = _SITE_SHARE + (1 - _SITE_SHARE) * np.exp(-apart / _PATH_RANGE_KM)
    return correlation


def _less_sources(
    values: Floats, terms: Floats, place: Integers, source: Integers, trends: Floats
) -> Floats:
    """Return the values less how each earthquake's trend differs from the earthquakes' mean.

    Trends and sites are told apart by fitting each in turn to what the other leaves.
    """
    terms, sources = terms[:, _SOURCE_TERMS], source.max() + 1
    products = np.zeros((sources, terms.shape[1], terms.shape[1]))
    np.add.at(products, source, terms[:, :, None] * terms[:, None])
    inverses = np.linalg.inv(products + np.diag((1 - _USUAL_SHARED) / trends[_SOURCE_TERMS]))
    counts, sites = np.bincount(place) + 1 / _USUAL_SHARED - 1, np.zeros(len(values))
    for _ in range(_SWEEPS):
        seen = np.column_stack([np.bincount(source, term * (values - sites)) for term in terms.T])
        coefficients = (inverses @ seen[..., None])[source, :, 0]
        trend = (terms * coefficients).sum(axis=1)
        sites = (np.bincount(place, values - trend) / counts)[place]
    left: Floats = values - trend + terms @ coefficients.mean(axis=0)
    return left


def _moments(
    values: Floats, terms: Floats, place: Integers, source: Integers, correlation: Floats
) -> tuple[float, float]:
    """Return the variance that repeats at a place, and the whole, each drawn toward the usual."""
    residuals = values - terms @ np.linalg.lstsq(terms, values, rcond=None)[0]
    sums, counts = np.zeros((2, place.max() + 1, len(correlation)))
    np.add.at(sums, (place, source), residuals)
    np.add.at(counts, (place, source), 1)
    products = np.square(sums.sum(axis=1)) - np.square(sums).sum(axis=1)
    pairs = ((counts @ correlation) * counts).sum(axis=1) - np.square(counts).sum(axis=1)
    repeated = pairs > 1e-9
    places = max(0, int(repeated.sum()) - TERMS)
    shared = (products[repeated] / pairs[repeated]).mean() if places else 0.0
    freedom = max(0, len(np.unique(place)) - TERMS)
    return (
        (places * shared + _USUAL_WEIGHT * _USUAL_SHARED) / (places + _USUAL_WEIGHT),
        (freedom * np.square(residuals).mean() + _USUAL_WEIGHT) / (freedom + _USUAL_WEIGHT),
    )
