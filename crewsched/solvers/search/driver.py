"""Chooses the phases for a problem, and shares the time among them."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.bounds.flow import raise_by_flow
from crewsched.solvers.bounds.pricing import MAX_FAULTS
from crewsched.solvers.bounds.prover import proving
from crewsched.solvers.greedy import offer_rules_of_thumb
from crewsched.solvers.placing import completed
from crewsched.solvers.run import Run
from crewsched.solvers.search import exhaustive, phases
from crewsched.solvers.search.budget import Budget
from crewsched.solvers.search.instance import build_instance
from crewsched.solvers.search.layout import CRITICAL_BACK, HIGH_BACK, ON_TIME, Instance
from crewsched.solvers.search.settling import settle
from crewsched.solvers.search.team import CHAINS, Team

_Phase = Callable[[Team, Budget], None]
_SPARE_SECONDS, _SPARE_SECONDS_PER_FAULT = 0.003, 2e-5  # for timing the last plan
_BOUND_SHARE, _BOUND_SECONDS_PER_FAULT = 0.12, 1e-3
_LAST_PHASE_SECONDS = 0.3  # once told to stop


def plan_with_search(run: Run) -> None:
    arrays, options = run.arrays, run.options
    if not options.touch_up and (arrays.fault_count <= MAX_FAULTS or run.problem.has_limits):
        offer_rules_of_thumb(run)
    current = None
    if options.current is not None:
        run.offer(current := completed(arrays, arrays.indexed(options.current)))
    instance = build_instance(arrays, options.current)
    if exhaustive.is_small(instance):
        makespan, routes = exhaustive.shortest_routes(instance)
        run.raise_bound(makespan)
        run.offer(routes)

    weighted = _phases(run, instance, current)
    total = left = sum(weight for weight, _ in weighted)
    spare = _SPARE_SECONDS + _SPARE_SECONDS_PER_FAULT * arrays.fault_count
    with ThreadPoolExecutor(CHAINS) as threads:
        team = Team(run, instance, threads)
        if not options.touch_up:
            phases.open_with_a_plan(team)
        if _has_time_to_bound(run):
            raise_by_flow(
                run,
                min(_BOUND_SHARE * run.seconds_left, _BOUND_SECONDS_PER_FAULT * arrays.fault_count),
            )
        for weight, phase in weighted:
            if options.iterations is None:
                budget = Budget(run.seconds_left - spare, None).part(weight / left)
            else:
                budget = Budget(0, options.iterations).part(weight / total)
            if not run.interrupted:
                phase(team, budget)
            elif weight == left and run.seconds_left > 0 and _hedges(run):
                # Without its margin, the plan so far would be the worse one to run a storm on.
                team.stoppable = False
                phase(team, Budget(_LAST_PHASE_SECONDS, None))
            left -= weight
    run.note = _note(run)


def _phases(run: Run, instance: Instance, current: IndexRoutes | None) -> list[tuple[int, _Phase]]:
    objective, chosen = run.problem.objective, list[tuple[int, _Phase]]()
    if instance.is_limited:
        chosen.append((20, partial(phases.restore_urgent, milestone=ON_TIME)))
    for milestone, field in ((CRITICAL_BACK, "critical_behind"), (HIGH_BACK, "high_behind")):
        if instance.faults[field].any():
            chosen.append((20, partial(phases.restore_urgent, milestone=milestone)))
    settling: list[tuple[int, _Phase]] = []
    if current and not run.options.touch_up:
        settling = [(50, partial(settle, current=current))]
    if objective == "customers":
        return [*chosen, (100, phases.serve_customers), *settling]
    if objective == "balanced":
        return [*chosen, (45, phases.shorten), (55, phases.balance), *settling]
    if run.options.sigma or current:
        steady = partial(phases.steady, current=None if settling else current)
        return [*chosen, (40, phases.shorten), *settling, (60, steady)]
    polishing = 2 if run.arrays.fault_count <= MAX_FAULTS else 10
    return [*chosen, (100 - polishing, _shorten_and_prove), (polishing, phases.polish)]


def _has_time_to_bound(run: Run) -> bool:
    """A bound that goes by the clock could end a run that is meant to repeat."""
    faults, timed = run.arrays.fault_count, run.options.iterations is None
    wanted = timed and run.problem.objective != "customers" and faults > MAX_FAULTS
    return wanted and run.seconds_left > max(1, (faults / 1000) ** 2 / 2)


def _shorten_and_prove(team: Team, budget: Budget) -> None:
    if budget.iterations is not None:  # a proof arrives at no fixed moment, and would stop the run
        phases.shorten(team, budget)
        return
    with proving(team.run, budget.seconds):
        phases.shorten(team, budget)


def _hedges(run: Run) -> bool:
    return bool(run.options.sigma) and run.problem.objective == "makespan"


def _note(run: Run) -> str:
    if run.proven_optimal:
        return "Proved optimal: no plan ends sooner."
    if run.options.stop.is_set():
        return "Stopped early, with the best plan found so far."
    if _hedges(run):
        return "The best plan found in the time allowed, with a margin for repairs that overrun."
    return "The best plan found in the time allowed."
