from itertools import combinations

import numpy as np
import pytest
from deformed_fields import (
    basin_edge,
    homogeneous,
    hot_spot,
    layout,
    shape_error,
    simulated_array,
    squeezed,
)
from numpy.testing import assert_allclose
from scipy.interpolate import RBFInterpolator
from scipy.optimize import approx_fprime
from scipy.spatial.distance import cdist

import pygmsim as gm
from pygmsim.deformation.coordinate_lines import mapped_grid, superimposed
from pygmsim.deformation.design import best_additions
from pygmsim.deformation.footprint import Region
from pygmsim.deformation.pairs import near_pairs
from pygmsim.deformation.plane_fit import PlaneFit
from pygmsim.geometry.coordinates import LocalPlane

XY = layout(24, np.random.default_rng(0))
GROUND = Region.around(XY, 0.001).points(30)


def flat_sites(xy):
    return gm.Sites(x_km=xy[:, 0], y_km=xy[:, 1])


def exact_table(deformation, xy=XY):
    return 1 - np.exp(-cdist(deformation(xy), deformation(xy)))


def exact_map(deformation, xy=XY, **options):
    return gm.DeformationMap(**options).fit(flat_sites(xy), exact_table(deformation, xy))


@pytest.fixture(scope="module")
def hot():
    return exact_map(hot_spot)


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("deformation", "left"),
    [(squeezed, 0.3), (basin_edge, 0.6), pytest.param(hot_spot, 0.9, marks=pytest.mark.slow)],
)
def test_simulated_records_give_their_deformation_back(deformation, left, seed):
    stations = simulated_array(deformation, seed)
    xy = stations.sites.xy()
    fitted = gm.DeformationMap().fit(stations)
    truth = deformation(xy)
    assert shape_error(fitted.transform(xy), truth) < left * shape_error(xy, truth)
    assert fitted.grid().folded_fraction == 0
    # The patch is small, and one minute of shaking shows it without proving it.
    assert fitted.validation.supported or deformation is hot_spot


@pytest.mark.parametrize(
    ("seed", "components"), [(2, 2), pytest.param(3, 1, marks=pytest.mark.slow)]
)
def test_a_homogeneous_field_gives_a_nearly_even_grid(seed, components):
    fitted = gm.DeformationMap().fit(simulated_array(homogeneous, seed, components=components))
    stretch = fitted.stretch(GROUND)
    assert not fitted.validation.supported
    assert np.log(fitted.density(GROUND)).std() < 0.1
    assert np.median(stretch.greatest / stretch.least) < 1.15


@pytest.mark.parametrize("measure", ["pearson", "coherency"])
def test_other_measures_find_the_direction_of_fastest_change(measure):
    fitted = gm.DeformationMap(measure=measure).fit(simulated_array(squeezed, 4, 24, 1))
    stretch = fitted.stretch([0, 0])
    assert stretch.azimuth == pytest.approx(45, abs=10)
    assert stretch.greatest / stretch.least == pytest.approx(2, rel=0.3)


def test_exact_dissimilarities_give_the_deformation_and_its_density(hot):
    assert hot.validation.supported
    assert shape_error(hot.transform(XY), hot_spot(XY)) < 0.02
    steps = [hot_spot(GROUND + h) - hot_spot(GROUND) for h in 1e-6 * np.eye(2)]
    density = np.linalg.det(np.stack(steps, axis=-1))
    assert np.corrcoef(np.log(density), np.log(hot.density(GROUND)))[0, 1] > 0.9
    assert hot.density(Region.around(XY).points(80)).mean() == pytest.approx(1, abs=0.01)


def test_neither_unit_of_length_nor_a_power_of_the_table_matters(hot):
    other = gm.DeformationMap().fit(flat_sites(0.01 * XY + 500), 7 * exact_table(hot_spot) ** 3)
    assert_allclose(100 * (other.transform(0.01 * XY + 500) - 500), hot.transform(XY), atol=0.02)


def test_a_station_unlike_all_others_does_not_pass_for_a_deformation():
    table = exact_table(homogeneous) * np.exp(np.random.default_rng(0).normal(0, 0.05, (24, 24)))
    table = table + table.T
    table[5] *= 3
    table[:, 5] *= 3
    fitted = gm.DeformationMap().fit(flat_sites(XY), table)
    assert shape_error(fitted.transform(XY), XY) < 0.05


def test_half_of_the_pairs_may_be_missing():
    table = exact_table(squeezed)
    table[np.tril_indices(24)] = np.nan
    table[np.random.default_rng(0).random(table.shape) < 0.5] = np.nan
    fitted = gm.DeformationMap().fit(flat_sites(XY), table)
    assert shape_error(fitted.transform(XY), squeezed(XY)) < 0.01


@pytest.mark.parametrize("smoothing", [0, 1e-4])
def test_dissimilarities_that_ask_for_a_fold_get_none(smoothing):
    fitted = exact_map(lambda xy: np.column_stack([abs(xy[:, 0]), xy[:, 1]]), smoothing=smoothing)
    assert fitted.density(np.random.default_rng(0).uniform(-1.9, 1.9, (20_000, 2))).min() > 0
    assert fitted.published_grid().folded_fraction > 0.1


