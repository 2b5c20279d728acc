import numpy as np

import pygmsim as gm
from pygmsim.report.tally import Tally
from pygmsim.simulation.motions import plan_of


def test_chunks_of_many_sites_give_the_statistics_of_the_whole():
    count = 12_345
    motions = gm.Motions(None, gm.Sites(x_km=np.arange(count), y_km=0), 3, ["h1"])
    logs = np.random.default_rng(0).normal(size=(3, count, 1, 14))
    tally = Tally(motions, np.empty(0))
    for index in range(plan_of(motions).chunk_count):
        realization, rows = plan_of(motions).chunk_place(index)
        tally.add(rows, np.exp(logs[realization - 1, rows]))
    assert len(tally.rows) == count // 3
    np.testing.assert_allclose(np.log(tally.geometric_mean), logs.mean(0)[tally.rows], atol=1e-12)
    np.testing.assert_allclose(tally.ln_std, logs.std(0, ddof=1)[tally.rows], atol=1e-9)
