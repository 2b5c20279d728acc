"""The deformation map of an array (Li, Wu and Chen 2012)."""

import copy
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, as_floats, positive, whole
from .._errors import InputError, listing, warn
from .._parallel.progress import Progress
from ..geometry.sites import Sites
from ..network.stations import Stations
from .comparable_records import PAPER_CORNERS_HZ, Window, prepare
from .coordinate_lines import Grid, coordinate_grid, mapped_grid, superimposed
from .cross_validation import (
    FEWEST_STATIONS,
    SMOOTHINGS,
    Replicate,
    Validation,
    cross_validate,
    replicated,
)
from .design import best_additions
from .dissimilarity import MEASURES, Measure, correlations, dissimilarities
from .footprint import Region
from .pairs import identical, near_pairs
from .plane_fit import PlaneFit
from .scaling import Scaling, mds
from .spline import ThinPlateSpline, checked_smoothing
from .table import checked_table

MOST_STATIONS = 2000
MOST_PROPOSALS = 100
_THINNEST_ARRAY = 0.02


@dataclass(frozen=True, eq=False)
class Stretch:
    """How a small circle of ground is stretched on its way to the C plane.

    Attributes
    ----------
    greatest, least
        The factors along the direction in which the motion changes fastest, and across it.
    azimuth
        That direction on the ground, in degrees clockwise from north, from 0 to 180.

    """

    greatest: Floats
    least: Floats
    azimuth: Floats


