"""What every command leaves beside its data: the report and the summary."""

import gc
import json
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._version import __version__
from ..network.station_measures import StationMeasures
from ..network.stations import Stations
from ..report.page import Page
from .folder import REPORT, SUMMARY, OutputFolder
from .terminal import say

FORMAT_VERSION = 1

_NO_BEARING = ("command", "warnings", "overwrite", "workers", "scheduler", "title")


class Results(OutputFolder):
    """A folder of results that `finish` completes."""

    def finish(
        self,
        page: Page | Callable[[], Page],
        headline: Mapping[str, object],
        *used: Stations | StationMeasures | None,
    ) -> None:
        """Write the report and the summary, and put the run in place of any earlier one.

        A function that gives the page is called only if a report is wanted. The headline figures
        go into summary.json under their own names. The warnings, and what became of the stations,
        go into both files.
        """
        options = dict(vars(self.arguments))
        command, warnings = options.pop("command"), options.pop("warnings")
        stations = next((each for each in used if isinstance(each, Stations)), None)
        if self.reported:
            with _uncollected():
                page = page if isinstance(page, Page) else page()
            page.notes(warnings, stations, self._facts())
            self.path(REPORT).write_text(page.html(), encoding="utf-8", errors="replace")
        summary = {
            "format_version": FORMAT_VERSION,
            "version": __version__,
            "command": command,
            "options": options,
            "seed": options.get("seed"),
            **headline,
            "excluded_stations": {
                name: why for each in used if each for name, why in each.excluded.items()
            },
            "processed_stations": stations.processing if stations else {},
            "warnings": warnings,
        }
        self.path(SUMMARY).write_text(json.dumps(_plain(summary), indent=2) + "\n")
        self.publish()
        say(f"Wrote {self.folder / (REPORT if self.reported else SUMMARY)}")

    def _facts(self) -> dict[str, str]:
        """Return the inputs and the options that were used, by their flags."""
        facts = {flag: " ".join(map(str, paths)) for flag, paths in self.inputs.named.items()}
        for name, value in vars(self.arguments).items():
            if name not in _NO_BEARING and value is not None and value is not False:
                facts.setdefault(
                    f"--{name.replace('_', '-')}", "yes" if value is True else str(value)
                )
        return facts


@contextmanager
def _uncollected() -> Iterator[None]:
    """Pause the garbage collector, which plotting's many small objects would keep at work."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _plain(value: Any) -> Any:
    """Return a value as strict JSON can hold it, with null for NaN."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | None) else str(value)
