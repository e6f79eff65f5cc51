"""Draws a move: one or two routes, each cut into a few pieces that are joined anew."""

from crewsched.solvers.jit import compiled, inlined
from crewsched.solvers.search.primitives import below, uniform
from crewsched.solvers.search.splicing.layout import Routes, Work

_NEAR_RATE, _ANY_TIME_RATE = 0.8, 0.04
_NEAREST = 24
_REVERSAL_RATE, _GUIDED_RATE, _TAILS_RATE = 0.2, 0.4, 0.15


@compiled
def draw_move(work: Work, plan: Routes) -> int:
    """Fills in `plan.splices`, and returns how many. It brings one stop beside another."""
    random = plan.random
    if plan.focus[0]:
        fault = plan.focus[1 + below(random, plan.focus[0])]
        fault = _neighbour(work, plan, fault) if uniform(random) < 0.5 else fault
    else:
        fault = below(random, len(work.windows))
    stop, other = plan.stops[fault], plan.stops[_partner(work, plan, fault)]
    is_after = other.position == 0 or uniform(random) < 0.5
    kind = uniform(random)
    if stop.crew == other.crew and kind < _REVERSAL_RATE:
        low, high = min(stop.position, other.position), max(stop.position, other.position)
        low, high = (low + 1, high) if is_after or low == 0 else (low, high - 1)
        return _reverse(plan, stop.crew, low, high) if low < high else 0
    if stop.crew != other.crew and kind < _TAILS_RATE:
        size, other_size = plan.routes[stop.crew].size, plan.routes[other.crew].size
        gap = other.position + 1
        return _exchange(plan, stop.crew, stop.position, size, other.crew, gap, other_size)
    # The piece from `fault` to `far` takes the place of the stops from `gap` to `gap_end`.
    replaced, size = _length(plan) - 1, plan.routes[other.crew].size
    gap = other.position + 1 if is_after else max(1, other.position - replaced)
    gap_end = min(size, other.position + replaced) if is_after else other.position - 1
    beyond = gap_end + 1 if is_after else gap - 1
    if kind > 1 - _GUIDED_RATE and 0 < beyond <= size:
        guide = plan.stops[_neighbour(work, plan, plan.order[other.crew, beyond])]
        far = guide.position if guide.crew == stop.crew else stop.position
    else:
        reach = (_length(plan) - 1) * (1 if is_after == (uniform(random) < 0.7) else -1)
        far = max(1, min(plan.routes[stop.crew].size, stop.position + reach))
    first, last = (stop.position, far) if is_after else (far, stop.position)
    if stop.crew == other.crew:
        return _shift(plan, stop.crew, first, last, gap, gap_end)
    return _exchange(plan, stop.crew, first, last, other.crew, gap, gap_end)


@inlined
def _partner(work: Work, plan: Routes, fault: int) -> int:
    """A stop that is near in place, or else in time."""
    chance = uniform(plan.random)
    if chance < _NEAR_RATE:
        return _neighbour(work, plan, fault)
    crew = below(plan.random, len(plan.routes))
    low, high = 0, plan.routes[crew].size
    if chance > 1 - _ANY_TIME_RATE:
        return int(plan.order[crew, below(plan.random, high + 1)])
    while low < high:
        middle = (low + high + 1) // 2
        if plan.stops[plan.order[crew, middle]].finish <= plan.stops[fault].finish:
            low = middle
        else:
            high = middle - 1
    return int(plan.order[crew, max(0, low - below(plan.random, 3))])


@inlined
def _neighbour(work: Work, plan: Routes, fault: int) -> int:
    count = min(_NEAREST, work.neighbours.shape[1] - 1)
    return int(work.neighbours[fault, min(count, 1 + int(count * uniform(plan.random) ** 3))])


@inlined
def _length(plan: Routes) -> int:
    chance = uniform(plan.random)
    return (
        1
        if chance < 0.5
        else 2
        if chance < 0.8
        else 3
        if chance < 0.92
        else 4 + int(80 * (1 - chance))
    )


@inlined
def _reverse(plan: Routes, crew: int, low: int, high: int) -> int:
    _begin(plan, 0, crew, low - 1)
    _add(plan, 0, crew, high, low)
    _add_forwards(plan, 0, crew, high + 1, plan.routes[crew].size)
    return 1


@inlined
def _shift(plan: Routes, crew: int, first: int, last: int, gap: int, gap_end: int) -> int:
    low, high = min(first, last), max(first, last)
    if high < gap:
        _begin(plan, 0, crew, low - 1)
        _add_forwards(plan, 0, crew, gap, gap_end)
        _add_forwards(plan, 0, crew, high + 1, gap - 1)
        _add(plan, 0, crew, first, last)
        _add_forwards(plan, 0, crew, gap_end + 1, plan.routes[crew].size)
    elif gap_end < low:
        _begin(plan, 0, crew, gap - 1)
        _add(plan, 0, crew, first, last)
        _add_forwards(plan, 0, crew, gap_end + 1, low - 1)
        _add_forwards(plan, 0, crew, gap, gap_end)
        _add_forwards(plan, 0, crew, high + 1, plan.routes[crew].size)
    else:
        return 0
    is_no_move = gap > gap_end and first <= last and (high + 1 == gap or gap == low)
    return 0 if is_no_move else 1


@inlined
def _exchange(
    plan: Routes, crew: int, first: int, last: int, other: int, gap: int, gap_end: int
) -> int:
    _begin(plan, 0, crew, min(first, last) - 1)
    _add_forwards(plan, 0, other, gap, gap_end)
    _add_forwards(plan, 0, crew, max(first, last) + 1, plan.routes[crew].size)
    _begin(plan, 1, other, gap - 1)
    _add(plan, 1, crew, first, last)
    _add_forwards(plan, 1, other, gap_end + 1, plan.routes[other].size)
    return 2


@inlined
def _begin(plan: Routes, slot: int, crew: int, kept: int) -> None:
    splice = plan.splices[slot]
    splice.crew, splice.kept, splice.count = crew, kept, 0


@inlined
def _add(plan: Routes, slot: int, crew: int, first: int, last: int) -> None:
    piece = plan.pieces[slot, plan.splices[slot].count]
    piece.crew, piece.first, piece.last = crew, first, last
    plan.splices[slot].count += 1


@inlined
def _add_forwards(plan: Routes, slot: int, crew: int, first: int, last: int) -> None:
    """The piece may be empty."""
    if first <= last:
        _add(plan, slot, crew, first, last)
