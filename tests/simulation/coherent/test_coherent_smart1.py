"""The coherent method on the SMART-1 array, without its outlying station."""

from itertools import pairwise

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.simulation.coherent.model import fit_of


@pytest.fixture(scope="module", params=["h1", pytest.param("h2", marks=pytest.mark.slow)])
def model(request, earthquake):
    folder = earthquake("smart1_event40")
    event = gm.read_event(folder / "event.json")
    stations = gm.read_stations(folder / "stations.csv", event=event, component=request.param)
    with pytest.warns(gm.InputWarning, match="clocks do not show"):
        return gm.CoherentModel(event).fit(stations.without({"E01": "outside the rings"}))


def test_left_out_waveforms_are_predicted_and_keep_their_strength(model):
    test = model.blind_test(4)
    assert np.median(test.correlations) >= 0.84
    assert np.median(test.correlations) > np.median(test.nearest_correlations)
    assert max(map(abs, test.scores().bias.values())) < 0.2
    assert abs(test.scores().bias["arias_m_s"]) < 0.1


def test_realizations_have_the_lagged_coherency_of_the_array(model):
    found = fit_of(model).compared()
    for km in pairwise((0, 0.25, 0.5, 1, 2, 5)):
        for hz in pairwise((0.5, 1, 2, 4, 8, 12)):
            recorded, simulated = found.means(km, hz)
            # The model fits only the in-phase part, which at high frequencies is not all.
            allowed = 0.13 if hz[0] >= 4 and km[1] <= 0.5 else 0.07
            assert simulated == pytest.approx(recorded, abs=allowed), (km, hz)


def test_every_station_gets_its_record(model):
    motions = model.simulate(model.stations.sites)
    for motion, record in zip(motions, model.stations.records, strict=True):
        first = np.abs(motion.acceleration).argmax() - np.abs(record.acceleration).argmax()
        np.testing.assert_array_equal(
            motion.acceleration[first:][: len(record)], record.acceleration
        )
        assert motion.displacement[-1] == pytest.approx(record.displacement[-1], abs=2e-4)
