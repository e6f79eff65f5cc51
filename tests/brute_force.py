"""The truth about a tiny problem: every plan there is."""

from itertools import combinations_with_replacement, pairwise, permutations

from crewsched.model import evaluate


def every_plan(problem):
    faults, crews = problem.open_faults, [start.crew for start in problem.starts]
    for order in permutations(faults):
        for cuts in combinations_with_replacement(range(len(faults) + 1), len(crews) - 1):
            routes = [order[a:b] for a, b in pairwise((0, *cuts, len(faults)))]
            pairs = list(zip(crews, routes, strict=True))
            if all(problem.allows(crew, fault) for crew, route in pairs for fault in route):
                named = {crew.crew_id: [fault.fault_id for fault in route] for crew, route in pairs}
                yield evaluate(problem, named)


def shortest_makespan(problem):
    return min(plan.makespan for plan in every_plan(problem))
