"""How the temperature and the penalty change over one round of annealing."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """The temperatures and penalties of one round.

    Both change geometrically, from their first value to their last. Temperatures are in short
    drives (see `short_drive`), so they scale with the problem. A penalty is the cost, in crew-
    minutes, of each minute past a target.
    """

    temperatures: tuple[float, float]
    penalties: tuple[float, float]
    iterations_per_pair: int = 100  # of faults, in one round
    together: bool = False  # whether chains follow the best, even if there is time for many rounds

    def round_length(self, faults: int) -> int:
        return self.iterations_per_pair * max(8, faults) ** 2

    def at(self, progress: float) -> tuple[float, float]:
        return between(*self.temperatures, progress), between(*self.penalties, progress)


def between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)


# Where few long jobs must be packed, or routes are long, only a high penalty keeps them level.
STIFF = Schedule((20, 1), (30, 30))
# Where many short jobs can even things out later, it pays to shorten the driving first.
SUPPLE = Schedule((1.2, 0.35), (0.5, 25), iterations_per_pair=8, together=True)
# With no time to spare, a good start is only mended.
HURRIED = Schedule((1.4, 0.35), (20, 50))
URGENT = Schedule((5, 0.5), (3, 30))
# Customer counts differ by orders of magnitude, and so must the temperatures.
CUSTOMERS = Schedule((3, 0.03), (0.1, 10))
# CUSTOMERS strays far past a cap on the finish. That usually pays, but it may not get back.
CAPPED = Schedule((3, 0.03), (2, 300))
TOUCH_UP = Schedule((0.7, 0.03), (0.1, 10))
POLISH = Schedule((0.1, 0.01), (1000, 1000), together=True)


def steady(penalty: float) -> Schedule:
    return Schedule((3, 0.1), (penalty, penalty))


def settling(price: float) -> Schedule:
    """Cool, to stay near the current plan, and with a cap that is worth a move at that `price`."""
    return Schedule((0.5, 0.05), (price / 10, price), iterations_per_pair=20)
