"""File names made from the names of sites."""

import re
import unicodedata
from collections.abc import Iterable

_MOST_BYTES = 80
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def file_stems(names: Iterable[str]) -> list[str]:
    """Return a file name, without a suffix, for each name: as like it as is safe on any system.

    A stem holds only letters, digits, "_", "-" and inner dots. Stems that would be the same on
    a disk that ignores case end in "~2", "~3" and so on, so they stay distinct with any ending.
    """
    uses: dict[str, int] = {}
    stems = []
    for name in names:
        stem = _safe(name)
        key = stem.upper().casefold()
        uses[key] = count = uses.get(key, 0) + 1
        stems.append(stem if count == 1 else f"{stem}~{count}")
    return stems


def _safe(name: str) -> str:
    stem = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFKC", name))
    stem = stem.encode()[:_MOST_BYTES].decode(errors="ignore").lstrip(".-").rstrip(".")
    return f"_{stem}" if not stem or _RESERVED.match(stem) else stem
