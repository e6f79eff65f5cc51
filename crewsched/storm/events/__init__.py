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
from crewsched.storm.events.crews import CenterAdded, CrewAdded, CrewsEdited, ServiceChanged
from crewsched.storm.events.dispatching import (
    CrewDiverted,
    CrewPulled,
    CrewSent,
    EtrsGiven,
    PlanAdjusted,
)
from crewsched.storm.events.faults import (
    EstimateRevised,
    FaultAdded,
    FaultCancelled,
    FaultEdited,
    GuessesRescaled,
)
from crewsched.storm.events.feed import ExportReconciled
from crewsched.storm.events.orders import OrderAcknowledged, PhonesHeard
from crewsched.storm.events.phones import CrewReported, ReportSetAside
from crewsched.storm.events.plans import FaultMoved, PlanAccepted, PlanKept
from crewsched.storm.events.publishing import EtrsPublished
from crewsched.storm.events.reports import (
    Arrived,
    ArrivedInstead,
    Finished,
    FinishedByOthers,
    finishing,
)
from crewsched.storm.events.several import Several, together
from crewsched.storm.events.stages import CauseRuled, MadeSafe, TreeCrewNeeded
from crewsched.storm.events.tickets import Joined, Reopened
from crewsched.storm.state import Storm, work
from crewsched.storm.state.stages import keep_stages_in_order

__all__ = [
    "EVERYTHING",
    "AnyEvent",
    "Arrived",
    "ArrivedInstead",
    "CauseRuled",
    "CenterAdded",
    "ClockAdvanced",
    "CrewAdded",
    "CrewDiverted",
    "CrewPulled",
    "CrewReported",
    "CrewSent",
    "CrewsEdited",
    "EstimateRevised",
    "EtrsGiven",
    "EtrsPublished",
    "Event",
    "ExportReconciled",
    "FaultAdded",
    "FaultCancelled",
    "FaultEdited",
    "FaultMoved",
    "Finished",
    "FinishedByOthers",
    "FollowUp",
    "GuessesRescaled",
    "Joined",
    "MadeSafe",
    "OrderAcknowledged",
    "PhonesHeard",
    "PlanAccepted",
    "PlanAdjusted",
    "PlanKept",
    "Reopened",
    "ReportSetAside",
    "RoadTimesFetched",
    "RoadTimesReplaced",
    "ServiceChanged",
    "SettingsChanged",
    "Several",
    "StormStarted",
    "TreeCrewNeeded",
    "Undone",
    "after",
    "apply",
    "finishing",
    "together",
]

FollowUp = PlanAdjusted | EtrsGiven
"""What the program does by itself."""

AnyEvent = (
    (StormStarted | ClockAdvanced | SettingsChanged | RoadTimesFetched | RoadTimesReplaced | Undone)
    | (EstimateRevised | FaultEdited | FaultAdded | FaultCancelled)
    | (Arrived | ArrivedInstead | Finished | CrewAdded | CrewsEdited | ServiceChanged)
    | (PlanAccepted | PlanKept | FaultMoved | CrewPulled | GuessesRescaled | FollowUp)
    | (FinishedByOthers | CrewReported | CrewSent | CenterAdded | Several)
    | (ExportReconciled | ReportSetAside | Reopened | Joined | EtrsPublished)
    | (CauseRuled | MadeSafe | TreeCrewNeeded | OrderAcknowledged | PhonesHeard | CrewDiverted)
)


def apply(storm: Storm, event: Event) -> None:
    event.apply(storm)
    keep_stages_in_order(storm)
    work.unassign_impassable(storm)
    if not event.keeps_bound:
        storm.lower_bound = 0


def after(storm: Storm, *events: Event) -> Storm:
    """A copy of `storm`, as it would be after `events`."""
    storm = storm.copy()
    for event in events:
        apply(storm, event)
    return storm
