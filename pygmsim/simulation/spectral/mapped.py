"""The intensity measures that maps show."""

from ...records.measures import TABLE_PERIODS
from ...records.units import GRAVITY
from . import intensity

MAPPED = {
    "pga_g": (intensity.PGA, 1 / GRAVITY),
    "pgv_cm_s": (intensity.PGV, 100.0),
    "d5_95_s": (intensity.D5_95, 1.0),
    **{f"psa_{t:g}s_g": (intensity.NAMES.index(f"psa_{t:g}"), 1 / GRAVITY) for t in TABLE_PERIODS},
}
"""By the name of its column, each measure's variable, and the factor from SI to its unit."""

MAPPED_VARIABLES = [*range(intensity.SCORES.stop), *(entry for entry, _ in MAPPED.values())]
"""The thirteen scores, and then those."""
