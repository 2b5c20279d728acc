import numpy as np
import pytest

import pygmsim as gm
from pygmsim.records.measures import energy_times
from pygmsim.simulation.spectral import husid, intensity


def test_an_octaves_shares_say_when_its_waves_come():
    t = np.arange(6000) * 0.01
    early, late = (np.exp(-(((t - middle) / 5) ** 2)) for middle in (20, 35))
    record = gm.Record(early * np.sin(2 * np.pi * 8 * t) + late * np.sin(2 * np.pi * t), 0.01)
    values = intensity.measured(record).values
    times = energy_times(record.acceleration, 0.01, husid.FRACTIONS).clip(min=8)
    energies = np.array([[1e-9, 1e-9, 1, 1e-9, 1e-9, 1, 1e-9]])
    shares = husid.shares_of(values[intensity.OCTAVES].reshape(1, 7, -1), energies)[0]
    middles = np.append((times[1:] + times[:-1]) / 2, times[-1])
    assert shares[[5, 2]] @ middles == pytest.approx([20, 35], abs=1.5)


def test_the_octaves_add_up_to_the_husid_curve():
    random = np.random.default_rng(0)
    energies = random.dirichlet(np.ones(7), 50)
    shares = husid.shares_of(random.normal(size=(50, 7, husid.COSINES)), energies)
    reached = np.einsum("mo,moi->mi", energies, shares).cumsum(axis=1)[:, :-1]
    np.testing.assert_allclose(reached - husid.FRACTIONS[1:], 0, atol=0.01)
