"""A crew that does what its phone says, and reports as people do: late, or wrongly, at times."""

import random
from collections.abc import Iterator

from crewsched.demo.handset import Assignment, Handset
from crewsched.demo.outages import Outage, OutageSystem
from crewsched.demo.territory import WIRE_DOWN
from crewsched.model import Place
from crewsched.model.place import km_between
from crewsched.storm.state import CrewState

_KM_A_MINUTE = 0.6
_UNKNOWN_MINUTES, _LOOKING_MINUTES, _SECURING_MINUTES = 50, 8, 20
_LOSES_SIGNAL = 1 / 500  # in any one minute
_SHARES_POSITION, _FORGETS_TO_REPORT, _IGNORES_THE_PHONE, _IS_MISTAKEN = 0.75, 0.1, 0.06, 0.05

Minutes = Iterator[None]
"""An activity, which yields once for each minute that it takes."""


class SimulatedCrew:
    def __init__(self, link: str, state: CrewState, system: OutageSystem, now: int) -> None:
        self._phone, self._outages, self._place = Handset(link), system.outages, state.place
        self._rng = random.Random(f"{system.seed} {state.crew.crew_id}")
        self._cuts_trees = state.crew.has_skill("tree")
        self._shares_position = self._rng.random() < _SHARES_POSITION
        self._now, self._silent_until = now, 0
        self._life = self._night()

    def live_through(self, minute: int) -> None:
        while self._now < minute:
            self._now += 1
            next(self._life)
            if self._rng.random() < _LOSES_SIGNAL:
                self._silent_until = self._now + self._rng.randint(10, 40)
        if minute >= self._silent_until:
            self._phone.connect(minute, self._place if self._shares_position else None)

    def _night(self) -> Minutes:
        while True:
            yield
            if self._phone.order:
                is_distracted = self._rng.random() < _IGNORES_THE_PHONE
                yield from _wait(self._rng.randint(15, 25) if is_distracted else 1)
            self._acknowledge()
            if job := self._phone.job:
                for _ in self._do(job):
                    yield
                    if not self._phone.job or self._phone.job.fault_id != job.fault_id:
                        break
                    self._acknowledge()
                else:
                    self._phone.job = None

    def _acknowledge(self) -> None:
        if order := self._phone.order:
            self._phone.order = None
            self._phone.report(order, "acknowledged", self._now)

    def _do(self, job: Assignment) -> Minutes:
        def say(said: str, *, may_forget: bool = False) -> None:
            if not (may_forget and self._rng.random() < _FORGETS_TO_REPORT):
                self._phone.report(job.form, said, self._now)

        say("leaving", may_forget=True)
        yield from self._drive_to(job.place)
        say("arrived", may_forget=True)
        said, minutes = self._visit(outage := self._outages.get(job.fault_id))
        yield from _wait(minutes * 2 // 3)
        if minutes > 120:
            say("delayed:60", may_forget=True)
        if outage and said == "finished" and self._rng.random() < _IS_MISTAKEN:
            outage.botched_until, outage.minutes = self._now + 5, minutes // 3
        else:
            yield from _wait(minutes // 3)
        say(said)

    def _visit(self, outage: Outage | None) -> tuple[str, int]:
        """What the crew will report at its end, and the minutes until then."""
        if outage is None:
            return "finished", _UNKNOWN_MINUTES
        if outage.is_blocked and not self._cuts_trees:
            outage.is_blocked = False
            return "trees", _LOOKING_MINUTES
        if outage.fault.cause == WIRE_DOWN and not outage.is_safe and self._rng.random() < 0.5:
            outage.is_safe = True
            return "safe", _SECURING_MINUTES
        return "finished", outage.minutes

    def _drive_to(self, there: Place) -> Minutes:
        steps = round(km_between(self._place, there) / _KM_A_MINUTE)
        for left in range(steps, 0, -1):
            _, lat, lon = self._place
            self._place = Place("", lat + (there.lat - lat) / left, lon + (there.lon - lon) / left)
            yield


def _wait(minutes: int) -> Minutes:
    for _ in range(minutes):
        yield
