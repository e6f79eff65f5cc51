"""Our record against the truth of seeded nights, and the same test against broken rules."""

import random
from collections import Counter, defaultdict
from itertools import pairwise

import pytest

from crewsched.model import Center, Crew, Scenario
from crewsched.model.outage import restoration_curve
from crewsched.storm.desk import Desk
from crewsched.storm.log.codec import encode_state
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import CrewState, Settings, Ticket
from tests.storm.night import Night

pytestmark = pytest.mark.usefixtures("few_futures")
STEPS = 70


def check_total(night, listed):
    """The feed's total, apart from what a crew has called finished in the last 30 minutes."""
    lagging = [o for o in listed if o.said_finished and night.minute - o.said_finished < 30]
    expected = {f"P{o.pole}": o.customers for o in listed if o not in lagging}
    storm = night.storm
    ours = {t.fault.details["Pole"]: t.fault.customers for t in storm.tickets if t.is_out}
    assert ours == expected, "total"
    assert Outlook(storm).totals.customers_out == sum(expected.values()), "total"


def check_identities(storm):
    poles = Counter(ticket.fault.details["Pole"] for ticket in storm.tickets)
    assert set(poles.values()) <= {1}, "identity"


def check_crews(storm):
    visits = defaultdict(list)
    for visit in (v for ticket in storm.tickets for v in ticket.progress.interruptions):
        visits[visit.crew_id].append(visit.as_job)
    held = []
    for crew_id, state in storm.crews.items():
        jobs = [*state.done, *([state.current] if state.current else [])]
        held += [(id_, crew_id) for id_ in (*(job.fault_id for job in jobs), *state.queue)]
        spans = sorted((job.start, min(job.finish, storm.now)) for job in jobs + visits[crew_id])
        on_site = [(start, end) for start, end in spans if start < end]
        assert all(first[1] <= second[0] for first, second in pairwise(on_site)), "crews"
    assert sorted(held) == sorted(storm.crew_of.items()), "crews"


def check_curve(storm, history):
    """Only a ticket that is open again may raise the past, and nothing lowers it."""
    outlook = Outlook(storm)
    curve = restoration_curve(outlook.outages({}))
    history[storm.now] = outlook.totals.customers_out
    assert curve[-1][1] == history[storm.now], "curve"
    corrected = any(ticket.remarks for ticket in storm.tickets)
    for minute, then in history.items():
        out = [customers for since, customers in curve if since <= minute][-1]
        assert out >= then if corrected else out == then, "curve"


def live_through(seed, store, clock):
    scenario = Scenario([], [Center("C", 35, -80)], [Crew(f"K{n}", "C") for n in range(3)])
    desk = Desk(store, f"night {seed}", "anybody", search_ready=lambda: False)
    desk.start(scenario, Settings(objective="customers"), live=True)
    night, history = Night(desk, clock, rng := random.Random(seed)), {}
    for _ in range(STEPS):
        night.pass_time()
        for happening in (night.weather, night.office, night.misreport):
            if rng.random() < 0.4:
                happening()
            check_crews(night.storm)
        check_total(night, night.poll())
        storm = night.storm
        check_identities(storm)
        check_crews(storm)
        check_curve(storm, history)
        reopened = Store(now=clock).storm(desk.name)
        assert (reopened.tickets, reopened.crews) == (storm.tickets, storm.crews), "storage"


@pytest.mark.parametrize("seed", range(6))
def test_the_record_stays_true(seed, store, wall_clock, monkeypatch):
    monkeypatch.setattr("crewsched.storm.log.checkpoints.EVERY", 9)
    live_through(seed, store, wall_clock)


def forgetting(storm):
    return encode_state(storm).replace('"delisted":', '"forgotten":')


@pytest.mark.parametrize(
    ("rule", "broken", "check"),
    [
        ("crewsched.storm.feed.returns.LAG_MINUTES", 10**6, "total"),
        ("crewsched.storm.feed.returns.LAG_MINUTES", 0, "total"),
        ("crewsched.storm.feed.identity._UNDER_A_NEW_ID", (), "identity"),
        ((CrewState, "disowning"), lambda state, _: state, "crews"),
        ((Ticket, "recounted"), lambda ticket, *_: ticket, "curve"),
        ("crewsched.storm.log.checkpoints.encode_state", forgetting, "storage"),
    ],
    ids=["never reopens", "no lag", "no new ids", "keeps a wrong finish", "rewrites", "forgets"],
)
def test_it_notices_a_broken_rule(rule, broken, check, store, wall_clock, monkeypatch):
    monkeypatch.setattr("crewsched.storm.log.checkpoints.EVERY", 9)
    target = [rule] if isinstance(rule, str) else rule
    monkeypatch.setattr(*target, broken)
    with pytest.raises(AssertionError, match=f"^{check}"):
        live_through(0, store, wall_clock)
