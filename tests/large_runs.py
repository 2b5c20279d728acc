"""What the tests of large runs share: cheap motions, and processes that are always ended."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np
from real_data import CHECKOUT

import pygmsim as gm

EVENT = gm.Event(6.0, gm.Hypocenter(35, -118, 8), strike_deg=30)


def sites_in_line(count):
    return gm.Sites(x_km=np.linspace(10, 20, count), y_km=5, vs30=500)


def scenario(sites=2, realizations=3, seed=1, **options):
    return gm.ScenarioModel(EVENT, **options).simulate(sites_in_line(sites), realizations, seed)


def assert_same(found, expected, dtype=np.float32):
    """Assert that motions are equal, to the last bit of the type that they were kept in."""
    assert len(found) == len(expected)
    for one, other in zip(found, expected, strict=True):
        for name in ("site_id", "realization", "component", "azimuth", "dt", "start_s"):
            assert getattr(one, name) == getattr(other, name)
        np.testing.assert_array_equal(one.acceleration, other.acceleration.astype(dtype))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)
    return value


@contextmanager
def python(*arguments, **options):
    """Yield a Python process that can import the tests' helpers, and is killed at the end."""
    paths = filter(None, [str(CHECKOUT / "tests"), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen([sys.executable, *map(str, arguments)], env=environment, **options) as it:
        try:
            yield it
        finally:
            it.kill()


class Marked:
    """A source that notes which process unpacks it and makes each chunk, and can be made to die."""

    def __init__(self, source, folder, deaths=0):
        self.source, self.folder, self.deaths = source, folder, deaths

    def __setstate__(self, state):
        vars(self).update(state)
        self._note("unpacked")

    def make(self, realization, rows):
        if realization == 3 and len(self.notes("died")) < self.deaths:
            self._note("died")
            os._exit(1)
        self._note("made")
        return self.source.make(realization, rows)

    def notes(self, kind):
        """Return the id of the process behind each event of a kind."""
        return [int(path.name.split()[1]) for path in self.folder.glob(f"{kind} *")]

    def _note(self, kind):
        (self.folder / f"{kind} {os.getpid()} {time.monotonic_ns()}").touch()


def marked(motions, folder, deaths=0):
    """Give the motions a Marked source, and return it."""
    (folder / "notes").mkdir()
    motions._source = Marked(motions._source, folder / "notes", deaths)
    return motions._source
