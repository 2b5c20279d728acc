"""What the spectral method conditions on: a record's peaks, spectrum and build-up of energy.

A signature is one vector of quantities that are roughly normal across sites: the thirteen
parameters' scores, the logarithms of the peaks and the spectrum, and those of stretches of time.
"""

import numpy as np

from ..._arrays import Booleans, Floats
from ...records.measures import energy_times
from ...records.onset import main_shock
from ...records.record import Record
from ...records.spectra import response_spectrum
from ...wavelets.packets import MODEL_DT
from ...wavelets.parameters import (
    NAMES,
    scores_of,
    shaking,
    wavelet_parameters,
)
from ...wavelets.synthesis import LONGEST_S

PERIODS = np.array(
    [0.03, 0.05, 0.07, 0.1, 0.14, 0.2, 0.25, 0.3, 0.4, 0.5, 0.7, 1, 1.4, 2, 2.5, 3, 4, 5, 7, 10]
)
FRACTIONS = np.array([0, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 0.999])
"""The fractions of the energy whose times are kept."""

SCORES = slice(0, len(NAMES))
PGA, PGV = SCORES.stop, SCORES.stop + 1
SPECTRUM = slice(PGV + 1, PGV + 1 + len(PERIODS))
AMPLITUDES = slice(PGA, SPECTRUM.stop)
DURATION = SPECTRUM.stop
STRETCHES = slice(DURATION + 1, DURATION + len(FRACTIONS))
SIZE = STRETCHES.stop

# The stretches from 5 to 95 % of the energy, which make up the significant duration.
_STRONG = slice(2, 8)
_SHORTEST_STRETCH_S = 0.05
_FEWEST_TO_EXTEND = 12


def signature(record: Record, wavelet: str = "meyer") -> Floats:
    """Return the signature of the record's main shock."""
    whole, live = main_shock(record), shaking(record)
    peaks = [np.abs(whole.acceleration).max(), np.abs(whole.velocity).max()]
    times = energy_times(live.acceleration, MODEL_DT, FRACTIONS)
    stretches = np.maximum(np.diff(times), _SHORTEST_STRETCH_S)
    duration = stretches[_STRONG].sum()
    amounts = [*peaks, *response_spectrum(whole, PERIODS), duration, *(stretches / duration)]
    return np.concatenate([scores_of(wavelet_parameters(record, wavelet=wavelet)), np.log(amounts)])


def build_up_times(signature: Floats) -> Floats:
    """Return when the energy reaches each of FRACTIONS, in s from the onset."""
    shares = np.exp(signature[STRETCHES])
    stretches = shares / shares[_STRONG].sum() * np.exp(signature[DURATION])
    stretches = np.clip(stretches, _SHORTEST_STRETCH_S, LONGEST_S / 4)
    times: Floats = np.concatenate([[0], np.cumsum(stretches)])
    return times * min(1.0, LONGEST_S / float(times[-1]))


def scaled_like(scores: Floats) -> Floats:
    """Return how signatures vary between sites whose thirteen scores vary as given."""
    signatures = np.zeros((len(scores), SIZE))
    signatures[:, SCORES] = scores
    signatures[:, AMPLITUDES] = scores[:, [NAMES.index("energy")]] / 2
    signatures[:, DURATION] = scores[:, NAMES.index("major_time_std")]
    return signatures


def beyond_usable(lowest_usable_hz: Floats, periods: Floats) -> Booleans:
    """Return where a period is too long to be trusted. An unknown limit rules out none."""
    beyond: Booleans = lowest_usable_hz * periods > 1 + 1e-9
    return beyond


def within_usable_band(signatures: Floats, lowest_usable_hz: Floats) -> Floats:
    """Return the signatures with each spectrum's untrustworthy long periods replaced.

    Period by period, a spectrum takes the slope that the other stations' spectra suggest for one
    of its shape. Where too few can say, its displacement stays constant.
    """
    mended = signatures.copy()
    spectra = mended[:, SPECTRUM]
    for index, period in enumerate(PERIODS):
        unusable = beyond_usable(lowest_usable_hz, period)
        if index < 3 or not unusable.any():
            continue
        shape = np.column_stack([np.ones(len(spectra)), np.diff(spectra[:, index - 3 : index])])
        steps = spectra[:, index] - spectra[:, index - 1]
        if np.count_nonzero(~unusable) >= _FEWEST_TO_EXTEND:
            expected = shape @ np.linalg.lstsq(shape[~unusable], steps[~unusable], rcond=None)[0]
        else:
            expected = np.full(len(spectra), -2 * np.log(period / PERIODS[index - 1]))
        spectra[unusable, index] = (spectra[:, index - 1] + expected)[unusable]
    return mended
