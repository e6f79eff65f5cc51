"""Replays, worked out ahead in the background so that stepping only has to draw."""

from dataclasses import dataclass, field
from functools import lru_cache, partial

from crewsched.model import Scenario
from crewsched.solvers import Method, Options
from crewsched.storm.replay import Frame, Replay
from crewsched.storm.settings import Settings
from crewsched.ui.tasks import Task

OURS, THESIS = "Our search", "The thesis"
PROCEDURES: dict[str, tuple[Method, Method]] = {
    OURS: ("search", "search"),
    THESIS: ("exact2", "heuristic"),
}
_EXACT2_SECONDS = 15


@dataclass(frozen=True, eq=False)
class Reel:
    """A replay, and the task that is adding frames to it."""

    replay: Replay
    task: Task[None]

    @classmethod
    def of(cls, replay: Replay) -> "Reel":
        return cls(replay, Task(partial(_play_out, replay)))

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


@lru_cache(maxsize=8)
def shared_reel(subject: Subject, procedure: str) -> Reel:
    """The same for every visitor, until they edit an estimate."""
    options = Options(_EXACT2_SECONDS if procedure == THESIS else None)
    return Reel.of(
        Replay(
            subject.scenario, Settings(interval=subject.interval), *PROCEDURES[procedure], options
        )
    )


def _play_out(replay: Replay, task: Task[None]) -> None:
    if replay.method == "search" and not task.wait_for_search():
        return
    slowly = f" with EXACT2, in {_EXACT2_SECONDS} s" if replay.initial == "exact2" else ""
    task.report(0, f"Making the first plan{slowly}")
    while not (replay.over or task.stop.is_set()):
        replay.step()
        update = replay.frames[-1].update
        task.report(update.minute / max(1, update.makespan), "Working out the rest of the storm")