def test_the_fit_has_the_gradient_of_its_cost():
    fit, pairs = PlaneFit(XY, Region.around(XY)), near_pairs(XY, exact_table(hot_spot))
    at = np.random.default_rng(0).normal(0, 0.8, len(fit.path(pairs, [np.inf])[0]))
    for cost in (fit._folding, lambda amplitudes: fit._misfit(amplitudes, pairs)):
        value, gradient = cost(at)
        assert value > 0
        steps = approx_fprime(at, lambda amplitudes, cost=cost: cost(amplitudes)[0], 1e-6)
        assert_allclose(gradient, steps, atol=1e-3 * np.abs(steps).max())


def test_grid_lines_are_coordinate_lines_and_cover_the_array(hot):
    lines = hot.grid(20).lines
    assert all(np.ptp(hot.transform(line), axis=0).min() < 1e-4 for line in lines)
    spacing = np.ptp(hot.transform(Region.around(XY).outline), axis=0).max() / 20
    gaps = cdist(hot.transform(GROUND), hot.transform(np.vstack(lines))).min(axis=1)
    assert gaps.max() < 0.51 * spacing


def test_the_published_grid_is_scipys_spline_from_the_c_plane(hot):
    points = superimposed(hot.scaling.coordinates, XY)
    square = mapped_grid(gm.ThinPlateSpline().fit(points, points), points, 10)
    grid = hot.published_grid(10, smoothing=0.2)
    expected = RBFInterpolator(points, XY, smoothing=0.2)(np.vstack(square.lines))
    assert_allclose(np.vstack(grid.lines), expected, atol=1e-8)
    assert grid.folded_fraction == 0


def test_sites_by_latitude_are_placed_on_the_stations_map():
    sites = gm.Sites(None, *LocalPlane(60, 179.99).unproject(XY))
    fitted = gm.DeformationMap(smoothing=0.1).fit(sites, exact_table(squeezed))
    assert_allclose(fitted.transform(sites[3:5]), fitted.transform(sites.xy()[3:5]))
    assert np.abs(fitted.propose_stations(2).xy(sites.plane)).max() < 2
    with pytest.raises(gm.InputError, match="both be placed"):
        fitted.transform(flat_sites(XY))


def test_new_stations_go_where_the_motion_changes_fast():
    lattice = np.dstack(np.meshgrid(*2 * [np.linspace(-2, 2, 5)])).reshape(-1, 2)
    proposal = exact_map(hot_spot, lattice).propose_stations(1)
    assert np.linalg.norm(proposal.xy() - [0.6, 0.6]) < 0.3


def test_two_new_stations_are_about_the_best_two():
    ground, existing = GROUND[::7], XY[:4]

    def gap(rows):
        return cdist(ground, np.vstack([existing, ground[list(rows)]])).min(axis=1).mean()

    best = min(map(gap, combinations(range(len(ground)), 2)))
    assert gap(best_additions(existing, ground, 2)) < 1.02 * best


@pytest.mark.parametrize("count", [3, 4, 7])
def test_too_few_stations_leave_the_map_even_unless_told(count):
    with pytest.warns(gm.InputWarning, match="too few"):
        fitted = exact_map(squeezed, XY[:count])
    assert fitted.validation is None
    assert_allclose(fitted.transform(XY), XY, atol=1e-9)
    assert fitted.with_smoothing(0.01).grid().folded_fraction == 0


def test_a_line_of_stations_is_stretched_along_it():
    line = np.outer(np.linspace(-2, 2, 15), [1, 0])
    with pytest.warns(gm.InputWarning, match="on a line"):
        fitted = exact_map(basin_edge, line)
    assert shape_error(fitted.transform(line), basin_edge(line)) < 0.05
    assert fitted.grid().folded_fraction == 0
    assert np.isfinite(fitted.published_grid().lines).all()


def test_stations_at_one_place_stay_together():
    xy = np.vstack([XY, XY[:2], XY[2] + 1e-9])
    with pytest.warns(gm.InputWarning, match="1 and 25, 2 and 26, 3 and 27"):
        fitted = exact_map(squeezed, xy)
    assert shape_error(fitted.transform(XY), squeezed(XY)) < 0.03
    assert fitted.published_grid().folded_fraction < 0.05


def test_a_large_network_is_fitted_from_near_pairs():
    xy = layout(100, np.random.default_rng(1))
    assert len(near_pairs(xy, exact_table(basin_edge, xy))) < 30 * len(xy)
    assert shape_error(exact_map(basin_edge, xy).transform(xy), basin_edge(xy)) < 0.05


def changed(row, column, value):
    table = exact_table(homogeneous)
    table[row, column] = value
    return table


@pytest.mark.parametrize(
    ("xy", "table", "message"),
    [
        (0 * XY, exact_table(homogeneous), "three places or more"),
        (XY, None, "Sites have no records"),
        (XY, np.zeros((24, 24)), "Every dissimilarity is zero"),
        (XY, np.zeros((3, 3)), r"24 stations, but the table has shape \(3, 3\)"),
        (XY, changed(1, 2, 9), "2 against 3 is 9: the table must be symmetric"),
        (XY, changed(1, 2, -1), "cannot be negative"),
        (XY, 1 - exact_table(homogeneous), "give 1 - r"),
    ],
)
def test_bad_input_is_named(xy, table, message):
    with pytest.raises(gm.InputError, match=message):
        gm.DeformationMap().fit(flat_sites(xy), table)


def test_a_map_must_be_fitted_first():
    with pytest.raises(gm.InputError, match="call fit"):
        gm.DeformationMap().transform(XY)
