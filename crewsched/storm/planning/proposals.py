"""A re-plan is a proposal: what it would change, and whether that is worth it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple
from uuid import uuid4

from crewsched.model import Plan, Routes, evaluate
from crewsched.solvers import Method, Options, rule_of_thumb, solve, with_places_for_all
from crewsched.storm.events import PlanAccepted, PlanKept
from crewsched.storm.events.plans import STAND_IN
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import TRIVIAL_MINUTES, once_decided
from crewsched.storm.planning.interchange import named_to_move_fewest

# The finish must also gain a minute for each fault that changes crew, up to this.
_ALWAYS_ENOUGH_MINUTES = 30


@dataclass(frozen=True)
class Proposal:
    """A method's routes, for the storm as it was at that `revision` and `minute`."""

    routes: Routes
    method: str
    note: str
    lower_bound: int
    revision: int
    minute: int
    asked_of: str = ""  # another than `method`, if a solver could not improve on its start
    made: str = field(default_factory=lambda: uuid4().hex)  # tells one proposal from another


Ground = Literal[
    "faults with no crew",
    "no change",
    "deadlines",
    "urgent faults",
    "customer-minutes",
    "finish",
    "likely finish",
]


class Verdict(NamedTuple):
    """Whether a proposal is worth accepting, and what decides that."""

    worthwhile: bool
    ground: Ground


def first_plan(outlook: Outlook) -> PlanAccepted:
    return acceptance(rule_of_thumb(outlook.problem), STAND_IN)


def acceptance(routes: Routes, method: str, lower_bound: int = 0) -> PlanAccepted:
    return PlanAccepted(
        {crew: tuple(route) for crew, route in routes.items() if route}, method, lower_bound
    )


def propose(
    outlook: Outlook, method: Method, options: Options, *, afresh: bool = False
) -> Proposal:
    """Re-plans. `afresh` ignores the current plan: for when no crew has been told it yet."""
    storm = outlook.storm
    options = replace(
        options,
        sigma=storm.settings.hedged_sigma,
        current=None if afresh or not any(outlook.routes.values()) else outlook.routes,
    )
    problem = outlook.realistic_problem if method == "search" else outlook.problem
    result = solve(problem, method, options)
    bound = result.lower_bound if problem is outlook.problem else 0  # only for the times on paper
    routes = result.plan.routes
    return Proposal(routes, result.found_by, result.note, bound, storm.revision, storm.now, method)


