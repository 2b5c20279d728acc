import gzip
import re

import numpy as np
import pandas as pd
import pytest

import pygmsim as gm
from pygmsim.io.measures.flatfile import read_flatfile
from pygmsim.io.measures.reading import read_station_measures

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

G = 9.80665
FLATFILE = """event_id,magnitude,event_latitude,event_longitude,event_depth_km,rake_deg,\
station_id,latitude,longitude,rjb_km,z1_m,highpass_hz,pga_g,psa_0.15,psa_1.5,psa_15
main,7,35,-117,8,180,A,35.1,-117,3,200,0.04,0.4,0.8,0.3,0.01
after,4,35.2,-117.1,5,,A,35.1,-117,12,200,0.8,0.02,0.04,0.001,0.00001
main,7,35,-117,8,180,B,35.4,-117,30,,0.04,0.1,0.2,,0.004
"""


def written(folder, text):
    (folder / "measures.csv").write_text(text, encoding="utf-8")
    return folder / "measures.csv"


def one_station(folder, headings, cells):
    text = f"station,lat,lon,{headings}\nA,34,-118,{cells}\n"
    return read_station_measures(written(folder, text))


@pytest.mark.parametrize(
    ("heading", "name", "value"),
    [
        ("pga_g", "pga_g", 2),
        ("PGA (%g)", "pga_g", 0.02),
        ("pga_pctg", "pga_g", 0.02),
        ("PGA [cm/s²]", "pga_g", 0.02 / G),
        ("pga_m_s2", "pga_g", 2 / G),
        ("PGA RotD50 (gal)", "pga_g", 0.02 / G),
        ("PGV (m/sec)", "pgv_cm_s", 200),
        ("Pgv Cm S", "pgv_cm_s", 2),
        ("PGV_VALUE_1", "pgv_cm_s", 2),
        ("SA(0.3)_VALUE_2", "psa_0.3s_g", 2),
        ("SA(T=0.3000, D=0.050) g", "psa_0.3s_g", 2),
        ("PSA 0.3 s, 5% damped (g)", "psa_0.3s_g", 2),
        ("N T1 000 (g)", "psa_1s_g", 2),
        ("T0pt200S_g", "psa_0.2s_g", 2),
        ("T = 0.01 (g)", "psa_0.01s_g", 2),
        ("f3.3333SA_RotD50 (g)", "psa_0.3s_g", 2),
        ("SA 5 Hz (g)", "psa_0.2s_g", 2),
        ("PGA N-S (g)", "pga_g", 2),
        ("PGA_HNE (g)", "pga_g", 2),
        ("PGA 090 (g)", "pga_g", 2),
        ("pgv_n_m_s", "pgv_cm_s", 200),
        ("pgv_in_s", "pgv_cm_s", 5.08),
        ("Peak ground acceleration in mg", "pga_g", 0.002),
        ("pga_ug", "pga_g", 2e-6),
        ("PGA (10^-2 m/s2)", "pga_g", 0.02 / G),
        ("Sa(T=1.0 s) [g]", "psa_1s_g", 2),
        ("psa_10s_g", "psa_10s_g", 2),
        ("psa_0p75_mg", "psa_0.75s_g", 0.002),
        ("psa03 (%g)", "psa_0.3s_g", 0.02),
        ("T0.200S (g)", "psa_0.2s_g", 2),
        ("Ds5-95", "d5_95_s", 2),
        ("d5_75_s", "d5_75_s", 2),
        ("Arias Intensity (cm/s)", "arias_m_s", 0.02),
        ("CAV (g-s)", "cav_m_s", 2 * G),
    ],
)
def test_headings_give_the_measure_and_its_unit(tmp_path, heading, name, value):
    columns = one_station(tmp_path, f'"{heading}",PGA_LN_SIGMA,sample', "2,0,7").columns
    assert {key: each.item() for key, each in columns.items()} == {name: pytest.approx(value)}


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("PGA,PGV", "1,2", "no unit is stated for 'PGA', 'PGV'"),
        ("pga_g,psa_0.1", "0.1,20", "no unit is stated for 'psa_0.1'"),
        ("psa10_g", "1", "may be 10 s or"),
        ("psa20_g", "1", "may be 20 s or"),
        ("pga_g,PGA (gal)", "1,980", "gives pga_g again"),
        ("pga_g", "-1.2", r"row 2 \(A\): pga_g is negative"),
        ("pga_g", "high", r"row 2 \(A\): pga_g is 'high'"),
        ("pga_g", "250", "another unit"),
        ("pga_g", "", "no station with a usable measure"),
        ("pga_g", "0,2", "more cells than the header's 4"),
        ("mmi", "7", "needs a column of measures"),
    ],
)
def test_what_is_not_clear_is_refused(tmp_path, headings, cells, message):
    with pytest.raises(gm.InputError, match=f"measures.csv.*{message}"):
        one_station(tmp_path, headings, cells)


