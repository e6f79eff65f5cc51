"""Fetches the road times that are still missing. Whatever stays missing is estimated."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crewsched.model import Place, Travel, TravelTable
from crewsched.model.errors import MAX_MINUTES
from crewsched.model.place import names
from crewsched.model.travel import UNKNOWN
from crewsched.roads.osrm import Osrm, OsrmError

_FAR_METRES = 1000  # OSRM snaps any point to its nearest road, however far away that is


class Fetched(NamedTuple):
    tables: tuple[TravelTable, ...]
    warnings: list[str]


def fetch_times(osrm: Osrm, travel: Travel, places: Sequence[Place]) -> Fetched:
    asked = {key for table in travel.tables if table.from_roads for key in table.origins}
    old = [place for place in places if place.key in asked]
    if not (new := [place for place in places if place.key not in asked]):
        return Fetched((), [])
    try:
        blocks = [(a, b, osrm.durations(a, b)) for a, b in ((new, places), (old, new)) if a]
    except OsrmError as error:
        failure = f"The road server failed: {error}. Drives to and from {names(new)} are estimates."
        return Fetched((), [failure])
    off_road = blocks[0][2].metres_off_road
    far = {key for key, metres in off_road.items() if metres > _FAR_METRES}
    tables = []
    for origins, destinations, (seconds, _) in blocks:
        usable = (seconds >= 0) & (seconds <= 60 * MAX_MINUTES)
        usable[[place.key in far for place in origins], :] = False
        usable[:, [place.key in far for place in destinations]] = False
        minutes = np.where(usable, seconds / 60 + 0.5, UNKNOWN).astype(np.int32)
        tables.append(TravelTable(_keys(origins), _keys(destinations), minutes, from_roads=True))

    warnings = []
    if stranded := [place for place in new if place.key in far]:
        nearest = min(off_road[place.key] for place in stranded) / 1000
        warnings.append(
            f"No road within {nearest:,.0f} km of {names(stranded)}: these drives are estimates."
        )
    if cut_off := _cut_off(new, [p for p in places if p.key not in far], tables):
        warnings.append(f"Unreachable by road: {names(cut_off)}. These drives are estimates.")
    return Fetched(tuple(tables), warnings)


def _cut_off(
    new: Sequence[Place], on_road: Sequence[Place], tables: Sequence[TravelTable]
) -> list[Place]:
    """The new places from which half of the others or more cannot be reached."""
    outward = tables[0]
    columns = [outward.column_of[place.key] for place in on_road]
    missing = (outward.minutes[:, columns] == UNKNOWN).sum(axis=1)
    keys = {place.key for place in on_road}
    return [
        p for p, count in zip(new, missing, strict=True) if p.key in keys and 2 * count >= len(keys)
    ]


def _keys(places: Sequence[Place]) -> tuple[str, ...]:
    return tuple(place.key for place in places)
