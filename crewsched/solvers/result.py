"""What a solve returns, and its JSON form."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, Self, get_args

import msgspec

from crewsched.model import Center, Crew, Fault, Plan, Problem

Method = Literal["search", "heuristic", "exact2", "exact1"]
METHODS: tuple[Method, ...] = get_args(Method)
METHOD_NAMES = {
    "search": "Fast search",
    "heuristic": "HEURISTIC",
    "exact2": "EXACT2",
    "exact1": "EXACT1",
}


def proves_optimal(problem: Problem, plan: Plan, lower_bound: int) -> bool:
    """Whether the bound proves the plan. It cannot, where something outranks the makespan."""
    return not problem.open_faults or (
        problem.objective == "makespan"
        and not (problem.has_priorities or problem.deadlines)
        and len(plan.unassigned) == len(problem.unassignable)
        and plan.makespan <= lower_bound
    )


@dataclass(frozen=True, kw_only=True)
class Result:
    """A plan, with how it was made and how good it is known to be.

    No plan can end before `lower_bound`, or cost under `customer_minutes_bound`. `found_by` is
    `method`, unless that could not improve on its start. `note` says how the solve ended.
    """

    method: str
    plan: Plan
    lower_bound: int
    proven_optimal: bool
    seconds: float
    note: str
    faults: tuple[Fault, ...]
    centers: tuple[Center, ...]
    crews: tuple[Crew, ...]
    found_by: str = ""
    customer_minutes_bound: int = 0

    @classmethod
    def of(cls, problem: Problem, plan: Plan, **fields: Any) -> Self:
        defaults: dict[str, Any] = {
            "found_by": fields["method"],
            "faults": tuple(problem.faults.values()),
            "centers": tuple(problem.centers.values()),
            "crews": tuple(start.crew for start in problem.starts),
        }
        proven = proves_optimal(problem, plan, fields["lower_bound"])
        return cls(plan=plan, proven_optimal=proven, **(defaults | fields))

    @property
    def makespan(self) -> int:
        return self.plan.makespan

    @property
    def customer_minutes(self) -> int:
        return self.plan.customer_minutes

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        # Faults built from a data frame have NumPy's numbers, which `json` cannot write.
        plain: dict[str, Any] = msgspec.to_builtins(self._document(), enc_hook=lambda n: n.item())
        return plain

    def _document(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "found_by": self.found_by,
            "makespan": self.makespan,
            "lower_bound": self.lower_bound,
            "proven_optimal": self.proven_optimal,
            "customer_minutes": self.customer_minutes,
            "customer_minutes_bound": self.customer_minutes_bound,
            "seconds": round(self.seconds, 3),
            "note": self.note,
            "unassigned": [
                {"fault_id": fault_id, "reason": reason}
                for fault_id, reason in self.plan.unassigned.items()
            ],
            "late": [
                {"fault_id": fault_id, "minutes": minutes}
                for fault_id, minutes in self.plan.late.items()
            ],
            "faults": [asdict(fault) for fault in self.faults],
            "crews": [
                {"crew_id": crew.crew_id, "center_id": crew.center_id, "jobs": self._jobs(crew)}
                for crew in self.crews
            ],
        }

    def _jobs(self, crew: Crew) -> list[dict[str, Any]]:
        return [
            {
                "fault_id": job.fault_id,
                "depart": job.depart,
                "start": job.start,
                "finish": job.finish,
                "restored": self.plan.restored.get(job.fault_id),
            }
            for job in self.plan.jobs.get(crew.crew_id, ())
        ]
