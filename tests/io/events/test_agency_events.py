import json
from datetime import UTC, datetime

import numpy as np
import pytest

import pygmsim as gm
from pygmsim.geometry.fault import Quadrilateral
from pygmsim.io.events.plain import event_from_data, event_to_data

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

# One fault in every format: it strikes north for 0.2 degrees, and dips east at 45 from 2 km down.
KM = 6371 * np.pi / 180
WEST, EAST = 10 + 2 / KM, 10 + 12 / KM
RING = [[WEST, 0, 2], [WEST, 0.2, 2], [EAST, 0.2, 12], [EAST, 0, 12]]
FAULT = Quadrilateral(np.array(RING)[:, [1, 0, 2]])
EVENT = gm.Event(6.5, gm.Hypocenter(0.1, 10.06, 7), segments=[FAULT], rake_deg=90)
SITES = gm.Sites(None, *np.random.default_rng(0).uniform([-0.3, 9.7], [0.5, 10.4], (60, 2)).T)
ORIGIN = {"mag": 6.5, "lat": 0.1, "lon": 10.06, "depth": 7, "mech": "RS", "rake": 0}
EVENT_XML = "<earthquake {}/>".format(" ".join(f'{k}="{v}"' for k, v in ORIGIN.items()))


def rupture_json(ring, origin=ORIGIN):
    geometry = {"type": "MultiPolygon", "coordinates": [[[*ring, ring[0]]]]}
    features = [{"geometry": geometry}]
    return json.dumps({"type": "FeatureCollection", "metadata": origin, "features": features})


def fault_txt(order):
    return "# Source\n>\n" + "".join(
        "{} {} {}\n".format(*np.take(p, order)) for p in [*RING, RING[0]]
    )


def nrml(kind, surface):
    return f"""<nrml xmlns:gml="http://www.opengis.net/gml"><{kind}Rupture><rake>90</rake>
    <magnitude>6.5</magnitude><hypocenter lat="0.1" lon="10.06" depth="7"/>{surface}
    </{kind}Rupture></nrml>"""


def line(tag, *points):
    numbers = " ".join(map(str, np.ravel(points)))
    return f"<{tag}><gml:LineString><gml:posList>{numbers}</gml:posList></gml:LineString></{tag}>"


def fsp(place, down):
    depths = 2 + 5 * (np.arange(2) + down)
    rows = "".join(f"{n} {10 + z / KM} 0 0 {z} 1\n" for z in depths for n in (0.05, 0.15))
    return f"""% Event : Test [Nobody]\n% Loc : LAT = 0.1 LON = 10.06 DEP = 7
% Size : LEN = {0.2 * KM} km WID = 14.1421 km Mw = 6.5\n% Mech : STRK = 0 DIP = 45 RAKE = 90
% Invs : LEN = 0.6 s\n% Nsbfs = 4\n% Coordinates are given for {place} of each subfault\n{rows}"""


CORNERS = zip(("topLeft", "topRight", "bottomRight", "bottomLeft"), RING, strict=True)
PLANAR = "".join('<{} lon="{}" lat="{}" depth="{}"/>'.format(tag, *at) for tag, at in CORNERS)
SIMPLE = """<simpleFaultGeometry><gml:posList>10 0 10 0.05 10 0.2</gml:posList><dip>45</dip>
<upperSeismoDepth>2</upperSeismoDepth><lowerSeismoDepth>12</lowerSeismoDepth></simpleFaultGeometry>"""
EDGES = line("faultTopEdge", RING[0], [WEST, 0.07, 2], RING[1]) + line(
    "faultBottomEdge", *RING[:1:-1]
)
PROFILES = line("profile", RING[0], RING[3]) + line("profile", RING[1], RING[2])
FILES = {
    "rupture": rupture_json(RING),
    "rupture from a side": rupture_json(RING[1:] + RING[:1]),
    "rupture backwards": rupture_json(RING[::-1]),
    "planar": nrml("singlePlane", f"<planarSurface>{PLANAR}</planarSurface>"),
    "simple": nrml("simpleFault", SIMPLE),
    "complex": nrml("complexFault", f"<complexFaultGeometry>{EDGES}</complexFaultGeometry>"),
    "kite": nrml("multiPlanes", f"<kiteSurface>{PROFILES}</kiteSurface>"),
    "srcmod": fsp("top-center", 0),
    "usgs": fsp("center", 0.5),
}
QUAKEML = """<q:quakeml xmlns:q="q"><eventParameters><event publicID="smi:a/b1">
<preferredOriginID>second</preferredOriginID><preferredMagnitudeID>local</preferredMagnitudeID>
<origin publicID="first"/><origin publicID="second"><latitude><value>1</value></latitude>
<longitude><value>2</value></longitude><depth><value>3000</value></depth></origin>
<magnitude publicID="local"><mag><value>5.1</value></mag><type>ML</type></magnitude>
<magnitude><mag><value>5.4</value></mag><type>Mww</type></magnitude>
<focalMechanism><nodalPlanes preferredPlane="2">
<nodalPlane1><strike><value>10</value></strike><rake><value>170</value></rake></nodalPlane1>
<nodalPlane2><strike><value>105</value></strike><rake><value>50</value></rake></nodalPlane2>
</nodalPlanes></focalMechanism></event></eventParameters></q:quakeml>"""


