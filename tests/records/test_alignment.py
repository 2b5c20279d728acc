from dataclasses import replace

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.records.alignment import (
    Correlograms,
    align,
    aligned_samples,
    delays_from_lags,
    strongest_window,
)

DELAYS = np.array([-2.5037, 0.0, 0.3141, 1.2718, 3.9052, -0.7777])
PAIRS = np.column_stack(np.triu_indices(6, 1))


def burst(times, seed=0):
    """A sum of sines under a bell at 14 s, which can be sampled at any times."""
    frequencies, phases = np.random.default_rng(seed).uniform([0.3, 0], [6, 7], (80, 2)).T
    waves = np.sin(2 * np.pi * frequencies * times[:, None] + phases).sum(axis=1)
    return waves * np.exp(-0.5 * ((times - 14) / 2) ** 2)


def delayed(seed=0, steps=(0.01,) * 6):
    return [
        gm.Record(burst(np.arange(0, 32 + row, dt) - delay, seed), dt)
        for row, (delay, dt) in enumerate(zip(DELAYS, steps, strict=True))
    ]


def test_delays_are_found_to_a_tenth_of_a_sample_whatever_the_steps_and_lengths():
    found = align(delayed(steps=(0.01, 0.005, 0.02, 0.01, 0.004, 0.01)))
    np.testing.assert_allclose(found.delays, DELAYS - DELAYS.mean(), atol=1e-3)
    assert found.correlations.min() > 0.999


def test_two_channels_share_one_delay():
    np.testing.assert_allclose(
        align(delayed(), delayed(1)).delays, DELAYS - DELAYS.mean(), atol=1e-3
    )


def test_a_record_of_noise_leaves_the_others_alone_and_shows_in_the_correlations():
    found = align([*delayed(), gm.Record(np.random.default_rng(0).normal(size=3000), 0.01)])
    np.testing.assert_allclose(found.delays[:-1] - found.delays[1], DELAYS, atol=2e-3)
    assert found.correlations[-1, :-1].max() < 0.5


def test_a_pair_on_the_wrong_cycle_is_outvoted():
    lags = DELAYS[PAIRS[:, 1]] - DELAYS[PAIRS[:, 0]]
    lags[0] += 1
    found = delays_from_lags(PAIRS, lags, np.ones(len(PAIRS)), np.zeros(6), 1e-7, 30)
    np.testing.assert_allclose(found, DELAYS - DELAYS.mean(), atol=2e-3)


def test_a_chain_of_pairs_is_enough_and_a_station_in_none_keeps_a_delay_of_zero():
    chain = np.column_stack([np.arange(5), np.arange(1, 6)])
    found = delays_from_lags(chain, np.diff(DELAYS), np.ones(5), np.zeros(7), 1e-7, 30)
    np.testing.assert_allclose(found, [*(DELAYS - DELAYS.mean()), 0], atol=1e-4)


def test_lags_are_counted_from_the_origins_on_each_records_own_clock():
    starts, misses = np.array([0, -40, 7.003, 1000, 2, 3]), np.array([0, 0.3, -0.2, 0.1, 0, 0.5])
    records = [replace(r, start_s=start) for r, start in zip(delayed(), starts, strict=True)]
    curves = Correlograms([records], (0.3, 2), starts + DELAYS - misses)
    lags, parts = curves.peaks(PAIRS, np.zeros(6), 1.0)
    np.testing.assert_allclose(lags, misses[PAIRS[:, 1]] - misses[PAIRS[:, 0]], atol=1e-3)
    np.testing.assert_allclose(parts, 1, atol=1e-3)


@pytest.mark.parametrize("sign", [-1.0, 0.0])
def test_a_reversed_channel_matches_with_a_negative_part_if_it_is_or_may_be_opposite(sign):
    first, second = delayed()[:2]
    curves = Correlograms([[first, gm.Record(-second.acceleration, 0.01)]], (0.3, 2))
    lags, parts = curves.peaks(PAIRS[:1], signs=np.array([[sign]]))
    assert lags[0] == pytest.approx(DELAYS[1] - DELAYS[0], abs=1e-3)
    assert parts[0, 0] == pytest.approx(-1, abs=1e-3)


def test_a_missing_channel_has_no_part_in_its_stations_pairs():
    curves = Correlograms([delayed(), [None, *delayed(1)[1:]]], (0.3, 2))
    lags, parts = curves.peaks(PAIRS)
    np.testing.assert_allclose(lags, DELAYS[PAIRS[:, 1]] - DELAYS[PAIRS[:, 0]], atol=1e-3)
    np.testing.assert_array_equal(parts[1] == 0, PAIRS[:, 0] == 0)


def test_aligned_samples_are_the_waveform_on_the_stated_axis():
    samples, dt, start = aligned_samples(delayed(), delays=DELAYS, margin=1.0)
    expected = burst(start + dt * np.arange(samples.shape[-1]))
    np.testing.assert_allclose(samples[0], np.tile(expected, (6, 1)), atol=1e-4)


def test_the_strongest_window_is_centred_on_the_burst():
    bell = np.exp(-0.5 * (np.arange(3000) * 0.01 - 14) ** 2)
    window = strongest_window(np.array([bell, 5 * bell]), 0.01, 4)
    assert window.stop - window.start == 400
    assert abs(window.start - 1200) <= 1
    assert strongest_window(bell, 0.01, 100) == slice(0, 3000)


@pytest.mark.parametrize("band", [(2, 1), (0, 1), (60, 70)])
def test_an_impossible_band_is_refused(band):
    with pytest.raises(gm.InputError, match="band"):
        align(delayed(), band=band)
