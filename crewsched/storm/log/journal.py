"""A storm's entries, the state that they fold into, and which further entries are allowed."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Annotated

import msgspec

from crewsched.model import InputError
from crewsched.model.errors import check_whole
from crewsched.storm import events
from crewsched.storm.events import (
    AnyEvent,
    ClockAdvanced,
    Event,
    FollowUp,
    PhonesHeard,
    PlanAdjusted,
    StormStarted,
    Undone,
)
from crewsched.storm.log.formats import FORMAT, RetiredEvent, rules_of
from crewsched.storm.state import Storm
from crewsched.storm.state.passage_of_time import advance_to
from crewsched.storm.state.power import restore_power
from crewsched.storm.state.ticket import Remark

_CORRECTION_MINUTES = 15  # in a live storm, a slip this fresh can be undone whatever it set off
_STATES_KEPT = 20


class Entry(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """One change. Entries are numbered from 1. `minute` is the storm's; `recorded` is real time.

    `then` is what the program did about the event. It is stored with it, and undone with it.
    """

    number: int
    minute: Annotated[int, msgspec.Meta(ge=0)]
    author: str
    recorded: Annotated[datetime, msgspec.Meta(tz=True)]
    event: AnyEvent | RetiredEvent
    then: tuple[FollowUp, ...] = ()
    format: int = 1  # whose rules it was accepted under

    @property
    def adjustment(self) -> PlanAdjusted | None:
        return next((event for event in self.then if isinstance(event, PlanAdjusted)), None)

    @property
    def may_be_undone(self) -> bool:
        """By its kind. Later changes may still stand in the way."""
        return not isinstance(self.event, StormStarted | Undone | FollowUp | PhonesHeard)

    def describe(self) -> str:
        return ". ".join(event.describe() for event in (self.event, self.adjustment) if event)


class ConflictError(InputError):
    """Somebody else changed the same thing first."""


@dataclass(frozen=True)
class Journal:
    """A storm's log and its state. A few `earlier` states are kept, to make an undo quick."""

    entries: Sequence[Entry]
    storm: Storm
    earlier: tuple[Storm, ...] = ()

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> "Journal":
        if not (entries and isinstance(start := entries[0].event, StormStarted)):
            raise InputError("The log does not begin with the start of a storm.")
        storm = Storm.of(start.scenario, start.settings, live=start.live, origin=start.origin)
        storm.revision = 1
        _fold(storm, entries[1:], _undone(entries))
        return cls(entries, storm)

    def followed_up(self, follow_ups: tuple[FollowUp, ...]) -> "Journal":
        """With what the program did about the last entry, which is not stored yet."""
        entries = [*self.entries[:-1], msgspec.structs.replace(self.entries[-1], then=follow_ups)]
        return Journal(entries, events.after(self.storm, *follow_ups), self.earlier)

    def extended(self, more: Sequence[Entry]) -> "Journal":
        if not more:
            return self
        entries = [*self.entries, *more]
        undone = _undone(more)
        # A state that took in an earlier undo stays right, as an undo is never undone.
        states = [s for s in (*self.earlier, self.storm) if all(s.revision < n for n in undone)]
        if not states:
            return Journal.of(entries)
        storm = states[-1].copy()
        _fold(storm, entries[storm.revision :], _undone(entries[storm.revision :]))
        return Journal(entries, storm, tuple(states[-_STATES_KEPT:]))

    @cached_property
    def undone(self) -> set[int]:
        return _undone(self.entries)

    def storm_at(self, instant: datetime) -> Storm:
        """A live storm moves on with the real clock; a drill stays where it was left."""
        minute = self.storm.clock.minute_of(instant)
        if not self.storm.live or minute <= self.storm.now:
            return self.storm
        advance_to(storm := self.storm.copy(), minute)
        return storm

    def check_unseen(self, event: Event, seen: int, own: Collection[int] = ()) -> None:
        """Refuse `event` if it collides with an entry after number `seen`, other than `own`."""
        subjects = set(event.subjects())
        for entry in reversed(self.entries[seen:]):
            undo = entry.event if isinstance(entry.event, Undone) else None
            cause = self.entries[undo.number - 1].event if undo else entry.event
            collides = events.EVERYTHING in subjects or subjects.intersection(cause.subjects())
            if collides and entry.number not in own:
                raise ConflictError(
                    f"Not saved, because {entry.author} made a change first: "
                    f"{entry.event.describe()}."
                )

    def after_undo(self, undo: Entry, number: int) -> "Journal":
        """An undo may neither undermine a later change nor rewrite work begun since."""
        check_whole("The change to undo", number, low=2, high=len(self.entries))
        entry = self.entries[number - 1]
        if number in self.undone or isinstance(entry.event, Undone):
            raise InputError(f"Change {number} is already undone, or is itself an undo.")
        if isinstance(entry.event, FollowUp):
            raise InputError(
                f"Change {number} was automatic, and would only be made again. Move the fault and "
                "pin it, or have adjustments proposed, under Settings."
            )
        later = [
            other
            for other in self.entries[number:]
            if other.number not in self.undone and not isinstance(other.event, Undone)
        ]
        subjects = set(entry.event.subjects())
        is_clock = isinstance(entry.event, ClockAdvanced)
        for other in reversed(later):
            if is_clock or subjects.intersection(other.event.subjects()):
                raise InputError(f"Undo change {other.number} first: {other.event.describe()}.")
        try:
            undone = self.extended([undo])
        except InputError as error:
            raise InputError(
                f"Later changes depend on change {number}. Without it: {error}"
            ) from None
        present, without = self.storm_at(undo.recorded), undone.storm_at(undo.recorded)
        fresh = present.now - entry.minute <= (_CORRECTION_MINUTES if present.live else 0)
        if not (is_clock or fresh or _work_begun(without) == _work_begun(present)):
            raise InputError(f"Crews have since acted on change {number}, so it cannot be undone.")
        return undone


def _fold(storm: Storm, entries: Iterable[Entry], undone: Collection[int]) -> None:
    for entry in entries:
        storm.revision += 1
        if entry.number != storm.revision:
            raise InputError(f"Change {storm.revision} is missing from the log.")
        if entry.number not in undone:
            if storm.live:
                advance_to(storm, entry.minute)
            _adopt_rules(storm, entry.format)
            for event in (entry.event, *entry.then):
                events.apply(storm, event)
            for fault_id, text in entry.event.remarks():
                if ticket := storm.tickets.get(fault_id):
                    storm.put(ticket.remarked(Remark(entry.minute, entry.author, text)))
    _adopt_rules(storm, FORMAT)


def _adopt_rules(storm: Storm, format_: int) -> None:
    if storm.rules != (rules := rules_of(format_)):
        storm.rules = rules
        restore_power(storm)  # which older formats left to be worked out


def _undone(entries: Iterable[Entry]) -> set[int]:
    return {entry.event.number for entry in entries if isinstance(entry.event, Undone)}


def _work_begun(storm: Storm) -> set[object]:
    done = {job for state in storm.crews.values() for job in state.done}
    current = (state.current for state in storm.crews.values())
    return done | {(job.fault_id, job.crew_id, job.depart) for job in current if job}
