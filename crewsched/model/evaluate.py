"""The one evaluator: it turns routes into times, and names any rule that they break."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from crewsched.model.crew import Crew
from crewsched.model.errors import InputError
from crewsched.model.fault import CRITICAL, HIGH
from crewsched.model.outage import customer_minutes, outages_of
from crewsched.model.plan import Job, Plan, Routes
from crewsched.model.problem import Problem
from crewsched.model.timing import time_routes
from crewsched.model.upstream import upstream_first

NOT_PLANNED = "Re-plan, or choose a crew."
_NO_ROUTE = "It is unreachable from every stop at which it could be fitted in."


def evaluate(problem: Problem, routes: Routes) -> Plan:
    """Time `routes` after the problem's fixed jobs. Faults left out are listed as unassigned.

    So is a stop that its crew cannot do: for want of a way there, of time, or of an earlier stage.
    """
    if broken := list(broken_rules(problem, routes)):
        raise InputError(*broken)
    jobs: dict[str, list[Job]] = {start.crew.crew_id: [] for start in problem.starts}
    for job in problem.fixed:
        jobs.setdefault(job.crew_id, []).append(job)
    stops = {
        start.crew.crew_id: problem.drivable(
            start, [problem.faults[fault_id] for fault_id in routes.get(start.crew.crew_id, ())]
        )
        for start in problem.starts
    }
    for crew_id, timed in time_routes(problem, stops).items():
        jobs[crew_id] += timed
    return summarise(problem, jobs)


def open_routes(problem: Problem, plan: Plan) -> dict[str, list[str]]:
    """A plan's routes, without the fixed jobs."""
    return {
        crew_id: [job.fault_id for job in plan.jobs[crew_id] if job.fault_id not in problem.settled]
        for crew_id in (start.crew.crew_id for start in problem.starts)
    }


def crew_end(problem: Problem, crew: Crew, jobs: Sequence[Job]) -> int:
    """When a crew's work stops counting towards the makespan; 0 if it has none."""
    if not jobs:
        return 0
    last = jobs[-1]
    if not problem.return_to_center:
        return last.finish
    drive = problem.travel.minutes(problem.faults[last.fault_id].place, problem.home(crew))
    return crew.after_working(last.finish, drive)


def summarise(problem: Problem, jobs: Mapping[str, Sequence[Job]]) -> Plan:
    """The plan that already timed `jobs` add up to."""
    faults = problem.faults
    finish = {job.fault_id: job.finish for route in jobs.values() for job in route}
    finish.update(problem.attended)
    restored = restoration_times(problem, {**finish, **problem.restored})
    ends = [crew_end(problem, start.crew, jobs[start.crew.crew_id]) for start in problem.starts]
    urgent = [
        [minute for id_, minute in restored.items() if faults[id_].priority == priority]
        for priority in (CRITICAL, HIGH)
    ]
    unassigned = {id_: _why_unassigned(problem, id_, finish) for id_ in faults if id_ not in finish}
    overruns = (
        (id_, finish[id_] - fault.due_minute)
        for id_, fault in faults.items()
        if fault.due_minute is not None and id_ in finish
    )
    return Plan(
        jobs={crew_id: tuple(route) for crew_id, route in jobs.items()},
        restored=restored,
        unassigned=unassigned,
        makespan=max([0, *ends, *finish.values()]),
        customer_minutes=_customer_minutes(problem, finish, restored),
        urgent_restored=(max(urgent[0], default=0), max(urgent[1], default=0)),
        urgent_sums=(sum(urgent[0]), sum(urgent[1])),
        driving=sum(_driving(problem, s.crew, jobs[s.crew.crew_id]) for s in problem.starts),
        late={fault_id: minutes for fault_id, minutes in overruns if minutes > 0},
        at_stake=sum(map(problem.stake, unassigned)),
    )


def _customer_minutes(
    problem: Problem, finish: Mapping[str, int], restored: Mapping[str, int]
) -> int:
    faults = problem.faults
    if problem.is_staggered and (damage := problem.damage):
        outages = outages_of(faults.values(), finish)
        apart = outages_of((f for id_, f in faults.items() if id_ not in damage.zone_of), restored)
        return customer_minutes([*damage.customers_outages(outages), *apart])
    return sum(
        faults[fault_id].customers * (minute - problem.off_minute(faults[fault_id]))
        for fault_id, minute in restored.items()
    )


def _why_unassigned(problem: Problem, fault_id: str, finish: Mapping[str, int]) -> str:
    if reason := problem.unassignable.get(fault_id):
        return reason
    fault = problem.faults[fault_id]
    if problem.has_limits:
        if fault.after in problem.faults and fault.after not in finish:
            return f"It comes after fault {fault.after}, which has no crew."
        staying = (start.crew for start in problem.starts if start.crew.leaves_minute is None)
        if not any(problem.allows(crew, fault) for crew in staying):
            return "No crew that could take it has time for it before leaving."
    return _NO_ROUTE if problem.travel.has_gaps else NOT_PLANNED


def _driving(problem: Problem, crew: Crew, jobs: Sequence[Job]) -> int:
    drives = [(job.depart, job.start) for job in jobs]
    if jobs and problem.return_to_center:
        drives.append((jobs[-1].finish, crew_end(problem, crew, jobs)))
    if crew.shift:
        return sum(crew.minutes_on_duty(*drive) for drive in drives)
    return sum(end - begin for begin, end in drives)


def broken_rules(problem: Problem, routes: Routes) -> Iterator[str]:
    crews = {start.crew.crew_id: start.crew for start in problem.starts}
    fixed = {job.fault_id: job.crew_id for job in problem.fixed}
    visits = Counter(fault_id for route in routes.values() for fault_id in route)
    yield from (f"Fault {id_} is planned {n} times." for id_, n in visits.items() if n > 1)
    for crew_id, route in routes.items():
        if crew_id not in crews:
            if route:
                yield f"Crew {crew_id} is not in service."
            continue
        for fault_id in route:
            if fault_id not in problem.faults:
                yield f"There is no fault {fault_id}."
            elif fault_id in fixed:
                yield f"Fault {fault_id} is already with crew {fixed[fault_id]} and cannot move."
            elif fault_id in problem.attended:
                yield f"Fault {fault_id} already has a crew on site."
            elif not crews[crew_id].can_repair(fault := problem.faults[fault_id]):
                yield crews[crew_id].why_not(fault)
            elif problem.pins.get(fault_id, crew_id) != crew_id:
                yield f"Fault {fault_id} is pinned to crew {problem.pins[fault_id]}."


def restoration_times(problem: Problem, finish: Mapping[str, int]) -> dict[str, int]:
    """When the power is back at each fault that is finished, with all that is upstream of it."""
    faults, restored = problem.faults, dict[str, int]()
    for fault in upstream_first(faults.values()):
        if fault.fault_id not in finish:
            continue
        if fault.upstream is None or fault.upstream not in faults:
            restored[fault.fault_id] = finish[fault.fault_id]
        elif fault.upstream in restored:
            restored[fault.fault_id] = max(finish[fault.fault_id], restored[fault.upstream])
    for fault_id, other in problem.back_with.items():
        if fault_id in restored and other in restored:
            restored[fault_id] = max(restored[fault_id], restored[other])
        elif other in faults:
            restored.pop(fault_id, None)
    return restored
