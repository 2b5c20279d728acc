"""One channel of ground acceleration."""

import math
from dataclasses import KW_ONLY, InitVar, dataclass, field
from datetime import datetime

import numpy as np

from .._arrays import Floats, as_floats, positive
from .._core import series
from .._errors import InputError
from .placement import Placement
from .units import unit_factor


@dataclass(frozen=True, eq=False)
class Record:
    """Evenly sampled ground acceleration, and what is known of where and when it was taken.

    Parameters
    ----------
    acceleration
        The samples, in `units`. They are stored in m/s², read-only.
    dt
        The time step, in s.
    units
        The unit of the samples given: "m/s2", "g", "cm/s2", "gal" and so on.
    station, component
        Names, as the source gives them.
    latitude, longitude
        The sensor's place, in degrees.
    azimuth
        The positive direction of a horizontal sensor, in degrees clockwise from north.
    vertical
        Whether the sensor is known to be vertical. The samples are then positive up.
    start_time
        The first sample's date and time, in UTC.
    start_s
        The first sample's time on the event's clock, in s after the origin.
    corrected
        Whether the record has been filtered already, as by its agency. It is not taken for raw.
    lowest_usable_hz
        The frequency below which that filter has spoilt it, or NaN.
    placement
        What the file says of where the sensor stands.

    """

    acceleration: Floats = field(repr=False)
    dt: float
    units: InitVar[str] = "m/s2"
    _: KW_ONLY
    station: str | None = None
    component: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    azimuth: float | None = None
    vertical: bool = False
    start_time: datetime | None = None
    start_s: float = 0.0
    corrected: bool = field(default=False, repr=False)
    lowest_usable_hz: float = field(default=math.nan, repr=False)
    placement: Placement = field(default=Placement(), repr=False)

    def __post_init__(self, units: str) -> None:
        name = f"The record of {self.station}" if self.station else "The record"
        samples = as_floats(self.acceleration, name, ndim=1) * unit_factor(units)
        if len(samples) < 2:
            raise InputError(f"{name} has only one sample.")
        samples.flags.writeable = False
        object.__setattr__(self, "acceleration", samples)
        object.__setattr__(self, "dt", positive(self.dt, "The time step dt"))

    def __len__(self) -> int:
        return len(self.acceleration)

    @property
    def duration(self) -> float:
        """The time from the first sample to the last, in s."""
        return (len(self) - 1) * self.dt

    @property
    def times(self) -> Floats:
        """Each sample's time, in s: `start_s` for the first."""
        return self.start_s + self.dt * np.arange(len(self), dtype=np.float64)

    @property
    def velocity(self) -> Floats:
        """The velocity from rest, by the trapezoidal rule, in m/s."""
        return running_integral(self.acceleration, self.dt)

    @property
    def displacement(self) -> Floats:
        """The displacement from rest, by the trapezoidal rule, in m."""
        return running_integral(self.velocity, self.dt)


def running_integral(values: Floats, dt: float) -> Floats:
    """Return the trapezoidal integral from the first sample to each sample."""
    return series.running_integral(np.asarray(values, np.float64), dt)


def check_record(record: object) -> None:
    """Refuse anything but one Record, such as a run's motions or an array of samples."""
    if not isinstance(record, Record):
        raise InputError(
            f"Expected one Record, not {type(record).__name__}. Take motions one at a time, as in "
            "a loop; gm.Record(samples, dt) makes a record of an array."
        )
