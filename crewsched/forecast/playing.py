"""Plays one sampled future out, in compiled code. Each kernel fills in every job's `finish`."""

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.greedy import merit
from crewsched.solvers.jit import inlined, kernel
from crewsched.solvers.search.costs import after_working
from crewsched.solvers.search.layout import HOURS, NEVER, NOBODY, Records

_DRIVE_WEIGHT = 6.0  # the search shuns a drive more than its own minutes, as it delays the next too
_URGENCY = 1e9  # more than any other merit
_MOST_LOOKS = 120  # at waiting jobs, for one choice

JOB = np.dtype(
    [
        *((name, "f8") for name in ("x", "y", "customers", "estimate", "ceiling")),
        *((name, "i8") for name in ("reported", "urgency", "kind", "minutes", "clears", "finish")),
        # As planned. A `settled` job is its crew's next, whatever happens.
        *((name, "i8") for name in ("crew", "drive", "depart", "patience", "settled")),
        ("after", "i8"),  # the place of its earlier stage among the jobs
        ("may_overstay", "i8"),  # as no crew that stays could do it
    ]
)
CREW = np.dtype([("x", "f8"), ("y", "f8"), *((name, "i8") for name in HOURS)])

_Allowed = NDArray[np.bool_]  # by kind of job, and crew
_Indexes = NDArray[np.int64]
_rule = inlined(merit)


@kernel
def follow_plan(jobs: Records, crews: Records, allowed: _Allowed, handover: int) -> None:
    """Jobs, which are in order of departure, go to their planned crews.

    Holding to that would be far too gloomy, because dispatchers re-plan. So a job passes to the
    crew that is free first if its own is later than its `patience`, and by more than `handover`.
    """
    for index in range(len(jobs)):
        job = jobs[index]
        crew, drive = job.crew, job.drive
        released = max(job.reported, _released(jobs, job) - drive)
        if crew != NOBODY and not (job.settled or _has_time(crews[crew], job, released, drive)):
            crew = NOBODY
        if not job.settled and (crew == NOBODY or crews[crew].free > job.patience):
            other = _first_free(crews, allowed, job, released)
            ready = max(crews[other].free, released)
            if crew == NOBODY or ready + handover < crews[crew].free:
                crew, drive = other, drive + handover // 2
        _work(job, crews[crew], max(crews[crew].free, released), drive)


@kernel
def redispatch(
    jobs: Records,
    crews: Records,
    allowed: _Allowed,
    waiting: _Indexes,
    idle: _Indexes,
    later_stages: _Indexes,
    for_customers: bool,
) -> None:
    """Each crew that comes free takes the most urgent job, and of those the best by rule of thumb.

    Settled jobs come first in `jobs`, the rest by report. `waiting` and `idle` are room to work in.
    Each of `later_stages` is taken up only once its earlier stage is over.
    """
    heard = size = now = overstaying = 0
    for index in range(len(jobs)):
        overstaying += jobs[index].may_overstay
    while heard < len(jobs) and jobs[heard].settled:
        job = jobs[heard]
        _work(job, crews[job.crew], max(crews[job.crew].free, job.reported), job.drive)
        heard += 1
    while heard < len(jobs) or size:
        while heard < len(jobs) and jobs[heard].reported <= now:
            _file(jobs, waiting, size, heard, for_customers)
            heard, size = heard + 1, size + 1
        soonest = jobs[heard].reported if heard < len(jobs) else NEVER
        count = 0
        for crew in range(len(crews)):
            if crews[crew].free > now:
                soonest = min(soonest, crews[crew].free)
            elif overstaying or now < crews[crew].leaves:
                idle[count], count = crew, count + 1
        for turn in range(count):
            crew = idle[turn]
            if not size and not crews[crew].work:  # so it has no shift to wait for
                continue
            while size and _on_duty_from(crews[crew], now) == now:
                slot = _best_slot(
                    jobs, waiting, size, crews[crew], allowed[:, crew], for_customers, now
                )
                if slot == NOBODY:
                    break
                job = jobs[waiting[slot]]
                if job.clears <= now:
                    job.finish = job.clears
                    soonest = min(soonest, now + 1) if len(later_stages) else soonest
                else:
                    nearest = crews[_nearest_free(crews, idle[:count], allowed, job, now)]
                    _work(job, nearest, now, round(_distance(nearest, job)))
                    soonest = min(soonest, max(now + 1, job.finish))
                size -= 1
                for later in range(slot, size):
                    waiting[later] = waiting[later + 1]
            soonest = min(soonest, _next_chance(crews[crew], now))
        for stage in later_stages:
            released = _released(jobs, jobs[stage])
            soonest = released if now < released < soonest else soonest
        now = soonest


