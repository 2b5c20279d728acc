"""The agencies' tables, unedited: small ones written here, and real ones beside pandas."""

import json
import lzma
import warnings

import numpy as np
import pandas as pd
import pytest

import pygmsim as gm
from pygmsim.io.measures.averaging import larger_over_mean

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

G = 9.80665
ESM = """event_id;ev_latitude;ev_longitude;ev_depth_km;Mw;station_code;st_latitude;st_longitude;\
JB_dist;rup_dist;U_pga;V_pga;W_pga;U_T1_000;V_T1_000;W_T1_000;rotD50_T1_000;U_T90;V_hp
XX-1;10;20;9;6.0;A;10.1;20.1;8;10;-98.0665;98.0665;-49.03325;60;60;19.6133;58.8399;12;0.2
"""
NGA_SUB = """NGAsubEQID,Earthquake_Name,Earthquake_Magnitude,Hypocenter_Latitude_deg,\
Hypocenter_Longitude_deg,Hypocenter_Depth_km,Station_Name,Station_Latitude_deg,\
Station_Longitude_deg,Longest_Usable_Period_for_PSa_Ave_Component_sec,PGA_g,T0pt200S,T1pt000S
1,Offshore,7.5,10,20,30,A,10.5,20.5,4,0.1,0.25,0.08
2,Offshore,7.1,10,20,30,A,10.5,20.5,4,0.1,0.25,0.08
"""
NGA_WEST2 = """Record Sequence Number,EQID,Earthquake Name,Magnitude,Epicenter Latitude (deg, \
positive N),Epicenter Longitude (deg, positive E),Hypocenter Depth (km),Extensional: 1=Yes, 0=No,\
Station Latitude,Station Longitude,Lowest Usable Freq - {} (Hz),PGA (g),T0.200S
1,1,"Town, State",6,10,20,9,0,10.1,20.1,0.25,0.1,0.25,,,
"""
NEW_ZEALAND = """CuspID,Mw,HypLat,HypLon,HypDepth_km,StationLat,StationLon,SiteCode,fmin,{}
7,6,-41,174,9,-41.1,174.1,A,0.25,0.25,0.08,0.1,0.09
"""
GMPROCESS = """EarthquakeId,EarthquakeLatitude,EarthquakeLongitude,EarthquakeDepth,\
EarthquakeMagnitude,StationID,StationLatitude,StationLongitude,H1Highpass,H2Highpass,PGA,PGV,\
"SA(T=0.3000, D=0.050)",SA(3.000)
ci1,35.77,-117.6,8,7.1,CI.CCC.HN,35.52,-117.36,0.3,0.5,50,60,100,15
"""
NZ_VALUES = {"psa_0.2s_g": 0.25, "psa_1s_g": 0.08, "pga_g": 0.1, "pgv_cm_s": 9}
GMPROCESS_VALUES = {"pga_g": 0.5, "pgv_cm_s": 60, "psa_0.3s_g": 1, "psa_3s_g": 0.15}


def written(folder, text, name="table.csv"):
    (folder / name).write_text(text)
    return folder / name


def firsts(columns):
    return pytest.approx({name: values[0] for name, values in columns.items()})


