"""MiniSEED, through ObsPy."""

import re
import warnings
from io import BytesIO
from typing import Any

from ...._errors import InputError
from ...files import limits
from ...files.limits import check_limit
from ..channel import Channel
from .traces import import_obspy, trace_channel

_SHORTEST_RECORD = 128
_START = rb"[\d \0]{6}[DRQM][ \0]"
_RECORD = re.compile(_START + rb"[ -~\0]{12}.?[\x07\x08]", re.DOTALL)


def recognizes(data: bytes) -> bool:
    """Return whether the file starts as a data record does: number, quality, names and year."""
    return _RECORD.match(data) is not None


def read(data: bytes) -> list[Channel]:
    """Return each channel, as a rule in raw counts."""
    _check_codes(data)
    headers = _stream(data, headonly=True)
    if not headers:
        raise InputError("it is MiniSEED, but holds no time series.")
    check_limit(sum(trace.stats.npts for trace in headers), limits.MAX_SAMPLES, "samples")
    if len(data) % min(trace.stats.mseed.record_length for trace in headers):
        raise InputError("the file is cut short: its last MiniSEED record is not whole.")
    stream = _stream(data, headonly=False)
    traces: dict[str, Any] = {}
    for trace in stream:
        if traces.setdefault(trace.id, trace) is not trace:
            raise InputError(
                f"{trace.id} has a gap or an overlap at {trace.stats.starttime}. Merge or trim "
                "it with ObsPy, and use gm.from_trace."
            )
    return [trace_channel(trace) for trace in traces.values()]


def _check_codes(data: bytes) -> None:
    """Refuse codes that are not ASCII, on which ObsPy prints a traceback and loses the fault."""
    for start in range(0, len(data), _SHORTEST_RECORD):
        if re.match(_START, head := data[start : start + 20]) and not head.isascii():
            raise InputError(f"the MiniSEED record at byte {start:,} is damaged. Fetch it again.")


def _stream(data: bytes, headonly: bool) -> Any:
    obspy = import_obspy("Reading MiniSEED")
    # ObsPy only warns when it skips a damaged record, or when a checksum fails.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            stream = obspy.read(BytesIO(data), format="MSEED", headonly=headonly)
            stream.traces = [trace for trace in stream if trace.stats.sampling_rate]  # Not logs.
            # This joins only pieces that abut, or that repeat the same samples.
            stream = stream if headonly else stream.merge(method=-1)
            faults = [str(w.message) for w in caught if "MSEED" in w.category.__name__]
        except Exception as error:  # Damage raises errors of many kinds, Exception among them.
            faults = [str(error)]
    if faults:
        reason = " ".join(faults[0].split())[:200]
        raise InputError(f"the MiniSEED file is damaged or cut short ({reason}). Fetch it again.")
    return stream
