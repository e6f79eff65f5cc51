"""A plan: every crew's jobs with their times, and what they add up to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, get_args

Objective = Literal["makespan", "customers", "balanced"]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)

Routes = Mapping[str, Sequence[str]]
"""The fault ids that each crew id is to visit, in order."""


@dataclass(frozen=True, slots=True)
class Job:
    """A crew leaves at `depart`, starts the repair at `start` and ends it at `finish`."""

    fault_id: str
    crew_id: str
    depart: int
    start: int
    finish: int


@dataclass(frozen=True, slots=True)
class Interruption:
    """A visit that was cut short: the crew `left` before the repair was finished."""

    crew_id: str
    fault_id: str
    depart: int
    start: int
    left: int

    @property
    def as_job(self) -> Job:
        return Job(self.fault_id, self.crew_id, self.depart, self.start, self.left)


@dataclass(frozen=True)
class Plan:
    """Every crew's jobs with their times, as the evaluator worked them out.

    `restored` lacks a fault that is unassigned, or downstream of one that is. `unassigned` gives
    the reason for each. `urgent_restored` is when all of priority 1 is back, and all of priority 2;
    `urgent_sums` adds up those faults' restoration times. `driving` is in minutes, of all crews.
    `late` has the minutes by which each job misses its deadline. `at_stake` weighs the unassigned.
    """

    jobs: Mapping[str, tuple[Job, ...]]
    restored: Mapping[str, int]
    unassigned: Mapping[str, str]
    makespan: int
    customer_minutes: int
    urgent_restored: tuple[int, int]
    urgent_sums: tuple[int, int]
    driving: int
    late: Mapping[str, int] = field(default_factory=dict)
    at_stake: int = 0

    def __hash__(self) -> int:
        return hash((self.makespan, self.customer_minutes))

    @cached_property
    def job_of(self) -> Mapping[str, Job]:
        return {job.fault_id: job for jobs in self.jobs.values() for job in jobs}

    @property
    def lateness(self) -> int:
        return sum(self.late.values())

    @property
    def pressing(self) -> tuple[int, ...]:
        """The figures that come before any objective, the most important first."""
        return self.at_stake, self.lateness, *self.urgent_sums

    @property
    def routes(self) -> dict[str, list[str]]:
        return {crew_id: [job.fault_id for job in jobs] for crew_id, jobs in self.jobs.items()}


def rank(plan: Plan, objective: Objective) -> tuple[int, ...]:
    """What plans are compared by; lower is better. `balanced` ranks by its first stage."""
    figures = (plan.makespan, plan.customer_minutes)
    ordered = figures[::-1] if objective == "customers" else figures
    return (*plan.pressing, *ordered, plan.driving)
