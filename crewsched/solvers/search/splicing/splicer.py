"""Lays a plan out for the splicing search."""

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.search.instance import short_drive
from crewsched.solvers.search.layout import NEVER, NOBODY, Goal, Instance, Records
from crewsched.solvers.search.splicing import layout
from crewsched.solvers.search.splicing.anneal import anneal
from crewsched.solvers.search.splicing.layout import Routes, Work

_STEPS = 256  # of the storm, each with its own heat
_URGENCY = 1000  # times all that is less urgent
_IDLE_WEIGHT = 0.001  # of the mean, so that a fault with no customers is not driven to any old way
# Of a kick. One that is within `_PROMISING` temperatures of paying is mended for longer.
_CUTS, _MENDING_MOVES, _MENDING_TEMPERATURE, _PROMISING = 3, 8000, 0.01, 1.3


class Splicer:
    """One chain of the splicing search: its `routes`, and their `cost` in customer-minutes."""

    def __init__(
        self,
        instance: Instance,
        goal: Goal,
        finishes: NDArray[np.int64],
        seed: np.random.SeedSequence,
    ) -> None:
        """`finishes` are those of the plan that it will start from."""
        faults, crews = instance.faults, instance.crews
        self._shares, self._count = instance.shares * ~faults["alone"], len(faults)
        total = max(1.0, float(instance.shares.sum()))
        behind = (faults[f"{who}_behind"] for who in ("customers", "high", "critical"))
        self._own = faults["alone"] * _weighed(total, *behind) + _IDLE_WEIGHT * total / len(faults)
        links, trees = _in_trees(instance.links, total)
        self.work = _work(instance, finishes, goal.change_cost / goal.customer_weight)
        self.plan = Routes(
            stops=_stops(instance, links, trees),
            order=np.zeros((len(crews), len(faults) + 1), np.int32),
            routes=np.zeros(len(crews), layout.ROUTE),
            links=links,
            trees=trees,
            splices=np.zeros(2, layout.SPLICE),
            pieces=np.zeros((2, layout.MOST_PIECES), layout.PIECE),
            tried=np.zeros((2, len(faults)), np.int32),
            dirty=np.zeros(len(trees) + 1, np.int32),
            focus=np.zeros(len(faults) + 1, np.int32),
            random=seed.generate_state(1, np.uint64) | np.uint64(1),
        )
        self._random = np.random.default_rng(seed)
        self.plan.order[:, 0] = len(faults) + np.arange(len(crews))

    def move_to(self, routes: IndexRoutes) -> None:
        for crew, route in enumerate(routes):
            self.plan.order[crew, 1 : len(route) + 1] = route
        self.plan.routes["size"] = [len(route) for route in routes]
        self.anneal(0, 0, 0)

    def anneal(self, temperature: float, smoothing: float, moves: int) -> None:
        """Most moves change nobody's last repair, so `smoothing` also charges each its share."""
        self.plan.stops["own"][: self._count] = self._own + smoothing * self._shares
        anneal(self.work, self.plan, float(temperature), moves)

    def kick(self, tolerance: float) -> None:
        """Reorders long stretches of a route, mends the joints, and undoes it all unless it pays.

        No single move could change the order in which a long route visits its districts.
        """
        plan, cost, heat = self.plan, self.cost, self.work.heat[0]
        order, sizes = plan.order.copy(), plan.routes["size"].copy()
        crew = plan.stops["crew"][self._random.integers(self._count)]
        start, *stretches = self._shuffled(order[crew, : sizes[crew] + 1])
        plan.order[crew, : sizes[crew] + 1] = np.concatenate([start, *stretches])
        joints = {*start[1:][-1:], *(stretch[end] for stretch in stretches for end in (0, -1))}
        plan.focus[: len(joints) + 1] = [len(joints), *joints]
        self.anneal(_MENDING_TEMPERATURE, 0, _MENDING_MOVES)
        if self.cost < cost + _PROMISING * heat:
            self.anneal(_MENDING_TEMPERATURE, 0, 3 * _MENDING_MOVES)
        plan.focus[0] = 0
        if self.cost > cost + tolerance * heat * self._random.exponential():
            plan.order[:], plan.routes["size"] = order, sizes
            self.anneal(0, 0, 0)

    def _shuffled(self, route: NDArray[np.int32]) -> list[NDArray[np.int32]]:
        """Cut at a few stops, early ones more often, and at a neighbour of each."""
        random, stops, neighbours = self._random, self.plan.stops, self.work.neighbours
        chosen = route[1 + ((len(route) - 1) * random.random(_CUTS) ** 1.5).astype(int)]
        near = neighbours[chosen, random.integers(neighbours.shape[1], size=_CUTS)]
        near = near[stops["crew"][near] == stops["crew"][route[0]]]
        start, *rest = np.split(route, np.unique(stops["position"][np.append(chosen, near)]))
        end = [rest.pop()] if random.random() < 0.5 else []
        turned = (rest[n][:: random.choice((1, -1))] for n in random.permutation(len(rest)))
        return [start, *turned, *end]

    @property
    def cost(self) -> float:
        stops = self.plan.stops[: self._count]
        moved = np.count_nonzero(
            (stops["usual_crew"] != NOBODY) & (stops["usual_crew"] != stops["crew"])
        )
        waiting = (self._own * stops["finish"]).sum() + self.plan.trees["cost"].sum()
        return float(waiting + self.work.change_cost * moved)

    @property
    def routes(self) -> IndexRoutes:
        sizes = self.plan.routes["size"]
        return [
            row[1 : size + 1].tolist() for row, size in zip(self.plan.order, sizes, strict=True)
        ]


