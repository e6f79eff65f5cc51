"""Replays, worked out ahead in the background so that stepping only has to draw."""

from dataclasses import dataclass, field
from functools import lru_cache, partial

from crewsched.model import Scenario
from crewsched.room.tasks import Task
from crewsched.solvers import Options
from crewsched.storm.replay import Frame, LiveReplay, Procedure, Replay, replay_of
from crewsched.storm.replay.policies import OneLineRule
from crewsched.storm.state import Settings

OURS, RULE, THESIS = "Our search", "One-line rule", "The thesis"
_EXACT2_SECONDS = 120  # a limit that is not usually reached
# Not by the clock, so that the same replay always goes the same way.
_SEARCH_ITERATIONS, _EXACT2_PARTS = 20_000, 20


@dataclass(frozen=True, eq=False)
class Reel:
    """A replay, and the task that is adding frames to it."""

    replay: Replay | LiveReplay
    task: Task[None]

    @classmethod
    def of(cls, replay: Replay | LiveReplay, procedure: str) -> "Reel":
        return cls(replay, Task(partial(_play_out, replay, procedure)))

    @property
    def frames(self) -> list[Frame]:
        return self.replay.frames

    @property
    def complete(self) -> bool:
        return self.replay.over


@dataclass(frozen=True)
class Subject:
    """What is replayed. Scenarios cannot be hashed, so `name` stands for this one."""

    name: str
    interval: int
    scenario: Scenario = field(compare=False)
    pull: bool = False

    @property
    def procedures(self) -> tuple[str, ...]:
        return (OURS, RULE, THESIS) if is_rolling(self.scenario) else (OURS, THESIS)


def is_rolling(scenario: Scenario) -> bool:
    """Whether most faults come after the start. Such a storm is replayed as a live one."""
    return 2 * sum(fault.reported_minute > 0 for fault in scenario.faults) > len(scenario.faults)


@lru_cache(maxsize=12)
def shared_reel(subject: Subject, procedure: str) -> Reel:
    """The same for every visitor, until they edit an estimate."""
    scenario, interval, live = subject.scenario, subject.interval, is_rolling(subject.scenario)
    if procedure == RULE:
        return Reel.of(LiveReplay(scenario, Settings(interval=interval), OneLineRule()), RULE)
    options = Options() if live else Options(iterations=_SEARCH_ITERATIONS)
    planning = Procedure(options=options, live=live, pull=subject.pull)
    if procedure == THESIS:
        planning = Procedure(
            "exact2", "heuristic", Options(_EXACT2_SECONDS, parts=_EXACT2_PARTS), live=live
        )
    return Reel.of(replay_of(scenario, planning, interval=interval), procedure)


def _play_out(replay: Replay | LiveReplay, procedure: str, task: Task[None]) -> None:
    if procedure == OURS and not task.wait_for_search():
        return
    slowly = " with EXACT2" if procedure == THESIS else ""
    task.report(0, f"Making the first plan{slowly}")
    while not (replay.over or task.stop.is_set()):
        replay.step()
        update = replay.frames[-1].update
        task.report(update.minute / max(1, update.makespan), "Working out the rest of the storm")
