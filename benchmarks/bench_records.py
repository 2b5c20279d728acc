"""Response spectra, the packet transform and synthesis."""

import importlib.metadata
import sys
import types
from functools import partial

import numpy as np
import pywt

import pygmsim as gm
from pygmsim.wavelets.synthesis import periodic_motion
from tests.real_data import earthquake

from .harness import best_times, share, speedup

# The peer is timed with the wavelet of the published model, and with the shortest one of all.
PEER_WAVELETS = ("dmey", "haar")


def import_pyrotd():
    """Import pyrotd, which asks pkg_resources, now gone from setuptools, for its version."""
    stand_in = types.SimpleNamespace(get_distribution=importlib.metadata.distribution)
    sys.modules.setdefault("pkg_resources", stand_in)
    pyrotd = importlib.import_module("pyrotd")
    pyrotd.processes = 1
    return pyrotd


def leaves(signal, wavelet):
    tree = pywt.WaveletPacket(signal, wavelet, "periodization", 8)
    return {node.path: node.data for node in tree.get_level(8, "freq")}


def reconstructed(nodes, wavelet):
    tree = pywt.WaveletPacket(None, wavelet, "periodization", 8)
    for path, data in nodes.items():
        tree[path] = data
    return tree.reconstruct(update=False)


def spectra(record):
    pyrotd, periods = import_pyrotd(), np.geomspace(0.01, 10, 100)
    return speedup(
        f"Response spectrum, 100 periods, {len(record):,} samples",
        lambda: gm.response_spectrum(record, periods),
        {"pyrotd": lambda: pyrotd.calc_spec_accels(record.dt, record.acceleration, 1 / periods)},
        at_least=20,
        rounds=3,
    )


def rotd(north, west):
    pyrotd, periods = import_pyrotd(), np.geomspace(0.01, 10, 100)

    def peer():
        samples = north.acceleration, west.acceleration
        return pyrotd.calc_rotated_spec_accels(north.dt, *samples, 1 / periods, percentiles=[50])

    ours = partial(gm.rotd_spectrum, north, west, periods)
    # The peer works in the frequency domain, so its record wraps round and is band-limited.
    middle = (periods > 0.2) & (periods < 3)
    np.testing.assert_allclose(ours()[middle], peer().spec_accel[middle], rtol=0.02)
    return speedup(
        f"RotD50, 100 periods, {len(north):,} samples", ours, {"pyrotd": peer}, at_least=30
    )


def round_trip(record):
    signal = np.array(record.acceleration)
    return speedup(
        f"Packet transform and back, 8 levels, {len(record):,} samples",
        lambda: gm.wavelet_packets(record).to_record(),
        {
            f"PyWavelets `{w}`": lambda w=w: reconstructed(leaves(signal, w), w)
            for w in PEER_WAVELETS
        },
        at_least=6,
        rounds=5,
    )


def synthesis():
    parameters = gm.predict_parameters(7, rrup_km=10, rhyp_km=10, vs30=400)
    signal = periodic_motion(parameters, np.random.default_rng(0))
    # The peer's tree is filled beforehand, so that it is timed on reconstruction alone.
    tree = pywt.WaveletPacket(None, "dmey", "periodization", 8)
    for path, data in leaves(signal, "dmey").items():
        tree[path] = data
    times = best_times(
        lambda: gm.synthesize(parameters, seed=1), lambda: tree.reconstruct(update=False), rounds=10
    )
    name = f"`synthesize`, {len(signal):,} samples, against PyWavelets' `dmey` reconstruction alone"
    return share(name, *times, at_most=0.5)


def chichi(direction):
    record = gm.read_record(earthquake("chichi") / f"records/RSN1182_CHICHI_CHY006-{direction}.AT2")
    return gm.Record(gm.resample(record, 0.01).acceleration[2000:][:8192], 0.01)


def run():
    north = chichi("N")
    yield spectra(north)
    yield rotd(north, chichi("W"))
    yield round_trip(north)
    yield synthesis()
