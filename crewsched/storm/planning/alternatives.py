"""Why this crew? What it would cost to give one fault to another, and disturb nothing else."""

import heapq
from typing import NamedTuple

from crewsched.model import CrewStart, Fault, Plan, evaluate, rank
from crewsched.model.fault import CRITICAL, HIGH
from crewsched.model.timing import time_route
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import work

_POSITIONS_TRIED = 8  # on each route, those with the shortest detours, and the first


class Alternative(NamedTuple):
    """Another place for a fault, and its cost.

    `position` counts in the crew's queue, as `FaultMoved` does.
    """

    crew_id: str
    position: int
    plan: Plan


def alternatives(outlook: Outlook, fault_id: str, count: int = 4) -> list[Alternative]:
    """The best place on each of the `count` best other crews, the best first."""
    holder, storm = outlook.storm.crew_of.get(fault_id), outlook.storm.copy()
    work.unassign(storm, [fault_id])
    storm.put(storm.tickets[fault_id].unattended())
    outlook = Outlook(storm)
    problem = outlook.problem
    fault = storm.faults[fault_id]
    routes = {crew_id: list(route) for crew_id, route in outlook.routes.items()}
    shortlist = heapq.nsmallest(
        2 * count,
        (
            (*_best_position(outlook, start, routes[start.crew.crew_id], fault), start.crew.crew_id)
            for start in problem.starts
            if problem.allows(start.crew, fault) and start.crew.crew_id != holder
        ),
    )
    found = []
    for _, position, crew_id in shortlist:
        route = [*routes[crew_id][:position], fault_id, *routes[crew_id][position:]]
        locked = len(storm.locked(storm.crews[crew_id]))
        found.append(
            Alternative(crew_id, locked + position, evaluate(problem, routes | {crew_id: route}))
        )
    found = [option for option in found if fault_id in option.plan.job_of]  # or there is no way
    return sorted(found, key=lambda option: rank(option.plan, problem.objective))[:count]


def _best_position(
    outlook: Outlook, start: CrewStart, route: list[str], fault: Fault
) -> tuple[tuple[int, ...], int]:
    """Judged by this one route, which is quick; the shortlist is then judged as whole plans."""
    travel, plan = outlook.storm.travel, outlook.plan
    stops = [outlook.storm.faults[fault_id] for fault_id in route]
    places = [start.place, *(stop.place for stop in stops)]

    def detour(position: int) -> int:
        before, there = places[position], travel.minutes(places[position], fault.place)
        after = places[position + 1 : position + 2]
        return there + sum(
            travel.minutes(fault.place, p) - travel.minutes(before, p) for p in after
        )

    def cost(faults: list[Fault]) -> tuple[int, int, int, int]:
        timed = [
            (f, job.finish)
            for f, job in zip(faults, time_route(start, faults, travel), strict=True)
        ]
        critical, high = (
            sum(finish for f, finish in timed if f.priority == level) for level in (CRITICAL, HIGH)
        )
        end = max((finish for _, finish in timed), default=0)
        return critical, high, end, sum(f.customers * finish for f, finish in timed)

    critical_before, high_before, _, waiting_before = cost(stops)

    def ranked(position: int) -> tuple[int, ...]:
        critical, high, end, waiting = cost([*stops[:position], fault, *stops[position:]])
        figures = (max(end, plan.makespan), waiting - waiting_before)
        return (
            critical - critical_before,
            high - high_before,
            *(figures[::-1] if outlook.problem.objective == "customers" else figures),
        )

    tried = {0, *heapq.nsmallest(_POSITIONS_TRIED, range(len(places)), key=detour)}
    return min((ranked(position), position) for position in tried)
