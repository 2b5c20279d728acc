import io

import numpy as np
import pytest
from matplotlib.image import imread

from pygmsim.report.panels import Panels, Scale
from pygmsim.report.style import png_bytes


def test_a_point_and_its_ticks_are_where_the_scales_put_them():
    panels = Panels(2, 1, height=5, width=4.15, margins=(1, 0.5, 0.5), gaps=(0, 1))
    panel = panels.panel(0, 0, Scale(0.1, 100, log=True), Scale(-2, 4))
    panel.plot([1, 1000], [2, 2], color="red", marker="o", linestyle="")  # The second is outside.
    pixels = imread(io.BytesIO(png_bytes(panels.finished("x"), dpi=100)))
    down, across = np.nonzero((pixels == [1, 0, 0]).all(axis=-1))
    assert (across.mean(), 500 - down.mean()) == pytest.approx((200, 400), abs=1.5)
    places = {text.get_text(): text.get_position() for text in panels.figure.texts}
    assert (places["1"][0], places["2"][1], places["\N{MINUS SIGN}2"][1]) == pytest.approx(
        (2, 4, 3)
    )


def test_cells_are_coloured_between_their_edges_and_only_within_the_panel():
    panels = Panels(1, 1, height=3, width=4, margins=(1, 0.5, 0.5), gaps=(0, 0), right=1)
    panel = panels.panel(0, 0, Scale(0, 4), Scale(1, 100, log=True))
    shades = np.zeros((3, 4))
    shades[1, 2] = shades[0, 0] = shades[2, 3] = 1  # The last two are outside.
    panel.cells(np.array([-2, -1, 1, 3, 9]), np.array([0, 10, 1000, 2000]), shades, "bwr")
    pixels = imread(io.BytesIO(png_bytes(panels.finished("x"), dpi=100)))
    down, across = np.nonzero((pixels == [1, 0, 0]).all(axis=-1))
    found = across.min(), across.max(), down.min(), down.max()
    assert found == pytest.approx((150, 250, 50, 150), abs=1.5)