def read(folder, text, name="event", encoding="utf-8", **options):
    (folder / name).write_text(text, encoding=encoding)
    return gm.read_event(folder / name, **options)


def assert_is_the_event(event):
    assert (event.magnitude, event.hypocenter, event.rake_deg) == (6.5, EVENT.hypocenter, 90)
    assert (event.strike + 180) % 360 == pytest.approx(180, abs=0.01)
    ours, expected = (each.with_distances(SITES) for each in (event, EVENT))
    np.testing.assert_allclose(
        [ours.rrup_km, ours.rjb_km], [expected.rrup_km, expected.rjb_km], atol=0.01
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_the_same_fault(tmp_path, kind, encoding):
    event = read(tmp_path, FILES[kind], encoding=encoding)
    assert_is_the_event(event)
    assert event_from_data(event_to_data(event)) == event
    assert read(tmp_path, json.dumps(event_to_data(event))) == event


@pytest.mark.parametrize(
    ("origin", "fault", "text"),
    [
        ("event.xml", "rupture.json", rupture_json(RING, {})),
        ("event.xml", "wald_fault.txt", fault_txt([0, 1, 2])),
        ("a_event.xml", "a_fault.txt", fault_txt([1, 0, 2])),
    ],
    ids=range(3),
)
def test_event_xml_takes_its_own_fault(tmp_path, origin, fault, text):
    (tmp_path / fault).write_text(text)
    assert_is_the_event(read(tmp_path, EVENT_XML, origin))
    assert not read(tmp_path, EVENT_XML, "b_event.xml").segments
    assert_is_the_event(read(tmp_path, EVENT_XML, "b_event.xml", fault=tmp_path / fault))
    with pytest.raises(gm.InputError, match="another earthquake's"):
        read(tmp_path, EVENT_XML.replace("0.1", "3"), origin)


def test_shakemaps_default_rake_is_no_rake(tmp_path):
    assert read(tmp_path, rupture_json(RING, ORIGIN | {"mech": "ALL"})).rake_deg is None


def test_quakeml_gives_the_preferred_origin_and_plane_and_a_moment_magnitude(tmp_path):
    expected = gm.Event(5.4, gm.Hypocenter(1, 2, 3), name="b1", strike_deg=105, rake_deg=50)
    assert read(tmp_path, QUAKEML) == expected
    unsure = read(tmp_path, QUAKEML.replace(' preferredPlane="2"', ""))
    assert (unsure.strike, unsure.rake_deg) == (None, None)
    with pytest.warns(gm.InputWarning, match="ML 5.1 is taken"):
        read(tmp_path, QUAKEML.replace("Mww", "mb"))


MISTAKES = {
    "entities are not expanded": '<!DOCTYPE a [<!ENTITY b "c">]><earthquake mag="&b;"/>',
    "XML entity b": '<!DOCTYPE a [<!ENTITY b SYSTEM "secret.txt">]><nrml>&b;</nrml>',
    "line 1: this is not XML": EVENT_XML[:-2],
    "not an earthquake": "<html/>",
    "does not describe an earthquake": "site,lat,lon\nA,1,2",
    "earthquake's mag is missing": EVENT_XML.replace("mag", "size"),
    "has no magnitude or hypocentre": fault_txt([0, 1, 2]),
    "does not pair up": rupture_json([*RING, [WEST, 0, 7]]),
    "a longitude, a latitude and a depth": rupture_json([point[:2] for point in RING]),
    "in metres": rupture_json((np.array(RING) * [1, 1, 1000]).tolist()),
    "list of stations": rupture_json(RING).replace(
        '{"geo', '{"properties": {"channels": []}, "geo'
    ),
    "4 subfaults but has 3": FILES["usgs"].rsplit("\n", 2)[0],
    "griddedRupture has no planar": nrml("gridded", ""),
    "holds 2 earthquakes": QUAKEML.replace("</event>", "</event><event/>"),
    "format_version is 2": json.dumps(event_to_data(EVENT) | {"format_version": 2}),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_names_the_file_and_the_cause(tmp_path, message):
    with pytest.raises(gm.InputError, match=f"event.*{message}"):
        read(tmp_path, MISTAKES[message])


@pytest.mark.parametrize(
    ("name", "magnitude", "depth", "rake", "pieces", "strike"),
    [
        ("christchurch2011_rupture.json", 6.1, 5.9, None, 1, 58),
        ("christchurch2011_rupture.xml", 6.35, 3.7, 147, 1, 56),
        ("ridgecrest_rupture.json", 7.1, 17, None, 34, 138),
        ("northridge_event.xml", 6.7, 18, 90, 1, 122),
        ("s1994NORTHRwald.fsp", 6.8, 17.5, 101, 1, 122),
        ("usgs_p000714t.fsp", 8.15, 36, 87, 2, 6),
        ("us1000db40.xml", 6.9, 45.5, 82.45, 0, None),
    ],
)
def test_real_files(shared, name, magnitude, depth, rake, pieces, strike):
    event = gm.read_event(shared / "events" / name)
    facts = (event.magnitude, event.hypocenter.depth_km, event.rake_deg, len(event.segments))
    assert facts == (magnitude, depth, rake, pieces)
    assert event.strike == pytest.approx(strike, abs=3)


def test_asdf_gives_its_earthquake(shared):
    event = gm.read_event(shared / "events" / "nc72282711_workspace.h5")
    assert event.magnitude == pytest.approx(6.0, abs=0.05)
    assert event.origin_time.replace(microsecond=0) == datetime(2014, 8, 24, 10, 20, 44, tzinfo=UTC)


@pytest.mark.parametrize(
    ("name", "top", "along", "down"),
    [("s1994NORTHRwald.fsp", 5, 15, 20), ("usgs_p000714t.fsp", 30.38, 172.5, 15)],
)
def test_fsp_subfaults_put_the_fault_where_the_header_does(shared, name, top, along, down):
    event = gm.read_event(shared / "events" / name)
    first = event.segments[0]
    corners = np.column_stack([first.outline(event.plane), np.array(first.corners)[:, 2]])
    axes = corners[[1, 3]] - corners[0]
    place = axes @ ([0, 0, event.hypocenter.depth_km] - corners[0]) / np.linalg.norm(axes, axis=1)
    assert [corners[0, 2], *place] == pytest.approx([top, along, down], abs=1)


def test_distances_equal_shakemaps(shared):
    event = gm.read_event(shared / "events" / "christchurch2011_rupture.json")
    listed = json.loads((shared / "events" / "christchurch2011_stationlist.json").read_bytes())
    longitude, latitude = np.transpose([f["geometry"]["coordinates"] for f in listed["features"]])
    sites = event.with_distances(gm.Sites(None, latitude, longitude))
    for ours, key in ((sites.rrup_km, "rrup"), (sites.rjb_km, "rjb")):
        theirs = [feature["properties"]["distances"][key] for feature in listed["features"]]
        np.testing.assert_allclose(ours, theirs, atol=0.5, rtol=0)


def saved(folder, text, name="event"):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize("extra", [(), ([20.21, 0.4, 12],)], ids=["alike", "uneven"])
def test_a_kite_keeps_its_bend(tmp_path, extra):
    first = line("profile", [20, 0, 0], [20.02, 0, 10], [20.4, 0, 14])
    second = line("profile", [20, 0.4, 0], [20.02, 0.4, 10], *extra, [20.4, 0.4, 14])
    text = nrml("multiPlanes", f"<kiteSurface>{first}{second}</kiteSurface>")
    text = text.replace('lat="0.1" lon="10.06" depth="7"', 'lat="0.2" lon="20.21" depth="12"')
    event = gm.read_event(saved(tmp_path, text.replace("6.5", "7.2")))
    assert event.rupture_distance(gm.Sites(None, 0.2, 20.12)) == pytest.approx(11.0, abs=0.05)


def test_the_files_beside_an_event_xml_are_heeded(tmp_path):
    saved(tmp_path, rupture_json(RING, {}), "made_fault.json")
    saved(tmp_path, "# Revised\nmag = 6.7\nmech=NM\n", "source.txt")
    event = gm.read_event(saved(tmp_path, EVENT_XML, "event.xml"))
    assert (event.magnitude, event.mechanism(), event.segments) == (6.7, "normal", (FAULT,))


def test_shakemaps_rake_of_45_for_any_mechanism_is_unknown(tmp_path):
    for mechanism, rake in (("ALL", None), ("RS", 45)):
        text = rupture_json(RING, ORIGIN | {"mech": mechanism, "rake": 45.0})
        assert gm.read_event(saved(tmp_path, text)).rake_deg == rake


def test_an_fsp_may_have_a_bare_line_of_headings(tmp_path):
    head, _, rows = (text := fsp("top-center", 0)).partition("\n0.05")
    bare = gm.read_event(saved(tmp_path, f"{head}\n  LAT LON X==EW Y==NS Z SLIP\n0.05{rows}"))
    assert bare == gm.read_event(saved(tmp_path, text))


def test_subfaults_that_do_not_fill_their_plane_are_warned_of(tmp_path):
    text = fsp("top-center", 0).replace("\n0.15 ", "\n0.05 ")
    text += text[text.index("\n0.05") :]
    with pytest.warns(gm.InputWarning, match="do not fill its stated"):
        gm.read_event(saved(tmp_path, text))


def test_an_outline_whose_points_do_not_face_each_other_is_covered(tmp_path):
    ring = [(20, 10), (20, 9), (20.3, 9), (20.4, 9.2), (20.6, 9.3), (20.6, 9.9), (20.5, 9.9)]
    east, north = np.transpose([*ring, (20.45, 10)])
    ring = np.column_stack([east, north, 10 + (east - 20) * 35 / 0.6]).tolist()
    origin = {"mag": 7.8, "lat": 9.5, "lon": 20.3, "depth": 27}
    segments = gm.read_event(saved(tmp_path, rupture_json(ring, origin))).segments
    shrink = np.cos(np.radians(9.5))
    flat = abs(east @ np.roll(north, 1) - north @ np.roll(east, 1)) / 2 * shrink * KM**2
    area = flat * np.hypot(1, 35 / (0.6 * shrink * KM))
    assert sum(each.area_km2 for each in segments) == pytest.approx(area, rel=0.01)
    assert [(each.strike_deg + 1) % 360 for each in segments] == pytest.approx(
        [1] * len(segments), abs=0.2
    )


COMCAT = {
    "type": "Feature",
    "properties": {"mag": 6.3, "magType": "mww", "time": 1577836800000, "place": "xx1"},
    "geometry": {"type": "Point", "coordinates": [20, 10, 12]},
}


@pytest.mark.parametrize(
    "document",
    [
        {"id": "xx1", "time": "2020-01-01T00:00:00", "lat": 10, "lon": 20, "depth": 12, "mag": 6.3},
        COMCAT,
        {"type": "FeatureCollection", "metadata": {"count": 1}, "features": [COMCAT]},
    ],
    ids=["gmprocess", "comcat", "search"],
)
def test_the_events_of_gmprocess_and_comcat(tmp_path, document):
    time = datetime(2020, 1, 1, tzinfo=UTC)
    expected = gm.Event(6.3, gm.Hypocenter(10, 20, 12), name="xx1", origin_time=time)
    assert gm.read_event(saved(tmp_path, json.dumps(document))) == expected


def test_the_real_faults_that_are_written_oddly(shared):
    folder = shared / "events"
    (plane,) = gm.read_event(folder / "geonet_3631380.fsp").segments
    assert (plane.length_km, plane.area_km2) == pytest.approx((12, 108), rel=0.01)
    with pytest.warns(gm.InputWarning) as caught:
        gm.read_event(folder / "geonet_2103645.fsp")
    assert "do not fill its stated 60 by 25 km" in str(caught[0].message)
    pisco = gm.read_event(folder / "pisco_rupture.json")
    ring = json.loads((folder / "pisco_rupture.json").read_text())["features"][0]["geometry"]
    east, north, _ = np.transpose(ring["coordinates"][0][0])
    assert pisco.joyner_boore_distance(gm.Sites(None, north, east)).max() < 0.1
