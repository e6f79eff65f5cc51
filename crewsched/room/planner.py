"""One re-plan at a time for each storm, which all its dispatchers see."""

import threading
import time
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache

import msgspec

from crewsched.roads.fetching import Watcher
from crewsched.room.tasks import Task
from crewsched.solvers import DEFAULT_SECONDS, METHOD_NAMES, METHODS, Method, Options, Run
from crewsched.storm.desk import Desk
from crewsched.storm.events import ExportReconciled, FollowUp, PhonesHeard, RoadTimesFetched
from crewsched.storm.log.journal import ConflictError
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import Proposal, Review

_REDRAW_SECONDS, _REDRAW_SECONDS_PER_FAULT = 0.7, 0.001
_NOBODYS = RoadTimesFetched | ExportReconciled | FollowUp | PhonesHeard
_PROPOSALS = "proposal"


def default_seconds(method: Method, faults: int) -> float:
    return min(10, 2 + faults // 200) if method == "search" else DEFAULT_SECONDS[method]


class Planner:
    """One storm's re-plan while it runs, and then its proposal, which is stored until decided."""

    def __init__(self, store: Store, name: str) -> None:
        self.task: Task[None] | None = None
        self.best_so_far: Proposal | None = None
        self.warnings: list[str] = []
        self.is_first = False  # whether the task is making the storm's first plan
        self._store, self._name = store, name
        self._started_minute = 0
        self._review: Review | None = None
        self._drawn = 0.0
        self._lock = threading.Lock()

    @property
    def running(self) -> bool:
        return bool(self.task and self.task.running)

    @property
    def proposal(self) -> Proposal | None:
        text = self._store.memo(_PROPOSALS, self._name)
        return _decoded(text) if text else None

    def offer(self, proposal: Proposal) -> None:
        self._store.remember(_PROPOSALS, {self._name: msgspec.json.encode(proposal).decode()})

    @property
    def declined_pulls(self) -> frozenset[tuple[str, str]]:
        """By crew id and fault id."""
        pairs = self._store.memos(f"pulls declined in {self._name}")
        return frozenset(msgspec.json.decode(pair, type=tuple[str, str]) for pair in pairs)

    def decline_pull(self, crew_id: str, fault_id: str) -> None:
        pair = msgspec.json.encode((crew_id, fault_id)).decode()
        self._store.remember(f"pulls declined in {self._name}", {pair: ""})

    @property
    def state(self) -> object:
        """Changes whenever there is something new to show."""
        task = self.task and self.task.state
        made = (proposal := self.proposal) and proposal.made
        return task, made, self.declined_pulls

    def start_if_due(self, desk: Desk) -> None:
        """A live storm gets a proposal every T, by the method of its plan."""
        storm, proposal = desk.store.storm(desk.name), self.proposal
        last = max(storm.planned_minute, self._started_minute, proposal.minute if proposal else 0)
        # Nobody is working a storm in which nothing at all has happened since the last proposal.
        abandoned = proposal and proposal.revision == storm.revision
        due = storm.live and storm.now - last >= storm.settings.interval
        if due and not (self.running or abandoned) and Outlook(storm).problem.open_faults:
            self.start(desk, next((m for m in METHODS if m == storm.method), "search"), None)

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
            self._started_minute, self.warnings, self.is_first = storm.now, [], first
            desk = replace(desk, warn=self.warnings.append)
            self.task = Task(lambda task: self._plan(task, desk, method, limit, first, new_roads))

    def clear(self) -> None:
        if self.task:
            self.task.stop.set()
        self.task = self.best_so_far = None
        if self.proposal:
            self._store.forget(_PROPOSALS, [self._name])

    def review(self, outlook: Outlook) -> Review | None:
        return self._reviewed(self.proposal, outlook)

    def best_review(self, outlook: Outlook) -> Review | None:
        """Of the best plan so far, while a re-plan runs."""
        return self._reviewed(self.best_so_far, outlook)

    def _reviewed(self, proposal: Proposal | None, outlook: Outlook) -> Review | None:
        if proposal is None:
            return None
        review = self._review
        if not (review and review.proposal.made == proposal.made and review.outlook is outlook):
            review = self._review = Review(proposal, outlook)
        return review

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
                if not (first and _accepted(desk, proposal)):
                    self.offer(proposal)
                self.best_so_far = None

    def _show(self, task: Task[None], method: Method, run: Run) -> None:
        doing = f"Planning with {METHOD_NAMES[method]}"
        task.progress = lambda: (
            run.seconds / run.time_limit,
            f"{doing}: {run.seconds:.0f} of {run.time_limit:g} s",
        )
        pause = _REDRAW_SECONDS + _REDRAW_SECONDS_PER_FAULT * run.arrays.fault_count
        if task is self.task and any(run.routes) and time.monotonic() > self._drawn + pause:
            self.best_so_far = Proposal(run.plan.routes, method, "", 0, 0, self._started_minute)
            self._drawn = time.monotonic()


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


@lru_cache(maxsize=8)
def _decoded(text: str) -> Proposal:
    return msgspec.json.decode(text, type=Proposal)


@cache
def planner_of(store: Store, name: str) -> Planner:
    return Planner(store, name)
