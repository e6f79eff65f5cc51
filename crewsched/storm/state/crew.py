"""What one crew has done, is doing and is to do next."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from crewsched.model import Center, Crew, Job, Place
from crewsched.model.place import unwrapped

Confirmed = Literal["", "leaving", "arrived"]
_FIX_LASTS_MINUTES = 20


class Hold(NamedTuple):
    """What a crew had of a fault: its `job`, and where and how, or its `position` in the queue."""

    crew_id: str
    position: int = 0
    job: Job | None = None
    place: Place | None = None
    origin: Place | None = None
    confirmed: Confirmed = ""


class Order(NamedTuple):
    """To go to a fault or, with none, to stop; with the minutes at which it got so far."""

    fault_id: str
    sent: int
    seen: int | None = None
    acknowledged: int | None = None
    instead_of: str = ""  # the fault that the crew knew of, and is to leave

    @classmethod
    def none(cls, minute: int) -> "Order":
        """The crew knows that it has nothing to do."""
        return cls("", minute, minute, minute)

    def seen_at(self, minute: int) -> "Order":
        return self._replace(seen=minute) if self.seen is None else self

    def acknowledged_at(self, minute: int) -> "Order":
        if self.acknowledged is not None:
            return self
        return self._replace(
            seen=minute if self.seen is None else min(self.seen, minute), acknowledged=minute
        )


class Fix(NamedTuple):
    """Where a crew's phone was."""

    lat: float
    lon: float
    minute: int

    @property
    def place(self) -> Place:
        return Place("", self.lat, self.lon)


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
    origin: Place | None = None  # where it set out from, or was last seen on the way
    confirmed: Confirmed = ""  # of its current job, by a report and not by the plan
    heard: Order | None = None  # the last that its phone showed, once that has been in touch
    fix: Fix | None = None

    @classmethod
    def starting(cls, crew: Crew, centers: Mapping[str, Center]) -> "CrewState":
        return cls(crew, crew.first_place(centers))

    def current_fix(self, now: int) -> Fix | None:
        """Its last position, unless that is so old that the plan tells more."""
        return self.fix if self.fix and now - self.fix.minute <= _FIX_LASTS_MINUTES else None

    def with_queue(self, *parts: Iterable[str]) -> "CrewState":
        return replace(self, queue=tuple(fault_id for part in parts for fault_id in part))

    def setting_out(self, job: Job, place: Place) -> "CrewState":
        """For the first fault in its queue."""
        return replace(
            self, place=place, current=job, queue=self.queue[1:], origin=self.place, confirmed=""
        )

    def on(self, job: Job, place: Place | None = None) -> "CrewState":
        return replace(self, current=job, place=place or self.place)

    def confirming(self, confirmed: Confirmed) -> "CrewState":
        return replace(self, confirmed=confirmed)

    def hearing(self, order: Order) -> "CrewState":
        return replace(self, heard=order)

    def seen_at(self, fix: Fix) -> "CrewState":
        return replace(self, fix=fix)

    def standing_at(self, place: Place) -> "CrewState":
        return replace(self, place=place)

    def coming_from(self, place: Place) -> "CrewState":
        return replace(self, origin=place)

    def on_the_road(self, lat: float, lon: float) -> Place:
        return Place(f"road:{self.crew.crew_id}", lat, unwrapped(lon, 0))

    def serving(self, *, in_service: bool) -> "CrewState":
        return replace(self, in_service=in_service)

    def changed_to(self, crew: Crew, centers: Mapping[str, Center], now: int) -> "CrewState":
        """A crew that is at home moves with its center, and its job's end with its hours."""
        place, job = self.place, self.current
        if place == self.crew.first_place(centers):
            place = crew.first_place(centers)
        if job and job.finish > now:
            since = max(job.start, now)
            left = self.crew.minutes_on_duty(since, job.finish)
            job = replace(job, finish=crew.after_working(since, left))
        return replace(self, crew=crew, place=place, current=job)

    def hold_on(self, fault_id: str) -> Hold:
        crew_id, job = self.crew.crew_id, self.current
        if job and job.fault_id == fault_id:
            return Hold(crew_id, 0, job, self.place, self.origin, self.confirmed)
        return Hold(crew_id, self.queue.index(fault_id))

    def back_on(self, hold: Hold) -> "CrewState":
        place = hold.place or self.place
        return replace(
            self, current=hold.job, place=place, origin=hold.origin, confirmed=hold.confirmed
        )

    def job_done(self, fault_id: str) -> Job:
        return next(job for job in self.done if job.fault_id == fault_id)

    def disowning(self, job: Job) -> "CrewState":
        """That job was not finished after all."""
        return replace(self, done=tuple(other for other in self.done if other != job))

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
        since = max(job.depart, self.fix.minute if self.fix else 0) if job else now
        if job and origin and now <= since and now < job.start:
            place = origin
        elif job and origin and now < job.start:
            share = (now - since) / (job.start - since)
            lat = origin.lat + share * (place.lat - origin.lat)
            lon = origin.lon + share * (unwrapped(place.lon, origin.lon) - origin.lon)
            place = self.on_the_road(lat, lon)
        return replace(self, place=place, current=None, free_minute=now)

    def without(self, fault_id: str) -> "CrewState":
        return replace(self, queue=tuple(queued for queued in self.queue if queued != fault_id))
