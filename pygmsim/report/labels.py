"""The words that reports use for earthquakes, methods, measures and parameters."""

import math
import re
from collections.abc import Sequence

from ..geometry.event import Event
from ..wavelets.parameters import NAMES, UNITS

_MEASURES = {
    "pga_g": ("PGA", "g"),
    "pgv_cm_s": ("PGV", "cm/s"),
    "pgd_cm": ("PGD", "cm"),
    "d5_95_s": ("Duration", "s"),
    "arias_m_s": ("Arias", "m/s"),
    "cav_m_s": ("CAV", "m/s"),
    "velocity_d5_75_s": ("Velocity duration", "s"),
}
_ENDINGS = ("_cm_s", "_m_s", "_cm", "_m", "_g", "_s")
_GROUP_PARAMETERS = {
    "mean_energy": "Mean packet energy",
    "time_mean": "Mean time",
    "time_std": "Spread in time",
    "frequency_mean": "Mean frequency",
    "frequency_std": "Spread in frequency",
    "correlation": "Time–frequency correlation",
}
_UNBROKEN = "\N{NO-BREAK SPACE}"
_UNITS = {"m2/s3": " (m²/s³)", "1": ""}


def event_title(event: Event) -> str:
    """Return the earthquake's name, if it has one, and its magnitude."""
    return f"{event.name or 'Earthquake'}, magnitude {event.magnitude:g}"


def joined(names: Sequence[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def percent(fraction: float) -> str:
    """Return a fraction as a whole percentage, or a dash if it is not known."""
    return "–" if math.isnan(fraction) else f"{100 * fraction:.0f} %"


def short(name: str, most: int = 22) -> str:
    """Return a site's name on one line, cut to fit in a plot. Its end often tells it apart."""
    name = " ".join(name.split())
    return name if len(name) <= most else f"{name[: most - 6]}…{name[-5:]}"


def psa_period(column: str) -> float | None:
    """Return the period, in s, of a column of the response spectrum; None for any other."""
    found = re.fullmatch(r"psa_([\d.]+)s_g", column)
    return float(found[1]) if found else None


def measure_label(column: str, *, unit: bool = True) -> str:
    """Return the name, and the unit, of a measure's column. Any column has one."""
    if (period := psa_period(column)) is not None:
        name, symbol = _UNBROKEN.join(["PSA", f"{period:g}", "s"]), "g"
    elif found := re.fullmatch(r"ductile_([\d.]+)s_cm", column):
        name, symbol = f"Ductile displacement, {found[1]}{_UNBROKEN}s", "cm"
    elif found := re.fullmatch(r"fourier_([\d.]+)_([\d.]+)hz_cm_s", column):
        name, symbol = f"Fourier amplitude, {found[1]} to {found[2]}{_UNBROKEN}Hz", "cm/s"
    else:
        name, symbol = _MEASURES.get(column) or _spelt_out(column)
    return f"{name} ({symbol})" if unit and symbol else name


def _spelt_out(column: str) -> tuple[str, str]:
    ending = next((ending for ending in _ENDINGS if column.endswith(ending)), "")
    words = re.sub(
        r"(?<=\d)(s|hz)\b", rf"{_UNBROKEN}\1", column.removesuffix(ending).replace("_", " ")
    )
    return words.capitalize().replace("hz", "Hz"), ending[1:].replace("_", "/")


def parameter_label(name: str, *, unit: bool = True) -> str:
    """Return the name, and the unit, of one of the thirteen parameters."""
    group, _, rest = name.partition("_")
    words = f"{_GROUP_PARAMETERS[rest]}, {group}" if rest else name.capitalize()
    symbol = UNITS[NAMES.index(name)]
    return words + _UNITS.get(symbol, f" ({symbol})") * unit
