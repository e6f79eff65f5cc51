"""Plays a storm out against its true repair times: as the thesis does (`stepped`), or `live`."""

from dataclasses import dataclass, field

from crewsched.model import InputError, Objective, Scenario
from crewsched.model.errors import check_choice
from crewsched.model.likely import DEFAULT_SIGMA
from crewsched.solvers import METHODS, Method, Options
from crewsched.storm.replay.live import LiveReplay
from crewsched.storm.replay.policies import StormRoom
from crewsched.storm.replay.results import Frame, LiveReplayResult, ReplayResult, Update
from crewsched.storm.replay.stepped import Replay
from crewsched.storm.state import DEFAULT_INTERVAL, Settings

__all__ = [
    "Frame",
    "LiveReplay",
    "LiveReplayResult",
    "Procedure",
    "Replay",
    "ReplayResult",
    "Update",
    "replay_of",
]


@dataclass(frozen=True)
class Procedure:
    """How a replay plans: by `initial` at minute 0, and by `method` from then on."""

    initial: Method = "search"
    method: Method = "search"
    options: Options = field(default_factory=Options)
    live: bool = False
    pull: bool = False

    def __post_init__(self) -> None:
        check_choice("initial", self.initial, METHODS)
        check_choice("method", self.method, METHODS)
        if self.pull and not (self.live and self.method == "search"):
            raise InputError("Crews are pulled only in a live replay by the search (--live).")


def replay_of(
    scenario: Scenario,
    procedure: Procedure,
    *,
    interval: int = DEFAULT_INTERVAL,
    objective: Objective | None = None,
    sigma: float = DEFAULT_SIGMA,
) -> Replay | LiveReplay:
    initial, method, options = procedure.initial, procedure.method, procedure.options
    if objective is None:  # the thesis's methods know no other aim than the finish
        ours = procedure.live and initial == method == "search"
        objective = scenario.natural_objective if ours else "makespan"
    settings = Settings(interval=interval, objective=objective, sigma=sigma)
    if procedure.live:
        return LiveReplay(scenario, settings, StormRoom(initial, method, options, procedure.pull))
    return Replay(scenario, settings, initial, method, options)
