"""Conversion between Records and ObsPy's Traces."""

from functools import partial
from typing import Any

import numpy as np

from ..._errors import InputError, warn
from ...records.record import Record, check_record
from ..directions import upward_name
from .formats import stationxml
from .formats.traces import import_obspy, trace_channel

_SAC_UNKNOWN = 5  # SAC's own code for acceleration means nm/s².
_CHANGES_OF_UNIT = ("integrate", "differentiate", "normalize", "remove_", "simulate")


def to_trace(record: Record) -> Any:
    """Return a record as an ObsPy Trace in m/s², which keeps its place and direction in SAC."""
    check_record(record)
    obspy = import_obspy("to_trace")
    network, _, station = (record.station or "").partition(".")
    if not station or len(network) > 2:
        network, station = "", record.station or ""
    name = record.component or ""
    horizontal = None if record.azimuth is None else 90.0
    sac = {
        "stla": record.latitude,
        "stlo": record.longitude,
        "cmpaz": record.azimuth,
        "cmpinc": 0.0 if record.vertical else horizontal,
        "idep": _SAC_UNKNOWN,
        "kuser0": "m/s2",
    }
    stats = {
        "delta": record.dt,
        "network": network,
        "station": station,
        "channel": upward_name(name) if record.vertical else name,
        "starttime": obspy.UTCDateTime(record.start_time or 0),
        "sac": {name: value for name, value in sac.items() if value is not None},
        "pygmsim": {
            "units": "m/s2",
            "start_s": record.start_s,
            "corrected": record.corrected,
            "corner_hz": record.lowest_usable_hz,
            "placement": record.placement,
        },
    }
    if record.latitude is not None and record.longitude is not None:
        stats["coordinates"] = {"latitude": record.latitude, "longitude": record.longitude}
    trace = obspy.Trace(np.array(record.acceleration), stats)
    trace.stats.pygmsim["starttime"] = trace.stats.starttime
    return trace


def from_trace(trace: Any, *, units: str | None = None, inventory: Any = None) -> Record:
    """Return an ObsPy Trace as a Record. `stats.calib` is not applied.

    Parameters
    ----------
    units
        The samples' unit, unless `to_trace` made the Trace or it holds raw counts. Say "counts"
        for counts that processing has turned into fractions.
    inventory
        For raw counts, a StationXML file or an ObsPy Inventory.

    """
    if not isinstance(trace, import_obspy("from_trace").Trace):
        raise InputError(f"from_trace takes one ObsPy Trace, not a {type(trace).__name__}.")
    try:
        channel = trace_channel(trace)
        if own := trace.stats.get("pygmsim"):
            channel.start_s = own["start_s"] + (trace.stats.starttime - own["starttime"])
            channel.corrected, channel.corner_hz = own.get("corrected", False), own.get("corner_hz")
            channel.placement = own.get("placement", channel.placement)
            steps = " ".join(trace.stats.get("processing", []))
            if not any(step in steps for step in _CHANGES_OF_UNIT):
                channel.units, channel.seed_id = own["units"], None
        search = partial(stationxml.inventories, inventory, list)
        channel = stationxml.calibrated(channel, units, search)
        record = channel.record(None, units)
    except InputError as error:
        raise InputError(f"Trace {trace.id}: {error}") from None
    # Samples that to_trace gave were a Record already.
    for doubt in channel.doubts if channel.seed_id else []:
        warn(f"Trace {trace.id}: {doubt}")
    return record
