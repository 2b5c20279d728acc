"""Ground-motion models: the published ones by name, and a user's own.

A model is a function of (event, sites, periods) that returns a Prediction of RotD50. The sites
have their distances and Vs30. Periods are in s, with 0 for PGA and -1 for PGV.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._errors import InputError, listing, warn
from ..geometry.event import Event
from ..geometry.sites import Sites
from .afshari_stewart import significant_durations as significant_durations
from .boore import bssa14
from .boore import warn_outside_range as warn_outside_range
from .coefficients import PGA as PGA
from .coefficients import PGV as PGV
from .coefficients import Prediction as Prediction
from .coefficients import checked_periods
from .ground import ready
from .gulerce_abrahamson import vertical_ratio as vertical_ratio

GroundMotionModel = Callable[[Event, Sites, ArrayLike], Prediction]
OwnFunction = Callable[[Event, Sites, Floats], Any]

MODELS: dict[str, GroundMotionModel] = {"bssa14": bssa14}

_LARGEST_SPREAD = 2.0
_COMPARABLE_KM, _CRUST_KM = 200.0, 20.0
_ABSURD_FACTOR = 40.0
_ODD_FACTOR = 6.0


def ground_motion_model(model: str | OwnFunction) -> GroundMotionModel:
    """Return the published model of that name, or a user's function with its results checked."""
    if isinstance(model, str) and model.lower() in MODELS:
        return MODELS[model.lower()]
    if not callable(model):
        raise InputError(
            f"gmm is {model!r}. Give {listing(MODELS)} or, from Python, a function of "
            "(event, sites, periods)."
        )
    if isinstance(model, OwnModel) or model is bssa14:
        return model
    try:
        inspect.signature(model).bind("event", "sites", "periods")
    except TypeError as error:
        raise InputError(f"gmm must take (event, sites, periods), but: {error}.") from None
    except ValueError:
        pass  # A compiled function need not say what it takes.
    return OwnModel(model)


@dataclass(frozen=True)
class OwnModel:
    """A user's function as a ground-motion model.

    It returns (median, between, within), or medians alone, which then take BSSA14's spreads.
    If it has no PGV, BSSA14's is scaled by the ratio of the two models' PSA at 1 s.
    """

    function: OwnFunction

    def __call__(self, event: Event, sites: Sites, periods: ArrayLike) -> Prediction:
        """Return the function's prediction, or raise an InputError that says what is amiss."""
        sites, periods = ready(event, sites), checked_periods(periods)
        result, velocity = np.empty((3, len(sites), len(periods))), periods == PGV
        if not velocity.all():
            result[..., ~velocity] = self._accelerations(event, sites, periods[~velocity])
        if velocity.any():
            result[..., velocity] = self._velocity(event, sites)
        return Prediction(*result)

    @property
    def _name(self) -> str:
        return f"The gmm {getattr(self.function, '__name__', type(self.function).__name__)}"

    def _accelerations(self, event: Event, sites: Sites, periods: Floats) -> Floats:
        result = self._evaluated(event, sites, periods)
        self._check_values(result, sites, periods)
        self._check_unit(result[0], event, sites, periods)
        return result

    def _velocity(self, event: Event, sites: Sites) -> Floats:
        published = np.array(bssa14(event, sites, [PGV, 1.0]))
        derived = self._accelerations(event, sites, np.ones(1))
        derived *= published[..., :1] / published[..., 1:]
        try:
            own = self._evaluated(event, sites, np.array([PGV, 0.01]))
        except (ValueError, LookupError, ArithmeticError, NotImplementedError):
            return derived
        # A table of periods that is asked for -1 gives its first row, which is about the PGA.
        if not (own[0, :, 0] > 0).all() or np.allclose(own[0, :, 0] / own[0, :, 1], 1, atol=0.1):
            return derived
        own = own[..., :1]
        factor = np.exp(np.log(own[0] / derived[0]).mean())
        if not 1 / _ODD_FACTOR < factor < _ODD_FACTOR:
            warn(
                f"{self._name} gives a PGV (period -1) that does not suit its PSA at 1 s, so PGV "
                "is derived from that PSA. Return PGV in m/s, or NaN if there is none."
            )
            return derived
        self._check_values(own, sites, np.array([PGV]))
        return own

    def _evaluated(self, event: Event, sites: Sites, periods: Floats) -> Floats:
        """Return the function's medians and two spreads, (3, sites, periods)."""
        with np.errstate(all="ignore"):  # The logarithm of a period of 0 or -1 is no mistake.
            given = self.function(event, sites, periods.copy())
        if not (isinstance(given, tuple) and len(given) == 3):
            given = (given, *bssa14(event, sites, periods)[1:])
        shape = (len(sites), len(periods))
        try:
            parts = [np.asarray(part, dtype=np.float64) for part in given]
            if parts[0].shape == shape:
                return np.array([np.broadcast_to(part, shape) for part in parts])
            found = f"its medians have the shape {parts[0].shape}"
        except (TypeError, ValueError) as error:
            found = str(error)
        raise InputError(
            f"{self._name} must return medians of shape (sites, periods), here {shape}, or the "
            f"tuple (median, between, within); but {found}."
        )

    def _check_values(self, result: Floats, sites: Sites, periods: Floats) -> None:
        sound = np.isfinite(result) & (result >= 0)
        sound[[0, 2]] &= result[[0, 2]] > 0
        sound[1:] &= result[1:] <= _LARGEST_SPREAD
        if not sound.all():
            part, row, column = np.argwhere(~sound)[0]
            spread = (
                f"Give the standard deviation of the natural logarithm, up to {_LARGEST_SPREAD:g}."
            )
            raise InputError(
                f"{self._name} gives {Prediction._fields[part]} = {result[part, row, column]:g} at "
                f"site {sites.ids[row]}, period {periods[column]:g} s. "
                + (spread if part else "Give m/s², not a logarithm; a period of 0 means PGA.")
            )

    def _check_unit(self, median: Floats, event: Event, sites: Sites, periods: Floats) -> None:
        near = sites.rrup_km <= _COMPARABLE_KM
        if not near.any():
            return
        # An earthquake below the crust is compared with one in it that is as far away.
        across = np.square(event.finite_rupture_distance(sites)) - _CRUST_KM**2
        rjb = np.maximum(sites.rjb_km, np.sqrt(np.maximum(across, 0)))
        usual = bssa14(event, sites.replace(rjb_km=rjb), periods).median
        factor = float(np.exp(np.log(median / usual)[near].mean()))
        if not 1 / _ABSURD_FACTOR < factor < _ABSURD_FACTOR:
            raise InputError(
                f"{self._name} gives {factor:.2g} times the accelerations of BSSA14. "
                "Return m/s², not cm/s², g or per cent of g."
            )
        if not 1 / _ODD_FACTOR < factor < _ODD_FACTOR:
            size, unit = ("under a sixth of", "g") if factor < 1 else ("over six times", "%g")
            warn(f"{self._name} gives {size} BSSA14's accelerations. Is it in {unit}? Return m/s².")
