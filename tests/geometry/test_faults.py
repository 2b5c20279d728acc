from dataclasses import replace

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.geometry.coordinates import LocalPlane
from pygmsim.geometry.fault import Quadrilateral

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

PLANE = LocalPlane(0, 0)
HYPOCENTER = gm.Hypocenter(0.09, 0.045, 5)
THRUST = gm.Segment(0, 0, 0, 0, 45, 20, 10 * 2**0.5)


def by_corners(corners):
    corners = np.array(corners, dtype=float)
    return Quadrilateral(np.column_stack([*PLANE.unproject(corners[:, :2]), corners[:, 2]]))


def placed(xy, **columns):
    return gm.Sites(None, *PLANE.unproject(xy), **columns)


def test_joyner_boore_distances_by_hand():
    event = gm.Event(6.5, HYPOCENTER, segments=[THRUST])
    sites = placed([[-5, 10], [7, 3], [40, 10], [13, 24]])
    np.testing.assert_allclose(event.joyner_boore_distance(sites), [5, 0, 30, 5], atol=1e-3)


@pytest.mark.parametrize("segments", [[THRUST], []])
def test_joyner_boore_distances_follow_given_rupture_distances(segments):
    event = gm.Event(6.5, HYPOCENTER, segments=segments)
    sites = placed([[60, 0]] * 4, rrup_km=[0, 2, 150, 150], rjb_km=[np.nan] * 3 + [140])
    rjb = event.with_distances(sites).rjb_km
    assert (rjb <= sites.rrup_km).all()
    assert rjb[2:] == pytest.approx([149, 140], abs=1)


def test_without_a_fault_only_a_small_earthquake_is_a_point():
    sites = gm.Sites(x_km=[0, 30, 300], y_km=0)
    small, large = (gm.Event(m, gm.Hypocenter(0, 0, 10), rake_deg=0) for m in (3, 7.5))
    np.testing.assert_allclose(small.with_distances(sites).rjb_km, [0, 30, 300], atol=0.3)
    # From afar a line 108 km long reaches, on average, half its length times 2 / pi nearer.
    assert large.with_distances(sites).rjb_km[[0, 2]] == pytest.approx([0, 300 - 108 / np.pi], 0.02)


def test_the_estimate_without_a_fault_is_nearer_peers_than_a_point_is(shared):
    folder = shared / "data" / "chichi"
    event, sites = gm.read_event(folder / "event.json"), gm.read_sites(folder / "stations.csv")
    true = np.hypot(event.joyner_boore_distance(sites), 5)
    estimate = np.hypot(replace(event, segments=()).joyner_boore_distance(sites), 5)
    point = np.hypot(np.hypot(*sites.xy(event.plane).T), 5)
    assert np.mean(np.log(estimate / true) ** 2) < np.mean(np.log(point / true) ** 2)


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0, 1), (20, 5, 3), (14, -6, 11), (4, -8.5, 10)],
        [(0, 0, 2), (0, 20, 2), (9, 7, 11), (9, 7, 11)],
        [(0, 0, 0), (0, 20, 0), (0, 15, 9), (0, 2, 14)],
    ],
)
def test_distances_to_corners_equal_those_to_a_fine_mesh(corners):
    a, b, c, d = np.array(corners)
    u, v = np.mgrid[0:1:150j, 0:1:150j].reshape(2, -1, 1)
    mesh = np.vstack([a + u * (end - a) + u * v * (c - end) for end in (b, d)])
    xy = np.random.default_rng(1).uniform(-15, 30, (40, 2))
    flat = np.linalg.norm(xy[:, None] - mesh[:, :2], axis=-1)
    degree = np.array([111.320, 110.574, 1])  # In km east and north, at the ellipsoid's equator.
    patch, place = Quadrilateral((corners / degree)[:, [1, 0, 2]]), (xy / degree[:2]).T[::-1]
    np.testing.assert_allclose(patch.distance(*place), np.hypot(flat, mesh[:, 2]).min(1), atol=0.1)
    np.testing.assert_allclose(patch.horizontal_distance(*place), flat.min(1), atol=0.1)


