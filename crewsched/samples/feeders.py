"""A small synthetic network near Charlotte, and seeded storms on it."""

import math
import random
from functools import cache

from crewsched.model import Center, Fault, Scenario, numbered_crews
from crewsched.model.network import MICRODEGREES, Network
from crewsched.model.network.tracing import Line, Node, traced

CENTERS = (Center("W", 35.25, -80.95, "West yard"), Center("E", 35.2, -80.74, "East yard"))
_SUBSTATIONS = {"Hill": (35.25, -80.92), "Mill": (35.21, -80.76)}
_FEEDERS_EACH, _SPAN_DEGREES = 4, 0.0035
# For a trunk, a lateral and a tap: the spans in it, and the chance of a branch at each pole.
_SHAPES = ((20, 0.55), (6, 0.3), (3, 0))
_RECLOSER_AT = 10


@cache
def synthetic_network() -> Network:
    rng, nodes, lines = random.Random(7), list[Node](), list[Line]()
    points: list[tuple[float, float]] = []

    def grow(node: int, bearing: float, depth: int) -> None:
        spans, branching = _SHAPES[depth]
        for span in range(rng.randint(spans * 2 // 3, spans)):
            (lat, lon), bearing = points[node], bearing + rng.gauss(0, 0.12)
            north, east = _SPAN_DEGREES * math.cos(bearing), 1.2 * _SPAN_DEGREES * math.sin(bearing)
            points.append((round(lat + north, 5), round(lon + east, 5)))
            nodes.append(Node(f"N{len(nodes)}", rng.randint(0, 30)))
            kind = {0: "fuse" if depth else "breaker", _RECLOSER_AT: "recloser"}.get(
                span, "overhead"
            )
            ends = node, (node := len(nodes) - 1)
            lines.append(Line(f"L{len(lines) + 1}", *ends, [points[end] for end in ends], kind))
            if span > 1 and rng.random() < branching:
                grow(node, bearing + rng.choice((-1.4, 1.4)), depth + 1)

    for name, point in _SUBSTATIONS.items():
        for number in range(_FEEDERS_EACH):
            nodes.append(Node(f"N{len(nodes)}", source=f"{name} {number + 1}"))
            points.append(point)
            grow(len(nodes) - 1, math.tau * (number + rng.uniform(0.3, 0.6)) / _FEEDERS_EACH, 0)
    return traced(nodes, lines, [])


def somewhere_on(network: Network, rng: random.Random) -> tuple[float, float]:
    """Along a span, and clear of the poles at which other lines meet it."""
    _, lat, lon, far_lat, far_lon = rng.choice(network.spans.tolist())
    share = rng.uniform(0.2, 0.8)
    north, east = lat + share * (far_lat - lat), lon + share * (far_lon - lon)
    return round(north / MICRODEGREES, 5), round(east / MICRODEGREES, 5)


def feeder_storm(seed: int, faults: int = 40, crews_each: int = 4) -> Scenario:
    """Its faults have only positions and repair times. The network gives the rest."""
    rng, network = random.Random(seed), synthetic_network()
    damaged = tuple(
        Fault(str(n), *somewhere_on(network, rng), 5 * round(rng.lognormvariate(2.7, 0.5)))
        for n in range(1, faults + 1)
    )
    actuals = {
        f.fault_id: round(f.repair_minutes * rng.lognormvariate(-0.045, 0.3)) for f in damaged
    }
    crews = numbered_crews({center.center_id: crews_each for center in CENTERS})
    return Scenario(damaged, CENTERS, crews, actuals=actuals, network=network)
