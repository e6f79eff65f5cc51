"""The last phase of a re-plan: nearly the best plan found, with few faults changing crew.

Very different plans are often almost equally good, and crews that have been told their stops pay
for every change. So this goes back to the current plan, and lowers the price of a move step by
step until the plan is good enough. If it never is, the best plan stands.
"""

import math
import time

from crewsched.model import Plan, Problem, evaluate
from crewsched.model.fault import CRITICAL, HIGH
from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.search import schedules
from crewsched.solvers.search.budget import Budget
from crewsched.solvers.search.layout import NEVER, NOBODY
from crewsched.solvers.search.phases import DEAREST_MOVE
from crewsched.solvers.search.team import Team

# Of what is left of the storm. A fresh plan's margin for overruns would cost as much on paper.
_SLACK, _HEDGED_SLACK = 0.015, 0.03
_URGENT_SLACK_MINUTES = 2  # for each such fault, on average
_PRICES = tuple(DEAREST_MOVE / 3**step for step in range(4))  # of a move, in crew-minutes
_FEW_MOVES = 3


def settle(team: Team, budget: Budget, current: IndexRoutes) -> None:
    run, goal, began = team.run, team.goal, time.perf_counter()
    best, best_routes = run.plan, run.routes
    if _moves(team, best_routes) <= _FEW_MOVES:
        return
    now = int(run.arrays.free.min())
    for_customers = run.problem.objective == "customers"
    slack = _HEDGED_SLACK if run.options.sigma and run.problem.objective == "makespan" else _SLACK
    cap = NEVER if for_customers else best.makespan + math.floor(slack * (best.makespan - now))
    routes = current
    for step, price in enumerate(_PRICES, 1):
        team.begin(goal._replace(chased=NOBODY, change_cost=price, makespan_cap=cap), cap, routes)
        schedule = schedules.settling(price)
        share = budget.next_of(step, len(_PRICES), began)
        share = share.at_most(schedule.round_length(run.arrays.fault_count), team.per_second)
        team.round((schedule, schedule), share, together=True)
        routes = team.leader.best_routes()
        plan = evaluate(run.problem, run.arrays.named(routes))
        if plan.makespan <= cap and _is_nearly(plan, best, run.problem, now):
            best_routes = min(best_routes, routes, key=lambda routes: _moves(team, routes))
            break
    run.offer(best_routes, regardless=True)
    for crew, route in enumerate(best_routes):  # or a later phase would be paid to undo these moves
        team.instance.faults["usual_crew"][route] = crew


def _moves(team: Team, routes: IndexRoutes) -> int:
    usual = team.instance.faults["usual_crew"].tolist()
    return sum(usual[f] not in (NOBODY, crew) for crew, route in enumerate(routes) for f in route)


def _is_nearly(plan: Plan, best: Plan, problem: Problem, now: int) -> bool:
    if (plan.at_stake, plan.lateness) > (best.at_stake, best.lateness):
        return False
    pairs = zip(plan.urgent_sums, best.urgent_sums, strict=True)
    counts = (sum(f.priority == level for f in problem.open_faults) for level in (CRITICAL, HIGH))
    if any(
        ours > theirs + _URGENT_SLACK_MINUTES * n
        for (ours, theirs), n in zip(pairs, counts, strict=True)
    ):
        return False
    if problem.objective == "makespan":
        return True
    ahead = sum(
        f.customers * (best.restored.get(f.fault_id, now) - now) for f in problem.open_faults
    )
    return plan.customer_minutes - best.customer_minutes <= _SLACK * ahead
