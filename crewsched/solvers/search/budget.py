"""What a search may spend: seconds for people, iterations for results that must repeat."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

_SLICE_SECONDS = 0.01  # how often a chain comes up for air, to cool down or to stop
_SLICE_ITERATIONS = 500


@dataclass(frozen=True)
class Budget:
    """How long a phase may run.

    `iterations`, if given, is each chain's; `seconds` is then ignored.
    """

    seconds: float
    iterations: int | None

    def part(self, share: float) -> "Budget":
        if self.iterations is None:
            return replace(self, seconds=self.seconds * share)
        return replace(self, iterations=round(self.iterations * share))

    def next_of(self, number: int, count: int, began: float) -> "Budget":
        """Part `number` of `count` equal parts, less any time that the earlier ones overran."""
        if self.iterations is None:
            return Budget(began + self.seconds * number / count - time.perf_counter(), None)
        return self.part(1 / count)

    def expected_iterations(self, per_second: float) -> float:
        return self.seconds * per_second if self.iterations is None else self.iterations

    def at_most(self, iterations: int, per_second: float) -> "Budget":
        if self.expected_iterations(per_second) <= iterations:
            return self
        return replace(self, iterations=iterations)

    def slices(self, per_second: float) -> Iterator[tuple[float, int]]:
        """(share spent so far, iterations to run next), until the budget is gone."""
        if self.iterations is not None:
            for done in range(0, self.iterations, _SLICE_ITERATIONS):
                yield done / self.iterations, min(_SLICE_ITERATIONS, self.iterations - done)
            return
        began = time.perf_counter()
        while (spent := time.perf_counter() - began) < self.seconds:
            seconds = min(_SLICE_SECONDS, self.seconds / 2, self.seconds - spent)
            yield spent / self.seconds, 1 + int(seconds * per_second)
