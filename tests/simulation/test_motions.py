from dataclasses import replace

import numpy as np
import pytest
from made_up_region import EVENT, scattered

import pygmsim as gm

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


def test_a_name_as_an_index_is_explained():
    with pytest.raises(gm.InputError, match=r"use at\('S1'\)"):
        made()["S1"]
