"""How many crews do I need? What-ifs on a copy of the problem, which never touch the storm."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle, islice
from typing import NamedTuple

from crewsched.model import Crew, CrewStart, Fault, Objective, Problem
from crewsched.model.scenario import MAX_CREWS
from crewsched.model.timing import time_job
from crewsched.solvers import Options, solve
from crewsched.storm.outlook import Outlook


class WhatIf(NamedTuple):
    extra: Counter[str]  # crews by center id
    makespan: int
    lower_bound: int
    complete: bool  # whether every fault has a crew

    def meets(self, deadline: int) -> bool:
        return self.complete and self.makespan <= deadline


class Impossible(NamedTuple):
    """Why a deadline cannot be met.

    However many crews come, this repair cannot end before `earliest`.
    """

    fault_id: str
    earliest: int


@dataclass(frozen=True)
class Staffing:
    """Trials of a storm with more crews.

    Extra crews can do any repair, work the storm's most usual shift, and come at `arrival`.
    """

    outlook: Outlook
    arrival: int
    options: Options

    def with_extra(self, count: int, center_id: str | None = None) -> WhatIf:
        """Under the storm's own aim. With none, it is the plan that crews are following."""
        if count:
            return self._planned(count, center_id, self.outlook.problem.objective)
        plan = self.outlook.plan
        return WhatIf(Counter(), plan.makespan, self.outlook.lower_bound, not plan.unassigned)

    def _planned(self, count: int, center_id: str | None, objective: Objective) -> WhatIf:
        """With no `center_id`, each comes to the center nearest one of the longest repairs."""
        spread = (center for _, _, center in self._alone)
        homes = [center_id] * count if center_id else list(islice(cycle(spread), count))
        starts = (*self.outlook.problem.starts, *map(self._start, range(count), homes))
        result = solve(
            replace(self.outlook.problem, starts=starts, objective=objective),
            "search",
            self.options,
        )
        return WhatIf(
            Counter(homes), result.makespan, result.lower_bound, not result.plan.unassigned
        )

    def blocker(self, deadline: int) -> Impossible | None:
        problem = self.outlook.problem
        begun = [(finish, fault_id) for fault_id, finish in problem.settled.items()]
        waiting = [
            (self._earliest(fault, finish), fault.fault_id) for finish, fault, _ in self._alone
        ]
        earliest, fault_id = max(begun + waiting, default=(0, ""))
        return Impossible(fault_id, earliest) if earliest > deadline else None

    def toward(self, deadline: int) -> Iterator[WhatIf]:
        """Trials that close in on the fewest crews to meet `deadline`: doubling, then halving."""
        most = min(len(self._alone), MAX_CREWS - len(self.outlook.problem.starts))
        too_few, enough, count = -1, None, 0
        while not self.options.stop.is_set():
            yield (trial := self._planned(count, None, "makespan"))
            if trial.meets(deadline):
                enough = count
            else:
                too_few = count
            if too_few >= most or enough == too_few + 1:
                return
            count = min(most, 2 * count or 1) if enough is None else (too_few + enough) // 2

    def _start(self, number: int, center_id: str) -> CrewStart:
        # No real crew's id has a line break in it.
        crew = replace(self._extra_crew, crew_id=f"extra\n{number}", center_id=center_id)
        crew = crew.keeping_to(self.outlook.storm.clock)
        return CrewStart(crew, self.outlook.problem.home(crew), self.arrival)

    @cached_property
    def _extra_crew(self) -> Crew:
        skills = {skill for fault in self.outlook.storm.faults.values() for skill in fault.skills}
        work, rest = self.outlook.usual_shift
        return Crew(
            "extra",
            "any",
            skills=tuple(skills),
            available_minute=self.arrival,
            work_minutes=work,
            rest_minutes=rest,
        )

    @cached_property
    def _alone(self) -> list[tuple[int, Fault, str]]:
        """When each waiting fault would end with an extra crew to itself, and from which center."""
        problem: Problem = self.outlook.problem
        fixed, found = problem.settled, []
        for fault in (fault for fault in problem.faults.values() if fault.fault_id not in fixed):
            drive, center_id = min(
                (problem.travel.minutes(center.place, fault.place), center.center_id)
                for center in problem.centers.values()
            )
            found.append(
                (time_job(self._extra_crew, self.arrival, drive, fault).finish, fault, center_id)
            )
        return sorted(found, key=lambda entry: -entry[0])

    def _earliest(self, fault: Fault, with_extra_crew: int) -> int:
        problem = self.outlook.problem
        finishes = [
            time_job(
                start.crew, start.minute, problem.travel.minutes(start.place, fault.place), fault
            ).finish
            for start in problem.starts
            if start.minute < with_extra_crew or fault.fault_id in problem.pins
            if problem.allows(start.crew, fault)
        ]
        return min(finishes if fault.fault_id in problem.pins else [*finishes, with_extra_crew])
