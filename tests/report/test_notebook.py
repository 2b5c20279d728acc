import matplotlib
import numpy as np
import pytest
from made_up_region import EVENT, recorded_at, scattered
from matplotlib import pyplot
from networks import DT, burst

import pygmsim as gm
from pygmsim import plot

matplotlib.use("agg")
RECORD = gm.Record(burst(0), DT, station="$\\oops^$", component="h1", start_s=3)


@pytest.fixture(autouse=True)
def drawn_and_closed():
    yield
    for number in pyplot.get_fignums():
        pyplot.figure(number).canvas.draw()
    pyplot.close("all")


def test_a_record_is_drawn_on_its_own_clock():
    ax = plot(RECORD)
    np.testing.assert_array_equal(ax.lines[0].get_xydata().T, [RECORD.times, RECORD.acceleration])
    assert ax.get_title() == "$\\oops^$ h1"
    assert plot(gm.Record(burst(1), DT), ax) is ax
    assert (len(ax.lines), ax.get_title(), pyplot.get_fignums()) == (2, "", [1])


def test_of_many_motions_twelve_are_drawn_on_one_scale():
    motions = gm.ScenarioModel(EVENT).simulate(scattered(5), 1000)
    ax = plot(motions)
    assert "first 12 of 5,000" in ax.get_title()
    assert ax.get_yticklabels()[-1].get_text() == "S1 fault-normal #3"
    for line, level, motion in zip(ax.lines, ax.get_yticks(), motions[:12], strict=True):
        np.testing.assert_allclose(line.get_ydata() - level, motion.acceleration, atol=1e-12)


def test_stations_show_the_verticals_that_they_have():
    up = gm.Record(burst(2), DT, vertical=True)
    stations = gm.Stations(scattered(2), {"h1": [RECORD, RECORD], "vertical": [None, up]})
    labels = [label.get_text() for label in plot(stations).get_yticklabels()]
    assert labels == ["S0 h1", "S1 h1", "S1 vertical"]
    assert len(plot([RECORD, up]).lines) == 2


@pytest.mark.parametrize("frame", [False, True])
def test_a_table_of_measures_gives_its_spectra(frame):
    table = {"site_id": ["A", "B"], "psa_1s_g": [1, 4], "pga_g": [9, 9], "psa_0.2s_g": [2, 8]}
    table = pytest.importorskip("pandas").DataFrame(table) if frame else table
    ax = plot(table)
    assert ax.lines[1].get_xydata().tolist() == [[0.2, 8], [1, 4]]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["A", "B"]


def test_many_spectra_get_a_geometric_mean_for_each_component():
    values = np.array([1, 7, 4, 7] * 2 + [np.nan])
    table = {"component": ["h1", "vertical"] * 4 + ["vertical"], "psa_1s_g": values}
    stored = {"psa_1s_g": values[:8].reshape(2, 2, 2)}
    for thing, name in ((table, "vertical"), (stored, "component 2")):
        lines, labels = plot(thing).get_legend_handles_labels()
        assert [line.get_ydata()[0] for line in lines] == pytest.approx([2, 7])
        assert labels[1] == f"Geometric mean of 4, {name}"


def test_a_response_spectrum_and_a_fourier_spectrum():
    spectrum = gm.response_spectrum(RECORD, periods := [0.1, 1, 3])
    np.testing.assert_array_equal(plot((periods, spectrum)).lines[0].get_ydata(), spectrum)
    fourier = gm.fourier_spectrum(RECORD)
    assert plot(fourier).lines[0].get_ydata().max() == fourier.amplitudes.max()


@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
def test_a_blind_test_shows_each_predictors_error():
    test = gm.RegionalModel(EVENT, "kriging").fit(recorded_at(scattered(5))).blind_test(2)
    lines = {line.get_label(): dict(line.get_xydata()) for line in plot(test).lines}
    assert lines["Simulated"][1] == test.scores().rms_error["psa_1s_g"]
    assert lines["Nearest station"][3] == test.scores("nearest station").rms_error["psa_3s_g"]


@pytest.mark.parametrize(
    ("thing", "ax", "cause"),
    [
        ("a.AT2", None, "not str"),
        ([], None, "an empty one"),
        (np.ones(9), None, "not ndarray"),
        ([RECORD, 1], None, "not int"),
        ({"pga_g": [1]}, None, "no column"),
        (([1, 2], [1, 2, 3]), None, "2 periods"),
        (RECORD, "left", "ax must be"),
    ],
)
def test_a_mistake_is_named_and_leaves_no_figure(thing, ax, cause):
    with pytest.raises(gm.InputError, match=cause):
        plot(thing, ax)
    assert not pyplot.get_fignums()
