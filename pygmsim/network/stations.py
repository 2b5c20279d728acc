"""Sites that recorded the earthquake."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Booleans, Floats, Integers, as_floats, frozen
from .._errors import InputError, listing
from ..geometry.sites import Sites
from ..records.record import Record


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Stations:
    """Recording sites, each with one or two horizontal components.

    Parameters
    ----------
    sites
        Where the stations are.
    records
        One record for each site; or a mapping from one or two components' names to such records.
    lowest_usable_hz
        The frequency below which each station's records are not to be trusted; NaN if not known.
    excluded
        Stations that could not be used, each with the reason. Reports list them.
    processing
        What was done to each station's records, in words, if anything was.

    """

    sites: Sites
    channels: Mapping[str, tuple[Record, ...]]
    lowest_usable_hz: Floats
    excluded: Mapping[str, str]
    processing: Mapping[str, str]

    def __init__(
        self,
        sites: Sites,
        records: Sequence[Record] | Mapping[str, Sequence[Record]],
        *,
        lowest_usable_hz: ArrayLike = np.nan,
        excluded: Mapping[str, str] | None = None,
        processing: Mapping[str, str] | None = None,
    ) -> None:
        named = records if isinstance(records, Mapping) else {"h1": records}
        if len(named) not in (1, 2):
            raise InputError(f"Stations have one or two components, not {len(named)}.")
        for component, channel in named.items():
            _check_channel(sites, component, channel)
        lowest = as_floats(lowest_usable_hz, "lowest_usable_hz", ndim=(0, 1), allow_nan=True)
        if (lowest.ndim and len(lowest) != len(sites)) or (lowest < 0).any():
            raise InputError("lowest_usable_hz needs one frequency, or NaN, for each station.")
        object.__setattr__(self, "sites", sites)
        object.__setattr__(self, "channels", {name: tuple(named[name]) for name in named})
        object.__setattr__(self, "lowest_usable_hz", np.broadcast_to(frozen(lowest), len(sites)))
        object.__setattr__(self, "excluded", dict(excluded or {}))
        done = processing or {}
        object.__setattr__(self, "processing", {id_: done[id_] for id_ in sites.ids if id_ in done})

    def __len__(self) -> int:
        return len(self.sites)

    def __repr__(self) -> str:
        return f"Stations({listing(self.ids)}; {' and '.join(self.components)})"

    def __getitem__(self, rows: int | slice | Integers | Booleans | list[int]) -> "Stations":
        """Return the stations that an index, a slice or a mask picks."""
        picked = np.atleast_1d(np.arange(len(self))[rows])
        return Stations(
            self.sites[picked],
            {name: [channel[row] for row in picked] for name, channel in self.channels.items()},
            lowest_usable_hz=self.lowest_usable_hz[picked],
            excluded=self.excluded,
            processing=self.processing,
        )

    @property
    def ids(self) -> tuple[str, ...]:
        """The stations' names."""
        return self.sites.ids

    @property
    def components(self) -> tuple[str, ...]:
        """The components' names."""
        return tuple(self.channels)

    @property
    def records(self) -> tuple[Record, ...]:
        """Each station's record of the first component."""
        return self.channels[self.components[0]]

    def without(self, reasons: Mapping[str, str]) -> "Stations":
        """Return the stations less the named ones, which join `excluded` with their reasons."""
        keep = np.array([name not in reasons for name in self.ids])
        if not keep.any():
            details = listing((f"{name} ({reason})" for name, reason in reasons.items()), 3)
            raise InputError(f"No station can be used: {details}.")
        kept = self[keep]
        object.__setattr__(kept, "excluded", {**self.excluded, **reasons})
        return kept


def _check_channel(sites: Sites, component: str, records: Sequence[Record]) -> None:
    if len(records) != len(sites):
        raise InputError(f"There are {len(sites)} stations but {len(records)} {component} records.")
    for name, record in zip(sites.ids, records, strict=True):
        if not isinstance(record, Record):
            raise InputError(f"{name}: expected a Record, not {type(record).__name__}.")
        if np.ptp(record.acceleration) == 0:
            raise InputError(f"{name}: every sample of its {component} record is the same.")
