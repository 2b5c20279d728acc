import _thread
import math
import signal
import threading
from itertools import combinations

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.warping import series as warping_input

PULSE, LATE_PULSE = [0, 1, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0]


def gaps(a, b):
    return np.linalg.norm(np.reshape(a, (len(a), 1, -1)) - np.reshape(b, (1, len(b), -1)), axis=2)


def naive(a, b, p=2, radius=None, open_start=False, open_end=False):
    def whole_first(gap):
        row = [0] + [0 if open_start else math.inf] * gap.shape[1]
        for i, costs in enumerate((gap if p == math.inf else gap**p).tolist()):
            above, row = row, [math.inf] * len(row)
            for j, cost in enumerate(costs):
                if radius is None or abs(i - j) <= radius:
                    least = min(above[j], above[j + 1], row[j])
                    row[j + 1] = max(cost, least) if p == math.inf else cost + least
        return min(row) if open_end else row[-1]

    total = min(whole_first(gaps(a, b)), whole_first(gaps(b, a)))
    return total if p == math.inf else total ** (1 / p)


def random_case(rng, count=2, longest=70):
    """Return random walks, and settings that allow a path between every two."""
    length = rng.integers(1, longest)
    lengths = length - rng.integers(0, rng.integers(1, length + 1), count)
    components = rng.choice([1, 1, 1, 2, 3, 5])
    series = [rng.normal(size=(n, components)).cumsum(axis=0) for n in lengths]
    options = {
        "p": rng.choice([2, 2, 2, 1, 1, 3, 1.5, 0.7, math.inf]),
        "open_start": rng.random() < 0.2,
        "open_end": rng.random() < 0.2,
    }
    if rng.random() < 0.6:
        options["radius"] = rng.integers(0, 12) + (0 if options["open_end"] else np.ptp(lengths))
    return [one.round() for one in series] if rng.random() < 0.2 else series, options


def test_distance_equals_a_naive_loop_in_either_order(isa):
    rng = np.random.default_rng(1)
    for _ in range(300):
        (a, b), options = random_case(rng)
        distance = gm.dtw(a, b, **options)
        assert distance == pytest.approx(naive(a, b, **options), rel=1e-12), options
        assert gm.dtw(b, a, **options) == distance


def test_distance_equals_dtaidistance(isa):
    peer = pytest.importorskip("dtaidistance.dtw")
    peer_ndim = pytest.importorskip("dtaidistance.dtw_ndim")
    rng = np.random.default_rng(2)
    for _ in range(60):
        a, b = (rng.normal(size=(n, 2)) for n in rng.integers(2, 400, 2))
        x, y = a[:, 0].copy(), b[:, 0].copy()
        z, radius = rng.normal(size=len(x)), int(rng.integers(0, 60))
        plain = {"use_pruning": False}
        ours = gm.dtw(x, y), gm.dtw(x, y, p=1), gm.dtw(x, z, radius=radius), gm.dtw(a, b)
        theirs = (
            peer.distance_fast(x, y, **plain),
            peer.distance_fast(x, y, inner_dist="euclidean", **plain),
            peer.distance_fast(x, z, window=radius + 1, **plain),
            peer_ndim.distance_fast(a, b, **plain),
        )
        assert ours == pytest.approx(theirs, rel=0, abs=1e-10)


def test_real_records_equal_dtaidistance(shared, isa):
    peer = pytest.importorskip("dtaidistance.dtw")
    files = sorted((shared / "data" / "smart1_event40" / "records").glob("*NS*"))[:2]
    a, b = (np.loadtxt(file, delimiter=",", usecols=1) for file in files)
    assert gm.dtw(a, b) == pytest.approx(peer.distance_fast(a, b, use_pruning=False), rel=1e-10)


@pytest.mark.parametrize(("radius", "expected"), [(0, 2**0.5), (1, 2**0.5), (2, 0), (10**30, 0)])
def test_radius_is_the_largest_shift(isa, radius, expected):
    assert gm.dtw(PULSE, LATE_PULSE, radius=radius) == expected


def test_a_band_without_a_path_names_the_radius_needed():
    short, long = [0, 1, 2], [0, 0, 1, 1, 2, 2]
    for a, b in (short, long), (long, short):
        assert gm.dtw(a, b) == gm.dtw(a, b, radius=3) == 0
        for call in gm.dtw, gm.dtw_path, lambda a, b, radius: gm.dtw_nearest(a, [b], radius=radius):
            with pytest.raises(gm.InputError, match="radius 3"):
                call(a, b, radius=1)
    with pytest.raises(gm.InputError, match=r"series\[2\].*series\[1\].*radius 3"):
        gm.dtw_matrix([[1, 2, 3, 4], long, short], radius=2)


def test_nearest_needs_only_the_query_within_the_band():
    assert gm.dtw_nearest([1, 2, 3], [[5, 5], [1, 2, 2, 3]], radius=1).indices == [1]


@pytest.mark.parametrize("cutoff", [None, 0.2, np.linalg.norm([0.1] * 3)])
def test_a_cutoff_that_is_not_exceeded_changes_nothing(isa, cutoff):
    assert gm.dtw([0, 0, 0], [0.1] * 3, cutoff=cutoff) == pytest.approx(0.173205, abs=1e-6)


