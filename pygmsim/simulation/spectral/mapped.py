"""The variables of a signature that maps show."""

from ...records.measures import TABLE_PERIODS
from ...records.units import GRAVITY
from . import signature

MAPPED = {
    "pga_g": (signature.PGA, 1 / GRAVITY),
    "pgv_cm_s": (signature.PGV, 100.0),
    "d5_95_s": (signature.D5_95, 1.0),
    **{f"psa_{t:g}s_g": (signature.NAMES.index(f"psa_{t:g}"), 1 / GRAVITY) for t in TABLE_PERIODS},
}
"""By the name of its column, each measure's variable, and the factor from SI to its unit."""

MAPPED_VARIABLES = [*range(signature.SCORES.stop), *(entry for entry, _ in MAPPED.values())]
"""The thirteen scores, and then those."""
