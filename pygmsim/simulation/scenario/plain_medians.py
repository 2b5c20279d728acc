"""The median peaks, spectra and durations of Yamamoto and Baker's motions, found by making some."""

from functools import lru_cache

import numpy as np

from ..._arrays import Floats
from ..._random import generator
from ...geometry.event import Event
from ...geometry.sites import Sites
from ...prediction.yamamoto_baker import predicted_scores
from ...wavelets.parameters import NAMES, with_scores
from ...wavelets.synthesis import synthesize
from ..site_terms import published_scores
from ..spectral.intensity import measured
from ..spectral.prior import PUBLISHED

_MOTIONS = 120

# For one magnitude, these scores carry all that the model knows of a site.
_TELLING = [NAMES.index(name) for name in ("energy", "major_time_mean", "major_frequency_mean")]


def plain_medians(event: Event, sites: Sites) -> Floats:
    """Return the medians of the PUBLISHED variables at completed sites."""
    return _terms(published_scores(event, sites)) @ _coefficients(event.magnitude)


@lru_cache(maxsize=8)
def _coefficients(magnitude: float) -> Floats:
    random = generator(0)
    distance, vs30 = np.exp(random.uniform(np.log([2, 200]), np.log([150, 1000]), (_MOTIONS, 2))).T
    scores = predicted_scores(magnitude, distance, distance + random.uniform(0, 30, _MOTIONS), vs30)
    motions = (synthesize(with_scores(row), seed) for seed, row in enumerate(scores))
    values = np.array([measured(motion).values[PUBLISHED] for motion in motions])
    coefficients: Floats = np.linalg.lstsq(_terms(scores), values, rcond=None)[0]
    return coefficients


def _terms(scores: Floats) -> Floats:
    return np.column_stack([np.ones(len(scores)), scores[:, _TELLING]])
