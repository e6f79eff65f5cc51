"""One re-plan at a time for each storm, which all its dispatchers see."""

import threading
import time
from contextlib import suppress
from dataclasses import replace
from functools import cache

from crewsched.model import Plan, evaluate
from crewsched.roads.fetching import Watcher
from crewsched.room.tasks import Task
from crewsched.solvers import DEFAULT_SECONDS, METHOD_NAMES, Method, Options, Run
from crewsched.storm.desk import Desk
from crewsched.storm.events import FollowUp, RoadTimesFetched
from crewsched.storm.journal import ConflictError
from crewsched.storm.outlook import Outlook
from crewsched.storm.replanning import Proposal, Review, still_possible
from crewsched.storm.store import Store

_REDRAW_SECONDS, _REDRAW_SECONDS_PER_FAULT = 0.7, 0.001
_NOBODYS = RoadTimesFetched | FollowUp


def default_seconds(method: Method, faults: int) -> float:
    return min(10, 2 + faults // 200) if method == "search" else DEFAULT_SECONDS[method]


class Planner:
    def __init__(self) -> None:
        self.task: Task[None] | None = None
        self.proposal: Proposal | None = None
        self.best_so_far: Plan | None = None
        self.warnings: list[str] = []
        self.started_minute = 0
        self.declined_pulls: set[tuple[str, str]] = set()  # by crew id and fault id
        self._review: Review | None = None
        self._preview: tuple[Plan, Outlook, Plan] | None = None
        self._drawn = 0.0
        self._lock = threading.Lock()

    @property
    def running(self) -> bool:
        return bool(self.task and self.task.running)

    @property
    def state(self) -> object:
        return (
            self.task and self.task.state,
            id(self.proposal),
            id(self.best_so_far),
            len(self.declined_pulls),
        )

    def start(
        self,
        desk: Desk,
        method: Method,
        seconds: float | None,
        *,
        first: bool = False,
        new_roads: bool = False,
    ) -> None:
        """Replaces any re-plan under way. A `first` plan is accepted if nothing has changed.

        With `new_roads`, every road time is fetched again before it.
        """
        storm = desk.store.storm(desk.name)
        limit = seconds or default_seconds(method, len(storm.faults))
        with self._lock:
            self.clear()
            self.started_minute, self.warnings = storm.now, []
            desk = replace(desk, warn=self.warnings.append)
            self.task = Task(lambda task: self._plan(task, desk, method, limit, first, new_roads))

    def clear(self) -> None:
        if self.task:
            self.task.stop.set()
        self.task = self.proposal = self.best_so_far = None

    def review(self, outlook: Outlook) -> Review | None:
        review, proposal = self._review, self.proposal
        if proposal is None:
            return None
        if not (review and review.proposal is proposal and review.outlook is outlook):
            review = self._review = Review(proposal, outlook)
        return review

    def preview(self, outlook: Outlook) -> Plan | None:
        """The best plan so far, on the storm as it is now."""
        if (best := self.best_so_far) is None:
            return None
        known = self._preview
        if not (known and known[0] is best and known[1] is outlook):
            plan = evaluate(outlook.problem, still_possible(best.routes, outlook))
            known = self._preview = best, outlook, plan
        return known[2]

    def _plan(
        self,
        task: Task[None],
        desk: Desk,
        method: Method,
        limit: float,
        first: bool,
        new_roads: bool,
    ) -> None:
        with self._lock:  # wait until `start` has named this task
            pass
        if method == "search" and not task.wait_for_search():
            return
        task.report(0, "Getting ready to plan")
        desk = replace(desk, watcher=Watcher(task.stop, task.report))
        if new_roads:
            desk.fetch_road_times(again=True)
        options = Options(
            limit, stop=task.stop, on_progress=lambda run: self._show(task, method, run)
        )
        proposal = desk.propose(method, options, afresh=first)
        with self._lock:
            if task is self.task:
                self.proposal = None if first and _accepted(desk, proposal) else proposal
                self.best_so_far = None

    def _show(self, task: Task[None], method: Method, run: Run) -> None:
        doing = f"Planning with {METHOD_NAMES[method]}"
        task.progress = lambda: (
            run.seconds / run.time_limit,
            f"{doing}: {run.seconds:.0f} of {run.time_limit:g} s",
        )
        pause = _REDRAW_SECONDS + _REDRAW_SECONDS_PER_FAULT * run.network.fault_count
        if task is self.task and any(run.routes) and time.monotonic() > self._drawn + pause:
            self.best_so_far, self._drawn = run.plan, time.monotonic()


def _accepted(desk: Desk, proposal: Proposal) -> bool:
    """Accept, if nobody has touched the storm since its start and its stand-in plan."""
    while True:  # again, if an adjustment came first
        journal = desk.store.journal(desk.name)
        if not all(isinstance(entry.event, _NOBODYS) for entry in journal.entries[2:]):
            return False
        with suppress(ConflictError):
            event = Review(proposal, Outlook(journal.storm_at(desk.store.now()))).accepted()
            desk.record(event, len(journal.entries))
            return True


@cache
def planner_of(store: Store, name: str) -> Planner:
    return Planner()
