"""What one crew has done, is doing and is to do next."""

from dataclasses import dataclass, replace

from crewsched.model import Crew, Job, Place


@dataclass(frozen=True, slots=True)
class CrewState:
    """`place` is where `current` is, or else where the crew is free from `free_minute` on.

    A job is `current` from the minute after the crew sets out, and cannot be re-planned.
    """

    crew: Crew
    place: Place
    free_minute: int = 0
    done: tuple[Job, ...] = ()
    current: Job | None = None
    queue: tuple[str, ...] = ()
    in_service: bool = True

    def having_finished(self, job: Job) -> "CrewState":
        return replace(self, done=(*self.done, job), current=None, free_minute=job.finish)

    def called_off(self, now: int) -> "CrewState":
        """A crew on the road is taken to stop at the fault that it was driving to."""
        if self.current is None:
            return self
        return replace(self, current=None, free_minute=max(now, self.current.start))

    def without(self, fault_id: str) -> "CrewState":
        return replace(self, queue=tuple(queued for queued in self.queue if queued != fault_id))
