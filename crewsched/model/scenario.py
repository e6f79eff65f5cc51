"""A scenario: the faults, centers and crews of one storm, as first known."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace

from crewsched.model.clock import Clock
from crewsched.model.crew import Crew
from crewsched.model.errors import InputError, check_whole
from crewsched.model.fault import Fault
from crewsched.model.network import Network
from crewsched.model.place import Center
from crewsched.model.plan import Objective
from crewsched.model.stages import stage_problems
from crewsched.model.travel import Travel
from crewsched.model.upstream import upstream_problems

MAX_FAULTS = 20_000
MAX_CREWS = 2_000


@dataclass(frozen=True)
class Scenario:
    """A storm's input: its faults, centers, crews, travel and any network.

    `actuals` holds true repair times, for replays, and `clears` the minutes at which tickets close
    by themselves in a live one. `provenance` says where the data is from.
    """

    faults: tuple[Fault, ...]
    centers: tuple[Center, ...]
    crews: tuple[Crew, ...]
    _: KW_ONLY
    travel: Travel = field(default_factory=Travel)
    actuals: Mapping[str, int] = field(default_factory=dict)
    clears: Mapping[str, int] = field(default_factory=dict)
    name: str = ""
    provenance: str = ""
    clock: Clock | None = None
    network: Network | None = None

    def __post_init__(self) -> None:
        for name in ("faults", "centers", "crews"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if not isinstance(self.travel, Travel):
            raise InputError("`travel` can only be that of another scenario, as `load` read it.")
        if not isinstance(self.network, Network | None):
            raise InputError("`network` can only be that of another scenario, as `load` read it.")
        for minutes in self.actuals.values():
            check_whole("actual_minutes", minutes)
        for minute in self.clears.values():
            check_whole("clears_minute", minute)
        if problems := [*self._size_problems(), *self._id_problems()]:
            raise InputError(*problems)

    def starting(self, clock: Clock) -> "Scenario":
        """With that clock, to which its crews' shifts keep."""
        return replace(self, clock=clock, crews=tuple(c.keeping_to(clock) for c in self.crews))

    def at_speed(self, mph: float | None) -> "Scenario":
        """With that speed for Manhattan travel, if one is given."""
        return self if mph is None else replace(self, travel=replace(self.travel, speed_mph=mph))

    def true_minutes(self, fault: Fault) -> int:
        return self.actuals.get(fault.fault_id, fault.repair_minutes)

    @property
    def natural_objective(self) -> Objective:
        """Customers, unless every fault has as many as the next."""
        differ = self.network or len({fault.customers for fault in self.faults}) > 1
        return "customers" if differ else "makespan"

    def _size_problems(self) -> Iterable[str]:
        if not self.crews:
            yield "There are no crews: give at least one center a crew."
        if len(self.faults) > MAX_FAULTS:
            yield f"There are {len(self.faults):,} faults; the limit is {MAX_FAULTS:,}."
        if len(self.crews) > MAX_CREWS:
            yield f"There are {len(self.crews):,} crews; the limit is {MAX_CREWS:,}."

    def _id_problems(self) -> Iterable[str]:
        faults = Counter(fault.fault_id for fault in self.faults)
        centers = Counter(center.center_id for center in self.centers)
        crews = Counter(crew.crew_id for crew in self.crews)
        for kind, uses in (("Fault", faults), ("Center", centers), ("Crew", crews)):
            yield from (f"{kind} id {id_} is used {n} times." for id_, n in uses.items() if n > 1)
        for crew in self.crews:
            if crew.center_id not in centers:
                yield f"Crew {crew.crew_id} belongs to center {crew.center_id}, which is unknown."
        for fault_id in self.actuals:
            if fault_id not in faults:
                yield f"A true repair time is given for fault {fault_id}, which is unknown."
        for fault_id in self.clears.keys() - faults.keys():
            yield f"A clears_minute is given for fault {fault_id}, which is unknown."
        yield from upstream_problems(self.faults)
        yield from stage_problems(self.faults)


def numbered_crews(counts: Mapping[str, int]) -> tuple[Crew, ...]:
    """Crews K1, K2, ... from the number of crews at each center id."""
    homes = [center_id for center_id, count in counts.items() for _ in range(count)]
    return tuple(Crew(f"K{number}", home) for number, home in enumerate(homes, 1))