class DeformationMap:
    """A map from the ground to the C plane, in which like records are near and unlike ones far.

    A square grid of the C plane, drawn on the ground, is dense where the motion changes fast.

    Parameters
    ----------
    measure
        Of dissimilarity: "dtw", "pearson" or "coherency". Two components' are averaged.
    smoothing
        The weight of bending energy against misfit: 1 is stiff, 0.001 supple, and infinity no
        deformation at all. "cv" takes what best predicts stations that are left out.
    corners_hz
        The two or four corners of the Ormsby filter; None for no filter.
    window_s
        What to compare. None is from 5 to 95 % of the energy, a number the strongest so many
        seconds, and a pair the start and the end in the first station's record.
    align
        Whether to line the records up by their waveforms, or else to trust their clocks.
    warping_s
        How far "dtw" may shift a sample in time; None for any distance, as in the paper.
    seed, workers
        For the folds and the scaling's starts; and the threads that "dtw" uses.

    Attributes
    ----------
    sites, dissimilarity
        After `fit`: the stations' places, and the square table that was fitted.
    correlation
        Pearson's, between every two prepared records. None if a table was given.
    validation
        Its `supported` says whether deformation beats plain distance. None under 8 stations.
    fitted_smoothing, fitted_window_s
        The smoothing that was used; and the window, in the first station's record.

    """

    sites: Sites
    dissimilarity: Floats
    correlation: Floats | None
    validation: Validation | None
    fitted_smoothing: float
    fitted_window_s: tuple[float, float] | None

    def __init__(
        self,
        *,
        measure: Measure = "dtw",
        smoothing: float | Literal["cv"] = "cv",
        corners_hz: ArrayLike | None = PAPER_CORNERS_HZ,
        window_s: Window = None,
        align: bool = True,
        warping_s: float | None = 0.1,
        seed: int = 0,
        workers: int | None = None,
    ) -> None:
        if measure not in MEASURES:
            raise InputError(f"measure must be one of {listing(MEASURES)}, not {measure!r}.")
        self.measure = measure
        self.smoothing = checked_smoothing(smoothing)
        self.corners_hz = corners_hz
        self.window_s = window_s
        self.align = align
        self.warping_s = None if warping_s is None else positive(warping_s, "warping_s")
        self.seed = whole(seed, "seed", least=0)
        self.workers = workers
        self._to_plane: ThinPlateSpline | None = None

    def fit(
        self,
        stations: Stations | Sites,
        dissimilarity: ArrayLike | None = None,
        *,
        progress: Progress | None = None,
    ) -> Self:
        """Fit the stations' records, or else a square table for sites, with NaN for gaps.

        `progress` is called with the steps done and the steps in all, of each stage in turn.
        """
        sites = stations.sites if isinstance(stations, Stations) else stations
        _check_layout(sites)
        xy, correlation, window = sites.xy(), None, None
        if dissimilarity is not None:
            table = checked_table(dissimilarity, sites.ids)
            replicates = [Replicate(near_pairs(xy, table))]
        elif isinstance(stations, Stations):
            prepared = prepare(stations, self.corners_hz, self.window_s, self.align)
            compare = partial(self._table, dt=prepared.dt)
            table, replicates = replicated(prepared.samples, compare, xy, progress)
            correlation = correlations(np.hstack(list(prepared.samples)))
            window = (float(prepared.starts[0]), float(prepared.starts[0]) + prepared.duration)
        else:
            raise InputError("Sites have no records: give Stations, or a dissimilarity table too.")
        _check_distinct(sites, table)
        vars(self).pop("scaling", None)
        self.sites, self.dissimilarity, self.correlation = sites, table, correlation
        self.fitted_window_s = window
        self._xy, self._region = xy, Region.around(xy)
        self._fit = PlaneFit(xy, self._region)
        self.validation = None
        if len(sites) >= FEWEST_STATIONS:
            self.validation = cross_validate(self._fit, replicates, len(sites), self.seed, progress)
        self._deform(self._chosen_smoothing())
        return self

    def with_smoothing(self, smoothing: float) -> Self:
        """Return the map of the same data at another smoothing, without measuring them again."""
        self._require_fit()
        other = copy.copy(self)
        other.smoothing = checked_smoothing(smoothing)
        other._deform(other._chosen_smoothing())
        return other

    def transform(self, xy: ArrayLike | Sites) -> Floats:
        """Return the C-plane coordinates, (m, 2), of sites or of km on the map `sites.xy()`.

        They are scaled to km, so that the array keeps its area.
        """
        return self._require_fit().predict(self._ground(xy))

    def continued(self, xy: ArrayLike | Sites) -> Floats:
        """Return `transform` over the array, and beyond it a continuation with no more stretch.

        A point outside moves as the nearest point of the array's edge does, so that far away
        distances are those of the ground.
        """
        to_plane, ground = self._require_fit(), self._ground(xy)
        edge = self._region.nearest(ground)
        return to_plane.predict(edge) + (ground - edge)

    def density(self, xy: ArrayLike | Sites) -> Floats:
        """Return the grid's cells per unit area at points, (m,). Its mean over the array is 1."""
        density: Floats = np.linalg.det(self._require_fit().jacobian(self._ground(xy)))
        return density

    def stretch(self, xy: ArrayLike | Sites) -> Stretch:
        """Return how fast the motion changes at points, by direction."""
        _, factors, directions = np.linalg.svd(self._require_fit().jacobian(self._ground(xy)))
        east, north = directions[:, 0].T
        return Stretch(factors[:, 0], factors[:, 1], np.degrees(np.arctan2(east, north)) % 180)

    def grid(self, cells: int = 24) -> Grid:
        """Return the C plane's coordinate lines over the whole array, `cells` of them across."""
        return coordinate_grid(self._require_fit(), self._region, whole(cells, "cells"))

    def published_grid(self, cells: int = 24, *, smoothing: float | Literal["cv"] = 0.0) -> Grid:
        """Return the paper's grid: a spline from the points of `scaling` to the stations.

        It folds on most real data. `smoothing` is that of `ThinPlateSpline`, with lengths in km.
        """
        points = superimposed(self.scaling.coordinates, self._xy)
        to_ground = ThinPlateSpline(smoothing).fit(points, self._xy)
        return mapped_grid(to_ground, points, whole(cells, "cells"))

    @cached_property
    def scaling(self) -> Scaling:
        """The paper's C plane: non-metric scaling of the table, with no regard to the ground."""
        self._require_fit()
        return mds(self.dissimilarity, seed=self.seed)

    def propose_stations(self, count: int) -> Sites:
        """Return where `count` new stations would best fill the array's gaps in the C plane."""
        self._require_fit()
        if whole(count, "The number of new stations") > MOST_PROPOSALS:
            raise InputError(f"At most {MOST_PROPOSALS} stations can be proposed, not {count}.")
        ground = Region.around(self._xy, margin=0.01).points(45)
        chosen = ground[best_additions(self.transform(self._xy), self.transform(ground), count)]
        ids = [f"new-{number + 1}" for number in range(count)]
        if plane := self.sites.plane:
            return Sites(ids, *plane.unproject(chosen))
        return Sites(ids, x_km=chosen[:, 0], y_km=chosen[:, 1])

    def _table(self, samples: Floats, dt: float) -> Floats:
        return dissimilarities(samples, dt, self.measure, self.warping_s, self.workers)

    def _chosen_smoothing(self) -> float:
        if self.smoothing != "cv":
            return self.smoothing
        if self.validation is not None:
            return float(self.validation.smoothings[self.validation.chosen])
        warn(
            f"{len(self.sites)} stations are too few to test a deformation ({FEWEST_STATIONS} are "
            "needed), so the map is left even. Give a smoothing to deform it all the same."
        )
        return np.inf

    def _deform(self, smoothing: float) -> None:
        steps = [stiffer for stiffer in SMOOTHINGS if stiffer > smoothing] + [smoothing]
        amplitudes = self._fit.path(near_pairs(self._xy, self.dissimilarity), steps)[-1]
        self._to_plane, self.fitted_smoothing = self._fit.spline(amplitudes), smoothing

    def _require_fit(self) -> ThinPlateSpline:
        if self._to_plane is None:
            raise InputError("The map has no data yet: call fit(stations) first.")
        return self._to_plane

    def _ground(self, xy: ArrayLike | Sites) -> Floats:
        if isinstance(xy, Sites):
            if xy.geographic != self.sites.geographic:
                raise InputError(
                    "The stations and the sites must both be placed by latitude and longitude, "
                    "or both by x_km and y_km."
                )
            return xy.xy(self.sites.plane)
        points = as_floats(xy, "xy", ndim=(1, 2))
        if points.shape[-1] != 2:
            raise InputError(f"xy must be km east and north, (m, 2), not of shape {points.shape}.")
        return points.reshape(-1, 2)


def _check_distinct(sites: Sites, table: Floats) -> None:
    if not len(near_pairs(sites.xy(), table)):
        raise InputError("Every dissimilarity is zero. Do all stations name the same file?")
    if twins := np.argwhere(np.triu(identical(table), 1)).tolist():
        names = listing(f"{sites.ids[i]} and {sites.ids[j]}" for i, j in twins)
        warn(f"The dissimilarity is zero, and takes no part in the map, for {names}.")


def _check_layout(sites: Sites) -> None:
    if not isinstance(sites, Sites):
        raise InputError(f"A map is fitted to Stations or Sites, not to {type(sites).__name__}.")
    if len(sites) > MOST_STATIONS:
        raise InputError(f"A map takes at most {MOST_STATIONS} stations, not {len(sites)}.")
    xy = sites.xy()
    places = len(np.unique(xy.round(6), axis=0))
    if places < 3:
        raise InputError(
            f"A map needs stations at three places or more, but {listing(sites.ids)} are at "
            f"{places}. Check their coordinates."
        )
    length, width = np.linalg.svd(xy - xy.mean(axis=0), compute_uv=False)
    if width < _THINNEST_ARRAY * length:
        warn("The stations lie on a line, so the map says nothing of the direction across it.")
