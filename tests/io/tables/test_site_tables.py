import io
import warnings

import numpy as np
import pytest
from networks import EVENT

import pygmsim as gm
from pygmsim.io.files.names import file_stems
from pygmsim.io.tables.csv_writer import write_csv
from pygmsim.io.tables.table import read_table

HEADER = "site_id,latitude,longitude,vs30,rrup_km\n"
BODY = "007,34.07,-118.15,549.75,36.5\nNA,34.016,-119.362,1222,2\nPier 4,33.817,-117.951,,\n"
CLEAN = HEADER + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def sites(content, **options):
        path = tmp_path / "sites.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return gm.read_sites(path, **options)

    return sites


def workbook():
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet()
    for row in (
        ["Bridge supports"],
        [],
        HEADER.strip().split(","),
        [7, 34.07, -118.15, 549.75, 36.5],
        ["NA", 34.016, "-119.362", 1222, 2],
        ["Pier 4", 33.817, -117.951],
    ):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


SAVED_AS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": '"' + EUROPEAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "sep line": "sep=;\n" + EUROPEAN,
    "title": "Sites, by latitude; 2024\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "comments": "# " + CLEAN + "# the end\n",
    "spaces": CLEAN.replace(",", " , "),
    "capitals": HEADER.upper() + BODY,
    "synonyms": "Name,Lat,Lon,Vs30 (m/s),ClstD (km)\n" + BODY,
    "code page": ("ID,Lat (°N),Long (°E),VS30,Rrup\n" + BODY).encode("cp1252"),
    "metres": CLEAN.replace("rrup_km", "Rrup [m]")
    .replace("36.5", "36500")
    .replace(",2\n", ",2e3\n"),
    "missing marks": CLEAN.replace(",,", ",-999,n/a"),
    "minus signs": CLEAN.replace("-", "−"),
    "thousands": CLEAN.replace("1222", '"1,222.0"'),
    "kept zeros": CLEAN.replace("007", '"=""007"""'),
    "workbook": workbook,
}


@pytest.mark.filterwarnings("error::pygmsim.InputWarning")
@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_same_sites(read, form):
    content = SAVED_AS[form]
    sites = read(content() if callable(content) else content)
    assert sites.ids == ("007", "NA", "Pier 4")
    np.testing.assert_array_equal(sites.latitude, [34.07, 34.016, 33.817])
    np.testing.assert_array_equal(sites.longitude, [-118.15, -119.362, -117.951])
    np.testing.assert_array_equal(sites.vs30, [549.75, 1222, np.nan])
    np.testing.assert_allclose(sites.rrup_km, [36.5, 2, np.nan])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("34.016,-119.362", "-119.362,34.016", r"sites.csv, row 3 \(NA\): .* swapped"),
        ("34.016", "34.0.16", r"row 3 \(NA\): latitude is '34.0.16'"),
        ("34.016", "3_4", "not a plain decimal number"),
        ("34.016", "", "row 3 .* give both latitude and longitude"),
        ("34.016", "34,016", "row 3: there are more cells"),
        ("-119.362", "119.362", "row 3 .* wrong sign"),
        ("1222", '"1,222"', "Write it as 1222 or 1.222"),
        ("1222", "1.222", "Give it in m/s"),
        ("1222", "inf", "infinite"),
        ("36.5", '"36.5', "row 2: .* quotation mark"),
        ("36.5", "-3", "negative"),
        ("NA", "007", "row 3 .* row 2 has the same site_id"),
        ("NA", "", "row 3: site_id is empty"),
        ("longitude", "height", "needs latitude and longitude .* are: site_id, latitude, height"),
        ("rrup_km", "Vs30", "two columns"),
        ("longitude", "longitude (rad)", "the unit of 'longitude"),
        ("longitude", "longitude (W)", "row 2 .* gives the hemisphere, and the cell"),
        ("-119.362", "-119.362 W", "row 3 .* both a minus sign and a hemisphere"),
        ("34.016", "34.016 W", "row 3 .* not N or S. Are the columns swapped"),
        ("34.016", "34°61'N", "60 or more minutes"),
        (HEADER, HEADER + ",deg,deg,knots,km\n", "the unit of 'vs30"),
        (HEADER, HEADER + ",deg,deg,m/s,m\n", "contradicts the heading 'rrup_km'"),
        (BODY, "", "no rows"),
        (CLEAN, "\n", "empty"),
    ],
)
def test_a_mistake_is_named_with_its_row(read, old, new, message):
    with pytest.raises(gm.InputError, match=message):
        read(CLEAN.replace(old, new), event=EVENT)


