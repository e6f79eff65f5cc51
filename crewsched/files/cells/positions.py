"""Reads positions: degrees, GeoJSON and Esri geometries, WKT and encoded polylines."""

import json
import re
from collections.abc import Iterable
from itertools import pairwise
from math import prod
from statistics import fmean
from typing import Any

import polyline

from crewsched.files.cells import number, quoted

Point = tuple[float, float]  # latitude, longitude

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_MINUTES, _SECONDS = rf"(?:[° ] ?{_PART} ?['\u2032]?)", rf"""(?:(?<![\d.,]){_PART} ?["\u2033]?)"""
_DEGREES = re.compile(rf"([-NSEW]?) ?{_PART} ?(?:{_MINUTES} ?{_SECONDS}?|°)? ?([NSEW]?)")
_DECIMAL = r"([-+]?\d{1,9}(?:\.\d{1,20})?)"
_PAIR = re.compile(rf"\(? ?{_DECIMAL} ?[,; ] ?{_DECIMAL} ?\)?")
_WKT = re.compile(r"(SRID=\d+;)?(MULTI)?(POINT|POLYGON|LINESTRING) ?Z?M? ?\(", re.IGNORECASE)


def degrees(text: str) -> float:
    """From `-85.25`, `-85,25`, `85.25 W` or `85°15'W`."""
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
        lat, lon = _middle(_points(text))
        return round(lat, 7), round(lon, 7)
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError):
        raise ValueError(f"{quoted(text)} is not a position") from None


def _points(text: str) -> list[Point]:
    if match := _PAIR.fullmatch(text):
        return [(float(match[1]), float(match[2]))]
    if _WKT.match(text):
        rings = (re.findall(rf"[(,] *{_DECIMAL} +{_DECIMAL}", ring) for ring in text.split(")"))
        return _largest([(float(y), float(x)) for x, y in ring] for ring in rings if ring)
    try:
        return _points_in(json.loads(text))
    except json.JSONDecodeError:
        return _points_in(text)


def _points_in(shape: Any) -> list[Point]:
    match shape:
        case {"coordinates": inner} | {"rings": inner} | {"paths": inner} | {"geometries": inner}:
            return _points_in(inner)
        case {"lat": lat, "lng": lon} | {"lat": lat, "lon": lon}:
            return [(float(lat), float(lon))]
        case {"latitude": lat, "longitude": lon}:
            return [(float(lat), float(lon))]
        case [str() | float() | int() as x, str() | float() | int() as y, *_] if _numeric(x):
            return [(float(y), float(x))]
        case [[list(), *_] | str() | {"coordinates": _}, *_]:
            return _largest(map(_points_in, shape))
        case list():
            return [point for part in shape for point in _points_in(part)]
        case str() if re.fullmatch(r"(?:[_-~]{0,6}[?-^]){2,}", shape) and len(shape) >= 8:
            return list(polyline.decode(shape))
    raise ValueError


def _largest(parts: Iterable[list[Point]]) -> list[Point]:
    """Of several rings or parts, the one whose bounding box has the most area."""
    return max(parts, key=lambda part: prod(max(a) - min(a) for a in zip(*part, strict=True)))


def _numeric(value: str | float) -> bool:
    return not isinstance(value, str) or any(map(str.isdigit, value))


def _middle(points: list[Point]) -> Point:
    """A closed ring's centroid; otherwise the mean of the points."""
    lat0, lon0 = points[0]
    if len(points) > 3 and points[0] == points[-1]:
        edges = list(pairwise((lat - lat0, lon - lon0) for lat, lon in points))
        crosses = [a[0] * b[1] - b[0] * a[1] for a, b in edges]
        if abs(sum(crosses)) > 1e-14:
            lats, lons = ([(a[axis] + b[axis]) / 3 for a, b in edges] for axis in (0, 1))
            return lat0 + fmean(lats, crosses), lon0 + fmean(lons, crosses)
    return fmean(lat for lat, _ in points), fmean(lon for _, lon in points)
