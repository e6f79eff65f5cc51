"""One solve in progress: its settings, its clock, and the best plan and bound so far."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from crewsched.model import Plan, Routes, evaluate, rank
from crewsched.model.errors import check_number, check_whole
from crewsched.solvers.arrays import Arrays, IndexRoutes
from crewsched.solvers.result import proves_optimal


@dataclass(frozen=True)
class Options:
    """How to solve. `time_limit=None` means the method's default, or none with `iterations`.

    `on_progress` may be called from any thread.
    """

    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    strengthen: bool = True  # or else the MIPs are as the thesis prints them, and whole
    sigma: float = 0.0  # the search hedges against estimates that are wrong by this much
    current: Routes | None = None  # the search changes these only for a real gain
    touch_up: bool = False  # and looks only near them
    whole_model: bool = False  # EXACT2 is never solved in parts
    parts: int | None = None  # it solves this many and stops, so that its result repeats
    stop: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[["Run"], None] | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            check_number("time_limit", self.time_limit, 0.001, 86_400)
        if self.iterations is not None:
            check_whole("iterations", self.iterations, high=10**12)
        check_whole("seed", self.seed, high=2**63 - 1)
        check_number("sigma", self.sigma, 0, 2)


class Run:
    """One solve in progress. Methods hand it routes and bounds, from any thread."""

    def __init__(self, arrays: Arrays, options: Options, time_limit: float, started: float) -> None:
        self.arrays = arrays
        self.problem = arrays.problem
        self.options = options
        self.time_limit = time_limit
        self.routes: IndexRoutes = [[] for _ in self.problem.starts]
        self.makespan = arrays.floor  # of `routes`
        self.found_by = ""  # if not by the method itself
        self._timed: tuple[IndexRoutes, Plan] | None = None
        self.lower_bound = arrays.floor
        self.note = ""
        self._started = started
        self._lock = threading.Lock()

    @property
    def plan(self) -> Plan:
        """`routes`, as the evaluator times them."""
        timed, routes = self._timed, self.routes
        if timed is None or timed[0] is not routes:
            timed = self._timed = routes, evaluate(self.problem, self.arrays.named(routes))
        return timed[1]

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return self.time_limit - self.seconds

    @property
    def proven_optimal(self) -> bool:
        return proves_optimal(self.problem, self.plan, self.lower_bound)

    @property
    def interrupted(self) -> bool:
        return self.options.stop.is_set() or self.seconds_left <= 0

    def offer(self, routes: IndexRoutes, *, regardless: bool = False) -> None:
        """Keep `routes` if they rank better, or `regardless` if the method knows better."""
        plan = evaluate(self.problem, self.arrays.named(routes))
        objective = self.problem.objective
        with self._lock:
            if regardless or rank(plan, objective) < rank(self.plan, objective):
                self.routes, self.makespan, self._timed = routes, plan.makespan, (routes, plan)
        self.report_progress()

    def adopt(self, routes: IndexRoutes, makespan: int) -> None:
        """Keep routes that the method has timed itself. Timing them again can wait."""
        with self._lock:
            self.routes, self.makespan = routes, makespan
        self.report_progress()

    def raise_bound(self, makespan: float) -> None:
        """Record a proof that no plan ends before `makespan`, which may be a solver's float."""
        with self._lock:
            self.lower_bound = max(self.lower_bound, math.ceil(makespan - 1e-4))
        self.report_progress()

    def report_progress(self) -> None:
        if self.options.on_progress:
            self.options.on_progress(self)
