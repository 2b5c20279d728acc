import numpy as np
import pytest
from networks import EVENT, write_network
from scipy.io import netcdf_file

import pygmsim as gm
from pygmsim.io.vs30 import with_vs30

rasterio = pytest.importorskip("rasterio")
pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

CELLS = 200.0 + 100 * np.arange(4)[:, None] + np.arange(4)
DEGREES = (0.25, 0, -118.5, 0, -0.25, 34.75)
SITES = gm.Sites(["A", "B", "C"], [34.7, 34.1, 33.8], [-118.4, -118.1, -117.6], vs30=np.nan)


@pytest.fixture
def raster(tmp_path):
    def write(cells=CELLS, transform=DEGREES, crs="EPSG:4326", scale=1.0, **options):
        path, (height, width) = tmp_path / "vs30.tif", cells.shape
        place = {"transform": rasterio.Affine(*transform), "crs": crs, "dtype": cells.dtype}
        with rasterio.open(path, "w", "GTiff", width, height, 1, **place, **options) as file:
            file.write(cells, 1)
            file.scales = [scale]
        return path

    return write


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"crs": None},
        {"transform": (0.25, 0, 241.5, 0, -0.25, 34.75)},
        {"cells": CELLS[::-1], "transform": (0.25, 0, -118.5, 0, 0.25, 33.75)},
        {"cells": (10 * CELLS).astype("int16"), "scale": 0.1},
    ],
)
def test_each_site_gets_its_cell(raster, options):
    np.testing.assert_allclose(with_vs30(SITES, raster(**options)).vs30, [200, 401, 503])


def test_a_projected_raster_of_many_tiles(raster):
    rng = np.random.default_rng(0)
    cells = rng.uniform(150, 900, (1100, 1100)).astype("float32")
    rows, columns = rng.integers(0, 1100, (2, 500))
    x, y, radius = -13_150_000 + 50 * (columns + 0.5), 4_050_000 - 50 * (rows + 0.5), 6_378_137
    latitude = np.degrees(np.arctan(np.sinh(y / radius)))  # The inverse of Mercator's projection.
    path = raster(cells, (50, 0, -13_150_000, 0, -50, 4_050_000), "EPSG:3857")
    sites = with_vs30(gm.Sites(None, latitude, np.degrees(x / radius)), path)
    np.testing.assert_array_equal(sites.vs30, cells[rows, columns])


def test_the_raster_fills_only_what_tables_leave_out(raster, tmp_path):
    columns = SITES.replace(vs30=[760, np.nan, np.nan]).to_dict()
    assert gm.read_sites(columns, vs30=raster()).vs30.tolist() == [760, 401, 503]
    stations = gm.read_stations(write_network(tmp_path), vs30=raster())
    assert stations.sites.vs30.tolist() == [401, 401, 301, 301]


def test_a_flat_map_starts_at_the_epicentre(raster):
    columns = {"x_km": [-5], "y_km": [5]}
    assert gm.read_sites(columns, event=EVENT, vs30=raster()).vs30[0] == 401
    with pytest.raises(gm.InputError, match="need the event"):
        gm.read_sites(columns, vs30=raster())


@pytest.mark.parametrize("empty", [-9999, 0, np.nan])
def test_sites_that_are_missed_are_named(raster, empty):
    path = raster(np.where(CELLS == 401, empty, CELLS), nodata=-9999)
    with pytest.warns(gm.InputWarning, match="no Vs30 at B, C,"):
        sites = with_vs30(SITES.replace(latitude=[34.7, 34.1, 30]), path)
    np.testing.assert_array_equal(sites.vs30, [200, np.nan, np.nan])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"transform": (0.25, 0, 10, 0, -0.25, 45)}, "any of the sites.* latitudes 44.00 to 45.00"),
        ({"transform": (9, 0, 0, 0, -9, 0), "crs": "+proj=ortho +lon_0=60"}, "any of the sites"),
        ({"cells": CELLS / 1000}, "0.2 at A, which is not a Vs30 in m/s"),
        ({"transform": (50, 0, 4e5, 0, -50, 4e6), "crs": None}, "states no projection"),
    ],
)
def test_a_raster_that_cannot_serve_says_why(raster, options, message):
    with pytest.raises(gm.InputError, match=message):
        with_vs30(SITES, raster(**options))


