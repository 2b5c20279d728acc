"""Motions at sites that recorded nothing, conditioned on the records of a region."""

from collections.abc import Callable
from copy import copy
from typing import Any, Self

import numpy as np

from ..._arrays import Floats, Integers, whole
from ..._errors import InputError, listing, warn
from ..._parallel.progress import Progress
from ...geometry.event import Event
from ...geometry.sites import Sites
from ...network.stations import Stations
from ...records.record import Record
from ...wavelets.filter_banks import filter_length
from .. import site_terms
from ..blind.comparison import BlindTest
from ..motions import Motions
from ..site_motions import DrawnSource, Synthesizer
from ..spectral.method import Spectral
from . import station_checks as screening
from .estimates import ParameterMap, SpatialCorrelation, parameter_map, spatial_correlation
from .huang_wang import HuangWang, Kriging
from .leave_out import regional_blind_test
from .methods import Method
from .presets import DEFAULT_PRESET, Preset, named_preset
from .region import Region, fitted_region

METHODS: dict[str, Callable[[str], Method]] = {
    "spectral": Spectral,
    "huang-wang": HuangWang,
    "kriging": Kriging,
}


class RegionalModel:
    """An earthquake's motion across a region, learned from its records.

    Parameters
    ----------
    event
        The earthquake.
    method
        "spectral" conditions on the records' response spectra and build-up of energy as well as
        their thirteen wavelet parameters. "huang-wang" cokriges the parameters, as Huang and Wang
        (2015) do, and "kriging" kriges each alone, as in their paper of 2014.
    preset
        "northridge" or "chichi", to take the spatial correlation from the 2015 paper and not from
        the stations.
    wavelet
        As for `wavelet_packets`.

    """

    def __init__(
        self,
        event: Event,
        method: str = "spectral",
        *,
        preset: str | None = None,
        wavelet: str = "meyer",
    ) -> None:
        if method not in METHODS:
            raise InputError(
                f"There is no regional method {method!r}. Choose {listing(METHODS)}; "
                "for coherent motions use CoherentModel."
            )
        if wavelet != "meyer":
            filter_length(wavelet)
        self.event, self.method, self.preset, self.wavelet = event, method, preset, wavelet
        self._method: Method = METHODS[method](wavelet)
        self._preset: Preset | None = None if preset is None else named_preset(preset)
        self._fitted: tuple[Stations, Floats, Region] | None = None

    @property
    def settings(self) -> dict[str, Any]:
        """The constructor's keyword arguments."""
        return {"method": self.method, "preset": self.preset, "wavelet": self.wavelet}

    @property
    def stations(self) -> Stations:
        """The stations that the model rests on. Their `excluded` names the others, and why."""
        return self._state()[0]

    def fit(self, stations: Stations) -> Self:
        """Learn the trend and the spatial covariance from the stations, and return the model."""
        screening.check_count(stations)
        given = stations
        sites = self._completed(stations.sites, stations.sites)
        if mistakes := screening.unit_mistakes(self.event, stations, sites):
            sites = sites[np.array([name not in mistakes for name in stations.ids])]
            stations = stations.without(mistakes)
            screening.check_count(stations)
        screening.warn_of_shared_places(sites)
        if self.method != "spectral":
            site_terms.warn_of_magnitude(self.event)
        if self._needs_preset(sites):
            warn(
                f"The {len(sites)} stations are too few, or too close together, to fit variograms "
                f"to. The {DEFAULT_PRESET} preset is used."
            )
        by_station = zip(stations.ids, *stations.channels.values(), strict=True)
        variables = np.array([self._variables(*station) for station in by_station])
        self._fitted = (
            stations,
            variables,
            self._region(sites, variables, stations.lowest_usable_hz),
        )
        self._given_stations = given
        return self

    def predict(self, sites: Sites, *, component: str | None = None) -> ParameterMap:
        """Return the parameters and their uncertainty, by default of the first component."""
        return parameter_map(self._state()[2], self._targets(sites), self._index(component))

    def spatial_correlation(self, *, component: str | None = None) -> SpatialCorrelation:
        """Return the parameters' variograms at the stations, and the models fitted to them."""
        return spatial_correlation(self._state()[2], self._index(component))

    def simulate(
        self, sites: Sites, realizations: int = 1, seed: int = 0, *, best_estimate: bool = False
    ) -> Motions:
        """Return motions at the sites, which are made as they are asked for.

        Each realization is one joint draw over all sites, given the records, so realizations
        carry the uncertainty and the correlation between sites. With `best_estimate`, all have the
        best-estimate parameters, as in the papers, and differ only in their packets.
        """
        targets, synthesizer = self._targets(sites), self._synthesizer(seed)
        source = DrawnSource(self._state()[2], synthesizer, targets, best_estimate)
        origin = {"model": copy(self), "seed": int(seed), "best_estimate": bool(best_estimate)}
        return Motions(source, targets, realizations, synthesizer.components, **origin)

    def blind_test(
        self,
        realizations: int = 32,
        seed: int = 0,
        *,
        folds: int | None = None,
        workers: int = 1,
        progress: Progress | None = None,
    ) -> BlindTest:
        """Leave out each station in turn, and compare the motions made for it with its record.

        A station that is left out takes no part in the trend or the weights, but the covariances
        are those fitted to all stations. With `folds`, stations are left out in that many random
        groups and everything is refitted without each. More than one of `workers` starts processes.
        """
        stations, variables, region = self._state()

        def refit(rows: Integers) -> Region:
            lowest = stations.lowest_usable_hz[rows]
            return self._region(region.stations[rows], variables[rows], lowest)

        return regional_blind_test(
            stations, region, refit, self._synthesizer(seed), realizations, folds, workers, progress
        )

    def _state(self) -> tuple[Stations, Floats, Region]:
        if self._fitted is None:
            raise InputError("The model has not been fitted: call fit(stations) first.")
        return self._fitted

    def _variables(self, name: str, *records: Record) -> list[Floats]:
        try:
            return [self._method.variables(record) for record in records]
        except InputError as error:
            raise InputError(f"Station {name}: {error}") from None

    def _needs_preset(self, sites: Sites) -> bool:
        fits_variograms = self.method != "spectral" and self._preset is None
        return fits_variograms and not screening.variograms_can_be_fitted(sites)

    def _region(self, sites: Sites, variables: Floats, lowest_usable_hz: Floats) -> Region:
        preset = named_preset(DEFAULT_PRESET) if self._needs_preset(sites) else self._preset
        return fitted_region(self.event, self._method, sites, variables, lowest_usable_hz, preset)

    def _targets(self, sites: Sites) -> Sites:
        targets = self._completed(sites, self.stations.sites)
        site_terms.warn_beyond_stations(targets, self._state()[2].stations)
        return targets

    def _completed(self, sites: Sites, stations: Sites) -> Sites:
        sites = site_terms.completed(sites, self.event, stations)
        if self.method != "spectral":
            site_terms.warn_of_sites(sites)
        return sites

    def _index(self, component: str | None) -> int:
        components = self.stations.components
        if component is not None and component not in components:
            raise InputError(f"There is no component {component!r}: {listing(components)}.")
        return components.index(component or components[0])

    def _synthesizer(self, seed: int) -> Synthesizer:
        stations = self.stations
        azimuths = [
            {record.azimuth for record in channel} for channel in stations.channels.values()
        ]
        shared = [found.pop() if len(found) == 1 else None for found in azimuths]
        return Synthesizer(self._method, stations.components, shared, whole(seed, "seed", least=0))
