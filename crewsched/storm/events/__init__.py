"""Everything that can happen to a storm."""

from crewsched.storm.events.base import EVERYTHING, Event
from crewsched.storm.events.course import (
    ClockAdvanced,
    RoadTimesFetched,
    RoadTimesReplaced,
    SettingsChanged,
    StormStarted,
    Undone,
)
from crewsched.storm.events.crews import CrewAdded, CrewsEdited, ServiceChanged
from crewsched.storm.events.dispatching import CrewPulled, EtrsGiven, PlanAdjusted
from crewsched.storm.events.faults import (
    EstimateRevised,
    ExportMerged,
    FaultAdded,
    FaultCancelled,
    FaultEdited,
    GuessesRescaled,
)
from crewsched.storm.events.plans import FaultMoved, PlanAccepted, PlanKept
from crewsched.storm.events.reports import Arrived, ArrivedInstead, Finished
from crewsched.storm.state import Storm

__all__ = [
    "EVERYTHING",
    "AnyEvent",
    "Arrived",
    "ArrivedInstead",
    "ClockAdvanced",
    "CrewAdded",
    "CrewPulled",
    "CrewsEdited",
    "EstimateRevised",
    "EtrsGiven",
    "Event",
    "ExportMerged",
    "FaultAdded",
    "FaultCancelled",
    "FaultEdited",
    "FaultMoved",
    "Finished",
    "FollowUp",
    "GuessesRescaled",
    "PlanAccepted",
    "PlanAdjusted",
    "PlanKept",
    "RoadTimesFetched",
    "RoadTimesReplaced",
    "ServiceChanged",
    "SettingsChanged",
    "StormStarted",
    "Undone",
    "after",
    "apply",
]

FollowUp = PlanAdjusted | EtrsGiven
"""What the program does by itself."""

AnyEvent = (
    (StormStarted | ClockAdvanced | SettingsChanged | RoadTimesFetched | RoadTimesReplaced | Undone)
    | (EstimateRevised | FaultEdited | FaultAdded | FaultCancelled | ExportMerged)
    | (Arrived | ArrivedInstead | Finished | CrewAdded | CrewsEdited | ServiceChanged)
    | (PlanAccepted | PlanKept | FaultMoved | CrewPulled | GuessesRescaled | FollowUp)
)


def apply(storm: Storm, event: Event) -> None:
    event.apply(storm)
    if not event.keeps_bound:
        storm.lower_bound = 0


def after(storm: Storm, *events: Event) -> Storm:
    """A copy of `storm`, as it would be after `events`."""
    storm = storm.copy()
    for event in events:
        apply(storm, event)
    return storm
