"""The two dense arrays among the real data, and Gaussian waveforms to set beside their records."""

import warnings
from functools import cache

import numpy as np
from scipy import fft, ndimage
from scipy.spatial.distance import cdist

import pygmsim as gm
from pygmsim.records.alignment import align, aligned_samples
from pygmsim.records.transforms import resample

if __package__:
    from . import real_data
else:
    import real_data

ARRAYS = ("smart-1", "upsar")
RECORDED = {
    "smart-1": [[0.17, 0.20, 0.49], [0.33, 0.38, 0.86], [0.69, 0.70, 1.01]],
    "upsar": [[0.20, 0.65, 1.24], [0.57, 1.12, 1.37], [0.91, 1.15, 1.39]],
}
"""The fault-normal records' differences by distance and band, as measured by another program."""


def table_of(name):
    """Return the path of an array's table of stations. Its event.json lies beside it."""
    if name == "smart-1":
        return real_data.earthquake("smart1_event40") / "stations.csv"
    table = real_data.earthquake("parkfield") / "upsar.csv"
    if not table.exists():
        table.write_bytes((real_data.ROOT / "data" / "parkfield" / "upsar.csv").read_bytes())
    return table


@cache
def dense_array(name, component="fault-normal"):
    """Return an array's event and stations; SMART-1's without the one outside its rings."""
    table = table_of(name)
    event = gm.read_event(table.with_name("event.json"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gm.InputWarning)
        stations = gm.read_stations(table, event=event, component=component)
    return event, stations.without({"E01": "outside the rings"} if name == "smart-1" else {})


def upsar_verticals():
    return dense_array("upsar", "vertical")[1].records


def gaussian_arrays(records, xy, coherency, count, vertical=False):
    """Yield sets of records with a coherency, all of the given ones' mean spectrum and envelope."""
    coarse = [resample(record, 0.05) for record in records]
    (samples,), dt, _ = aligned_samples(coarse, delays=align(coarse).delays)
    size = samples.shape[1]
    envelope = np.sqrt(ndimage.gaussian_filter1d(np.mean(samples**2, axis=0), 1 / dt))
    spectrum = np.sqrt(np.mean(np.abs(fft.rfft(samples)) ** 2, axis=0))
    wanted = coherency.at(cdist(xy, xy), fft.rfftfreq(size, dt)[:, None, None], vertical)
    roots = np.linalg.cholesky(wanted + 1e-9 * np.eye(len(xy)))
    for seed in range(count):
        noise = np.random.default_rng(seed).normal(size=(len(spectrum), len(xy), 2)) @ [1, 1j]
        steady = fft.irfft(np.einsum("fij,fj->if", roots, noise), size)
        shaped = fft.irfft(fft.rfft(steady * envelope) * spectrum, size)
        yield [gm.Record(row, dt) for row in shaped]
