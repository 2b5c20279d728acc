"""SAC binary files, in either byte order. The header's unit, SCALE and peak are not dependable."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...._errors import InputError
from ...files import limits
from ...files.limits import check_limit
from ..channel import Channel, not_acceleration
from ..parsing.labels import day_of_year_time
from ..parsing.places import at_depth

_HEADER_BYTES = 632
_FOOTER_BYTES = {6: 0, 7: 176}
_UNDEFINED = -12345
_REALS = {"delta": 0, "b": 5, "stla": 31, "stlo": 32, "stdp": 34, "cmpaz": 57, "cmpinc": 58}
_INTEGERS = {"nvhdr": 6, "npts": 9, "iftype": 15, "idep": 16, "leven": 35}
_NAMES = {"kstnm": 440, "khole": 464, "kcmpnm": 600, "knetwk": 608}
_QUANTITIES = {6: "displacement", 7: "velocity", 50: "volts"}


def recognizes(data: bytes) -> bool:
    """Return whether the header's version word is SAC's."""
    return data[304:308] in (b"\6\0\0\0", b"\7\0\0\0", b"\0\0\0\6", b"\0\0\0\7")


def read(data: bytes) -> list[Channel]:
    """Return the file's channel."""
    if len(data) < _HEADER_BYTES:
        raise InputError("the file is cut short: it ends within its SAC header. Fetch it again.")
    order = "<" if data[304] else ">"
    reals = np.frombuffer(data, f"{order}f4", 70)
    integers = np.frombuffer(data, f"{order}i4", 40, offset=280).tolist()
    header = {name: reals[slot] for name, slot in _REALS.items()}
    header |= {name: integers[slot] for name, slot in _INTEGERS.items()}
    if header["iftype"] not in (1, _UNDEFINED) or header["leven"] == 0:
        raise InputError("it is a SAC file, but not of an evenly sampled time series.")
    count = header["npts"]
    check_limit(count, limits.MAX_SAMPLES, "samples")
    size = _HEADER_BYTES + 4 * count
    if count < 0 or len(data) not in (size, size + _FOOTER_BYTES[header["nvhdr"]]):
        raise InputError(
            f"the file is cut short or damaged: its SAC header announces {count:,} samples, but "
            f"it has room for {(len(data) - _HEADER_BYTES) // 4:,}. Fetch it again."
        )
    names = {name: _name(data[start : start + 8]) for name, start in _NAMES.items()}
    samples = np.frombuffer(data, f"{order}f4", count, _HEADER_BYTES).astype(np.float64)
    year, day, hour, minute, second, millisecond = integers[:6]
    begin = max(second, 0) + max(millisecond, 0) / 1000 + (_real(header, "b") or 0)
    channel = Channel(
        samples,
        _step(_real(header, "delta")),
        None,
        station=names["kstnm"],
        component=names["kcmpnm"],
        start_time=day_of_year_time(year, day, hour, minute, begin),
        seed_id=".".join(names[name] for name in ("knetwk", "kstnm", "khole", "kcmpnm")),
    )
    return [described(channel, header)]


def described(channel: Channel, header: Mapping[str, Any]) -> Channel:
    """Return the channel, given the place and direction in a SAC header."""
    if header.get("idep") in _QUANTITIES:
        raise not_acceleration(f"{_QUANTITIES[header['idep']]} (by its SAC header's IDEP)")
    channel.latitude, channel.longitude = _real(header, "stla"), _real(header, "stlo")
    code = str(channel.seed_id).split(".")[-2].strip("-")
    channel.placement = replace(at_depth(_real(header, "stdp")), code=code)
    channel.point(_real(header, "cmpinc"), _real(header, "cmpaz"))
    return channel


def _real(header: Mapping[str, Any], name: str) -> float | None:
    """Return a value as the shortest decimal that gives the same single-precision number."""
    value = float(str(header.get(name, _UNDEFINED)))
    return value if value != _UNDEFINED and np.isfinite(value) else None


def _step(delta: float | None) -> float | None:
    """Return the step of a whole sampling rate, where only single precision hides that."""
    if delta is None or not 1e-6 < delta < 1:
        return delta
    rate = round(1 / delta)
    return 1 / rate if abs(rate * delta - 1) < 1e-6 else delta


def _name(field: bytes) -> str:
    name = field.partition(b"\0")[0].decode("latin-1").strip()
    return "" if name == str(_UNDEFINED) else name
