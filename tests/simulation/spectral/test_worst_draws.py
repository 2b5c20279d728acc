"""Each motion is fit to sign: at its worst in thousands, and beside the records nearby."""

import numpy as np
import pytest
import real_data
from waveforms import (
    blind_motions,
    northridge_piers,
    pier_differences,
    strike_slip_piers,
    waveform_correlation,
)

import pygmsim as gm

pytestmark = pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
REAL = pytest.mark.usefixtures("shared")


def assert_never_torn(model, sites, draws):
    shares, ratios, _ = pier_differences(model, sites, draws).T
    assert np.percentile(shares, 99) <= 0.40
    assert shares.max() <= 0.6
    assert ratios.max() <= 2.5


@pytest.mark.parametrize("draws", [200, pytest.param(2000, marks=pytest.mark.slow)])
def test_piers_beside_a_fault_are_never_torn_apart(draws):
    assert_never_torn(*strike_slip_piers(), draws)


@REAL
@pytest.mark.slow
def test_piers_in_northridge_are_never_torn_apart():
    event, stations = real_data.network("northridge")
    assert_never_torn(gm.RegionalModel(event).fit(stations), northridge_piers(), 2000)


def test_the_displacement_has_died_down_before_the_motion_ends():
    model, sites = strike_slip_piers()
    ends = []
    for motion in model.simulate(sites[0], 200):
        size, seconds = np.abs(motion.displacement), round(3 / motion.dt)
        ends.append(max(size[:seconds].max(), size[-seconds:].max()) / size.max())
    assert np.median(ends) < 0.1
    assert np.percentile(ends, 95) < 0.5


@REAL
@pytest.mark.slow
def test_blind_motions_keep_the_waveforms_of_nearby_records():
    km, found = np.transpose(
        [
            [km, np.mean([waveform_correlation(record, each) for each in made])]
            for name in ("northridge", "chichi", "parkfield", "imperialvalley")
            for record, made, _, km in blind_motions(*real_data.network(name), 4, within_km=5)
        ]
    )
    assert np.median(found[km <= 2]) >= 0.72
    assert np.median(found[km > 2]) >= 0.44


@REAL
@pytest.mark.slow
@pytest.mark.parametrize("name", ["northridge", "imperialvalley", "chichi"])
def test_the_motion_at_a_station_is_its_record(name):
    event, stations = real_data.network(name)
    apart = np.linalg.norm(stations.sites.positions[:, None] - stations.sites.positions, axis=2)
    alone = np.flatnonzero(np.sort(apart)[:, 1] > 0.01)[:: 1 + len(stations) // 40]
    motions = gm.RegionalModel(event).fit(stations).simulate(stations.sites[alone])
    for row, motion in zip(alone, motions, strict=True):
        band = np.fmax(stations.lowest_usable_hz[row], 0.1), 20
        assert waveform_correlation(stations.records[row], motion, band, 0.005) >= 0.95
