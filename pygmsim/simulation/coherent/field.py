"""One component's waveform anywhere on the map, given the stations' aligned waveforms."""

import numpy as np
from scipy import fft
from scipy.spatial import distance

from ..._arrays import Floats
from ..._random import Seed, generator
from ...geostat.covariance import Coregionalization
from ..coherency.model import Coherency
from .array import AlignedArray
from .bands import Bands, Complexes
from .decay import coherency_at, fitted
from .noise import kriging_errors

_JITTER = 1e-9
_SPECTRUM_SMOOTHING = 1.15
_FAINT = 0.03


class WaveField:
    """The stations' waveforms, kriged band by band, and random draws of what kriging misses.

    Parameters
    ----------
    xy
        The stations' places, in km, on the plane where coherency depends on distance alone.
    samples
        Their aligned records, (stations, time).
    bands
        The bands of that time axis.
    decays
        Each band's coherency.

    """

    def __init__(
        self,
        xy: Floats,
        samples: Floats,
        bands: Bands,
        decays: list[Coregionalization],
    ) -> None:
        self.xy, self.bands, self.decays = xy, bands, decays
        self._spectrum, self.coefficients = _whitened(samples, bands)
        apart = distance.cdist(xy, xy)
        self._spacing = np.median(np.sort(apart, axis=1)[:, 1]) if len(xy) > 1 else 1.0
        self._precisions = [
            np.linalg.inv(coherency_at(decay, apart) + _JITTER * np.eye(len(xy)))
            for decay in decays
        ]
        self._powers = [
            _power(band, gain, self._spectrum[bins])
            for band, gain, bins in zip(self.coefficients, bands.gains, bands.bins, strict=True)
        ]

    def mean(self, xy: Floats) -> Floats:
        """Return the conditional mean, (sites, time)."""
        pairs = zip(self._weights(xy), self.coefficients, strict=True)
        return self._samples([weights @ band for weights, band in pairs])

    def deviations(self, xy: Floats, seeds: list[Seed]) -> Floats:
        """Return a joint draw of the motion less its mean for each seed, (seeds, sites, time)."""
        closeness = 1 / (distance.cdist(xy, self.xy, "sqeuclidean") + self._spacing**2)
        closeness /= closeness.sum(axis=1, keepdims=True)
        randoms = [generator(seed) for seed in seeds]
        bands = []
        for decay, weights, power in zip(self.decays, self._weights(xy), self._powers, strict=True):
            count = power.shape[1]
            errors = [kriging_errors(decay, xy, self.xy, weights, count, r) for r in randoms]
            bands.append(np.sqrt(closeness @ power) * np.array(errors))
        return self._samples(bands)

    def misfit(self) -> float:
        """Return the energy of the stations' errors in predicting each other, over the model's."""
        pairs = zip(self._precisions, self.coefficients, strict=True)
        errors = [(q / np.sqrt(q.diagonal())[:, None]) @ band for q, band in pairs]
        seen, expected = (np.square(self._samples(x)).sum() for x in (errors, self.coefficients))
        return float(seen / expected)

    def _weights(self, xy: Floats) -> list[Floats]:
        """Return each band's simple kriging weights, (sites, stations)."""
        apart = distance.cdist(xy, self.xy)
        pairs = zip(self.decays, self._precisions, strict=True)
        return [coherency_at(decay, apart) @ precision for decay, precision in pairs]

    def _samples(self, coefficients: list[Complexes]) -> Floats:
        samples: Floats = fft.irfft(self.bands.join(coefficients) * self._spectrum, self.bands.size)
        return samples


def fit_fields(xy: Floats, array: AlignedArray, given: Coherency | None) -> list[WaveField]:
    """Return each component's field, with the given coherency or a fitted one."""
    bands, fields = Bands(array.samples.shape[-1], array.dt), []
    for samples in array.samples:
        if given:
            decays = [given.curves().decay(centre) for centre in bands.centres]
        else:
            decays = [fitted(xy, band) for band in _whitened(samples, bands)[1]]
        fields.append(WaveField(xy, samples, bands, decays))
    return fields


def _power(band: Complexes, gain: Floats, spectrum: Floats) -> Floats:
    """Return the power in time of noise that is as strong as each station's whitened band."""
    # Past a filter's corner little is left but the click of a record's end. Whitened, that would
    # pass for shaking, and noise would spread it to the band's strong frequencies.
    weights = np.minimum(1, spectrum / (_FAINT * spectrum.max()))
    envelope = fft.ifft(fft.fft(band) * weights)
    # Noise fills a band evenly, while the records' coefficients were tapered by its gain.
    power: Floats = np.square(np.abs(envelope)) / np.mean((gain * weights) ** 2)
    return power


def _whitened(samples: Floats, bands: Bands) -> tuple[Floats, list[Complexes]]:
    """Return the stations' smooth Fourier amplitude, and their coefficients once it is divided out.

    Random parts take that amplitude back, so they follow the records' spectrum inside each band.
    """
    spectra = fft.rfft(samples)
    power = np.square(np.abs(spectra)).mean(axis=0)
    total = np.concatenate([[0], np.cumsum(power)])
    index = np.arange(len(power))
    low = np.ceil(index / _SPECTRUM_SMOOTHING).astype(np.intp)
    high = np.minimum(index * _SPECTRUM_SMOOTHING, index[-1]).astype(np.intp) + 1
    spectrum = np.sqrt(np.maximum((total[high] - total[low]) / (high - low), 1e-14 * total[-1]))
    return spectrum, bands.split(spectra / spectrum)
