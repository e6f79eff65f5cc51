"""Follows the lines from each source, to find the zones."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import networkx
import numpy as np
from numpy.typing import NDArray

from crewsched.model.errors import InputError
from crewsched.model.network import MICRODEGREES, NO_ZONE, Network, Zone
from crewsched.model.wording import count_label, first_few

PROTECTING = ("fuse", "recloser", "breaker")
KINDS = ("overhead", "underground", "switch", *PROTECTING)
_SUPPLY = -1  # a node that stands for all that is behind the sources
_NAMED = 6


class Node(NamedTuple):
    node_id: str
    customers: int = 0
    source: str = ""  # the name of the feeder that it feeds


class Line(NamedTuple):
    """Its ends are positions among the nodes, and its `points` latitudes and longitudes."""

    line_id: str
    one: int
    other: int
    points: Sequence[tuple[float, float]]
    kind: str = "overhead"
    is_open: bool = False


def traced(nodes: Sequence[Node], lines: Sequence[Line], warnings: list[str]) -> Network:
    if not lines:
        raise InputError("The network has no lines.")
    tree = _without_loops(_graph(nodes, lines, warnings), lines, warnings)
    zones, zone_at = list[Zone](), dict[int, int]()
    line_zones = [NO_ZONE] * len(lines)
    for upper, node in networkx.bfs_edges(tree, _SUPPLY):
        if upper == _SUPPLY:
            zone_at[node] = len(zones)
            zones.append(Zone(NO_ZONE, 0, nodes[node].source, ""))
            continue
        line, zone = lines[number := tree[upper][node]["line"]], zone_at[upper]
        if line.kind in PROTECTING:
            zones.append(Zone(zone, 0, zones[zone].feeder, f"{line.kind} {line.line_id}"))
            zone = len(zones) - 1
        zone_at[node] = line_zones[number] = zone
    customers = [0] * len(zones)
    for node, zone in zone_at.items():
        customers[zone] += nodes[node].customers
    for number, line in enumerate(lines):
        if line_zones[number] == NO_ZONE:  # an open one is live from one end at least
            line_zones[number] = zone_at.get(line.one, zone_at.get(line.other, NO_ZONE))
    warnings += [*_islands(tree, nodes, lines, zone_at), *_omissions(lines, sum(customers))]
    return Network(
        tuple(line.line_id for line in lines),
        np.array(line_zones, np.int32),
        _spans(lines),
        tuple(zone._replace(customers=n) for zone, n in zip(zones, customers, strict=True)),
        counts=any(customers),
    )


def _graph(nodes: Sequence[Node], lines: Sequence[Line], warnings: list[str]) -> networkx.Graph:
    graph, doubled = networkx.Graph(), []
    graph.add_nodes_from(range(_SUPPLY, len(nodes)))
    graph.add_edges_from((_SUPPLY, n, {"weight": 0}) for n, node in enumerate(nodes) if node.source)
    for number, line in enumerate(lines):
        if line.is_open or line.one == line.other:
            continue
        if twin := graph.get_edge_data(line.one, line.other):
            doubled.append(f"{line.line_id} (beside {lines[twin['line']].line_id})")
        else:  # a loop is likeliest to be open at a switch
            graph.add_edge(line.one, line.other, line=number, weight=1 + (line.kind == "switch"))
    if doubled:
        warnings.append(
            f"A loop of two lines is taken to be open at line {first_few(doubled, _NAMED)}."
        )
    return graph


def _without_loops(
    graph: networkx.Graph, lines: Sequence[Line], warnings: list[str]
) -> networkx.Graph:
    if graph.number_of_edges() == len(graph) - networkx.number_connected_components(graph):
        return graph
    kept = {each["line"] for *_, each in networkx.minimum_spanning_edges(graph) if "line" in each}
    closing = [(a, b, n) for a, b, n in graph.edges(data="line") if not (n is None or n in kept)]
    graph.remove_edges_from(closing)
    for one, other, number in closing[:_NAMED]:
        way = [
            graph.edges[e].get("line") for e in pairwise(networkx.shortest_path(graph, one, other))
        ]
        names = first_few([lines[n].line_id for n in way if n is not None], 2 * _NAMED)
        loop = "joins two sources, by way of" if None in way else "makes a loop with"
        warnings.append(
            f"Line {lines[number].line_id} {loop} {names or 'no other line'}. "
            "It is taken to be open."
        )
    if more := [lines[number].line_id for *_, number in closing[_NAMED:]]:
        warnings.append(f"So are other lines that make loops: {first_few(more)}.")
    return graph


def _islands(
    tree: networkx.Graph, nodes: Sequence[Node], lines: Sequence[Line], fed: dict[int, int]
) -> Iterator[str]:
    unfed = tree.subgraph(node for node in range(len(nodes)) if node not in fed)
    islands = sorted(map(sorted, networkx.connected_components(unfed)), key=len, reverse=True)
    for island in islands[:_NAMED]:
        numbers = sorted(number for *_, number in tree.edges(island, data="line"))
        parts = f"node {first_few([nodes[node].node_id for node in island], 3)}"
        parts += f"; line {first_few([lines[n].line_id for n in numbers], 3)}" * bool(numbers)
        customers = count_label(sum(nodes[node].customers for node in island), "customer")
        yield f"No source feeds an island with {customers} ({parts}). It is left out."
    if rest := [nodes[island[0]].node_id for island in islands[_NAMED:]]:
        yield f"So are {count_label(len(rest), 'other island')}, at node {first_few(rest)}."


def _omissions(lines: Sequence[Line], customers: int) -> Iterator[str]:
    if not (devices := [line for line in lines if line.kind in PROTECTING]):
        yield "No line's `kind` is a fuse, recloser or breaker, so a fault opens its whole feeder."
    if lost := [line.line_id for line in devices if line.one == line.other]:
        yield f"Line {first_few(lost)} has both ends at one node, and so protects nothing."
    if not customers:
        yield "The network has no `customers`, so the faults' own counts are used."


def _spans(lines: Sequence[Line]) -> NDArray[np.int32]:
    rows = [(n, *a, *b) for n, line in enumerate(lines) for a, b in pairwise(line.points)]
    return np.asarray(np.rint(np.array(rows) * [1, *[MICRODEGREES] * 4]), np.int32)
