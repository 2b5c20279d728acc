import json

import numpy as np
import pytest
from networks import burst

import pygmsim as gm

h5py = pytest.importorskip("h5py")
pytest.importorskip("obspy")
pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

GAIN = 2e5
SENSORS = {"HN1": (30, 0), "HN2": (120, 0), "HN3": (0, 90)}  # The third points down.
HISTORY = """<prov:document><prov:activity><seis_prov:output_units>cm/s^2</seis_prov:output_units>
</prov:activity><prov:activity><prov:type>seis_prov:highpass_filter</prov:type>
<seis_prov:corner_frequency xsi:type="xsd:double">0.15</seis_prov:corner_frequency></prov:activity>
<prov:activity><prov:type>seis_prov:lowpass_filter</prov:type>
<seis_prov:corner_frequency>40</seis_prov:corner_frequency></prov:activity></prov:document>"""


def as_array(text):
    return np.frombuffer(text.encode(), np.int8)


def station_xml(code, latitude):
    place = f"<Latitude>{latitude}</Latitude><Longitude>-118</Longitude><Elevation>5</Elevation>"
    channels = "".join(
        f'<Channel code="{name}" locationCode="">{place}<Depth>0</Depth><Azimuth>{azimuth}'
        f"</Azimuth><Dip>{dip}</Dip><Response><InstrumentSensitivity><Value>{GAIN}</Value>"
        "<Frequency>1</Frequency><InputUnits><Name>M/S**2</Name></InputUnits><OutputUnits>"
        "<Name>COUNTS</Name></OutputUnits></InstrumentSensitivity></Response></Channel>"
        for name, (azimuth, dip) in SENSORS.items()
    )
    return (
        '<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.2"><Source>x'
        '</Source><Created>2020-01-01T00:00:00</Created><Network code="XX">'
        f'<Station code="{code}">{place}<Site><Name>x</Name></Site>{channels}</Station>'
        "</Network></FDSNStationXML>"
    )


def add_waveforms(file, code, tag, scale, dtype):
    for seed, channel in enumerate(SENSORS):
        name = f"XX.{code}..{channel}__2020-01-01T00:00:05__2020-01-01T00:00:35__{tag}"
        data = file.create_dataset(
            f"Waveforms/XX.{code}/{name}", data=scale * burst(seed), dtype=dtype
        )
        data.attrs.update(sampling_rate=100.0, starttime=1_577_836_805 * 10**9)


@pytest.fixture
def path(tmp_path):
    """Station A has counts, and B has a processed version too, at half their amplitude."""
    with h5py.File(tmp_path / "event.h5", "w") as file:
        file.attrs["file_format"] = np.bytes_("ASDF")
        for code, latitude in (("A", 34.1), ("B", 34.2)):
            file[f"Waveforms/XX.{code}/StationXML"] = as_array(station_xml(code, latitude))
            add_waveforms(file, code, "q1_unprocessed", GAIN, "i4")
        add_waveforms(file, "B", "q1_default", 50, "f8")
        for channel in SENSORS:
            file[f"Provenance/XX.B..{channel}_q1_default"] = as_array(HISTORY)
    return tmp_path / "event.h5"


def test_counts_and_processed_records_are_read_and_their_table_reads_back(path, tmp_path):
    options = {"component": "all", "process": "never"}
    stations = gm.read_stations(path, save_table=tmp_path / "t.csv", **options)
    north = np.cos(np.radians(30)) * burst(0) + np.cos(np.radians(120)) * burst(1)
    for found in (stations, gm.read_stations(tmp_path / "t.csv", **options)):
        assert found.ids == ("XX.A", "XX.B") and found.sites.latitude.tolist() == [34.1, 34.2]
        np.testing.assert_array_equal(found.lowest_usable_hz, [np.nan, 0.15])
        for name, expected in (("north", north), ("vertical", -burst(2))):
            samples = [record.acceleration for record in found.channels[name]]
            np.testing.assert_allclose(samples, [expected, expected / 2], atol=1e-4)