class Review:
    """A proposal held against the storm as it is now, which may have moved on."""

    def __init__(self, proposal: Proposal, outlook: Outlook) -> None:
        self.proposal, self.outlook = proposal, outlook
        self.stale = proposal.revision != outlook.storm.revision
        possible = still_possible(proposal.routes, outlook)
        self.routes = named_to_move_fewest(outlook.problem, possible, outlook.routes)

    @cached_property
    def plan(self) -> Plan:
        """In a live storm, with the adjustment that accepting it would bring."""
        if self.outlook.storm.live:
            return self.if_accepted.plan
        return evaluate(self.outlook.problem, self.routes)

    @cached_property
    def if_accepted(self) -> Outlook:
        return once_decided(self.outlook.storm, self.accepted())

    @cached_property
    def baseline(self) -> Plan:
        """The current plan, with faults that have no crew fitted in, to compare like with like."""
        problem, plan = self.outlook.problem, self.outlook.plan
        if len(plan.unassigned) == len(problem.unassignable):
            return plan
        return evaluate(problem, with_places_for_all(problem, self.outlook.routes))

    @cached_property
    def reassigned(self) -> int:
        """How many faults change crew."""
        crew_of = self.outlook.storm.crew_of
        return sum(
            crew_of.get(id_, crew) != crew for crew, route in self.routes.items() for id_ in route
        )

    @property
    def given_a_crew(self) -> int:
        """How many more faults have one."""
        return len(self.outlook.plan.unassigned) - len(self.plan.unassigned)

    @cached_property
    def changed_crews(self) -> list[str]:
        current = self.outlook.routes
        return [crew for crew, route in self.routes.items() if tuple(route) != current[crew]]

    @property
    def minutes_less_late(self) -> int:
        return self.outlook.plan.lateness - self.plan.lateness

    @property
    def minutes_sooner(self) -> int:
        return self.baseline.makespan - self.plan.makespan

    @cached_property
    def likely_minutes_sooner(self) -> int:
        """On average, once estimates turn out wrong."""
        outlook, baseline = self.outlook, self.baseline
        before = outlook.forecast if baseline is outlook.plan else outlook.forecast_of(baseline)
        return round(before.mean_finish) - round(self.if_accepted.forecast.mean_finish)

    @property
    def customer_minutes_saved(self) -> int:
        return self.baseline.customer_minutes - self.plan.customer_minutes

    @cached_property
    def verdict(self) -> Verdict:
        if self.plan.at_stake < self.outlook.plan.at_stake:
            return Verdict(True, "faults with no crew")
        if not self.changed_crews:
            return Verdict(False, "no change")
        if self.plan.at_stake > self.outlook.plan.at_stake:
            return Verdict(False, "faults with no crew")
        if abs(self.minutes_less_late) >= TRIVIAL_MINUTES:
            return Verdict(self.minutes_less_late > 0, "deadlines")
        for old, new in zip(self.outlook.plan.urgent_sums, self.plan.urgent_sums, strict=True):
            if abs(old - new) >= TRIVIAL_MINUTES:
                return Verdict(new < old, "urgent faults")
        settings = self.outlook.storm.settings
        waiting = sum(fault.customers for fault in self.outlook.problem.open_faults)
        helps_customers = self.customer_minutes_saved >= max(1, waiting) * TRIVIAL_MINUTES
        if settings.objective == "customers" or (
            helps_customers and settings.objective == "balanced"
        ):
            return Verdict(helps_customers, "customer-minutes")
        enough = max(TRIVIAL_MINUTES, min(self.reassigned, _ALWAYS_ENOUGH_MINUTES))
        sooner = self.minutes_sooner >= enough
        if settings.objective == "makespan" and settings.hedged_sigma:
            # Where the plan on paper and the likely one disagree, the likely one is what happens.
            likely = self.likely_minutes_sooner
            if likely <= -TRIVIAL_MINUTES if sooner else likely >= enough:
                return Verdict(not sooner, "likely finish")
        return Verdict(sooner, "finish")

    @property
    def worthwhile(self) -> bool:
        return self.verdict.worthwhile

    def accepted(self) -> PlanAccepted:
        return acceptance(self.routes, self.proposal.method, self.lower_bound)

    def kept(self) -> PlanKept:
        return PlanKept(self.lower_bound)

    def recommended(self) -> PlanAccepted | PlanKept:
        """Accept or keep: the thesis's methods always replace the plan, the search for a gain."""
        always = self.proposal.method != "search"
        return self.accepted() if always or self.worthwhile else self.kept()

    @property
    def lower_bound(self) -> int:
        return 0 if self.stale else self.proposal.lower_bound


def still_possible(proposed: Routes, outlook: Outlook) -> Routes:
    """`proposed`, less what has begun or is barred, and with any fault that it lacks fitted in."""
    problem = outlook.problem
    open_faults = {fault.fault_id: fault for fault in problem.open_faults}
    routes = {
        start.crew.crew_id: [
            fault_id
            for fault_id in proposed.get(start.crew.crew_id, ())
            if fault_id in open_faults and problem.allows(start.crew, open_faults[fault_id])
        ]
        for start in problem.starts
    }
    if sum(map(len, routes.values())) == len(open_faults) and not problem.has_limits:
        return routes
    return with_places_for_all(problem, routes)
