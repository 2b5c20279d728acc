"""What other earthquakes have shown of the ground at some sites."""

from dataclasses import dataclass, field

import numpy as np

from ..._arrays import Floats
from ..._errors import InputError
from ...geometry.sites import Sites
from . import intensity
from .field import Field
from .layout import MEAN

_PERIODS = slice(2, None)


@dataclass(frozen=True, eq=False)
class Amplification:
    """How much each site's spectrum repeats above what its distance and Vs30 lead one to expect.

    Attributes
    ----------
    periods
        In s.
    median, std
        The factor, and the standard deviation of its natural logarithm, as (sites, periods). The
        deviation is NaN at a period of which the other earthquakes tell nothing.

    """

    sites: Sites
    periods: Floats = field(repr=False)
    median: Floats = field(repr=False)
    std: Floats = field(repr=False)


def learned_amplification(fitted: Field | None, sites: Sites, vertical: bool) -> Amplification:
    """Return the amplification of the mean horizontal, or of the vertical, at completed sites."""
    if fitted is None or fitted.observations.related is None:
        raise InputError("A site's amplification is learned from other earthquakes: give others.")
    layout = fitted.expectation.layout
    if vertical and not layout.vertical:
        raise InputError("The model has no vertical: use component='all' or 'vertical'.")
    picks = np.eye(len(layout.entries))[:, layout.upward if vertical else MEAN]
    mean, variance = fitted.estimate(sites, picks[:, intensity.SPECTRUM][:, _PERIODS], common=True)
    std = np.where(variance > 0, np.sqrt(variance), np.nan)
    return Amplification(sites, intensity.PERIODS[_PERIODS], np.exp(mean), std)
