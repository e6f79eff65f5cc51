"""A replay as a live storm: a fault is known once reported, and a repair's length once it ends.

This is the field's side. A `Policy` is the storm room's, and is shown nothing but the storm.
"""

import time
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from crewsched.model import Job, Scenario
from crewsched.solvers import with_places_for_all
from crewsched.storm import events
from crewsched.storm.outlook import Outlook
from crewsched.storm.replay.policies import Policy
from crewsched.storm.replay.results import Frame, LiveReplayResult, Update
from crewsched.storm.state import Settings, Storm, Ticket, endings, stages, work
from crewsched.storm.state.origin import Edition, Origin
from crewsched.storm.state.passage_of_time import advance_to

_A_FEED = Origin(edition=Edition("replay"))  # whether any ticket will clear is not to be known


class LiveReplay:
    """A scenario, played out as a live storm.

    `frames` has the storm at every T, after all that was decided then, and at its end.
    """

    def __init__(self, scenario: Scenario, settings: Settings, policy: Policy) -> None:
        self.scenario, self.policy = scenario, policy
        unknown = replace(scenario, faults=(), actuals={}, clears={})
        self.storm = Storm.of(unknown, settings, live=True, origin=_A_FEED)
        self.frames: list[Frame] = []
        self.over = False
        self._unreported = deque(sorted(scenario.faults, key=lambda fault: fault.reported_minute))
        self._truth = {fault.fault_id: scenario.true_minutes(fault) for fault in scenario.faults}
        clearing = (f for f in scenario.faults if f.fault_id in scenario.clears)
        self._clearing = deque(
            sorted(
                (max(scenario.clears[f.fault_id], f.reported_minute), f.fault_id) for f in clearing
            )
        )
        self._seconds = 0.0

    def step(self) -> None:
        """Plays on to the next multiple of T, or to the end."""
        began, interval = time.perf_counter(), self.storm.settings.interval
        until, before = len(self.frames) * interval, self.storm.crew_of
        while True:
            self._play(minute := min([until, *self._moments()]))
            if minute == until or self._is_all_done():
                break
        outlook, crew_of = Outlook(self.storm), self.storm.crew_of
        moved = sum(crew_of.get(fault_id, crew) != crew for fault_id, crew in before.items())
        update = Update(self.storm.now, outlook.plan.makespan, moved)
        self.frames.append(Frame(outlook, outlook, update, self.policy.name))
        self.over = self._is_all_done()
        self._seconds += time.perf_counter() - began

    def run(self) -> LiveReplayResult:
        while not self.over:
            self.step()
        return self.result

    @cached_property
    def result(self) -> LiveReplayResult:
        """Once it is over."""
        storm = self.storm
        cut_short = (visit for ticket in storm.tickets for visit in ticket.progress.interruptions)
        return LiveReplayResult.in_hindsight(
            self.scenario,
            storm.settings.objective,
            {crew_id: state.done for crew_id, state in storm.crews.items()},
            {ticket.id: ticket.back for ticket in storm.tickets if ticket.back is not None},
            method=self.policy.name,
            seconds=self._seconds,
            updates=tuple(frame.update for frame in self.frames[:-1] or self.frames),
            interrupted=tuple(sorted(cut_short, key=lambda visit: visit.left)),
            cleared={t.id: t.over_since for t in storm.tickets if t.status == "closed"},
            etrs=tuple(storm.first_etrs.values()),
        )

    def _play(self, minute: int) -> None:
        storm = self.storm.copy()
        advance_to(storm, minute)
        news = bool(self._unreported) and self._unreported[0].reported_minute <= minute
        while self._unreported and self._unreported[0].reported_minute <= minute:
            storm.put(Ticket(self._unreported.popleft()))
        first_look = True
        # A repair can take no time, so a crew may finish what it has only just been sent to.
        while (ended := self._ended(storm)) or first_look:
            storm = events.after(storm, *(events.Finished(job.fault_id) for job in ended))
            news = self._clear(storm) or news
            storm = self.policy.decide(storm, news=news or bool(ended), first_look=first_look)
            first_look = False
        self.storm = storm

    def _clear(self, storm: Storm) -> bool:
        """Closes the tickets whose minute has come, and says whether there were any."""
        due = []
        while self._clearing and self._clearing[0][0] <= storm.now:
            due.append(self._clearing.popleft()[1])
        due = list(filter(storm.is_open, due))
        for job in filter(None, map(storm.current_job, due)):
            if job.start <= storm.now:
                work.interrupt(storm, job)
        endings.close(storm, due, storm.now, "closed")
        stages.keep_stages_in_order(storm)
        work.unassign_impassable(storm)
        return bool(due)

    def _ended(self, storm: Storm) -> list[Job]:
        return [job for job in self._true_jobs(storm) if job.finish <= storm.now]

    def _moments(self) -> Iterator[int]:
        """The minutes ahead at which something happens: reports, moves, finishes, new shifts."""
        storm = self.storm
        moments = [self._unreported[0].reported_minute] if self._unreported else []
        moments += islice(self._yet_to_clear(), 1)
        for job in self._true_jobs(storm):
            moments += [job.depart, job.start, job.finish]
        moments += [state.crew.next_shift(storm.now + 1) or 0 for state in storm.crews.values()]
        return (minute for minute in moments if minute > storm.now)

    def _yet_to_clear(self) -> Iterator[int]:
        """Never one that a crew has finished, as stopping then would give its minute away."""
        return (minute for minute, fault_id in self._clearing if self.storm.is_open(fault_id))

    def _true_jobs(self, storm: Storm) -> Iterator[Job]:
        """The job that each crew is on, or is about to leave for, with its true finish."""
        for state in storm.crews.values():
            if job := state.current or (
                storm.departed(state).current if storm.may_set_out(state) else None
            ):
                left = self._truth[job.fault_id] - storm.tickets[job.fault_id].progress.credit
                yield replace(job, finish=state.crew.after_working(job.start, left))

    def _is_all_done(self) -> bool:
        busy = any(state.current for state in self.storm.crews.values())
        to_come = self._unreported or next(self._yet_to_clear(), None) is not None
        return not (to_come or busy or self._has_work_waiting())

    def _has_work_waiting(self) -> bool:
        problem = (outlook := Outlook(self.storm)).problem
        may_be_placed = problem.open_faults and any(with_places_for_all(problem, {}).values())
        return bool(may_be_placed) or outlook.has_work_planned
