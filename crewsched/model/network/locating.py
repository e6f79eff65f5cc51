"""Finds the line that is nearest to a point."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from crewsched.model.place import KM_PER_DEGREE

FURTHEST_KM = 0.5


class Locator:
    """`ends` has a row for each span, of its ends' lat and lon, and `lines` its line."""

    def __init__(self, lines: NDArray[np.int32], ends: NDArray[np.float64]) -> None:
        self._lines, self._lon = lines, float(ends[0, 1])
        self._narrowing = math.cos(math.radians(float(ends[:, 0].mean())))
        self._spans = shapely.STRtree(shapely.linestrings(self._in_km(ends.reshape(-1, 2, 2))))
        self._known: dict[tuple[float, float], int | None] = {}

    def nearest(self, lat: float, lon: float) -> int | None:
        """Of lines that are as near, the first. None, if all are far."""
        if (lat, lon) not in self._known:
            point = shapely.Point(self._in_km(np.array([lat, lon])))
            spans = self._spans.query_nearest(point, FURTHEST_KM)
            self._known[lat, lon] = int(self._lines[spans].min()) if spans.size else None
        return self._known[lat, lon]

    def _in_km(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        east = ((points[..., 1] - self._lon + 180) % 360 - 180) * self._narrowing
        return KM_PER_DEGREE * np.stack([east, points[..., 0]], axis=-1)
