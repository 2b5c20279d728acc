"""What a file says of one channel, and how that and the caller's options become a Record."""

import math
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime

import numpy as np

from ..._arrays import Floats, positive
from ..._errors import InputError
from ...geometry.coordinates import coordinate_fault
from ...records.record import Record
from ...records.units import GRAVITY, unit_factor
from ..files import limits
from ..files.limits import check_limit
from .parsing.labels import orientation, unit_quantity

_STRONGEST = 10 * GRAVITY  # The ground has been recorded at about 4 g.
_ABSURD = 1e30


class OptionError(InputError):
    """A unit or time step that the caller must give, or gave against the file's word."""


@dataclass
class Channel:
    """A channel as its file has it. None stands for what the file does not dependably say.

    Attributes
    ----------
    direction
        The azimuth, and whether the sensor is vertical. By default, what `component` implies.
    peak
        The header's largest value, in `units`, against which the samples are checked.
    times
        Each sample's time, in s, if they are uneven.
    seed_id
        NET.STA.LOC.CHA, where the samples may be raw counts that StationXML can convert.
    place
        Where the sensor is, if that is not the ground's surface.
    doubts
        What the caller should be warned of.

    """

    samples: Floats
    dt: float | None
    units: str | None
    _: KW_ONLY
    station: str | None = None
    component: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    direction: tuple[float | None, bool] | None = None
    start_time: datetime | None = None
    start_s: float = 0.0
    peak: float | None = None
    times: Floats | None = None
    seed_id: str | None = None
    place: str | None = None
    doubts: list[str] = field(default_factory=list)

    def record(self, dt: float | None, units: str | None) -> Record:
        """Return the Record, taking from the options only what the file leaves unsaid."""
        self._check_samples()
        unit, step = self._unit(units), self._step(dt)
        samples = self.samples if self.times is None else self._evenly_spaced(self.times, step)
        azimuth, vertical = self.direction or orientation(self.component or "")
        latitude, longitude = self._position()
        return Record(
            samples,
            step,
            unit,
            station=self.station or None,
            component=self.component or None,
            latitude=latitude,
            longitude=longitude,
            azimuth=None if vertical or azimuth is None else azimuth % 360,
            vertical=vertical,
            start_time=self.start_time,
            start_s=self.start_s,
        )

    def is_counts(self) -> bool:
        """Return whether the samples are all whole numbers that vary as a digitizer's do."""
        whole = np.array_equal(self.samples, np.rint(self.samples))
        return whole and len(self.samples) > 50 and self.samples.min() < self.samples.max()

    def _check_samples(self) -> None:
        if len(self.samples) < 2:
            raise InputError("it has fewer than two samples.")
        low, high = self.samples.min(), self.samples.max()
        if not -_ABSURD < low <= high < _ABSURD:
            index = int(np.argmin(np.abs(self.samples) < _ABSURD))
            raise InputError(f"sample {index + 1} is {self.samples[index]:g}, not an acceleration.")
        if self.peak:
            # Agencies state the peak with or without the offset, and with few digits.
            peaks = [max(high - zero, zero - low) for zero in (0, self.samples.mean())]
            if not any(math.isclose(abs(self.peak), p, rel_tol=0.05, abs_tol=6e-4) for p in peaks):
                self.doubts.append(
                    f"the header gives a peak of {abs(self.peak):g}, but the samples "
                    f"reach {peaks[0]:g}. The file may be damaged or edited."
                )

    def _unit(self, given: str | None) -> str:
        if self.units is not None:
            stated = unit_factor(self.units)
            converted = self.seed_id is not None and unit_quantity(str(given)) == "raw counts"
            if given is not None and not converted and not math.isclose(unit_factor(given), stated):
                raise OptionError(
                    f"the file says that it is in {self.units}, but the unit given is {given}. "
                    "Leave out units= (--units, or the table's units cell), or mend the file."
                )
            return self.units
        if given is None:
            raise OptionError(
                "the file does not dependably state its unit. Give it, as g, m/s2 or cm/s2, with "
                "units= in Python, --units on the command line, or the table's units column."
            )
        peak = np.abs(self.samples).max() * unit_factor(given)
        if peak > _STRONGEST:
            size = f"read as {given}, its peak is {peak / GRAVITY:,.0f} g"
            if self.is_counts():
                raise InputError(f"it holds whole numbers and, {size}. Convert these raw counts.")
            self.doubts.append(f"{size}. Is that the right unit?")
        return given

    def _step(self, given: float | None) -> float:
        if self.dt is None:
            if given is not None:
                return positive(given, "The time step dt")
            cause = (
                "does not state its time step. Give it"
                if self.times is None
                else "has unevenly spaced samples. To interpolate them, give a time step"
            )
            raise OptionError(
                f"the file {cause}, in s, with dt= in Python, --dt on the command line, or the "
                "table's dt column."
            )
        if not 1e-7 <= self.dt <= 1e4:
            raise InputError(f"its header is damaged: the time step is {self.dt:g} s.")
        if given is not None and not math.isclose(given, self.dt, rel_tol=1e-4):
            raise OptionError(
                f"the file's time step is {self.dt:g} s, but the step given is {given:g} s. Leave "
                "out dt= (--dt, or the table's dt cell). gm.resample changes a record's step."
            )
        return self.dt

    def _evenly_spaced(self, times: Floats, dt: float) -> Floats:
        count = int((times[-1] - times[0]) / dt) + 1
        check_limit(count, limits.MAX_SAMPLES, "samples")
        self.doubts.append(f"its uneven samples were interpolated linearly at {dt:g} s.")
        even: Floats = np.interp(times[0] + dt * np.arange(count), times, self.samples)
        return even

    def _position(self) -> tuple[float | None, float | None]:
        if self.latitude is None or self.longitude is None or self.latitude == self.longitude == 0:
            return None, None
        if fault := coordinate_fault(self.latitude, self.longitude):
            self.doubts.append(f"the station's place is ignored: its {fault}")
            return None, None
        return self.latitude, self.longitude


def not_acceleration(quantity: str) -> InputError:
    """Return the error for a file that holds something else, such as "velocity"."""
    return InputError(f"it holds {quantity}, not acceleration. Use the record's acceleration file.")
