"""Ways to run a live replay's storm room: ours, the thesis's, and a yardstick."""

from dataclasses import dataclass, field, replace
from typing import Protocol

from crewsched.solvers import Method, Options
from crewsched.storm.events import PlanAdjusted, after
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import DEFAULT_EFFORT, adjusted, once_decided
from crewsched.storm.planning.merits import Merits
from crewsched.storm.planning.policy import first_etrs
from crewsched.storm.planning.proposals import Review, propose
from crewsched.storm.planning.pulls import best_pull
from crewsched.storm.state import Storm

_REPLAN_ITERATIONS = 5_000  # unless told otherwise, so that a replay always goes the same way


class Policy(Protocol):
    @property
    def name(self) -> str: ...

    def decide(self, storm: Storm, *, news: bool, first_look: bool) -> Storm:
        """The storm after this minute's decisions. With `news`, a fault has come or gone."""


@dataclass(frozen=True)
class StormRoom:
    """Does what a live storm does by itself, and accepts each proposal that is recommended.

    Under one of the thesis's methods there are only the re-plans, as in its procedure.
    """

    initial: Method = "search"
    method: Method = "search"
    options: Options = field(default_factory=Options)
    pull: bool = False

    @property
    def name(self) -> str:
        return self.method

    def decide(self, storm: Storm, *, news: bool, first_look: bool) -> Storm:
        outlook = Outlook(storm)
        if self.method == "search":
            searching = news or storm.has_shift_starting()
            outlook = adjusted(outlook, self._effort if searching else None)
        if first_look and storm.now % storm.settings.interval == 0 and outlook.problem.open_faults:
            outlook = self._replanned(outlook)
        while self.pull and (pull := best_pull(outlook)):
            outlook = once_decided(outlook.storm, pull.event)
        given = first_etrs(outlook)
        return after(outlook.storm, given) if given else outlook.storm

    @property
    def _effort(self) -> Options:
        iterations = self.options.iterations
        effort = replace(DEFAULT_EFFORT, seed=self.options.seed)
        return effort if iterations is None else replace(effort, iterations=iterations)

    def _replanned(self, outlook: Outlook) -> Outlook:
        first = outlook.storm.now == 0
        method, options = self.initial if first else self.method, self.options
        if method == "search" and options.time_limit is None and options.iterations is None:
            options = replace(options, iterations=_REPLAN_ITERATIONS)
        review = Review(propose(outlook, method, options, afresh=first), outlook)
        decision = review.accepted() if first else review.recommended()
        if self.method == "search":
            return once_decided(outlook.storm, decision)
        return Outlook(after(outlook.storm, decision))


class OneLineRule:
    """Whenever crews are free and faults wait, send the pair with most customers a minute.

    The minutes are the drive and the estimate. More urgent faults go first.
    """

    name = "one-line rule"

    def decide(self, storm: Storm, *, news: bool, first_look: bool) -> Storm:
        outlook = Outlook(storm)
        problem = replace(outlook.problem, objective="customers")
        free = [start for start in outlook.free_crews if not outlook.routes[start.crew.crew_id]]
        ready = (fault for fault in problem.open_faults if storm.is_ready(fault.fault_id))
        waiting = [fault for fault in ready if fault.fault_id not in storm.crew_of]
        sent: dict[str, str] = {}
        for start, fault, _ in Merits(problem, free, waiting).best_first():
            if start.crew.crew_id not in sent and fault.fault_id not in sent.values():
                sent[start.crew.crew_id] = fault.fault_id
        return after(storm, PlanAdjusted({crew_id: (id_,) for crew_id, id_ in sent.items()}))
