"""How the wavelet parameters of a site's two horizontal components are related."""

import numpy as np

from .._arrays import Floats
from ..geostat.fields import matrix_root
from .regional.presets import symmetric

# Half the covariance of the difference between fault-normal and fault-parallel normalized
# residuals, so that the diagonal is one less their correlation: the mean of the upper triangles
# found from the PEER NGA-West2 records of Northridge (151 stations) and Chi-Chi (393).
_UPPER_TRIANGLE = """
     0.11  0.13 -0.04 -0.08 -0.05 -0.10  0.02 -0.03 -0.07 -0.07 -0.08  0.02 -0.06
           0.18 -0.06 -0.11 -0.08 -0.15  0.03 -0.05 -0.10 -0.10 -0.12  0.02 -0.09
                 0.15  0.08 -0.01  0.04 -0.03  0.04  0.01  0.04  0.04 -0.01 -0.01
                       0.24  0.02  0.08 -0.06  0.03  0.07  0.07  0.08  0.02  0.07
                             0.15  0.15 -0.02  0.02  0.04  0.07  0.07 -0.01  0.04
                                   0.28 -0.05  0.04  0.09  0.10  0.11 -0.04  0.08
                                         0.51  0.00  0.00 -0.01 -0.01 -0.01  0.00
                                               0.11  0.06  0.00  0.02 -0.07  0.07
                                                     0.17  0.04  0.06 -0.03  0.15
                                                           0.12  0.11 -0.02  0.05
                                                                 0.16 -0.02  0.09
                                                                       0.33 -0.04
                                                                             0.46
"""
SEMIVARIANCE = symmetric(tuple(map(float, _UPPER_TRIANGLE.split())))

TYPICAL_CORRELATION = 1 - float(np.diag(SEMIVARIANCE).mean())


def paired(first: Floats, second: Floats, correlation_root: Floats) -> Floats:
    """Return two components' white noise, (sites, 2, 13), from two independent ones.

    Once multiplied by the root of the scores' correlation, they differ as recorded pairs do.
    """
    whitening = np.linalg.inv(correlation_root)
    shares, axes = np.linalg.eigh(whitening @ SEMIVARIANCE @ whitening / 2)
    apart = (axes * shares.clip(0, 0.5)) @ axes.T
    common, difference = (
        first @ matrix_root(np.eye(len(apart)) - apart),
        second @ matrix_root(apart),
    )
    return np.stack([common + difference, common - difference], axis=1)
