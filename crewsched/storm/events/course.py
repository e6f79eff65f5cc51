"""Events about the storm as a whole."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from crewsched.model import InputError, Scenario, TravelTable, count_label, duration_label
from crewsched.model.errors import MAX_MINUTES, check_whole
from crewsched.storm.events.base import Event
from crewsched.storm.state import Settings, Storm
from crewsched.storm.state.origin import Origin
from crewsched.storm.state.passage_of_time import advance_to


class StormStarted(Event, frozen=True, tag="storm_started"):
    scenario: Scenario
    settings: Settings
    live: bool
    origin: Origin | None = None

    def apply(self, storm: Storm) -> None:
        raise InputError("The storm has already started.")

    def describe(self) -> str:
        kind = "live storm" if self.live else "drill"
        return f"Started a {kind} with {count_label(len(self.scenario.faults), 'fault')}"

    def subjects(self) -> tuple[str, ...]:
        return ()


class ClockAdvanced(Event, frozen=True, tag="clock_advanced"):
    keeps_bound = True
    minutes: int

    def apply(self, storm: Storm) -> None:
        if storm.live:
            raise InputError("A live storm runs on the real clock, which cannot be advanced.")
        check_whole("minutes", self.minutes, low=1, high=MAX_MINUTES - storm.now)
        advance_to(storm, storm.now + self.minutes)

    def describe(self) -> str:
        return f"Advanced the clock by {duration_label(self.minutes)}"

    def subjects(self) -> tuple[str, ...]:
        return ("clock",)


class SettingsChanged(Event, frozen=True, tag="settings_changed"):
    keeps_bound = True
    settings: Settings

    @classmethod
    def setting(cls, **changes: Any) -> Callable[[Storm], "SettingsChanged"]:
        """Changes these, and leaves the others as they are by then."""
        return lambda storm: cls(replace(storm.settings, **changes))

    def apply(self, storm: Storm) -> None:
        storm.settings = self.settings

    def describe(self) -> str:
        new = self.settings
        return (
            f"Changed the settings: every {duration_label(new.interval)}, "
            f"objective {new.objective}, "
            f"error {new.sigma:.0%}, margin {'on' if new.hedge else 'off'}, "
            f"roads {'on' if new.roads else 'off'}, "
            f"adjustments {'automatic' if new.automatic else 'proposed'}, "
            f"crews leave {'when sent' if new.explicit else 'as planned'}"
        )

    def subjects(self) -> tuple[str, ...]:
        return ("settings",)


class RoadTimesFetched(Event, frozen=True, tag="road_times_fetched"):
    tables: tuple[TravelTable, ...]

    def apply(self, storm: Storm) -> None:
        storm.travel = storm.travel.with_tables(*self.tables)

    def describe(self) -> str:
        return f"Fetched {sum(table.minutes.size for table in self.tables):,} road times"

    def subjects(self) -> tuple[str, ...]:
        return ()


class RoadTimesReplaced(RoadTimesFetched, frozen=True, tag="road_times_replaced"):
    def apply(self, storm: Storm) -> None:
        given = tuple(table for table in storm.travel.tables if not table.from_roads)
        storm.travel = replace(storm.travel, tables=given + self.tables)

    def describe(self) -> str:
        return f"{super().describe()}, in place of the earlier ones"


class Undone(Event, frozen=True, tag="undone"):
    """An earlier change is taken back. The fold skips the entry with this number."""

    decides = True
    number: int

    def apply(self, storm: Storm) -> None:
        pass

    def describe(self) -> str:
        return f"Undid change {self.number}"

    def subjects(self) -> tuple[str, ...]:
        return ()
