"""What a file says of one channel, and how that and the caller's options become a Record."""

import math
import re
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime

import numpy as np

from ..._arrays import Floats, positive
from ..._errors import InputError
from ...geometry.coordinates import coordinate_fault
from ...records.placement import Placement
from ...records.record import Record
from ...records.units import GRAVITY, unit_factor
from ..directions import DOWN, UP, Direction, orientation, upward_name
from ..files import limits
from ..files.limits import check_limit
from .parsing.cells import even_step
from .parsing.labels import unit_quantity

_STRONGEST = 10 * GRAVITY  # The ground has been recorded at about 4 g.
_ABSURD = 1e30
_MOST_TILT_DEG = 5.0
_FILM_STEP_S = 0.005  # The step at which the agencies themselves interpolate film.


class OptionError(InputError):
    """A unit or time step that the caller must give, or gave against the file's word."""


@dataclass
class Channel:
    """A channel as its file has it. None stands for what the file does not dependably say.

    Attributes
    ----------
    direction
        Which way the samples are positive. By default, what `component` implies.
    peak, peak_rounding
        The header's largest value, in `units`, against which the samples are checked, and how
        far off its few digits may put it.
    times
        Each sample's time, in s, if they are uneven.
    seed_id
        NET.STA.LOC.CHA, where the samples may be raw counts that StationXML can convert.
    corrected, corner_hz
        Whether the agency has filtered the record, and its high-pass corner, which implies that.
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
    direction: Direction | None = None
    start_time: datetime | None = None
    start_s: float = 0.0
    peak: float | None = None
    peak_rounding: float = 6e-4
    times: Floats | None = None
    seed_id: str | None = None
    placement: Placement = field(default_factory=Placement)
    corrected: bool = False
    corner_hz: float | None = None
    doubts: list[str] = field(default_factory=list)

    def record(self, dt: float | None, units: str | None) -> Record:
        """Return the Record, taking from the options only what the file leaves unsaid."""
        self._check_samples()
        unit, step = self._unit(units), self._step(dt)
        self._check_size(unit)
        samples = self.samples if self.times is None else self._evenly_spaced(self.times, step)
        name = self.component or ""
        azimuth, up = orientation(name) if self.direction is None else self.direction
        corner_hz = self.corner_hz if 0 < (self.corner_hz or 0) < 0.5 / step else None
        latitude, longitude = self._position()
        return Record(
            -samples if up < 0 else samples,
            step,
            unit,
            station=self.station or None,
            component=(upward_name(name) if up else name) or None,
            latitude=latitude,
            longitude=longitude,
            azimuth=None if up or azimuth is None else azimuth % 360,
            vertical=bool(up),
            start_time=self.start_time,
            start_s=self.start_s,
            corrected=self.corrected or corner_hz is not None,
            lowest_usable_hz=corner_hz or math.nan,
            placement=self.placement,
        )

    def point(self, from_up: float | None, azimuth: float | None) -> None:
        """Take the direction from a header's angles, in degrees, and the rest from the name."""
        named = orientation(self.component or "")
        if re.fullmatch(r"\d", self.component or ""):  # A channel's number, and no azimuth.
            named = Direction()
        if from_up is None:
            self.direction = named if named.up or azimuth is None else Direction(azimuth)
            return
        rise = math.cos(math.radians(from_up))
        if abs(rise) > math.sqrt(0.5):
            self.direction = UP if rise > 0 else DOWN
        else:
            self.direction = Direction(named.azimuth if azimuth is None else azimuth)
        if abs(math.remainder(from_up, 90)) > _MOST_TILT_DEG:
            fault = "is neither level nor plumb"
        elif named and bool(named.up) != bool(self.direction.up):
            fault = "belies its name"
        else:
            return
        self.doubts.append(
            f"{self.component or 'the sensor'} is {from_up:g} degrees from up, which {fault}. "
            f"It is taken as {'vertical' if self.direction.up else 'horizontal'}."
        )

    def split_pairs(self) -> None:
        """Take the samples as pairs of a time and a value, as film is digitized."""
        times, values = self.samples[::2], self.samples[1::2]
        rising = len(times) == len(values) > 1 and np.abs(times).max() < 1e6
        if not (rising and times[-1] > times[0] and (np.diff(times) >= 0).all()):
            raise InputError("its header has no sampling rate, and its data no times that rise.")
        self.samples, self.dt = values, even_step(times)
        self.times = None if self.dt else times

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
            if not any(
                math.isclose(abs(self.peak), p, rel_tol=0.05, abs_tol=self.peak_rounding)
                for p in peaks
            ):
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
        return given

    def _check_size(self, unit: str) -> None:
        peak = np.abs(self.samples).max() * unit_factor(unit)
        if peak > _STRONGEST:
            size = f"read as {unit}, its peak is {peak / GRAVITY:,.0f} g"
            if self.units is None and self.is_counts():
                raise InputError(f"it holds whole numbers and, {size}. Convert these raw counts.")
            self.doubts.append(f"{size}. Is that the right unit?")

    def _step(self, given: float | None) -> float:
        if self.dt is None:
            if given is not None:
                return positive(given, "The time step dt")
            if self.times is not None:
                return _FILM_STEP_S
            raise OptionError(
                "the file does not state its time step. Give it, in s, with dt= in Python, --dt on "
                "the command line, or the table's dt column."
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
        count = int((times[-1] - times[0]) / dt + 1e-6) + 1
        check_limit(count, limits.MAX_SAMPLES, "samples")
        self.doubts.append(
            f"its uneven samples were interpolated linearly at {dt:g} s. dt= (--dt) sets the step."
        )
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
