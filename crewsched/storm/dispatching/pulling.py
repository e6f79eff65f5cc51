"""Whether to take a crew off a small repair, for a large or urgent outage that must wait."""

import heapq
import os
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Fault, count_label, duration_label
from crewsched.model.fault import CRITICAL, NORMAL, PRIORITY_NAMES
from crewsched.model.upstream import customers_behind, urgency
from crewsched.storm.dispatching.nearby import Merits
from crewsched.storm.events import CrewPulled
from crewsched.storm.outlook import Outlook
from crewsched.storm.progress import RESUME_MINUTES

_MOST_TARGETS = 12
_LEAST_SOONER = 15  # minutes
# A pull wastes work and wears on crews. It must save this many hours for the storm's mean outage,
# and 100 customer-hours at least. Only a critical fault may take more than one for eight faults.
_LEAST_HOURS, _LEAST_SAVING = float(os.environ.get("LH", 2.0)), 100 * 60
_FAULTS_PER_PULL, _ALWAYS_ALLOWED = 8, 2
_WASTE=float(os.environ.get("WA", 0.5))


@dataclass(frozen=True)
class Pull:
    """`target` would be reached `sooner` by that many minutes, if the crew left fault `left`.

    `saving` is in customer-minutes, net of what the customers who are left and the rest lose.
    """

    crew_id: str
    left: Fault
    target: Fault
    sooner: int
    saving: int
    more_urgent: bool

    @property
    def event(self) -> CrewPulled:
        return CrewPulled(self.crew_id, self.left.fault_id, self.target.fault_id)

    def describe(self) -> str:
        left, target = self.left, self.target
        level = f", {PRIORITY_NAMES[target.priority].lower()}" if target.priority < NORMAL else ""
        hours = float(f"{abs(self.saving) / 60:.2g}")
        effect = f"{'saves' if self.saving >= 0 else 'costs'} about {hours:,.0f} customer-hours"
        if self.more_urgent and self.sooner > 0:
            effect = f"there about {duration_label(self.sooner)} sooner, and {effect}"
        return (
            f"Send {self.crew_id} from {left.fault_id} ({count_label(left.customers, 'customer')}) "
            f"to {target.fault_id} ({target.customers:,}{level}): {effect}."
        )


