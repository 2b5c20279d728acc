"""Compressed files, archives, folders, and the limits on them."""

import bz2
import lzma
import os

import numpy as np
import pytest
import record_files as files
from record_files import gzipped, save, tarred, zipped

import pygmsim as gm
from pygmsim.io.files import limits
from pygmsim.io.records.channel import OptionError
from pygmsim.io.records.reading import read_members

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

PEER = files.peer().encode()


@pytest.mark.parametrize(
    "packed",
    [
        gzipped(gzipped(PEER)),
        bz2.compress(PEER),
        lzma.compress(PEER),
        zipped({"a/": "", "a/b": PEER, "__MACOSX/a/._b": "x", ".DS_Store": "x"}),
        zipped({"in.zip": zipped({"a.gz": gzipped(PEER)})}),
        tarred({"./in.tar.gz": gzipped(tarred({"a": PEER}))}),
    ],
    ids=["gzip twice", "bzip2", "xz", "zip", "nested zip", "nested tar"],
)
def test_one_record_however_it_is_packed(tmp_path, packed):
    record = gm.read_record(save(tmp_path, packed))
    np.testing.assert_allclose(record.acceleration, files.NORTH / 100, atol=1e-6)


def test_members_that_give_no_record_are_named(tmp_path):
    path = save(tmp_path, zipped({"a": PEER, "b": files.cwb(), "c.vel": files.bbp("cm/s")}))
    with pytest.warns(gm.InputWarning, match=r"1 of the files.*c\.vel: it holds velocity"):
        assert len(gm.read_records(path)) == 4
    assert gm.read_record(path / "b", component="up").vertical
    with pytest.raises(gm.InputError, match=r"no such file. record holds a, b, c\.vel"):
        gm.read_record(path / "d")


def test_an_archive_whose_files_all_need_a_unit_says_so(tmp_path):
    with pytest.raises(OptionError, match="--units"):
        gm.read_records(save(tmp_path, zipped({"a": files.sac(), "b": files.sac()})))


def test_a_folders_channels_read_back_by_their_paths(tmp_path):
    (tmp_path / "sub#1").mkdir()
    inner = zipped({"../x\\v2#a": files.csmip(location="Location: Roof"), "notes": "Read me"})
    save(tmp_path / "sub#1", zipped({"d/in.zip": inner, "cut.zip": inner[:-50]}), "out.zip")
    save(tmp_path, gzipped(files.geonet()), "g.gz")
    save(tmp_path, files.knet("1"), "k.NS1")
    save(tmp_path, files.station_xml(), "s.xml")
    save(tmp_path, "", ".hidden")
    members = list(read_members(tmp_path))
    outcomes = {m.path.relative_to(tmp_path).as_posix(): len(m.records) for m in members}
    assert outcomes == {
        "g.gz": 3,
        "k.NS1": 1,
        "sub#1/out.zip/cut.zip": 0,
        "sub#1/out.zip/d/in.zip/x/v2#a": 3,
        "sub#1/out.zip/d/in.zip/notes": 0,
    }
    assert all(bool(member.fault) != bool(member.records) for member in members)
    places = {record.placement.words for m in members for record in m.records.values()}
    assert places == {"", "in a borehole", "at 'Roof'"}
    for path, record in (item for member in members for item in member.records.items()):
        again = gm.read_record(str(path))
        assert again.component == record.component
        assert np.array_equal(again.acceleration, record.acceleration)


def test_members_of_one_name_are_both_read(tmp_path):
    assert len(gm.read_records(save(tmp_path, zipped({"a": PEER, "./a": files.esm()})))) == 2


def test_a_changed_archive_is_read_afresh(tmp_path):
    assert len(gm.read_records(save(tmp_path, zipped({"a": PEER})) / "a")) == 1
    assert len(gm.read_records(save(tmp_path, zipped({"a": files.cwb()})) / "a")) == 3


def nested(depth):
    return zipped({"a": nested(depth - 1)}) if depth else PEER


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("MAX_FILE_BYTES", PEER * 20),
        ("MAX_FILE_BYTES", gzipped(PEER * 20)),
        ("MAX_FILE_BYTES", zipped({"a": PEER, "b": PEER * 20})),
        ("MAX_UNPACKED_BYTES", zipped(dict.fromkeys(map(str, range(20)), PEER))),
        ("MAX_UNPACKED_BYTES", zipped(dict.fromkeys(map(str, range(20)), gzipped(PEER)))),
        ("MAX_UNPACKED_BYTES", zipped(dict.fromkeys(map(str, range(20)), nested(1)))),
    ],
    ids=range(6),
)
def test_limits_on_size(tmp_path, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 100_000)
    with pytest.raises(gm.InputError, match="limit of 100,000"):
        gm.read_records(save(tmp_path, content))


def test_limits_on_members_and_nesting(tmp_path, monkeypatch):
    assert gm.read_record(save(tmp_path, nested(limits.MAX_NESTING), "a"))
    with pytest.raises(gm.InputError, match="layers of archives"):
        gm.read_records(save(tmp_path, nested(limits.MAX_NESTING + 2), "b"))
    monkeypatch.setattr(limits, "MAX_MEMBERS", 2)
    with pytest.raises(gm.InputError, match="3 files in one archive"):
        gm.read_records(save(tmp_path, zipped(dict.fromkeys("abc", PEER)), "c"))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_in_a_folder_does_not_block(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert [bool(member.fault) for member in read_members(tmp_path)] == [True]
