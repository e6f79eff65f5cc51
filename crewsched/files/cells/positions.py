"""Reads positions: degrees, GeoJSON and Esri geometries, WKT and encoded polylines."""

import json
import math
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean
from typing import Any

import polyline

from crewsched.files.cells import number, quoted
from crewsched.model.place import unwrapped

Point = tuple[float, float]  # latitude and longitude, or northing and easting

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_MINUTES, _SECONDS = rf"(?:[° ] ?{_PART} ?['\u2032]?)", rf"""(?:(?<![\d.,]){_PART} ?["\u2033]?)"""
_DEGREES = re.compile(rf"([-NSEW]?) ?{_PART} ?(?:{_MINUTES} ?{_SECONDS}?|°)? ?([NSEW]?)")
_DECIMAL = r"([-+]?\d{1,9}(?:\.\d{1,20})?)"
_PLAIN = re.compile(r"-?[0-9]{1,3}\.[0-9]{1,20}")
_PAIR = re.compile(rf"\(? ?{_DECIMAL} ?[,; ] ?{_DECIMAL}(?:[, ] ?0(?:\.0)?)? ?\)?")
_WKT = re.compile(r"(?:SRID=(\d+);)?(MULTI)?(POINT|POLYGON|LINESTRING) ?Z?M? ?\(", re.IGNORECASE)
_SHAPE_KEYS = ("coordinates", "rings", "paths", "points", "geometries", "geometry")
_AXES = (("lat", "lng"), ("lat", "lon"), ("lat", "long"), ("latitude", "longitude"), ("y", "x"))


def degrees(text: str) -> float:
    """From `-85.25`, `-85,25`, `85.25 W` or `85°15'W`."""
    if _PLAIN.fullmatch(text):  # nearly always, and a network has a hundred thousand
        return float(text)
    try:
        return number(text.replace(",", "."))
    except ValueError:
        if not (match := _DEGREES.fullmatch(text[:60].upper())):
            raise ValueError(f"{quoted(text)} is not a number of degrees") from None
    before, *parts, after = match.groups("0")
    value = sum(float(part.replace(",", ".")) / 60**i for i, part in enumerate(parts))
    return -value if {before, after} & {"-", "S", "W"} else value


def position(text: str) -> Point:
    """The middle of whatever shape one cell describes."""
    try:
        lat, lon = middle(_points(text))
        if math.isfinite(lat + lon):
            return round(lat, 7), round(lon, 7)
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError):
        pass
    raise ValueError(f"{quoted(text)} is not a position")


def strands(text: str) -> list[list[Point]]:
    """The parts of the line that a cell describes; none, if it is anything else."""
    try:
        if wkt := _WKT.match(text):
            parts = (re.findall(rf"[(,] *{_DECIMAL} +{_DECIMAL}", part) for part in text.split(")"))
            found = [
                [(float(y), float(x)) for x, y in p]
                for p in parts
                if p and wkt[3].upper() == "LINESTRING"
            ]
        else:
            found = _strands_in(json.loads(text)) if text.startswith("{") else []
    except (ValueError, TypeError, LookupError, RecursionError):
        return []
    is_sound = all(len(p) > 1 and all(math.isfinite(y + x) for y, x in p) for p in found)
    return found if is_sound else []


def _strands_in(shape: Any) -> list[list[Point]]:
    match shape:
        case dict():
            return _strands_in(
                next(iter([shape[key] for key in _SHAPE_KEYS if key in shape]), None)
            )
        case [[str() | float() | int(), _, *_], *_]:
            return [[(float(y), float(x)) for x, y, *_ in shape]]
        case [list() | dict(), *_]:
            return [strand for part in shape for strand in _strands_in(part)]
    return []


def is_unmistakable(text: str) -> bool:
    """Whether it can only be meant as a shape, whatever its column is called."""
    return bool(
        _WKT.match(text)
        or re.match(r'\{.{0,99}["\'](coordinates|rings|paths|lng|lon|longitude)["\']', text)
    )


def declared_system(text: str) -> str | None:
    return (wkt := _WKT.match(text)) and wkt[1]


def middle(points: Sequence[Point]) -> Point:
    """A closed ring's centroid; otherwise the mean of the points."""
    lat0, lon0 = points[0]
    in_degrees = abs(lat0) <= 90 and abs(lon0) <= 180
    offsets = [
        (lat - lat0, (unwrapped(lon, lon0) if in_degrees else lon) - lon0) for lat, lon in points
    ]
    lats, lons = zip(*offsets, strict=True)
    north, east = fmean(lats), fmean(lons)
    if len(points) > 3 and points[0] == points[-1]:
        edges = list(pairwise(offsets))
        crosses = [a[0] * b[1] - b[0] * a[1] for a, b in edges]
        if abs(sum(crosses)) > 1e-14:
            north, east = (fmean([(a[i] + b[i]) / 3 for a, b in edges], crosses) for i in (0, 1))
    return lat0 + north, unwrapped(lon0 + east, 0) if in_degrees else lon0 + east


def _points(text: str) -> list[Point]:
    if match := _PAIR.fullmatch(text):
        first, second = float(match[1]), float(match[2])
        # Degrees are written north first, and grid references east first.
        return [(first, second) if max(abs(first), abs(second)) <= 360 else (second, first)]
    if _WKT.match(text):
        rings = (re.findall(rf"[(,] *{_DECIMAL} +{_DECIMAL}", ring) for ring in text.split(")"))
        return _largest([(float(y), float(x)) for x, y in ring] for ring in rings if ring)
    try:
        # A script may have written a dictionary as Python prints it.
        return _points_in(json.loads(text.replace("'", '"') if text.startswith("{'") else text))
    except json.JSONDecodeError:
        return _points_in(text)


def _points_in(shape: Any) -> list[Point]:
    match shape:
        case dict():
            return _points_of({key.lower(): value for key, value in shape.items()})
        case [str() | float() | int() as x, _, *more] if _numeric(x):
            flat = shape if len(more) > 1 and len(more) % 2 == 0 else shape[:2]  # not a height
            return [(float(y), float(x)) for x, y in zip(flat[::2], flat[1::2], strict=True)]
        case [[list() | dict(), *_] | str() | {"coordinates": _}, *_]:
            return _largest(map(_points_in, shape))
        case list():
            return [point for part in shape for point in _points_in(part)]
        case str() if _PAIR.fullmatch(shape):
            return _points(shape)
        case str() if re.fullmatch(r"(?:[_-~]{0,6}[?-^]){2,}", shape) and len(shape) >= 8:
            return list(polyline.decode(shape))
    raise ValueError


def _points_of(shape: dict[str, Any]) -> list[Point]:
    for north, east in _AXES:
        if north in shape and east in shape:
            return [(float(shape[north]), float(shape[east]))]
    return _points_in(next((shape[key] for key in _SHAPE_KEYS if key in shape), None))


def _largest(parts: Iterable[list[Point]]) -> list[Point]:
    """Of several parts: the points, if there are any; or the one whose bounding box is largest."""
    parts = list(parts)
    if points := [part[0] for part in parts if len(part) == 1]:
        return points
    return max(parts, key=lambda part: math.prod(max(a) - min(a) for a in zip(*part, strict=True)))


def _numeric(value: str | float) -> bool:
    return not isinstance(value, str) or bool(re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", value))
