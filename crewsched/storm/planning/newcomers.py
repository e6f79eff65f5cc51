"""Crews that join a running storm get their share of the work at once."""

from crewsched.solvers import Options, rule_of_thumb
from crewsched.storm.events import PlanAdjusted
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import as_adjustment
from crewsched.storm.planning.proposals import Review, propose

_MANY = 0.05  # of the crews. With more newcomers, a plan that stays near the old one wastes them.
_SECONDS, _SECONDS_PER_FAULT, _MOST_SECONDS = 0.2, 0.008, 5.0


def sharing_out(outlook: Outlook, newcomers: int, *, search: bool) -> PlanAdjusted | None:
    """`outlook` has them already. Only waiting work moves, and pins hold."""
    problem = outlook.problem
    if not problem.open_faults:
        return None
    afresh = newcomers >= _MANY * len(problem.starts)
    if search:
        seconds = min(_MOST_SECONDS, _SECONDS + _SECONDS_PER_FAULT * len(problem.open_faults))
        proposal = propose(outlook, "search", Options(seconds), afresh=afresh)
        return as_adjustment(outlook, Review(proposal, outlook).routes, outlook.free_crews)
    return as_adjustment(outlook, rule_of_thumb(problem), outlook.free_crews) if afresh else None
