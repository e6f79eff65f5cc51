"""When each job of a route begins and ends."""

from bisect import bisect
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence

from crewsched.model.crew import Crew
from crewsched.model.fault import Fault
from crewsched.model.plan import Job
from crewsched.model.problem import CrewStart, Problem
from crewsched.model.travel import IMPASSABLE, Travel


def time_job(crew: Crew, free_minute: int, drive: int, fault: Fault, released: int = 0) -> Job:
    """The work cannot start until it is `released`, and the crew leaves only in time for that."""
    ready = max(free_minute, fault.reported_minute)
    arrive, finish = ready + drive, ready + drive + fault.repair_minutes
    if released <= arrive and crew.after_working(ready, finish - ready) == finish:  # no pause
        return Job(fault.fault_id, crew.crew_id, ready, arrive, finish)
    arrive = crew.after_working(ready, drive)
    if arrive < released:
        departures, arrive = range(ready, released + 1), released
        ready = departures[
            bisect(departures, arrive, key=lambda m: crew.after_working(m, drive)) - 1
        ]
    finish = crew.after_working(arrive, fault.repair_minutes)
    # Work of no length needs no time on duty, so it does not wait for a rest to end.
    depart = min(crew.next_on_duty(ready), finish)
    start = min(crew.next_on_duty(arrive), finish)
    return Job(fault.fault_id, crew.crew_id, depart, start, finish)


def time_route(start: CrewStart, faults: Iterable[Fault], travel: Travel) -> Iterator[Job]:
    """As if no stop waited for another crew, and this one never left."""
    place, minute = start.place, start.minute
    for fault in faults:
        destination = fault.place
        job = time_job(start.crew, minute, travel.minutes(place, destination), fault)
        yield job
        place, minute = destination, job.finish


def time_routes(problem: Problem, routes: Mapping[str, Sequence[Fault]]) -> dict[str, list[Job]]:
    """The jobs of each crew, without those that it cannot do.

    Those are the ones that would end after it leaves, or whose earlier stage never comes first.
    """
    if not problem.has_limits:
        return {
            start.crew.crew_id: list(time_route(start, routes[start.crew.crew_id], problem.travel))
            for start in problem.starts
        }
    return _Timetable(problem, routes).jobs


class _Timetable:
    def __init__(self, problem: Problem, routes: Mapping[str, Sequence[Fault]]) -> None:
        self.jobs: dict[str, list[Job]] = {crew_id: [] for crew_id in routes}
        self._problem, self._finish = problem, dict(problem.settled)
        self._free = {start.crew.crew_id: start for start in problem.starts}
        self._to_come = {fault.fault_id for route in routes.values() for fault in route}
        left = {crew_id: deque(route) for crew_id, route in routes.items() if route}
        while left:
            before = len(self._to_come)
            for crew_id, route in left.items():
                while route and route[0].after not in self._to_come:
                    self._take(crew_id, route.popleft())
            if len(self._to_come) == before:  # crews wait for each other in a circle
                self._to_come.remove(left[self._in_the_circle(left)].popleft().fault_id)
            left = {crew_id: route for crew_id, route in left.items() if route}

    def _take(self, crew_id: str, fault: Fault) -> None:
        self._to_come.remove(fault.fault_id)
        start, earlier = self._free[crew_id], self._problem.stages.earlier.get(fault.fault_id)
        drive = self._problem.travel.minutes(start.place, place := fault.place)
        if drive >= IMPASSABLE or (earlier and earlier not in self._finish):
            return
        released = self._finish[earlier] if earlier else 0
        job = time_job(start.crew, start.minute, drive, fault, released)
        if start.crew.stays_until(job.finish):
            self.jobs[crew_id].append(job)
            self._finish[fault.fault_id] = job.finish
            self._free[crew_id] = CrewStart(start.crew, place, job.finish)

    @staticmethod
    def _in_the_circle(left: Mapping[str, Sequence[Fault]]) -> str:
        crew_of = {fault.fault_id: crew_id for crew_id, route in left.items() for fault in route}
        crew_id, met = next(iter(left)), set()
        while crew_id not in met:
            met.add(crew_id)
            crew_id = crew_of[str(left[crew_id][0].after)]
        return crew_id