@pytest.mark.parametrize(
    ("text", "horizontal", "vertical", "lowest_hz"),
    [
        (
            ESM,
            {"pga_g": 0.1, "psa_1s_g": 0.06, "d5_95_s": 12},
            {"pga_g": 0.05, "psa_1s_g": 0.02},
            0.25,
        ),
        (NGA_SUB, {"pga_g": 0.1, "psa_0.2s_g": 0.25, "psa_1s_g": 0.08}, {}, 0.25),
        (NGA_WEST2.format("Ave. Component"), {"pga_g": 0.1, "psa_0.2s_g": 0.25}, {}, 0.25),
        (NGA_WEST2.format("V"), {}, {"pga_g": 0.1, "psa_0.2s_g": 0.25}, 0.25),
        (
            NEW_ZEALAND.format("f5.0000SA_RotD50,f1.0000SA_RotD50,PGA_RotD50,PGV_RotD50"),
            NZ_VALUES,
            {},
            0.25,
        ),
        (NEW_ZEALAND.format("f5.0000SA_Vert,f1.0000SA_Vert,PGA,PGV"), {}, NZ_VALUES, 0.25),
        (GMPROCESS, GMPROCESS_VALUES, {}, 0.625),
        (GMPROCESS.replace("H1High", "ZLow").replace("H2", "Z"), {}, GMPROCESS_VALUES, 0.625),
    ],
    ids=["esm", "sub", "west2", "west2-v", "nz", "nz-v", "gmprocess", "gmprocess-z"],
)
def test_a_layout_has_its_own_units_signs_and_components(
    tmp_path, text, horizontal, vertical, lowest_hz
):
    event, measures = gm.read_flatfile(written(tmp_path, text))[0]
    assert (firsts(measures.columns), firsts(measures.vertical)) == (horizontal, vertical)
    assert measures.lowest_usable_hz == pytest.approx(lowest_hz)
    assert event.hypocentral_distance(measures.sites) < 100


def test_esm_gives_its_distances(tmp_path):
    sites = gm.read_station_measures(written(tmp_path, ESM)).sites
    assert (sites.rrup_km, sites.rjb_km) == (10, 8)


def test_earthquakes_of_one_name_are_told_apart_by_their_numbers(tmp_path):
    names = [event.name for event, _ in gm.read_flatfile(written(tmp_path, NGA_SUB))]
    assert names == ["Offshore (1)", "Offshore (2)"]


def test_gmprocess_names_the_component_in_the_files_name(tmp_path):
    path = written(tmp_path, GMPROCESS, "x_metrics_greater_of_two_horizontals.csv")
    with pytest.warns(gm.InputWarning, match="larger horizontal"):
        assert gm.read_station_measures(path).columns["pga_g"] == pytest.approx(0.5 / 1.1)
    path = written(tmp_path, GMPROCESS, "x_metrics_rotd(percentile=50.0).csv")
    assert gm.read_station_measures(path).columns["pga_g"] == 0.5
    with pytest.raises(gm.InputError, match="Give the table of RotD50"):
        gm.read_station_measures(written(tmp_path, GMPROCESS, "x_metrics_rotd100.csv"))


def test_gems_value_is_the_larger_horizontal_unless_the_user_says_otherwise():
    table = {"LATITUDE": [10], "LONGITUDE": 20, "PGA_VALUE": 0.44, "PGA_LN_SIGMA": 0}
    pair = gm.read_station_measures(table | {"PGA_VALUE_1": 0.11, "PGA_VALUE_2": 0.44})
    assert pair.columns["pga_g"] == pytest.approx(0.22)
    with pytest.warns(gm.InputWarning, match="larger horizontal.*--horizontal mean"):
        assert gm.read_station_measures(table).columns["pga_g"] == pytest.approx(0.4)
    assert gm.read_station_measures(table, horizontal="mean").columns["pga_g"] == 0.44


def by_place(latitudes, longitudes, values, events=""):
    """Return the geometric mean of the values above zero, for each earthquake and place."""
    keys = {"event": events, "lat": np.round(latitudes, 6), "lon": np.round(longitudes, 6)}
    frame = pd.DataFrame({key: np.broadcast_to(each, len(values)) for key, each in keys.items()})
    frame["ln"] = np.log(np.where(np.asarray(values) > 0, values, np.nan))
    return np.exp(frame.dropna().groupby(list(keys)).ln.mean())


def assert_agree(pairs, name, expected):
    """The earthquakes are told apart by their latitudes and magnitudes."""
    part, _, name = name.rpartition(" ")
    found = [
        (each.sites.latitude, each.sites.longitude, columns[name], [key] * len(each))
        for key, each in pairs
        if name in (columns := each.vertical if part else each.columns)
    ]
    ours = by_place(*map(np.concatenate, zip(*found, strict=True)))
    assert len(ours) == len(expected) > 0
    np.testing.assert_allclose(ours[expected.index], expected, rtol=1e-9)


