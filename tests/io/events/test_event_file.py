from datetime import UTC, datetime

import pytest

import pygmsim as gm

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
