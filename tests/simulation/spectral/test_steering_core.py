"""The C steering, against the same method in NumPy."""

from dataclasses import replace

import naive_steering as naive
import numpy as np
import pytest
from pygmsim.simulation.spectral.aims import aims_of, frame_for
from pygmsim.simulation.spectral.steering import Batch

import pygmsim as gm
from pygmsim.simulation.spectral import signature
from pygmsim.simulation.spectral.layout import Targets


def made_up(seconds, dt=0.01, scale=1.0, seed=0):
    """Return the aims of a burst of coloured noise, a frame for them, and a carrier."""
    random = np.random.default_rng(seed)
    times = np.arange(round((3 * seconds + 10) / 0.005)) * 0.005
    hz = np.fft.rfftfreq(len(times), 0.005)
    colour = hz**2 / (hz**2 + 0.1) / (1 + (hz / 8) ** 2)
    noise = np.fft.irfft(np.fft.rfft(random.normal(size=len(times))) * colour, len(times))
    burst = scale * noise * (times / seconds) ** 2 * np.exp(-5 * times / seconds) * 100
    values, _ = signature.signature(gm.Record(burst, 0.005))
    ((aims,),) = aims_of([Targets(values[None], [0.0], None)])
    aims = aims.later(60.0)
    frame = frame_for([aims], 58.1234, dt)
    return aims, frame, random.standard_normal((frame.cells, frame.bands), dtype=np.float32)


def steered(carrier, aims, frame, partner=None, wavelet="meyer"):
    batch = Batch(wavelet)
    acceleration = batch.add(carrier, aims, frame, partner)
    batch.steer()
    return acceleration


def by_numpy(carrier, aims, frame, partner=None, wavelet="meyer"):
    return naive.steered(naive.first_guess(aims, frame, carrier, wavelet), aims, frame, partner)


def assert_alike(ours, theirs, share=1e-3):
    for _ in ("acceleration", "velocity", "displacement"):
        assert np.abs(ours - theirs).max() < share * np.abs(theirs).max()
        ours, theirs = ours.cumsum(), theirs.cumsum()


@pytest.mark.parametrize("dt", [0.01, 0.005])
@pytest.mark.parametrize("seconds", [1, 4, 9, 14, 20, 35, 50, 150])
def test_a_motion_is_that_of_numpy(isa, seconds, dt):
    aims, frame, carrier = made_up(seconds, dt)
    assert_alike(steered(carrier, aims, frame), by_numpy(carrier, aims, frame))


@pytest.mark.parametrize("correlation", [-0.9, 0.0, 0.5])
def test_a_second_component_is_that_of_numpy(isa, correlation):
    aims, frame, carrier = made_up(20)
    partner = steered(carrier[::-1].copy(), aims, frame), correlation
    assert_alike(steered(carrier, aims, frame, partner), by_numpy(carrier, aims, frame, partner))


def test_another_wavelet_gives_the_motion_of_numpy():
    pytest.importorskip("pywt")
    aims, frame, carrier = made_up(9)
    ours = steered(carrier, aims, frame, wavelet="db8")
    assert_alike(ours, by_numpy(carrier, aims, frame, wavelet="db8"))


@pytest.mark.parametrize("scale", [1e-9, 1e4])
def test_single_precision_has_room_for_any_amplitude(scale):
    aims, frame, carrier = made_up(9, scale=scale)
    assert_alike(steered(carrier, aims, frame), by_numpy(carrier, aims, frame))


def test_a_motion_ends_at_rest(isa):
    aims, frame, carrier = made_up(35)
    motion = gm.Record(steered(carrier, aims, frame), frame.dt)
    for series in (motion.velocity, motion.displacement):
        assert abs(series[-1]) < 1e-10 * np.abs(series).max()


def test_a_motion_owes_nothing_to_the_one_before(isa):
    aims, frame, carrier = made_up(14)
    first = steered(carrier, aims, frame)
    with pytest.raises(ArithmeticError):
        steered(carrier * np.nan, aims, frame)
    assert np.array_equal(steered(carrier, aims, frame), first)


def test_aims_that_cannot_be_met_are_refused():
    aims, frame, carrier = made_up(4)
    for wrong in (
        replace(aims, times=aims.times[::-1].copy()),
        replace(aims, times=aims.times[:-1]),
        replace(aims, signature=aims.signature * np.nan),
    ):
        with pytest.raises(ValueError, match=r"valid range|are needed"):
            steered(carrier, wrong, frame)
    with pytest.raises(ValueError, match="valid range"):
        steered(carrier, aims, replace(frame, live=slice(300, frame.length + 1)))


def test_a_batch_makes_what_its_motions_are_alone():
    (*short, first), (*long, second) = made_up(4), made_up(30)
    batch = Batch()
    made = [batch.add(first, *short), batch.add(second, *long)]
    made.append(batch.add(-first[::-1], *short, (made[0], 0.5)))
    batch.steer()
    alone = [steered(first, *short), steered(second, *long)]
    alone.append(steered(-first[::-1], *short, (alone[0], 0.5)))
    assert all(map(np.array_equal, made, alone))
