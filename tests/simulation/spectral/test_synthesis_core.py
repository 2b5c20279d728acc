"""The C synthesis as Python sees it. Its own properties are in csrc/tests/test_synthesis.c."""

from dataclasses import replace

import numpy as np
import pytest
from made_up_region import EVENT

import pygmsim as gm
from pygmsim._core import synthesis
from pygmsim.simulation.spectral.conditioning import Known
from pygmsim.simulation.spectral.intensity import BAND_CENTRES_HZ, BAND_EDGES_HZ, PERIODS
from pygmsim.simulation.spectral.targets import frame_for

pytestmark = pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")

SITES = gm.Sites(None, *EVENT.plane.unproject(np.array([[8.0, 0], [20, 5], [90, 0]])), vs30=400)
WEIGHTS = np.full(len(BAND_CENTRES_HZ), 0.7)


@pytest.fixture(scope="module")
def simulated():
    """A scenario's motions, and the targets that the binding was given for each."""
    given, job = [], synthesis.Job

    def recording(plan, targets, *rest):
        given.append(targets)
        return job(plan, targets, *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(synthesis, "Job", recording)
        motions = list(gm.ScenarioModel(EVENT, gmm="bssa14").simulate(SITES, 1, seed=3, workers=1))
    assert len(motions) >= len(SITES)
    return list(zip(motions, given, strict=True))


def arguments_for(targets, dt=0.01):
    frame, random = frame_for([targets], 1.2345, dt), np.random.default_rng(0)
    wave = 0.1 * np.exp(targets.log_pga) * np.hanning(500) * random.normal(size=500)
    return {
        "plan": synthesis.Plan(PERIODS, BAND_EDGES_HZ, frame.cells, frame.bands, dt),
        "targets": targets,
        "frame": frame,
        "packets": random.standard_normal((frame.cells, frame.bands), dtype=np.float32),
        "known": Known([(wave.astype(np.float32), targets.times[2], WEIGHTS)], WEIGHTS),
    }


def made(arguments):
    job = synthesis.Job(**arguments)
    synthesis.run([job])
    return job.acceleration


def test_a_motions_misfit_is_that_of_its_spectrum(simulated):
    for motion, targets in simulated:
        errors = np.log(gm.response_spectrum(motion, PERIODS)) - targets.log_spectrum
        assert motion.misfit == pytest.approx(np.sqrt(np.mean(errors**2)), abs=1e-3)


@pytest.mark.parametrize("dt", [0.01, 0.005])
def test_every_vector_path_makes_the_portable_motion(simulated, isa, dt, monkeypatch):
    ours = [made(arguments_for(targets, dt)) for _, targets in simulated]
    monkeypatch.setenv("GMSIM_ISA", "portable")
    for series, (_, targets) in zip(ours, simulated, strict=True):
        pair = np.array([series, made(arguments_for(targets, dt))])
        for _ in ("acceleration", "velocity", "displacement"):
            assert np.abs(pair[0] - pair[1]).max() < 1e-3 * np.abs(pair).max()
            pair = pair.cumsum(axis=1)


def test_wrong_shapes_are_refused(simulated):
    good = arguments_for(simulated[0][1])
    targets, frame, (waveform,) = good["targets"], good["frame"], good["known"].waveforms
    for name, wrong, message in [
        ("packets", good["packets"][1:], "cells and bands"),
        ("packets", good["packets"][:, 1:].copy(), "cells and bands"),
        ("targets", replace(targets, measures=targets.measures[:20]), "are needed"),
        ("targets", replace(targets, times=targets.times[1:]), "are needed"),
        ("targets", replace(targets, pulse_shares=targets.pulse_shares[1:]), "are needed"),
        ("known", Known([waveform], WEIGHTS[1:]), "are needed"),
        ("known", Known([(*waveform[:2], WEIGHTS[1:])], WEIGHTS), "are needed"),
        ("frame", replace(frame, live=slice(300, frame.cells * frame.bands + 1)), "valid range"),
    ]:
        with pytest.raises(ValueError, match=message):
            made(good | {name: wrong})
