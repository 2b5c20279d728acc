"""A vertical is never averaged into the horizontal, whatever it is called and wherever it is."""

import json
import warnings

import numpy as np
import pytest

import pygmsim as gm

PAIRS = [
    *(("N", "E"), ("NS", "EW"), ("N-S", "E-W"), ("H1", "H2"), ("HNN", "HNE"), ("HN1", "HN2")),
    *(("000", "090"), ("L", "T"), ("X", "Y"), ("10.HNN", "10.HNE"), ("1", "2"), ("N16E", "S74E")),
]
KNOWN = ["U", "UP", "Z", "V", "U/D", "U-D", "UD", "VER", "V2", "HZ", "HNZ", "HNZ_00", "DWN", "up"]
OBSCURE = [
    "HN3",
    "3",
    "H3",
    "W",
    "T",
    "K",
    "C",
    "vertikal",
    "senkrecht",
    "500",
    "HNU",
    "HN1",
    "上下",
]
PLACE = {"station": "A", "lat": 35.1, "lon": -118}


def as_rows(channels, _):
    return PLACE | {"component": list(channels), "pga_g": list(channels.values())}


def as_columns(channels, _):
    return {"vs30": [400]} | PLACE | {f"PGA_{name} (g)": value for name, value in channels.items()}


def as_list(channels, folder):
    listed = [
        {"name": name, "amplitudes": [{"name": "pga", "value": 100 * value}]}
        for name, value in channels.items()
    ]
    feature = {
        "id": "A",
        "geometry": {"coordinates": [-118, 35]},
        "properties": {"channels": listed},
    }
    (folder / "list.json").write_text(json.dumps({"features": [feature]}))
    return folder / "list.json"


FORMS = pytest.mark.parametrize("form", [as_rows, as_columns, as_list])


@FORMS
@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.filterwarnings("error::pygmsim.InputWarning")
def test_a_vertical_is_known_by_its_usual_names(tmp_path, form, name):
    measures = gm.read_station_measures(form({"N": 0.3, "E": 0.28, name: 0.12}, tmp_path))
    found = [*measures.columns["pga_g"], *measures.vertical["pga_g"]]
    assert found == pytest.approx([np.sqrt(0.3 * 0.28), 0.12])


@FORMS
@pytest.mark.filterwarnings("error::pygmsim.InputWarning")
def test_beside_u_and_v_the_vertical_is_w(tmp_path, form):
    measures = gm.read_station_measures(form({"U": 0.1, "V": 0.4, "W": 0.05}, tmp_path))
    assert [*measures.columns["pga_g"], *measures.vertical["pga_g"]] == pytest.approx([0.2, 0.05])


@FORMS
@pytest.mark.parametrize("names", [("HN1", "HN2", "HN3"), ("HNE", "HNN", "HN3"), ("N", "E", "T")])
def test_three_horizontals_are_not_averaged(tmp_path, form, names):
    with pytest.warns(gm.InputWarning, match=f"(?i)'{names[2]}' is"):
        measures = gm.read_station_measures(
            form(dict(zip(names, (0.4, 0.4, 0.1), strict=True)), tmp_path)
        )
    assert measures.columns["pga_g"] == pytest.approx(0.4)


@FORMS
@pytest.mark.parametrize("seed", range(3))
def test_any_vertical_leaves_the_horizontal_as_it_was_or_is_warned_of(tmp_path, form, seed):
    random, unchanged = np.random.default_rng(seed), 0
    for _ in range(100):
        first, second, *upward = random.uniform(0.1, 0.5, 4).tolist()
        level = dict(zip(PAIRS[random.integers(len(PAIRS))], (first, second), strict=True))
        made_up = "".join(random.choice(list("HNEZUVWD123_-"), random.integers(1, 4)))
        made_up += random.choice(list("HNEZUVWD123"))
        names = random.choice([*KNOWN, *OBSCURE, *[made_up] * 9], random.integers(1, 3)).tolist()
        channels = list((dict(zip(names, upward, strict=False)) | level).items())
        given = form(dict(channels[at] for at in random.permutation(len(channels))), tmp_path)
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                found = gm.read_station_measures(given).columns.get("pga_g")
            except gm.InputError:
                continue
        same = found == pytest.approx(np.sqrt(first * second))
        assert same or caught, channels
        unchanged += same
    assert unchanged > 70


@pytest.mark.parametrize("name", ["U/D", "VER", "HZ", "HNZ_00", "10.HNZ"])
def test_a_record_is_vertical_by_the_same_names(tmp_path, name):
    rows = "".join(f"{at / 100},{np.sin(at):.3f},{np.cos(at):.3f}\n" for at in range(50))
    (path := tmp_path / "record.csv").write_text(f"time (s),N (g),{name} (g)\n{rows}")
    assert [gm.read_record(path, component=each).vertical for each in "12"] == [False, True]