def best_pull(outlook: Outlook, declined: Container[tuple[str, str]] = ()) -> Pull | None:
    """The pull to propose, if any. `declined` has (crew id, fault id) that are not to come up again."""
    storm, problem = outlook.storm, outlook.problem
    if not storm.live:
        return None
    known = [fault for fault in storm.faults.values() if fault.reported_minute <= storm.now]
    spent = len(problem.interrupted) >= max(_ALWAYS_ALLOWED, len(known) // _FAULTS_PER_PULL)
    mean_outage = sum(fault.customers for fault in known) / max(1, len(known))
    enough = max(_LEAST_SAVING, 60 * _LEAST_HOURS * mean_outage)

    def is_worthwhile(pull: Pull) -> bool:
        left_id = pull.left.fault_id
        if left_id in storm.pins or storm.progress_of(left_id).interruptions:
            return False
        if pull.sooner < _LEAST_SOONER or (pull.crew_id, pull.target.fault_id) in declined:
            return False
        if pull.more_urgent and pull.target.priority == CRITICAL:
            return True
        return not spent and pull.saving >= enough

    pulls = filter(is_worthwhile, possible_pulls(outlook, _targets(outlook), downwards=False))
    return next(pulls, None)


def possible_pulls(outlook: Outlook, targets: Sequence[Fault], *, downwards: bool = True) -> list[Pull]:
    """Every way to pull a crew for one of `targets`, the best first.

    `targets` are waiting faults, in the order in which crews that come free would take them.
    `downwards` includes pulls from a repair that is more urgent than the target.
    """
    storm, problem = outlook.storm, outlook.problem
    if not (targets and (on_site := list(_on_site(outlook)))):
        return []
    merits = Merits(problem, problem.starts, targets)
    free = _free_minutes(outlook)
    waits = _waits(free, merits) - storm.now
    behind, level = customers_behind(problem.faults.values()), urgency(problem.faults.values())
    waiting = np.array([behind[fault.fault_id] for fault in problem.open_faults])
    pulls = []
    for row, left in on_site:
        ahead = (waiting > behind[left.fault_id]).sum() / len(problem.starts)
        crew = problem.starts[row].crew
        for column in np.flatnonzero(merits.allowed[row]):
            target, drive = targets[column], int(merits.drives[row, column])
            if level[left.fault_id] < merits.urgency[column] and not downwards:
                continue
            trip = drive + target.repair_minutes
            rests = crew.after_working(storm.now, trip) - storm.now - trip
            sooner = waits[column] - drive - rests
            # Those who are left wait for the way back, and for the larger outages to go first.
            put_off = 2 * drive + RESUME_MINUTES + target.repair_minutes * (1 + ahead)
            wasted = (RESUME_MINUTES + _WASTE * drive) * (waiting.sum() - merits.customers[column]) / len(problem.starts)
            saving = merits.customers[column] * sooner - behind[left.fault_id] * put_off - wasted * _WASTE
            more_urgent = merits.urgency[column] < level[left.fault_id]
            pulls.append(Pull(crew.crew_id, left, target, round(sooner), round(saving), more_urgent))
    return sorted(pulls, key=lambda pull: (level[pull.target.fault_id], -pull.saving))


def _targets(outlook: Outlook) -> list[Fault]:
    """The waiting faults that matter most, apart from those that a crew is leaving for now."""
    problem, now = outlook.problem, outlook.storm.now
    behind, level = customers_behind(problem.faults.values()), urgency(problem.faults.values())
    leaving = {id_ for start in outlook.free_crews for id_ in outlook.routes[start.crew.crew_id][:1]}
    waiting = (f for f in problem.open_faults if f.reported_minute <= now and f.fault_id not in leaving)
    return heapq.nsmallest(
        _MOST_TARGETS,
        waiting,
        key=lambda f: (level[f.fault_id], -behind[f.fault_id] / (f.repair_minutes + 1)),
    )


def _on_site(outlook: Outlook) -> Iterator[tuple[int, Fault]]:
    """Each crew at work on a repair, by its place in `Problem.starts`."""
    storm = outlook.storm
    for row, start in enumerate(outlook.problem.starts):
        state = storm.crews[start.crew.crew_id]
        job, on_duty = state.current, start.crew.next_on_duty(storm.now) == storm.now
        if job and job.start <= storm.now and on_duty and not storm.locked(state):
            yield row, storm.faults[job.fault_id]


def _free_minutes(outlook: Outlook) -> NDArray[np.int64]:
    """When each crew is really free of the job that it is on or is leaving for, by future."""
    storm, starts = outlook.storm, outlook.problem.starts
    leaving, jobs = {start.crew.crew_id for start in outlook.free_crews}, {}
    for row, start in enumerate(starts):
        state = storm.crews[start.crew.crew_id]
        if start.crew.crew_id in leaving and state.queue:
            state = storm.departed(state)
        if state.current:
            jobs[row] = state.current
    finishes = outlook.experience.finishes(list(jobs.values()))
    free = np.tile([start.crew.next_on_duty(start.minute) for start in starts], (len(finishes), 1))
    free[:, list(jobs)] = finishes
    return free


def _waits(free: NDArray[np.int64], merits: Merits) -> NDArray[np.float64]:
    """The mean minute at which a crew reaches each target, if nobody is pulled."""
    free, futures = free.copy(), np.arange(len(free))
    means = np.zeros(len(merits.faults))
    for column in range(len(means)):
        arrivals = np.where(merits.allowed[:, column], free + merits.drives[:, column], np.inf)
        first = arrivals.argmin(axis=1)
        means[column] = arrivals[futures, first].mean()
        free[futures, first] = arrivals[futures, first] + merits.repairs[column]
    return means
