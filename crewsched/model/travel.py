"""Driving times: from tables where they are known, otherwise by Manhattan distance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from crewsched.model.errors import MAX_MINUTES, InputError, check_number
from crewsched.model.place import Place

THESIS_SPEED_MPH = 31.9
UNKNOWN, NO_WAY = -1, -2  # in a table
IMPASSABLE = MAX_MINUTES + 1  # the minutes of a drive for which there is no way
MILES_PER_DEGREE = 69.093
_CELLS_AT_ONCE = 12_000  # keeps the floating-point temporaries of a matrix in the cache


@dataclass(frozen=True, eq=False)
class TravelTable:
    """Known minutes from each origin to each destination, by `Place.key`; else a marker."""

    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    minutes: NDArray[np.int32]
    from_roads: bool = False

    def __post_init__(self) -> None:
        if self.minutes.shape != (len(self.origins), len(self.destinations)):
            raise InputError("A travel table needs a row per origin and a column per destination.")
        if ((self.minutes < NO_WAY) | (self.minutes > MAX_MINUTES)).any():
            raise InputError(f"Travel times must be from 0 to {MAX_MINUTES:,} minutes.")

    def get(self, origin: Place, destination: Place) -> int:
        row, column = self.row_of.get(origin.key), self.column_of.get(destination.key)
        return UNKNOWN if row is None or column is None else int(self.minutes[row, column])

    @cached_property
    def has_gaps(self) -> bool:
        return bool((self.minutes == NO_WAY).any())

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {key: row for row, key in enumerate(self.origins)}

    @cached_property
    def column_of(self) -> dict[str, int]:
        return {key: column for column, key in enumerate(self.destinations)}


@dataclass(frozen=True)
class Travel:
    """The minutes between any two places. A later table overrides an earlier one."""

    tables: tuple[TravelTable, ...] = ()
    speed_mph: float = THESIS_SPEED_MPH

    def __post_init__(self) -> None:
        check_number("speed_mph", self.speed_mph, 1, 200)

    @property
    def has_gaps(self) -> bool:
        """Whether there may be no way from some place to another."""
        return any(table.has_gaps for table in self.tables)

    def with_tables(self, *tables: TravelTable) -> "Travel":
        return replace(self, tables=self.tables + tables)

    def forgetting(self, place: Place) -> "Travel":
        """Without the tabled times of a place that has moved."""

        def others(keys: tuple[str, ...]) -> tuple[str, ...]:
            return tuple("" if key == place.key else key for key in keys)

        tables = (
            replace(t, origins=others(t.origins), destinations=others(t.destinations))
            for t in self.tables
        )
        return replace(self, tables=tuple(tables))

    def by_road(self, origin: Place, destination: Place) -> bool:
        return any(t.from_roads and t.get(origin, destination) != UNKNOWN for t in self.tables)

    def minutes(self, origin: Place, destination: Place) -> int:
        if origin.key == destination.key:
            return 0
        for table in reversed(self.tables):
            if (known := table.get(origin, destination)) != UNKNOWN:
                return IMPASSABLE if known == NO_WAY else known
        east = abs(origin.lon - destination.lon)
        east = min(east, 360 - east) * (_narrowing(origin) + _narrowing(destination)) / 2
        return int((abs(origin.lat - destination.lat) + east) * self._minutes_per_degree + 0.5)

    def matrix(self, places: Sequence[Place]) -> NDArray[np.int32]:
        """`minutes` between every two of `places`."""
        return self.between(places, places)

    def between(self, origins: Sequence[Place], destinations: Sequence[Place]) -> NDArray[np.int32]:
        """`minutes` from each origin to each destination. The destinations must be distinct."""
        matrix = self._manhattan_matrix(origins, destinations)
        for table in self.tables:
            our_rows, rows = _positions(origins, table.row_of)
            our_columns, columns = _positions(destinations, table.column_of)
            block = np.ix_(our_rows, our_columns)
            known = table.minutes[np.ix_(rows, columns)]
            known[known == NO_WAY] = IMPASSABLE
            matrix[block] = np.where(known == UNKNOWN, matrix[block], known)
        column_of = {place.key: column for column, place in enumerate(destinations)}
        matrix[_positions(origins, column_of)] = 0
        return matrix

    def flattened(self, places: Sequence[Place]) -> NDArray[np.float64]:
        """A point for each place, such that Manhattan distances are roughly minutes of driving."""
        lat, lon, narrowing = _coordinates(places)
        east = ((lon - lon[0] + 180) % 360 - 180) * narrowing.mean()
        return np.asarray(np.stack([east, lat], axis=1) * self._minutes_per_degree)

    @property
    def _minutes_per_degree(self) -> float:
        return MILES_PER_DEGREE / self.speed_mph * 60

    def _manhattan_matrix(
        self, origins: Sequence[Place], destinations: Sequence[Place]
    ) -> NDArray[np.int32]:
        # The same operations in the same order as `minutes`, so that both round alike.
        starts, (lat, lon, narrowing) = _coordinates(origins), _coordinates(destinations)
        matrix = np.empty((len(origins), len(destinations)), np.int32)
        wraps = matrix.size and np.ptp(np.concatenate([starts[1], lon])) > 180
        step = max(1, _CELLS_AT_ONCE // max(1, len(destinations)))
        for first in range(0, len(origins), step):
            from_lat, from_lon, from_narrowing = starts[:, first : first + step, None]
            east = np.abs(from_lon - lon)
            if wraps:
                np.minimum(east, 360 - east, out=east)
            east *= (from_narrowing + narrowing) / 2
            east += np.abs(from_lat - lat)
            east *= self._minutes_per_degree
            matrix[first : first + step] = east + 0.5
        return matrix


def _coordinates(places: Sequence[Place]) -> NDArray[np.float64]:
    """A row each of latitudes, longitudes and narrowings."""
    columns = [(place.lat, place.lon, _narrowing(place)) for place in places]
    return np.array(columns, np.float64).reshape(-1, 3).T.copy()


def _narrowing(place: Place) -> float:
    """The length of a degree of longitude here, in degrees of latitude."""
    return math.cos(math.radians(place.lat))


def _positions(places: Sequence[Place], index: dict[str, int]) -> tuple[list[int], list[int]]:
    """The places that `index` has: their positions in `places`, and in `index`."""
    found = [position for position, place in enumerate(places) if place.key in index]
    return found, [index[places[position].key] for position in found]