def test_abandoning_is_exact(isa):
    rng = np.random.default_rng(3)
    for _ in range(500):
        (a, b), options = random_case(rng, longest=200)
        distance = gm.dtw(a, b, **options)
        for cutoff in distance, np.nextafter(distance, 0), distance * rng.uniform(0, 2), 0:
            expected = distance if distance <= cutoff else math.inf
            assert gm.dtw(a, b, cutoff=cutoff, **options) == expected


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_a_large_p_neither_overflows_nor_vanishes(isa, scale):
    a, b = scale * np.array([0, 0, 900.0]), scale * np.array([1, 1, 900.0])
    assert gm.dtw(a, b, p=500) == pytest.approx(scale * 2 ** (1 / 500), rel=1e-12, abs=0)


def test_open_ends_find_a_part_in_the_whole(isa):
    """A truncated sine is at 0 from the whole one in Table 1 of Li, Wu and Chen (2012)."""
    sine = np.sin(np.linspace(0, 2 * np.pi, 121))
    assert gm.dtw(sine, sine[:111], p=1, open_end=True) == 0 < gm.dtw(sine, sine[:111], p=1)
    assert gm.dtw(sine, sine[20:], open_start=True) == 0 < gm.dtw(sine, sine[20:], open_end=True)
    path = gm.dtw_path(sine, sine[20:90], open_start=True, open_end=True)
    assert path.indices.tolist() == [[20 + j, j] for j in range(70)]


def test_path_is_allowed_and_costs_the_distance(isa):
    rng = np.random.default_rng(4)
    for _ in range(200):
        (a, b), options = random_case(rng, longest=120)
        path = gm.dtw_path(a, b, **options)
        i, j = path.indices.T
        assert path.distance == gm.dtw(a, b, **options)
        assert np.linalg.norm(gaps(a, b)[i, j], options["p"]) == pytest.approx(path.distance)
        assert set(zip(np.diff(i), np.diff(j), strict=True)) <= {(0, 1), (1, 0), (1, 1)}
        assert abs(i - j).max() <= options.get("radius", math.inf)
        starts, ends = path.indices[0] == 0, path.indices[-1] == (len(a) - 1, len(b) - 1)
        assert (starts & ends).any()
        assert (options["open_start"] or starts.all()) and (options["open_end"] or ends.all())


def test_path_keeps_to_the_diagonal_where_paths_tie(isa):
    series = np.repeat([0, 1, 0], [40, 3, 30])
    assert gm.dtw_path(series, series).indices.tolist() == [[i, i] for i in range(73)]


def test_memory_is_linear_in_the_length(isa):
    """The full table of these would take 700 GB."""
    ramp = np.arange(300_000.0)
    assert gm.dtw(ramp, ramp + 1, p=1, radius=5) == 2


@pytest.mark.parametrize("radius", [0, 1, 10, 15])
def test_narrow_matrix_equals_a_double_loop(isa, radius):
    series = np.random.default_rng(5).normal(size=(5, 500))
    matrix = gm.dtw_matrix(series, radius=radius)
    for i, j in combinations(range(5), 2):
        assert matrix[i, j] == gm.dtw(series[i], series[j], radius=radius)
        assert radius or matrix[i, j] == pytest.approx(np.linalg.norm(series[i] - series[j]))
    assert matrix[0, 4] == pytest.approx(naive(series[0], series[4], radius=radius), rel=1e-12)


@pytest.mark.parametrize("count", [2, 3, 7, 8, 12, 17])
@pytest.mark.parametrize("p", [1, 2])
def test_narrow_matrix_of_unequal_lengths_equals_its_pairs(isa, count, p):
    rng = np.random.default_rng(count)
    series = [rng.normal(size=length) for length in rng.integers(90, 100, count)]
    expected = [[gm.dtw(a, b, p, 11) for a in series] for b in series]
    np.testing.assert_array_equal(gm.dtw_matrix(series, 1, p=p, radius=11), expected)


def test_matrix_equals_its_pairs_for_any_number_of_workers(isa):
    rng = np.random.default_rng(6)
    for _ in range(30):
        series, options = random_case(rng, count=rng.integers(1, 28))
        expected = np.zeros((len(series), len(series)))
        for i, j in combinations(range(len(series)), 2):
            expected[i, j] = expected[j, i] = gm.dtw(series[i], series[j], **options)
        for workers in 1, 2, 5:
            np.testing.assert_array_equal(gm.dtw_matrix(series, workers, **options), expected)


def test_nearest_equals_sorting_every_distance(isa):
    rng = np.random.default_rng(7)
    for _ in range(80):
        (query, *candidates), options = random_case(rng, count=13, longest=120)
        candidates += candidates[:3]
        k = rng.choice([1, 1, 4, 15])
        distances = np.array([gm.dtw(query, one, **options) for one in candidates])
        nearest = gm.dtw_nearest(query, candidates, k, **options)
        np.testing.assert_array_equal(nearest.indices, np.argsort(distances, kind="stable")[:k])
        np.testing.assert_array_equal(nearest.distances, distances[nearest.indices])


