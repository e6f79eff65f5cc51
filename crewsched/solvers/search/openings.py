"""Plans to start from, made in milliseconds at any size. They may leave some faults out."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.jit import inlined, kernel
from crewsched.solvers.search.costs import after_working, finish_time, route_end
from crewsched.solvers.search.layout import NEVER, NOBODY, Instance

_LONGEST_WAIT = 30  # for a fault to be reported; any longer, and it is better fitted in afterwards
_DRIVE_WEIGHT = 1.0
_PACKINGS = 6
# In minutes of driving: for each minute of a repair, of its distance from crews, and of a gap left
_LONG_FIRST, _FAR_FIRST, _WASTE = 0.02, 0.7, 0.5


class _Draft(NamedTuple):
    # By crew, where and when its route ends so far:
    node: NDArray[np.int64]
    minute: NDArray[np.int64]
    # By fault:
    crew_of: NDArray[np.int64]
    turn: NDArray[np.int64]  # its place on its route


def dealt(instance: Instance, count: int) -> IndexRoutes:
    """The first `count` of the ranking, each in turn to the end of the route that suits it best."""
    faults, draft = instance.faults, _draft(instance, [[] for _ in instance.crews])
    weights = (
        instance.shares + 1e-3 + 1e7 * faults["high_behind"] + 1e11 * faults["critical_behind"]
    )
    order = instance.ranking[:count]
    # A drive also puts off this crew's share of all that comes later.
    later = (np.cumsum(weights[order][::-1])[::-1] - weights[order]) / len(instance.crews)
    _deal(instance, draft, order, _DRIVE_WEIGHT * later / weights[order])
    return _routes(draft)


def packed(instance: Instance, begun: IndexRoutes, bound: int) -> IndexRoutes:
    """`begun`, with each route filled from one neighbourhood, up to about the same finish."""
    start, repair = _draft(instance, begun), instance.faults["repair"]
    remoteness = instance.drive[np.unique(start.node), : len(repair)].min(axis=0).astype(np.float64)
    seeds = np.argsort(-(remoteness + _LONG_FIRST * repair), kind="stable").astype(np.int32)
    bonus, known = (
        _LONG_FIRST * repair + _FAR_FIRST * remoteness,
        instance.faults["reported"] <= start.minute.min() + _LONGEST_WAIT,
    )
    shortest = int(np.quantile(repair, 0.1))
    too_soon, late_enough, limit, best = bound, NEVER, round(1.07 * bound) + 1, start
    for _ in range(_PACKINGS):
        draft = _Draft(*(array.copy() for array in start))
        _pack(instance, draft, seeds, bonus, limit, shortest)
        left = (repair + remoteness + 1)[known & (draft.crew_of == NOBODY)].sum()
        too_soon, late_enough = (limit, late_enough) if left else (too_soon, limit)
        best = draft if late_enough in (limit, NEVER) else best
        step = math.ceil(1.3 * left / len(instance.crews)) + limit // 200
        limit = limit + step if late_enough == NEVER else (too_soon + late_enough + 1) // 2
    return _routes(best)


def _draft(instance: Instance, routes: IndexRoutes) -> _Draft:
    count = len(instance.faults)
    draft = _Draft(
        instance.crews["start_node"].copy(),
        instance.crews["free"].copy(),
        np.full(count, NOBODY),
        np.zeros(count, np.int64),
    )
    stops = [(fault, crew) for crew, route in enumerate(routes) for fault in route]
    _follow(instance, draft, np.array(stops, np.int64).reshape(-1, 2))
    return draft


def _routes(draft: _Draft) -> IndexRoutes:
    routes: IndexRoutes = [[] for _ in draft.node]
    order = np.argsort(draft.turn, kind="stable")
    for fault, crew in zip(order.tolist(), draft.crew_of[order].tolist(), strict=True):
        if crew != NOBODY:
            routes[crew].append(fault)
    return routes


@inlined
def _finish(instance: Instance, draft: _Draft, crew: int, fault: int) -> int:
    """If the crew did it next; never, if it may not or would have to wait."""
    if (
        not instance.allowed[fault, crew]
        or instance.faults[fault].reported > draft.minute[crew] + _LONGEST_WAIT
    ):
        return NEVER
    return finish_time(instance, instance.crews[crew], draft.node[crew], draft.minute[crew], fault)


@inlined
def _append(instance: Instance, draft: _Draft, crew: int, fault: int) -> None:
    node = draft.node[crew]
    minute = finish_time(instance, instance.crews[crew], node, draft.minute[crew], fault)
    follows = node < len(draft.turn) and draft.crew_of[node] == crew
    draft.turn[fault], draft.crew_of[fault] = draft.turn[node] + 1 if follows else 0, crew
    draft.node[crew], draft.minute[crew] = fault, minute


@kernel
def _follow(instance: Instance, draft: _Draft, stops: NDArray[np.int64]) -> None:
    for index in range(len(stops)):
        _append(instance, draft, stops[index, 1], stops[index, 0])


@kernel
def _deal(
    instance: Instance, draft: _Draft, order: NDArray[np.int32], drive_weights: NDArray[np.float64]
) -> None:
    for turn, fault in enumerate(order):
        job, best_crew, least = instance.faults[fault], NOBODY, np.inf
        for crew in range(len(instance.crews)):
            minute = draft.minute[crew]
            if instance.allowed[fault, crew] and job.reported <= minute + _LONGEST_WAIT:
                drive = instance.drive[fault, draft.node[crew]]  # the way back is in the cache
                cost = (
                    after_working(instance.crews[crew], minute, drive + job.repair)
                    + drive_weights[turn] * drive
                )
                if cost < least:
                    best_crew, least = crew, cost
        if best_crew != NOBODY:
            _append(instance, draft, best_crew, fault)


@kernel
def _pack(
    instance: Instance,
    draft: _Draft,
    seeds: NDArray[np.int32],
    bonus: NDArray[np.float64],
    limit: int,
    shortest: int,
) -> None:
    """The remotest fault left gets the crew that would finish it first, and a route grows."""
    for first, seed in enumerate(seeds):
        if draft.crew_of[seed] != NOBODY:
            continue
        best_crew, soonest = NOBODY, limit + 1
        for crew in range(len(instance.crews)):
            if draft.minute[crew] + instance.faults[seed].repair < soonest:
                finish = _finish(instance, draft, crew, seed)
                if (
                    finish < soonest
                    and route_end(instance, instance.crews[crew], seed, finish) <= limit
                ):
                    best_crew, soonest = crew, finish
        fault = seed if best_crew != NOBODY else NOBODY
        while fault != NOBODY:
            _append(instance, draft, best_crew, fault)
            near = _next_stop(
                instance, draft, best_crew, instance.neighbours[fault], bonus, limit, shortest
            )
            has_room = near == NOBODY and draft.minute[best_crew] + shortest <= limit
            fault = (
                _next_stop(instance, draft, best_crew, seeds[first:], bonus, limit, shortest)
                if has_room
                else near
            )


@inlined
def _next_stop(
    instance: Instance,
    draft: _Draft,
    crew: int,
    among: NDArray[np.int32],
    bonus: NDArray[np.float64],
    limit: int,
    shortest: int,
) -> int:
    """A gap at the end of the route that is near the `shortest` usual repair goes to waste."""
    best, least, drives = NOBODY, np.inf, instance.drive[draft.node[crew]]
    for fault in among:
        if draft.crew_of[fault] != NOBODY or drives[fault] - bonus[fault] >= least:
            continue
        finish = _finish(instance, draft, crew, fault)
        gap = limit - route_end(instance, instance.crews[crew], fault, finish)
        cost = drives[fault] - bonus[fault] + _WASTE * gap * (gap < 2 * shortest)
        if gap >= 0 and cost < least:
            best, least = fault, cost
    return best
