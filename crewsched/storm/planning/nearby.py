"""The part of a storm that one change can affect, so that adjusting stays quick at any size."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, zip_longest

import numpy as np

from crewsched.model import CrewStart, Fault, Problem
from crewsched.model.fault import CRITICAL, MAX_CUSTOMERS
from crewsched.model.upstream import upstream_first
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.merits import Merits

_MOST_STOPS = 250  # in the part, unless more new faults than that need crews
_CREWS_PER_NEW_FAULT = 3  # whatever the size of the part


def part_around(outlook: Outlook, new: Sequence[Fault], free: Sequence[CrewStart]) -> Problem:
    """The `new` faults, and the routes of the `free` crews and of the others that matter most."""
    problem, routes = outlook.realistic_problem, outlook.routes
    crew_ids = set(routes)
    if len(problem.open_faults) > _MOST_STOPS:
        takers, holders = _takers(outlook, new), _holders(outlook, free)
        crew_ids = {start.crew.crew_id for start in free}
        crew_ids.update(*(ranked[:_CREWS_PER_NEW_FAULT] for ranked in takers))
        stops = sum(len(routes[crew_id]) for crew_id in crew_ids)
        for crew_id in filter(None, chain.from_iterable(zip_longest(holders, *takers))):
            if stops >= _MOST_STOPS:
                break
            if crew_id not in crew_ids:
                crew_ids.add(crew_id)
                stops += len(routes[crew_id])
    open_ids = [fault.fault_id for fault in new]
    open_ids += [
        fault_id for crew_id in routes if crew_id in crew_ids for fault_id in routes[crew_id]
    ]
    # The other routes matter only where upstream links reach them, and for the storm's finish.
    jobs = outlook.plan.job_of
    last = max(jobs.values(), key=lambda job: job.finish, default=None)
    kept = _linked(problem, open_ids) | ({last.fault_id} if last else set())
    kept.update(filter(None, map(problem.stages.earlier.get, open_ids)))
    fixed = kept.difference(open_ids).intersection(jobs)
    attended = {id_: finish for id_, finish in problem.attended.items() if id_ in kept}
    wanted = fixed.union(open_ids, attended)
    faults = {id_: fault for id_, fault in problem.faults.items() if id_ in wanted}
    inside = set(open_ids)
    apart = [id_ for id_ in open_ids if not inside.issuperset(problem.stages.later.get(id_, ()))]
    return replace(
        problem,
        faults=faults | {id_: _standing_for_later_stages(problem, id_) for id_ in apart},
        back_with={id_: other for id_, other in problem.back_with.items() if id_ not in apart},
        starts=tuple(start for start in problem.starts if start.crew.crew_id in crew_ids),
        fixed=tuple(job for job in jobs.values() if job.fault_id in fixed),
        interrupted=(),
        attended=attended,
    )


def _standing_for_later_stages(problem: Problem, fault_id: str) -> Fault:
    """Those are on other routes, where the part cannot see what a delay would cost them."""
    return replace(
        problem.faults[fault_id],
        customers=min(MAX_CUSTOMERS, problem.customers_behind[fault_id]),
        priority=max(CRITICAL, problem.urgency[fault_id]),
        due_minute=max(0, problem.deadlines[fault_id]) if fault_id in problem.deadlines else None,
    )


def _takers(outlook: Outlook, new: Sequence[Fault]) -> list[list[str]]:
    """For each new fault, the crews able to take it: by turns, the soonest and the closest."""
    problem, plan = outlook.realistic_problem, outlook.plan
    starts, targets = problem.starts, [fault.place for fault in new]
    column_of = {start.crew.crew_id: column for column, start in enumerate(starts)}
    drives = problem.travel.between([start.place for start in starts], targets)
    arrivals = drives + np.array([[start.crew.next_on_duty(start.minute)] for start in starts])
    routed = [fault for fault in problem.open_faults if fault.fault_id in plan.job_of]
    np.minimum.at(
        drives,
        [column_of[plan.job_of[fault.fault_id].crew_id] for fault in routed],
        problem.travel.between([fault.place for fault in routed], targets),
    )
    orders = np.stack([np.argsort(m.T, kind="stable") for m in (arrivals, drives)], axis=2)
    return [
        [starts[column].crew.crew_id for column in order[able[order]]]
        for order, able in zip(
            orders.reshape(len(new), 2 * len(starts)), problem.allowed(starts, new), strict=True
        )
    ]


def _holders(outlook: Outlook, free: Sequence[CrewStart]) -> Iterator[str]:
    """The crew that ends last, then those that hold the work that the free crews could best do."""
    problem, crew_of = outlook.problem, outlook.storm.crew_of
    jobs = list(filter(None, (outlook.plan.job_of.get(f.fault_id) for f in problem.open_faults)))
    if jobs:
        yield max(jobs, key=lambda job: job.finish).crew_id
    routed = [problem.faults[job.fault_id] for job in jobs]
    for _, fault, _ in Merits(problem, free, routed).best_first():
        yield crew_of[fault.fault_id]


def _linked(problem: Problem, fault_ids: Sequence[str]) -> set[str]:
    """The faults on the same lines as these."""
    heads: dict[str, str] = {}
    for fault in upstream_first(problem.faults.values()):
        heads[fault.fault_id] = heads.get(fault.upstream or "", fault.fault_id)
    lines = {heads[fault_id] for fault_id in fault_ids}
    return {fault_id for fault_id, head in heads.items() if head in lines}
