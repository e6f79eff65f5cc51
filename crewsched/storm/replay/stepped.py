"""Plays a storm out against its true repair times, re-planning every T minutes.

A replay is a drill whose planner learns of a fault once it is reported, and of a repair's true
length at the first update after the work starts. Between updates crews follow their queues.
"""

import time
from dataclasses import replace
from itertools import takewhile

from crewsched.model import Fault, Job, Scenario
from crewsched.model.timing import time_route
from crewsched.solvers import Method, Options
from crewsched.storm.events import EstimateRevised, after
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import Review, propose
from crewsched.storm.replay.results import Frame, ReplayResult, Update
from crewsched.storm.state import Settings, Storm, Ticket, work
from crewsched.storm.state.passage_of_time import advance_to

_SEARCH_SECONDS = 0.3  # unless told otherwise: a replay solves dozens of times


class Replay:
    def __init__(
        self,
        scenario: Scenario,
        settings: Settings,
        initial: Method,
        method: Method,
        options: Options,
    ) -> None:
        self.scenario, self.settings, self.options = scenario, settings, options
        self.initial, self.method = initial, method
        self.frames: list[Frame] = []
        self._seconds = 0.0
        self._revised: Storm | None = None  # where the next step starts, after an edit

    @property
    def over(self) -> bool:
        if not self.frames:
            return False
        last = self.frames[-1].after
        return not last.has_work_planned and len(last.storm.faults) == len(self.scenario.faults)

    def step(self) -> None:
        storm = self._revised or (
            self._next(self.frames[-1].after.storm) if self.frames else self._start()
        )
        for fault in self.scenario.faults:
            if fault.reported_minute <= storm.now and fault.fault_id not in storm.tickets:
                storm.put(Ticket(fault))
        self._replan(storm)
        self._revised = None

    def revised(self, index: int, fault_id: str, minutes: int) -> "Replay":
        """A replay that shares the frames before `index`, and takes a new estimate there."""
        branch = Replay(self.scenario, self.settings, self.initial, self.method, self.options)
        branch.frames = self.frames[:index]
        branch._revised = after(self.frames[index].before.storm, EstimateRevised(fault_id, minutes))
        return branch

    def run(self) -> ReplayResult:
        while not self.over:
            self.step()
        # The last frame only shows that the work is done; nothing was planned there.
        planned = self.frames[:-1] if self.frames[-1].after.plan.job_of else self.frames
        return ReplayResult.in_hindsight(
            self.scenario,
            self.settings.objective,
            self.frames[-1].after.plan.jobs,
            method=self.method,
            seconds=self._seconds,
            updates=tuple(frame.update for frame in planned),
        )

    def _start(self) -> Storm:
        return Storm.of(replace(self.scenario, faults=(), actuals={}, clears={}), self.settings)

    def _next(self, previous: Storm) -> Storm:
        """The field's side of the replay: the only code that reads true durations in advance."""
        storm, until = previous.copy(), previous.now + self.settings.interval
        storm.lower_bound = 0

        def in_truth(fault_id: str) -> Fault:
            fault = previous.faults[fault_id]
            return replace(fault, repair_minutes=self.scenario.true_minutes(fault))

        def begun(job: Job) -> bool:
            # A repair estimated at 0 minutes would otherwise be over before its length was known.
            instant = previous.faults[job.fault_id].repair_minutes == 0
            return job.depart < until and job.start < until + instant

        for start in Outlook(previous).problem.starts:
            state = storm.crews[start.crew.crew_id]
            if (job := state.current) and job.start >= previous.now and begun(job):
                work.restate(storm, fault := in_truth(job.fault_id))
                start = replace(
                    start, minute=start.crew.after_working(job.start, fault.repair_minutes)
                )
            for job in takewhile(
                begun, time_route(start, map(in_truth, state.queue), storm.travel)
            ):
                work.restate(storm, in_truth(job.fault_id))
        advance_to(storm, until)
        return storm

    def _replan(self, storm: Storm) -> None:
        began, before = time.perf_counter(), Outlook(storm)
        method, options = self.method if self.frames else self.initial, self.options
        if method == "search" and options.time_limit is None and options.iterations is None:
            options = replace(options, time_limit=_SEARCH_SECONDS)
        review = Review(propose(before, method, options), before)
        outlook = Outlook(after(storm, review.recommended()))
        reassigned = sum(crew != outlook.storm.crew_of[id_] for id_, crew in storm.crew_of.items())
        update = Update(storm.now, outlook.plan.makespan, reassigned)
        self.frames.append(Frame(before, outlook, update, review.proposal.method))
        self._seconds += time.perf_counter() - began
