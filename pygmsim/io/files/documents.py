"""Text, JSON and XML, read so that a faulty or hostile file gives a plain error."""

import json
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..._errors import InputError, warn
from .content import FALLBACK_ENCODING, marked_encoding

_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before any complaint about its content."""
    try:
        yield
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not JSON ({error.msg}). Names take straight "
            "double quotes, numbers a decimal point, and the last item no comma; no comments."
        ) from None
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise InputError(f"{path}, line {error.lineno}: this is not XML ({reason}).") from None
    except (ValueError, OverflowError, RecursionError) as error:
        ending = "" if isinstance(error, InputError) else "."
        raise InputError(f"{path}: {plain_words(error).rstrip(ending)}{ending}") from None


def plain_words(error: Exception) -> str:
    """Return what an error in reading a document means to whoever has the document."""
    if isinstance(error, RecursionError):
        return "it is nested too deeply"
    if isinstance(error, OverflowError) or "set_int_max_str_digits" in str(error):
        return "a number in it is too large"
    return f"it lacks {error}" if isinstance(error, KeyError) else str(error)


def decoded(path: Path, content: bytes) -> str:
    """Return a file's text, by its byte-order mark or its XML declaration if it is not UTF-8."""
    encoding = marked_encoding(content)
    if encoding is None and (declared := _DECLARED.match(content)):
        with suppress(LookupError, UnicodeError):
            return content.decode(declared[1].decode())
    if encoding is None:
        warn(f"{path} is not in Unicode and was read as Windows-1252. Save it as UTF-8.")
    text = content.decode(encoding or FALLBACK_ENCODING, errors="replace").rstrip("\x1a")
    return text if "\n" in text else text.replace("\r", "\n")


def parsed_xml(text: str) -> Element:
    """Return the root, with no prefixes to its names. Nothing is expanded and nothing fetched."""

    def refuse(name: str, *_: object) -> None:
        raise InputError(f"it has the XML entity {name}, and entities are not expanded. Remove it.")

    def start(name: str, attributes: dict[str, str]) -> None:
        builder.start(name.rpartition(":")[2], attributes)

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.specified_attributes = True  # A default would be copied into every element.
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda name: builder.end(name.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    parser.Parse(text.lstrip(), True)
    return builder.close()


def number(value: Any, name: str) -> float:
    """Return a finite number from a number or its text. `name` is what an error calls it."""
    if value is None:
        raise InputError(f"{name} is missing.")
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, bool) and "_" not in str(value) and math.isfinite(float(value)):
            return float(value)
    raise InputError(f"{name} is {value!r:.40}, which is not a plain decimal number.")


def numbers(get: Callable[[str], Any], owner: str, *names: str) -> list[float]:
    """Return the numbers that a look-up, such as an element's `get`, gives for some names."""
    return [number(get(name), f"{owner}'s {name}") for name in names]


def instant(value: Any, name: str) -> datetime | None:
    """Return the time in ISO 8601 text, or None for none."""
    if value is None:
        return None
    text = str(value).strip().removesuffix("UTC").strip()
    if ":" in text:
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    raise InputError(f"{name} is {value!r}. Write it like 2020-03-18T13:09:31Z.")
