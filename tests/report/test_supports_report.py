import numpy as np
import pytest
from coherent_fields import DT, places, true_coherency, waves

import pygmsim as gm
from pygmsim.report.page import Page
from pygmsim.report.supports import add_supports
from pygmsim.simulation.coherency.named import named_coherency
from pygmsim.simulation.coherency.observed import pooled_correlations


class Scaled:
    """One waveform, whose peak displacement in cm is the site's number times the realization's."""

    def __init__(self):
        record = gm.Record(waves(np.zeros((1, 2)))[0], DT)
        self.samples, self.made = record.acceleration / np.abs(record.displacement).max() / 100, 0

    def make(self, realization, rows):
        self.made += rows.stop - rows.start
        labels = {"realization": realization, "component": "vertical", "vertical": True}
        return [
            gm.Motion(self.samples * (row + 1) * realization, DT, site_id=str(row + 1), **labels)
            for row in range(rows.start, rows.stop)
        ]


def section(xy, realizations, coherency=None):
    source, page = Scaled(), Page("Bridge")
    add_supports(page, gm.Motions(source, places(xy), realizations, ["vertical"]), coherency)
    return page.html(), source.made


def test_neighbours_are_found_whatever_the_order_of_the_sites():
    html, _ = section([[0, 0], [0.3, 0], [0.1, 0]], 3)
    assert "4.00 (6.00)" in html
    assert "2.00 (3.00)" in html
    assert ">300<" not in html


def test_a_large_run_costs_no_more_than_a_small_one():
    html, made = section(np.outer(np.arange(5000), [0.05, 0]), 1000, named_coherency("upsar"))
    assert made < 100
    assert html.count("<img") == 2
    assert "the first 12 supports and the first 8 realizations" in html


def test_the_coherency_achieved_is_that_of_the_waveforms_whatever_their_delays():
    xy, starts = np.array([[0, 0], [0.5, 0]]), (0.0, 1.3)
    draws = [
        [
            gm.Record(row, DT, start_s=s)
            for row, s in zip(waves(xy, [0, 0.21], k), starts, strict=True)
        ]
        for k in range(300)
    ]
    found = pooled_correlations(draws, np.array([0.8, 1.2, 2.6, 3.4]))
    assert found[0, ::2] == pytest.approx(true_coherency(0.5, np.array([1, 3])), abs=0.05)
