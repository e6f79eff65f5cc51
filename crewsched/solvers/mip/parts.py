"""EXACT2 on a storm too large for it: the crew that ends last and two others, over and over."""

import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.mip.parameters import Parameters

CREWS, _MOST_FAULTS = 3, 11  # in one part
_SOLVED_WHOLE = 13  # faults, at most

Solve = Callable[[Parameters], IndexRoutes | None]
"""Gives routes that end sooner than the start's, if it finds any."""


def is_too_large(given: Parameters) -> bool:
    return len(given.repair) > _SOLVED_WHOLE


def improvements(given: Parameters, solve: Solve, seed: int) -> Iterator[IndexRoutes]:
    """The routes after each part, until no part that has the last crew in it gains anything."""
    rng, routes, tried = random.Random(seed), list(given.start_routes), set[object]()
    while True:
        ends = [_end(given, k, route) for k, route in enumerate(routes)]
        last = ends.index(max(ends))
        others = [k for k in given.crews if k != last]
        teams = [(last, *pair) for pair in combinations(others, min(CREWS - 1, len(others)))]
        teams = [team for team in teams if _key(routes, team) not in tried]
        if not teams or ends[last] <= given.lower_bound:
            return
        # Crews with time to spare are the likeliest to help.
        [team] = rng.choices(
            teams, [(1 + sum(ends[last] - ends[k] for k in t)) ** 2 for t in teams]
        )
        tried.add(_key(routes, team))
        kept = _kept(routes, team)
        faults = [i for k in team for i in routes[k][kept[k] :]]
        for k, route in zip(team, solve(_part(given, routes, kept, faults)) or (), strict=False):
            routes[k] = [*routes[k][: kept[k]], *(faults[i] for i in route)]
        yield list(routes)


def makespan(given: Parameters, routes: IndexRoutes) -> int:
    return max(given.floor, *(_end(given, k, route) for k, route in enumerate(routes)))


def _key(routes: IndexRoutes, team: tuple[int, ...]) -> object:
    return frozenset((k, *routes[k]) for k in team)


def _kept(routes: IndexRoutes, team: tuple[int, ...]) -> dict[int, int]:
    """How many of each crew's first stops stay as they are, so that the rest are few enough."""
    kept = dict.fromkeys(team, 0)
    while sum(len(routes[k]) - kept[k] for k in team) > _MOST_FAULTS:
        kept[max(team, key=lambda k: len(routes[k]) - kept[k])] += 1
    return kept


def _finish(given: Parameters, k: int, route: list[int]) -> int:
    drives = [given.from_start[k], *(given.drive[i] for i in route)]
    return given.free[k] + sum(
        to[i] + given.repair[i] for to, i in zip(drives, route, strict=False)
    )


def _end(given: Parameters, k: int, route: list[int]) -> int:
    return _finish(given, k, route) + given.to_home[k][route[-1]] if route else 0


def _part(
    given: Parameters, routes: IndexRoutes, kept: dict[int, int], faults: list[int]
) -> Parameters:
    def of_these(values: list[int]) -> list[int]:
        return [values[i] for i in faults]

    begun = {k: routes[k][:count] for k, count in kept.items()}
    drive = [of_these(given.drive[i]) for i in faults]
    from_start = [
        of_these(given.drive[r[-1]] if r else given.from_start[k]) for k, r in begun.items()
    ]
    repair, free = of_these(given.repair), [_finish(given, k, route) for k, route in begun.items()]
    return replace(
        given,
        repair=repair,
        drive=drive,
        from_start=from_start,
        to_home=[of_these(given.to_home[k]) for k in kept],
        free=free,
        allowed=[[given.allowed[i][k] for k in kept] for i in faults],
        start_routes=[[faults.index(i) for i in routes[k][count:]] for k, count in kept.items()],
        start_makespan=max(_end(given, k, routes[k]) for k in kept),
        lower_bound=min(free),
        floor=0,
        way_in=[
            min(row[j] for i, row in enumerate(drive + from_start) if i != j)
            for j in range(len(faults))
        ],
        longest_first=sorted(range(len(faults)), key=lambda i: -repair[i]),
        twins=[],
    )