def test_a_table_of_vs30_is_matched_to_the_file(path):
    table = {"station": ["XX.B", "XX.A"], "lat": [34.2, 34.1], "lon": -118, "vs30": [300, 400]}
    stations = gm.read_stations(table, folder=path, process="never")
    assert np.abs(stations["XX.B"].records[0].acceleration).max() == pytest.approx(0.5)


def test_what_gmprocess_rejected_is_not_used(path):
    verdict = json.dumps({"failure": {"module": "snr", "reason": "Low SNR."}})
    with h5py.File(path, "a") as file:
        for channel in SENSORS:
            name = f"AuxiliaryData/TraceProcessingParameters/XX.B/XX.B..{channel}_q1_default"
            file[name] = as_array(verdict)
    with pytest.warns(gm.InputWarning, match=r"XX\.B\.\.HN1.* rejected it \(Low SNR\)"):
        assert gm.read_stations(path, process="never").ids == ("XX.A",)


def test_a_unit_is_never_guessed(path):
    with h5py.File(path, "a") as file:
        del file["Provenance"], file["Waveforms/XX.A"]
        for name in [name for name in file["Waveforms/XX.B"] if "unprocessed" in name]:
            del file["Waveforms/XX.B"][name]
    with pytest.raises(gm.InputError, match="does not dependably state its unit"):
        gm.read_stations(path)
    record = gm.read_stations(path, units="cm/s2", process="never").records[0]
    assert np.abs(record.acceleration).max() == pytest.approx(0.5)


def test_other_and_damaged_files_are_named(path, tmp_path):
    h5py.File(tmp_path / "other.h5", "w").close()
    with pytest.raises(gm.InputError, match="HDF5 file, but not ASDF"):
        gm.read_stations(tmp_path / "other.h5")
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(gm.InputError, match="cannot be read as ASDF"):
        gm.read_stations(path)


def test_napa_as_gmprocess_keeps_it(shared):
    path = shared / "events" / "nc72282711_workspace.h5"
    stations = gm.read_stations(path, component="all")
    assert stations.ids == ("CE.68150",) and not stations.processing
    assert (stations.sites.latitude[0], stations.sites.longitude[0]) == (38.2704, -122.2774)
    records = [channel[0] for channel in stations.channels.values()]
    peaks = [np.abs(record.acceleration).max() for record in records]
    assert peaks == pytest.approx([3.32365, 3.65578, 2.11010], abs=1e-5)
    assert [record.start_s for record in records] == pytest.approx([-0.75] * 3)


def test_a_reviewers_rejection_and_a_roof_are_heeded(path):
    with h5py.File(path, "r+") as file:
        for channel in SENSORS:
            file[f"AuxiliaryData/review/XX.B/XX.B..{channel}_q1_default/accepted"] = [0]
        stats = as_array(json.dumps({"standard": {"structure_type": "roof"}}))
        file["AuxiliaryData/StreamSupplementalStats/XX.A/XX.A..HN_q1_unprocessed"] = stats
    with (
        pytest.warns(gm.InputWarning, match=r"XX.B.* rejected it .a reviewer's decision"),
        pytest.raises(
            gm.InputError, match=r"No station can be used: XX.A .its sensor is at 'roof'"
        ),
    ):
        gm.read_stations(path, process="never")


def test_the_fault_of_a_real_workspace_is_read(shared):
    path = shared / "events" / "nc72282711_workspace.h5"
    with h5py.File(path) as file:
        vertices = file["AuxiliaryData/RuptureModels/nc72282711_default/Vertices"][()]
    (segment,) = gm.read_event(path).segments
    np.testing.assert_allclose(segment.corners, vertices[:, [1, 0, 2]])


def test_waveforms_that_unpack_to_too_much_are_refused_at_once(path):
    with h5py.File(path, "r+") as file:
        for number in range(40):
            name = f"Waveforms/XX.A/XX.A.{number}.HNE__2020-01-01T00:00:05__2020-01-01T00:00:35__q"
            file.create_dataset(name, (19_000_000,), "f8", compression="gzip")
    with pytest.raises(gm.InputError, match=r"unpacked bytes in .* are more than the limit"):
        gm.read_stations(path)
