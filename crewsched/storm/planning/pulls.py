"""Whether to take a crew off a small repair, for a large or urgent outage that must wait."""

import heapq
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crewsched.model import Fault, Place, count_label, duration_label
from crewsched.model.fault import CRITICAL, NORMAL, PRIORITY_NAMES
from crewsched.solvers.greedy import merit
from crewsched.storm.events import CrewDiverted, CrewPulled
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import once_decided
from crewsched.storm.planning.merits import Merits
from crewsched.storm.state.progress import RESUME_MINUTES

_MOST_TARGETS = 12
# A pull wears on crews, so it must gain this many minutes, and save as much as ending the storm's
# average outage that much sooner would, and 100 customer-hours.
_LEAST_SOONER, _LEAST_AVERAGE_MINUTES, _LEAST_SAVING = 15, 35, 100 * 60
_SHARE_DELAYED = 0.1  # of the other customers: a crew's lost time falls on the smallest outages
_FAULTS_PER_PULL, _ALWAYS_ALLOWED = 8, 2  # only a critical fault may take more


@dataclass(frozen=True)
class Pull:
    """One way to take a crew off its repair, and its gain.

    If the crew left fault `left`, `target` would likely be back `sooner` by that many minutes.
    `saving` is in customer-minutes, less what it costs those who are left and everybody waiting.
    `urgency_gained` is the levels of priority by which `target` comes before `left`. It would be
    repaired at `finish`. A crew that is still driving is `diverted`.
    """

    crew_id: str
    left: Fault
    target: Fault
    sooner: int
    saving: int
    urgency_gained: int
    finish: int
    diverted: bool

    @property
    def event(self) -> CrewPulled:
        kind = CrewDiverted if self.diverted else CrewPulled
        return kind(self.crew_id, self.left.fault_id, self.target.fault_id)

    def describe(self, outlook: Outlook) -> str:
        """It gives the change that the header will show, which is that on paper."""
        left, target = self.left, self.target
        level = f", {PRIORITY_NAMES[target.priority].lower()}" if target.priority < NORMAL else ""
        then = once_decided(outlook.storm, self.event).totals
        saved = outlook.totals.customer_minutes - then.customer_minutes
        hours = float(f"{abs(saved) / 60:.2g}")
        effect = f"{'saves' if saved >= 0 else 'costs'} about {hours:,.0f} customer-hours"
        sooner = f"back about {duration_label(self.sooner)} sooner"
        if target.due_minute is not None:
            finish, due = map(outlook.storm.clock.label, (self.finish, target.due_minute))
            effect = f"done {finish}, for a deadline of {due}, and {effect}"
        elif saved < 0 < self.saving:
            effect = f"likely {sooner}, as other repairs overrun. If none does, it {effect}"
        elif self.urgency_gained > 0 and self.sooner > 0:
            effect = f"{sooner}, and {effect}"
        few, many = (outlook.problem.brings_back(fault.fault_id) for fault in (left, target))
        return (
            f"{'Divert' if self.diverted else 'Send'} {self.crew_id} from {left.fault_id} "
            f"({count_label(few, 'customer')}) "
            f"to {target.fault_id} ({many:,}{level}): {effect}."
        )


