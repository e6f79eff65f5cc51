"""One thread's annealing chain, seen from Python."""

import math

import numpy as np

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.search.anneal import anneal
from crewsched.solvers.search.layout import (
    ALL_DONE,
    MILESTONES,
    NEVER,
    NOBODY,
    ROUTE,
    Annealer,
    Goal,
    Instance,
    Solution,
)


class Chain:
    """One run of simulated annealing: its current plan, and the best that it has met."""

    def __init__(self, instance: Instance, seed: np.random.SeedSequence) -> None:
        faults, crews = len(instance.faults), len(instance.crews)
        self.instance = instance
        self.cost = math.inf
        self.state = Annealer(
            trial=_empty_solution(instance),
            current=_empty_solution(instance),
            best=_empty_solution(instance),
            best_rank=np.full(len(MILESTONES) + 1, math.inf),
            stale=np.ones(crews, np.bool_),
            target=np.full(1, NEVER),
            penalties=np.zeros(len(MILESTONES)),
            restored=np.zeros(len(instance.links), np.int64),
            touched=np.zeros(crews + 1, np.int32),
            removed=np.zeros(faults + 1, np.int32),
            candidates=np.zeros(crews + 1, np.int32),
            scratch=np.zeros(faults + 1),
            random=seed.generate_state(1, np.uint64) | np.uint64(1),
        )

    def anneal(self, goal: Goal, temperature: float, iterations: int) -> None:
        *urgent, cost = anneal(self.instance, goal, self.state, temperature, iterations)
        behind = urgent - self.state.best_rank[:ALL_DONE]
        self.cost = cost + float(self.state.penalties[:ALL_DONE] @ behind)

    def move_to(self, routes: IndexRoutes, goal: Goal) -> None:
        """Make `routes` the current plan, and the best if they are. They may lack some faults."""
        current = self.state.current
        current.crew_of[:] = self.state.trial.crew_of[:] = NOBODY
        for crew, route in enumerate(routes):
            current.stops[crew, : len(route)] = route
        current.routes["size"] = [len(route) for route in routes]
        self.anneal(goal, 0.0, 0)

    def offer(self, routes: IndexRoutes, goal: Goal) -> None:
        """Make `routes` the best if they are, and stay at the current plan."""
        current = self.current_routes()
        self.move_to(routes, goal)
        self.move_to(current, goal)

    def forget_best(self) -> None:
        self.state.best_rank[:] = math.inf

    @property
    def best_rank(self) -> tuple[float, ...]:
        return tuple(self.state.best_rank.tolist())

    def best_routes(self) -> IndexRoutes:
        return _routes(self.state.best)

    def current_routes(self) -> IndexRoutes:
        return _routes(self.state.current)


def _empty_solution(instance: Instance) -> Solution:
    faults, crews = len(instance.faults), len(instance.crews)
    return Solution(
        stops=np.zeros((crews, faults), np.int32),
        routes=np.zeros(crews, ROUTE),
        crew_of=np.full(faults, NOBODY, np.int32),
        finish=np.zeros(faults, np.int64),
        released=np.zeros(len(instance.limits), np.int64),
    )


def _routes(solution: Solution) -> IndexRoutes:
    sizes = solution.routes["size"]
    return [stops[:size].tolist() for stops, size in zip(solution.stops, sizes, strict=True)]
