"""A later stage waits for an earlier one, so a change to one route may delay others."""

from crewsched.solvers.jit import compiled
from crewsched.solvers.search.costs import retime
from crewsched.solvers.search.layout import NOBODY, Annealer, Goal, Instance, Solution
from crewsched.solvers.search.primitives import push_once


@compiled
def release_stages(
    instance: Instance, goal: Goal, annealer: Annealer, solution: Solution, passes: int
) -> bool:
    """Re-times routes until none changes. False if some still do, as in a deadlock."""
    for _ in range(passes):
        settled = True
        for fault in instance.later_stages:
            crew = solution.crew_of[fault]
            earlier = instance.limits[fault].after
            if crew != NOBODY and solution.released[fault] != solution.finish[earlier]:
                push_once(annealer.touched, crew)
                retime(instance, goal, annealer, solution, crew)
                settled = False
        if settled:
            return True
    return False
