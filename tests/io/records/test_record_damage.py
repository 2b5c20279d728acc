"""A truncated or damaged file ends in an InputError or a correct read, in seeded trials."""

import warnings

import numpy as np
import pytest
import record_files as files

import pygmsim as gm

TRIALS = 45
MAKERS = {
    **{
        make.__name__: make
        for make in (*files.TEXT_MAKERS, *files.ARCHIVE_MAKERS, files.sac, files.mseed)
    },
    "gzip": lambda: files.gzipped(files.knet()),
    "zip": lambda: files.zipped({"a.zip": files.zipped({"a": files.peer()}), "b": files.esm()}),
    "tar": lambda: files.gzipped(files.tarred({"a": files.peer(), "b": files.esm()})),
}
# These do not state their length, so a file that ends between rows or records is a valid one.
UNCOUNTED = {"bbp", "columns", "mseed"}
BINARY = {"sac", "mseed", "gzip", "zip", "tar"}


class Trial:
    def __init__(self, name, folder):
        if name == "mseed":
            pytest.importorskip("obspy")
            files.save(folder, files.station_xml(), "station.xml")
        self.name, self.folder, self.count = name, folder, 0
        self.content = files.as_bytes(MAKERS[name]())
        self.random = np.random.default_rng(list(name.encode()))
        self.whole = self.read(self.content)
        assert self.whole

    def read(self, content):
        """Return the records, or none after an error that names the file."""
        self.count += 1
        path = files.save(self.folder, content, f"record{self.count}")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", gm.InputWarning)
                return gm.read_records(path, units="m/s2" if self.name == "sac" else None)
        except gm.InputError as error:
            assert path.name in str(error)
            return []
        finally:
            path.unlink()

    def places(self):
        """Return offsets anywhere, and more in the header and near the end."""
        size = len(self.content)
        spans = [(0, size), (0, min(size, 1500)), (size - 40, size)]
        return [int(self.random.integers(*spans[index % 3])) for index in range(TRIALS)]

    def assert_true_to_the_original(self, records, note):
        for record in records:
            assert any(
                record.dt == whole.dt and np.array_equal(record.acceleration, whole.acceleration)
                for whole in self.whole
            ), note


@pytest.fixture(params=MAKERS)
def trial(request, tmp_path):
    return Trial(request.param, tmp_path)


def test_truncation(trial):
    for place in trial.places():
        records = trial.read(trial.content[:place])
        if trial.name not in UNCOUNTED:
            trial.assert_true_to_the_original(records, place)
            continue
        for record, whole in zip(records, trial.whole, strict=False):
            # Counts lose their own mean. The last of a dozen rows cannot be known to be whole.
            kept = len(record) - (len(record) < 12)
            error = record.acceleration[:kept] - whole.acceleration[:kept]
            assert np.ptp(error) < 1e-12, place


# SAC has no redundancy: nearly any four bytes are a sample.
@pytest.mark.parametrize("trial", [name for name in MAKERS if name != "sac"], indirect=True)
def test_a_burst_of_noise(trial):
    """Noise that is not itself digits must never change a sample or the step."""
    for place in trial.places():
        noise = bytes(
            trial.random.choice(list(b"\0\1?~$@\xfe"), trial.random.integers(1, 30)).tolist()
        )
        damaged = trial.content[:place] + noise + trial.content[place + len(noise) :]
        records = trial.read(damaged)
        if trial.name != "mseed" or place % 256 >= 64:  # Only its samples have a checksum.
            trial.assert_true_to_the_original(records, (place, noise))


@pytest.mark.parametrize("trial", [name for name in MAKERS if name not in BINARY], indirect=True)
def test_a_line_lost_or_repeated(trial):
    lines = trial.content.splitlines(keepends=True)
    inner = range(4, len(lines) - 1) if trial.name in UNCOUNTED else range(len(lines))
    for index in trial.random.choice(inner, TRIALS):
        # Sound UNAM files have a row too many, so that is only warned of.
        for copies in (0,) if trial.name == "unam" else (0, 2):
            damaged = lines[:index] + [lines[index]] * copies + lines[index + 1 :]
            trial.assert_true_to_the_original(trial.read(b"".join(damaged)), (index, copies))


def test_any_damage_raises_nothing_but_input_errors(trial):
    """A changed digit can make another valid file, so only the kind of outcome is checked."""
    words = [b"", b"0", b"-1", b"9" * 12, b"1e99", b"1e999", b"\n", b" ", b".", b"-", b"\xff" * 4]
    for place in trial.places() * 2:
        word = words[trial.random.integers(len(words))] or trial.random.bytes(
            trial.random.integers(3)
        )
        lost = len(word) if trial.random.random() < 0.6 else trial.random.integers(12)
        for record in trial.read(trial.content[:place] + word + trial.content[place + lost :]):
            assert np.isfinite(record.acceleration).all()
            assert 0 < record.dt < np.inf