NZ = ("HypLat", "Mw", "StationLat", "StationLon")
OWN = ("event_latitude", "magnitude", "latitude", "longitude")
FLATFILES = {
    "events/esm_flatfile.csv": (
        ("ev_latitude", "Mw", "st_latitude", "st_longitude"),
        {
            "pga_g": f"rotD50_pga.fillna(sqrt(abs(U_pga * V_pga))) / 100 / {G}",
            "psa_1s_g": f"rotD50_T1_000.fillna(sqrt(U_T1_000 * V_T1_000)) / 100 / {G}",
            "vertical pgv_cm_s": "abs(W_pgv)",
            "vertical d5_95_s": "W_T90",
            "vertical arias_m_s": "W_ia / 100",
        },
    ),
    "events/gmprocess_metrics_rotd50.csv": (
        ("EarthquakeLatitude", "EarthquakeMagnitude", "StationLatitude", "StationLongitude"),
        {"pga_g": "PGA / 100", "pgv_cm_s": "PGV", "psa_1s_g": "`SA(1.000)` / 100"},
    ),
    "events/smtk_ngawest2_flatfile.csv": (
        ("c10", "c13", "c38", "c39"),
        {"pga_g": "c82", "pgv_cm_s": "c83", "psa_0.01s_g": "c85"},
    ),
    "data/flatfiles/ngasub_interface.csv.xz": (
        (
            *("Hypocenter_Latitude_deg", "Earthquake_Magnitude"),
            *("Station_Latitude_deg", "Station_Longitude_deg"),
        ),
        {"pga_g": "PGA_g", "pgv_cm_s": "PGV_cm_sec", "psa_0.2s_g": "`T = 0.2`"},
    ),
    "data/flatfiles/nz_spectra.csv.xz": (
        NZ,
        {"pga_g": "PGA_RotD50", "pgv_cm_s": "100 * PGV_RotD50", "psa_0.2s_g": "`f5.0000SA_RotD50`"},
    ),
    "data/flatfiles/nz_vertical.csv.xz": (
        NZ,
        {"vertical pgv_cm_s": "100 * PGV", "vertical psa_0.3s_g": "`f3.3333SA_Vert`"},
    ),
    "data/flatfiles/nz_durations.csv.xz": (NZ, {"d5_95_s": "D5_95_GM_sec"}),
    "data/flatfiles/ngaw2_spectra.csv.xz": (OWN, {"pga_g": "pga_g", "d5_95_s": "d5_95_s"}),
    "data/flatfiles/ridgecrest.csv.xz": (OWN, {"pga_g": "pga_g", "psa_0.2s_g": "`psa_0.2`"}),
}


@pytest.mark.parametrize("name", FLATFILES)
def test_a_real_flatfile_equals_pandas(shared, name):
    with warnings.catch_warnings(action="ignore"):
        pairs = gm.read_flatfile(shared / name)
        if "smtk" in name:  # Its headings hold commas, so its columns are taken by position.
            frame = pd.read_csv(shared / name, header=None, skiprows=1).add_prefix("c")
        else:
            frame = pd.read_csv(shared / name, sep=";" if "esm" in name else ",")
    if "esm" in name:
        frame = frame.fillna({"Mw": frame.EMEC_Mw})
    (place, size, latitude, longitude), measures = FLATFILES[name]
    frame = frame[frame[size].notna() & (frame[latitude].abs() < 90)]
    keyed = [(round(e.hypocenter.latitude + 1000 * e.magnitude, 6), each) for e, each in pairs]
    events = (frame[place] + 1000 * frame[size]).round(6)
    for measure, formula in measures.items():
        values = frame.eval(formula, engine="python")
        assert_agree(keyed, measure, by_place(frame[latitude], frame[longitude], values, events))


