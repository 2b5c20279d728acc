"""Pixels as a PNG file.

A plot's flat colours compress as well without PNG's filters, and choosing among those takes three
quarters of the usual encoder's time.
"""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS, _TRUE_COLOUR, _PER_METRE = 8, 2, 1
_METRES_PER_INCH = 0.0254
_EFFORT = 3


def encoded(rgba: NDArray[np.uint8], dpi: float) -> bytes:
    """Return the file for opaque pixels, (height, width, 4), from the top down."""
    from PIL import Image

    height, width = rgba.shape[:2]
    rgb = np.frombuffer(Image.fromarray(rgba).tobytes("raw", "RGB"), np.uint8)
    rows = np.zeros((height, 1 + 3 * width), np.uint8)  # A leading zero says "no filter".
    rows[:, 1:] = rgb.reshape(height, -1)
    density = round(dpi / _METRES_PER_INCH)
    chunks = {
        b"IHDR": struct.pack(">2I2B3x", width, height, _BITS, _TRUE_COLOUR),
        b"pHYs": struct.pack(">2IB", density, density, _PER_METRE),
        b"IDAT": zlib.compress(rows.data, _EFFORT),
        b"IEND": b"",
    }
    return _SIGNATURE + b"".join(_chunk(kind, data) for kind, data in chunks.items())


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
