import numpy as np
import pytest
from scipy import signal

import pygmsim as gm
from pygmsim.records.ductility import ductile_displacement_spectrum

PERIODS = np.array([2.0, 0.2, 1.0, 0.07, 0.5])


def shaking(count=600, dt=0.01):
    noise = np.random.default_rng(3).normal(size=count)
    band = signal.sosfilt(signal.butter(2, [0.3, 10], "bandpass", fs=1 / dt, output="sos"), noise)
    return gm.Record(5 * band * np.hanning(count), dt)


def naive_peaks(record, periods, strength, damping, hardening, parts=50):
    """The semi-implicit Euler method, with the force kept between two lines."""
    step, omega = record.dt / parts, 2 * np.pi / periods
    times = np.arange((len(record) - 1) * parts) * step
    u = v = force = peak = np.zeros(len(periods))
    for ground in np.interp(times, record.times, record.acceleration):
        v = v - step * (ground + 2 * damping * omega * v + force)
        u = u + step * v
        line, reach = hardening * omega**2 * u, (1 - hardening) * strength
        force = np.minimum(np.maximum(force + omega**2 * step * v, line - reach), line + reach)
        peak = np.maximum(peak, np.abs(u))
    return peak


def opensees_peak(ops, record, period, strength, parts=10):
    omega = 2 * np.pi / period
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Steel01", 1, strength, omega**2, 0.03)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.rayleigh(2 * 0.05 * omega, 0.0, 0.0, 0.0)
    ops.timeSeries("Path", 1, "-dt", record.dt, "-values", *record.acceleration.tolist())
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-12, 30)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    peak = 0.0
    for _ in range((len(record) - 1) * parts):
        assert ops.analyze(1, record.dt / parts) == 0
        peak = max(peak, abs(ops.nodeDisp(2, 1)))
    ops.wipe()
    return peak


@pytest.mark.parametrize(("damping", "hardening"), [(0.05, 0.03), (0.02, 0), (0.2, 0.3)])
def test_peaks_equal_a_naive_loop(isa, damping, hardening):
    record = shaking()
    strength = gm.response_spectrum(record, PERIODS) / 4
    ours = ductile_displacement_spectrum(record, PERIODS, strength, damping, hardening=hardening)
    expected = naive_peaks(record, PERIODS, strength, damping, hardening)
    np.testing.assert_allclose(ours, expected, rtol=0.01)


def test_peaks_equal_opensees(isa):
    ops = pytest.importorskip("openseespy.opensees")
    record = shaking()
    strength = gm.response_spectrum(record, PERIODS) / 4
    expected = [opensees_peak(ops, record, *pair) for pair in zip(PERIODS, strength, strict=True)]
    ours = ductile_displacement_spectrum(record, PERIODS, strength)
    np.testing.assert_allclose(ours, expected, rtol=0.01)


@pytest.mark.parametrize(("strength", "hardening"), [(1e6, 0.03), (0.01, 1)])
def test_an_oscillator_that_never_softens_is_linear(isa, strength, hardening):
    record, periods = shaking(), [0.5, 1, 3]
    ours = ductile_displacement_spectrum(record, periods, strength, hardening=hardening)
    np.testing.assert_allclose(ours, gm.displacement_spectrum(record, periods), rtol=0.005)


def test_strengths_broadcast_and_no_oscillator_feels_its_neighbours(isa):
    record, periods, strengths = shaking(), [3, 0, 0.1, 1, 0.11], np.geomspace(0.1, 5, 19)
    alone = [[ductile_displacement_spectrum(record, t, s) for t in periods] for s in strengths]
    together = ductile_displacement_spectrum(record, periods, strengths[:, None])
    np.testing.assert_array_equal(together, alone)
    assert not together[:, 1].any()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"strength": -1}, "strength cannot be negative"),
        ({"strength": np.nan}, "strength has NaN"),
        ({"strength": [1, 2, 3]}, "one for each period"),
        ({"hardening": 3}, "fraction of the stiffness"),
        ({"damping": 5}, "fraction of critical"),
        ({"periods": 1e-6}, "too short"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(gm.InputError, match=cause):
        ductile_displacement_spectrum(shaking(), **{"periods": [1, 2], "strength": 1} | arguments)
