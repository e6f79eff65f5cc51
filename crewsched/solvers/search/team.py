"""Annealing chains that run side by side, one per thread, and share what they find."""

import math
import time
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.bounds.pricing import MAX_FAULTS
from crewsched.solvers.ordering import in_stage_order
from crewsched.solvers.placing import completed
from crewsched.solvers.run import Run
from crewsched.solvers.search.budget import Budget
from crewsched.solvers.search.chain import Chain
from crewsched.solvers.search.instance import short_drive
from crewsched.solvers.search.layout import ALL_DONE, NEVER, Goal, Instance
from crewsched.solvers.search.schedules import Schedule

CHAINS = 2  # fixed, so that a seed gives the same plan on any machine
# The chains meet after each leg, which takes longer the more faults there are.
_LEG_SECONDS, _LEG_SECONDS_PER_FAULT, _LEG_ITERATIONS = 0.05, 1.2e-4, 5_000
_MOST_LEGS = 60
_HELD_PENALTY = 1_000.0  # times the next milestone's, for one that an earlier phase won
_LATER_PENALTY = 0.02  # keeps routes roughly level while something more urgent is chased


class Team:
    """The chains of one search, and the goal that they are working towards."""

    def __init__(self, run: Run, instance: Instance, threads: Executor) -> None:
        seeds = np.random.SeedSequence(run.options.seed).spawn(CHAINS)
        self.run, self.instance = run, instance
        self.goal = Goal()
        self.chains = [Chain(instance, seed) for seed in seeds]
        self.per_second = 5_000.0  # iterations of one chain: a low guess, until measured
        self.stoppable = True
        self.shortest = NEVER  # the best makespan, once a phase has gone for that alone
        self._degree = short_drive(instance)
        self.threads = threads
        self._published: IndexRoutes = []

    @property
    def leader(self) -> Chain:
        return min(self.chains, key=lambda chain: chain.best_rank)

    def begin(self, goal: Goal, makespan_target: int, *starts: IndexRoutes) -> None:
        """Take up a new goal from the last of `starts`, with the best of them to beat."""
        self.goal = goal
        if len(self.instance.later_stages):  # or a chain might begin in a deadlock
            starts = tuple(completed(self.run.arrays, routes) for routes in starts)
        for chain in self.chains:
            chain.forget_best()
            chain.state.target[0] = makespan_target
            self._set_penalties(chain, 1.0)
            for routes in starts:
                chain.move_to(routes, goal)

    def begin_at_best(self, goal: Goal, makespan_target: int, *starts: IndexRoutes) -> None:
        self.begin(goal, makespan_target, *starts)
        routes = self.leader.best_routes()
        for chain in self.chains:
            chain.move_to(routes, goal)
        self.publish()

    def round(self, schedules: Sequence[Schedule], budget: Budget, *, together: bool) -> None:
        """Cool each chain once. `together`, they all follow the cheapest one after each leg."""
        faults = self.run.arrays.fault_count
        if budget.iterations is None:
            leg_seconds = max(_LEG_SECONDS, faults * _LEG_SECONDS_PER_FAULT)
            legs = min(_MOST_LEGS, math.ceil(budget.seconds / leg_seconds))
        else:
            legs = math.ceil(budget.iterations / _LEG_ITERATIONS)
        began = time.perf_counter()
        for leg in range(legs):
            if self.finished:
                return
            share = budget.next_of(leg + 1, legs, began)
            work = [
                self.threads.submit(self._anneal, chain, schedule, share, leg, legs)
                for chain, schedule in zip(self.chains, schedules, strict=True)
            ]
            self.per_second = max(future.result() for future in work) or self.per_second
            self.publish()
            if together and leg + 1 < legs:
                self._follow_cheapest()

    @property
    def finished(self) -> bool:
        run = self.run
        at_bound = self.goal.chased == ALL_DONE and run.makespan <= run.lower_bound
        return at_bound or (run.interrupted if self.stoppable else run.seconds_left <= 0)

    def share_best(self) -> None:
        routes = self.leader.best_routes()
        for chain in self.chains:
            chain.offer(routes, self.goal)

    def _anneal(
        self, chain: Chain, schedule: Schedule, budget: Budget, leg: int, legs: int
    ) -> float:
        """Returns the iterations run per second."""
        began, done = time.perf_counter(), 0
        for spent, iterations in budget.slices(self.per_second):
            if self.finished:
                break
            temperature, penalty = schedule.at((leg + spent) / legs)
            self._set_penalties(chain, penalty)
            chain.anneal(self.goal, temperature * self._degree, iterations)
            done += iterations
        return done / (time.perf_counter() - began)

    def _set_penalties(self, chain: Chain, penalty: float) -> None:
        chased = self.goal.chased if self.goal.chased >= 0 else ALL_DONE
        for milestone in range(chased):
            chain.state.penalties[milestone] = max(penalty, 1.0) * _HELD_PENALTY ** (
                chased - milestone
            )
        chain.state.penalties[chased] = penalty
        chain.state.penalties[chased + 1 :] = _LATER_PENALTY

    def _follow_cheapest(self) -> None:
        self.share_best()  # costs compare only under the same targets
        cheapest = min(self.chains, key=lambda chain: chain.cost)
        routes = cheapest.current_routes()
        for chain in self.chains:
            if chain is not cheapest:
                chain.move_to(routes, self.goal)

    def publish(self) -> None:
        run, routes = self.run, self.leader.best_routes()
        if routes == self._published:
            return
        self._published = routes
        if len(self.instance.later_stages):  # a chain cannot see a deadlock of jobs of no length
            routes = in_stage_order(run.arrays, routes)
        if run.arrays.fault_count <= MAX_FAULTS:  # where a proof may have found a better plan
            run.offer(routes, regardless=self.goal.makespan_cap > 0)
        else:
            run.adopt(
                routes, max(self.instance.floor, int(self.leader.state.best.routes["end"].max()))
            )
