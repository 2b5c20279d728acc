import numpy as np
import pytest

import pygmsim as gm
from pygmsim.cli import main

EVENT = '{"magnitude": 6.5, "hypocenter": {"latitude": 35, "longitude": -118, "depth_km": 10}}'
STATIONS = "station,lat,lon,pga_g\nA,35.1,-118,0.25\nB,35.2,-118.1,0.15\n"
MODELS = {
    "model.csv": "lon,lat,vs30,vs30measured\n-118,35.101,250,0\n-118.1,35.2,600,0\n",
    "model.xml": """<?xml version="1.0"?><nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
<siteModel><site lon="-118" lat="35.101" vs30="250" vs30Type="inferred" z1pt0="300"/>
<site lon="-118.1" lat="35.2" vs30="600" vs30Type="measured" z1pt0="50"/></siteModel></nrml>""",
}


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (MODELS | {"event.json": EVENT, "stations.csv": STATIONS}).items():
        (tmp_path / name).write_text(text)


@pytest.mark.parametrize("name", MODELS)
def test_a_site_model_gives_sites_and_the_stations_vs30(name):
    assert gm.read_sites(name).vs30.tolist() == [250, 600]
    assert gm.read_station_measures("stations.csv", vs30=name).sites.vs30.tolist() == [250, 600]
    command = f"simulate --event event.json --measures stations.csv --sites {name} --out out"
    assert main(f"{command} --no-report --realizations 1 --save-model m.zip".split()) == 0
    assert gm.load_model("m.zip").measures.sites.vs30.tolist() == [250, 600]


def test_a_sites_own_vs30_acts_although_no_station_has_one():
    sites = gm.Sites(None, [35.15, 35.15], -117.9, vs30=[250, 900])
    with pytest.warns(gm.InputWarning, match="No station has a Vs30"):
        model = gm.RegionalModel(gm.read_event("event.json"))
        model.fit(measures=gm.read_station_measures("stations.csv"))
        soft, stiff = model.predict(sites).measures["psa_1s_g"]
    # BSSA14's linear term at 1 s is Vs30 to the power of -1.05, less a little for soft soil.
    assert soft / stiff == pytest.approx((250 / 900) ** -1.05, rel=0.3)


@pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")
def test_christchurchs_stations_get_the_vs30_of_its_site_model(shared):
    table, model = (
        shared / "events" / f"christchurch2011_{name}.csv"
        for name in ("station_data", "site_model")
    )
    sites = gm.read_station_measures(table, vs30=model).sites
    east, north, vs30 = np.loadtxt(model, delimiter=",", skiprows=1, usecols=(1, 2, 3)).T
    gaps = np.hypot(sites.latitude[:, None] - north, sites.longitude[:, None] - east)
    np.testing.assert_array_equal(sites.vs30, vs30[gaps.argmin(axis=1)])
