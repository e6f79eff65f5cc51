"""Crews that could swap routes with no change to any time, and the swaps that move fewest."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from crewsched.model import Problem, Routes


def named_to_move_fewest(problem: Problem, proposed: Routes, current: Routes) -> Routes:
    """`proposed`, with each route given to the like crew that has most of its faults already."""
    renamed = dict(proposed)
    for crew_ids in interchangeable_crews(problem):
        for taker, giver in _best_matching(crew_ids, proposed, current).items():
            renamed[taker] = proposed[giver]
    return renamed


def interchangeable_crews(problem: Problem) -> Iterator[list[str]]:
    """Groups of crews that differ only in name, and are free at the same place and time."""
    singled_out = set(problem.pins.values()).union(*problem.declined.values())
    groups: dict[Hashable, list[str]] = defaultdict(list)
    for start in problem.starts:
        if (crew_id := start.crew.crew_id) not in singled_out:
            groups[replace(start, crew=replace(start.crew, crew_id="any"))].append(crew_id)
    return (crew_ids for crew_ids in groups.values() if len(crew_ids) > 1)


def _best_matching(crew_ids: list[str], proposed: Routes, current: Routes) -> dict[str, str]:
    """For each crew, the one whose proposed route it takes: its own, unless another's is better."""
    holder = {fault_id: crew_id for crew_id in crew_ids for fault_id in current[crew_id]}
    shared = Counter(
        (holder[id_], giver) for giver in crew_ids for id_ in proposed[giver] if id_ in holder
    )
    if all(taker == giver for taker, giver in shared):
        return {}
    import networkx  # slow to import, and seldom needed

    graph = networkx.Graph()
    for taker, giver in [*shared, *zip(crew_ids, crew_ids, strict=True)]:
        weight = (len(crew_ids) + 1) * shared[taker, giver] + (taker == giver)
        graph.add_edge(("takes", taker), ("gives", giver), weight=weight)
    pairs = map(dict, networkx.max_weight_matching(graph))
    giver_of = {pair["takes"]: pair["gives"] for pair in pairs}
    left_over = (crew_id for crew_id in crew_ids if crew_id not in giver_of.values())
    return {taker: giver_of[taker] if taker in giver_of else next(left_over) for taker in crew_ids}
