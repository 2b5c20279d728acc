"""One component's waveform anywhere on the map, given the stations' aligned waveforms."""

import numpy as np
from scipy import fft
from scipy.spatial import distance

from ..._arrays import Floats
from ..._random import Seed, generator
from ..coherency.curves import BandCoherency, Curves
from ..coherency.kriging import BandKriging
from .array import AlignedArray
from .bands import Bands, Complexes
from .decay import FEWEST_TO_FIT, fitted
from .noise import PlaneWaves
from .strength import Strengths

_SPECTRUM_SMOOTHING = 1.15
_LEAST_SMOOTHING_HZ = 0.05
_FAINT = 0.03
_ROUNDS = 2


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
    coherency
        The coherency in those bands.

    """

    def __init__(self, xy: Floats, samples: Floats, bands: Bands, coherency: BandCoherency) -> None:
        self.xy, self.bands, self.coherency = xy, bands, coherency
        self._kriging = BandKriging(coherency, xy)
        self._spectrum, self.coefficients = _whitened(samples, bands)
        apart = distance.cdist(xy, xy)
        self._spacing = np.median(np.sort(apart, axis=1)[:, 1]) if len(xy) > 1 else 1.0
        # Past a filter's corner little is left but the click of a record's end. Whitened, that
        # would pass for shaking, and noise would spread it to the band's strong frequencies.
        within = [self._spectrum[bins] for bins in bands.bins]
        self._audible = [np.minimum(1, part / (_FAINT * part.max())) for part in within]
        heard = self._heard(bands.join(self.coefficients))
        self._powers = [np.square(np.abs(band)) for band in heard]
        self._bursts = [band * _prominence(p) for band, p in zip(heard, self._powers, strict=True)]
        # Noise fills a band evenly, while the records' coefficients were tapered by its gain.
        pairs = zip(bands.gains, self._audible, strict=True)
        self._filled = [np.mean((gain * audible) ** 2) for gain, audible in pairs]
        self._strengths = Strengths(xy, heard, coherency, np.square(samples).mean(axis=0))
        self._unknown = self._spectrum * (self._unevenness() if len(xy) >= FEWEST_TO_FIT else 1)

    def mean(self, xy: Floats) -> Floats:
        """Return the conditional mean, (sites, time)."""
        pairs = zip(self._kriging.weights(xy), self.coefficients, strict=True)
        return self._samples([weights @ band for weights, band in pairs])

    def deviations(self, xy: Floats, seeds: list[Seed]) -> Floats:
        """Return a joint draw of the motion less its mean for each seed, (seeds, sites, time)."""
        closeness = 1 / (distance.cdist(xy, self.xy, "sqeuclidean") + self._spacing**2)
        closeness /= closeness.sum(axis=1, keepdims=True)
        randoms = [generator(seed) for seed in seeds]
        weights = self._kriging.weights(xy)
        # A pulse is a burst in several bands whose phases agree. Noise would scatter them and
        # flatten it, so what is unknown of the bursts is one turn and scale, alike in all bands.
        parts = np.broadcast_to(np.eye(2) / np.sqrt(2), (len(weights), 2, 2))
        turns = [
            PlaneWaves(xy, self.xy, r).patterned_errors(self.coherency, weights, parts)
            for r in randoms
        ]
        means, drawn = [], []
        for band, own in enumerate(weights):
            burst, count = closeness @ self._bursts[band], self._bursts[band].shape[1]
            rest = closeness @ self._powers[band] - np.square(np.abs(burst))
            noise = [
                PlaneWaves(xy, self.xy, r).white_errors(self.coherency, band, own, count)
                for r in randoms
            ]
            turn = np.array([each[band] for each in turns]).view(np.complex128)
            means.append(own @ self.coefficients[band])
            spread = np.sqrt(np.maximum(rest, 0) / self._filled[band])
            drawn.append(means[-1] + burst * turn + spread * np.array(noise))
        spectra, wanted = self.bands.join(drawn), self._strengths.draw(xy, randoms)
        for _ in range(_ROUNDS):
            gains = self._strengths.gains(self._heard(spectra), wanted)
            pairs = zip(gains, self.bands.split(spectra), strict=True)
            spectra = self.bands.join(gain * band for gain, band in pairs)
        spectra -= self.bands.join(means)
        samples: Floats = fft.irfft(spectra * self._unknown, self.bands.size)
        return samples

    def misfit(self) -> float:
        """Return the energy of the stations' errors in predicting each other, over the model's."""
        errors = self._errors(standardized=True)
        seen, expected = (np.square(self._samples(x)).sum() for x in (errors, self.coefficients))
        return float(seen / expected)

    def _unevenness(self) -> Floats:
        """Return the stations' errors in predicting each other, by frequency, over the bands'.

        A band has one coherency, but the lowest are several octaves wide, and the records' changes
        within them.
        """
        errors = self.bands.join(self._errors(standardized=False))
        # A factor that changed from one frequency to the next would ring through the whole motion.
        reach = round(_LEAST_SMOOTHING_HZ / self.bands.frequencies[1])
        power = np.square(_smooth_amplitude(errors, reach))
        usual = np.zeros_like(power)
        for bins, gain in zip(self.bands.bins, self.bands.gains, strict=True):
            usual[bins] += gain**2 * np.average(power[bins], weights=gain**2)
        unevenness: Floats = np.sqrt(power / np.maximum(usual, 1e-300))
        return unevenness

    def _errors(self, *, standardized: bool) -> list[Complexes]:
        """Return, in each band, each station's error when it is kriged from the others."""
        matrices = self._kriging.leaving_out(standardized=standardized)
        return [matrix @ band for matrix, band in zip(matrices, self.coefficients, strict=True)]

    def _heard(self, spectra: Complexes) -> list[Complexes]:
        """Return the bands of whitened spectra, less the frequencies that are faint in each."""
        return self.bands.split(spectra, self._audible)

    def _samples(self, coefficients: list[Complexes]) -> Floats:
        samples: Floats = fft.irfft(self.bands.join(coefficients) * self._spectrum, self.bands.size)
        return samples


