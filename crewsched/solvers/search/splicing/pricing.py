"""What a move costs: at once from running sums, and then exactly if it looks good.

Customers who wait for several repairs are charged to the one that ends last. After the move
another may end later still, so the first figure is a lower bound, unless a crew has to wait.
"""

import math

from crewsched.solvers.jit import compiled, inlined
from crewsched.solvers.search.costs import after_working
from crewsched.solvers.search.layout import NOBODY
from crewsched.solvers.search.primitives import push
from crewsched.solvers.search.splicing.layout import Routes, Work


@inlined
def least_change(work: Work, plan: Routes, slot: int) -> float:
    splice, stops = plan.splices[slot], plan.stops
    kept = stops[plan.order[splice.crew, splice.kept]]
    end = stops[plan.order[splice.crew, plan.routes[splice.crew].size]]
    node, minute, change = kept.node, kept.finish, kept.weighted_finishes - end.weighted_finishes
    for index in range(splice.count):
        piece = plan.pieces[slot, index]
        row = plan.order[piece.crew]
        first, last = stops[row[piece.first]], stops[row[piece.last]]
        minute += work.drive[node, first.node] + first.repair
        if piece.first <= piece.last:
            before, delay = stops[row[piece.first - 1]], minute - first.finish
            change += last.weighted_finishes - before.weighted_finishes
            change += delay * (last.weights - before.weights)
            minute = last.finish + delay
        else:
            before, minute = stops[row[piece.last - 1]], minute + first.backwards
            change += minute * (first.weights - before.weights)
            change -= first.weighted_backwards - before.weighted_backwards
            minute -= last.backwards
        node = last.node
    return float(change)


@compiled
def exact_change(work: Work, plan: Routes, splices: int) -> float:
    """Tries the move out. `accept` or `reject` must follow."""
    change = 0.0
    plan.splices[0].size = plan.splices[1].size = 0
    for slot in range(splices):
        change += _try(work, plan, slot)
        if change == math.inf:
            return change
    for slot in range(1, plan.dirty[0] + 1):
        tree = plan.trees[plan.dirty[slot]]
        tree.tried_cost = 0.0
        for index in range(tree.first, tree.end):
            link = plan.links[index]
            minute = (
                link.fixed_finish if link.stop == NOBODY else plan.stops[link.stop].tried_finish
            )
            if link.upstream != NOBODY:
                minute = max(minute, plan.links[link.upstream].restored)
            link.restored = minute
            tree.tried_cost += link.weight * minute
        change += tree.tried_cost - tree.cost
    return change


@inlined
def _try(work: Work, plan: Routes, slot: int) -> float:
    splice = plan.splices[slot]
    kept = plan.stops[plan.order[splice.crew, splice.kept]]
    node, minute, change = kept.node, kept.finish, 0.0
    for index in range(splice.count):
        piece = plan.pieces[slot, index]
        step = 1 if piece.first <= piece.last else -1
        for position in range(piece.first, piece.last + step, step):
            fault = plan.order[piece.crew, position]
            stop = plan.stops[fault]
            node, minute = fault, finish_at(work, plan, splice.crew, node, minute, fault)
            plan.tried[slot, splice.size], stop.tried_finish = fault, minute
            splice.size += 1
            if not (work.is_plain or _is_allowed(work, splice.crew, fault, minute)):
                return math.inf
            change += stop.own * (minute - stop.finish)
            usual = stop.usual_crew
            change += work.change_cost * (int(usual == stop.crew) - int(usual == splice.crew))
            if stop.tree != NOBODY and minute != stop.finish and not plan.trees[stop.tree].is_dirty:
                plan.trees[stop.tree].is_dirty = True
                push(plan.dirty, stop.tree)
    return change


@inlined
def finish_at(work: Work, plan: Routes, crew: int, node: int, minute: int, fault: int) -> int:
    drive, repair = work.drive[node, fault], plan.stops[fault].repair
    if work.is_plain:
        return int(minute + drive + repair)
    member, window = work.crews[crew], work.windows[fault]
    arrival = after_working(member, max(minute, window.reported), drive)
    return after_working(member, max(arrival, window.released), repair)


@inlined
def _is_allowed(work: Work, crew: int, fault: int, finish: int) -> bool:
    in_time = finish <= min(work.windows[fault].due, work.crews[crew].leaves)
    return bool(in_time and work.allowed[fault, crew])


@compiled
def accept(plan: Routes, splices: int) -> None:
    for slot in range(splices):
        splice = plan.splices[slot]
        plan.routes[splice.crew].size = splice.kept + splice.size
        plan.routes[splice.crew].is_stale = True
        for index in range(splice.size):
            fault = plan.order[splice.crew, splice.kept + 1 + index] = plan.tried[slot, index]
            stop = plan.stops[fault]
            stop.crew, stop.position = splice.crew, splice.kept + 1 + index
            stop.finish = stop.tried_finish
    for slot in range(1, plan.dirty[0] + 1):
        charge(plan, plan.dirty[slot])
    plan.dirty[0] = 0


@compiled
def reject(plan: Routes, splices: int) -> None:
    for slot in range(splices):
        for index in range(plan.splices[slot].size):
            stop = plan.stops[plan.tried[slot, index]]
            stop.tried_finish = stop.finish
    for slot in range(1, plan.dirty[0] + 1):
        plan.trees[plan.dirty[slot]].is_dirty = False
    plan.dirty[0] = 0


@compiled
def charge(plan: Routes, number: int) -> None:
    """Charges each of a tree's customers to the stop that they wait for last."""
    tree, stops = plan.trees[number], plan.stops
    tree.cost, tree.is_dirty = 0.0, False
    for index in range(tree.first, tree.end):
        link = plan.links[index]
        link.holder, link.restored = link.stop, link.fixed_finish
        if link.stop != NOBODY:
            link.restored, stops[link.stop].held = stops[link.stop].finish, 0.0
            plan.routes[stops[link.stop].crew].is_stale = True
        if link.upstream != NOBODY and plan.links[link.upstream].restored > link.restored:
            link.holder = plan.links[link.upstream].holder
            link.restored = plan.links[link.upstream].restored
        if link.holder != NOBODY:
            stops[link.holder].held += link.weight
        tree.cost += link.weight * link.restored


@compiled
def add_up(work: Work, plan: Routes, crew: int) -> None:
    """Brings a route's running sums up to date."""
    before = plan.stops[plan.order[crew, 0]]
    for position in range(1, plan.routes[crew].size + 1):
        stop = plan.stops[plan.order[crew, position]]
        weight = stop.own + stop.held
        stop.backwards = before.backwards + work.drive[stop.node, before.node] + before.repair
        stop.weights = before.weights + weight
        stop.weighted_finishes = before.weighted_finishes + weight * stop.finish
        stop.weighted_backwards = before.weighted_backwards + weight * stop.backwards
        before = stop
    plan.routes[crew].is_stale = False
