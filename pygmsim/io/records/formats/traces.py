"""ObsPy, which is optional, and the channels of its Traces."""

from datetime import UTC
from typing import Any

import numpy as np

from ...._errors import InputError
from ..channel import Channel
from . import sac


def import_obspy(purpose: str) -> Any:
    """Return the obspy module, or explain how to install it."""
    try:
        import obspy
    except ImportError:
        raise InputError(f"{purpose} needs ObsPy. Run: pip install 'pygmsim[obspy]'") from None
    return obspy


def trace_channel(trace: Any) -> Channel:
    """Return a Trace's samples as they are, with what its stats say of them."""
    stats = trace.stats
    if np.ma.is_masked(trace.data) or trace.data.dtype.kind not in "iuf":
        raise InputError(f"{trace.id} has gaps, or is not numbers. Fill or trim it first.")
    channel = Channel(
        np.array(trace.data, dtype=np.float64),
        float(stats.delta),
        None if trace.data.dtype.kind == "f" else "counts",
        station=".".join(filter(None, (stats.network, stats.station))),
        component=stats.channel,
        # A Trace without a start has the Unix epoch for one.
        start_time=stats.starttime.datetime.replace(tzinfo=UTC) if stats.starttime.ns else None,
        seed_id=trace.id,
    )
    sac.described(channel, stats.get("sac", {}))
    if place := stats.get("coordinates"):
        channel.latitude, channel.longitude = place.get("latitude"), place.get("longitude")
    return channel
