"""The search's phases: each improves one thing and holds on to what the earlier ones won."""

import math
import time

import numpy as np

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.search import openings, schedules
from crewsched.solvers.search.budget import Budget
from crewsched.solvers.search.layout import (
    ALL_DONE,
    HIGH_BACK,
    NEVER,
    ON_TIME,
    SKIPPED,
    Goal,
    Instance,
)
from crewsched.solvers.search.schedules import Schedule
from crewsched.solvers.search.splicing.cooling import spliced
from crewsched.solvers.search.team import Team

_RACE_SHARE = 0.1
_HURRIED_ITERATIONS, _USUAL_PER_SECOND = 100, 150_000  # for each fault; and of one chain
_SLOW_TO_LEVEL = 1_000  # faults. With more, melted routes take ever longer to end together again.
_SHARED_SPLICING = 0.7  # of the time, where ruin and recreate can then still gain
_BALANCED_SLACK = 1.05
_CHANGE_MINUTES = 10.0  # a fault changes crew only if that is worth this much of a crew's time
_SMALL_STORM = 60  # faults. In a larger storm, a move must be worth more, up to:
DEAREST_MOVE = 300.0
# While faults keep coming, a crew's time is worth something to customers who are not yet out.
_SPARE_TIME_WEIGHT = 0.2
# Found by replaying storms with seeded errors; see `risk_cost` and benchmarks/robustness.py.
_RISK_WEIGHT, _HORIZON_SIGMAS = 1000.0, 4.0


def open_with_a_plan(team: Team) -> None:
    """Makes a whole plan at once, so that the search can be stopped at any time."""
    run, instance = team.run, team.instance
    starts = [run.routes] if any(run.routes) else []
    if run.problem.objective == "customers":
        goal, opening = _for_customers(team, NEVER), openings.dealt(instance, len(instance.faults))
    else:
        urgent = openings.dealt(instance, _holding(instance, HIGH_BACK))
        goal, opening = Goal(chased=ALL_DONE), openings.packed(instance, urgent, run.lower_bound)
    team.begin_at_best(goal, NEVER if goal.makespan_cap else run.lower_bound, *starts, opening)


def restore_urgent(team: Team, budget: Budget, milestone: int) -> None:
    if milestone == ON_TIME and not (team.run.plan.late or team.run.plan.unassigned):
        return
    focus = _holding(team.instance, milestone) or len(team.instance.faults)
    team.begin(Goal(chased=milestone, focus=focus), team.run.makespan, team.run.routes)
    enough = schedules.URGENT.round_length(focus)
    _cool(team, schedules.URGENT, budget.at_most(3 * enough, team.per_second))


def _holding(instance: Instance, milestone: int) -> int:
    """How many faults, from the top of the ranking, that milestone or an earlier one waits for."""
    return int(np.count_nonzero(instance.faults["level"] <= milestone))


def shorten(team: Team, budget: Budget) -> None:
    """Brings the finish forward. No schedule suits every storm, so two race for the time."""
    run, goal = team.run, Goal(chased=ALL_DONE)
    if team.instance.has_urgent:  # whose phases have left the other stops in a poor state
        repacked = openings.packed(team.instance, _urgent_parts(team), run.lower_bound)
        team.begin_at_best(goal, NEVER, run.routes, repacked)
    else:
        team.begin(goal, NEVER, run.routes)
    if _is_hurried(team, budget, max(1, run.arrays.fault_count / _SLOW_TO_LEVEL) ** 2):
        team.round([schedules.HURRIED] * 2, budget, together=True)
        team.shortest = run.makespan
        return
    rivals, rest = (schedules.SUPPLE, schedules.STIFF), budget.part(1 - _RACE_SHARE)
    team.round(rivals, budget.part(_RACE_SHARE), together=False)
    supple, stiff = (chain.best_rank[ALL_DONE] for chain in team.chains)
    team.share_best()
    if _rounds(team, schedules.STIFF, rest) > 1:
        # One race is mostly luck on a small problem, and STIFF needs many tries: it keeps a chain.
        _cool(team, schedules.STIFF, rest, partner=schedules.SUPPLE if supple < stiff else None)
    else:
        _cool(team, schedules.SUPPLE if supple <= stiff else schedules.STIFF, rest)
    team.shortest = team.run.makespan


def _urgent_parts(team: Team) -> IndexRoutes:
    """Each route, up to its last stop that an urgent fault waits for."""
    urgent = set(team.instance.ranking[: _holding(team.instance, HIGH_BACK)].tolist())
    ends = (max((n for n, f in enumerate(r, 1) if f in urgent), default=0) for r in team.run.routes)
    return [route[:end] for route, end in zip(team.run.routes, ends, strict=True)]


def _is_hurried(team: Team, budget: Budget, slowness: float = 1) -> bool:
    """Whether there is too little time to melt the plan and let it set again."""
    needed = _HURRIED_ITERATIONS * team.run.arrays.fault_count * slowness
    return budget.expected_iterations(_USUAL_PER_SECOND) < needed


