"""EXACT1, thesis section 3.1: Guinet's model of scheduling with sequence-dependent set-up times.

x[i, j, k] says that crew k repairs j directly after i, and a[i] is when i is finished.
"""

from collections import defaultdict
from itertools import pairwise

from pulp import lpSum

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.mip.common import Constraints, Formulation
from crewsched.solvers.mip.parameters import Model, Parameters, ValueOf

_CENTER = -1  # the thesis's location 0. Its a_0 = 0, equation (9), is written into (6).


class Exact1(Formulation):
    def __init__(self, given: Parameters) -> None:
        super().__init__("EXACT1", given)
        self.places = [_CENTER, *given.faults]
        self.x = {  # (8)
            (i, j, k): self.binary("x", i, j, k, possible=j == _CENTER or given.allowed[j][k])
            for i in self.places
            for j in self.places
            for k in given.crews
            if i != j
        }
        self.a = [self.minute("a", i) for i in given.faults]  # (8)

    def build(self) -> Model:
        self.add(
            [
                self.one_predecessor(),
                self.leave_each_fault_entered(),
                self.one_first_job(),
                self.finish_after_predecessor(),
                self.finish_after_first_drive(),
                self.restored_when_all_finished(),
                self.no_instant_cycles(),
            ]
        )
        if self.given.strengthen:
            self.add([self.load_fits(), self.order_twin_crews(self.arcs_into)])
        driven = {
            (i, j, k)
            for k, route in enumerate(self.given.start_routes)
            for i, j in pairwise([_CENTER, *route, _CENTER])
        }
        return Model(self.program, self.routes, [(x, arc in driven) for arc, x in self.x.items()])

    def arcs_into(self, j: int, k: int) -> object:
        return lpSum(self.x[i, j, k] for i in self.places if i != j)

    def routes(self, value_of: ValueOf) -> IndexRoutes:
        successor = {(i, k): j for (i, j, k), x in self.x.items() if value_of(x) > 0.5}
        routes: IndexRoutes = [[] for _ in self.given.crews]
        for k, route in enumerate(routes):
            place = _CENTER
            while (place := successor.get((place, k), _CENTER)) != _CENTER:
                route.append(place)
        return routes

    # The thesis's constraints

    def one_predecessor(self) -> Constraints:  # (2)
        for j in self.given.faults:
            yield lpSum(self.arcs_into(j, k) for k in self.given.crews) == 1

    def leave_each_fault_entered(self) -> Constraints:  # (3)
        for h in self.given.faults:
            for k in self.given.crews:
                yield self.arcs_into(h, k) == lpSum(self.x[h, j, k] for j in self.places if j != h)

    def one_first_job(self) -> Constraints:  # (4)
        for k in self.given.crews:
            yield lpSum(self.x[_CENTER, j, k] for j in self.given.faults) <= 1

    def finish_after_predecessor(self) -> Constraints:  # (5)
        given = self.given
        for i, j in given.pairs:
            step = given.drive[i][j] + given.repair[j]
            follows = lpSum(self.x[i, j, k] for k in given.crews)
            m = self.m(given.start_makespan + step)
            yield self.a[j] >= self.a[i] + step + (follows - 1) * m

    def finish_after_first_drive(self) -> Constraints:  # (6)
        given = self.given
        for j in given.faults:
            crews_by_arrival = defaultdict(list)  # K(l)
            for k in given.crews:
                crews_by_arrival[given.arrival(k, j)].append(k)
            for arrival, crews in crews_by_arrival.items():
                finish = arrival + given.repair[j]
                first = lpSum(self.x[_CENTER, j, k] for k in crews)
                yield self.a[j] >= finish + (first - 1) * self.m(finish)

    def restored_when_all_finished(self) -> Constraints:  # (7), with the drive home if it counts
        given = self.given
        for i in given.faults:
            home = lpSum(given.to_home[k][i] * self.x[i, _CENTER, k] for k in given.crews)
            yield self.a[i] + home <= self.R

    # Ours

    def no_instant_cycles(self) -> Constraints:
        """(5) rules out a cycle only if it takes time. The thesis has no repair of 0 minutes."""
        given, count = self.given, len(self.given.repair)
        instant = [(i, j) for i, j in given.pairs if given.drive[i][j] + given.repair[j] == 0]
        ends = sorted({i for arc in instant for i in arc})
        turn = {i: self.program.add_variable(f"turn_{i}", 0, count) for i in ends}
        for i, j in instant:
            follows = lpSum(self.x[i, j, k] for k in given.crews)
            yield turn[j] >= turn[i] + 1 + (follows - 1) * (count + 1)

    def load_fits(self) -> Constraints:
        """A strengthening: a route's length, summed without any big M."""
        given, x = self.given, self.x
        for k in given.crews:
            legs = [(given.drive[i][j] + given.repair[j]) * x[i, j, k] for i, j in given.pairs]
            legs += [
                (given.arrival(k, j) + given.repair[j]) * x[_CENTER, j, k] for j in given.faults
            ]
            legs += [given.to_home[k][i] * x[i, _CENTER, k] for i in given.faults]
            yield lpSum(legs) <= self.R
