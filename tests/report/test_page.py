import io
from html.parser import HTMLParser

import numpy as np
import pytest
from networks import burst

import pygmsim as gm
from pygmsim.report import style
from pygmsim.report.labels import measure_label, short
from pygmsim.report.page import Page

NAME = '"><script>alert(1)</script> $\\oops^$'


class Outline(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_any_name_is_shown_as_text_on_a_page_that_needs_nothing_else():
    figure, (left, right) = style.new_figure(1, 2, height=2)
    left.loglog([0.01, 10], [1, 20], label=NAME)
    left.legend(title=NAME)
    right.bar([NAME], [1])
    page = Page(NAME, NAME)
    for add in (page.heading, page.subheading, page.paragraph, page.caution):
        add(NAME)
    page.headline({NAME: NAME})
    page.table([NAME, "x"], [[NAME, 0.51234]], NAME)
    page.figure(figure, NAME)
    stations = gm.Stations(
        gm.Sites([NAME], 1, 1),
        [gm.Record(burst(0), 0.01)],
        excluded={NAME: NAME},
        processing={NAME: NAME},
    )
    page.notes([NAME], stations)

    outline = Outline(page.html())
    assert "script" not in outline.tags and {"img", "table"} <= outline.tags
    assert all(link.startswith(("#", "data:image/png")) for link in outline.links)
    assert outline.text.count(NAME) == 19 and "0.512" in outline.text
    assert "0.1" in [label.get_text() for label in left.get_xticklabels()]


def titled(name):
    figure, axes = style.new_figure(height=1, width=3)
    axes.set_title(name)
    return style.png_bytes(figure), axes.title


def test_names_in_letters_that_no_font_has_stay_distinct(monkeypatch):
    monkeypatch.setattr("pygmsim.report.fonts._family_with", lambda letter: None)
    with pytest.warns(gm.InputWarning, match="No installed font.*(東京駅|大阪駅)"):
        assert titled("東京駅")[0] != titled("大阪駅")[0]


@pytest.mark.filterwarnings("error")
def test_a_letter_is_taken_from_any_font_that_has_it():
    name = "İzmit \N{CIRCLED LATIN CAPITAL LETTER A}"  # Of matplotlib's own fonts, STIX has it.
    title = titled(name)[1]
    assert (title.get_text(), len(title.get_fontfamily())) == (name, 2)


def test_long_names_that_differ_at_the_end_stay_distinct():
    assert len({short(f"Northern approach viaduct, pier {k}", 16) for k in range(20)}) == 20


def test_any_measure_has_a_label():
    assert measure_label("sdi_1s_cm") == "Sdi 1\N{NO-BREAK SPACE}s (cm)"
    assert measure_label("pulse_index") == "Pulse index"


def test_quick_ticks_look_as_matplotlibs_do():
    from matplotlib import rc_context
    from matplotlib.image import imread

    def figure():
        made, axes = style.new_figure(2, 2, sharex=True, sharey=True)
        axes[0, 0].plot([0, 10], [-1, 1])
        made.set_layout_engine("none")
        return made

    with rc_context({"text.hinting": "no_hinting"}):
        figure().savefig(usual := io.BytesIO(), format="png", dpi=100)
    ours = imread(io.BytesIO(style.png_bytes(figure(), dpi=100)))
    differs = np.abs(ours - imread(io.BytesIO(usual.getvalue()))[..., :3]).max(axis=-1) > 0.05
    assert differs.mean() < 0.001
