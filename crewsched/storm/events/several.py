"""Many changes as one."""

from crewsched.storm.events.base import Event
from crewsched.storm.events.crews import CenterAdded, CrewAdded, CrewsEdited, ServiceChanged
from crewsched.storm.events.dispatching import CrewSent
from crewsched.storm.events.faults import EstimateRevised, FaultCancelled, FaultEdited
from crewsched.storm.events.plans import FaultMoved
from crewsched.storm.events.reports import Finished, FinishedByOthers
from crewsched.storm.state import Storm

Part = (
    EstimateRevised | FaultEdited | FaultMoved | FaultCancelled | Finished | FinishedByOthers
) | (CenterAdded | CrewAdded | CrewsEdited | ServiceChanged | CrewSent)


class Several(Event, frozen=True, tag="several"):
    """Many changes as one.

    All of `parts` take effect or none does, and one undo takes them all back.
    """

    summary: str
    parts: tuple[Part, ...]

    @property
    def decides(self) -> bool:
        return any(part.decides for part in self.parts)

    @property
    def newcomers(self) -> int:
        return sum(part.newcomers for part in self.parts)

    def apply(self, storm: Storm) -> None:
        for part in self.parts:
            part.apply(storm)

    def describe(self) -> str:
        return self.summary

    def remarks(self) -> list[tuple[str, str]]:
        return [remark for part in self.parts for remark in part.remarks()]

    def subjects(self) -> tuple[str, ...]:
        return tuple(subject for part in self.parts for subject in part.subjects())


def together(summary: str, parts: list[Part]) -> Part | Several:
    return parts[0] if len(parts) == 1 else Several(summary, tuple(parts))
