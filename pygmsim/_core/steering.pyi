from collections.abc import Callable
from typing import Protocol

from .._arrays import Complexes, Floats

class Aims(Protocol):
    @property
    def log_pga(self) -> float: ...
    @property
    def log_pgv(self) -> float: ...
    @property
    def log_energy(self) -> float: ...
    @property
    def log_spectrum(self) -> Floats: ...
    @property
    def log_fourier(self) -> Floats: ...
    @property
    def times(self) -> Floats: ...
    @property
    def velocity_times(self) -> Floats: ...
    @property
    def centre_hz(self) -> float: ...
    @property
    def crossover_hz(self) -> float: ...
    @property
    def tilt(self) -> float: ...
    @property
    def rise(self) -> tuple[float, float]: ...
    @property
    def fall(self) -> tuple[float, float]: ...

class Frame(Protocol):
    @property
    def dt(self) -> float: ...
    @property
    def first(self) -> int: ...
    @property
    def carrier_s(self) -> float: ...
    @property
    def live(self) -> slice: ...

class Plan:
    def __init__(
        self,
        periods: Floats,
        band_edges: Floats,
        fractions: Floats,
        velocity_fractions: Floats,
        cells: int,
        bands: int,
        dt: float,
    ) -> None: ...
    def steered(
        self,
        aims: Aims,
        frame: Frame,
        carrier: Floats,
        partner: tuple[Floats, float] | None = None,
        rebuild: Callable[[Floats], Complexes] | None = None,
    ) -> Floats: ...