def _weighed(total: float, customers: Records, high: Records, critical: Records) -> Records:
    return customers + total * _URGENCY * (high + float(_URGENCY) * critical)


def _work(instance: Instance, finishes: NDArray[np.int64], change_cost: float) -> Work:
    first = int(instance.crews["free"].min())
    step = 1 + (int(finishes.max()) - first) // _STEPS
    # A minute's delay costs in proportion to those still out, and so must the temperature.
    back = np.bincount((finishes - first) // step, instance.shares, _STEPS)
    still_out = np.maximum(back[::-1].cumsum()[::-1], max(1, back.sum()) / len(finishes))
    windows = _windows(instance, finishes)
    waits = instance.crews["rest"].any() or windows["reported"].max() > first
    return Work(
        drive=instance.drive,
        crews=instance.crews,
        allowed=instance.allowed,
        neighbours=instance.neighbours,
        windows=windows,
        heat=short_drive(instance) * still_out / len(instance.crews),
        change_cost=change_cost,
        first_minute=first,
        step_minutes=step,
        is_plain=bool(instance.allowed.all() and not (waits or instance.is_limited)),
    )


def _windows(instance: Instance, finishes: NDArray[np.int64]) -> Records:
    """An outage's stages keep to their own sides of the minute at which the earlier now ends."""
    windows = np.zeros(len(finishes), layout.WINDOW)
    windows["reported"], windows["due"] = instance.faults["reported"], NEVER
    if instance.is_limited:
        limits, later = instance.limits, instance.later_stages
        earlier = limits["after"][later]
        windows["due"], windows["released"] = (
            np.maximum(limits["due"], finishes),
            limits["released"],
        )
        windows["due"][earlier] = windows["released"][later] = finishes[earlier]
    return windows


def _in_trees(given: Records, total: float) -> tuple[Records, Records]:
    roots: list[int] = []
    for index, upstream in enumerate(given["upstream"].tolist()):
        roots.append(index if upstream == NOBODY else roots[upstream])
    given = given[order := np.argsort(np.array(roots, np.int64), kind="stable")]
    links = np.zeros(len(given), layout.LINK)
    links["stop"], links["fixed_finish"] = given["fault"], given["fixed_finish"]
    links["upstream"] = np.append(np.argsort(order), NOBODY)[given["upstream"]]
    links["weight"] = _weighed(total, given["customers"], given["high"], given["critical"])
    firsts = np.flatnonzero(links["upstream"] == NOBODY)
    trees = np.zeros(len(firsts), layout.TREE)
    trees["first"], trees["end"] = firsts, np.append(firsts, len(links))[1:]
    return links, trees


def _stops(instance: Instance, links: Records, trees: Records) -> Records:
    stops = np.zeros(len(instance.faults) + len(instance.crews), layout.STOP)
    faults, starts = np.split(stops, [len(instance.faults)])
    stops["tree"] = NOBODY
    faults["node"], faults["repair"] = np.arange(len(faults)), instance.faults["repair"]
    tree_of, is_open = (
        np.repeat(np.arange(len(trees)), trees["end"] - trees["first"]),
        links["stop"] != NOBODY,
    )
    faults["tree"][links["stop"][is_open]] = tree_of[is_open]
    faults["usual_crew"] = instance.faults["usual_crew"]
    starts["crew"], starts["node"] = np.arange(len(starts)), instance.crews["start_node"]
    starts["finish"] = instance.crews["free"]
    return stops
