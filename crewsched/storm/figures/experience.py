"""What a storm has shown so far about its repair times, and how its ETRs have fared."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.forecast import Arrivals, Durations, Repair
from crewsched.model import Fault, Job
from crewsched.storm.events import GuessesRescaled
from crewsched.storm.state import Storm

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
        begun = {
            *self._ended,
            *(s.current.fault_id for s in self.storm.crews.values() if s.current),
        }
        waiting = [
            Repair.of(fault)
            for id_, fault in self._first.items()
            if id_ not in begun and fault.reported_minute <= self.storm.now
        ]
        return Durations.learned(
            self.storm.settings.sigma, self._ended.values(), self._going + waiting
        )

    @cached_property
    def arrivals(self) -> Arrivals | None:
        storm = self.storm
        seen = (fault for fault in self._first.values() if fault.reported_minute <= storm.now)
        return Arrivals(tuple(seen), storm.now) if storm.live else None

    @cached_property
    def unfinished(self) -> dict[str, Repair]:
        """What is known of each repair that is still to be finished, by fault id."""
        return {id_: self._repair(id_) for id_ in self.storm.faults if id_ not in self._ended}

    def finishes(self, jobs: Sequence[Job]) -> NDArray[np.int64]:
        """When some jobs really end, with a row for each future and a column for each job."""
        repairs = [self.unfinished[job.fault_id] for job in jobs]
        left = 1 + self.durations.sample(repairs, _FUTURES, np.random.default_rng(0)).astype(
            np.int64
        )
        for job, lengths in zip(jobs, left.T, strict=True):
            crew, since = self.storm.crews[job.crew_id].crew, max(job.start, self.storm.now)
            if crew.shift:
                lengths[:] = [crew.after_working(since, length) for length in lengths.tolist()]
            else:
                lengths += since
        return left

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
        }

    @cached_property
    def _going(self) -> list[Repair]:
        jobs = (state.current for state in self.storm.crews.values() if state.current)
        return [self._against_first(job.fault_id, self.storm.worked(job.fault_id)) for job in jobs]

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
