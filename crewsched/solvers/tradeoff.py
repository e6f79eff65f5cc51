"""What finishing soonest costs customers: how much another aim would save them, at the least."""

from dataclasses import dataclass, replace

from crewsched.model import Objective, Plan, Problem, duration_label, evaluate
from crewsched.solvers import Options, solve
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.greedy import greedy_routes

# The share of the customer-minutes that is worth a word. `balanced` costs little, so less will do.
_DEAR: dict[Objective, float] = {"balanced": 0.05, "customers": 0.25}
_SECONDS, _ITERATIONS_PER_FAULT = 0.5, 300


@dataclass(frozen=True)
class Tradeoff:
    """A plan for `objective` was found that saves this much, and ends `later` by some minutes."""

    objective: Objective
    saved: int
    share: float
    later: int

    def figures(self) -> str:
        end = f"{duration_label(self.later)} later" if self.later > 0 else "no later"
        return (
            f"would save at least {self.saved:,} customer-minutes ({self.share:.0%}), and end {end}"
        )


def tradeoffs(problem: Problem, plan: Plan, *, search: bool) -> list[Tradeoff]:
    """Those that are dear. Without `search`, nothing is compiled, and `balanced` is not tried."""
    counted = any(fault.customers > 1 for fault in problem.open_faults)
    whole = len(plan.unassigned) == len(problem.unassignable)
    if problem.objective != "makespan" or not (counted and whole and plan.customer_minutes):
        return []
    others: dict[Objective, Plan] = {}
    if search:
        iterations = _ITERATIONS_PER_FAULT * len(problem.open_faults)
        options = Options(_SECONDS, iterations, current=plan.routes, touch_up=True)
        others["balanced"] = solve(replace(problem, objective="balanced"), "search", options).plan
    arrays = Arrays.of(problem)
    others["customers"] = evaluate(problem, arrays.named(greedy_routes(arrays, for_customers=True)))
    found: list[Tradeoff] = []
    for objective, other in others.items():
        saved = plan.customer_minutes - other.customer_minutes
        share = saved / plan.customer_minutes
        if share >= _DEAR[objective] and all(saved > earlier.saved for earlier in found):
            found.append(Tradeoff(objective, saved, share, other.makespan - plan.makespan))
    return found
