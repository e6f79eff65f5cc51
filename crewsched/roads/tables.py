"""Asks for a large table of durations in as few requests as the server allows."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Place
from crewsched.roads.osrm import NoSegment, Osrm, OsrmError, TooBig

_DEFAULT_LIMIT = 100  # OSRM's own: origins times destinations may be its square
_MOST_PLACES = 300  # in one request, which keeps its address under the 8 kB that proxies allow
FAR_METRES = 1000  # OSRM snaps any point to its nearest road, however far away that is

Seconds = NDArray[np.float64]  # NaN where there is no route


class TableAsker:
    """Asks a road server for blocks of travel times.

    Learns the server's limit as it goes, and how far `off_road` each place is, by its key.
    """

    def __init__(self, osrm: Osrm) -> None:
        self.osrm = osrm
        self.off_road: dict[str, float] = {}
        self._limit, self._most_places = _DEFAULT_LIMIT, _MOST_PLACES

    def height(self, origins: int, destinations: int) -> int:
        """How many of these origins to ask for at once."""
        width = min(destinations, self._limit)
        return min(origins, self._limit**2 // width, self._most_places - width)

    def first_columns(
        self, origins: Sequence[Place], destinations: Sequence[Place]
    ) -> Seconds | None:
        """The block for as many destinations as fit; None if there must now be fewer origins."""
        width = min(self._limit**2 // len(origins), self._most_places - len(origins))
        if width < 1:
            return None
        try:
            return self._block(origins, destinations[:width])
        except TooBig:
            self._learn_limit(origins, destinations[:width])
            return None

    def _block(self, origins: Sequence[Place], destinations: Sequence[Place]) -> Seconds:
        """A place too far from a road spoils a whole request, so it is found and left out."""
        seconds = np.full((len(origins), len(destinations)), np.nan)
        rows, columns = (
            [n for n, place in enumerate(side) if self.off_road.get(place.key) != math.inf]
            for side in (origins, destinations)
        )
        asked = [origins[row] for row in rows], [destinations[column] for column in columns]
        if rows and columns:
            try:
                block = self.osrm.table(*asked)
            except NoSegment:
                if not self._find_roadless(list(dict.fromkeys([*asked[0], *asked[1]]))):
                    raise
                return self._block(origins, destinations)
            seconds[np.ix_(rows, columns)] = block.seconds
            self.off_road.update(block.metres_off_road)
        return seconds

    def _find_roadless(self, places: Sequence[Place]) -> bool:
        try:
            self.off_road.update(self.osrm.table(places[:1], places).metres_off_road)
        except (NoSegment, TooBig):
            if len(places) == 1:
                self.off_road[places[0].key] = math.inf
                return True
            half = len(places) // 2
            return self._find_roadless(places[:half]) | self._find_roadless(places[half:])
        return False

    def _learn_limit(self, origins: Sequence[Place], destinations: Sequence[Place]) -> None:
        if len(origins) + len(destinations) > 2 * self._limit:  # it may be the length alone
            self._most_places = 2 * self._limit
            return
        fits, too_big, somewhere = (
            0,
            min(self._limit, max(len(origins), len(destinations))),
            origins[:1],
        )
        while too_big - fits > 1:
            side = (fits + too_big) // 2
            try:
                self.osrm.table([*somewhere] * side, [*somewhere] * side)
            except TooBig:
                too_big = side
                continue
            except NoSegment:  # which is checked only after the size
                pass
            fits = side
        if not fits:
            raise OsrmError("it finds even the smallest table too big")
        self._limit = fits
