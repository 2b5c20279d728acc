import json
from dataclasses import asdict
from datetime import UTC, datetime

import pytest

import pygmsim as gm
from pygmsim.io.events.plain import event_from_data

TEXT = """{"name": "Test", "magnitude": 6.5, "origin_time": "2020-03-18T07:09:31-06:00",
"hypocenter": {"latitude": 34.2, "longitude": -118.5, "depth_km": 17},
"segments": [{"latitude": 34.4, "longitude": -118.6, "depth_km": 5,
              "strike_deg": 122, "dip_deg": 40, "length_km": 18, "width_km": 24}]}"""


def read(folder, text, encoding="utf-8"):
    (folder / "event.json").write_text(text, encoding=encoding)
    return gm.read_event(folder / "event.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text", [TEXT, TEXT.replace("6.5", '"6.5"').replace("hypocenter", "Hypocentre")]
)
def test_an_event_is_read(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == gm.Event(
        6.5,
        gm.Hypocenter(34.2, -118.5, 17),
        name="Test",
        segments=[gm.Segment(34.4, -118.6, 5, 122, 40, 18, 24)],
        origin_time=datetime(2020, 3, 18, 13, 9, 31, tzinfo=UTC),
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("17}", "17,}", "line 2: this is not JSON"),
        ("6.5", "NaN", "magnitude must be a number"),
        ("6.5", "null", "needs magnitude"),
        ("6.5", '6.5, "Mw": 7', "given twice"),
        ("17}", "17000}", "metres"),
        ("34.2", "-118.5", "outside -90 to 90"),
        ('"dip_deg": 40', '"dip_deg": 140', "Segment 1's dip_deg"),
        ("2020-03-18T07:09:31-06:00", "03/04/2020 07:09", "Write it like"),
        (TEXT, "[]", "must be an object"),
    ],
)
def test_a_mistake_names_the_file(tmp_path, old, new, message):
    with pytest.raises(gm.InputError, match=f"event.json.*{message}"):
        read(tmp_path, TEXT.replace(old, new))


def test_a_misspelt_key_is_warned_of(tmp_path):
    with pytest.warns(gm.InputWarning, match="Did you mean segments"):
        read(tmp_path, TEXT.replace("segments", "segment"))


def test_an_event_saved_field_by_field_opens(tmp_path):
    event = read(tmp_path, TEXT)
    assert event_from_data(json.loads(json.dumps(asdict(event), default=str))) == event


def with_fault(folder, hypocenter, *segments):
    keys = ("latitude", "longitude", "depth_km", "strike", "dip", "length_km", "width_km")
    places = [dict(zip(keys, place, strict=False)) for place in (hypocenter, *segments)]
    return read(folder, json.dumps({"mw": 7, "hypocenter": places[0], "segments": places[1:]}))


def test_strikes_of_opposed_dips_are_axes(tmp_path):
    halves = (35, -118, 0, 355, 80, 30, 15), (35.538, -118, 0, 185, 80, 30, 15)
    assert with_fault(tmp_path, (35.2, -118.01, 8), *halves).strike in (0, 180)


def test_a_fault_that_dips_to_the_wrong_side_is_warned_of(tmp_path):
    with pytest.warns(gm.InputWarning, match=r"is 29\.5 km from the fault.*dip the other way"):
        with_fault(tmp_path, (35.2, -118.28, 15), (35, -118, 0, 0, 30, 44, 36))


def test_an_empty_file_is_called_so(tmp_path):
    (path := tmp_path / "event.json").write_text("\n")
    with pytest.raises(gm.InputError, match="is empty"):
        gm.read_event(path)


@pytest.mark.parametrize(
    ("magnitude", "message"),
    [("9" * 400, "too large"), ("9" * 5000, "too large"), ("[" * 100_000, "nested too deeply")],
    ids=["huge", "huger", "deep"],
)
def test_huge_numbers_and_deep_nesting_get_our_own_message(tmp_path, magnitude, message):
    (path := tmp_path / "event.json").write_text(f'{{"hypocenter": 1, "magnitude": {magnitude}}}')
    with pytest.raises(gm.InputError, match=rf"event.json: .* {message}\.$"):
        gm.read_event(path)