@pytest.mark.parametrize("order", [[0, 1, 2, 3], [1, 0, 3, 2]])
def test_corners_in_either_order_give_the_rectangles_angles(order):
    patch = by_corners(replace(THRUST, strike_deg=200).local_corners()[1][order])
    facts = (patch.strike_deg, patch.dip_deg, patch.length_km, patch.area_km2)
    assert facts == pytest.approx((200, 45, 20, 200 * 2**0.5), rel=1e-4)


def test_crossed_corners_are_refused():
    with pytest.raises(gm.InputError, match="edges cross"):
        by_corners(THRUST.local_corners()[1][[0, 1, 3, 2]])


@pytest.mark.parametrize("seed", range(8))
def test_reversing_vertical_segments_changes_nothing(seed):
    random = np.random.default_rng(seed)
    corner, trend, forward, mixed = np.zeros(2), random.uniform(0, 360), [], []
    for number in range(1 + seed % 4):
        strike, length = trend + random.uniform(-25, 25), random.uniform(10, 30)
        start = corner
        corner = start + length * np.array([np.sin(np.radians(strike)), np.cos(np.radians(strike))])
        forward.append(gm.Segment(*PLANE.unproject(start), 1, strike, 90, length, 14))
        backward = gm.Segment(*PLANE.unproject(corner), 1, strike + 180, 90, length, 14)
        mixed.append(forward[-1] if number and random.random() < 0.5 else backward)
    events = [gm.Event(6.8, gm.Hypocenter(0, 0, 8), segments=each) for each in (forward, mixed)]
    sites = placed(random.uniform(-80, 80, (50, 2)), vs30=400)
    first, second = (event.with_distances(sites) for event in events)
    np.testing.assert_allclose(
        [first.rrup_km, first.rjb_km], [second.rrup_km, second.rjb_km], 1e-3, 5e-3
    )
    first, second = (
        gm.ScenarioModel(event, component="fault-normal").simulate(first[:1], 1, 1)[0]
        for event in events
    )
    assert first.azimuth == pytest.approx(second.azimuth)
    np.testing.assert_array_equal(first.acceleration, second.acceleration)


@pytest.mark.parametrize(
    ("hypocenter", "message"),
    [
        ((34.8, -118.28, 15), "strike reversed"),
        ((34.7, -117.72, 15), "far end"),
        ((35.2, 117.72, 15), "longitude the wrong sign"),
        ((37, -117, 15), "of one earthquake"),
    ],
)
def test_a_hypocentre_off_the_fault_names_the_likely_slip(hypocenter, message):
    with pytest.warns(gm.InputWarning, match=message):
        gm.Event(7, gm.Hypocenter(*hypocenter), segments=[gm.Segment(35, -118, 0, 0, 30, 44, 36)])


def test_a_fault_of_the_wrong_size_is_warned_of():
    with pytest.warns(gm.InputWarning, match=r"282.8 km², but magnitude 8 usually breaks"):
        gm.Event(8, HYPOCENTER, segments=[THRUST])
    with pytest.warns(gm.InputWarning, match="in metres"):
        gm.Event(6.5, HYPOCENTER, segments=[replace(THRUST, length_km=2e4, width_km=1.4e4)])


def test_real_earthquakes_pass_the_checks(shared):
    assert len([gm.read_event(path) for path in shared.glob("data/*/event.json")]) >= 6


@pytest.mark.parametrize(
    ("rake", "mechanism"),
    [(None, None), (-170, "strike-slip"), (30, "strike-slip"), (147, "reverse"), (270, "normal")],
)
def test_the_rake_gives_the_mechanism(rake, mechanism):
    assert gm.Event(6, HYPOCENTER, rake_deg=rake).mechanism() == mechanism
