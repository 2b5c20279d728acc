import pytest
from coherent_fields import EVENT, array, places, scattered

import pygmsim as gm
from pygmsim.report.coherent import add_coherency, add_supports, add_waveform_test
from pygmsim.report.page import Page


@pytest.mark.parametrize(
    ("count", "figures"), [(1, 2), pytest.param(2, 4, marks=pytest.mark.slow), (5, 5)]
)
def test_the_sections_show_what_the_stations_allow(count, figures):
    model = gm.CoherentModel(EVENT, coherency="harichandran-vanmarcke", apparent_velocity=1800)
    model.fit(array(scattered(count) / 2))
    page = Page("Bridge")
    add_coherency(page, model)
    add_supports(page, model.simulate(places(scattered(count, seed=1))))
    if count > 1:
        add_waveform_test(page, model.blind_test(2))
    html = page.html()
    assert html.count("<img") == figures
    assert "1800 m/s away from the epicentre (assumed)" in html
    assert ("relative displacement" in html) == (count > 1)
