"""What one crew has done, is doing and is to do next."""

from dataclasses import dataclass, replace
from typing import Literal

from crewsched.model import Crew, Job, Place
from crewsched.model.place import unwrapped


@dataclass(frozen=True, slots=True)
class CrewState:
    """A crew's jobs: those `done`, the `current` one, and its `queue` of fault ids.

    A job is current from the minute after the crew sets out, and cannot be re-planned. `place` is
    where that job is, or else where the crew is free from `free_minute` on.
    """

    crew: Crew
    place: Place
    free_minute: int = 0
    done: tuple[Job, ...] = ()
    current: Job | None = None
    queue: tuple[str, ...] = ()
    in_service: bool = True
    origin: Place | None = None  # where it set out from
    confirmed: Literal["", "leaving", "arrived"] = ""  # of its current job, by the crew itself

    def having_finished(self, job: Job) -> "CrewState":
        return replace(self, done=(*self.done, job), current=None, free_minute=job.finish)

    def called_off(self, now: int) -> "CrewState":
        """A crew on the road is taken to stop at the fault that it was driving to."""
        if self.current is None:
            return self
        return replace(self, current=None, free_minute=max(now, self.current.start))

    def turned_round(self, now: int) -> "CrewState":
        """Free at once: where it is working, or as far along the way as it has come."""
        job, place, origin = self.current, self.place, self.origin
        if job and origin and now <= job.depart and now < job.start:
            place = origin
        elif job and origin and now < job.start:
            share = (now - job.depart) / (job.start - job.depart)
            lat = origin.lat + share * (place.lat - origin.lat)
            lon = origin.lon + share * (unwrapped(place.lon, origin.lon) - origin.lon)
            place = Place(f"road:{self.crew.crew_id}", lat, unwrapped(lon, 0))
        return replace(self, place=place, current=None, free_minute=now)

    def without(self, fault_id: str) -> "CrewState":
        return replace(self, queue=tuple(queued for queued in self.queue if queued != fault_id))
