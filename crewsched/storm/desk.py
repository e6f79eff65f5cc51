"""The steps of running one stored storm, shared by the command line and the dashboard."""

import logging
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial

from crewsched.files.exports.handout import Handout
from crewsched.model import Plan, Scenario, Travel
from crewsched.model.legs import legs_of
from crewsched.roads.fetching import Watcher
from crewsched.roads.lines import fetch_lines
from crewsched.roads.osrm import Osrm
from crewsched.roads.times import fetch_times
from crewsched.solvers import Method, Options
from crewsched.storm.events import (
    AnyEvent,
    FollowUp,
    PlanAdjusted,
    RoadTimesFetched,
    RoadTimesReplaced,
    after,
)
from crewsched.storm.log.store import Change, Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.adjustments import DEFAULT_EFFORT, is_searched
from crewsched.storm.planning.newcomers import sharing_out
from crewsched.storm.planning.policy import follow_ups
from crewsched.storm.planning.proposals import Proposal, Review, propose
from crewsched.storm.state import Settings, Storm
from crewsched.storm.state.origin import Origin


@dataclass(frozen=True)
class Desk:
    """One person's place at a stored storm.

    `osrm` comes from whoever runs the program, never from a storm: anyone may have made it.
    `search_ready` loads the search if it can, and says whether it did.
    """

    store: Store
    name: str
    author: str
    osrm: Osrm | None = None
    warn: Callable[[str], None] = lambda _: None
    search_ready: Callable[[], bool] = lambda: True
    watcher: Watcher = field(default_factory=Watcher)  # of the road server's work

    def outlook(self) -> Outlook:
        return Outlook(self.store.storm(self.name))

    def start(
        self,
        scenario: Scenario,
        settings: Settings,
        *first_events: AnyEvent,
        live: bool,
        origin: Origin | None = None,
    ) -> Storm:
        then = partial(_safely_follow_up, effort=None)
        return self.store.start(
            self.name,
            scenario,
            settings,
            self.author,
            *first_events,
            live=live,
            origin=origin,
            then=then,
        )

    def record(self, change: Change, seen: int | None = None, own: Collection[int] = ()) -> Storm:
        """`Store.record`, with the adjustment and the ETRs that the change calls for."""
        storm = self.store.storm(self.name)
        then = partial(_safely_follow_up, effort=self._effort(storm))
        if not callable(change) and change.newcomers and storm.settings.automatic:
            # This takes seconds, so it is worked out before the database is locked.
            joined = Outlook(after(storm, change))
            shared = sharing_out(joined, change.newcomers, search=self.search_ready())
            then = partial(_safely_follow_up, effort=None, first=shared)
        return self.store.record(self.name, change, self.author, seen, own, then)

    def keep_up(self) -> None:
        """Adjust to what time has brought: a new shift, or a fault's reported minute."""
        storm = self.store.storm(self.name)
        new_shift = storm.has_shift_starting() and storm.planned_minute < storm.now
        then = partial(_safely_follow_up, effort=self._effort(storm) if new_shift else None)
        self.store.follow_up(self.name, self.author, then)

    def propose(self, method: Method, options: Options, *, afresh: bool = False) -> Proposal:
        self.fetch_road_times()
        proposal = propose(self.outlook(), method, options, afresh=afresh)
        if self.osrm:
            self.fetch_road_lines(Review(proposal, self.outlook()).plan)
        return proposal

    def decide(self, proposal: Proposal) -> Review:
        """Accept or keep, as recommended for the storm as it is by now."""
        reviews: list[Review] = []

        def recommended(storm: Storm) -> AnyEvent:
            reviews.append(Review(proposal, Outlook(storm)))
            return reviews[0].recommended()

        self.record(recommended)
        return reviews[0]

    def missing_road_times(self, storm: Storm, *, again: bool = False) -> list[AnyEvent]:
        """Asks the road server, and returns the event to record, if there is one.

        `again`, it asks for them all. The earlier ones go only once every new one has come.
        """
        if not storm.settings.roads:
            return []
        if self.osrm is None:
            self.warn("No road server is set, so drives to new faults are estimates.")
            return []
        places = [center.place for center in storm.centers.values()]
        places += [s.crew.first_place(storm.centers) for s in storm.crews.values() if s.crew.lat]
        places += [fault.place for fault in storm.faults.values()]
        fetched = fetch_times(self.osrm, Travel() if again else storm.travel, places, self.watcher)
        for warning in fetched.warnings:
            self.warn(warning)
        kind = RoadTimesReplaced if again and fetched.complete else RoadTimesFetched
        return [kind(fetched.tables)] if fetched.tables else []

    def fetch_road_times(self, *, again: bool = False) -> None:
        for event in self.missing_road_times(self.store.storm(self.name), again=again):
            self.store.record(self.name, event, self.author)
            if isinstance(event, RoadTimesReplaced):
                self.store.forget(self._lines_topic)

    def fetch_road_lines(self, plan: Plan) -> None:
        if self.osrm is None:
            return
        storm = (outlook := self.outlook()).storm
        if storm.settings.roads and plan.job_of.keys() <= storm.faults.keys():
            legs = legs_of(outlook.problem, plan, outlook.crews)
            lines = fetch_lines(self.osrm, storm.travel, legs, self.road_lines(), self.watcher)
            self.store.remember(self._lines_topic, lines)

    def road_lines(self) -> dict[str, str]:
        return self.store.memos(self._lines_topic)

    def handout(self, outlook: Outlook) -> Handout:
        storm = outlook.storm
        return Handout(
            title=storm.name,
            provenance=storm.provenance,
            clock=storm.clock,
            problem=outlook.problem,
            plan=outlook.plan,
            crews=outlook.crews,
            forecast=outlook.forecast,
            now=storm.now,
            status=outlook.underway,
            closed=tuple(outlook.closed.values()),
            roads=storm.settings.roads,
            lines=self.road_lines() if storm.settings.roads else {},
        )

    def _effort(self, storm: Storm) -> Options | None:
        """The search is loaded here, so that nobody waits on the database's lock for that."""
        wanted = storm.settings.automatic and is_searched(storm)
        return DEFAULT_EFFORT if wanted and self.search_ready() else None

    @property
    def _lines_topic(self) -> str:
        return f"road lines of {self.name}"


def _safely_follow_up(
    storm: Storm, event: AnyEvent | None, effort: Options | None, first: PlanAdjusted | None = None
) -> list[FollowUp]:
    """A report from the field is saved even if planning on it fails."""
    try:
        if first:
            return [first, *follow_ups(after(storm, first), None)]
        return list(follow_ups(storm, None if event and event.decides else effort))
    except Exception:
        logging.getLogger("crewsched").exception("The plan could not be adjusted")
        return []