@pytest.mark.parametrize(
    ("name", "places", "formula"),
    [
        ("christchurch2011", ("LATITUDE", "LONGITUDE"), "PGA_VALUE / 1.1"),
        ("elcalvario", ("c3", "c4"), f"sqrt(c9 * c10) / 100 / {G}"),
    ],
)
def test_a_real_table_of_stations_equals_pandas(shared, name, places, formula):
    path = shared / "events" / f"{name}_station_data.csv"
    with warnings.catch_warnings(action="ignore"):
        measures = gm.read_station_measures(path)
    frame = pd.read_csv(path)
    if name == "elcalvario":
        frame = frame.set_axis(range(frame.shape[1]), axis=1).add_prefix("c")
        assert len(measures) == 64
    else:
        frame = frame[frame.STATION_TYPE == "seismic"]
    expected = by_place(*(frame[each] for each in places), frame.eval(formula))
    assert_agree([("", measures)], "pga_g", expected)


def instruments(path):
    """Return a row for each unflagged amplitude of a station list."""
    with (lzma.open if path.suffix == ".xz" else open)(path, "rb") as file:
        features = json.load(file)["features"]
    rows = [
        (*each["geometry"]["coordinates"][1::-1], channel["name"], value["name"], value["value"])
        for each in features
        for channel in each["properties"]["channels"]
        for value in channel["amplitudes"]
        if value["flag"] == "0" and "DYFI" not in each["id"]
    ]
    return pd.DataFrame(rows, columns=["lat", "lon", "channel", "name", "value"])


@pytest.mark.parametrize("name", ["armenia1999", "christchurch2011", "lorca", "tohoku"])
def test_a_real_list_equals_a_plain_parse(shared, name):
    (path,) = (shared / "events").glob(f"{name}_stationlist.json*")
    with warnings.catch_warnings(action="ignore"):
        measures = gm.read_station_measures(path)
    frame = instruments(path)
    frame["part"] = np.where(frame.channel.str.fullmatch("H.?Z"), "vertical ", "")
    ours = {"pga": "pga_g", "pgv": "pgv_cm_s"} | {
        f"sa({t:.1f})": f"psa_{t}s_g" for t in (0.3, 1, 3)
    }
    for (part, label), rows in frame.groupby(["part", "name"]):
        values = rows.value / (1 if label == "pgv" else 100)
        assert_agree([("", measures)], part + ours[label], by_place(rows.lat, rows.lon, values))


def test_the_larger_horizontal_exceeds_the_mean_as_it_did_in_tohoku(shared):
    frame = instruments(shared / "events" / "tohoku_stationlist.json.xz").query("channel != 'H1'")
    for label, name in (("pga", "pga_g"), ("pgv", "pgv_cm_s"), ("sa(1.0)", "psa_1s_g")):
        logs = np.log(frame.value[frame.name == label]).groupby([frame.lat, frame.lon])
        found = np.exp((logs.max() - logs.mean()).mean())
        assert larger_over_mean(name) == pytest.approx(found, rel=0.08)


@pytest.mark.parametrize(
    ("name", "reason", "lacking"),
    [
        ("data/flatfiles/ngaw2_residuals.csv.xz", "needs the columns event_depth_km", "depth"),
        ("data/flatfiles/ngaw2_directivity.csv.xz", "needs the columns .*event_latitude", "lat"),
        ("data/flatfiles/pulses.csv", "needs the columns magnitude", "mag"),
        ("events/gmprocess_metrics_rotd50_README.csv", "needs the columns .*magnitude", "mag"),
        ("events/christchurch2011_site_model.csv", "needs the columns .*magnitude", "mag"),
    ],
)
def test_the_other_real_tables_are_refused_for_what_they_lack(shared, name, reason, lacking):
    assert not [each for each in pd.read_csv(shared / name, nrows=1) if lacking in each.lower()]
    with warnings.catch_warnings(action="ignore"), pytest.raises(gm.InputError, match=reason):
        gm.read_flatfile(shared / name)
