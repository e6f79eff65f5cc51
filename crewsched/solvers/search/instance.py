"""Lays a problem out for the compiled search."""

from operator import add

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Fault, Problem, Routes
from crewsched.model.fault import CRITICAL, HIGH
from crewsched.model.travel import IMPASSABLE
from crewsched.model.upstream import upstream_first
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.jit import kernel
from crewsched.solvers.search.layout import (
    ALL_DONE,
    CREW,
    CRITICAL_BACK,
    FAULT,
    HIGH_BACK,
    LIMITS,
    LINK,
    NEVER,
    NOBODY,
    ON_TIME,
    Instance,
    Records,
)

_NEIGHBOURS, _MINUTES_TALLIED = 48, 120
_BEHIND = ("customers_behind", "critical_behind", "high_behind")
_SKIP_COST = 100_000  # in minutes of lateness, for the least that can be at stake


def build_instance(arrays: Arrays, current: Routes | None = None) -> Instance:
    problem, count = arrays.problem, arrays.fault_count
    ids, restorable = [fault.fault_id for fault in problem.open_faults], _restorable(problem)
    own = _own_weights(problem, restorable)
    links, link_of = _links(problem, restorable, own)
    faults = np.zeros(count, FAULT)
    faults["repair"], faults["reported"] = arrays.repair, arrays.reported
    for field, weights in zip(_BEHIND, own, strict=True):
        behind = problem.stages.passed_back(problem.inherited(weights, add, 0), max)
        faults[field] = [behind[fault_id] for fault_id in ids]
    faults["upstream_link"] = [link_of.get(fault.upstream, NOBODY) for fault in problem.open_faults]
    shared = {id_ for id_, other in problem.back_with.items() if other in problem.faults}
    faults["alone"] = [not (id_ in link_of or id_ in shared) for id_ in ids]
    faults["usual_crew"] = NOBODY
    for crew, route in enumerate(arrays.indexed(current) if current else ()):
        faults["usual_crew"][route] = crew
    crews, neighbours = _crews(arrays), np.empty((count, min(count, _NEIGHBOURS)), np.int32)
    _fill_neighbours(arrays.drive, neighbours, np.empty(_MINUTES_TALLIED + 1, np.int64))
    is_limited = problem.has_limits or bool(problem.deadlines)
    shares = np.array([problem.shares[fault_id] for fault_id in ids], np.float64)
    ranking = _ranked(arrays, faults, shares)
    return Instance(
        drive=arrays.drive,
        faults=faults,
        crews=crews,
        links=links,
        limits=_limits(arrays) if is_limited else np.zeros(0, LIMITS),
        later_stages=np.flatnonzero(arrays.after != NOBODY).astype(np.int32),
        allowed=arrays.allowed,
        neighbours=neighbours,
        ranking=ranking,
        shares=shares,
        floor=int(arrays.floor),
        return_to_center=bool(problem.return_to_center),
        additive=not (arrays.has_waits or len(links) or is_limited),
        has_urgent=bool((faults["level"] < ALL_DONE).any()),
        is_limited=is_limited,
    )


def _ranked(arrays: Arrays, faults: Records, shares: NDArray[np.float64]) -> NDArray[np.int32]:
    """Also fills in each fault's level."""
    problem = arrays.problem
    due = np.array([problem.deadlines.get(fault.fault_id, NEVER) for fault in problem.open_faults])
    critical, high = faults["critical_behind"], faults["high_behind"]
    faults["level"] = levels = np.select(
        [due < NEVER, critical > 0, high > 0], [ON_TIME, CRITICAL_BACK, HIGH_BACK], ALL_DONE
    )
    waiting = np.choose(levels, [shares, critical, high, shares])
    work = arrays.repair + arrays.way_in + 1
    return np.lexsort((-waiting / work, due, levels)).astype(np.int32)


def _limits(arrays: Arrays) -> Records:
    problem, limits = arrays.problem, np.zeros(arrays.fault_count, LIMITS)
    for name in ("due", "after", "released"):
        limits[name] = getattr(arrays, name)
    limits["skip_cost"] = [_SKIP_COST * problem.stake(f.fault_id) for f in problem.open_faults]
    later = np.flatnonzero(arrays.after != NOBODY)
    limits["next_stage"] = NOBODY
    limits["next_stage"][arrays.after[later]] = later
    return limits


