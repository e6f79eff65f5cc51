"""Routes, faults and centers as a GeoJSON layer."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from crewsched.files.exports.handout import Handout
from crewsched.model.legs import legs_of
from crewsched.model.place import unwrapped

_Point = tuple[float, float]  # (lon, lat)


def to_geojson(handout: Handout) -> bytes:
    layer = {"type": "FeatureCollection", "features": list(_features(handout))}
    return json.dumps(layer, default=lambda moment: moment.isoformat()).encode()


def _features(handout: Handout) -> Iterator[dict[str, Any]]:
    for crew in handout.crews:
        legs = legs_of(handout.problem, handout.plan, [crew])
        points = [
            (lon, lat)
            for n, leg in enumerate(legs)
            for lat, lon in leg.path(handout.lines)[n > 0 :]
        ]
        if points:
            faults = [job.fault_id for job in handout.plan.jobs[crew.crew_id]]
            parts = _cut_at_the_date_line(points)
            shape = ("MultiLineString", parts) if len(parts) > 1 else ("LineString", points)
            yield _feature(*shape, kind="route", crew_id=crew.crew_id, faults=faults)
    header, *rows = handout.schedule()
    for row in rows:
        fault = dict(zip(map(str, header), row, strict=True))
        position = fault.pop("lon"), fault.pop("lat")
        details = handout.problem.faults[str(fault["fault_id"])].details
        yield _feature("Point", position, kind="fault", **fault, details=details)
    for center in handout.problem.centers.values():
        position = (center.lon, center.lat)
        yield _feature(
            "Point", position, kind="center", center_id=center.center_id, name=center.name
        )


def _cut_at_the_date_line(points: list[_Point]) -> list[list[_Point]]:
    """As RFC 7946, 3.1.9 asks."""
    parts = [points[:1]]
    for (lon, lat), (next_lon, next_lat) in pairwise(points):
        if (onward := unwrapped(next_lon, lon)) != next_lon:
            edge = math.copysign(180, lon)
            share = (edge - lon) / (onward - lon) if onward != lon else 0
            crossing = lat + share * (next_lat - lat)
            parts[-1].append((edge, crossing))
            parts.append([(-edge, crossing)])
        parts[-1].append((next_lon, next_lat))
    return parts


def _feature(shape: str, coordinates: object, **properties: object) -> dict[str, Any]:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
