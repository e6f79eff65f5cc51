"""EXACT2, thesis section 3.2.

x[i, k] says that crew k repairs i, starting at y[i, k]; a[i, j, k] that it repairs j at some time
after i; and C[k] is when it is done.
"""

from itertools import combinations

from pulp import lpSum

from crewsched.solvers.arrays import IndexRoutes
from crewsched.solvers.mip.common import Constraints, Formulation
from crewsched.solvers.mip.parameters import Model, Parameters, ValueOf


class Exact2(Formulation):
    def __init__(self, given: Parameters) -> None:
        super().__init__("EXACT2", given)  # (10), (19)
        jobs = [(i, k) for i in given.faults for k in given.crews]
        self.x = {(i, k): self.binary("x", i, k, possible=given.allowed[i][k]) for i, k in jobs}
        self.a = {(i, j, k): self.binary("a", i, j, k) for i, j in given.pairs for k in given.crews}
        self.C = [self.minute("C", k) for k in given.crews]  # (20)
        self.y = {(i, k): self.minute("y", i, k, spare=given.repair[i]) for i, k in jobs}  # (21)

    def build(self) -> Model:
        self.add(
            [
                self.one_crew_each(),
                self.start_after_first_drive(),
                self.start_after_earlier_jobs(),
                self.order_only_own_jobs(),
                self.order_every_two_jobs(),
                self.crew_done_after_each_job(),
                self.restored_when_all_crews_done(),
            ]
        )
        if self.given.strengthen:
            self.add([self.load_fits(), self.order_twin_crews(lambda i, k: self.x[i, k])])
        routes = self.given.start_routes
        ordered = {(i, j, k) for k, route in enumerate(routes) for i, j in combinations(route, 2)}
        start = [(x, i in routes[k]) for (i, k), x in self.x.items()]
        start += [(a, key in ordered) for key, a in self.a.items()]
        return Model(self.program, self.routes, [(variable, int(on)) for variable, on in start])

    def routes(self, value_of: ValueOf) -> IndexRoutes:
        routes = []
        for k in self.given.crews:
            own = [i for i in self.given.faults if value_of(self.x[i, k]) > 0.5]
            jobs_before = {j: sum(value_of(self.a[i, j, k]) for i in own if i != j) for j in own}
            routes.append(sorted(own, key=jobs_before.__getitem__))
        return routes

    # The thesis's constraints

    def one_crew_each(self) -> Constraints:  # (11)
        for i in self.given.faults:
            yield lpSum(self.x[i, k] for k in self.given.crews) == 1

    def start_after_first_drive(self) -> Constraints:  # (12)
        for (i, k), x in self.x.items():
            arrival = self.given.arrival(k, i)
            yield self.y[i, k] >= arrival - (1 - x) * self.m(arrival)

    def start_after_earlier_jobs(self) -> Constraints:  # (13)
        given = self.given
        for (i, j, k), a in self.a.items():
            drive = given.drive[i][j]
            m = self.m(given.start_makespan + drive)
            yield self.y[i, k] + given.repair[i] + drive <= self.y[j, k] + (1 - a) * m

    def order_only_own_jobs(self) -> Constraints:
        for (i, j, k), a in self.a.items():
            yield a <= self.x[i, k]  # (14)
            yield a <= self.x[j, k]  # (15)

    def order_every_two_jobs(self) -> Constraints:  # (16), which is the same for (j, i)
        for (i, j, k), a in self.a.items():
            if i < j:
                yield a + self.a[j, i, k] >= self.x[i, k] + self.x[j, k] - 1

    def crew_done_after_each_job(self) -> Constraints:  # (17), with the drive home if it counts
        given = self.given
        for (i, k), y in self.y.items():
            yield self.C[k] >= y + given.repair[i] + given.to_home[k][i] * self.x[i, k]

    def restored_when_all_crews_done(self) -> Constraints:  # (18)
        for done in self.C:
            yield done <= self.R

    # Ours

    def load_fits(self) -> Constraints:
        """A strengthening: a crew's repairs and its least possible driving fit into R."""
        given, x = self.given, self.x
        between, from_start = (drives.tolist() for drives in given.shortest_drives())
        for k in given.crews:
            driving = self.minute("driving", k)
            repairing = lpSum(given.repair[i] * x[i, k] for i in given.faults)
            # A crew that is free only after the finish may stay idle.
            yield min(given.free[k], given.lower_bound) + repairing + driving <= self.R
            yield driving >= lpSum(given.way_in[i] * x[i, k] for i in given.faults)
            to = from_start[k]
            for near, far in combinations(sorted(given.faults, key=to.__getitem__), 2):
                detour = min(to[near] + between[near][far] - to[far], between[far][near])
                yield driving >= to[far] * x[far, k] + detour * (x[near, k] + x[far, k] - 1)
