"""Fetches the road times that are still missing. Whatever stays missing is estimated."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Place, Travel, TravelTable
from crewsched.model.errors import MAX_MINUTES
from crewsched.model.place import names
from crewsched.model.travel import UNKNOWN
from crewsched.roads.fetching import Watcher
from crewsched.roads.osrm import Osrm, OsrmError
from crewsched.roads.tables import FAR_METRES, TableAsker


class Fetched(NamedTuple):
    """The road times that one fetch brought.

    Unless it is `complete`, the next fetch goes on from these `tables`.
    """

    tables: tuple[TravelTable, ...]
    warnings: list[str]
    complete: bool = True


class _Block(NamedTuple):
    origins: Sequence[Place]
    destinations: Sequence[Place]
    seconds: NDArray[np.float64]


def fetch_times(
    osrm: Osrm, travel: Travel, places: Sequence[Place], watcher: Watcher | None = None
) -> Fetched:
    missing = ~_asked(travel, places)
    new = [place for place, is_new in zip(places, missing.diagonal(), strict=True) if is_new]
    watcher, asker = watcher or Watcher(), TableAsker(osrm)
    blocks: list[_Block] = []
    failure, done, total = "", 0, int(missing.sum())
    try:
        for origins, destinations in _rectangles(missing, places):
            for block in _blocks(asker, origins, destinations):
                _append(blocks, block)
                done += block.seconds.size
                watcher.report(done / total, f"Fetching road times: {done:,} of {total:,}")
                if _is_wrong_region(asker.off_road, places):
                    blocks.clear()
                    raise OsrmError(
                        "most places are far from its roads, so its map is of elsewhere"
                    )
                if watcher.stop.is_set() and done < total:
                    raise InterruptedError
    except OsrmError as error:
        failure = f"The road server failed: {error}."
    except InterruptedError:
        failure = "Fetching road times was stopped."
    far = {key for key, metres in asker.off_road.items() if metres > FAR_METRES}
    tables = tuple(_table(block, far) for block in blocks)
    if failure:
        still = ~_asked(travel.with_tables(*tables), places)
        unfinished = still.any(axis=1) | still.any(axis=0)
        rows = (
            np.flatnonzero(unfinished & missing.diagonal()).tolist()
            or np.flatnonzero(unfinished).tolist()
        )
        named = [places[row] for row in rows]
        return Fetched(
            tables, [f"{failure} Drives to and from {names(named)} are estimates."], False
        )
    return Fetched(tables, list(_doubts(new, places, asker.off_road, Travel(tables))))


def _asked(travel: Travel, places: Sequence[Place]) -> NDArray[np.bool_]:
    asked = np.zeros((len(places), len(places)), np.bool_)
    for table in travel.tables:
        if table.from_roads:
            rows = [place.key in table.row_of for place in places]
            asked[np.ix_(rows, [place.key in table.column_of for place in places])] = True
    return asked


def _rectangles(
    missing: NDArray[np.bool_], places: Sequence[Place]
) -> Iterator[tuple[list[Place], list[Place]]]:
    """Origins that lack the same destinations, with those. The fewest origins come first."""
    alike = defaultdict(list)
    for row in np.flatnonzero(missing.any(axis=1)).tolist():
        alike[missing[row].tobytes()].append(row)
    for rows in sorted(alike.values(), key=len):
        columns = np.flatnonzero(missing[rows[0]]).tolist()
        yield [places[row] for row in rows], [places[column] for column in columns]


def _blocks(asker: TableAsker, origins: list[Place], destinations: list[Place]) -> Iterator[_Block]:
    """A request each, in reading order."""
    while origins:
        height = asker.height(len(origins), len(destinations))
        strip, left = origins[:height], destinations
        while left and (seconds := asker.first_columns(strip, left)) is not None:
            width = seconds.shape[1]
            yield _Block(strip, left[:width], seconds)
            left = left[width:]
        if len(left) < len(destinations):
            if left:  # the limit was learned partway
                yield from _blocks(asker, strip, left)
            origins = origins[height:]


def _append(blocks: list[_Block], block: _Block) -> None:
    """Joins neighbours, as every table that a storm has slows its look-ups down."""
    while blocks:
        last = blocks[-1]
        if last.origins == block.origins:
            both = [*last.destinations, *block.destinations]
            block = _Block(last.origins, both, np.hstack([last.seconds, block.seconds]))
        elif last.destinations == block.destinations:
            both = [*last.origins, *block.origins]
            block = _Block(both, last.destinations, np.vstack([last.seconds, block.seconds]))
        else:
            break
        blocks.pop()
    blocks.append(block)


def _is_wrong_region(off_road: Mapping[str, float], places: Sequence[Place]) -> bool:
    far = sum(metres > FAR_METRES for metres in off_road.values())
    return 2 * far > len(off_road) >= min(len(places), 20)


def _table(block: _Block, far: set[str]) -> TravelTable:
    origins, destinations = (tuple(place.key for place in side) for side in block[:2])
    usable = (block.seconds >= 0) & (block.seconds <= 60 * MAX_MINUTES)
    usable[[key in far for key in origins], :] = False
    usable[:, [key in far for key in destinations]] = False
    minutes = np.where(usable, block.seconds / 60 + 0.5, UNKNOWN).astype(np.int32)
    return TravelTable(origins, destinations, minutes, from_roads=True)


def _doubts(
    new: Sequence[Place], places: Sequence[Place], off_road: Mapping[str, float], fetched: Travel
) -> Iterator[str]:
    on_road = {place.key for place in places if off_road.get(place.key, 0) <= FAR_METRES}
    if stranded := [place for place in new if place.key not in on_road]:
        nearest = min(off_road[place.key] for place in stranded) / 1000
        where = "near" if nearest == math.inf else f"within {nearest:,.0f} km of"
        yield f"No road {where} {names(stranded)}: these drives are estimates."
    unreached = dict.fromkeys((place.key for place in new if place.key in on_road), 0)
    for table in fetched.tables:
        gaps = (table.minutes[:, [key in on_road for key in table.destinations]] == UNKNOWN).sum(1)
        for key in unreached.keys() & table.row_of.keys():
            unreached[key] += gaps[table.row_of[key]]
    if cut_off := [place for place in new if 2 * unreached.get(place.key, 0) >= len(on_road) > 0]:
        yield f"Unreachable by road: {names(cut_off)}. These drives are estimates."