@inlined
def _work(job: Records, crew: Records, minute: int, drive: int) -> None:
    job.finish = min(job.clears, after_working(crew, minute, drive + job.minutes))
    if job.clears > minute:
        crew.free = job.finish
    if job.finish >= minute + drive:
        crew.x, crew.y = job.x, job.y


@inlined
def _released(jobs: Records, job: Records) -> int:
    return 0 if job.after == NOBODY else int(jobs[job.after].finish)


@inlined
def _has_time(crew: Records, job: Records, minute: int, drive: int) -> bool:
    """Whether it should finish before it leaves."""
    if crew.leaves == NEVER or job.may_overstay:
        return True
    return bool(
        after_working(crew, max(crew.free, minute), drive + int(job.estimate)) <= crew.leaves
    )


@inlined
def _distance(crew: Records, job: Records) -> float:
    return float(abs(crew.x - job.x) + abs(crew.y - job.y))


@inlined
def _on_duty_from(crew: Records, minute: int) -> int:
    return int(crew.free) if crew.free > minute else after_working(crew, minute, 1) - 1


@inlined
def _next_chance(crew: Records, now: int) -> int:
    """When a crew that is busy or resting is next free; never, for one that is free already."""
    minute = _on_duty_from(crew, now)
    return minute if minute > now else NEVER


@inlined
def _first_free(crews: Records, allowed: _Allowed, job: Records, released: int) -> int:
    first, minute = NOBODY, NEVER
    for crew in range(len(crews)):
        is_sooner = crews[crew].free < minute and allowed[job.kind, crew]
        if is_sooner and _has_time(crews[crew], job, released, job.drive):
            first, minute = crew, crews[crew].free
    return first


@inlined
def _nearest_free(
    crews: Records, among: _Indexes, allowed: _Allowed, job: Records, now: int
) -> int:
    nearest, shortest = NOBODY, np.inf
    for crew in among:
        if _on_duty_from(crews[crew], now) == now and allowed[job.kind, crew]:
            distance = _distance(crews[crew], job)
            if distance < shortest and _has_time(crews[crew], job, now, round(distance)):
                nearest, shortest = crew, distance
    return nearest


@inlined
def _merit(job: Records, drive: float, for_customers: bool) -> float:
    drive = _DRIVE_WEIGHT * drive if for_customers else drive
    return float(_rule(job.customers, job.estimate, drive, for_customers) - _URGENCY * job.urgency)


@inlined
def _file(jobs: Records, waiting: _Indexes, size: int, new: int, for_customers: bool) -> None:
    """Keeps `waiting` in order of merit with no drive, the best last."""
    ceiling = jobs[new].ceiling = _merit(jobs[new], 0.0, for_customers)
    low, high = 0, size
    while low < high:
        middle = (low + high) // 2
        if jobs[waiting[middle]].ceiling > ceiling:
            high = middle
        else:
            low = middle + 1
    for slot in range(size, low, -1):
        waiting[slot] = waiting[slot - 1]
    waiting[low] = new


@inlined
def _best_slot(
    jobs: Records,
    waiting: _Indexes,
    size: int,
    crew: Records,
    may: _Allowed,
    for_customers: bool,
    now: int,
) -> int:
    """The best job's, or else that of one that has cleared, so that it is taken off the list."""
    best_slot, best = NOBODY, -np.inf
    for slot in range(size - 1, -1, -1):
        job = jobs[waiting[slot]]
        if job.ceiling <= best or (best_slot != NOBODY and size - slot > _MOST_LOOKS):
            break
        if job.clears <= now:
            return slot
        if may[job.kind] and _released(jobs, job) <= now:
            distance = _distance(crew, job)
            worth = _merit(job, distance, for_customers)
            if worth > best and _has_time(crew, job, now, round(distance)):
                best_slot, best = slot, worth
    return best_slot