def test_what_is_assumed_or_passed_over_is_warned_of(tmp_path):
    with pytest.warns(gm.InputWarning, match=r"taken in that of 'PGA \(%g\)'"):
        assert one_station(tmp_path, "PGA (%g),SA(1.0)", "20,10").columns["psa_1s_g"] == 0.1
    with pytest.warns(gm.InputWarning, match=r"'PGV \(knots\)' is not read"):
        one_station(tmp_path, "pga_g,PGV (knots)", "0.2,1")


def test_components_may_be_columns_or_rows(tmp_path):
    wide = one_station(tmp_path, "pga_h1_g,pga_h2_g,pga_v_g", "0.1,0.4,0.05")
    long = {"station": "A", "lat": 34, "lon": -118, "channel": ["HNE", "HNZ", "HNN"]}
    long = read_station_measures(long | {"pga_g": [0.1, 0.05, 0.4]})
    for each in (wide, long):
        assert [*each.columns["pga_g"], *each.vertical["pga_g"]] == pytest.approx([0.2, 0.05])


def test_a_row_of_units_and_decimal_commas_are_read(tmp_path):
    text = "Peaks\nstation;lat;lon;PGA;SA(0,3)\n;deg;deg;%g;m/s2\nA;34,5;-118;12,5;1,5\n"
    periods, values = read_station_measures(written(tmp_path, text)).spectra(peaks=True)
    np.testing.assert_allclose([periods, values[0]], [[0, 0.3], [0.125 * G, 1.5]])


def test_rows_at_one_place_are_averaged_and_the_rest_accounted_for():
    frame = pd.DataFrame(
        {
            "lat": [34, 34, 35, np.nan, 36, 37, 38],
            "lon": [-118] * 3 + [np.nan] + [-118] * 3,
            "station_type": ["seismic"] * 5 + ["macroseismic", "seismic"],
            "vs30": [np.nan, 300, 400, 500, 600, 700, 800],
            "pga_g": [0.1, 0.4, 0.3, 0.2, np.nan, 0.1, 0.05],
        },
        index=list("ABCDEFC"),
    )
    with pytest.warns(gm.InputWarning) as caught:
        measures = read_station_measures(frame)
    assert ["coordinates: D" in str(caught[0].message), "for A" in str(caught[1].message)] == [1, 1]
    assert (measures.ids, sorted(measures.excluded)) == (("A", "C", "C (2)"), list("BDEF"))
    np.testing.assert_allclose(measures.columns["pga_g"], [0.2, 0.3, 0.05])
    np.testing.assert_array_equal(measures.sites.vs30, [300, 400, 800])


@pytest.mark.parametrize("form", ["text", "compressed", "frame"])
def test_a_flatfile_gives_each_earthquake_its_stations(tmp_path, form):
    path = written(tmp_path, FLATFILE)
    if form == "compressed":
        path.write_bytes(gzip.compress(FLATFILE.encode()))
    (main, first), (after, second) = read_flatfile(pd.read_csv(path) if form == "frame" else path)
    assert main == gm.Event(7, gm.Hypocenter(35, -117, 8), name="main", rake_deg=180)
    assert (after.rake_deg, first.ids, second.ids) == (None, ("A", "B"), ("A",))
    np.testing.assert_array_equal([first.sites.rjb_km, first.sites.z1_m], [[3, 30], [200, np.nan]])
    np.testing.assert_allclose(first.spectra()[1] / G, [[0.8, 0.3, 0.01], [0.2, np.nan, 0.004]])
    np.testing.assert_allclose(second.spectra()[1] / G, [[0.04, np.nan, np.nan]])


def test_earthquakes_are_not_mixed(tmp_path):
    with pytest.raises(gm.InputError, match="holds 2 earthquakes"):
        read_station_measures(written(tmp_path, FLATFILE))
    with pytest.raises(gm.InputError, match=r"row 3 \(A\): the magnitude of main is 4, but 7"):
        read_flatfile(written(tmp_path, FLATFILE.replace("after", "main")))


