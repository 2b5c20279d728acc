"""Choosing a reader by a file's content."""

import re

from ..._errors import InputError
from .channel import Channel
from .formats import (
    afad,
    bbp,
    bhrc,
    columns,
    cosmos,
    csmip,
    csmnc,
    cwb,
    esm,
    geonet,
    itaca,
    knet,
    mseed,
    peer,
    sac,
    smc,
    stationxml,
    unam,
    usc,
)
from .parsing.text import Text

# SMC comments may quote a PEER header, so PEER comes late.
_TEXT_FORMATS = (
    knet,
    esm,
    afad,
    itaca,
    cosmos,
    geonet,
    csmip,
    usc,
    bhrc,
    unam,
    csmnc,
    smc,
    cwb,
    peer,
    bbp,
)


class MetadataError(InputError):
    """A file that describes records, where a record was expected."""


def is_agency_format(head: bytes, name: str) -> bool:
    """Return whether a file begins as a record does, in any format but plain columns."""
    if mseed.recognizes(head) or sac.recognizes(head):
        return True
    text = Text(head, name)
    return text.has_more() and any(module.recognizes(text) for module in _TEXT_FORMATS)


def channels(data: bytes, name: str) -> list[Channel]:
    """Return a file's channels of acceleration. Its name counts only where its content is mute."""
    if mseed.recognizes(data):
        return mseed.read(data)
    if sac.recognizes(data):
        return sac.read(data)
    if stationxml.recognizes(data):
        raise MetadataError("it is StationXML, not a record. Name the MiniSEED file beside it.")
    text = Text(data, name)
    if not text.has_more():
        raise InputError("the file is empty.")
    only_padding = text.padded and len(text.data) < 20
    if only_padding or len(re.findall(rb"[\0-\x08]", text.data[:1000])) > 20:
        raise InputError("it is a binary file, but neither SAC nor MiniSEED.")
    reader = next((module for module in _TEXT_FORMATS if module.recognizes(text)), columns)
    found: list[Channel] = reader.read(text)
    return found