def test_a_raster_of_elsewhere_does_not_stop_a_table_that_has_some_vs30(raster):
    path = raster(transform=(0.25, 0, 10, 0, -0.25, 45))
    with pytest.warns(gm.InputWarning, match="no Vs30 at C,"):
        with_vs30(SITES.replace(vs30=[300, 400, np.nan]), path)


def test_a_file_that_is_no_raster_or_only_names_others_is_refused(raster, tmp_path):
    from rasterio.shutil import copy

    copy(raster(), tmp_path / "a.vrt", driver="VRT")
    (tmp_path / "cut.tif").write_bytes(raster().read_bytes()[:100])
    for name in ("a.vrt", "cut.tif"):
        with pytest.raises(gm.InputError, match="cannot be read as a raster"):
            with_vs30(SITES, tmp_path / name)
    with pytest.raises(gm.InputError, match="no such file"):
        with_vs30(SITES, tmp_path / "gone.tif")


def test_a_gmt_grid_gives_its_nearest_node(shared):
    from scipy.io import netcdf_file

    path = shared / "events" / "napa_vs30.grd"
    with netcdf_file(path, mmap=False) as file:
        latitude, longitude, z = (file.variables[name][:] for name in ("lat", "lon", "z"))
    rows, columns = [150, 152, 300], [200, 207, 400]
    sites = gm.Sites(None, latitude[rows] + 0.003, longitude[columns] - 0.003)
    np.testing.assert_array_equal(with_vs30(sites, path).vs30, z[rows, columns])


def test_christchurch_is_soft_and_its_hills_are_not(shared):
    sites = gm.Sites(["Cathedral", "Cashmere"], [-43.531, -43.571], [172.637, 172.632])
    plain, hill = with_vs30(sites, shared / "events" / "nz_combined_vs30.tif").vs30
    assert 150 < plain < 250 < hill


@pytest.mark.parametrize(("unit", "factor"), [("ft s-1", 0.3048), ("m s^-1", 1), ("knots", None)])
def test_a_unit_is_converted_or_refused(raster, unit, factor):
    with rasterio.open(path := raster(), "r+") as file:
        file.units = [unit]
    if factor:
        np.testing.assert_allclose(with_vs30(SITES, path).vs30 / factor, [200, 401, 503])
    else:
        with pytest.raises(gm.InputError, match="is in 'knots'"):
            with_vs30(SITES, path)


@pytest.mark.parametrize("order", [("lat", "lon"), ("lon", "lat")])
@pytest.mark.parametrize("described", [True, False])
@pytest.mark.parametrize("east", [0, 140])
def test_a_netcdf_grid_may_have_either_order(tmp_path, order, described, east):
    axes = {"lat": 34.625 - 0.25 * np.arange(4), "lon": east - 118.375 + 0.25 * np.arange(4)}
    with netcdf_file(tmp_path / "vs30.nc", "w") as file:
        for name, unit in (("lat", "degrees_north"), ("lon", "degrees_east")):
            file.createDimension(name, 4)
            file.createVariable(name, "d", (name,))[:] = axes[name]
            if described:
                file.variables[name].units = unit
        file.createVariable("vs30", "d", order)[:] = CELLS if order[0] == "lat" else CELLS.T
    sites = SITES.replace(longitude=SITES.longitude + east)
    np.testing.assert_allclose(with_vs30(sites, tmp_path / "vs30.nc").vs30, [200, 401, 503])


def test_a_tile_that_unpacks_to_too_much_is_refused_at_once(tmp_path):
    place = {"transform": rasterio.Affine(2e-4, 0, -120, 0, -2e-4, 37), "crs": "EPSG:4326"}
    tile = {"tiled": True, "blockxsize": 20_000, "blockysize": 20_000, "sparse_ok": True}
    path = tmp_path / "vs30.tif"
    rasterio.open(path, "w", "GTiff", 20_000, 20_000, 1, dtype="float32", **place, **tile).close()
    with pytest.raises(gm.InputError, match="unpacked bytes in one tile"):
        with_vs30(SITES, path)
