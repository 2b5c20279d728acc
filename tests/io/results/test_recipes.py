"""What tells one run from another, so that no store is a mixture."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from large_runs import assert_same
from made_up_region import EVENT, scattered

import pygmsim as gm
from pygmsim.io.results.runs import differences, run_recipe
from pygmsim.prediction.boore import bssa14
from pygmsim.simulation.coherency.named import named_coherency
from pygmsim.simulation.coherent.synthetic import synthetic_array

pytestmark = pytest.mark.filterwarnings("ignore::pygmsim.InputWarning")

SITES = scattered(2, reach_km=1)


def recipe(**options):
    made = run_recipe(gm.ScenarioModel(EVENT).simulate(SITES, **options), "zarr")
    return json.loads(json.dumps(made, allow_nan=False))


def stopped(motions, path):
    def stop(*_):
        raise KeyboardInterrupt

    pytest.importorskip("zarr")
    with pytest.raises(KeyboardInterrupt):
        gm.write_motions(motions, path, progress=stop)


def test_the_recipe_tells_every_coherency_and_passage_apart():
    array = synthetic_array(EVENT)
    fitted = [gm.CoherentModel(EVENT, deformation=False).fit(array[k : k + 8]) for k in (0, 1)]
    table = np.abs(np.subtract.outer(np.arange(8), np.arange(8)))
    bent = gm.DeformationMap(smoothing=0.1).fit(array.sites[:8], table)
    models = [*fitted, replace(fitted[0].coherency_model, deformation=bent), "smart-1", "upsar"]
    models += [named_coherency("luco-wong", factor) for factor in (1e-4, 2e-4)]
    passage = {"apparent_velocity": 900, "direction": 10}
    found = [recipe(coherency=model, **passage) for model in models]
    assert len({each["coherency"] for each in found}) == len(models)
    assert found[0] == recipe(coherency=fitted[0], **passage)
    other = recipe(coherency="smart-1", apparent_velocity=math.inf)
    assert differences(found[3], other) == "apparent velocity, direction"


def test_a_coherent_run_resumes_only_with_its_own_coherency(tmp_path):
    model, path = gm.ScenarioModel(EVENT, component="all"), tmp_path / "store"
    stopped(motions := model.simulate(SITES, 2, coherency="upsar"), path)
    with pytest.raises(gm.InputError, match="differs from this one in: coherency"):
        gm.write_motions(model.simulate(SITES, 2), path)
    gm.write_motions(motions, path)
    assert_same(gm.read_motions(path), motions)
    rotd = gm.rotd_spectrum(motions[0], motions[1], [1.0]) / 9.80665
    assert gm.read_measures(path)["rotd50_1s_g"][0, 0] == pytest.approx(rotd.item())


def test_a_run_that_the_first_release_began_is_not_resumed(tmp_path):
    stopped(motions := gm.ScenarioModel(EVENT).simulate(SITES, 2), tmp_path / "store")
    file = tmp_path / "store.unfinished" / "run.json"
    old = json.loads(file.read_text()) | {"format_version": 1, "version": "0.1.0"}
    file.write_text(json.dumps(old))
    with pytest.raises(gm.InputError, match="differs from this one in: pygmsim version"):
        gm.write_motions(motions, tmp_path / "store")


def test_a_model_with_a_function_writes_a_store_but_is_not_saved(tmp_path):
    pytest.importorskip("zarr")
    model = gm.ScenarioModel(EVENT, gmm=lambda *given: 1.2 * bssa14(*given).median)
    gm.write_motions(motions := model.simulate(SITES), tmp_path / "store")
    assert_same(gm.read_motions(tmp_path / "store"), motions)
    with pytest.raises(gm.InputError, match="gmm is a function"):
        gm.save_model(model, tmp_path / "model.zip")
    with pytest.raises(gm.InputError, match="top level"):
        gm.write_motions(model.simulate(SITES, 2), tmp_path / "other", workers=2)
