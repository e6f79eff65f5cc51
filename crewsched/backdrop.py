"""The coasts, borders and towns that a map shows when it has no street tiles."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from math import floor
from typing import Literal, NamedTuple

import msgspec
import polyline

from crewsched.model.place import unwrapped
from crewsched.paths import DATA

CREDIT = (
    "Natural Earth · US Census · "
    '<a href="https://www.geonames.org" target="_blank" rel="noopener">GeoNames</a>'
)
_DEGREES, _PRECISION = 30, 3  # of one square of data/backdrop, and of its lines

Kind = Literal["coasts", "borders"]
Point = tuple[float, float]


class Stroke(NamedTuple):
    """How one kind of line is drawn. The colours suit a light page and a dark one."""

    colour: str
    width: float
    opacity: float


STROKES: dict[Kind, Stroke] = {
    "coasts": Stroke("#5b93c7", 1.2, 1),
    "borders": Stroke("#8b949e", 0.8, 0.4),
}


class Box(NamedTuple):
    """A part of the world. Across the date line, `west` or `east` lies beyond 180 degrees."""

    south: float
    west: float
    north: float
    east: float

    def meets(self, other: "Box") -> bool:
        overlaps_across = self.west <= other.east and other.west <= self.east
        return overlaps_across and self.south <= other.north and other.south <= self.north


class Town(NamedTuple):
    name: str
    lat: float
    lon: float
    thousands: int


class _Line(msgspec.Struct):
    box: tuple[Point, Point]
    text: str


class _Square(msgspec.Struct):
    coasts: list[_Line]
    borders: list[_Line]
    towns: list[Town]


def lines_in(box: Box, kind: Kind) -> Iterator[list[Point]]:
    """Each line that may cross the box, whole, as (lat, lon)."""
    seen = set()  # a line is in every square that it touches
    for square, shift in _squares_in(box):
        for line in getattr(square, kind):
            (south, west), (north, east) = line.box
            if box.meets(Box(south, west + shift, north, east + shift)) and line.text not in seen:
                seen.add(line.text)
                yield [(lat, lon + shift) for lat, lon in _decoded(line.text)]


def towns_in(box: Box, most: int) -> list[Town]:
    """The largest first."""
    middle = (box.west + box.east) / 2
    towns = {
        town._replace(lon=unwrapped(town.lon, middle))
        for square, shift in _squares_in(box)
        for town in square.towns
        if box.south <= town.lat <= box.north and box.west <= town.lon + shift <= box.east
    }
    return sorted(towns, key=lambda town: (-town.thousands, town.name))[:most]


def _squares_in(box: Box) -> Iterator[tuple[_Square, int]]:
    """Each with the degrees to add to its longitudes, beyond the date line."""
    rows, columns = 180 // _DEGREES, 360 // _DEGREES
    south, north = (floor((lat + 90) / _DEGREES) for lat in (box.south, box.north))
    west, east = (floor((lon + 180) / _DEGREES) for lon in (box.west, box.east))
    for row, column in product(
        range(max(0, south), min(rows, north + 1)), range(west, min(east, west + columns) + 1)
    ):
        turns, column = divmod(column, columns)
        yield _square(row, column), 360 * turns


@cache
def _square(row: int, column: int) -> _Square:
    text = (DATA / "backdrop" / f"{row}-{column}.json").read_bytes()
    return msgspec.json.decode(text, type=_Square)


@lru_cache(5_000)
def _decoded(text: str) -> list[Point]:
    return list(polyline.decode(text, _PRECISION))
