"""Compiles the search, or loads it from the cache, so that no solve's time is spent on that.

Run as a program, this fills the cache for other processes.
"""

from functools import cache

import numpy as np
from numpy.random import SeedSequence

from crewsched.model import Center, Crew, Fault, Problem, Scenario
from crewsched.solvers.arrays import Arrays
from crewsched.solvers.bounds import flow
from crewsched.solvers.bounds.paths import BEST
from crewsched.solvers.bounds.pricing import Pricer
from crewsched.solvers.search import exhaustive, openings
from crewsched.solvers.search.chain import Chain
from crewsched.solvers.search.instance import build_instance
from crewsched.solvers.search.layout import Goal
from crewsched.solvers.search.splicing.splicer import Splicer


@cache
def warm_up() -> None:
    faults = (Fault("1", 0, 0, 1), Fault("2", 0, 0, 1))
    scenario = Scenario(faults, (Center("C", 0, 0),), (Crew("1", "C"), Crew("2", "C")))
    arrays = Arrays.of(Problem.from_scenario(scenario))
    instance = build_instance(arrays)
    Chain(instance, SeedSequence(0)).move_to([[0], [1]], Goal())
    splicer = Splicer(instance, Goal(customer_weight=1), np.ones(2, np.int64), SeedSequence(0))
    splicer.move_to([[0], [1]])
    openings.packed(instance, openings.dealt(instance, 1), 1)
    flow.compile_for(arrays)
    exhaustive.shortest_routes(instance)
    pricer = Pricer(arrays, 2)
    pricer.set_prices(np.ones(2))
    pricer.routes(np.zeros(1), BEST)


if __name__ == "__main__":
    warm_up()
