"""Spots positions that are probably mistakes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Center, Fault

_FAR_KM = 300
_SAME_SPOT_KM = 0.25  # a few spans of line
_EARTH_RADIUS_KM = 6371


def suspect_positions(
    places: Sequence[Fault | Center], landmarks: Sequence[Fault | Center], landmark: str
) -> dict[str, list[int]]:
    """Indexes into `places`, by what is wrong with them. `landmark` says what the others are."""
    if not places:
        return {}
    points = np.array([(place.lat, place.lon) for place in places])
    known = [(place.lat, place.lon) for place in landmarks]
    anchors = np.array(known) if known else np.median(points, axis=0, keepdims=True)
    anchor = f"the nearest {landmark}" if known else "the others"
    distance, if_swapped = _km(points, anchors), _km(points[:, ::-1], anchors)
    nowhere = ~points.any(axis=1)
    far = ~nowhere & (distance > _FAR_KM)
    swapped = far & (if_swapped <= _FAR_KM)
    far &= ~swapped
    kinds = {
        "the position is 0, 0": nowhere,
        "latitude and longitude look swapped": swapped,
        f"the position is {distance[far].min(initial=1e9):,.0f} km or more from {anchor}": far,
    }
    return {kind: np.flatnonzero(found).tolist() for kind, found in kinds.items() if found.any()}


def likely_duplicate(fault: Fault, others: Sequence[Fault]) -> tuple[Fault, int] | None:
    """The nearest of `others` and how many metres away it is, if it is at about the same spot."""
    if not others:
        return None
    km = _km(np.array([(f.lat, f.lon) for f in others]), np.array([(fault.lat, fault.lon)]))
    nearest = int(km.argmin())
    return (others[nearest], round(1000 * km[nearest])) if km[nearest] <= _SAME_SPOT_KM else None


def _km(points: NDArray[np.float64], anchors: NDArray[np.float64]) -> NDArray[np.float64]:
    """The great-circle distance from each point to its nearest anchor."""
    lat, lon = np.radians(points).T
    cosine = np.full(len(points), -1.0)
    for anchor_lat, anchor_lon in np.radians(anchors):
        across = np.cos(lat) * np.cos(anchor_lat) * np.cos(lon - anchor_lon)
        cosine = np.maximum(cosine, np.sin(lat) * np.sin(anchor_lat) + across)
    return np.asarray(_EARTH_RADIUS_KM * np.arccos(np.minimum(cosine, 1)))


def share_near(points: Sequence[tuple[float, float]], centers: Sequence[Center]) -> float:
    if not (points and centers):
        return 0
    places, anchors = np.array(points, float), np.array([(c.lat, c.lon) for c in centers])
    on_earth = (np.abs(places) <= (90, 180)).all(axis=1)
    return float((on_earth & (_km(places, anchors) <= _FAR_KM)).mean())
