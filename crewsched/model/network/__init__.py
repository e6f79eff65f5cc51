"""A distribution network, as what a fault cuts off: radial feeders, divided into zones.

A zone is the lines that one fuse, recloser or breaker protects, down to the next such devices.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.model.errors import InputError
from crewsched.model.fault import Fault

if TYPE_CHECKING:
    from crewsched.model.network.locating import Locator

NO_ZONE = -1
MICRODEGREES = 1_000_000


class Zone(NamedTuple):
    """`device` is such as "fuse L12", or empty for the head of a feeder."""

    parent: int
    customers: int  # without those of the zones below it
    feeder: str
    device: str


@dataclass(frozen=True, eq=False)
class Network:
    """Lines by their position in `line_ids`, and zones, each of which comes after its parent.

    Unless the network `counts` the customers who are out, the faults do.
    """

    line_ids: tuple[str, ...]
    line_zones: NDArray[np.int32]  # NO_ZONE where no source feeds it
    spans: NDArray[np.int32]  # a row for each straight piece: its line, and its ends' lat and lon
    zones: tuple[Zone, ...]
    counts: bool = True

    def __post_init__(self) -> None:
        lines, zones = len(self.line_ids), self.zones
        is_sound = (
            self.line_zones.shape == (lines,)
            and self.spans.shape[1:] == (5,)
            and ((self.spans[:, 0] >= 0) & (self.spans[:, 0] < lines)).all()
            and ((self.line_zones >= NO_ZONE) & (self.line_zones < len(zones))).all()
            and all(NO_ZONE <= z.parent < n and z.customers >= 0 for n, z in enumerate(zones))
        )
        if not is_sound:
            raise InputError("The network is damaged.")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def counted_by_faults(self) -> "Network":
        return replace(self, counts=False) if self.counts else self

    def has_line(self, line_id: str) -> bool:
        return line_id in self._line_numbers

    def line_of(self, fault: Fault) -> int | None:
        """The one that it names, or else the nearest, unless that is far."""
        line = self._line_numbers.get(fault.line_id)
        return self._locator.nearest(fault.lat, fault.lon) if line is None else line

    def zone_of(self, fault: Fault) -> int:
        line = self.line_of(fault)
        return NO_ZONE if line is None else self._zone_numbers[line]

    def with_its_feeder(self, fault: Fault, before: Fault | None = None) -> Fault:
        """A feeder's name that came from the outage system stands."""
        if fault.feeder and not (before and fault.feeder == self._feeder_of(before)):
            return fault
        feeder = self._feeder_of(fault)
        return fault if feeder == fault.feeder else replace(fault, feeder=feeder)

    def path(self, zone: int) -> Iterator[int]:
        """That zone, and then those above it."""
        while zone != NO_ZONE:
            yield zone
            zone = self.zones[zone].parent

    @cached_property
    def customers_below(self) -> list[int]:
        """For each zone, all whom its device cuts off."""
        below = [zone.customers for zone in self.zones]
        for number, zone in reversed(list(enumerate(self.zones))):
            if zone.parent != NO_ZONE:
                below[zone.parent] += below[number]
        return below

    def _feeder_of(self, fault: Fault) -> str:
        return "" if (zone := self.zone_of(fault)) == NO_ZONE else self.zones[zone].feeder

    @cached_property
    def _line_numbers(self) -> dict[str, int]:
        return {line_id: number for number, line_id in enumerate(self.line_ids)}

    @cached_property
    def _zone_numbers(self) -> list[int]:
        return list(self.line_zones.tolist())

    @cached_property
    def _locator(self) -> "Locator":
        from crewsched.model.network.locating import Locator  # Shapely is slow to import

        return Locator(self.spans[:, 0], self.spans[:, 1:] / MICRODEGREES)

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        arrays = (self.line_zones.tobytes(), self.spans.tobytes())
        return self.line_ids, *arrays, self.zones, self.counts
