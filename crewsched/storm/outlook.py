"""A storm seen from now: the problem that is left, and the plan that crews are following."""

from dataclasses import replace
from functools import cached_property
from statistics import mode
from typing import Literal

from crewsched.model import Crew, CrewStart, Job, Plan, Problem, Routes, evaluate
from crewsched.model.evaluate import time_route
from crewsched.model.forecast import Forecast, forecast
from crewsched.model.upstream import upstream_first
from crewsched.solvers import Result, quick_bound
from crewsched.storm.crew_state import CrewState
from crewsched.storm.state import Storm

OVERDUE_MINUTES = 15  # an overdue repair is always taken to need this much longer

Status = Literal["done", "overdue", "working", "driving", "planned", "unassigned"]


class Outlook:
    """Computes each part on first use, so the storm must not change afterwards."""

    def __init__(self, storm: Storm) -> None:
        self.storm = storm
        self._other: tuple[Plan, Forecast] | None = None

    @cached_property
    def problem(self) -> Problem:
        storm = self.storm
        fixed: list[Job] = []
        starts = []
        for state in storm.crews.values():
            current = [self._expected(state, state.current)] if state.current else []
            free = max(storm.now, state.free_minute, *(job.finish for job in current))
            start = CrewStart(state.crew, state.place, max(free, state.crew.available_minute))
            locked = [storm.faults[fault_id] for fault_id in storm.locked(state)]
            locked_jobs = list(time_route(start, locked, storm.travel))
            if locked:
                start = CrewStart(state.crew, locked[-1].place, locked_jobs[-1].finish)
            fixed += [*state.done, *current, *locked_jobs]
            if state.in_service:
                starts.append(start)
        pins = {fault_id: storm.crew_of[fault_id] for fault_id in storm.pins}
        objective = storm.settings.objective
        return Problem(
            storm.faults, storm.centers, tuple(starts), storm.travel, tuple(fixed), pins, objective
        )

    @cached_property
    def routes(self) -> Routes:
        """The part of each queue that a re-plan may change."""
        storm = self.storm
        return {
            crew_id: state.queue[len(storm.locked(state)) :]
            for crew_id, state in storm.crews.items()
            if state.in_service
        }

    @cached_property
    def plan(self) -> Plan:
        return evaluate(self.problem, self.routes)

    @cached_property
    def forecast(self) -> Forecast:
        return forecast(self.problem, self.plan, self.storm.now, self.storm.settings.sigma)

    def forecast_of(self, plan: Plan) -> Forecast:
        """Remembers the last other plan too, which is the proposal on everybody's screen."""
        if plan is self.plan:
            return self.forecast
        if (other := self._other) is None or other[0] is not plan:
            sampled = forecast(self.problem, plan, self.storm.now, self.storm.settings.sigma)
            other = self._other = (plan, sampled)
        return other[1]

    @cached_property
    def lower_bound(self) -> int:
        return max(self.storm.lower_bound, quick_bound(self.problem))

    @cached_property
    def underway(self) -> dict[str, Status]:
        """The status of each fault that a crew has set out for."""
        now, status = self.storm.now, dict[str, Status]()
        for state in self.storm.crews.values():
            status.update(dict.fromkeys((job.fault_id for job in state.done), "done"))
            if job := state.current:
                at_work: Status = "overdue" if job.finish < now else "working"
                status[job.fault_id] = "driving" if now < job.start else at_work
        return status

    @property
    def overdue(self) -> list[str]:
        return [fault_id for fault_id, status in self.underway.items() if status == "overdue"]

    def status(self, fault_id: str, plan: Plan | None = None) -> Status:
        planned = fault_id in (plan or self.plan).job_of
        return self.underway.get(fault_id, "planned" if planned else "unassigned")

    @property
    def crews(self) -> tuple[Crew, ...]:
        return tuple(state.crew for state in self.storm.crews.values())

    @property
    def usual_shift(self) -> tuple[int | None, int]:
        """The `work_minutes` and `rest_minutes` of most crews."""
        return mode(crew.shift for crew in self.crews) or (None, 0)

    @property
    def faults_left(self) -> int:
        return len(self.storm.faults) - sum(len(state.done) for state in self.storm.crews.values())

    @cached_property
    def customers_out(self) -> int:
        back = set[str]()
        for fault in upstream_first(self.storm.faults.values()):
            fed = fault.upstream in back or fault.upstream not in self.storm.faults
            if fed and self.underway.get(fault.fault_id) == "done":
                back.add(fault.fault_id)
        known = (f for f in self.storm.faults.values() if f.reported_minute <= self.storm.now)
        return sum(fault.customers for fault in known if fault.fault_id not in back)

    def total_for_remaining(self, fault_id: str, remaining: int) -> int:
        """The estimate at which a repair has `remaining` minutes of work left."""
        if (job := self.storm.current_job(fault_id)) is None:
            return remaining
        crew = self.storm.crews[job.crew_id].crew
        return crew.minutes_on_duty(job.start, self.storm.now) + remaining

    def result(self) -> Result:
        return Result.of(
            self.problem,
            self.plan,
            method=self.storm.method,
            lower_bound=self.lower_bound,
            seconds=0.0,
            note="The plan that crews are following.",
            crews=self.crews,
        )

    def _expected(self, state: CrewState, job: Job) -> Job:
        if job.finish > self.storm.now:
            return job
        more = OVERDUE_MINUTES if job.finish < self.storm.now else 0
        return replace(job, finish=state.crew.after_working(self.storm.now, more))
