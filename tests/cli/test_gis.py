"""GDAL opens every map in the right place, with all its fields."""

import ctypes
import json
import re
import sys

import numpy as np
import pytest
from command_runs import rows, run

import pygmsim as gm
from pygmsim.cli import main
from pygmsim.deformation.published import nominal_sites, table_2_csv
from pygmsim.geometry.coordinates import LocalPlane
from pygmsim.io.results.geojson import write_geojson
from pygmsim.io.tables.dissimilarity import read_dissimilarity

pyogrio = pytest.importorskip("pyogrio")
rasterio = pytest.importorskip("rasterio")


def by_layer(row):
    """Return a row of parameters.csv under the NetCDF file's names."""
    unit = re.compile(r"(?<=energy)_m2_s3$|(?<=mean|_std)_(hz|s)$")
    return {unit.sub("", name).replace(".", "p"): row[name] for name in row}


def test_a_grid_has_every_layer_in_its_place(inputs, tmp_path):
    run("map", inputs, tmp_path, "--spacing", 10, "--no-report")
    table = [by_layer(row) for row in rows(tmp_path / "parameters.csv")]
    places = [(float(row["longitude"]), float(row["latitude"])) for row in table]
    for name in table[0].keys() - {"site_id", "latitude", "longitude"}:
        with rasterio.open(f'netcdf:"{tmp_path / "parameters.nc"}":{name}') as raster:
            assert raster.crs.to_epsg() == 4326
            found = raster.read(1)[tuple(np.transpose([raster.index(*place) for place in places]))]
        np.testing.assert_allclose(found, [float(row[name]) for row in table], 1e-4)


def point_features(path):
    """Return a file's points as GeoJSON, by the GDAL in rasterio. That in pyogrio lacks NetCDF."""
    gdal, handle = ctypes.CDLL(rasterio._base.__file__), ctypes.c_void_p
    gdal.GDALOpenEx.restype = gdal.GDALVectorTranslate.restype = handle
    with rasterio.Env():
        source = handle(gdal.GDALOpenEx(bytes(path), 4, None, None, None))  # 4 asks for vectors.
        assert source.value
        copy = path.with_suffix(".geojson")
        made = gdal.GDALVectorTranslate(bytes(copy), None, 1, ctypes.byref(source), None, None)
        for dataset in (handle(made), source):
            gdal.GDALClose(dataset)
    return json.loads(copy.read_text(encoding="utf-8"))


@pytest.mark.skipif(sys.platform == "win32", reason="there GDAL cannot be reached through rasterio")
def test_sites_are_flat_points_with_every_field(inputs, tmp_path):
    run("map", inputs, tmp_path, "--sites", inputs / "sites.csv", "--no-report")
    table = [by_layer(row) for row in rows(tmp_path / "parameters.csv")]
    found = point_features(tmp_path / "parameters.nc")
    assert found["crs"]["properties"]["name"].endswith("CRS84")
    for feature, row in zip(found["features"], table, strict=True):
        fields = feature["properties"]
        fields["longitude"], fields["latitude"] = feature["geometry"]["coordinates"]
        assert fields.pop("site_id") == row.pop("site_id")
        assert fields == pytest.approx({name: float(row[name]) for name in row}, 1e-4)


def flat_grid(folder, *options):
    (table := folder / "table.csv").write_text(table_2_csv())
    sites = nominal_sites(read_dissimilarity(table)[0])
    lines = (f"{name},{x},{y}" for name, (x, y) in zip(sites.ids, sites.xy(), strict=True))
    (places := folder / "places.csv").write_text("\n".join(["station_id,x_km,y_km", *lines]))
    command = ["deform", "--dissimilarity", table, "--stations", places, "--out", folder / "out"]
    assert main([*map(str, [*command, *options]), "--smoothing=1", "--no-report"]) == 0
    warnings = json.loads((folder / "out/summary.json").read_text())["warnings"]
    return pyogrio.read_info(folder / "out/grid.geojson", force_total_bounds=True), warnings


def test_a_flat_grid_lies_about_the_epicentre(inputs, tmp_path):
    about, warnings = flat_grid(tmp_path, "--event", inputs / "event.json")
    assert (about["crs"], list(about["fields"]), warnings) == ("EPSG:4326", ["kind"], [])
    corners = np.reshape(about["total_bounds"], (2, 2))[:, ::-1]
    assert (gm.surface_distance(corners, [35, -118]) < 5).all()


def test_a_flat_grid_with_no_known_place_is_kept_off_the_globe(tmp_path):
    about, (warning,) = flat_grid(tmp_path)
    assert "Flat map" in about["crs"] and "kilometre" in about["crs"]
    assert "no place on the Earth is known" in warning


@pytest.mark.parametrize("way", [1, -1])
def test_a_line_across_the_antimeridian_is_cut_there_and_loses_nothing(tmp_path, way):
    ends, plane = np.array([[-3.0, -1], [4, 2]])[::way], LocalPlane(-17, 180)
    write_geojson(path := tmp_path / "line.geojson", [(ends, {})], plane)
    (feature,) = json.loads(path.read_text())["features"]
    first, second = np.array(feature["geometry"]["coordinates"])[..., ::-1]
    assert (first[1, 1], second[0, 1], first[1, 0]) == (180 * way, -180 * way, second[0, 0])
    length = gm.surface_distance(*first) + gm.surface_distance(*second)
    assert length == pytest.approx(np.hypot(7, 3), 1e-4)
    assert pyogrio.read_info(path)["geometry_type"] == "MultiLineString"
