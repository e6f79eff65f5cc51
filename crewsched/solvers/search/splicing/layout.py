"""The arrays of the splicing search."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewsched.solvers.search.layout import Records

# One for each fault, and then one for the start of each crew's route. The sums run from that start,
# and give the cost of any piece of a route at once, wherever it is put and in either direction.
STOP = np.dtype(
    [
        *((name, "i4") for name in ("crew", "position", "node", "repair", "tree", "usual_crew")),
        *((name, "i8") for name in ("finish", "tried_finish", "backwards")),
        ("own", "f8"),  # the cost of each minute until its finish
        ("held", "f8"),  # the same, for the customers who now wait for it last of several
        *((name, "f8") for name in ("weights", "weighted_finishes", "weighted_backwards")),
    ],
    align=True,
)
# The crew leaves for it no sooner than `reported`, starts no sooner than `released`, and must
# finish by `due`.
WINDOW = np.dtype([(name, "i8") for name in ("reported", "released", "due")])
# As the search's LINK, with each tree's together. `holder` is the stop that it waits for last.
LINK = np.dtype(
    [
        *((name, "i4") for name in ("stop", "upstream", "holder")),
        *(("fixed_finish", "i8"), ("restored", "i8"), ("weight", "f8")),
    ],
    align=True,
)
TREE = np.dtype(
    [("first", "i4"), ("end", "i4"), ("cost", "f8"), ("tried_cost", "f8"), ("is_dirty", "?")],
    align=True,
)
# The stops of a `crew` from position `first` to `last`, which is backwards if `last` is the less.
PIECE = np.dtype([(name, "i4") for name in ("crew", "first", "last")])
# A `crew`'s route, if it kept its first `kept` stops and went on with `count` pieces.
SPLICE = np.dtype([(name, "i4") for name in ("crew", "kept", "count", "size")])
ROUTE = np.dtype([("size", "i4"), ("is_stale", "?")], align=True)
MOST_PIECES = 4


class Work(NamedTuple):
    """What every chain reads."""

    drive: NDArray[np.int32]
    crews: Records
    allowed: NDArray[np.bool_]
    neighbours: NDArray[np.int32]
    windows: Records  # by fault
    heat: NDArray[np.float64]  # the temperature's share, for a move at each step of the storm
    change_cost: float  # of a fault that is not with its usual crew
    first_minute: int
    step_minutes: int
    is_plain: bool  # no crew ever waits, and every crew may take every fault


class Routes(NamedTuple):
    """One chain's plan, and the move that it is trying."""

    stops: Records
    order: NDArray[np.int32]  # a row for each crew, which begins with its start
    routes: Records
    links: Records
    trees: Records
    splices: Records  # two
    pieces: Records  # a row for each splice
    tried: NDArray[np.int32]  # a row for each splice: its stops after those that it keeps
    dirty: NDArray[np.int32]  # a stack of trees
    focus: NDArray[np.int32]  # a stack of faults: if there are any, moves begin near them
    random: NDArray[np.uint64]
