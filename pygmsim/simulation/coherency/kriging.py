"""Kriging waveforms, band by band."""

import numpy as np

from ..._arrays import Floats

_JITTER = 1e-9
_UNSEEN = 1e30


def band_weights(among: Floats, toward: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """Return simple kriging's weights on unit waveforms, and the variance that their sum lacks.

    The coherencies are among the stations, (..., n, n), and toward a site, (..., n). `noise` is
    added to each station's variance; where it is infinite, the station has no weight.
    """
    matrices = among + (_JITTER + noise.clip(max=_UNSEEN))[..., None] * np.eye(among.shape[-1])
    weights = np.linalg.solve(matrices, toward[..., None])[..., 0] * np.isfinite(noise)
    held = (weights[..., None] * among * weights[..., None, :]).sum(axis=(-2, -1))
    return weights, (1 - held).clip(min=0)
