import csv

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.geometry.coordinates import LocalPlane

HYPOCENTER = gm.Hypocenter(0, 0, 12)


@pytest.mark.parametrize(
    ("first", "second", "km"),
    [((60, 0), (60, 1), 55.597), ((60, 0), (61, 0), 111.195), ((0, 179.5), (0, -179.5), 111.195)],
)
def test_great_circle_distances(first, second, km):
    assert gm.surface_distance(first, second) == pytest.approx(km, abs=1e-3)


def test_an_impossible_latitude_is_refused():
    with pytest.raises(gm.InputError, match="swapped"):
        gm.surface_distance((135, 34), (0, 0))
    with pytest.raises(gm.InputError, match="B: latitude is 135"):
        gm.Sites(["A", "B"], [0, 135], [0, 34])


def test_the_flat_map_inverts_and_keeps_distances_across_the_date_line():
    plane, latitude, longitude = LocalPlane(-40, 179.8), [-40, -41, -38.5], [179.8, -179, 178]
    xy = plane.project(latitude, longitude)
    np.testing.assert_allclose(plane.unproject(xy), [latitude, longitude], atol=1e-9)
    arcs = gm.surface_distance((-40, 179.8), np.column_stack([latitude, longitude]))
    np.testing.assert_allclose(np.hypot(*xy.T), arcs, atol=1e-9)
    assert xy[1, 0] > 0 > xy[1, 1]


def test_distances_to_a_dipping_fault_by_hand():
    # It strikes north from the origin, and dips east at 45 degrees from the surface.
    fault = gm.Segment(0, 0, 0, 0, 45, 20, 10 * 2**0.5)
    event = gm.Event(7, gm.Hypocenter(0, 0, 1), segments=[fault])
    sites = gm.Sites(x_km=[-5, 10, 40, -3], y_km=[10, 10, 10, 24])
    expected = [5, 10 / 2**0.5, np.hypot(30, 10), 5]
    np.testing.assert_allclose(event.rupture_distance(sites), expected, rtol=1e-6)
    assert event.strike == pytest.approx(0)


def test_without_a_fault_the_source_is_a_point_and_given_distances_are_kept():
    sites = gm.Event(6, HYPOCENTER).with_distances(
        gm.Sites(x_km=[3, 5], y_km=[4, 0], rrup_km=[np.nan, 7])
    )
    np.testing.assert_allclose([sites.rhyp_km, sites.rrup_km], [[13, 13], [13, 7]])


@pytest.mark.parametrize(("name", "km", "outliers"), [("northridge", 0.25, 0), ("chichi", 1.5, 6)])
def test_rupture_distances_match_peer(shared, name, km, outliers):
    folder = shared / "data" / name
    with (folder / "stations.csv").open() as file:
        rows = list(csv.DictReader(file))
    latitude, longitude, peer = (
        [float(row[c]) for row in rows] for c in ("latitude", "longitude", "rrup_km")
    )
    ours = gm.read_event(folder / "event.json").rupture_distance(
        gm.Sites(None, latitude, longitude)
    )
    assert np.count_nonzero(np.abs(ours - peer) > km) <= outliers


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"ids": ["A", "A"], "x_km": [0, 1], "y_km": 0}, "repeated: A"),
        ({"ids": ["A", "B"], "x_km": [0, np.nan], "y_km": 0}, "B: needs latitude"),
        ({"ids": ["A", "B"], "x_km": [0, 1, 2], "y_km": 0}, "2 sites but 3"),
        ({"ids": ["A"], "x_km": 0, "y_km": 0, "vs30": -999}, "A: vs30"),
    ],
)
def test_bad_sites_are_named(columns, cause):
    with pytest.raises(gm.InputError, match=cause):
        gm.Sites(**columns)


def test_a_dead_record_names_its_station():
    records = [gm.Record([0, 1], 0.01), gm.Record([0, 0], 0.01)]
    with pytest.raises(gm.InputError, match="B: every sample"):
        gm.Stations(gm.Sites(["A", "B"], [0, 1], [0, 1]), records)


def test_the_finite_distance_needs_no_distances_to_be_given():
    fault = gm.Segment(0, 0, 0, 0, 90, 20, 10)
    sites = gm.Sites(x_km=[30], y_km=5)
    event = gm.Event(6.5, gm.Hypocenter(0.05, 0, 5), segments=[fault])
    assert event.finite_rupture_distance(sites) == pytest.approx(30, abs=0.01)
    point = gm.Event(6.5, event.hypocenter)
    assert 15 < point.finite_rupture_distance(sites) < point.hypocentral_distance(sites)