def fit_fields(xy: Floats, array: AlignedArray, curves: list[Curves | None]) -> list[WaveField]:
    """Return each component's field, with its given coherency or for None a fitted one."""
    bands, fields = Bands(array.samples.shape[-1], array.dt), []
    for samples, present, given in zip(array.samples, array.present, curves, strict=True):
        if given:
            coherency = given.in_bands(bands.centres)
        else:
            coherency = fitted(xy[present], _whitened(samples[present], bands)[1])
        fields.append(WaveField(xy[present], samples[present], bands, coherency))
    return fields


def _prominence(powers: Floats) -> Floats:
    """Return the stations' amplitude in a band at each time, over its greatest."""
    power = powers.mean(axis=0)
    prominence: Floats = np.sqrt(power / max(power.max(), 1e-300))
    return prominence


def _whitened(samples: Floats, bands: Bands) -> tuple[Floats, list[Complexes]]:
    """Return the stations' smooth Fourier amplitude, and their coefficients once it is divided out.

    Random parts take that amplitude back, so they follow the records' spectrum inside each band.
    """
    spectra = fft.rfft(samples)
    spectrum = _smooth_amplitude(spectra)
    return spectrum, bands.split(spectra / spectrum)


def _smooth_amplitude(spectra: Complexes, reach: int = 0) -> Floats:
    """Return the root mean square over the stations and at least `reach` bins to each side."""
    power = np.square(np.abs(spectra)).mean(axis=0)
    total = np.concatenate([[0], np.cumsum(power)])
    index = np.arange(len(power))
    low = np.minimum(np.ceil(index / _SPECTRUM_SMOOTHING), index - reach).clip(0).astype(np.intp)
    high = np.maximum(index * _SPECTRUM_SMOOTHING, index + reach).astype(np.intp) + 1
    high = np.minimum(high, len(power))
    means = (total[high] - total[low]) / (high - low)
    amplitude: Floats = np.sqrt(np.maximum(means, 1e-14 * total[-1]))
    return amplitude
