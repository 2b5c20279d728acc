"""Tables of sites, and OpenQuake's site model in XML."""

import os
import re
from dataclasses import replace
from pathlib import Path

from ..._errors import InputError
from ..._tables.in_memory import Columns
from ..._tables.table import Table
from ...geometry.site_columns import SITE_COLUMNS
from ..files.archives import unpacked_bytes
from ..files.content import PathLike
from ..files.documents import decoded, naming, parsed_xml
from ..files.limits import MAX_FILE_BYTES, MAX_SITES, MAX_UNPACKED_BYTES, check_limit
from .table import read_table

_NRML = re.compile(rb"(?s)[^<]{0,20}(<[?!].{0,2000})?<nrml")


def site_table(path: PathLike | Columns, encoding: str | None) -> Table:
    """Return the columns of sites in a table or a site model."""
    if not isinstance(path, str | os.PathLike):
        return read_table(path, SITE_COLUMNS, most_rows=MAX_SITES)
    path = Path(path)
    content = unpacked_bytes(path, MAX_UNPACKED_BYTES)
    if not _NRML.match(content):
        return read_table(
            path, SITE_COLUMNS, most_rows=MAX_SITES, encoding=encoding, content=content
        )
    check_limit(len(content), MAX_FILE_BYTES, f"bytes in {path}")
    text = decoded(path, content)
    with naming(path):
        if not (sites := parsed_xml(text).findall("siteModel/site")):
            raise InputError("it is OpenQuake's XML, but holds no siteModel with sites.")
    names = dict.fromkeys(name for site in sites for name in site.attrib)
    columns = {name: [site.get(name) for site in sites] for name in names}
    table = read_table(columns, SITE_COLUMNS, most_rows=MAX_SITES)
    return replace(table, path=path, row_numbers=table.row_numbers + 1)
