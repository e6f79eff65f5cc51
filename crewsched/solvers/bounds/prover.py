"""The strong bound: proves trial makespans impossible, by column generation.

Give each fault a price. If the crews together cannot collect all the prices by the trial makespan,
even with each on its most valuable route, then no plan ends by then. This holds for any prices;
the LP only finds good ones. If they can, with little to spare, then a plan can use only routes
within that little of the best. Those are listed, and a set partitioning settles the matter.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.bounds.covering import CoveringLP
from crewsched.solvers.bounds.partition import Partitioning, partition
from crewsched.solvers.bounds.paths import BEST, EVERY, GOOD
from crewsched.solvers.bounds.pricing import MAX_FAULTS, Column, Pricer, Prices, TooHard
from crewsched.solvers.run import Run

_MIN_SECONDS = 1.0
_TOLERANCE = 1e-7
_MAX_COLUMNS = 30_000


@contextmanager
def proving(run: Run, seconds: float) -> Iterator[None]:
    """Raises the run's bound in the background, where the problem and the time allow."""
    worthwhile = seconds >= _MIN_SECONDS and run.lower_bound < run.makespan
    if (
        not worthwhile
        or run.arrays.fault_count > MAX_FAULTS
        or run.problem.has_priorities
        or run.problem.has_limits
        or run.problem.deadlines
        or run.problem.travel.has_gaps
    ):
        yield
        return
    prover = Prover(run)
    thread = threading.Thread(target=prover.prove)
    thread.start()
    try:
        yield
    finally:
        prover.pricer.cancel()
        thread.join()


class _Pricing(NamedTuple):
    prices: Prices
    best: Prices  # by group: no route is worth more
    spare: float  # what the crews can collect, less what they must


class Prover:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.pricer = Pricer(run.arrays, run.plan.makespan)
        self._sizes = [len(group) for group in self.pricer.groups]
        self._known: dict[Column, None] = {}

    def prove(self) -> None:
        with suppress(TooHard):
            self._bisect()
            self._close_gap()

    def _bisect(self) -> None:
        run = self.run
        possible = run.plan.makespan
        while run.lower_bound < (possible := min(possible, run.plan.makespan)):
            trial = (run.lower_bound + possible) // 2
            if self._price(trial).spare < -_TOLERANCE:
                run.raise_bound(trial + 1)
            else:
                possible = trial

    def _close_gap(self) -> None:
        run = self.run
        while (trial := run.lower_bound) < run.plan.makespan:
            prices, best, spare = self._price(trial)
            columns = self.pricer.routes(best - spare - _TOLERANCE, EVERY)
            if len(columns) > _MAX_COLUMNS:
                return
            rows = [column.rows(len(prices)) for column in columns]
            model = Partitioning(len(prices), self._sizes, rows, run.seconds_left)
            chosen = partition(model, lambda: self.pricer.cancelled)
            if isinstance(chosen, list):
                run.offer(self._routes([columns[index] for index in chosen]))
            if chosen != "impossible":
                return
            run.raise_bound(trial + 1)

    def _price(self, makespan: int) -> _Pricing:
        self.pricer.set_makespan(makespan)
        allowances = self.pricer.allowances
        master = CoveringLP(self.run.arrays.fault_count, self._sizes)
        columns = [column for column in self._known if column.minutes <= allowances[column.group]]
        while not self.pricer.cancelled:
            master.add(columns)
            prices, crew_prices = master.prices()
            best = crew_prices + 10 * _TOLERANCE
            self.pricer.set_prices(prices)
            if columns := self.pricer.routes(best, GOOD):
                self._known.update(dict.fromkeys(columns))
                continue
            columns = self.pricer.routes(best, BEST)
            for column in columns:
                best[column.group] = max(best[column.group], prices[list(column.stops)].sum())
            self._known.update(dict.fromkeys(columns))
            spare = float(np.dot(best, self._sizes) - prices.sum())
            if spare < -_TOLERANCE or not columns:
                return _Pricing(prices, best, spare)
        raise TooHard

    def _routes(self, columns: list[Column]) -> IndexRoutes:
        routes: IndexRoutes = [[] for _ in range(self.run.arrays.crew_count)]
        unused = [iter(group) for group in self.pricer.groups]
        for column in columns:
            routes[next(unused[column.group])] = list(column.stops)
        return routes
