"""A program written against a release keeps working."""

import json
from importlib import import_module
from pathlib import Path

import pytest
from promises.interface import broken_promises, interface

import pygmsim as gm

RECORDS = sorted(Path(__file__).parent.glob("*.json"))


def broken(path=RECORDS[0]):
    return broken_promises(json.loads(path.read_text()), interface())


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_every_public_name_argument_and_flag_is_kept(path):
    assert broken(path) == []


@pytest.mark.parametrize(
    ("changed", "complaint"),
    [
        (lambda record, step: 0, "has lost its argument dt"),
        (lambda dt, record: 0, "has moved its argument dt"),
        (lambda record, *, dt: 0, "has moved its argument dt"),
        (lambda record, dt, order: 0, "needs a new argument order"),
    ],
)
def test_a_changed_signature_is_caught(monkeypatch, changed, complaint):
    monkeypatch.setattr(gm, "resample", changed)
    assert f"gm.resample {complaint}" in broken()


def test_a_new_optional_argument_breaks_nothing(monkeypatch):
    monkeypatch.setattr(gm, "resample", lambda record, dt, order=1: 0)
    assert broken() == []


def test_a_changed_default_is_caught(monkeypatch):
    monkeypatch.setattr(gm.response_spectrum, "__defaults__", (0.02,))
    assert broken() == ["gm.response_spectrum has changed the default of damping"]


def test_a_member_that_a_result_has_lost_is_caught(monkeypatch):
    monkeypatch.delattr(type(gm.wavelet_packets(gm.Record([0, 1, 0], 0.01))), "to_record")
    assert broken() == ["WaveletPackets.to_record is gone"]


def test_a_lost_flag_is_caught(monkeypatch):
    monkeypatch.setattr(import_module("pygmsim.cli.large_runs"), "add_arguments", lambda _: None)
    assert "simulate has lost --save-model" in broken()
