"""A plan as drives from place to place, for maps."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import polyline

from crewsched.model.crew import Crew
from crewsched.model.place import Place
from crewsched.model.plan import Job, Plan
from crewsched.model.problem import Problem


class Leg(NamedTuple):
    """The drive to `job`, or home after it."""

    origin: Place
    destination: Place
    job: Job

    @property
    def key(self) -> str:
        return ";".join(f"{end.lat:.6f},{end.lon:.6f}" for end in (self.origin, self.destination))

    def path(self, lines: Mapping[str, str]) -> list[tuple[float, float]]:
        """(lat, lon) along the road if `lines` has this leg's, otherwise straight."""
        road = polyline.decode(lines[self.key]) if self.key in lines else []
        return [
            (self.origin.lat, self.origin.lon),
            *road,
            (self.destination.lat, self.destination.lon),
        ]


def visits_of(problem: Problem, plan: Plan, crew_id: str) -> list[Job]:
    """A crew's jobs in order, with the visits that were cut short among them."""
    cut_short = [visit.as_job for visit in problem.interrupted if visit.crew_id == crew_id]
    return sorted([*cut_short, *plan.jobs.get(crew_id, ())], key=lambda job: job.depart)


def legs_of(problem: Problem, plan: Plan, crews: Iterable[Crew]) -> Iterator[Leg]:
    """The drive to each of the plan's jobs."""
    for crew in crews:
        place, visits = crew.first_place(problem.centers), visits_of(problem, plan, crew.crew_id)
        for job in visits:
            origin, place = place, problem.faults[job.fault_id].place
            if plan.job_of.get(job.fault_id) is job:
                yield Leg(origin, place, job)
        if visits and problem.return_to_center:
            yield Leg(place, problem.home(crew), visits[-1])