def serve_customers(team: Team, budget: Budget) -> None:
    run, goal, schedule = team.run, _for_customers(team, NEVER), schedules.CUSTOMERS
    if run.options.touch_up:
        team.begin(goal._replace(time_weight=_SPARE_TIME_WEIGHT), NEVER, run.routes)
        _cool(team, schedules.TOUCH_UP, budget)
        return
    team.begin(goal, NEVER, run.routes)
    if share := _splicing_share(team):
        team.begin_at_best(goal, NEVER, run.routes, spliced(team, budget.part(share)))
        budget, schedule = budget.part(1 - share), schedules.TOUCH_UP
    elif _is_hurried(team, budget):
        team.begin(goal._replace(focus=len(team.instance.faults) // 3), NEVER, run.routes)
        schedule = schedules.TOUCH_UP
    _cool(team, schedule, budget)


def _splicing_share(team: Team) -> float:
    """Splicing does not know of dead ends or skipped stops, and prices waits only roughly."""
    instance, finishes = team.instance, team.leader.state.best.finish
    if team.run.problem.travel.has_gaps or (finishes == SKIPPED).any():
        return 0
    is_rough = instance.is_limited or team.run.arrays.has_waits
    return _SHARED_SPLICING if is_rough or len(finishes) <= _SMALL_STORM else 1


def balance(team: Team, budget: Budget) -> None:
    cap = max(1, math.floor(team.run.makespan * _BALANCED_SLACK + 1e-9))
    team.begin(_for_customers(team, cap), cap, team.run.routes)
    _cool(team, schedules.CUSTOMERS, budget, partner=schedules.CAPPED)


def polish(team: Team, budget: Budget) -> None:
    """Of the plans that end equally soon, prefer fewer customer-minutes, then less driving."""
    cap = team.run.makespan
    goal, routes = _for_customers(team, max(1, cap)), team.run.routes
    # Annealing is slow to reorder thousands of stops, so it also gets two plans that already are.
    turn = np.argsort(team.instance.ranking).tolist()
    team.begin(goal, cap, reordered := [sorted(route, key=turn.__getitem__) for route in routes])
    fits = team.leader.state.current.routes["end"] <= cap
    mixed = [new if ok else old for old, new, ok in zip(routes, reordered, fits, strict=True)]
    team.begin_at_best(goal, cap, routes, mixed, openings.dealt(team.instance, len(turn)))
    enough = 1000 * team.run.arrays.fault_count
    _cool(team, schedules.POLISH, budget.at_most(enough, team.per_second))


def steady(team: Team, budget: Budget, current: IndexRoutes | None) -> None:
    """Give up a little on paper, for a plan that survives wrong estimates and changes little."""
    run, sigma = team.run, float(team.run.options.sigma)
    faults = run.arrays.fault_count
    shortest = min(team.shortest, run.makespan)
    time_left = max(0, shortest - int(run.arrays.free.min()))
    goal = Goal(
        makespan_cap=NEVER,
        risk_weight=_RISK_WEIGHT if sigma else 0.0,
        horizon=shortest + round(_HORIZON_SIGMAS * sigma * time_left),
        sigma=sigma,
        change_cost=min(DEAREST_MOVE, _CHANGE_MINUTES * max(1, faults / _SMALL_STORM) ** 2),
    )
    team.begin(goal, shortest, run.routes, *([current] if current else []))
    # The more jobs a crew has, the more their errors cancel, and the truer the finish on paper.
    penalty = faults / run.arrays.crew_count / 8 if sigma else 5
    if run.options.current:  # with moves so dear, no other crew can make up for a longer route
        penalty *= max(1, faults / _SMALL_STORM / 2) ** 2
    _cool_briefly(team, schedules.steady(penalty), budget)


def _for_customers(team: Team, makespan_cap: int) -> Goal:
    """Weighted so that a minute's delay, on an average route, costs about one crew-minute."""
    arrays = team.run.arrays
    customers = sum(fault.customers for fault in arrays.problem.open_faults)
    return Goal(
        makespan_cap=makespan_cap,
        time_weight=1e-10,
        driving_weight=1e-6,
        customer_weight=2 * min(arrays.crew_count, arrays.fault_count) / max(1, customers),
        change_cost=_CHANGE_MINUTES / 2,
    )


def _cool(team: Team, schedule: Schedule, budget: Budget, partner: Schedule | None = None) -> None:
    """With a `partner`, one chain takes that schedule and goes its own way."""
    rounds, began = _rounds(team, schedule, budget), time.perf_counter()
    together = partner is None and (schedule.together or rounds == 1)
    for number in range(1, rounds + 1):
        if team.finished:
            return
        share = budget.next_of(number, rounds, began)
        team.round((partner or schedule, schedule), share, together=together)
        team.share_best()


def _rounds(team: Team, schedule: Schedule, budget: Budget) -> int:
    """Past a certain length, a fresh round gains more than a slower one."""
    length = schedule.round_length(team.run.arrays.fault_count)
    return max(1, int(budget.expected_iterations(team.per_second) // length))


def _cool_briefly(team: Team, schedule: Schedule, budget: Budget) -> None:
    enough = 3 * schedule.round_length(team.run.arrays.fault_count)
    _cool(team, schedule, budget.at_most(enough, team.per_second))
