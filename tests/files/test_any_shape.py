"""One known storm, written in seeded random shapes: read rightly, or with a message saying why."""

import json
import math
import random
from contextlib import suppress

import polyline
import pytest

from crewsched import InputError
from tests.files import writers
from tests.files.helpers import read, square

STORM = {"W-17": (40.1, -75.2, 1200), "W-23": (40.25, -75.0, 4), "W-31": (39.9, -74.85, 37)}
IDS = ("id", "outageId", "Ticket", "INCIDENTID", "reference", "job_no", "EVENT_ID")
COUNTS = ("customers", "custAffected", "CUST_OUT", "numPeople", "Meters Out", "customersOutNow")
AXES = (("lat", "lon"), ("Latitude", "Longitude"), ("GPS_LAT", "GPS_LNG"), ("Y", "X"))
DISTRACTIONS = {
    "OBJECTID": lambda n, count: n + 1,
    "networkId": lambda n, count: "north",
    "feeder_id": lambda n, count: f"F{n}",
    "crew_id": lambda n, count: f"K{n}",
    "customers_served": lambda n, count: 5000 + n,
    "psr_customers": lambda n, count: count // 9,
    "CriticalCustomersOut": lambda n, count: n,
    "customersRestored": lambda n, count: 50 * n,
    "maxCustomersOut": lambda n, count: count + 50 * n,
    "percent_out": lambda n, count: 2.5,
    "calls": lambda n, count: 3 + n,
    "EST_REPAIR_TIME": lambda n, count: "2030-03-04 17:00",
    "repair_status": lambda n, count: "Assessing",
    "town": lambda n, count: "Longview",
    "status": lambda n, count: "Unplanned",
}


def mercator(lat, lon):
    y = math.log(math.tan(math.radians(45 + lat / 2)))
    return 6_378_137 * y, 6_378_137 * math.radians(lon)


def nested_position(rng):
    north, east = rng.choice(AXES[:2])

    def point(lat, lon):
        return {north: lat, east: lon}

    def box(lat, lon):
        return {"min": point(lat - 0.1, lon - 0.1), "max": point(lat + 0.3, lon + 0.3)}

    return rng.choice(
        [
            point,
            lambda lat, lon: {"location": point(lat, lon), "bounds": box(lat, lon)},
            lambda lat, lon: {"geometry": {"type": "Polygon", "coordinates": [square(lat, lon)]}},
            lambda lat, lon: {"geom": {"p": [polyline.encode([(lat, lon)])]}},
            lambda lat, lon: {"devices": [point(lat - 0.02, lon), point(lat + 0.02, lon)]},
            lambda lat, lon: {
                "areas": {"Aton": point(lat, lon - 0.1), "Bton": point(lat, lon + 0.1)}
            },
            lambda lat, lon: {"outline": [point(y, x) for x, y in square(lat, lon)]},
            lambda lat, lon: point(lat, lon) | {"crew": point(lat + 1, lon)},
            lambda lat, lon: {"shape": "SRID=3857;POINT ({1} {0})".format(*mercator(lat, lon))},
        ]
    )


def nested_count(rng, name):
    return rng.choice(
        [
            lambda count: {name: count},
            lambda count: {"impact": {name: str(count)}},
            lambda count: {"slices": [{name: count - 1, "zip": "a"}, {name: 1, "zip": "b"}]},
            lambda count: {"facts": [{"Name": name, "Value": count}, {"Name": "Wind", "Value": 9}]},
        ]
    )


def wrapped(rng, records, id_name):
    region = {"name": "East", "lat": 41, "lon": -76, "customers": 1241}
    return rng.choice(
        [
            records,
            {"result": {"items": records}, "notices": [{"id": 1, "text": "Stay clear"}]},
            {"outages": records, "counties": [region | {"name": str(n)} for n in range(9)]},
            {"regions": [region | {"outages": records[:2]}, region | {"outages": records[2:]}]},
            {"current": records, "planned": [records[0] | {id_name: "P-1"}]},
            {"data": {record[id_name]: record for record in records}},
        ]
    )


