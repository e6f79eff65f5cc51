"""A running storm on a network, against a count of its customers one by one."""

import random
from dataclasses import replace

import pytest

from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.model import Fault, InputError
from crewsched.model.network.tracing import Line, Node, traced
from crewsched.storm import events as e
from crewsched.storm.desk import Desk
from crewsched.storm.feed.intake import read_export, update
from crewsched.storm.figures.area_etrs import area_etrs
from crewsched.storm.figures.cut_off import on_the_network
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import first_plan
from crewsched.storm.planning.pulls import best_pull
from crewsched.storm.state import Settings, Storm
from crewsched.storm.state.origin import Edition
from tests.builders import by_hand, fault, on_feeders, random_scenario

SETTINGS = Settings(objective="customers")


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_totals_stay_right_as_faults_come_and_go(store, wall_clock, few_futures, seed, live):
    scenario, feeders = on_feeders(random_scenario(seed, 8, 2, ["reported"] * (seed % 2)), seed)
    rng, desk = random.Random(seed), Desk(store, "s", "Ann", search_ready=lambda: False)
    desk.start(scenario, SETTINGS, first_plan(Outlook(Storm.of(scenario, SETTINGS))), live=live)
    for step in range(200):
        storm = store.storm("s")
        tickets = [t for t in storm.tickets if t.status != "cancelled"]
        if not (unfinished := [t.fault for t in tickets if t.is_open]):
            break
        known = [f for f in unfinished if f.reported_minute <= storm.now]
        assert Outlook(storm).totals.customers_out == feeders.customers_out(known)
        line, chance = rng.choice(feeders.lines)["line_id"], rng.random()
        if step < 12 and chance < 0.3:
            new = Fault(f"N{step}", 35, -80, 30, line_id=line, reported_minute=storm.now)
            desk.record(e.FaultAdded(new))
        elif known and chance > 0.5:
            desk.record(e.finishing(storm, rng.choice(known).fault_id))
        wall_clock.pass_minutes(25)
        if not live:
            desk.record(e.ClockAdvanced(25))
    finish = {ticket.id: ticket.ending.minute for ticket in tickets}
    exact = feeders.customer_minutes([ticket.fault for ticket in tickets], finish)
    assert Outlook(storm).totals.customer_minutes == exact
    assert not storm.tickets.dark


@pytest.fixture
def desk(store):
    """A trunk with 100 customers feeds a fuse with 4,000 and one with 7. K1 starts on `small`."""
    nodes = [Node("S", source="G1"), Node("A", 100), Node("B", 4000), Node("C", 7)]
    ends = {"trunk": (0, 1, "overhead"), "big": (1, 2, "fuse"), "little": (1, 3, "fuse")}
    lines = [Line(id_, a, b, [(35, -80)] * 2, kind) for id_, (a, b, kind) in ends.items()]
    faults = [fault("small", 600, line_id="little"), fault("main", 60, line_id="trunk")]
    faults += [fault(id_, 30, line_id="big") for id_ in ("x", "y")]
    plan = e.PlanAccepted({"K1": ("small", "x", "y", "main")}, "heuristic")
    desk = Desk(store, "s", "Ann")
    desk.start(by_hand(faults, network=traced(nodes, lines, [])), SETTINGS, plan, live=True)
    return desk


def said(desk, fault_id):
    return next(on_the_network(desk.outlook(), fault_id))


def test_a_fault_says_what_it_brings_back_and_its_line_can_be_corrected(desk):
    assert said(desk, "x") == "Brings back 4,000 customers, once y, main are done."
    desk.record(e.finishing(desk.outlook().storm, "y"))
    assert said(desk, "x") == "Brings back 4,000 customers, once main is done."
    desk.record(e.FaultEdited("main", {"line_id": "little"}))
    assert (said(desk, "x"), desk.outlook().totals.customers_out) == (
        "Brings back 4,000 customers.",
        4007,
    )
    for changes in ({"line_id": "nowhere"}, {"customers": 5}, {"upstream": "small"}):
        with pytest.raises(InputError, match="network"):
            desk.record(e.FaultEdited("x", changes))


def test_etrs_and_pulls_know_what_waits_for_what(desk, wall_clock):
    wall_clock.pass_minutes(20)
    etrs = desk.outlook().forecast.etrs
    assert etrs["x"] == etrs["y"] >= etrs["main"]
    assert [(etr.area.name, etr.customers_out) for etr in area_etrs(desk.outlook(), "feeder")][
        1:
    ] == [("G1", 4107)]
    assert best_pull(desk.outlook()).left.fault_id == "small"


def test_a_feeds_own_counts_rule_and_the_links_stay(desk):
    rows = "fault_id,lat,lon,customers,line_id\nmain,35,-80,90,trunk\nx,35,-80,3000,big\n"
    source, storm = Source("feed.csv", rows.encode()), desk.outlook().storm
    update(desk, read_export(storm, source, Edition(), ReadOptions(default_repair=60)), force=True)
    assert (desk.outlook().totals.customers_out, desk.outlook().storm.faults["x"].upstream) == (
        3090,
        "main",
    )


def test_the_network_exports_with_the_storm(desk, store):
    copy = store.import_(store.export("s"), "copy")
    assert replace(copy, name="s", travel=store.storm("s").travel) == store.storm("s")
    assert Outlook(copy).totals.customers_out == 4107
