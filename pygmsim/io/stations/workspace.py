"""The stations and records in an ASDF file, such as a workspace of gmprocess."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._errors import InputError, warn
from ..._parallel.progress import Progress, counted
from ...records.placement import Footing, Placement
from ...records.record import Record
from ..asdf import is_hdf5, item_at, opened, text_at, values_of
from ..files.archives import File
from ..files.limits import MAX_SAMPLES, MAX_STATIONS, MAX_UNPACKED_BYTES, check_limit
from ..records.channel import Channel
from ..records.formats import stationxml
from ..records.parsing.places import worded_place
from .folder import Folder, Member

_WAVEFORM = re.compile(r"(?P<seed_id>(?:[^.]*\.){3}[^._]*)__[^_]+__[^_]+__(?P<tag>.+)")
_STRUCTURE = re.compile(r"(?i)^(building|bridge|dam|other structure|geotechnical array)\b")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Workspace(Folder):
    """The channels in an ASDF file, each under the name 'file.h5#waveform'."""

    @staticmethod
    def members(
        path: Path, units: str | None, dt: float | None, progress: Progress | None
    ) -> Iterator[Member]:
        """Yield each waveform that is not superseded."""
        with opened(path) as file:
            stations = list(item_at(file, "Waveforms") or ())
            check_limit(len(stations), MAX_STATIONS, f"stations in {path}")
            best = {station: list(_best_waveforms(file, station)) for station in stations}
            waveforms = (item_at(file, "Waveforms", k, name) for k in best for name in best[k])
            unpacked = sum(8 * (getattr(data, "size", 0) or 0) for data in waveforms)
            check_limit(unpacked, MAX_UNPACKED_BYTES, f"unpacked bytes in {path}")
            for station in counted(stations, progress):
                for name in best[station]:
                    place = path.with_name(f"{path.name}#{name}")
                    try:
                        member = Member(*_parts(name), {place: _record(file, name, units, dt)})
                    except InputError as error:
                        member = Member(*_parts(name), {}, str(error))
                    yield member


def names_a_waveform(path: Path) -> bool:
    """Return whether a path has the form 'file.h5#waveform'."""
    file, _, name = path.name.rpartition("#")
    return bool(file and _WAVEFORM.fullmatch(name)) and is_hdf5(path.with_name(file))


def read_waveform(path: Path, units: str | None, dt: float | None) -> Record:
    """Return the record that 'file.h5#waveform' names."""
    whole, _, name = path.name.rpartition("#")
    with opened(path.with_name(whole)) as file:
        try:
            return _record(file, name, units, dt)
        except InputError as error:
            raise type(error)(f"{path}: {error}") from None


def _parts(name: str) -> tuple[str, str]:
    """Return a waveform's SEED code and its tag."""
    found = _WAVEFORM.fullmatch(name)
    return (found["seed_id"], found["tag"]) if found else (name, "")


def _best_waveforms(file: Any, station: str) -> Iterator[str]:
    """Yield a station's waveforms, but for the raw ones of which it has a processed version."""
    names = list(filter(_WAVEFORM.fullmatch, item_at(file, "Waveforms", station) or ()))
    done = {name for name in names if _highpass_hz(_history(file, name)) or _failure(file, name)}
    superseded = {(_parts(name)[0], _label_of_event(name)) for name in done}
    for name in names:
        if name in done or (_parts(name)[0], _label_of_event(name)) not in superseded:
            yield name


def _label_of_event(name: str) -> str:
    """Return the earthquake's part of a tag of gmprocess, such as 'nc72282711_default'."""
    return _parts(name)[1].rpartition("_")[0]


