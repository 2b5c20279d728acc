"""The methods of Huang and Wang: cokriging (2015) and kriging (2014) of the thirteen parameters."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats
from ...geostat.covariance import Coregionalization
from ...geostat.factors import FactorModel, combined, independent
from ...geostat.fields import matrix_root
from ...geostat.fitting import fit_coregionalization, fit_variogram
from ...geostat.variogram import Variogram, empirical_variogram
from ...prediction.yamamoto_baker import score_covariance
from ...wavelets.parameters import (
    NAMES,
)
from .drift import detrended
from .presets import GROUPED_ORDER, GROUPS, LMC_RANGES_KM, Preset

BIN_KM = 4.0
LONGEST_LAG_KM = 100.0

# How many stations' worth of weight the published covariance has beside the stations' own.
_PUBLISHED_WEIGHT = 3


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


class HuangWang:
    """The 2015 paper: each group of parameters is cokriged, under two exponential structures."""

    def factor_model(self, residuals: Residuals, preset: Preset | None) -> FactorModel:
        """Return a linear model of coregionalization for each group of normalized residuals."""
        normalized, std, _ = normalized_residuals(residuals)
        groups = preset.coregionalizations() if preset else _fitted_groups(residuals, normalized)
        return FactorModel(groups, np.diag(std)[GROUPED_ORDER], independent(groups))


class Kriging(HuangWang):
    """The 2014 paper: each parameter is kriged alone, under its own exponential variogram."""

    def factor_model(self, residuals: Residuals, preset: Preset | None) -> FactorModel:
        """Return the variograms, and the correlation that keeps a draw's parameters in step."""
        normalized, std, correlation = normalized_residuals(residuals)
        if preset:
            groups = preset.variograms()
        else:
            ranges = fitted_ranges(binned(residuals.positions, normalized))
            groups = [_exponential(reach) for reach in ranges]
        joint = combined(independent(groups), matrix_root(correlation))
        return FactorModel(groups, np.diag(std), joint)


def normalized_residuals(residuals: Residuals) -> tuple[Floats, Floats, Floats]:
    """Return the scores' residuals by equation 6, their standard deviations and correlations."""
    corrected, freedom = detrended(residuals.values[:, : len(NAMES)], residuals.drift)
    published = _PUBLISHED_WEIGHT * residuals.share * score_covariance("within")
    covariance = (corrected.T @ corrected + published) / (freedom + _PUBLISHED_WEIGHT)
    std = np.sqrt(np.diag(covariance))
    return corrected / std, std, covariance / np.outer(std, std)


def binned(positions: Floats, normalized: Floats) -> Variogram:
    """Return the variograms in 4 km bins, to half the network's width or 100 km."""
    return empirical_variogram(
        positions, normalized, bin_width=BIN_KM, max_lag=longest_lag(positions)
    )


def longest_lag(positions: Floats) -> float:
    """Return the distance, in km, beyond which pairs of stations are too few to be typical."""
    radius = np.linalg.norm(positions - positions.mean(axis=0), axis=1).max()
    return float(np.clip(BIN_KM * np.ceil(radius / BIN_KM), BIN_KM, LONGEST_LAG_KM))


def fitted_ranges(variogram: Variogram) -> list[float]:
    """Return the range, in km, of each normalized residual's exponential model, whose sill is 1."""
    count = variogram.semivariance.shape[1]
    return [float(fit_variogram(variogram, variable=k, sill=1.0).ranges[0]) for k in range(count)]


def _exponential(range_km: float) -> Coregionalization:
    # The bins cannot tell shorter ranges apart, and sites metres apart must not be independent.
    return Coregionalization(1.0, max(range_km, BIN_KM / 2))


def _fitted_groups(residuals: Residuals, normalized: Floats) -> list[Coregionalization]:
    columns = ([NAMES.index(name) for name in group] for group in GROUPS)
    variograms = [binned(residuals.positions, normalized[:, group]) for group in columns]
    groups = [fit_coregionalization(variogram, LMC_RANGES_KM) for variogram in variograms[:-1]]
    return [*groups, _exponential(*fitted_ranges(variograms[-1]))]
