"""Draws a plan's futures, and has each one played."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.forecast.arrivals import Arrivals
from crewsched.forecast.clearing import NEVER, Clearing
from crewsched.forecast.durations import Durations, Repair
from crewsched.forecast.layout import Layout
from crewsched.forecast.playing import follow_plan, redispatch
from crewsched.model import Plan, Problem
from crewsched.model.fault import NORMAL
from crewsched.solvers.greedy import merit
from crewsched.solvers.search.layout import NOBODY, Records

# A large storm gets fewer futures, so that an edit still shows at once.
_MOST_FUTURES, _FEWEST_FUTURES, _JOBS_IN_ALL = 200, 30, 60_000
# A live storm that aims at customers is redispatched in every future. Elsewhere re-plans come only
# every T and change less, but they do reorder stops.
_REORDERED_ONE_IN = 2
_MOST_MODELS = 400  # of the latest faults, for new ones to be like
_WHIM = 0.5  # how far, in the logarithm of merit, the real order of work strays from the rule
_SCATTER_MINUTES = 4.0  # of a new fault, around an earlier one

_Minutes = NDArray[np.int64]


class Futures(NamedTuple):
    """For each future, when each of the plan's repairs ends, and when the last does."""

    finishes: dict[str, _Minutes]
    last: _Minutes
    mean_new_faults: int


def sampled_futures(
    problem: Problem,
    plan: Plan,
    now: int,
    repairs: Mapping[str, Repair],
    durations: Durations,
    arrivals: Arrivals | None,
    clearing: Clearing | None,
) -> Futures:
    count = min(_MOST_FUTURES, max(_FEWEST_FUTURES, _JOBS_IN_ALL // max(1, len(repairs))))
    jobs = [job for job in plan.job_of.values() if job.fault_id in repairs]
    seen = arrivals.seen[-_MOST_MODELS:] if arrivals else ()
    others = list(problem.attended) if arrivals and problem.starts else []
    layout = Layout(problem, jobs, seen, [problem.faults[id_] for id_ in others], now)
    # Always the same seed, and by fault: two plans' forecasts differ by the plans, not by luck.
    rng = np.random.default_rng(0)
    lengths = np.rint(durations.sample([*repairs.values(), *map(Repair.of, seen)], count, rng))
    column_of = {fault_id: column for column, fault_id in enumerate(repairs)}
    columns = [column_of[job.fault_id] for job in jobs]
    planned_lengths = lengths[:, columns]
    faults = [problem.faults[id_] for id_ in repairs]
    lives = clearing.sample(faults, seen, count) if clearing else np.full(lengths.shape, NEVER)
    since = np.maximum(now, [fault.reported_minute for fault in faults])
    clears = (since + lives[:, : len(faults)])[:, columns]
    doable = np.flatnonzero(layout.allowed[layout.models["kind"]].any(axis=1))
    reports = arrivals.sample(count, rng) if arrivals and len(doable) else [doable[:0]] * count

    finishes = {id_: np.full(count, job.finish) for id_, job in plan.job_of.items()}
    ended = (job.finish for job in plan.job_of.values() if job.fault_id not in repairs)
    last = np.full(count, max(ended, default=0))
    for fault_id in problem.attended:
        finishes[fault_id] = now + 1 + lengths[:, column_of[fault_id]].astype(np.int64)
        last = np.maximum(last, finishes[fault_id])
    played = np.empty((len(jobs), count), np.int64)
    player = _Player(layout, for_customers=problem.objective != "makespan")
    continuous = bool(arrivals) and problem.objective == "customers"
    customers = layout.planned["customers"].copy()
    whims = rng.lognormal(0, _WHIM * continuous, (count, len(repairs)))
    for future, minutes in enumerate(reports):
        layout.planned["minutes"] = planned_lengths[future]
        layout.models["minutes"] = lengths[future, len(repairs) :]
        layout.planned["clears"] = clears[future]
        layout.planned["customers"] = customers * whims[future, columns]
        layout.models["clears"] = lives[future, len(repairs) :]
        layout.crews["free"][len(problem.starts) :] = [finishes[id_][future] for id_ in others]
        new_jobs = player.new_jobs(minutes, doable, rng)
        ends = player.play(new_jobs, redispatched=continuous)
        last[future] = ends[: len(jobs)].max(initial=last[future])
        if future % _REORDERED_ONE_IN == 0 and not (continuous or durations.are_exact):
            # A re-plan goes by revised estimates, and is taken only if it ends no later.
            layout.planned["estimate"] = np.maximum(1, planned_lengths[future])
            ends = np.minimum(player.play(new_jobs, redispatched=True), last[future])
        played[:, future] = ends[: len(jobs)]
    finishes.update(zip((job.fault_id for job in jobs), played, strict=True))
    on_paper = [0, *(job.finish for job in plan.job_of.values()), *problem.attended.values()]
    drive_home = plan.makespan - max(on_paper)
    return Futures(finishes, last + drive_home, round(sum(map(len, reports)) / count))


class _Player:
    """Plays futures as planned, or `redispatched`: crews take what is best as they come free."""

    def __init__(self, layout: Layout, *, for_customers: bool) -> None:
        self._layout, self._for_customers = layout, for_customers
        drives = layout.planned["drive"][layout.planned["settled"] == 0]
        self._handover = round(drives.mean()) if len(drives) else 0
        self._last_departure = layout.planned["depart"].max(initial=0)

    def new_jobs(self, reports: _Minutes, doable: _Minutes, rng: np.random.Generator) -> Records:
        """Each is like one fault seen so far, and lies near another."""
        models = self._layout.models
        if not len(reports):
            return models[:0]
        like, near = doable[rng.integers(len(doable), size=(2, len(reports)))]
        jobs, scatter = models.take(like), rng.normal(0, _SCATTER_MINUTES, (2, len(reports)))
        jobs["x"], jobs["y"] = scatter + np.array([models["x"][near], models["y"][near]])
        jobs["reported"], jobs["drive"] = reports, self._handover
        jobs["clears"] += reports
        jobs["depart"] = np.maximum(reports, self._last_departure * (jobs["urgency"] == NORMAL))
        return jobs

    def play(self, new_jobs: Records, *, redispatched: bool) -> _Minutes:
        """The finish of each planned job, and then of each new one."""
        planned, crews, allowed = self._layout.planned, self._layout.crews, self._layout.allowed
        jobs = np.frombuffer(planned.tobytes() + new_jobs.tobytes(), planned.dtype)
        turns, ties = jobs["depart"], np.zeros(len(jobs))
        if redispatched:  # the best last, as they will wait, so that filing them takes no time
            turns = np.maximum(jobs["reported"], self._layout.now)
            worth = merit(jobs["customers"], jobs["estimate"], 0, self._for_customers)
            ties = np.where(jobs["settled"], 0, worth)
        order = np.lexsort((ties, np.where(jobs["settled"], -1, turns)))
        jobs, finishes = jobs.take(order), np.empty(len(jobs), np.int64)
        if (later_stages := np.flatnonzero(jobs["after"] != NOBODY)).size:
            jobs["after"][later_stages] = np.argsort(order)[jobs["after"][later_stages]]
        if redispatched:
            waiting, idle = np.empty_like(finishes), np.empty(len(crews), np.int64)
            redispatch(
                jobs, crews.copy(), allowed, waiting, idle, later_stages, self._for_customers
            )
        else:
            follow_plan(jobs, crews.copy(), allowed, self._handover)
        finishes[order] = jobs["finish"]
        return finishes
