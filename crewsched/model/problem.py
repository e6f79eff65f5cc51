"""What a solver sees. A first plan is a re-plan at minute 0, with nothing fixed yet."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import add

import numpy as np
from numpy.typing import NDArray

from crewsched.model.crew import Crew
from crewsched.model.errors import check_choice
from crewsched.model.fault import CRITICAL, DUE_SOON, DUE_SOON_MINUTES, HIGH, NORMAL, Fault
from crewsched.model.network.damage import Damage
from crewsched.model.place import Center, Place
from crewsched.model.plan import OBJECTIVES, Interruption, Job, Objective
from crewsched.model.reach import Reach
from crewsched.model.scenario import Scenario
from crewsched.model.shares import shares
from crewsched.model.stages import Stages
from crewsched.model.travel import IMPASSABLE, Travel
from crewsched.model.upstream import links_upwards
from crewsched.model.wiring import Wiring

_NO_DEADLINE = 10**9
_STAKES = {DUE_SOON: 10**7, CRITICAL: 10**7, HIGH: 10**5, NORMAL: 1}  # in customers


@dataclass(frozen=True, slots=True)
class CrewStart:
    """Where and when a crew is next free."""

    crew: Crew
    place: Place
    minute: int


@dataclass(frozen=True, eq=False)
class Problem:
    """The work that is left, and where and when each crew is free for it.

    `fixed` jobs are done, under way or locked, each crew's in order; `starts` follow them, and
    `faults` includes theirs. A fault that was `interrupted` has the work left as its repair time.
    """

    faults: Mapping[str, Fault]
    centers: Mapping[str, Center]
    starts: tuple[CrewStart, ...]
    travel: Travel
    fixed: tuple[Job, ...] = ()
    pins: Mapping[str, str] = field(default_factory=dict)  # the crew that a fault is tied to
    objective: Objective = "makespan"
    return_to_center: bool = False
    interrupted: tuple[Interruption, ...] = ()
    # By fault id, how long its customers had been out when it was reported:
    off_earlier: Mapping[str, int] = field(default_factory=dict)
    # When a crew that is not ours, and is on site, should finish it:
    attended: Mapping[str, int] = field(default_factory=dict)
    # When the power came back, where it has:
    restored: Mapping[str, int] = field(default_factory=dict)
    # The crews that have said that they cannot do it:
    declined: Mapping[str, frozenset[str]] = field(default_factory=dict)
    # The fault with which its power comes back, if that is another:
    back_with: Mapping[str, str] = field(default_factory=dict)
    damage: Damage | None = None  # to any network
    # Whether its customers may be back between two faults, which links cannot express:
    is_staggered: bool = False

    def __post_init__(self) -> None:
        check_choice("objective", self.objective, OBJECTIVES)

    @classmethod
    def from_scenario(
        cls, scenario: Scenario, objective: Objective = "makespan", return_to_center: bool = False
    ) -> "Problem":
        centers = {center.center_id: center for center in scenario.centers}
        starts = tuple(
            CrewStart(crew, crew.first_place(centers), crew.available_minute)
            for crew in scenario.crews
        )
        given, damage, counts = scenario.faults, None, {}
        if network := scenario.network:
            damage = Damage(network, given := tuple(map(network.with_its_feeder, given)))
            counts = damage.counts if network.counts else {}
        faults, back_with = Wiring.of({fault.fault_id: fault for fault in given}, damage, counts)
        return cls(
            faults,
            centers,
            starts,
            scenario.travel,
            objective=objective,
            return_to_center=return_to_center,
            back_with=back_with,
            damage=damage,
            is_staggered=bool(counts) and len({fault.reported_minute for fault in given}) > 1,
        )

    def allows(self, crew: Crew, fault: Fault) -> bool:
        return (
            crew.can_repair(fault)
            and self.pins.get(fault.fault_id) in (None, crew.crew_id)
            and crew.crew_id not in self._barred.get(fault.fault_id, ())
        )

    def kinds(
        self, starts: Sequence[CrewStart], faults: Sequence[Fault]
    ) -> tuple[list[int], NDArray[np.bool_]]:
        """Sorts faults into kinds that the same crews may take: each one's kind, and who may."""
        columns = {start.crew.district.column for start in starts if start.crew.district}
        number_of: dict[Hashable, int] = {}
        kinds, rows = [], list[list[bool]]()
        for fault in faults:
            id_ = fault.fault_id
            kind = (
                fault.needs,
                self.pins.get(id_),
                self._barred.get(id_),
                *map(fault.value, columns),
            )
            if kind not in number_of:
                number_of[kind] = len(rows)
                rows.append([self.allows(start.crew, fault) for start in starts])
            kinds.append(number_of[kind])
        return kinds, np.array(rows, np.bool_).reshape(len(rows), len(starts))

    def allowed(self, starts: Sequence[CrewStart], faults: Sequence[Fault]) -> NDArray[np.bool_]:
        """`allows`, with a row for each fault and a column for each crew."""
        kinds, rows = self.kinds(starts, faults)
        return rows[kinds]

    def drivable(self, start: CrewStart, route: Sequence[Fault]) -> Sequence[Fault]:
        """`route`, without the stops to which there is no way, or from which there is none home."""
        if not self.travel.has_gaps:
            return route
        kept, minutes = list[Fault](), self.travel.minutes
        for fault in route:
            if minutes(kept[-1].place if kept else start.place, fault.place) < IMPASSABLE:
                kept.append(fault)
        while (
            self.return_to_center
            and kept
            and minutes(kept[-1].place, self.home(start.crew)) >= IMPASSABLE
        ):
            kept.pop()
        return kept

    def off_minute(self, fault: Fault) -> int:
        return fault.reported_minute - self.off_earlier.get(fault.fault_id, 0)

    def home(self, crew: Crew) -> Place:
        return self.centers[crew.center_id].place

    @cached_property
    def unassignable(self) -> dict[str, str]:
        """The reason for each fault that no crew can take."""
        kinds, rows = self.kinds(self.starts, self._unfixed)
        possible = [row.any() for row in rows]
        reasons = {
            fault.fault_id: self._why_nobody(fault)
            for fault, kind in zip(self._unfixed, kinds, strict=True)
            if not possible[kind]
        }
        for fault_id in self.stages.in_order:
            if (earlier := self.faults[fault_id].after) in reasons and fault_id not in self.settled:
                reasons.setdefault(fault_id, f"It comes after fault {earlier}, which has no crew.")
        return reasons

    @cached_property
    def settled(self) -> dict[str, int]:
        """When each repair that no solver can move is finished."""
        return {**self.attended, **{job.fault_id: job.finish for job in self.fixed}}

    @cached_property
    def open_faults(self) -> tuple[Fault, ...]:
        """The faults that a solver must route."""
        return tuple(fault for fault in self._unfixed if fault.fault_id not in self.unassignable)

    @cached_property
    def stages(self) -> Stages:
        return Stages(self.faults)

    @cached_property
    def has_limits(self) -> bool:
        """Whether a crew may be unable to do a stop: for want of an earlier stage, or of time."""
        return bool(self.stages) or any(s.crew.leaves_minute is not None for s in self.starts)

    @cached_property
    def deadlines(self) -> dict[str, int]:
        """By when each open job must end, for it or for a later stage not to be late."""
        due = {f.fault_id: f.due_minute for f in self.open_faults if f.due_minute is not None}
        for fault_id in reversed(self.stages.in_order):
            if fault_id in due and (earlier := self.stages.earlier.get(fault_id)):
                latest = due[fault_id] - self.faults[fault_id].repair_minutes
                due[earlier] = min(latest, due.get(earlier, _NO_DEADLINE))
        return {fault_id: due[fault_id] for fault_id in due if fault_id not in self.settled}

    def inherited(
        self, own: Mapping[str, int], combine: Callable[[int, int], int], nothing: int
    ) -> dict[str, int]:
        """Each fault's `own` value, combined with those of all whose power waits for its repair."""
        values = self.pooled(own, combine, nothing)
        for fault_id, upstream in self._links_upwards:
            values[upstream] = combine(values[upstream], values[fault_id])
        return values | {id_: values[other] for id_, other in self._shared.items()}

    def pooled(
        self, own: Mapping[str, int], combine: Callable[[int, int], int], nothing: int
    ) -> dict[str, int]:
        """Each fault's `own` value, handed to the fault that its power comes back with."""
        values = dict(own)
        for fault_id, other in self._shared.items():
            values[fault_id], values[other] = nothing, combine(values[other], values[fault_id])
        return values

    @cached_property
    def urgency(self) -> dict[str, int]:
        """Each fault's priority, or that of a more urgent one that waits for it, or DUE_SOON."""
        levels = dict(self._priorities)
        soon = min((start.minute for start in self.starts), default=0) + DUE_SOON_MINUTES
        levels |= {fault_id: DUE_SOON for fault_id, due in self.deadlines.items() if due <= soon}
        return self.stages.passed_back(levels, min)

    @cached_property
    def customers_behind(self) -> dict[str, int]:
        """Each fault's customers, with those of every fault that waits for it."""
        behind = self.inherited(
            {id_: fault.customers for id_, fault in self.faults.items()}, add, 0
        )
        return self.stages.passed_back(behind, max)

    @cached_property
    def shares(self) -> Mapping[str, float]:
        """The customers that each open repair stands for. See `shares`."""
        own = self.pooled({id_: fault.customers for id_, fault in self.faults.items()}, add, 0)
        repairs = {fault.fault_id: fault.repair_minutes for fault in self.open_faults}
        above = dict[str, str]()  # the nearest open fault
        for fault_id, upstream in reversed(self._links_upwards):
            if nearest := upstream if upstream in repairs else above.get(upstream):
                above[fault_id] = nearest
                if fault_id not in repairs:
                    own[nearest] += own[fault_id]
        found = shares(own, repairs, above) if above else {id_: float(own[id_]) for id_ in repairs}
        for fault_id in reversed(self.stages.in_order):
            if fault_id in found and (earlier := self.faults[fault_id].after or "") in found:
                found[earlier] = max(found[earlier], found[fault_id])
        return found

    @cached_property
    def worth(self) -> Mapping[str, float]:
        """What a rule of thumb weighs each fault by. On a network most light nobody alone."""
        return {**self.customers_behind, **self.shares} if self.damage else self.customers_behind

    def brings_back(self, fault_id: str) -> int:
        """A fault's customers. Where a network counts them, they are those of its whole zone."""
        if (damage := self.damage) and damage.network.counts and fault_id in damage.zone_of:
            return damage.customers[damage.zone_of[fault_id]]
        return self.faults[fault_id].customers

    def stake(self, fault_id: str) -> int:
        """How much it matters that a fault gets a crew, where not all can."""
        level = DUE_SOON if fault_id in self.deadlines else self.urgency[fault_id]
        return _STAKES[level] + (self.objective != "makespan") * self.customers_behind[fault_id]

    @cached_property
    def has_priorities(self) -> bool:
        """Whether an urgent fault still waits for a repair that a solver can move."""
        return any(self._priorities[fault.fault_id] < NORMAL for fault in self.open_faults)

    @cached_property
    def _priorities(self) -> dict[str, int]:
        return self.inherited({id_: f.priority for id_, f in self.faults.items()}, min, NORMAL)

    @cached_property
    def _shared(self) -> dict[str, str]:
        faults = self.faults
        return {id_: to for id_, to in self.back_with.items() if id_ in faults and to in faults}

    @cached_property
    def _links_upwards(self) -> list[tuple[str, str]]:
        return links_upwards(self.faults.values())

    @cached_property
    def _unfixed(self) -> list[Fault]:
        return [fault for fault in self.faults.values() if fault.fault_id not in self.settled]

    @cached_property
    def _barred(self) -> Mapping[str, frozenset[str]]:
        """By fault id, the crews that have declined it or cannot get to it from their centers."""
        if not self.travel.has_gaps:
            return self.declined
        faults, barred = list(self.faults.values()), dict(self.declined)
        reach = Reach(
            self.travel, [*(f.place for f in faults), *(c.place for c in self.centers.values())]
        )
        alike = defaultdict(list)
        for crew in (start.crew for start in self.starts):
            alike[crew.center_id, crew.skills, crew.district].append(crew)
        for crews in alike.values():
            suitable = np.array([crews[0].can_repair(fault) for fault in faults], np.bool_)
            reached = reach.faults(self.home(crews[0]), suitable, and_back=self.return_to_center)
            for fault_id in (
                faults[index].fault_id for index in np.flatnonzero(suitable & ~reached)
            ):
                barred[fault_id] = barred.get(fault_id, frozenset()) | {c.crew_id for c in crews}
        return barred

    def _why_nobody(self, fault: Fault) -> str:
        if not self.starts:
            return "No crew is in service."
        if fault.fault_id in self.pins:
            return f"Pinned to crew {self.pins[fault.fault_id]}, which cannot take the work."
        skilled = [start.crew for start in self.starts if start.crew.has_skills(fault.needs)]
        if not skilled:
            which = "them all" if len(fault.skills) > 1 else "that skill"
            return f"The work needs {fault.needs}, and no crew has {which}."
        if not (able := {crew.crew_id for crew in skilled if crew.can_repair(fault)}):
            return "It lies outside the district of every crew that could do it."
        if able <= self.declined.get(fault.fault_id, frozenset()):
            return "Every crew that could take it has said that it cannot."
        return "It is unreachable: by the travel table, no crew has a way to it."
