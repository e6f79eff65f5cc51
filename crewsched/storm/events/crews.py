"""Events about crews."""

from crewsched.model import Center, Crew, InputError
from crewsched.model.scenario import MAX_CREWS
from crewsched.storm.events.base import Event
from crewsched.storm.state import CrewState, Storm, work


class CenterAdded(Event, frozen=True, tag="center_added"):
    center: Center

    def apply(self, storm: Storm) -> None:
        if self.center.center_id in storm.centers:
            raise InputError(f"There is already a center {self.center.center_id}.")
        storm.centers[self.center.center_id] = self.center

    def describe(self) -> str:
        return f"Added center {self.center.label}"

    def subjects(self) -> tuple[str, ...]:
        return (self.center.place.key,)


class CrewAdded(Event, frozen=True, tag="crew_added"):
    newcomers = 1
    crew: Crew

    def apply(self, storm: Storm) -> None:
        if self.crew.crew_id in storm.crews:
            raise InputError(f"There is already a crew {self.crew.crew_id}.")
        if self.crew.center_id not in storm.centers:
            raise InputError(f"There is no center {self.crew.center_id}.")
        if len(storm.crews) >= MAX_CREWS:
            raise InputError(f"A storm can have {MAX_CREWS:,} crews at most.")
        storm.put(CrewState.starting(_on_the_clock(self.crew, storm), storm.centers))

    def describe(self) -> str:
        return f"Added crew {self.crew.crew_id}"

    def subjects(self) -> tuple[str, ...]:
        return (_crew_key(self.crew.crew_id),)


class CrewsEdited(Event, frozen=True, tag="crews_edited"):
    """New skills, hours, centers or districts. Queued faults that no longer suit go back."""

    crews: tuple[Crew, ...]

    def apply(self, storm: Storm) -> None:
        for crew in self.crews:
            state = storm.crew(crew.crew_id)
            if crew.center_id not in storm.centers:
                raise InputError(f"There is no center {crew.center_id}.")
            storm.put(state.changed_to(_on_the_clock(crew, storm), storm.centers, storm.now))
            work.unassign(storm, (id_ for id_ in state.queue if not storm.suits(crew, id_)))

    def describe(self) -> str:
        whose = (
            f"crew {self.crews[0].crew_id}" if len(self.crews) == 1 else f"{len(self.crews)} crews"
        )
        return f"Changed {whose}"

    def subjects(self) -> tuple[str, ...]:
        return tuple(_crew_key(crew.crew_id) for crew in self.crews)


class ServiceChanged(Event, frozen=True, tag="service_changed"):
    crew_id: str
    in_service: bool

    def apply(self, storm: Storm) -> None:
        state = storm.crew(self.crew_id)
        if state.in_service == self.in_service:
            raise InputError(f"Crew {self.crew_id} is already {self._where}.")
        if storm.rules.keeps_work and state.current and state.current.start < storm.now:
            work.interrupt(storm, state.current)
        work.unassign(storm, [*state.queue, *([state.current.fault_id] if state.current else [])])
        storm.put(storm.crew(self.crew_id).serving(in_service=self.in_service))

    def describe(self) -> str:
        return f"Put crew {self.crew_id} {self._where}"

    def subjects(self) -> tuple[str, ...]:
        return (_crew_key(self.crew_id),)

    @property
    def _where(self) -> str:
        return "in service" if self.in_service else "out of service"


def _on_the_clock(crew: Crew, storm: Storm) -> Crew:
    return crew.keeping_to(storm.clock) if storm.rules.keeps_shift_hours else crew


def _crew_key(crew_id: str) -> str:
    return f"crew:{crew_id}"
