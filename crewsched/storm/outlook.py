"""A storm seen from now: the problem that is left, and the plan that crews are following."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from statistics import mode
from typing import Literal

import numpy as np

from crewsched.forecast import forecast
from crewsched.model import Crew, CrewStart, Fault, Job, Plan, Problem, Routes, evaluate
from crewsched.model.evaluate import open_routes
from crewsched.model.fault import TEXT_FACTS
from crewsched.model.likely import Forecast
from crewsched.model.outage import Closure, Outage
from crewsched.model.timing import time_route
from crewsched.solvers import Result, quick_bound, quick_customers_bound
from crewsched.storm.figures.etr_record import EtrRecord
from crewsched.storm.figures.experience import Experience
from crewsched.storm.figures.totals import Totals, outages_of
from crewsched.storm.state import CrewState, Storm, Ticket
from crewsched.storm.state.progress import OVERDUE_MINUTES

# Of a busy crew's finish. Below the median, as the first of several nearby crews would do.
_HOPEFUL_PERCENTILE = 35
_MORE_LIKELY_THAN_NOT = 0.5
# Before a deadline, as the jobs before it may overrun. A wider margin costs customers dearly.
_MARGIN_MINUTES = 30
_USEFUL_RANGE_MINUTES, _USEFUL_RANGE_RATIO = 48 * 60, 3

Status = Literal[
    "unassigned",
    "planned",
    "driving",
    "working",
    "overdue",
    "done",
    "closed",
    "cancelled",
    "merged",
]
_ENDED: dict[str, Status] = {
    "mended": "done",
    "closed": "closed",
    "cancelled": "cancelled",
    "merged": "merged",
    "joined": "merged",
}


class Outlook:
    """All that follows from a storm's state: its plan, its forecast and its figures.

    Each is worked out on first use, so the storm must not change afterwards.
    """

    def __init__(self, storm: Storm) -> None:
        self.storm = storm
        self.experience = Experience(storm)

    @cached_property
    def problem(self) -> Problem:
        storm = self.storm
        fixed: list[Job] = []
        starts = []
        for state in storm.crews.values():
            current = [self._expected(state, state.current)] if state.current else []
            free = max(storm.now, state.free_minute, *(job.finish for job in current))
            start = CrewStart(state.crew, state.place, max(free, state.crew.available_minute))
            locked = [storm.tickets[fault_id].as_left for fault_id in storm.locked(state)]
            locked_jobs = list(time_route(start, locked, storm.travel))
            if locked:
                start = CrewStart(state.crew, locked[-1].place, locked_jobs[-1].finish)
            fixed += [*state.done, *current, *locked_jobs]
            if state.in_service:
                starts.append(start)
        tickets = [ticket for ticket in storm.tickets if ticket.is_in_plan]
        cut_short = (visit for ticket in tickets for visit in ticket.progress.interruptions)
        attended = (t for t in tickets if t.attended is not None and t.is_open)
        return Problem(
            {ticket.id: self._to_plan(ticket) for ticket in tickets},
            storm.centers,
            tuple(starts),
            storm.travel,
            tuple(fixed),
            {t.id: t.crew_id for t in tickets if t.crew_id and t.pin != "none"},
            storm.settings.objective,
            interrupted=tuple(sorted(cut_short, key=lambda visit: visit.left)),
            off_earlier={t.id: minutes for t in tickets if (minutes := storm.off_earlier(t))},
            attended={ticket.id: self._attended_until(ticket) for ticket in attended},
            restored={t.id: t.back for t in tickets if t.back is not None},
            declined={t.id: t.declined for t in tickets if t.declined},
            back_with=storm.tickets.back_with,
            damage=storm.tickets.damage,
        )

    @cached_property
    def realistic_problem(self) -> Problem:
        """`problem`, as a live storm's search sees it: deadlines and busy crews are less sure.

        On paper a job may end in the very minute that it is due. And an overdue crew is all but
        free, so a large outage would be left waiting for it.
        """
        storm, problem = self.storm, self.problem
        if storm.live and problem.deadlines:
            early = {
                id_: _with_a_margin(problem.faults[id_], storm.now) for id_ in problem.deadlines
            }
            problem = replace(problem, faults={**problem.faults, **early})
        if not (storm.live and problem.objective == "customers"):
            return problem
        staying = (state for state in storm.crews.values() if state.crew.leaves_minute is None)
        jobs = [state.current for state in staying if state.current and not storm.locked(state)]
        finishes = np.percentile(self.experience.finishes(jobs), _HOPEFUL_PERCENTILE, axis=0)
        free = {job.crew_id: int(finish) for job, finish in zip(jobs, finishes, strict=True)}
        starts = (replace(s, minute=free.get(s.crew.crew_id, s.minute)) for s in problem.starts)
        return replace(problem, starts=tuple(starts))

    @cached_property
    def routes(self) -> Routes:
        """The part of each queue that a re-plan may change, without what its crew cannot do."""
        if not self.problem.has_limits:
            return self._queues
        return {id_: tuple(route) for id_, route in open_routes(self.problem, self.plan).items()}

    @cached_property
    def _queues(self) -> Routes:
        storm = self.storm
        return {
            crew_id: state.queue[len(storm.locked(state)) :]
            for crew_id, state in storm.crews.items()
            if state.in_service
        }

    @cached_property
    def free_crews(self) -> list[CrewStart]:
        """Those on duty that have nothing to do, or are only about to set out."""
        storm = self.storm
        return [
            start
            for start in self.problem.starts
            if not ((state := storm.crews[start.crew.crew_id]).current or storm.locked(state))
            and start.crew.next_on_duty(start.minute) == storm.now
            and start.crew.stays_until(storm.now + 1)
        ]

    @cached_property
    def plan(self) -> Plan:
        return evaluate(self.problem, self._queues)

    @cached_property
    def forecast(self) -> Forecast:
        return self.forecast_of(self.plan)

    def forecast_of(self, plan: Plan) -> Forecast:
        seen, now = self.experience, self.storm.now
        return forecast(
            self.problem, plan, seen.durations, now, seen.unfinished, seen.arrivals, seen.clearing
        )

    @property
    def leads_with_forecast(self) -> bool:
        """Whether the plan says little of the finish, as many tickets will need no crew of ours."""
        clearing = self.experience.clearing
        return bool(self.faults_left and clearing and clearing.chance > _MORE_LIKELY_THAN_NOT)

    @property
    def is_still_assessing(self) -> bool:
        """Whether the finish is too uncertain to be worth telling."""
        if not self.leads_with_forecast:
            return False
        early, _, late = (minute - self.storm.now for minute in self.forecast.finish)
        return late - early > _USEFUL_RANGE_MINUTES and late > _USEFUL_RANGE_RATIO * early

    @cached_property
    def lower_bound(self) -> int:
        return max(self.storm.lower_bound, quick_bound(self.problem))

    @cached_property
    def customers_bound(self) -> int:
        return quick_customers_bound(self.problem)

    @cached_property
    def underway(self) -> dict[str, Status]:
        """The status of each fault that a crew has set out for."""
        storm, now = self.storm, self.storm.now
        status: dict[str, Status] = {
            id_: "overdue"
            if storm.live and self._minutes_left(storm.tickets[id_]) < 0
            else "working"
            for id_ in self.problem.attended
        }
        for state in self.storm.crews.values():
            status.update(dict.fromkeys((job.fault_id for job in state.done), "done"))
            if job := state.current:
                at_work: Status = "overdue" if job.finish < now else "working"
                status[job.fault_id] = "driving" if now < job.start else at_work
        return status

    @property
    def overdue(self) -> list[str]:
        return [fault_id for fault_id, status in self.underway.items() if status == "overdue"]

    def status(self, fault_id: str) -> Status:
        if ended := _ENDED.get(self.storm.tickets[fault_id].status):
            return ended
        planned = fault_id in self.plan.job_of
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
        return sum(ticket.is_open for ticket in self.storm.tickets)

    @cached_property
    def restored(self) -> dict[str, int]:
        """When each fault whose customers are back was restored."""
        finished = (ticket for ticket in self.storm.tickets if ticket.is_finished)
        return {ticket.id: ticket.back for ticket in finished if ticket.back is not None}

    @cached_property
    def closed(self) -> dict[str, Closure]:
        """The faults that were finished with no crew of ours on them."""
        return {
            t.id: Closure(t.fault, t.over_since, "closed" if t.status == "closed" else "done")
            for t in self.storm.tickets
            if t.is_finished and not t.is_in_plan
        }

    @cached_property
    def all_faults(self) -> dict[str, Fault]:
        """With the closed ones."""
        return {**self.storm.faults, **{id_: c.fault for id_, c in self.closed.items()}}

    @cached_property
    def counts_customers(self) -> bool:
        """A scenario with no counts has one customer at each fault, which says nothing."""
        return any(fault.customers != 1 for fault in self.all_faults.values())

    @cached_property
    def columns(self) -> list[str]:
        """What faults can be grouped by: the facts that we recognise, then the export's others."""
        faults = self.storm.faults.values() or self.all_faults.values()
        facts = [fact for fact in TEXT_FACTS if any(getattr(fault, fact) for fault in faults)]
        names = dict.fromkeys(name for fault in faults for name in fault.details)

        def repeats_a_fact(name: str) -> bool:
            stated = [fault for fault in faults if name in fault.details][:50]
            return any(all(f.details[name] == f.value(fact) for f in stated) for fact in facts)

        return [*facts, *(name for name in names if not (name in facts or repeats_a_fact(name)))]

    def outages(self, expected: Mapping[str, int]) -> list[Outage]:
        return outages_of(self.storm, expected)

    @cached_property
    def awaiting_orders(self) -> dict[str, str]:
        """The next fault of each crew that would leave now, if it were sent."""
        if not self.storm.settings.explicit:
            return {}
        idle = filter(self.storm.may_set_out, self.storm.crews.values())
        jobs = filter(None, (self.plan.job_of.get(state.queue[0]) for state in idle))
        return {job.crew_id: job.fault_id for job in jobs if job.depart <= self.storm.now}

    def ahead_of(self, crew_id: str) -> list[Job]:
        """The jobs in a crew's queue, as planned."""
        jobs = map(self.plan.job_of.get, self.storm.crews[crew_id].queue)
        return list(filter(None, jobs))

    @property
    def has_work_planned(self) -> bool:
        return any(state.current or self.ahead_of(id_) for id_, state in self.storm.crews.items())

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.storm, self.plan)

    @property
    def etr_record(self) -> EtrRecord:
        storm = self.storm
        etrs = (etr for id_, etr in storm.first_etrs.items() if id_ in self.all_faults)
        return EtrRecord.of(etrs, self.restored, self.storm.now)

    def total_for_remaining(self, fault_id: str, remaining: int) -> int:
        """The estimate at which a repair has `remaining` minutes of work left."""
        return max(0, self.storm.worked(fault_id) + remaining)

    def result(self) -> Result:
        past = self.totals.customer_minutes - self.plan.customer_minutes
        for_customers = self.problem.objective == "customers"
        return Result.of(
            self.problem,
            replace(self.plan, customer_minutes=self.totals.customer_minutes),
            method=self.storm.method,
            lower_bound=self.lower_bound,
            customer_minutes_bound=self.customers_bound + past if for_customers else 0,
            seconds=0.0,
            note="The plan that crews are following.",
            faults=tuple(self.all_faults.values()),
            crews=self.crews,
        )

    def _to_plan(self, ticket: Ticket) -> Fault:
        """With only the work that is left. Once its power is back, it waits for nothing."""
        fault = ticket.progress.as_left(self.storm.faults[ticket.id])
        is_free = fault.upstream and ticket.back is not None
        return replace(fault, upstream=None) if is_free else fault

    def _attended_until(self, ticket: Ticket) -> int:
        left = self._minutes_left(ticket)
        return self.storm.now + (left if left > 0 else OVERDUE_MINUTES)

    def _minutes_left(self, attended: Ticket) -> int:
        return attended.fault.repair_minutes - self.storm.worked(attended.id)

    def _expected(self, state: CrewState, job: Job) -> Job:
        if job.finish > self.storm.now:
            return job
        more = OVERDUE_MINUTES if job.finish < self.storm.now else 0
        return replace(job, finish=state.crew.after_working(self.storm.now, more))


def _with_a_margin(fault: Fault, now: int) -> Fault:
    if fault.due_minute is None or fault.due_minute <= now:
        return fault
    margin = min(_MARGIN_MINUTES, (fault.due_minute - now) // 2)
    return replace(fault, due_minute=fault.due_minute - margin)