def best_pull(outlook: Outlook, declined: Container[tuple[str, str]] = ()) -> Pull | None:
    """The pull to propose, if any. `declined` pairs of crew and fault do not come up again."""
    storm = outlook.storm
    known = [f.customers for f in storm.faults.values() if f.reported_minute <= storm.now]
    if not (storm.live and known):
        return None
    allowance = max(_ALWAYS_ALLOWED, len(known) // _FAULTS_PER_PULL)
    enough = max(_LEAST_SAVING, _LEAST_AVERAGE_MINUTES * sum(known) / len(known))

    def is_possible(pull: Pull) -> bool:
        """A dispatcher's pin holds, nobody's repair is left twice, and no hazard is left."""
        left = storm.tickets[pull.left.fault_id]
        spared = left.id in outlook.problem.pins or left.progress.interruptions
        refused = (pull.crew_id, pull.target.fault_id) in declined
        return not (spared or refused or left.fault.due_minute is not None)

    def helps_a_deadline(pull: Pull) -> bool:
        planned = outlook.plan.job_of[pull.target.fault_id].finish
        return is_possible(pull) and planned - pull.finish >= _LEAST_SOONER

    rescues = filter(helps_a_deadline, possible_pulls(outlook, _late(outlook), diverting=True))
    if rescue := min(rescues, key=lambda pull: (pull.target.due_minute, pull.finish), default=None):
        return rescue

    def is_worthwhile(pull: Pull) -> bool:
        target_id = pull.target.fault_id
        if not is_possible(pull) or pull.sooner < _LEAST_SOONER:
            return False
        if pull.urgency_gained > 0 and outlook.problem.urgency[target_id] == CRITICAL:
            return True
        affordable = len(outlook.problem.interrupted) < allowance
        return affordable and pull.urgency_gained >= 0 and pull.saving >= enough

    return next(filter(is_worthwhile, possible_pulls(outlook, _targets(outlook))), None)


def possible_pulls(
    outlook: Outlook, targets: Sequence[Fault], *, diverting: bool = False
) -> list[Pull]:
    """Every way to pull a crew for one of `targets`, the best first.

    `targets` are waiting faults, in the order in which crews that come free would take them.
    """
    storm, problem = outlook.storm, outlook.problem
    if not (targets and (busy := list(_busy(outlook, diverting=diverting)))):
        return []
    merits, crews = Merits(problem, problem.starts, targets), len(problem.starts)
    free = _free_minutes(outlook)
    lives = outlook.experience.lives(targets)
    # By future and target: the minutes until its power is back, if nobody is pulled.
    waits = np.minimum(
        lives, _arrivals(free, merits, storm.now + lives) - storm.now + merits.repairs
    )
    waiting = np.array([problem.worth[f.fault_id] for f in problem.open_faults])
    others_per_crew = (waiting.sum() - merits.customers) / crews
    pulls = []
    for row, left, turning_point in busy:
        crew, drives = problem.starts[row].crew, merits.drives[row]
        if turning_point:
            [drives] = problem.travel.between([turning_point], [t.place for t in targets])
        abandoned = problem.customers_behind[left.fault_id]
        # Those who are left wait for the way there and back, and for each larger outage's turn.
        turns = 1 + (waiting > abandoned).sum() / crews
        put_off = 2 * drives + RESUME_MINUTES + turns * merits.repairs
        wasted = RESUME_MINUTES + drives / 2  # some of the drive would be made anyhow
        costs = abandoned * put_off + wasted * others_per_crew * _SHARE_DELAYED
        for column in np.flatnonzero(merits.allowed[row]).tolist():
            target = targets[column]
            finish = crew.after_working(storm.now, int(drives[column]) + target.repair_minutes)
            sooner = (waits[:, column] - np.minimum(lives[:, column], finish - storm.now)).mean()
            saving = round(merits.customers[column] * sooner - costs[column])
            gained = problem.urgency[left.fault_id] - problem.urgency[target.fault_id]
            pulls.append(
                Pull(
                    crew.crew_id,
                    left,
                    target,
                    round(sooner),
                    saving,
                    gained,
                    finish,
                    bool(turning_point),
                )
            )
    return sorted(pulls, key=lambda pull: (problem.urgency[pull.target.fault_id], -pull.saving))


def _targets(outlook: Outlook) -> list[Fault]:
    """The waiting faults that matter most, apart from those that a crew is leaving for now."""
    problem = outlook.problem
    leaving = {id_ for s in outlook.free_crews for id_ in outlook.routes[s.crew.crew_id][:1]}

    def precedence(fault: Fault) -> tuple[int, float]:
        customers = problem.worth[fault.fault_id]
        return problem.urgency[fault.fault_id], -merit(customers, fault.repair_minutes, 1, True)

    ready = (fault for fault in problem.open_faults if outlook.storm.is_ready(fault.fault_id))
    waiting = (fault for fault in ready if fault.fault_id not in leaving)
    return heapq.nsmallest(_MOST_TARGETS, waiting, key=precedence)


def _late(outlook: Outlook) -> list[Fault]:
    """The waiting faults that will miss their deadlines."""
    late = (
        outlook.problem.faults[id_] for id_ in outlook.plan.late if id_ in outlook.problem.deadlines
    )
    ready = (fault for fault in late if outlook.storm.is_ready(fault.fault_id))
    return heapq.nsmallest(_MOST_TARGETS, ready, key=lambda fault: fault.due_minute or 0)


def _busy(outlook: Outlook, *, diverting: bool) -> Iterator[tuple[int, Fault, Place | None]]:
    """Each crew by its place in `Problem.starts`, its fault, and where it is if it is driving."""
    storm = outlook.storm
    for row, start in enumerate(outlook.problem.starts):
        state = storm.crews[start.crew.crew_id]
        job, on_duty = state.current, start.crew.next_on_duty(storm.now) == storm.now
        if job and on_duty and not storm.locked(state):
            if job.start <= storm.now:
                yield row, storm.faults[job.fault_id], None
            elif diverting:
                yield row, storm.faults[job.fault_id], state.turned_round(storm.now).place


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


def _arrivals(
    free: NDArray[np.int64], merits: Merits, clears: NDArray[np.float64]
) -> NDArray[np.int64]:
    """When a crew reaches each target in each future. None goes to one that has cleared."""
    futures, reached = np.arange(len(free)), np.zeros(clears.shape, np.int64)
    for column in range(len(merits.faults)):
        able = np.flatnonzero(merits.allowed[:, column])
        if able.size:
            arrivals = free[:, able] + merits.drives[able, column]
            crews, reached[:, column] = able[arrivals.argmin(axis=1)], arrivals.min(axis=1)
            done = np.minimum(reached[:, column] + merits.repairs[column], clears[:, column])
            free[futures, crews] = np.maximum(free[futures, crews], done)
    return reached