@pytest.mark.parametrize(
    ("magnitude", "pga_g", "finding"),
    [(7, 0.2, None), (4.5, 0.2, "stronger"), (7, 0.005, "weaker")],
)
def test_the_strength_of_another_earthquake_is_warned_of(recwarn, magnitude, pga_g, finding):
    table = {"name": ["A", "B"], "lat": [35.2, 34.8], "lon": [-118, -118], "pga_g": [pga_g] * 2}
    gm.read_station_measures(table, event=gm.Event(magnitude, gm.Hypocenter(35, -118, 8)))
    assert [finding in str(each.message) for each in recwarn] == [True] * bool(finding)


def test_stations_far_from_the_earthquake_are_called_by_name(tmp_path):
    path = written(tmp_path, "station,lat,lon,pga_g\nFAR,10,20,0.1\n")
    with pytest.warns(gm.InputWarning, match="from the epicentre: FAR"):
        read_station_measures(path, event=gm.Event(6, gm.Hypocenter(35, -117, 8)))


def test_an_error_for_want_of_a_unit_suggests_none(tmp_path):
    with pytest.raises(gm.InputError, match="no unit is stated") as caught:
        one_station(tmp_path, "PGA,PGV,SA(1.0)", "5,6,7")
    assert not re.search(r"\bg\b|/s", str(caught.value).partition("no unit")[2])


@pytest.mark.parametrize(
    "heading",
    [
        *("PGA_RotD100 (g)", "Unfiltered_PGA_g", "PGD (cm)", "PGAx", "SA", "Housner", "D20_80"),
        *("SA(T=1.0; D=0.1) g", "SA(1.0) 2% g", "Aceleración (gal)", "peak velocity", "pga_roof_g"),
    ],
)
def test_a_column_that_looks_like_a_measure_is_named_if_it_is_not_read(tmp_path, heading):
    with pytest.warns(gm.InputWarning, match=f"'{re.escape(heading)}' is not read"):
        measures = one_station(tmp_path, f"pga_g,{heading}", "0.2,0.7")
    assert dict(measures.columns) == {"pga_g": 0.2}


@pytest.mark.parametrize("read", [gm.read_sites, read_station_measures])
def test_sites_and_measures_treat_odd_rows_alike(tmp_path, read):
    text = "name,lat,lon,pga_g,vs30\nA,34,-118,0.2\nB,,,,\nC,35,-118,0.1,400\nSource: us,,,,\n"
    (path := tmp_path / "table.csv.gz").write_bytes(gzip.compress(text.encode()))
    with pytest.warns(gm.InputWarning) as caught:
        assert read(path).ids == ("A", "C")
    short, bare = (str(each.message) for each in caught)
    assert "last cells of row 2 are absent" in short
    assert "row 3 (B), 5 (Source: us) holds only a name" in bare


def test_a_heading_with_spaces_does_not_make_them_the_delimiter(tmp_path):
    text = "Place,Lat [°],Lon [°],PGA EW [cm/s^2],PGA NS [cm/s^2]\nHill,10,20,49.03325,196.133\n"
    assert read_station_measures(written(tmp_path, text)).columns["pga_g"] == pytest.approx(0.1)


@pytest.mark.parametrize("other", ["ma\u00a0in", "MA IN", "ma  in"])
def test_case_and_kinds_of_space_do_not_make_another_earthquake(tmp_path, other):
    text = FLATFILE.replace("main", "ma in", 1).replace("main", other)
    pairs = read_flatfile(written(tmp_path, text))
    assert [(event.name, len(each)) for event, each in pairs] == [("ma in", 2), ("after", 1)]


def test_a_flatfile_may_have_hemispheres_and_a_spreadsheets_date(tmp_path):
    text = (
        "event_id,magnitude,event_latitude,event_longitude,event_depth_km,lat,lon,pga_g,origin_time"
        "\nq,5,35 N,118 W,8,35.1 N,118 W,0.1,7/4/2019 17:33\n"
    )
    with pytest.warns(gm.InputWarning, match="for q, the origin time .* is not used"):
        ((event, measures),) = read_flatfile(written(tmp_path, text))
    assert event == gm.Event(5, gm.Hypocenter(35, -118, 8), name="q")
    assert measures.sites.longitude == -118


def test_a_flatfiles_row_of_totals_is_not_another_earthquake(tmp_path):
    header, row = FLATFILE.splitlines()[:2]
    with pytest.raises(gm.InputError, match=r"row 3.*sums up the others"):
        read_flatfile(written(tmp_path, f"{header}\n{row}\n{row.replace('main', 'Total')}\n"))
