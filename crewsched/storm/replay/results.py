"""What a replay returns."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from crewsched.model import Interruption, Job, Objective, Problem, Scenario
from crewsched.model.evaluate import summarise
from crewsched.model.likely import Etr
from crewsched.solvers import Result, quick_bound
from crewsched.solvers.heuristic import assignment_order
from crewsched.storm.outlook import Outlook


@dataclass(frozen=True)
class Update:
    """One plan of a replay: the finish then expected, and how many faults changed crew."""

    minute: int
    makespan: int
    reassigned: int


@dataclass(frozen=True)
class Frame:
    """The storm at one update, before the re-plan and after it."""

    before: Outlook
    after: Outlook
    update: Update
    method: str

    def assignment_order(self) -> list[str]:
        """Only HEURISTIC makes its assignments one by one; the others' go by departure."""
        problem = self.after.problem
        if self.method == "heuristic":
            return assignment_order(problem)
        jobs = filter(None, (self.after.plan.job_of.get(f.fault_id) for f in problem.open_faults))
        return [job.fault_id for job in sorted(jobs, key=lambda job: job.depart)]


@dataclass(frozen=True, kw_only=True)
class ReplayResult(Result):
    """How a replay went. `plan` is what really happened. `faults` has the first estimates."""

    updates: tuple[Update, ...]

    @classmethod
    def in_hindsight(
        cls,
        scenario: Scenario,
        objective: Objective,
        jobs: Mapping[str, Sequence[Job]],
        **fields: Any,
    ) -> Self:
        faults = tuple(replace(f, repair_minutes=scenario.true_minutes(f)) for f in scenario.faults)
        hindsight = Problem.from_scenario(replace(scenario, faults=faults), objective)
        return cls.of(
            hindsight,
            summarise(hindsight, jobs),
            lower_bound=quick_bound(hindsight),
            note="What really happened. The bound is for a planner who knew every true duration.",
            faults=scenario.faults,
            **fields,
        )

    def _document(self) -> dict[str, Any]:
        return super()._document() | {"updates": [asdict(update) for update in self.updates]}


@dataclass(frozen=True, kw_only=True)
class LiveReplayResult(ReplayResult):
    """How a live replay went.

    A fault's job is the visit that finished it. `etrs` has the first range given for each.
    """

    interrupted: tuple[Interruption, ...]
    etrs: tuple[Etr, ...]

    @property
    def driving_minutes(self) -> int:
        crews = {crew.crew_id: crew for crew in self.crews}
        visits = (*self.plan.job_of.values(), *(visit.as_job for visit in self.interrupted))
        return sum(crews[job.crew_id].minutes_on_duty(job.depart, job.start) for job in visits)

    def _document(self) -> dict[str, Any]:
        return super()._document() | {
            "interrupted": [asdict(visit) for visit in self.interrupted],
            "etrs": [asdict(etr) for etr in self.etrs],
        }
