"""What a storm has shown so far about its repair times, and how its ETRs have fared."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.forecast import Arrivals, Clearing, Durations, Repair, Watched
from crewsched.forecast.clearing import NEVER
from crewsched.model import Fault, Job
from crewsched.storm.events import GuessesRescaled
from crewsched.storm.state import Storm, Ticket

_FEWEST_REPAIRS = 5  # before a pace is worth telling
_WORTH_RESCALING = 1.2
_FUTURES = 100


class Pace(NamedTuple):
    """Repairs are taking `factor` times their estimates, to judge by this many finished ones."""

    factor: float
    repairs: int


class Experience:
    """What a storm's repairs and reports so far have taught.

    Computes each part on first use, so the storm must not change afterwards.
    """

    def __init__(self, storm: Storm) -> None:
        self.storm = storm

    @cached_property
    def durations(self) -> Durations:
        """What is believed about repair times. A drill's end as estimated, and teach nothing."""
        if not self.storm.live:
            return Durations.erring(self.storm.settings.sigma)
        # Waiting faults say what size is usual: crews go to the largest first.
        waiting = [
            Repair.of(fault)
            for id_, fault in self._first.items()
            if self.storm.is_waiting(id_) and fault.reported_minute <= self.storm.now
        ]
        others_ended, others_going = self._by_others
        return Durations.learned(
            self.storm.settings.sigma,
            [*self._ended.values(), *others_ended],
            self._going + others_going + waiting,
        )

    @cached_property
    def arrivals(self) -> Arrivals | None:
        storm = self.storm
        seen = (self._first.get(ticket.id, ticket.fault) for ticket in self._reported)
        in_order = sorted(seen, key=lambda fault: fault.reported_minute)
        return Arrivals(tuple(in_order), storm.now) if storm.live else None

    @cached_property
    def clearing(self) -> Clearing | None:
        """None where no ticket can be expected to close by itself: in a drill, or with no feed."""
        storm = self.storm
        watched = list(map(self._watched, self._reported))
        has_feed = storm.edition.digest or any(t.status == "closed" for t in self._reported)
        return Clearing.learned(watched, storm.now) if storm.live and has_feed else None

    def _watched(self, ticket: Ticket) -> Watched:
        if ticket.attended is not None:
            return Watched(ticket.fault, ticket.attended, cleared=False)
        until = ticket.ending.minute if ticket.ending else self.storm.now
        unseen = ticket.is_finished and ticket.was_dropped and self._is_only_assumed(ticket.id)
        return Watched(ticket.fault, until, unseen or not ticket.is_in_plan)

    def _is_only_assumed(self, fault_id: str) -> bool:
        """Whether no crew was seen on a job of ours, though the feed does show crews at work.

        How long such a ticket lasts says nothing of how long repairs take.
        """
        ticket, state = self.storm.tickets[fault_id], self.storm.holder(fault_id)
        if len(self._by_others[0]) < _FEWEST_REPAIRS or ticket.fault.has_crew_on_site:
            return False
        if ticket.ending:
            return ticket.was_dropped and not (ticket.ending.hold and ticket.ending.hold.confirmed)
        return not (state and state.confirmed)

    @cached_property
    def _reported(self) -> list[Ticket]:
        """An earlier stage is no report of its own."""
        tickets, now = self.storm.tickets, self.storm.now
        stages = tickets.own_customers
        return [t for t in tickets if t.fault.reported_minute <= now and t.id not in stages]

    @cached_property
    def _by_others(self) -> tuple[list[Repair], list[Repair]]:
        """The repairs at which the feed showed another crew: those ended, and those still going."""
        ended, going = list[Repair](), list[Repair]()
        for ticket in self._reported:
            if ticket.attended is not None and (ticket.is_open or ticket.is_finished):
                until = ticket.ending.minute if ticket.ending else self.storm.now
                repair = Repair.of(self._first.get(ticket.id, ticket.fault))
                (going if ticket.is_open else ended).append(
                    repair._replace(worked=ticket.progress.credit + until - ticket.attended)
                )
        return ended, going

    @cached_property
    def unfinished(self) -> dict[str, Repair]:
        """What is known of each repair that is still to be finished, by fault id."""
        return {id_: self._repair(id_) for id_ in filter(self.storm.is_open, self.storm.faults)}

    def finishes(self, jobs: Sequence[Job]) -> NDArray[np.int64]:
        """When some jobs really end, with a row for each future and a column for each job."""
        repairs = [self.unfinished[job.fault_id] for job in jobs]
        left = 1 + self.durations.sample(repairs, _FUTURES, np.random.default_rng(0)).astype(
            np.int64
        )
        for job, lengths in zip(jobs, left.T, strict=True):
            crew, since = self.storm.crews[job.crew_id].crew, max(job.start, self.storm.now)
            ends = since + lengths
            if crew.shift:
                paused = lengths > crew.unbroken_from(since)
                ends[paused] = [crew.after_working(since, n) for n in lengths[paused].tolist()]
            lengths[:] = ends
        return left

    def lives(self, faults: Sequence[Fault]) -> NDArray[np.float64]:
        """The minutes until some faults close by themselves, in the futures of `finishes`."""
        if self.clearing is None:
            return np.full((_FUTURES, len(faults)), NEVER, np.float64)
        return self.clearing.sample(faults, (), _FUTURES)

    @cached_property
    def pace(self) -> Pace | None:
        return self._pace(guesses_only=False)

    @cached_property
    def rescaling(self) -> GuessesRescaled | None:
        """The offer to bring assumed times in line with how such repairs have really gone."""
        if (pace := self._pace(guesses_only=True)) is None:
            return None
        guesses = {id_: r for id_, r in self.unfinished.items() if r.guessed and r.estimate}
        factor = min(100.0, max(0.1, round(pace.factor, 1)))
        ratios = (self.storm.faults[id_].repair_minutes / r.estimate for id_, r in guesses.items())
        if all(1 / _WORTH_RESCALING < ratio / factor < _WORTH_RESCALING for ratio in ratios):
            return None
        return GuessesRescaled(factor, tuple(guesses))

    def _pace(self, *, guesses_only: bool) -> Pace | None:
        """Repairs that have outlasted their estimates count too, or the slow ones never would."""
        ended = [r for r in self._ended.values() if r.guessed or not guesses_only]
        slow = [r for r in self._going if r.worked > r.estimate and (r.guessed or not guesses_only)]
        expected = sum(repair.estimate for repair in ended + slow)
        if not self.storm.live or len(ended) < _FEWEST_REPAIRS or not expected:
            return None
        return Pace(sum(repair.worked for repair in ended + slow) / expected, len(ended))

    @cached_property
    def _first(self) -> Mapping[str, Fault]:
        """Each fault as first estimated. If none is marked assumed, a time that most share is."""
        storm = self.storm
        first = {id_: storm.tickets[id_].progress.first or f for id_, f in storm.faults.items()}
        times = Counter(fault.repair_minutes for fault in first.values())
        usual, count = max(times.items(), key=lambda pair: pair[1], default=(0, 0))
        marked = any(fault.assumed for fault in first.values())
        if storm.live and not marked and count >= 3 and 2 * count > len(first):
            for id_, fault in first.items():
                ticket = storm.tickets[id_]
                typed = "repair_minutes" in ticket.edited and not ticket.progress.first
                if fault.repair_minutes == usual and not typed:
                    first[id_] = _as_assumed(fault)
        return first

    @cached_property
    def _ended(self) -> dict[str, Repair]:
        return {
            job.fault_id: self._against_first(
                job.fault_id,
                self.storm.tickets[job.fault_id].progress.credit
                + state.crew.minutes_on_duty(job.start, job.finish),
            )
            for state in self.storm.crews.values()
            for job in state.done
            if not self._is_only_assumed(job.fault_id)
        }

    @cached_property
    def _going(self) -> list[Repair]:
        jobs = (state.current for state in self.storm.crews.values() if state.current)
        return [
            self._against_first(job.fault_id, self.storm.worked(job.fault_id))
            for job in jobs
            if not self._is_only_assumed(job.fault_id)
        ]

    def _against_first(self, fault_id: str, worked: int) -> Repair:
        first = self._first[fault_id]
        return Repair(first.repair_minutes, first.customers, first.assumed, worked)

    def _repair(self, fault_id: str) -> Repair:
        storm = self.storm
        fault, worked = storm.faults[fault_id], storm.worked(fault_id)
        if (since := storm.tickets[fault_id].progress.revised_after) is None:
            return self._against_first(fault_id, worked)
        if (left := fault.repair_minutes - since) <= 0:  # so it is simply overdue
            return Repair(max(1, fault.repair_minutes), fault.customers, worked=worked)
        return Repair(left, fault.customers, worked=worked - since, on_site=True)


@lru_cache(maxsize=4096)
def _as_assumed(fault: Fault) -> Fault:
    return replace(fault, assumed=True)