@pytest.mark.filterwarnings("error::pygmsim.InputWarning")
@pytest.mark.parametrize(
    "content",
    [
        "id,latitude,longitude,vs30\n,deg,deg,m/s\nA,32.79,-115.56,210",
        "id,lat,lon,vs30\n(-),[°N],[°W],(km/s)\nA,32.79,115.56,0.21",
        "id,Lat (N),Lon (W),vs30\nunits,degrees,degrees,m s-1\nA,32.79,115.56,210",
        "id,Latitude (N),Longitude (W),vs30\nA,32.79,115.56,210",
        "id,lat_N,lon_W,vs30\nA,32.79,115.56,210",
        "id,Latitude North,Longitude deg West,vs30\nA,32.79,115.56,210",
        "id,lat,Lon (°W),vs30\nA,32.79,115.56 W,210",
        "id,lat,lon,vs30\nA,32.79N,115.56W,210",
        "id,lat,lon,vs30\nA,N 32.79°,w115.56,210",
        "id;lat;lon;vs30\nA;32,790° North;115,560° West;210",
        "id,lat,lon,vs30\nA,32°47'24\"N,115°33'36\"W,210",
        "id,lat,lon,vs30\nA,32º 47.4′ N,-115° 33′ 36″,210",
        "id,lat,lon,vs30\nA,32:47:24,115 33 36 W,210",
        "id,lat,N/S,lon,E/W,vs30\nA,32.79,N,115.56,W,210",
        "id,lat,lon,Vs30_measured\nA,32.79,-115.56,210",
        "id,lat,lon,Inferred Vs30 (km/s),vs30_sigma\nA,32.79,-115.56,0.21,0.3",
        "custom_site_id,lon,lat,vs30,vs30measured\nA,-115.56,32.79,210,0",
    ],
)
def test_every_way_of_writing_a_place(read, content):
    sites = read(content)
    assert sites.ids == ("A",)
    found = [*sites.latitude, *sites.longitude, *sites.vs30]
    assert found == pytest.approx([32.79, -115.56, 210], abs=1e-9)


@pytest.mark.parametrize(
    "cells", ["lat_S,lon\n43.5,172", "lat,lon\n43.5S,172E", "lat,lon\n-43 30,172"]
)
def test_south_is_negative(read, cells):
    assert read(cells).latitude[0] == -43.5


@pytest.mark.parametrize(
    ("heading", "sign"),
    [("lat (degrees)", 1), ("LAT_DEGREES", 1), ("lat (degree S)", -1), ("LatDegS", -1)],
)
def test_a_plural_is_not_south(read, heading, sign):
    assert read(f"{heading},lon\n43.5,172").latitude[0] == sign * 43.5


def test_an_openquake_site_model_needs_no_names(read):
    sites = read("lon,lat,vs30,z1pt0,vs30measured\n-150,35,400,300,0\n-150.1,35.1,600,-999,1\n")
    assert sites.ids == ("1", "2") and sites.vs30.tolist() == [400, 600]
    np.testing.assert_array_equal(sites.z1_m, [300, np.nan])


def test_the_basin_depth_and_the_joyner_boore_distance_have_units(read):
    sites = read("id,lat,lon,Z1.0 (km),Rjb (m)\nA,34,-118,0.4,2500\n")
    assert (sites.z1_m[0], sites.rjb_km[0]) == (400, 2.5)


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("Vs30 from slope", "400", "'Vs30 from slope' is not read. If it gives vs30"),
        ("Rrup_calc", "4", "'Rrup_calc' is not read"),
        ("vs30measured", "True", "only yes or no"),
        ("vs30_measured,vs30_inferred", ",300", "not from 'vs30_inferred'"),
        ("z1", "0.35", "name it z1_km"),
    ],
)
def test_a_column_is_not_passed_over_in_silence(read, headings, cells, message):
    with pytest.warns(gm.InputWarning, match=message):
        assert np.isnan(read(f"id,lat,lon,{headings}\nA,34,-118,{cells}\n").vs30).all()


def test_a_swap_that_stays_in_range_shows_by_the_distance(read):
    event = gm.Event(6, gm.Hypocenter(42.7, 13.2, 8))
    with pytest.raises(gm.InputError, match="swapped"):
        read("id,lat,lon\nA,13.3,42.6\n", event=event)


def test_a_code_page_is_never_guessed_in_silence(read):
    content = CLEAN.replace("Pier 4", "橋脚").encode("cp932")
    with pytest.warns(gm.InputWarning, match="--encoding"):
        read(content)
    assert read(content, encoding="cp932").ids[2] == "橋脚"


def test_flat_coordinates_need_a_unit(read):
    np.testing.assert_allclose(read("id,x (m),y_km\nA,1500,2\n").xy(), [[1.5, 2]])
    with pytest.raises(gm.InputError, match="x_km"):
        read("id,x,y\nA,1500,2\n")


