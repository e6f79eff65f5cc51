"""Plan and dispatch line crews after a storm.

The names here are the public interface, which later releases keep. Every submodule is private.
"""

from crewsched._api import InputWarning, load, replay, solve
from crewsched.model import Center, Crew, Fault, InputError, Job, Plan, Scenario
from crewsched.solvers import Result
from crewsched.storm.replay import ReplayResult, Update

__all__ = [
    "Center",
    "Crew",
    "Fault",
    "InputError",
    "InputWarning",
    "Job",
    "Plan",
    "ReplayResult",
    "Result",
    "Scenario",
    "Update",
    "load",
    "replay",
    "solve",
]
