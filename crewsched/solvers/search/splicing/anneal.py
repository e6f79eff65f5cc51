"""The compiled loop of the splicing search."""

import math

from crewsched.solvers.jit import inlined, kernel
from crewsched.solvers.search.primitives import push_once, uniform
from crewsched.solvers.search.splicing.layout import Routes, Work
from crewsched.solvers.search.splicing.moves import draw_move
from crewsched.solvers.search.splicing.pricing import (
    accept,
    add_up,
    charge,
    exact_change,
    finish_at,
    least_change,
    reject,
)

_HOPELESS = 14  # temperatures: a move that costs more is not worth drawing a tolerance for


@kernel
def anneal(work: Work, plan: Routes, temperature: float, moves: int) -> None:
    """Goes on from `plan.order`, which is all that need be up to date."""
    for crew in range(len(plan.routes)):
        before = plan.stops[plan.order[crew, 0]]
        for position in range(1, plan.routes[crew].size + 1):
            fault = plan.order[crew, position]
            stop = plan.stops[fault]
            stop.crew, stop.position = crew, position
            stop.finish = finish_at(work, plan, crew, before.node, before.finish, fault)
            stop.tried_finish, before = stop.finish, stop
        plan.routes[crew].is_stale = True
    for tree in range(len(plan.trees)):
        charge(plan, tree)
    for _ in range(moves):
        splices = draw_move(work, plan)
        if splices == 0:
            continue
        least, earliest = 0.0, work.first_minute + work.step_minutes * (len(work.heat) - 1)
        for slot in range(splices):
            splice = plan.splices[slot]
            earliest = min(earliest, plan.stops[plan.order[splice.crew, splice.kept]].finish)
            if plan.routes[splice.crew].is_stale:
                add_up(work, plan, splice.crew)
        for slot in range(splices):
            least += least_change(work, plan, slot)
        heat = temperature * work.heat[(earliest - work.first_minute) // work.step_minutes]
        if least > _HOPELESS * heat:
            continue
        tolerance = -heat * math.log(1 - uniform(plan.random))
        if least < tolerance:
            if exact_change(work, plan, splices) < tolerance:
                if plan.focus[0]:
                    _follow(plan, splices)
                accept(plan, splices)
            else:
                reject(plan, splices)


@inlined
def _follow(plan: Routes, splices: int) -> None:
    """Takes the ends of a move's pieces into the focus."""
    for slot in range(splices):
        for index in range(plan.splices[slot].count):
            piece = plan.pieces[slot, index]
            push_once(plan.focus, plan.order[piece.crew, piece.first])
            push_once(plan.focus, plan.order[piece.crew, piece.last])
