"""How the temperature and the penalty change over one round of annealing."""

from dataclasses import dataclass

from crewsched.solvers.search.tune import T


@dataclass(frozen=True)
class Schedule:
    """Both change geometrically, from their first value to their last.

    Temperatures are in short drives (see `short_drive`), so they scale with the problem.
    A penalty is the cost, in crew-minutes, of each minute past a target.
    """

    temperatures: tuple[float, float]
    penalties: tuple[float, float]

    def at(self, progress: float) -> tuple[float, float]:
        return _between(*self.temperatures, progress), _between(*self.penalties, progress)


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)


# Where few long jobs must be packed, or routes are long, only a high penalty keeps them level.
STIFF = Schedule((T("ST0", 20.0), T("ST1", 1.0)), (T("SP0", 30.0), T("SP1", 30.0)))
# Where many short jobs can even things out later, it pays to shorten the driving first.
SUPPLE = Schedule((T("UT0", 1.5), T("UT1", 0.3)), (T("UP0", 0.4), T("UP1", 15.0)))
URGENT = Schedule((T("GT0", 5.0), T("GT1", 0.5)), (T("GP0", 3.0), T("GP1", 30.0)))
# Customer counts differ by orders of magnitude, and so must the temperatures.
CUSTOMERS = Schedule((T("CT0", 3.0), T("CT1", 0.03)), (T("CP0", 0.1), T("CP1", 10.0)))
POLISH = Schedule((0.1, 0.01), (1000, 1000))
STEADY = Schedule((T("DT0", 1.0), T("DT1", 0.1)), (T("DP0", 1.0), T("DP1", 1.0)))
