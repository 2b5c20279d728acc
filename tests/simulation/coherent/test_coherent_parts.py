import numpy as np
import pytest
from coherent_fields import DT, scattered, true_coherency, waves
from scipy.spatial.distance import cdist

import pygmsim as gm
from pygmsim.simulation.coherency.curves import BandCoherency, HarichandranVanmarcke, LucoWong
from pygmsim.simulation.coherent.bands import Bands
from pygmsim.simulation.coherent.decay import fitted
from pygmsim.simulation.coherent.noise import PlaneWaves


@pytest.mark.parametrize(("size", "dt"), [(1000, 0.01), (1125, 0.005), (128, 0.05)])
def test_bands_join_to_what_was_split_and_keep_its_energy(size, dt):
    bands = Bands(size, dt)
    spectra = np.fft.rfft(np.random.default_rng(0).normal(size=(2, size)))
    parts = bands.split(spectra)
    np.testing.assert_allclose(bands.join(parts), spectra, atol=1e-10)
    assert sum(np.sum(abs(part) ** 2) for part in parts) == pytest.approx(np.sum(abs(spectra) ** 2))


@pytest.mark.parametrize("hz", [0.0, 1.0, 7.0])
def test_harichandran_vanmarcke_follows_its_formula_and_has_its_scale_of_fluctuation(hz):
    metres = np.linspace(0, 100_000, 200_001)
    scale = 5210 / np.sqrt(1 + (hz / 1.09) ** 2.78)
    x = 2 * metres / scale * (1 - 0.736 + 0.147 * 0.736)
    found = HarichandranVanmarcke().in_bands(np.array([hz])).at(metres / 1000)[0]
    np.testing.assert_allclose(found, 0.736 * np.exp(-x / 0.147) + 0.264 * np.exp(-x), atol=1e-12)
    assert (2 * found.sum() - 1) * 0.5 == pytest.approx(scale, rel=1e-3)


def test_luco_wong_follows_its_formula():
    found = LucoWong(2.5e-4).in_bands(np.array([2.0])).at(np.array(0.3))
    assert found == pytest.approx(np.exp(-((2.5e-4 * 4 * np.pi * 300) ** 2)))


def test_the_fit_recovers_a_known_decay():
    xy, km = scattered(25), np.array([0.15, 0.3, 0.6, 1.0])
    bands = Bands(1500, DT)
    parts = [bands.split(np.fft.rfft(waves(xy, seed=seed))) for seed in range(6)]
    for band in (4, 6, 8, 10):
        coherency = fitted(xy, [np.hstack([part[band] for part in parts])])
        expected = true_coherency(km, bands.centres[band])
        np.testing.assert_allclose(coherency.at(km)[0], expected, atol=0.05)


@pytest.mark.parametrize(
    "decay",
    [
        HarichandranVanmarcke().in_bands(np.array([0.3])),
        BandCoherency("gaussian", np.array([[0.05, 0.95]]), np.array([[0.2, 3.0]])),
    ],
)
def test_errors_have_the_conditional_covariance_even_between_supports_ten_metres_apart(decay):
    stations, sites = scattered(5), np.array([[0, 0], [0.01, 0], [0.1, 0.1], [1.5, 0]])
    toward = decay.at(cdist(sites, stations))[0]
    weights = toward @ np.linalg.inv(decay.at(cdist(stations, stations))[0])
    expected = decay.at(cdist(sites, sites))[0] - weights @ toward.T
    random = np.random.default_rng(0)
    draws = np.hstack(
        [
            PlaneWaves(sites, stations, random).white_errors(decay, 0, weights, 101)
            for _ in range(300)
        ]
    )
    scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
    np.testing.assert_allclose(np.cov(draws) / scale, expected / scale, atol=0.04)
    gap = (draws[0] - draws[1]).real * np.sqrt(2)
    assert gap.var() == pytest.approx(
        expected[0, 0] + expected[1, 1] - 2 * expected[0, 1], rel=0.04
    )
    assert np.mean(gap**4) / gap.var() ** 2 == pytest.approx(3, abs=0.25)


def test_a_path_or_a_table_in_the_wrong_place_names_its_reader():
    with pytest.raises(gm.InputError, match="read_event"):
        gm.CoherentModel("event.json")
    with pytest.raises(gm.InputError, match="read_stations"):
        gm.CoherentModel(gm.Event(6, gm.Hypocenter(35, -118, 8))).fit({"lat": [35], "lon": [-118]})
