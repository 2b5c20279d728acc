import csv

import numpy as np
import pytest
from made_up_region import EVENT, recorded_at, scattered

import pygmsim as gm
from pygmsim.prediction.yamamoto_baker import score_covariance
from pygmsim.records.measures import measure_names, measure_row
from pygmsim.simulation.regional.presets import PRESETS


def drawn_scores(model, sites, count):
    """The scores behind the motions, (realizations, sites, components, 13)."""
    sites, scores = EVENT.with_distances(sites), model._scores
    return np.array([scores.variables_at(sites, scores.realization([k])) for k in range(count)])


@pytest.mark.parametrize(
    "scenario",
    [pytest.param(0, marks=pytest.mark.slow), 1, pytest.param(2, marks=pytest.mark.slow)],
)
def test_motions_match_the_authors_own_program(shared, scenario):
    with (shared / "reference/scenario_statistics.csv").open() as file:
        median, spread = list(csv.DictReader(file))[2 * scenario :][:2]
    columns = {name: float(median[name]) for name in ("vs30", "rrup_km", "rhyp_km")}
    # Sites far apart have independent within-event terms.
    sites = gm.Sites(x_km=500 * np.arange(3), y_km=0, **columns)
    event = gm.Event(float(median["magnitude"]), EVENT.hypocenter)
    logs = np.log([measure_row(m) for m in gm.ScenarioModel(event).simulate(sites, 600)])
    expected = [[float(row[name]) for name in measure_names()] for row in (median, spread)]
    np.testing.assert_allclose(np.median(logs, axis=0), np.log(expected[0]), atol=0.15)
    np.testing.assert_allclose(logs.std(axis=0), expected[1], atol=0.10)


@pytest.mark.parametrize(("region", "long_share"), [("northridge", 0.26), ("Chi-Chi", 0.81)])
def test_sites_share_the_between_event_term_and_near_ones_the_rest(region, long_share):
    sites = gm.Sites(x_km=[0, 8, 900], y_km=0, vs30=400, rrup_km=20, rhyp_km=25)
    scores = drawn_scores(gm.ScenarioModel(EVENT, region=region), sites, 700)[:, :, 0]
    within, between = score_covariance("within"), score_covariance("between")
    scale = np.sqrt(np.diag(within + between))
    error = (np.cov(scores[:, 0].T) - within - between) / np.outer(scale, scale)
    assert np.abs(error).max() < 0.16
    energy = np.cov(scores[:, :, 0].T)
    near = within[0, 0] * long_share * np.exp(-3 * 8 / 50)
    np.testing.assert_allclose(energy[0, 1:], between[0, 0] + np.array([near, 0]), atol=0.11)


@pytest.mark.slow
def test_two_components_are_correlated_as_in_real_records(earthquake):
    folder = earthquake("northridge")
    event = gm.read_event(folder / "event.json")
    with pytest.warns(gm.InputWarning):
        stations = gm.read_stations(folder / "stations.csv", event=event, component="both")
    sites = gm.Sites(x_km=500 * np.arange(400), y_km=0, vs30=400, rrup_km=20, rhyp_km=25)
    made = drawn_scores(gm.ScenarioModel(EVENT, component="both"), sites, 1)[0]
    for column, name in [(0, "energy"), (2, "major_time_mean"), (4, "major_frequency_mean")]:
        real = np.log(
            [
                [getattr(gm.wavelet_parameters(r), name) for r in c]
                for c in stations.channels.values()
            ]
        )
        ours = np.std(made[:, 0, column] - made[:, 1, column])
        assert ours == pytest.approx(np.std(real[0] - real[1]), rel=0.35)


@pytest.mark.filterwarnings("ignore:Station .* is used")
def test_a_fitted_region_lends_its_correlation():
    sites = scattered(60)
    records = recorded_at(sites).records
    pair = gm.Sites(x_km=[0, 6], y_km=0, vs30=400, rrup_km=20, rhyp_km=25)

    def scatter(gains):
        scaled = [gm.Record(g * r.acceleration, r.dt) for g, r in zip(gains, records, strict=True)]
        region = gm.RegionalModel(EVENT, "huang-wang").fit(gm.Stations(sites, scaled))
        scores = drawn_scores(gm.ScenarioModel(EVENT, region=region), pair, 150)
        return np.diff(scores[:, :, 0, 0]).std()

    # The same gains, as a smooth swell across the network and then in no order.
    smooth = np.exp(np.sin(sites.xy(EVENT.plane)[:, 0] / 20))
    assert scatter(smooth) < 0.7 * scatter(np.random.default_rng(0).permutation(smooth))


@pytest.mark.parametrize("name", PRESETS)
def test_presets_are_valid_correlations_whose_shares_sum_to_one(name):
    for group in PRESETS[name].coregionalizations():
        np.testing.assert_allclose(np.diag(group.total_sill), 1, atol=0.005)
        assert np.linalg.eigvalsh(group.sills).min() > -1e-12


def test_sites_outside_the_published_model_are_named():
    with pytest.warns(gm.InputWarning) as caught:
        gm.ScenarioModel(EVENT).simulate(
            gm.Sites(["near", "far"], [35, 39], -118, vs30=[np.nan, 0.4])
        )
    text = "\n".join(str(warning.message) for warning in caught)
    assert "for near; 400 m/s is assumed" in text
    assert "far: up to 445 km" in text
    assert "far: Vs30 is far outside" in text


def test_a_preset_that_is_named_acts_however_it_is_spelled_and_saved(tmp_path):
    event, sites = gm.Event(6.5, gm.Hypocenter(0, 0, 8)), gm.Sites(x_km=[9, 12], y_km=0, vs30=400)

    def samples(**region):
        model = gm.ScenarioModel(event, gmm="bssa14", **region)
        gm.save_model(model, path := tmp_path / f"{len(list(tmp_path.iterdir()))}.zip")
        made, again = (m.simulate(sites)[1].acceleration for m in (model, gm.load_model(path)))
        np.testing.assert_array_equal(again, made)
        return made

    named = samples(region="northridge")
    np.testing.assert_array_equal(samples(region="Northridge"), named)
    assert not np.array_equal(samples(), named)


def test_a_vertical_without_a_gmm_is_that_of_all_three_in_predict_and_simulate():
    event, site = gm.Event(6.5, gm.Hypocenter(35, -118, 10)), gm.Sites(None, 35.1, -118, vs30=400)

    def peak(component):
        motions = gm.ScenarioModel(event, component=component).simulate(
            site, 12, best_estimate=True
        )
        return np.exp(
            np.log(gm.measure([each for each in motions if each.vertical])["pga_g"]).mean()
        )

    alone = peak("vertical")
    assert alone == pytest.approx(peak("all"), rel=0.1)
    predicted = gm.ScenarioModel(event, component="vertical").predict(site).measures["pga_g"]
    assert predicted == pytest.approx(alone, rel=0.15)
