"""Puts stops into an order in which no crew waits for a stage that can never come."""

from crewsched.solvers.arrays import NOBODY, Arrays, IndexRoutes


def in_stage_order(arrays: Arrays, routes: IndexRoutes) -> IndexRoutes:
    """Every fault must be on a route. It stays there, and is put off only to break a deadlock."""
    after, done = arrays.after.tolist(), {NOBODY}
    left = [route[::-1] for route in routes]
    ordered: IndexRoutes = [[] for _ in routes]
    while any(left):
        before = len(done)
        for route, stops in zip(ordered, left, strict=True):
            while stops and after[stops[-1]] in done:
                route.append(stops.pop())
                done.add(route[-1])
        if len(done) == before:
            awaited = {after[stops[-1]] for stops in left if stops}
            _, _, crew, fault = min(
                (fault not in awaited, len(stops) - position, crew, fault)
                for crew, stops in enumerate(left)
                for position, fault in enumerate(stops)
                if after[fault] in done
            )
            left[crew].remove(fault)
            left[crew].append(fault)
    return ordered
