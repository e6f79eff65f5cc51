"""How late things may really be, given that repair estimates are wrong.

Each repair still to do is scaled by a log-normal factor of mean 1. Holding the routes fixed would
be far too gloomy, because dispatchers re-plan. So in each sampled storm a job passes to another
crew if its own is late by half the job's length, and the other is free sooner by a typical drive.
Re-plans also reorder stops, which hardly moves the storm's finish but blurs each fault's own.
benchmarks/robustness.py checks the result against replays.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.model.plan import Job, Plan
from crewsched.model.problem import Problem
from crewsched.model.upstream import upstream_first, urgency

DEFAULT_SIGMA = 0.3
_SAMPLES = 200
_NEVER = 10**15
# Fitted to replays. With this few stops for each crew, passing jobs on is all the blur there is.
_BLUR_PER_SIGMA, _FEW_STOPS = 0.8, 2

_Samples = NDArray[np.int64]


class Likely(NamedTuple):
    """The 10th, 50th and 90th percentiles of a minute."""

    early: int
    median: int
    late: int


@dataclass(frozen=True)
class Forecast:
    finish: Likely
    mean_finish: float
    restored: Mapping[str, Likely]


def error_factors(
    rng: np.random.Generator, sigma: float, shape: int | tuple[int, int]
) -> NDArray[np.float64]:
    """True duration over estimate: log-normal, with mean 1."""
    return rng.lognormal(-(sigma**2) / 2, sigma, shape)


def forecast(problem: Problem, plan: Plan, now: int = 0, sigma: float = DEFAULT_SIGMA) -> Forecast:
    finish = _SampledStorms(problem, plan, now, sigma).finishes()
    last = np.max([np.zeros(_SAMPLES), *finish.values()], axis=0)
    finish |= _reordered(problem, plan, now, sigma, finish)
    drive_home = plan.makespan - max((job.finish for job in plan.job_of.values()), default=0)
    for fault in upstream_first(problem.faults.values()):
        if fault.fault_id in plan.restored and fault.upstream in finish:
            finish[fault.fault_id] = np.maximum(finish[fault.fault_id], finish[fault.upstream])
    samples = [last + drive_home, *(finish[fault_id] for fault_id in plan.restored)]
    ranks = [_SAMPLES // 10, _SAMPLES // 2, _SAMPLES * 9 // 10]
    overall, *each = map(Likely._make, np.sort(samples)[:, ranks].astype(int).tolist())
    restored = {  # the plan's own time is always possible: a dispatcher may keep the plan
        fault_id: Likely(min(early, planned), median, max(late, planned))
        for (fault_id, planned), (early, median, late) in zip(
            plan.restored.items(), each, strict=True
        )
    }
    return Forecast(overall, float(samples[0].mean()), restored)


def _reordered(
    problem: Problem, plan: Plan, now: int, sigma: float, finish: Mapping[str, _Samples]
) -> dict[str, _Samples]:
    """The further off a stop is, the further it may move, but never past the last as urgent."""
    jobs = [plan.job_of[f.fault_id] for f in problem.open_faults if f.fault_id in plan.job_of]
    if not jobs:
        return {}
    crowding = max(0, 1 - _FEW_STOPS * len(problem.starts) / len(jobs))
    waits = np.array([[max(0, job.depart - now)] for job in jobs])
    spread = _BLUR_PER_SIGMA * sigma * crowding * np.sqrt(waits * (plan.makespan - now))
    moves = np.rint(spread * np.random.default_rng(1).standard_normal((len(jobs), _SAMPLES)))

    level = urgency(problem.faults.values())
    last_of = {
        urgent: np.max([finish[id_] for id_ in finish if level[id_] <= urgent], axis=0)
        for urgent in {level[job.fault_id] for job in jobs}
    }
    faults = [problem.faults[job.fault_id] for job in jobs]
    in_order = np.array([finish[fault.fault_id] for fault in faults])
    if_next = np.array([[max(now, f.reported_minute) + f.repair_minutes] for f in faults])
    latest = [last_of[level[fault.fault_id]] for fault in faults]
    moved = np.clip(in_order + moves.astype(np.int64), np.minimum(if_next, in_order), latest)
    return {fault.fault_id: samples for fault, samples in zip(faults, moved, strict=True)}


class _SampledStorms:
    """Plays a plan out in all the sampled storms at once: each array has a row per sample."""

    def __init__(self, problem: Problem, plan: Plan, now: int, sigma: float) -> None:
        self.problem, self.now = problem, now
        # A fault errs alike in every plan, so that forecasts differ by the plans and not by luck.
        factors = error_factors(np.random.default_rng(0), sigma, (len(problem.faults), _SAMPLES))
        self.factors = dict(zip(problem.faults, factors, strict=True))
        self.jobs = sorted(plan.job_of.values(), key=lambda job: job.depart)
        self.crews = [start.crew for start in problem.starts]
        self.column = {crew.crew_id: column for column, crew in enumerate(self.crews)}
        self.available = np.array([crew.available_minute for crew in self.crews], np.int64)
        shifts = [crew.shift or (_NEVER, 0) for crew in self.crews]
        self.work, self.rest = np.array(shifts, np.int64).reshape(-1, 2).T
        self.free = np.tile(np.maximum(self.available, now), (_SAMPLES, 1))

    def finishes(self) -> dict[str, _Samples]:
        fixed = {job.fault_id for job in self.problem.fixed}
        movable = [job for job in self.jobs if job.fault_id not in fixed]
        drives = [self._duty(job, job.depart, job.start) for job in movable]
        handover = round(np.mean(drives)) if drives else 0
        finish = {job.fault_id: self._play_fixed(job) for job in self.problem.fixed}
        return finish | {job.fault_id: self._play_movable(job, handover) for job in movable}

    def _play_fixed(self, job: Job) -> _Samples:
        if job.finish <= self.now:
            return np.full(_SAMPLES, job.finish)
        return self._play(job, np.full(_SAMPLES, self.column[job.crew_id]), 0)

    def _play_movable(self, job: Job, handover: int) -> _Samples:
        fault, planned = self.problem.faults[job.fault_id], self.column[job.crew_id]
        free = self.free
        if fault.needs or fault.fault_id in self.problem.pins:
            allowed = [self.problem.allows(crew, fault) for crew in self.crews]
            free = np.where(allowed, free, _NEVER)
        other = free.argmin(axis=1)
        others_free = np.maximum(free[np.arange(_SAMPLES), other], fault.reported_minute)
        patience = job.depart + (job.finish - job.depart) // 2
        passed_on = np.maximum(others_free + handover, patience) < free[:, planned]
        return self._play(job, np.where(passed_on, other, planned), passed_on * handover // 2)

    def _play(self, job: Job, crew: _Samples, detour: _Samples | int) -> _Samples:
        drive = self._duty(job, job.depart, job.start) + detour
        repair = self._duty(job, job.start, job.finish)
        duration = drive + np.rint(repair * self.factors[job.fault_id])
        samples = np.arange(_SAMPLES)
        reported = self.problem.faults[job.fault_id].reported_minute
        ready = np.maximum(self.free[samples, crew], reported)
        finish = self._after_working(crew, ready, duration.astype(np.int64))
        self.free[samples, crew] = finish
        return finish

    def _duty(self, job: Job, since: int, until: int) -> int:
        return self.crews[self.column[job.crew_id]].minutes_on_duty(max(since, self.now), until)

    def _after_working(self, crew: _Samples, ready: _Samples, duration: _Samples) -> _Samples:
        """`Crew.after_working`, for arrays."""
        available, work, rest = self.available[crew], self.work[crew], self.rest[crew]
        cycles, into_cycle = np.divmod(ready - available, work + rest)
        duty = cycles * work + np.minimum(into_cycle, work) + duration
        return np.where(duration > 0, available + duty + (duty - 1) // work * rest, ready)
