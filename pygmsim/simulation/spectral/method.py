"""The spectral method: krige whole signatures, and steer each motion to its own draw."""

from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np

from ..._arrays import Floats
from ..._random import generator
from ...geostat.factors import FactorModel, correlated
from ...geostat.fields import matrix_root
from ...geostat.kriging import Cokriging
from ...geostat.likelihood import fit_by_likelihood
from ...prediction.yamamoto_baker import predicted_scores, score_covariance
from ...records.record import Record
from ...wavelets.parameters import with_scores
from ...wavelets.synthesis import synthesize
from ..regional.drift import Term, attenuation, ln_vs30, spreading
from ..regional.methods import Residuals
from ..regional.presets import LMC_RANGES_KM, Preset
from . import signature
from .steering import steered_motion

RANGES_KM = (3.0, 15.0, 75.0)

# How many stations' worth of weight the published model's covariance has beside the stations' own.
_PUBLISHED_WEIGHT = 2
_PUBLISHED_MOTIONS = 150
_PRESET_NUGGET = 0.05


@dataclass(frozen=True)
class Spectral:
    """Each variable of the signature is kriged by itself, and all are drawn together."""

    wavelet: str = "meyer"
    terms: ClassVar[tuple[Term, ...]] = (spreading, attenuation, ln_vs30)

    def variables(self, record: Record) -> Floats:
        """Return the record's signature."""
        return signature.signature(record, self.wavelet)

    def trusted(self, variables: Floats, lowest_usable_hz: Floats) -> Floats:
        """Return the signatures with their spectra extended past each usable band."""
        return signature.within_usable_band(variables, lowest_usable_hz)

    def expected(self, scores: Floats) -> Floats:
        """Return a first guess at the trend, which the drift overrules where stations allow."""
        return signature.scaled_like(scores)

    def factor_model(self, residuals: Residuals, preset: Preset | None) -> FactorModel:
        """Return each variable's own covariance, and their correlation for a joint draw.

        That correlation is the one between the errors of leaving out each station in turn.
        """
        xy, drift, published = residuals.positions, residuals.drift, _published_covariance()
        std = np.sqrt(np.diag(published))
        loadings = std * np.sqrt(residuals.share)
        values = residuals.values / loadings
        ranges = LMC_RANGES_KM if preset else RANGES_KM
        shares = _preset_shares(preset) if preset else None
        singles = fit_by_likelihood(
            xy, values, ranges, drift=drift, prior_weight=_PUBLISHED_WEIGHT, shares=shares
        )
        errors = np.empty_like(values)
        for column, single in enumerate(singles):
            estimate = Cokriging(single).fit(xy, values[:, column], drift=drift).leave_one_out()
            errors[:, column] = values[:, column] - estimate.mean[:, 0]
        errors /= np.sqrt(np.square(errors).mean(axis=0)).clip(min=1e-9)
        pooled = errors.T @ errors + _PUBLISHED_WEIGHT * published / np.outer(std, std)
        correlation = pooled / np.sqrt(np.outer(np.diag(pooled), np.diag(pooled)))
        return FactorModel(singles, np.diag(loadings), correlated(singles, correlation))

    def motion(self, variables: Floats, random: np.random.Generator) -> Record:
        """Return a motion steered to the signature."""
        return steered_motion(variables, random, self.wavelet)


def _preset_shares(preset: Preset) -> Floats:
    """Return a small nugget and the preset's two shares for the energy, to serve every variable."""
    return np.array([_PRESET_NUGGET, *preset.coregionalizations()[0].sills[:, 1, 1]])


@cache
def _published_covariance() -> Floats:
    """Return the covariance of signatures among the published model's motions at one site."""
    random = generator(0)
    normals = random.standard_normal((_PUBLISHED_MOTIONS, signature.SCORES.stop))
    draws = predicted_scores(6.5, 30, 35, 400) + normals @ matrix_root(score_covariance("within"))
    motions = (synthesize(with_scores(row), k) for k, row in enumerate(draws))
    return np.cov([signature.signature(motion) for motion in motions], rowvar=False)
