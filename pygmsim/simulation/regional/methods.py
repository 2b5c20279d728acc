"""What a regional method decides: what to take from a record, and how to make one again."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from ..._arrays import Floats
from ...geostat.factors import FactorModel
from ...records.record import Record
from .drift import Term
from .presets import Preset


@dataclass(frozen=True, eq=False)
class Residuals:
    """The stations' departures from the published model, for a method to fit a covariance to.

    `share` is the variance to expect of them, over that of one component: the sum and the
    difference of two components are fitted apart, and the difference varies less.
    """

    positions: Floats
    values: Floats
    drift: Floats | None
    share: float = 1.0


class Method(Protocol):
    """A way from records to variables that can be kriged, and from those back to motions.

    The first thirteen variables are the wavelet parameters' scores.
    """

    terms: ClassVar[tuple[Term, ...]]

    def variables(self, record: Record) -> Floats:
        """Return one record's variables."""

    def trusted(self, variables: Floats, lowest_usable_hz: Floats) -> Floats:
        """Return the stations' variables, less what lies below their usable frequencies."""

    def expected(self, scores: Floats) -> Floats:
        """Return the variables, but for constants, at sites with these published scores."""

    def factor_model(self, residuals: Residuals, preset: Preset | None) -> FactorModel:
        """Return the variables' covariance: fitted, or shaped as the preset if one is given."""

    def motion(self, variables: Floats, random: np.random.Generator) -> Record:
        """Return a random motion, with its time counted from the onset."""
