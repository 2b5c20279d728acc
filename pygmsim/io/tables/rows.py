"""The rows of a text table or a workbook, however it was saved."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..._errors import InputError
from ..files.content import FALLBACK_ENCODING
from ..files.limits import MAX_UNPACKED_BYTES, check_limit

Rows = Iterator[tuple[int, list[str]]]
"""Each row's number, as an editor shows it, and its cells."""

_DELIMITERS = ",;\t|"
_NOT_TABLES = {
    rb"\xd0\xcf\x11\xe0": "an old or locked Excel workbook. Save it as .xlsx or CSV",
    rb"\x89HDF|CDF[\1\2\5]|II[*+]\0|MM\0[*+]": (
        "a raster or an HDF5 file, not a table. A Vs30 map goes to --vs30, and ASDF to --stations"
    ),
    rb"\0\0\x27\n|SQLite format 3\0": "a GIS layer. Export its points as CSV, with their places",
    rb'(?:\xef\xbb\xbf)?[\s\[]{0,99}\{\s{0,99}"': "JSON, not a table. Give CSV or .xlsx",
    rb"(?:\xef\xbb\xbf)?<\?xml": "XML, not a table. Give CSV or .xlsx",
}


def is_workbook(content: bytes) -> bool:
    """Return whether the bytes are a zip archive, as an .xlsx workbook is."""
    return content.startswith(b"PK\x03\x04")


def text_readings(path: Path, content: bytes, encoding: str) -> Iterator[Rows]:
    """Yield the file's rows once for each delimiter that it might have."""
    for start, kind in _NOT_TABLES.items():
        if re.match(start, content):
            raise InputError(f"{path} is {kind}.")
    for delimiter in _DELIMITERS + " ":
        yield _text_rows(path, content, encoding, delimiter)


def workbook_readings(path: Path, content: bytes) -> Iterator[Rows]:
    """Yield the rows of each visible sheet of an .xlsx workbook."""
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{path} is a workbook. Save it as CSV, or run: pip install 'pygmsim[excel]'"
        ) from None
    with _workbook_errors(path):
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist())
    check_limit(unpacked, MAX_UNPACKED_BYTES, f"unpacked bytes in {path}")
    with _workbook_errors(path):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield _sheet_rows(path, sheet)


def _text_rows(path: Path, content: bytes, encoding: str, delimiter: str) -> Rows:
    errors = "replace" if encoding == FALLBACK_ENCODING else "strict"
    try:
        lines = io.TextIOWrapper(io.BytesIO(content), encoding, errors, newline="")
    except LookupError:
        raise InputError(f"{encoding!r} is not an encoding. Try cp1252, cp932 or utf-8.") from None
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = line = 0
    try:
        for cells in reader:
            # A cell may run over several lines, but not over what look like further rows.
            if reader.line_num > line + 1 and _swallows_rows(cells, delimiter):
                raise csv.Error
            number, line = number + 1, reader.line_num
            yield number, cells
    except UnicodeError:
        raise InputError(f"{path} is not text in {encoding}. Save it as UTF-8.") from None
    except csv.Error:
        raise InputError(
            f"{path}, row {number + 1}: this is not a row of a table. Is a quotation mark open?"
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    later_lines = (line for cell in cells for line in cell.splitlines()[1:])
    return any(line.count(delimiter) >= max(2, len(cells) - 1) for line in later_lines)


def _sheet_rows(path: Path, sheet: Any) -> Rows:
    sheet.reset_dimensions()  # Some programs state too small a size, which would hide rows.
    width = 0
    with _workbook_errors(path):
        for number, cells in enumerate(sheet.iter_rows(), 1):
            width = max(width, len(cells))
            yield number, [_cell_text(cell) for cell in cells] + [""] * (width - len(cells))


def _cell_text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if type(cell.value) is int and set(cell.number_format) == {"0"}:
        return str(cell.value).zfill(len(cell.number_format))
    return str(cell.value)


@contextmanager
def _workbook_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # A damaged workbook raises errors of a dozen kinds.
        raise InputError(
            f"{path} is not a readable .xlsx workbook ({error}). Save it again as CSV."
        ) from None