def test_an_error_far_down_a_long_table_has_the_right_row(read):
    rows = "".join(f"s{k},34,{'?!' if k == 9000 else -118}\n" for k in range(10_000))
    with pytest.raises(gm.InputError, match=r"row 9002 \(s9000\)"):
        read("id,lat,lon\n" + rows)


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr("pygmsim.io.tables.site_models.MAX_SITES", 2)
    with pytest.raises(gm.InputError, match="limit of 2 rows"):
        read(CLEAN)


@pytest.mark.parametrize("form", ["decimal commas", "utf-16 tabs", "workbook"])
def test_a_damaged_table_is_read_or_refused(read, form):
    content = SAVED_AS[form]() if form == "workbook" else SAVED_AS[form]
    content = content.encode() if isinstance(content, str) else content
    rng = np.random.default_rng(1)
    refused = 0
    for trial in range(40 if form == "workbook" else 200):
        damaged = bytearray(content[: rng.integers(1, len(content))] if trial % 3 == 0 else content)
        damaged[rng.integers(len(damaged))] = rng.integers(256)
        try:
            with warnings.catch_warnings(action="ignore", category=gm.InputWarning):
                assert len(read(bytes(damaged))) <= 3
        except gm.InputError:
            refused += 1
    assert refused


def test_written_text_cannot_run_as_a_formula_and_reads_back(tmp_path):
    names = ["=1+1", "+A", "-A", "@SUM(A1)", "'=B", 'a,"b"', "O'Hare", "a;=1"]
    write_csv(tmp_path / "t.csv", ["name", "value"], [(name, -1.5) for name in names])
    lines = (tmp_path / "t.csv").read_text().splitlines()
    assert not any(line.lstrip('"').startswith(tuple("=+-@")) for line in lines)
    assert not any(";=" in line for line in lines)
    assert all(line.endswith(",-1.5") for line in lines[1:])
    assert read_table(tmp_path / "t.csv", most_rows=9).text("name") == names


def test_file_names_stay_in_their_folder_and_apart(tmp_path):
    names = ["../up", "/etc/x", "C:\\x", "..", "", "CON", "nul.txt", "a", "A", "a~2", "a.", "é"]
    names += ["e\u0301", "x" * 300, "x" * 301, "-rf", "Pier_4.1"]
    stems = file_stems(names)
    assert len({stem.casefold() for stem in stems}) == len(names)
    assert stems[-1] == "Pier_4.1"
    for stem in stems:
        assert (tmp_path / stem).resolve().parent == tmp_path.resolve()
        assert stem.partition(".")[0].upper() not in ("", "CON", "NUL")
        assert len(stem) < 100 and not set(stem) & set('\\/:*?"<>|')


@pytest.mark.parametrize(
    ("column", "km", "astray"),
    [
        ("rhyp", 111, False),
        ("rhyp", 20, True),
        ("rhyp", 200, True),
        ("rrup", 20, False),
        ("rrup", 200, True),
    ],
)
def test_the_distances_of_another_earthquake_are_warned_of(read, recwarn, column, km, astray):
    event = gm.Event(7.5, gm.Hypocenter(35, -118, 8))
    read(f"id,lat,lon,{column}_km\nA,34,-118,{km}\nB,36,-118,{km}\nC,35,-118,\n", event=event)
    assert ["another earthquake's" in str(each.message) for each in recwarn] == [True] * astray


@pytest.mark.parametrize("last", ["Total,4,-6", "Average:,2.0,-3.0"])
def test_a_row_of_totals_or_means_is_not_a_site(read, last):
    with pytest.raises(gm.InputError, match=r"row 4 .*sums up the others"):
        read(f"site_id,x_km,y_km\nA,1,-2\nB,3,-4\n{last}\n")


@pytest.mark.parametrize("last", ["Total,9,1", "Middle pier,2,-3"])
def test_a_site_that_only_resembles_a_total_is_kept(read, last):
    assert len(read(f"site_id,x_km,y_km\nA,1,-2\nB,3,-4\n{last}\n")) == 3


def test_a_row_of_dashes_gives_no_units(read):
    assert read(HEADER + ",-,-,-,-\n" + BODY).ids == read(CLEAN).ids


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b'{\n "type": "FeatureCollection", "features": []}', "JSON"),
        (b'\xef\xbb\xbf[{"id": "A", "lat": 34, "lon": -118}]', "JSON"),
        (b'<?xml version="1.0"?><kml></kml>', "XML"),
        (b"II*\0" + bytes(400), "a raster"),
        (b"\0\0\x27\n" + bytes(400), "a GIS layer"),
    ],
)
def test_another_kind_of_file_is_named(read, content, kind):
    with pytest.raises(gm.InputError, match=f"is {kind}"):
        read(content)
