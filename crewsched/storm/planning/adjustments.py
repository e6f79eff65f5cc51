"""Small adjustments: a place for each new fault, and the best next job for each free crew."""

from collections.abc import Sequence
from dataclasses import replace

from crewsched.model import CrewStart, Plan, Problem, Routes, evaluate
from crewsched.model.evaluate import open_routes
from crewsched.model.timing import time_job
from crewsched.solvers import Options, solve, with_places_for_all
from crewsched.storm.events import Event, PlanAdjusted, after
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.merits import Merits
from crewsched.storm.planning.nearby import part_around
from crewsched.storm.state import Storm

# A gain is trivial below this, be it for the finish, an urgent fault or the average customer.
TRIVIAL_MINUTES = 5
# In iterations, so that the same storm always gets the same adjustment.
DEFAULT_EFFORT = Options(iterations=800)
_THESIS_METHODS = ("heuristic", "exact1", "exact2")


def adjustment(outlook: Outlook, effort: Options | None) -> PlanAdjusted | None:
    """The small change that the plan needs now, if any. Only waiting work moves; pins hold.

    With `effort`, the search reconsiders the routes around what has changed. Without, or under a
    plan by one of the thesis's methods, stops keep their order. A drill only has faults placed.
    """
    storm, problem = outlook.storm, outlook.problem
    placed_already = outlook.plan.job_of if problem.has_limits else storm.crew_of
    new = [fault for fault in problem.open_faults if fault.fault_id not in placed_already]
    free = outlook.free_crews if storm.live and problem.open_faults else []
    searching = effort and is_searched(storm)
    routes = dict(outlook.routes)
    if new or (free and searching):
        part = part_around(outlook, new, free)
        placed = with_places_for_all(part, routes)
        if effort and searching:
            placed = _improved(part, placed, replace(effort, sigma=storm.settings.hedged_sigma))
        routes |= placed
    if free:
        routes = _with_nobody_idle(outlook, routes, free)
    if problem.has_limits and routes != outlook.routes:
        routes = dict(_as_far_as_possible(problem, routes))
    return as_adjustment(outlook, routes, free)


def adjusted(outlook: Outlook, effort: Options | None) -> Outlook:
    """With the adjustment that the storm makes by itself, if it makes any."""
    event = adjustment(outlook, effort) if outlook.storm.settings.automatic else None
    return Outlook(after(outlook.storm, event)) if event else outlook


def once_decided(storm: Storm, decision: Event) -> Outlook:
    """What the board will show after a dispatcher's decision, which no search follows."""
    return adjusted(Outlook(after(storm, decision)), None)


def is_searched(storm: Storm) -> bool:
    return storm.live and storm.method not in _THESIS_METHODS


def _as_far_as_possible(problem: Problem, routes: Routes) -> Routes:
    """A change to a few routes may have held up a stage on another, or put it in a deadlock."""
    doable = open_routes(problem, evaluate(problem, routes))
    lost = sum(map(len, doable.values())) < sum(map(len, routes.values()))
    return with_places_for_all(problem, doable) if lost else routes


def _improved(part: Problem, routes: Routes, effort: Options) -> Routes:
    before = evaluate(part, routes)
    found = solve(part, "search", replace(effort, current=routes, touch_up=True)).plan
    if not _is_real_gain(part, before, found):
        return routes
    return open_routes(part, found)


def _is_real_gain(part: Problem, old: Plan, new: Plan) -> bool:
    if new.pressing != old.pressing:
        return new.pressing < old.pressing
    sooner = old.makespan - new.makespan >= TRIVIAL_MINUTES
    helps_customers = new.customer_minutes < old.customer_minutes
    return {"makespan": sooner, "customers": helps_customers}.get(
        part.objective, sooner or helps_customers
    )


def _with_nobody_idle(
    outlook: Outlook, routes: dict[str, Sequence[str]], free: Sequence[CrewStart]
) -> dict[str, Sequence[str]]:
    """On paper a busy crew may be the better choice, but nobody knows when it will be free.

    A crew is left idle only if the repair should be over by the time that it got there.
    """
    problem, now, is_ready = outlook.realistic_problem, outlook.storm.now, outlook.storm.is_ready

    def is_idle(start: CrewStart) -> bool:
        route = routes[start.crew.crew_id]
        return not (route and is_ready(route[0]))

    if not (idle := list(filter(is_idle, free))):
        return routes
    jobs = evaluate(problem, routes).job_of
    planned_faults = (fault for fault in problem.open_faults if fault.fault_id in jobs)
    faults = [f for f in planned_faults if now < jobs[f.fault_id].depart and is_ready(f.fault_id)]
    merits, routes = Merits(problem, idle, faults), dict(routes)
    busy, taken = set[str](), set[str]()
    for start, fault, drive in merits.best_first():
        crew_id, planned = start.crew.crew_id, jobs[fault.fault_id]
        if crew_id in busy or fault.fault_id in taken:
            continue
        if time_job(start.crew, now, drive, fault).start < planned.finish:
            routes[planned.crew_id] = [f for f in routes[planned.crew_id] if f != fault.fault_id]
            routes[crew_id] = [fault.fault_id, *routes[crew_id]]
            busy.add(crew_id)
            taken.add(fault.fault_id)
            if len(busy) == len(idle) or len(taken) == len(faults):
                break
    return routes


def as_adjustment(
    outlook: Outlook, routes: Routes, free: Sequence[CrewStart]
) -> PlanAdjusted | None:
    old, crew_of = outlook.routes, outlook.storm.crew_of
    changed = {crew: tuple(route) for crew, route in routes.items() if tuple(route) != old[crew]}
    if not changed:
        return None
    stops = {fault_id: crew_id for crew_id, route in changed.items() for fault_id in route}
    leaving = (start.crew.crew_id for start in free if changed.get(start.crew.crew_id))
    return PlanAdjusted(
        changed,
        placed={
            fault_id: crew_id for fault_id, crew_id in stops.items() if fault_id not in crew_of
        },
        sent={crew: changed[crew][0] for crew in leaving if changed[crew][:1] != old[crew][:1]},
        moved=sum(crew_of.get(fault_id, crew_id) != crew_id for fault_id, crew_id in stops.items()),
    )
