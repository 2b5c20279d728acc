"""The prediction equations of Yamamoto and Baker (2013) for the thirteen parameters."""

import json
import math
from functools import cache
from importlib import resources
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, positive
from ..records.units import GRAVITY
from ..wavelets.parameters import NAMES, WaveletParameters, with_scores

MAGNITUDES = (6.0, 8.0)
DISTANCES_KM = (0.0, 100.0)
VS30S = (220.0, 760.0)
"""The ranges in which the model is meant to be used."""


def predict_parameters(
    magnitude: float, *, rrup_km: float, rhyp_km: float, vs30: float
) -> WaveletParameters:
    """Return the median parameters for a moment magnitude, two distances and Vs30 in m/s."""
    distances = (positive(rrup_km or 1e-9, "rrup_km"), positive(rhyp_km, "rhyp_km"))
    scores = predicted_scores(positive(magnitude, "magnitude"), *distances, positive(vs30, "vs30"))
    return with_scores(scores)


def predicted_scores(
    magnitude: float, rrup_km: ArrayLike, rhyp_km: ArrayLike, vs30: ArrayLike
) -> Floats:
    """Return the thirteen mean scores, along a last axis, with the energies in m²/s³."""
    rows = _published()["coefficients"]
    c = {term: np.array([rows[name][term] for name in NAMES[:12]]) for term in rows["energy"]}
    rrup, rhyp, vs = (np.asarray(x, dtype=np.float64)[..., None] for x in (rrup_km, rhyp_km, vs30))
    scores = (
        c["alpha"]
        + c["magnitude"] * magnitude
        + c["ln_magnitude"] * math.log(magnitude)
        + c["exp_magnitude"] * math.exp(magnitude)
        + c["rhyp_minus_rrup"] * (rhyp - rrup)
        + c["ln_distance"] * np.log(np.hypot(rrup, c["h_km"]))
        + c["ln_vs30"] * np.log(vs)
    )
    scores[..., :2] += 2 * math.log(GRAVITY)
    return np.concatenate([scores, np.full_like(scores[..., :1], _randomness()[0])], axis=-1)


def score_covariance(kind: Literal["within", "between"]) -> Floats:
    """Return the scores' 13 x 13 covariance within an earthquake, or between earthquakes."""
    covariance = np.zeros((len(NAMES), len(NAMES)))
    covariance[:12, :12] = _published()[f"{kind}_event_covariance"]
    covariance[12, 12] = _randomness()[1] if kind == "within" else 0
    return covariance


def _randomness() -> tuple[float, float]:
    """Return the mean and variance of the logarithm of the randomness."""
    published = _published()["randomness"]
    variance = math.log1p(published["variance"] / published["mean"] ** 2)
    return math.log(published["mean"]) - variance / 2, variance


@cache
def _published() -> Any:
    return json.loads((resources.files(__package__) / "yamamoto_baker_2013.json").read_bytes())
