import numpy as np
import pytest
from coherent_fields import scattered
from scipy.spatial.distance import cdist

import pygmsim as gm
from pygmsim.simulation.coherency.curves import HarichandranVanmarcke, Regional
from pygmsim.simulation.coherency.kriging import BandKriging

HZ = np.array([0.2, 1.0, 5.0])
COHERENCY = HarichandranVanmarcke().in_bands(HZ)
STATIONS, SITES = scattered(7), scattered(4, seed=1)


def test_on_a_line_an_exponential_coherency_weighs_only_the_two_stations_beside_a_site():
    line = np.array([[-3.0, 0], [0, 0], [1, 0], [2.5, 0]])
    kriging = BandKriging(Regional(0.4).in_bands(HZ), line)
    weights = kriging.weights(np.array([[0.3, 0]]))
    left, right, whole = (np.sinh(0.4 * HZ * km) for km in (0.3, 0.7, 1))
    expected = np.column_stack([0 * HZ, right / whole, left / whole, 0 * HZ])
    np.testing.assert_allclose(weights[:, 0], expected, atol=1e-7)
    np.testing.assert_allclose(kriging.lacking(weights)[:, 0], 2 * left * right / whole, atol=1e-7)


@pytest.mark.parametrize("kind", ["simple", "ordinary"])
def test_estimates_and_errors_agree_with_cokriging(kind):
    kriging = BandKriging(COHERENCY, STATIONS, ordinary=kind == "ordinary")
    values = np.random.default_rng(0).normal(size=7)
    for band, terms in enumerate(zip(COHERENCY.shares, COHERENCY.ranges_km, strict=True)):
        model = gm.Coregionalization(*terms, model="exponential")
        peer = gm.Cokriging(model, kind=kind).fit(STATIONS, values)
        there, blind = peer.predict(SITES), peer.leave_one_out()
        errors = values - blind.mean[:, 0]
        pairs = [
            (kriging.weights(SITES) @ values, there.mean[:, 0]),
            (kriging.variance(SITES), there.covariance[:, 0, 0]),
            (kriging.leaving_out() @ values, errors),
            (
                kriging.leaving_out(standardized=True) @ values,
                errors / blind.covariance[:, 0, 0] ** 0.5,
            ),
        ]
        for found, expected in pairs:
            np.testing.assert_allclose(found[band], expected, atol=1e-6)


def test_neighbourhoods_are_kriged_apart_and_an_infinite_noise_removes_a_station():
    groups, noise = np.array([STATIONS, STATIONS + 0.1]), np.zeros((2, 7))
    noise[1, 0] = np.inf
    weights = BandKriging(COHERENCY, groups, noise).weights(np.array([SITES, SITES]))
    for found, xy in ((weights[:, 0], groups[0]), (weights[:, 1, :, 1:], groups[1, 1:])):
        expected = COHERENCY.at(cdist(SITES, xy)) @ np.linalg.inv(COHERENCY.at(cdist(xy, xy)))
        np.testing.assert_allclose(found, expected, atol=1e-6)
    assert not weights[:, 1, :, 0].any()
