"""What EXACT1 and EXACT2 share: the objective, and the strengthenings that suit both."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any

import pulp

from crewsched.solvers.mip.parameters import Parameters, Variable

Constraints = Iterator[Any]


class Formulation:
    """What EXACT1 and EXACT2 share. Minimise R: equations (1) and (10)."""

    def __init__(self, name: str, given: Parameters) -> None:
        self.given = given
        self.program = pulp.LpProblem(name, pulp.LpMinimize)
        if given.strengthen:  # R is whole, and no worse than HEURISTIC
            low, high = given.lower_bound, given.start_makespan
            self.R = self.program.add_variable("R", low, high, pulp.LpInteger)
        else:
            self.R = self.program.add_variable("R", given.floor)
        self.program += self.R

    def binary(self, name: str, *index: int, possible: bool = True) -> Variable:
        label = "_".join([name, *(str(number + 1) for number in index)])
        return self.program.add_variable(label, 0, int(possible), pulp.LpInteger)

    def minute(self, name: str, *index: int, spare: int = 0) -> Variable:
        """Strengthened, it lies at least `spare` minutes before HEURISTIC's finish."""
        latest = self.given.start_makespan - spare if self.given.strengthen else None
        return self.program.add_variable("_".join([name, *map(str, index)]), 0, latest)

    def m(self, tight: int) -> int:
        """Big M, or the least value that switches this one constraint off."""
        return tight if self.given.strengthen else self.given.big_m

    def add(self, families: Iterable[Constraints]) -> None:
        for family in families:
            for constraint in family:
                self.program += constraint

    def order_twin_crews(self, takes: Callable[[int, int], Any]) -> Constraints:
        """Of two interchangeable crews, the first has the longer longest job."""
        for twins in self.given.twins:
            for first, second in pairwise(twins):
                longer: list[Any] = []
                for i in self.given.longest_first:
                    yield takes(i, second) <= pulp.lpSum(longer)
                    longer.append(takes(i, first))
