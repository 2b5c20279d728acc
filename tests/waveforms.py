"""Measures of single motions that owe nothing to how they were made."""

import numpy as np
from scipy import signal
from scipy.spatial import KDTree

import pygmsim as gm

STEP = 0.05


def strike_slip_piers():
    """Return an M 7 scenario, and two sites 60 m apart, 5 km off its forward end."""
    plane = gm.Event(7, gm.Hypocenter(35, -118, 10)).plane
    fault = gm.Segment(*np.ravel(plane.unproject([[0, -5]])), 0, 0, 90, 60, 15)
    event = gm.Event(7, gm.Hypocenter(35, -118, 10), strike_deg=0, rake_deg=180, segments=[fault])
    sites = gm.Sites(None, *plane.unproject([[5, 50], [5, 50.06]]), vs30=400)
    return gm.ScenarioModel(event, gmm="bssa14"), sites


def northridge_piers():
    return gm.Sites(None, [34.335, 34.335 + 0.06 / 110.93], -118.507, vs30=400)


def relative_displacement(first, second):
    """Return the peak of two motions' difference, over the geometric mean of their peaks."""
    times = np.union1d(first.times, second.times)
    one, other = (np.interp(times, each.times, each.displacement) for each in (first, second))
    return np.abs(one - other).max() / np.sqrt(np.abs(one).max() * np.abs(other).max())


def pier_differences(model, sites, draws):
    """Return, for each draw, the relative displacement, and the larger PGD over PGV and misfit."""
    motions = iter(model.simulate(sites, draws, coherency="smart-1"))
    return np.array(
        [
            [
                relative_displacement(*pair),
                max(np.abs(m.displacement).max() / np.abs(m.velocity).max() for m in pair),
                max(m.misfit for m in pair),
            ]
            for pair in zip(motions, motions, strict=True)
        ]
    )


def waveform_correlation(first, second, band=(0.1, 0.5), step=STEP):
    """Return the largest correlation of two velocities within 3 s of their times of 5 % Arias."""

    def velocity(record):
        energy = np.cumsum(np.square(record.acceleration))
        padded = np.pad(record.acceleration, round(40 / record.dt))
        passed = signal.sosfiltfilt(
            signal.butter(4, band, "bandpass", fs=1 / record.dt, output="sos"), padded
        )
        times = (
            record.dt * (np.arange(len(padded)) - np.searchsorted(energy, 0.05 * energy[-1])) - 40
        )
        wanted = np.arange(-40, 200, step)
        values = signal.resample_poly(np.cumsum(passed), 4, 1)
        return np.interp(wanted, times[0] + record.dt / 4 * np.arange(len(values)), values, 0, 0)

    one, other = velocity(first), velocity(second)
    near = np.abs(signal.correlation_lags(len(one), len(other))) * step <= 3
    return signal.correlate(one, other)[near].max() / np.linalg.norm(one) / np.linalg.norm(other)


def blind_motions(event, stations, count, within_km=np.inf):
    """Yield each record, motions made without its fold of five, the nearest other, and its km."""
    folds, xy = np.random.default_rng(0).permutation(len(stations)) % 5, stations.sites.xy()
    for fold in range(5):
        rest, out = stations[folds != fold], np.flatnonzero(folds == fold)
        apart, nearest = KDTree(xy[folds != fold]).query(xy[out])
        out, nearest, apart = (each[apart <= within_km] for each in (out, nearest, apart))
        if len(out):
            made = list(
                gm.RegionalModel(event).fit(rest).simulate(stations.sites[out], count, fold)
            )
            for k, row in enumerate(out):
                yield stations.records[row], made[k :: len(out)], rest.records[nearest[k]], apart[k]
