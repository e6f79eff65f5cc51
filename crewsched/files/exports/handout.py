"""Everything that an export needs to know, and the two tables that most of them show."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from crewsched.model import Clock, Crew, Fault, Plan, Problem, duration_label
from crewsched.model.fault import PRIORITY_NAMES
from crewsched.model.legs import legs_of
from crewsched.model.likely import Forecast
from crewsched.model.outage import CUT_OFF, Closure

Cell = str | int | float | datetime | None
Sheet = list[tuple[Cell, ...]]
"""Rows, the header first."""


@dataclass(frozen=True, kw_only=True)
class Handout:
    """All that run sheets and the other exports are made from.

    `status` has the faults that a crew has set out for. With `roads`, estimates are marked.
    """

    title: str
    provenance: str
    clock: Clock
    problem: Problem
    plan: Plan
    crews: tuple[Crew, ...]
    forecast: Forecast
    now: int = 0
    status: Mapping[str, str] = field(default_factory=dict)
    closed: tuple[Closure, ...] = ()
    links: Mapping[str, str] = field(default_factory=dict)  # to each crew's phone page
    roads: bool = False
    lines: Mapping[str, str] = field(default_factory=dict)

    def status_of(self, fault_id: str) -> str:
        return self.status.get(
            fault_id, "planned" if fault_id in self.plan.job_of else "unassigned"
        )

    def estimated_drives(self) -> set[str]:
        """The faults whose drive should have come from the road server, and did not."""
        legs = legs_of(self.problem, self.plan, self.crews) if self.roads else ()
        by_road = self.problem.travel.by_road
        return {leg.job.fault_id for leg in legs if not by_road(leg.origin, leg.destination)}

    def limits_of(self, fault: Fault) -> Iterator[str]:
        """Its deadline and its earlier stage, in a sentence each."""
        if fault.due_minute is not None:
            late = self.plan.late.get(fault.fault_id)
            missed = f", and {duration_label(late)} late" if late else ""
            yield f"Due {self.clock.label(fault.due_minute)}{missed}."
        if fault.after in self.problem.faults:
            yield f"After fault {fault.after}."

    def schedule(self) -> Sheet:
        header = (
            "crew_id stop fault_id status depart start finish restored depart_time start_time "
            "finish_time restored_time repair_minutes customers priority lat lon notes remarks "
            "town feeder address"
        )
        return [tuple(header.split()), *self._schedule_rows()]

    def _schedule_rows(self) -> Iterator[tuple[Cell, ...]]:
        plan, estimated = self.plan, self.estimated_drives()
        stops = [(job.fault_id, n) for jobs in plan.jobs.values() for n, job in enumerate(jobs, 1)]
        others = ((fault_id, None) for fault_id in (*self.problem.attended, *plan.unassigned))
        for fault_id, stop in (*stops, *others):
            fault, job = self.problem.faults[fault_id], plan.job_of.get(fault_id)
            times = (job.depart, job.start, job.finish) if job else (None, None, None)
            minutes = (*times, plan.restored.get(fault_id))
            remarks = (
                self._why_no_etr(fault_id),
                *self.limits_of(fault),
                "Repair time is assumed." if fault.assumed else None,
                "Drive is an estimate." if fault_id in estimated else None,
            )
            yield (
                *(job.crew_id if job else None, stop, fault_id, self.status_of(fault_id)),
                *(*minutes, *map(self._time, minutes)),
                *(fault.repair_minutes, fault.customers, PRIORITY_NAMES[fault.priority]),
                *(fault.lat, fault.lon, fault.notes, " ".join(filter(None, remarks))),
                *(fault.town, fault.feeder, fault.address),
            )

    def etrs(self) -> Sheet:
        """The likely range is from the 10th to the 90th percentile."""
        header = (
            "fault_id customers priority status etr likely_from likely_until lat lon remarks "
            "town feeder"
        )
        return [tuple(header.split()), *self._etr_rows()]

    def _etr_rows(self) -> Iterator[tuple[Cell, ...]]:
        for id_, fault in self.problem.faults.items():
            likely = self.forecast.restored.get(id_)
            minutes = (self.forecast.etrs[id_], likely.early, likely.late) if likely else [None] * 3
            yield self._etr_row(fault, self.status_of(id_), minutes, self._why_no_etr(id_))
        for fault, minute, status in self.closed:
            yield self._etr_row(fault, status, [minute] * 3, "")

    def _etr_row(
        self, fault: Fault, status: str, minutes: Iterable[int | None], remark: str
    ) -> tuple[Cell, ...]:
        return (
            *(fault.fault_id, fault.customers, PRIORITY_NAMES[fault.priority], status),
            *map(self._time, minutes),
            *(fault.lat, fault.lon, remark, fault.town, fault.feeder),
        )

    def _why_no_etr(self, fault_id: str) -> str:
        return "" if fault_id in self.plan.restored else self.plan.unassigned.get(fault_id, CUT_OFF)

    def _time(self, minute: int | None) -> datetime | None:
        return None if minute is None else self.clock.at(minute).replace(second=0, microsecond=0)