@pytest.fixture
def interruptible():
    """A shell's background jobs start with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("interruptible")
@pytest.mark.parametrize("workers", [1, 3])
def test_ctrl_c_stops_a_matrix_in_the_middle_of_a_pair(workers):
    """Left alone, each pair would run for minutes."""
    series = np.random.default_rng(8).normal(size=(4, 1_000_000))
    threads = threading.active_count()
    # Like Ctrl-C on Windows, this does not wake a thread that is waiting.
    ctrl_c = threading.Timer(0.3, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        ctrl_c.start()
        gm.dtw_matrix(series, workers)
    ctrl_c.join()
    assert threading.active_count() == threads


@pytest.mark.parametrize("dtype", ["?", "u1", "i2", "i8", "f2", "f4", ">f8", np.longdouble])
def test_any_real_dtype_and_stride(dtype):
    a = np.repeat(np.array(PULSE[::-1], dtype), 2)[::-2]
    assert gm.dtw(a, np.array(LATE_PULSE, dtype), radius=1) == 2**0.5
    assert gm.dtw_matrix(np.array([PULSE, LATE_PULSE], dtype, order="F"), radius=1)[0, 1] == 2**0.5


def test_read_only_arrays_and_memory_maps(tmp_path):
    frozen = np.array([PULSE, LATE_PULSE], float)
    frozen.flags.writeable = False
    np.save(tmp_path / "pair.npy", frozen)
    for pair in frozen, np.load(tmp_path / "pair.npy", mmap_mode="r"):
        assert gm.dtw(*pair, radius=1) == gm.dtw_matrix(pair, 2, radius=1)[0, 1] == 2**0.5
        assert pair.tolist() == [PULSE, LATE_PULSE]


def test_records_are_compared_in_si_and_may_be_components():
    values = np.random.default_rng(9).normal(size=(4, 50))
    records = [gm.Record(100 * row, 0.01, "cm/s2") for row in values]
    assert gm.dtw(records[0], values[1]) == pytest.approx(naive(values[0], values[1]))
    assert gm.dtw(records[:2], records[2:]) == pytest.approx(naive(values[:2].T, values[2:].T))
    np.testing.assert_allclose(gm.dtw_matrix(iter(records)), gm.dtw_matrix(values))


def test_turning_both_sensors_changes_nothing():
    a, b = np.random.default_rng(10).normal(size=(2, 60, 2))
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    assert gm.dtw(a @ turn, b @ turn, p=1) == pytest.approx(gm.dtw(a, b, p=1))


def test_records_must_share_a_time_step():
    fine, coarse = gm.Record(PULSE, 0.01, station="C00"), gm.Record(PULSE, 0.02, station="I06")
    with pytest.raises(gm.InputError, match=r"C00.*0\.01 s.*I06.*0\.02 s.*resample"):
        gm.dtw_matrix([fine, PULSE, coarse])
    with pytest.raises(gm.InputError, match="sampled alike"):
        gm.dtw([fine, coarse], [fine, fine])


def test_a_nan_is_refused_before_any_pair(monkeypatch):
    built = []
    monkeypatch.setattr(warping_input, "Warper", lambda *given: built.append(given))
    series = np.ones((100, 20))
    series[99, 7] = np.nan
    with pytest.raises(gm.InputError, match=r"series\[99\] has NaN at index 7"):
        gm.dtw_matrix(series)
    assert not built


@pytest.mark.parametrize("bad", [[], [np.nan, np.nan], [1, np.inf], [1j], [1e200], 3, "12", None])
@pytest.mark.parametrize("call", [gm.dtw, gm.dtw_path, lambda a, b: gm.dtw_nearest(a, [b])])
def test_unusable_series_are_refused(call, bad):
    for pair in (bad, [2, 4]), ([2, 4], bad):
        with pytest.raises(gm.InputError):
            call(*pair)


def test_unequal_component_counts_are_refused_in_both_orders():
    one, two = np.ones((10, 1)), np.ones((10, 2))
    for pair in (one, two), (two, one):
        with pytest.raises(gm.InputError, match="component"):
            gm.dtw(*pair)


def test_time_along_the_wrong_axis_is_pointed_out():
    with pytest.warns(gm.InputWarning, match="transpose"):
        gm.dtw(np.ones((2, 500)), np.ones((2, 500)))


@pytest.mark.parametrize(
    ("name", "value"),
    [("p", 0), ("p", np.nan), ("radius", -1), ("radius", 0.1), ("cutoff", -1), ("cutoff", np.nan)],
)
def test_bad_settings_are_named(name, value):
    with pytest.raises(gm.InputError, match=f"^{name} must"):
        gm.dtw(PULSE, PULSE, **{name: value})


def test_bad_collections_are_refused():
    for bad in [], 3, {"C00": PULSE}, PULSE:
        with pytest.raises(gm.InputError, match=r"^series"):
            gm.dtw_matrix(bad)
    with pytest.raises(gm.InputError, match="only 1 candidates"):
        gm.dtw_nearest(PULSE, [PULSE], 2)
