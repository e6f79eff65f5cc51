"""How one storm is run."""

from dataclasses import dataclass

from crewsched.model import OBJECTIVES, Objective
from crewsched.model.errors import check_choice, check_number, check_whole
from crewsched.model.likely import DEFAULT_SIGMA

DEFAULT_INTERVAL = 120


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a storm is planned.

    `interval` is the thesis's T. `sigma` is how wrong estimates are assumed to be. With `hedge`,
    the search leaves a margin for that error, and with `roads` it fetches road times. With
    `automatic`, small adjustments are made at once; without, they are only proposed. With
    `explicit`, a crew leaves for a job only once somebody says so.
    """

    interval: int = DEFAULT_INTERVAL
    objective: Objective = "makespan"
    sigma: float = DEFAULT_SIGMA
    hedge: bool = True
    roads: bool = False
    automatic: bool = True
    explicit: bool = False

    def __post_init__(self) -> None:
        check_whole("interval", self.interval, low=1, high=10_080)
        check_choice("objective", self.objective, OBJECTIVES)
        check_number("sigma", self.sigma, 0, 2)

    @property
    def hedged_sigma(self) -> float:
        """The error that the search leaves a margin for."""
        return self.sigma if self.hedge else 0.0
