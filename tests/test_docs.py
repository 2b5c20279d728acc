"""The manual's examples run, its links lead somewhere, and its reference is whole."""

import re
import shutil

import pytest
from matplotlib import pyplot
from real_data import CHECKOUT

import pygmsim as gm
from pygmsim.cli.demo import write_templates

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"(?<!<!-- not run -->\n)^```python\n(.*?)^```", text(page), re.S | re.M)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture(scope="module")
def demo_inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs") / "inputs"
    write_templates(folder)
    return folder


@pytest.mark.parametrize("page", [*filter(examples, PAGES)], ids=lambda page: page.name)
def test_examples_run(page, demo_inputs, tmp_path, monkeypatch):
    shutil.copytree(demo_inputs, tmp_path / "demo/inputs")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for number, example in enumerate(examples(page), 1):
        exec(compile(example, f"{page.name}, example {number}", "exec"), names)
    assert names["gm"] is gm
    pyplot.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_reference_lists_every_public_name():
    listed = set(re.findall(r"^\| `(\w+)", text(CHECKOUT / "docs/reference.md"), re.M))
    public = {name for name in dir(gm) if name[0] != "_" and callable(getattr(gm, name))}
    assert listed == public == set(gm.__all__)
