"""What a solver sees. A first plan is a re-plan at minute 0, with nothing fixed yet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from crewsched.model import upstream
from crewsched.model.crew import Crew
from crewsched.model.errors import check_choice
from crewsched.model.fault import NORMAL, Fault
from crewsched.model.place import Center, Place
from crewsched.model.plan import OBJECTIVES, Interruption, Job, Objective
from crewsched.model.scenario import Scenario
from crewsched.model.travel import Travel


@dataclass(frozen=True, slots=True)
class CrewStart:
    """Where and when a crew is next free."""

    crew: Crew
    place: Place
    minute: int


@dataclass(frozen=True, eq=False)
class Problem:
    """`fixed` jobs are done, under way or locked, each crew's in order; `starts` follow them.

    `faults` includes those of the fixed jobs. `pins` ties a fault id to a crew id. A fault that
    was `interrupted` has the work that is left as its repair time. `off_earlier` has the minutes
    for which a fault's customers had been out when it was reported.
    """

    faults: Mapping[str, Fault]
    centers: Mapping[str, Center]
    starts: tuple[CrewStart, ...]
    travel: Travel
    fixed: tuple[Job, ...] = ()
    pins: Mapping[str, str] = field(default_factory=dict)
    objective: Objective = "makespan"
    return_to_center: bool = False
    interrupted: tuple[Interruption, ...] = ()
    off_earlier: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_choice("objective", self.objective, OBJECTIVES)

    @classmethod
    def from_scenario(
        cls, scenario: Scenario, objective: Objective = "makespan", return_to_center: bool = False
    ) -> "Problem":
        centers = {center.center_id: center for center in scenario.centers}
        starts = tuple(
            CrewStart(crew, centers[crew.center_id].place, crew.available_minute)
            for crew in scenario.crews
        )
        faults = {fault.fault_id: fault for fault in scenario.faults}
        return cls(faults, centers, starts, scenario.travel, (), {}, objective, return_to_center)

    def allows(self, crew: Crew, fault: Fault) -> bool:
        return crew.can_repair(fault) and self.pins.get(fault.fault_id) in (None, crew.crew_id)

    def allowed(self, starts: Sequence[CrewStart], faults: Sequence[Fault]) -> NDArray[np.bool_]:
        """`allows`, with a row for each fault and a column for each crew."""
        allowed = np.ones((len(faults), len(starts)), np.bool_)
        rows: dict[tuple[str | None, str | None], list[bool]] = {}
        for index, fault in enumerate(faults):
            if any(kind := (fault.needs, self.pins.get(fault.fault_id))):
                if kind not in rows:
                    rows[kind] = [self.allows(start.crew, fault) for start in starts]
                allowed[index] = rows[kind]
        return allowed

    def off_minute(self, fault: Fault) -> int:
        return fault.reported_minute - self.off_earlier.get(fault.fault_id, 0)

    def home(self, crew: Crew) -> Place:
        return self.centers[crew.center_id].place

    @cached_property
    def unassignable(self) -> dict[str, str]:
        """The reason for each fault that no crew can take."""
        return {
            fault.fault_id: self._why_nobody(fault)
            for fault in self._unfixed
            if not any(self.allows(start.crew, fault) for start in self.starts)
        }

    @cached_property
    def open_faults(self) -> tuple[Fault, ...]:
        """The faults that a solver must route."""
        return tuple(fault for fault in self._unfixed if fault.fault_id not in self.unassignable)

    @cached_property
    def urgency(self) -> dict[str, int]:
        return upstream.urgency(self.faults.values())

    @cached_property
    def customers_behind(self) -> dict[str, int]:
        return upstream.customers_behind(self.faults.values())

    @cached_property
    def has_priorities(self) -> bool:
        """Whether an urgent fault still waits for a repair that a solver can move."""
        open_ids = {fault.fault_id for fault in self.open_faults}
        waiting = [fault for fault in self.faults.values() if fault.priority < NORMAL]
        seen = set()
        for fault in waiting:  # grows as it is read
            if fault.fault_id in open_ids:
                return True
            if fault.upstream and fault.upstream in self.faults and fault.upstream not in seen:
                seen.add(fault.upstream)
                waiting.append(self.faults[fault.upstream])
        return False

    @cached_property
    def _unfixed(self) -> list[Fault]:
        fixed = {job.fault_id for job in self.fixed}
        return [fault for fault in self.faults.values() if fault.fault_id not in fixed]

    def _why_nobody(self, fault: Fault) -> str:
        if not self.starts:
            return "No crew is in service."
        if fault.fault_id in self.pins:
            return f"Pinned to crew {self.pins[fault.fault_id]}, which cannot take the work."
        return f"The work needs {fault.needs}, and no crew has that skill."