def short_drive(instance: Instance) -> float:
    """The mean drive to a fault's five nearest neighbours: the size of a typical small change."""
    nearest = instance.neighbours[:, 1:6]
    drives = np.take_along_axis(instance.drive[: len(nearest)], nearest, axis=1)
    drives = drives[drives < IMPASSABLE]
    return max(1.0, float(drives.mean())) if drives.size else 1.0


def _crews(arrays: Arrays) -> Records:
    members = [start.crew for start in arrays.problem.starts]
    crews = np.zeros(len(members), CREW)
    for name in ("start_node", "home_node", "free", "leaves", "idle_end"):
        crews[name] = getattr(arrays, name)
    crews["available"] = [crew.available_minute for crew in members]
    crews["work"], crews["rest"] = np.transpose([crew.shift or (0, 0) for crew in members])
    crews["changes"], crews["later"] = np.transpose([crew.clock_change for crew in members])
    return crews


def _restorable(problem: Problem) -> dict[str, Fault]:
    """Upstream first, and without those that are, or wait for, a fault that nobody can take."""
    found: dict[str, Fault] = {}
    for fault in upstream_first(problem.faults.values()):
        cut_off = fault.upstream in problem.faults and fault.upstream not in found
        if not cut_off and fault.fault_id not in problem.unassignable:
            found[fault.fault_id] = fault
    return found


def _own_weights(problem: Problem, restorable: dict[str, Fault]) -> list[dict[str, int]]:
    """For each of `_BEHIND`, by fault id: who has power once that fault has."""
    nothing = dict.fromkeys(problem.faults, 0)
    counted = [f for id_, f in restorable.items() if problem.back_with.get(id_, id_) in restorable]
    own = (
        {fault.fault_id: fault.customers for fault in counted},
        *({f.fault_id: 1 for f in counted if f.priority == level} for level in (CRITICAL, HIGH)),
    )
    return [problem.pooled(nothing | weights, add, 0) for weights in own]


def _links(
    problem: Problem, faults: dict[str, Fault], own: list[dict[str, int]]
) -> tuple[Records, dict[str | None, int]]:
    index = {fault.fault_id: i for i, fault in enumerate(problem.open_faults)}
    upstreams = {fault.upstream for fault in faults.values()}
    linked = [f for id_, f in faults.items() if id_ in upstreams or f.upstream in faults]
    link_of: dict[str | None, int] = {fault.fault_id: link for link, fault in enumerate(linked)}
    links = [
        (
            index.get(fault.fault_id, NOBODY),
            link_of.get(fault.upstream, NOBODY),
            problem.settled.get(fault.fault_id, 0),
            *(weights[fault.fault_id] for weights in own),
        )
        for fault in linked
    ]
    return np.array(links, LINK), link_of


@kernel
def _fill_neighbours(
    drive: NDArray[np.int32], neighbours: NDArray[np.int32], tally: NDArray[np.int64]
) -> None:
    """The nearest first, and of equals the earlier. A tally of short drives spares most sorting."""
    count, wanted = neighbours.shape
    for fault in range(count):
        drives, nearest = drive[fault], neighbours[fault]
        for minutes in range(len(tally)):
            tally[minutes] = 0
        for other in range(count):
            if drives[other] < _MINUTES_TALLIED:
                tally[drives[other]] += 1
        too_far = within = kept = 0
        while within < wanted and too_far < _MINUTES_TALLIED:
            within, too_far = within + tally[too_far], too_far + 1
        too_far = too_far if within >= wanted else 1 << 30
        for other in range(count):
            if drives[other] < too_far:
                slot, kept = min(kept, wanted - 1), kept + 1
                while slot and drives[nearest[slot - 1]] > drives[other]:
                    nearest[slot] = nearest[slot - 1]
                    slot -= 1
                nearest[slot] = other
                if kept >= wanted:
                    too_far = drives[nearest[wanted - 1]]