def written(seed):
    rng = random.Random(seed)
    id_name, count_name = rng.choice(IDS), rng.choice(COUNTS)
    extras = rng.sample(sorted(DISTRACTIONS), rng.randint(0, 6))
    kind = rng.choice(["tree"] * 4 + ["table", "layer", "siblings"])
    north, east = rng.choice(AXES)
    position = nested_position(rng) if kind == "tree" else lambda lat, lon: {north: lat, east: lon}
    counted = nested_count(rng, count_name) if kind == "tree" else lambda n: {count_name: n}
    records, order = [], rng.random()
    for n, (id_, (lat, lon, count)) in enumerate(STORM.items()):
        fields = {id_name: id_} | {name: DISTRACTIONS[name](n, count) for name in extras}
        fields |= counted(count) | ({} if kind == "layer" else position(lat, lon))
        records.append(dict(random.Random(order).sample(list(fields.items()), len(fields))))
    points = [fault[:2] for fault in STORM.values()]
    if kind == "table":
        return rng.choice([writers.as_csv, writers.as_xlsx, writers.as_xls, writers.as_xml])(
            records
        )
    if kind == "siblings":
        places = [{"id": r[id_name], north: r.pop(north), east: r.pop(east)} for r in records]
        return writers.as_json({"markers": places[::-1], "details": records})
    if kind == "layer":
        features = [
            {"attributes": record, "geometry": dict(zip("yx", mercator(*point), strict=True))}
            for record, point in zip(records, points, strict=True)
        ]
        esri = writers.as_json({"spatialReference": {"wkid": 102100}, "features": features})
        kml = writers.as_kml(records, points)
        return rng.choice([esri, kml, writers.zipped(doc_kml=kml)])
    document = wrapped(rng, records, id_name)
    is_plain = "coordinates" not in json.dumps(document) and "geom" not in json.dumps(document)
    return rng.choice([writers.as_json, writers.as_xml][: 1 + is_plain])(document)


@pytest.mark.parametrize("batch", range(10))
def test_a_known_storm_is_read_rightly_in_any_shape(batch):
    for seed in range(60 * batch, 60 * batch + 60):
        faults = read(written(seed)).faults
        found = {f.fault_id: (round(f.lat, 4), round(f.lon, 4), f.customers) for f in faults}
        assert found == STORM, seed
        assert all(fault.assumed for fault in faults), seed


def mutated(content, rng):
    tokens = (
        b"null",
        b"[]",
        b"{}",
        b'""',
        b"-1",
        b"1e999",
        b"<a>",
        b",",
        b"\n",
        b"\xff",
        b"9" * 30,
    )
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(content) + 1)
        stop = start + rng.choice([0, 1, 1, 8, 10**6])
        copied = content[rng.randrange(len(content) + 1) :][:12]
        content = content[:start] + rng.choice([*tokens, copied, b""]) + content[stop:]
    return content


def scrambled(node, rng):
    """Still JSON, but with anything anywhere."""
    if rng.random() < 0.06:
        return rng.choice(
            [None, True, [], {}, [[]], [{}], "", "x", -1, 1e300, [1, "a"], [node], {"a": node}]
        )
    if isinstance(node, dict):
        return {key: scrambled(value, rng) for key, value in node.items() if rng.random() > 0.03}
    return [scrambled(item, rng) for item in node] if isinstance(node, list) else node


@pytest.mark.parametrize("batch", range(5))
def test_a_spoiled_file_gets_a_clear_error_or_is_read(batch):
    refused = 0
    for seed in range(200 * batch, 200 * batch + 200):
        rng, content = random.Random(seed), written(seed)
        spoiled = mutated(content, rng)
        with suppress(ValueError):
            spoiled = rng.choice(
                [spoiled, *[writers.as_json(scrambled(json.loads(content), rng))] * 3]
            )
        try:
            read(spoiled, leave_out_closed=True)
        except InputError as error:
            assert max(map(len, error.problems)) < 700, seed
            refused += 1
    assert 20 < refused < 190
