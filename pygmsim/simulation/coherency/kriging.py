"""Kriging band by band: the weights that condition motions on records (Vanmarcke et al., 1993)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._arrays import Floats
from .curves import BandCoherency

_JITTER = 1e-9
_UNSEEN = 1e30


@dataclass(frozen=True, eq=False)
class BandKriging:
    """Kriging of fields of unit variance, one for each band, from their values at some stations.

    Attributes
    ----------
    coherency
        The fields' correlation.
    xy
        The stations' places, (..., n, 2) in km. Leading axes hold separate neighbourhoods.
    noise
        A variance to add to each station's, which broadcasts with (bands, ..., n). Where it is
        infinite, the station has no weight.
    ordinary
        Whether the fields' means are unknown, so that the weights must sum to one. Waveforms have
        a mean of zero, and take simple kriging.

    """

    coherency: BandCoherency
    xy: Floats
    noise: Floats | float = 0.0
    ordinary: bool = False

    def weights(self, sites: Floats) -> Floats:
        """Return the weights, (bands, ..., m, n), at sites, (..., m, 2)."""
        return self._solved(sites)[0][..., : self.xy.shape[-2]]

    def variance(self, sites: Floats) -> Floats:
        """Return the variance of the estimate's error at sites, (bands, ..., m)."""
        solved, toward = self._solved(sites)
        variance: Floats = 1 - (solved * toward).sum(axis=-1)
        return variance

    def lacking(self, weights: Floats) -> Floats:
        """Return the variance that a weighted sum of the stations' fields lacks of one."""
        lacking: Floats = (1 - (weights @ self._among * weights).sum(axis=-1)).clip(min=0)
        return lacking

    @cached_property
    def precision(self) -> Floats:
        """The stations' part of the inverse of the equations, (bands, ..., n, n)."""
        count = self.xy.shape[-2]
        return np.linalg.inv(self._equations)[..., :count, :count]

    @property
    def log_determinant(self) -> Floats:
        """The logarithm of the size of the equations' determinant, for a likelihood."""
        logs: Floats = np.linalg.slogdet(self._equations)[1]
        return logs

    def leaving_out(self, *, standardized: bool = False) -> Floats:
        """Return what takes the stations' values to each one's error when kriged from the others.

        It is (bands, ..., n, n), after Dubrule (1983). A `standardized` error has unit variance.
        """
        own = self.precision.diagonal(axis1=-2, axis2=-1)[..., None]
        return self.precision / (np.sqrt(own) if standardized else own)

    def _solved(self, sites: Floats) -> tuple[Floats, Floats]:
        """Return the equations' solutions and their right-hand sides, with a row for each site."""
        toward = self.coherency.at(_distances(sites, self.xy))
        if self.ordinary:
            toward = np.concatenate([toward, np.ones_like(toward[..., :1])], axis=-1)
        # NumPy 1 would take sides with one axis fewer than the equations for vectors.
        sides = toward.swapaxes(-1, -2)[(None,) * (self._equations.ndim - toward.ndim)]
        solved: Floats = np.linalg.solve(self._equations, sides).swapaxes(-1, -2)
        solved[np.abs(solved) < _UNSEEN**-0.5] = 0
        return solved, toward

    @cached_property
    def _among(self) -> Floats:
        return self.coherency.at(_distances(self.xy, self.xy))

    @cached_property
    def _equations(self) -> Floats:
        added = _JITTER + np.minimum(self.noise, _UNSEEN)[..., None]
        equations: Floats = self._among + added * np.eye(self.xy.shape[-2])
        if self.ordinary:
            equations = np.pad(
                equations, [(0, 0)] * (equations.ndim - 2) + [(0, 1)] * 2, constant_values=1
            )
            equations[..., -1, -1] = 0
        return equations


def _distances(first: Floats, second: Floats) -> Floats:
    apart: Floats = np.linalg.norm(first[..., :, None, :] - second[..., None, :, :], axis=-1)
    return apart
