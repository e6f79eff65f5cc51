"""The search's stages: each improves one thing and holds on to what the earlier ones won."""

import math

from crewsched.solvers.network import IndexRoutes
from crewsched.solvers.search import schedules
from crewsched.solvers.search.budget import Budget
from crewsched.solvers.search.layout import ALL_DONE, NEVER, Goal
from crewsched.solvers.search.schedules import Schedule
from crewsched.solvers.search.team import CHAINS, Team
from crewsched.solvers.search.tune import T

_RACE_SHARE = T("RACE", 0.1)
_ROUND_PER_PAIR = T(
    "ROUND", 100
)  # iterations per pair of faults; past this, a fresh round gains more
_BALANCED_SLACK = 1.05
_RISK_WEIGHT = T("RISK", 3.0)
_CHANGE_MINUTES = T(
    "CHANGE", 10.0
)  # a fault changes crew only if that is worth this much of a crew's time


def restore_urgent(team: Team, budget: Budget, milestone: int) -> None:
    team.begin(Goal(chased=milestone), team.run.plan.makespan, team.run.routes)
    _cool(team, schedules.URGENT, _enough(team, budget))


def shorten(team: Team, budget: Budget) -> None:
    """No one schedule suits every storm, so two race and the winner gets the rest of the time."""
    team.begin(Goal(chased=ALL_DONE), NEVER, team.run.routes)
    rivals = (schedules.SUPPLE, schedules.STIFF)
    team.round(rivals, budget.part(_RACE_SHARE), together=False)
    winner = rivals[team.chains.index(team.leader)]
    if T("SAY", 0):
        print([c.best_rank[2] for c in team.chains], team.per_second)
    if T("FORCE", -1) >= 0:
        winner = rivals[T("FORCE", -1)]
    team.share_best()
    _cool(team, winner, budget.part(1 - _RACE_SHARE))


def serve_customers(team: Team, budget: Budget) -> None:
    team.begin(_for_customers(team, NEVER), NEVER, team.run.routes)
    _cool(team, schedules.CUSTOMERS, budget)


def balance(team: Team, budget: Budget) -> None:
    cap = max(1, math.floor(team.run.plan.makespan * _BALANCED_SLACK + 1e-9))
    team.begin(_for_customers(team, cap), cap, team.run.routes)
    _cool(team, schedules.CUSTOMERS, budget)


def polish(team: Team, budget: Budget) -> None:
    """Of the plans that end equally soon, prefer one that restores customers earlier."""
    cap = team.run.plan.makespan
    team.begin(_for_customers(team, max(1, cap)), cap, team.run.routes)
    _cool(team, schedules.POLISH, budget.at_most(200 * _faults(team), team.per_second))


def steady(team: Team, budget: Budget, current: IndexRoutes | None) -> None:
    """Give up a little on paper, for a plan that survives wrong estimates and changes little."""
    run, sigma = team.run, team.run.options.sigma
    goal = Goal(
        makespan_cap=NEVER,
        risk_weight=_RISK_WEIGHT if sigma else 0.0,
        likely_finish=run.plan.makespan
        + round(T("KAPPA", 0.5) * sigma * (run.plan.makespan - int(run.network.free.min()))),
        sigma=float(sigma) * T("SIGMA", 1.0),
        change_cost=_CHANGE_MINUTES,
    )
    team.begin(goal, run.plan.makespan, run.routes, *([current] if current else []))
    _cool(team, schedules.STEADY, _enough(team, budget))


def _for_customers(team: Team, makespan_cap: int) -> Goal:
    """Weighted so that a minute's delay, on an average route, costs about one crew-minute."""
    network = team.run.network
    customers = sum(fault.customers for fault in network.problem.open_faults)
    return Goal(
        makespan_cap=makespan_cap,
        time_weight=1e-6,
        customer_weight=2 * min(network.crew_count, network.fault_count) / max(1, customers),
        change_cost=_CHANGE_MINUTES * T("CCH", 0.5),
    )


def _cool(team: Team, schedule: Schedule, budget: Budget) -> None:
    """One long round with the chains together, or on a small problem many rounds apart."""
    rounds = int(budget.expected_iterations(team.per_second) // _round_length(team))
    for _ in range(max(1, rounds)):
        if team.finished:
            return
        share = budget.part(1 / max(1, rounds))
        team.round([schedule] * CHAINS, share, together=rounds < T("TOG", 1))
        team.share_best()


def _enough(team: Team, budget: Budget) -> Budget:
    return budget.at_most(3 * _round_length(team), team.per_second)


def _round_length(team: Team) -> int:
    return _ROUND_PER_PAIR * max(8, _faults(team)) ** 2


def _faults(team: Team) -> int:
    return team.run.network.fault_count
