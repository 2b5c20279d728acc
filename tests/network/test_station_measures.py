import numpy as np
import pytest

import pygmsim as gm
from pygmsim.network.station_measures import StationMeasures

G = 9.80665
SITES = gm.Sites(list("ABC"), [34, 34.1, 34.2], -118)
MEASURES = StationMeasures(
    SITES,
    {"psa_3.0s_g": [1, 2, 3], "psa_0.3s_g": [4, np.nan, 6], "pgv_cm_s": [7, 8, 9]},
    vertical={"pga_g": [0.1, 0.2, 0.3]},
    lowest_usable_hz=[np.nan, 1 / 3, 0.5],
)


def test_spectra_are_in_si_and_within_the_usable_band():
    periods, values = MEASURES.spectra()
    np.testing.assert_array_equal(periods, [0.3, 3])
    np.testing.assert_allclose(values / G, [[4, 1], [np.nan, 2], [6, np.nan]])
    periods, values = MEASURES.spectra(peaks=True)
    np.testing.assert_allclose([periods[0], *values[:, 0]], [-1, 0.07, 0.08, 0.09])
    assert MEASURES.spectra(vertical=True)[1].shape == (3, 0)


def test_stations_are_picked_and_left_out():
    rest = MEASURES.without({"B": "clipped"})
    assert (rest.ids, rest[1].excluded) == (("A", "C"), {"B": "clipped"})
    assert (rest[1].columns["psa_3s_g"], rest[1].vertical["pga_g"]) == (3, 0.3)
    assert repr(rest) == "StationMeasures(A, C; psa_3s_g, psa_0.3s_g, pgv_cm_s, vertical pga_g)"
    with pytest.raises(gm.InputError, match="No station can be used"):
        rest.without({"A": "dead", "C": "dead"})


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({}, "at least one measure"),
        ({"pga": [1, 1, 1]}, "'pga' is not a measure"),
        ({"pga_g": [1, 1]}, "3 stations but 2"),
        ({"pga_g": [1, 0, 1]}, "B: pga_g is 0"),
        ({"pga_g": [1, 1, 250]}, "C: pga_g is 250.*another unit"),
        ({"psa_1s_g": [1, 1, 1], "psa_1.0s_g": [1, 1, 1]}, "given twice"),
    ],
)
def test_bad_measures_are_named(columns, message):
    with pytest.raises(gm.InputError, match=message):
        StationMeasures(SITES, columns)


def test_stations_are_picked_by_name_and_placed_by_a_table():
    assert MEASURES[["C", "A"]].columns["pgv_cm_s"].tolist() == [9, 7]
    assert ("B" in MEASURES, "D" in MEASURES) == (True, False)
    with pytest.raises(gm.InputError, match="B was left out: clipped"):
        MEASURES.without({"B": "clipped"})["B"]
    placed = StationMeasures({"name": ["P"], "lat": [34], "lon": [-118]}, {"pga_g": [0.2]})
    assert (placed["P"].sites.latitude, placed["P"].columns["pga_g"]) == (34, 0.2)
