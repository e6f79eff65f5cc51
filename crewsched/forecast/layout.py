"""A plan, and the faults that new ones will be like, as the arrays that `playing` reads."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from crewsched.forecast.playing import CREW, JOB
from crewsched.model import Fault, Job, Problem
from crewsched.solvers.search.layout import NEVER, NOBODY, Records


class Layout:
    """A plan as arrays, for playing its futures.

    `planned` has a record for each of `jobs`, and `models` one for each of `seen`. `allowed` has a
    row for each kind of job, and a column for each crew. After ours come the `others`: crews that
    the feed shows at those faults, and that will go on to more.
    """

    def __init__(
        self,
        problem: Problem,
        jobs: Sequence[Job],
        seen: Sequence[Fault],
        others: Sequence[Fault],
        now: int,
    ) -> None:
        self._problem, self.now = problem, now
        self._column_of = {start.crew.crew_id: n for n, start in enumerate(problem.starts)}
        faults = [problem.faults[job.fault_id] for job in jobs]
        self.planned, self.models = np.zeros(len(faults), JOB), np.zeros(len(seen), JOB)
        self.crews = np.zeros(len(problem.starts) + len(others), CREW)
        self._describe(self.planned, faults, as_new=False)
        self._describe(self.models, seen, as_new=True)
        self._time(jobs)
        self._staff()
        self._place([*faults, *seen], others)
        ours = self._sort_into_kinds(faults, seen)
        anybody = np.repeat(ours.all(axis=1, keepdims=True), len(others), axis=1)
        self.allowed = np.hstack([ours, anybody])
        staying = np.asarray(self.allowed[:, self.crews["leaves"] == NEVER].any(axis=1))
        for records in (self.planned, self.models):
            records["may_overstay"] = ~staying[records["kind"]]

    def _describe(self, records: Records, faults: Sequence[Fault], *, as_new: bool) -> None:
        problem = self._problem
        behind, levels = ({}, {}) if as_new else (problem.worth, problem.urgency)
        records["customers"] = [behind.get(f.fault_id, f.customers) for f in faults]
        records["urgency"] = [levels.get(f.fault_id, f.priority) for f in faults]
        records["estimate"] = [max(1, fault.repair_minutes) for fault in faults]
        records["reported"] = [fault.reported_minute for fault in faults]
        records["crew"] = records["after"] = NOBODY
        records["finish"] = NEVER

    def _time(self, jobs: Sequence[Job]) -> None:
        planned, starts, now = self.planned, self._problem.starts, self.now
        fixed = {job.fault_id for job in self._problem.fixed}
        columns = planned["crew"] = [self._column_of[job.crew_id] for job in jobs]
        planned["drive"] = [
            starts[column].crew.minutes_on_duty(max(job.depart, now), job.start)
            for job, column in zip(jobs, columns, strict=True)
        ]
        planned["depart"] = [job.depart for job in jobs]
        planned["patience"] = [(job.depart + job.finish) // 2 for job in jobs]
        planned["settled"] = [job.fault_id in fixed or job.depart <= now for job in jobs]
        self._order_stages(jobs)

    def _order_stages(self, jobs: Sequence[Job]) -> None:
        problem, planned = self._problem, self.planned
        row_of = {job.fault_id: row for row, job in enumerate(jobs)} if problem.stages else {}
        for fault_id in filter(row_of.__contains__, problem.stages.in_order):
            job, earlier = planned[row_of[fault_id]], problem.faults[fault_id].after or ""
            if earlier in row_of and fault_id not in problem.settled:
                job["after"], job["settled"] = row_of[earlier], False
                job["depart"] = max(job["depart"], planned[row_of[earlier]]["depart"] + 1)
            elif earlier in problem.attended:
                job["reported"] = max(job["reported"], problem.attended[earlier] - job["drive"])

    def _staff(self) -> None:
        problem, crews = self._problem, self.crews
        busy = {job.crew_id for job in problem.fixed if job.finish > self.now}
        crews["leaves"] = NEVER
        for record, start in zip(crews, problem.starts, strict=False):
            crew = start.crew
            # A busy crew starts from now, as its fixed jobs are played too.
            free = max(self.now, crew.available_minute) if crew.crew_id in busy else start.minute
            record["free"], record["available"] = free, crew.available_minute
            record["work"], record["rest"] = crew.shift or (0, 0)
            record["changes"], record["later"] = crew.clock_change
            record["leaves"] = NEVER if crew.leaves_minute is None else crew.leaves_minute

    def _place(self, faults: Sequence[Fault], others: Sequence[Fault]) -> None:
        """Distances are stretched to fit the plan's own drives, which may be road times."""
        places = [*(fault.place for fault in faults), *(s.place for s in self._problem.starts)]
        places += [fault.place for fault in others]
        if not places:
            return
        points, planned = self._problem.travel.flattened(places), self.planned
        onward = np.flatnonzero((np.diff(planned["crew"]) == 0) & (planned["settled"][1:] == 0)) + 1
        if flat := np.abs(points[onward] - points[onward - 1]).sum():
            points *= planned["drive"][onward].sum() / flat
        parts = np.split(points, [len(planned), len(faults)])
        for records, part in zip((planned, self.models, self.crews), parts, strict=True):
            records["x"], records["y"] = part.T

    def _sort_into_kinds(self, faults: Sequence[Fault], seen: Sequence[Fault]) -> NDArray[np.bool_]:
        problem = self._problem
        self.planned["kind"], rows = problem.kinds(problem.starts, faults)
        kinds, new_rows = replace(problem, pins={}, declined={}).kinds(problem.starts, seen)
        self.models["kind"] = [len(rows) + kind for kind in kinds]
        return np.concatenate([rows, new_rows])