def _record(file: Any, name: str, units: str | None, dt: float | None) -> Record:
    seed_id, _ = _parts(name)
    network, code, _, component = seed_id.split(".")
    group = item_at(file, "Waveforms", f"{network}.{code}")
    data = item_at(group, name)
    if getattr(data, "ndim", 0) != 1 or data.dtype.kind not in "iuf":
        raise InputError("there is no such waveform, or it is not a row of numbers.")
    if reason := _failure(file, name):
        raise InputError(f"gmprocess rejected it ({reason.rstrip('.')}).")
    check_limit(data.size, MAX_SAMPLES, "samples")
    rate, start_ns = float(data.attrs.get("sampling_rate", 0)), data.attrs.get("starttime")
    if not rate > 0 or start_ns is None:
        raise InputError("it states no sampling rate or no start.")
    history = _history(file, name)
    stated = _values("output_units", history)
    channel = Channel(
        np.asarray(values_of(data), dtype=np.float64),
        1 / rate,
        stated[-1] if stated else (None if data.dtype.kind == "f" else "counts"),
        station=".".join(filter(None, (network, code))),
        component=component,
        start_time=_EPOCH + timedelta(microseconds=int(start_ns) // 1000),
        seed_id=seed_id,
        corner_hz=_highpass_hz(history),
    )
    xml = File(Path("StationXML"), partial(text_at, group, "StationXML"), list)
    with np.errstate(all="ignore"):
        channel = stationxml.calibrated(
            channel, units, partial(stationxml.inventories, None, lambda: [xml])
        )
        channel.placement = _placement(file, name, channel.placement)
        record = channel.record(dt, units)
    for doubt in channel.doubts:
        warn(f"{file.filename}, {seed_id}: {doubt}")
    return record


def _placement(file: Any, name: str, stated: Placement) -> Placement:
    """Return a sensor's place: the worse of StationXML's and gmprocess's kind of structure."""
    seed_id, tag = _parts(name)
    group = item_at(file, "AuxiliaryData", "StreamSupplementalStats", seed_id.rsplit(".", 2)[0])
    # A stream is named for its instrument or, if it has one channel, may be for that.
    text = text_at(group, f"{seed_id[:-1]}_{tag}") or text_at(group, f"{seed_id}_{tag}")
    kind = str(json.loads(text or "{}").get("standard", {}).get("structure_type") or "")
    named = worded_place(kind, Footing.DOUBTFUL if _STRUCTURE.search(kind) else Footing.UNSTATED)
    if named.footing == Footing.UNSTATED or Footing.UNSTATED != stated.footing >= named.footing:
        return stated
    return replace(named, code=stated.code)


def _history(file: Any, name: str) -> str:
    """Return the SEIS-PROV document in which gmprocess lists what it did to a waveform."""
    return text_at(file, "Provenance", "_".join(_parts(name))).decode(errors="replace")


def _values(element: str, document: str) -> list[str]:
    return [value.strip() for value in re.findall(rf"<\w+:{element}\b[^<>]*>([^<]+)<", document)]


def _highpass_hz(history: str) -> float | None:
    """Return the highest lower corner of the filters that a waveform has been through."""
    corners = []
    for step in re.split(r"<\w+:activity\b", history):
        if "highpass_filter" in step:
            corners += _values("corner_frequency", step)
        elif "bandpass_filter" in step:
            corners += _values("lower_corner_frequency", step)
    return max(map(float, corners), default=None)


def _failure(file: Any, name: str) -> str | None:
    """Return why a waveform was rejected, if it was. A reviewer overrules gmprocess."""
    seed_id, tag = _parts(name)
    station = seed_id.rsplit(".", 2)[0]
    text = text_at(file, "AuxiliaryData", "TraceProcessingParameters", station, f"{seed_id}_{tag}")
    facts = json.loads(text or "{}")
    review = item_at(file, "AuxiliaryData", "review", station, f"{seed_id}_{tag}", "accepted")
    accepted = (
        facts.get("review", {}).get("accepted") if review is None else values_of(review).any()
    )
    if accepted is not None:
        return None if accepted else "a reviewer's decision"
    if "failure" not in facts:
        return None
    return str(facts["failure"].get("reason", "it gives no reason"))
