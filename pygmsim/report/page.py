"""A report as one HTML file that needs no network and runs no script."""

import base64
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib import resources
from typing import TYPE_CHECKING
from urllib.parse import quote

import numpy as np

from .._version import __version__
from ..network.station_measures import StationMeasures
from ..network.stations import Stations
from .style import png_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PIXELS_PER_INCH = 100
_NOT_KNOWN = "–"
_LONGEST_NAME, _WIDE_COLUMNS = 34, 9
_NUMBER = re.compile(rf"[-+−±]?\d[\d.,]*(e[-+]?\d+)?( ?%)?|{_NOT_KNOWN}|")
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Page:
    """A report, built from the top down. All text is plain: it is escaped, never markup."""

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._title, self._subtitle = title, subtitle
        self._parts: list[str] = []
        self._sections: list[str] = []
        self._figures = 0
        self._left_out: dict[str, str] = {}

    def heading(self, text: str) -> None:
        """Start a section, which the list at the top links to."""
        self._sections.append(text)
        self._parts.append(f'<h2 id="section-{len(self._sections)}">{escape(text)}</h2>')

    def subheading(self, text: str) -> None:
        """Start a part of a section."""
        self._parts.append(f"<h3>{escape(text)}</h3>")

    def paragraph(self, text: str) -> None:
        """Add a paragraph."""
        self._parts.append(f"<p>{escape(text)}</p>")

    def caution(self, text: str) -> None:
        """Add a paragraph that no reader should miss."""
        self._parts.append(f'<p class="caution">{escape(text)}</p>')

    def link(self, path: str, text: str) -> None:
        """Add a paragraph that ends in a link to a file beside the report."""
        self._parts.append(f'<p>{escape(text)} <a href="{quote(path)}">{escape(path)}</a></p>')

    def code(self, text: str) -> None:
        """Add a command, as it is typed."""
        self._parts.append(f"<pre>{escape(text)}</pre>")

    def bullets(self, items: Iterable[str]) -> None:
        """Add a list."""
        self._parts.append(f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>")

    def headline(self, figures: Mapping[str, object]) -> None:
        """Add a row of large figures, each above its label."""
        cards = (
            f"<div><dt>{escape(label)}</dt><dd>{_shown(value)}</dd></div>"
            for label, value in figures.items()
        )
        self._parts.append(f'<dl class="headline">{"".join(cards)}</dl>')

    def facts(self, facts: Mapping[str, object]) -> None:
        """Add a list of facts, each beside its label."""
        rows = (f"<dt>{escape(label)}</dt><dd>{_shown(fact)}</dd>" for label, fact in facts.items())
        self._parts.append(f'<dl class="facts">{"".join(rows)}</dl>')

    def table(
        self, header: Sequence[str], rows: Iterable[Iterable[object]], caption: str = ""
    ) -> None:
        """Add a table. Floats show three significant digits; give text for any other format."""
        cells = [[_shown(value) for value in row] for row in rows]
        kinds = [
            ' class="number"' if all(_NUMBER.fullmatch(row[at]) for row in cells) else ""
            for at in range(len(header))
        ]

        looks = ["named"] * all(len(row[0]) <= _LONGEST_NAME for row in cells)
        looks += ["wide"] * (len(header) >= _WIDE_COLUMNS)

        def line(tag: str, row: Iterable[str]) -> str:
            pairs = zip(kinds, row, strict=True)
            return f"<tr>{''.join(f'<{tag}{kind}>{cell}</{tag}>' for kind, cell in pairs)}</tr>"

        self._parts.append(
            f"<figure>{f'<figcaption>{escape(caption)}</figcaption>' if caption else ''}"
            f'<div class="scroll"><table class="{" ".join(looks)}">'
            f"<thead>{line('th', map(escape, header))}</thead>"
            f"<tbody>{''.join(line('td', row) for row in cells)}</tbody></table></div></figure>"
        )

    def figure(self, figure: "Figure", caption: str) -> None:
        """Add a matplotlib figure, numbered, with its caption."""
        self._figures += 1
        width, height = (round(inches * _PIXELS_PER_INCH) for inches in figure.get_size_inches())
        image = base64.b64encode(png_bytes(figure)).decode()
        self._parts.append(
            f'<figure><img alt="{escape(caption)}" width="{width}" height="{height}" '
            f'src="data:image/png;base64,{image}">'
            f"<figcaption><b>Figure {self._figures}.</b> {escape(caption)}</figcaption></figure>"
        )

    def left_out(self, stations: Stations | StationMeasures | None) -> None:
        """Keep the stations that were excluded from these, for `notes` to list."""
        self._left_out |= stations.excluded if stations else {}

    def notes(
        self,
        warnings: Sequence[str],
        stations: Stations | StationMeasures | None = None,
        options: Mapping[str, str] | None = None,
    ) -> None:
        """Put the warnings before all else, and add the section on the input and the options."""
        if warnings:
            items = "".join(f"<li>{escape(warning)}</li>" for warning in warnings)
            self._parts.insert(0, f'<div class="caution"><b>Warnings</b><ul>{items}</ul></div>')
        self.left_out(stations)
        self.heading("Notes on the input")
        if options:
            self.table(["Option", "Value"], options.items(), "The inputs and options of this run.")
        if self._left_out:
            self.subheading("Stations left out")
            self.table(["Station", "Reason"], self._left_out.items())
        elif stations:
            self.paragraph("No station was left out.")
        if not warnings:
            self.paragraph("There were no warnings.")
        if isinstance(stations, Stations) and stations.processing:
            self.subheading("Records that were processed")
            self.table(["Station", "What was done"], stations.processing.items())

    def html(self) -> str:
        """Return the whole page."""
        style = resources.files(__package__).joinpath("page.css").read_text(encoding="utf-8")
        links = (
            f'<a href="#section-{number}">{escape(text)}</a>'
            for number, text in enumerate(self._sections, 1)
        )
        lines = [
            '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            f"<title>{escape(self._title)}</title><style>{style}</style></head><body>",
            f"<header><h1>{escape(self._title)}</h1><p>{escape(self._subtitle)}</p>",
            f"<nav>{''.join(links)}</nav></header><main>",
            *self._parts,
            f"</main><footer>Made with pygmsim {__version__}.</footer></body></html>\n",
        ]
        return "\n".join(lines)


def _shown(value: object) -> str:
    if isinstance(value, float | np.floating):
        if math.isnan(value):
            return _NOT_KNOWN
        return f"{value:,.0f}" if 99.95 <= abs(float(value)) < 1e9 else f"{value:#.3g}"
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return f"{value:,}"
    return _NOT_KNOWN if value is None else escape(str(value))
