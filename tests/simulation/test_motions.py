import threading
from dataclasses import replace

import numpy as np
import pytest
from made_up_region import EVENT, scattered

import pygmsim as gm
from pygmsim.simulation.motions import plan_of

SITES = scattered(70)


def made(seed=0):
    return gm.ScenarioModel(EVENT, component="both").simulate(SITES, 2, seed)


def test_a_motion_is_found_among_its_own_and_not_among_others():
    motion = made().at("S66", 2, "fault-parallel")
    assert motion in made()
    assert made().index(motion) == 2 * (70 + 66) + 1
    assert motion not in made(seed=1)
    assert replace(motion, realization=3) not in made()
    assert "S66" not in made()
    with pytest.raises(gm.InputError, match="not one of these"):
        made(seed=1).index(motion)


def test_a_site_made_alone_is_as_it_is_in_its_chunk():
    motions = made()
    in_turn = list(motions)
    for number in (0, 77, 139, 140, 279):
        assert np.array_equal(motions[number].acceleration, in_turn[number].acceleration)


@pytest.mark.parametrize("coherency", [None, "smart-1"])
@pytest.mark.parametrize("count", [1, 5, 70])
def test_threads_change_no_bit_and_no_order(count, coherency):
    model = gm.ScenarioModel(EVENT, gmm="bssa14")
    one, three = (model.simulate(SITES[:count], 3, coherency=coherency, workers=1) for _ in "ab")
    plan_of(three).source.workers = 3
    for alone, shared in zip(one, three, strict=True):
        assert (alone.site_id, alone.realization) == (shared.site_id, shared.realization)
        assert np.array_equal(alone.acceleration, shared.acceleration)


def test_a_loop_that_is_left_early_has_made_little_and_leaves_no_thread():
    before = set(threading.enumerate())
    motions = iter(gm.ScenarioModel(EVENT, gmm="bssa14").simulate(SITES, 10**9, workers=2))
    assert next(motions).realization == 1
    started = set(threading.enumerate()) - before
    motions.close()
    for thread in started:
        thread.join(30)
    assert started and not any(thread.is_alive() for thread in started)


def test_a_name_as_an_index_is_explained():
    with pytest.raises(gm.InputError, match=r"use at\('S1'\)"):
        made()["S1"]
