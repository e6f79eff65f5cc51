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
        restored: Mapping[str, int] | None = None,
        **fields: Any,
    ) -> Self:
        """A live replay knows when each fault was `restored`, some of them by no job."""
        faults = tuple(replace(f, repair_minutes=scenario.true_minutes(f)) for f in scenario.faults)
        hindsight = needing_crews = Problem.from_scenario(
            replace(scenario, faults=faults), objective
        )
        if restored is not None and scenario.clears:
            unlinked = {
                id_: replace(f, upstream=None) if id_ in restored else f
                for id_, f in hindsight.faults.items()
            }
            lasting = {id_: f for id_, f in unlinked.items() if id_ not in scenario.clears}
            needing_crews = replace(hindsight, faults=lasting)
            hindsight = replace(
                hindsight,
                faults=unlinked,
                attended=fields["cleared"],
                restored=restored,
                # One that cleared may have lit nobody, which only the network can tell.
                is_staggered=bool(scenario.network and scenario.network.counts),
            )
        return cls.of(
            hindsight,
            summarise(hindsight, jobs),
            lower_bound=quick_bound(needing_crews),
            note="What really happened. The bound is for a planner who knew every true duration.",
            faults=scenario.faults,
            **fields,
        )

    def _document(self) -> dict[str, Any]:
        return super()._document() | {"updates": [asdict(update) for update in self.updates]}


@dataclass(frozen=True, kw_only=True)
class LiveReplayResult(ReplayResult):
    """How a live replay went.

    A fault's job is the visit that finished it. `etrs` has the first range given for each, and
    `cleared` the minute of each that closed by itself.
    """

    interrupted: tuple[Interruption, ...]
    etrs: tuple[Etr, ...]
    cleared: Mapping[str, int]

    @property
    def pulls(self) -> int:
        return sum(self.cleared.get(visit.fault_id) != visit.left for visit in self.interrupted)

    @property
    def driving_minutes(self) -> int:
        crews = {crew.crew_id: crew for crew in self.crews}
        visits = (*self.plan.job_of.values(), *(visit.as_job for visit in self.interrupted))
        return sum(crews[job.crew_id].minutes_on_duty(job.depart, job.start) for job in visits)

    def _document(self) -> dict[str, Any]:
        return super()._document() | {
            "interrupted": [asdict(visit) for visit in self.interrupted],
            "etrs": [asdict(etr) for etr in self.etrs],
            "cleared": [
                {"fault_id": id_, "minute": minute} for id_, minute in self.cleared.items()
            ],
        }
