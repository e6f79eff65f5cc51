"""Times for the public, in a drill whose estimates are exact. It starts at 08:00.

K1 has a (Aton) back at 110 and b (Bly) at 170. K2 has c (Aton) back at 40.
"""

import csv
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from crewsched.model import Clock
from crewsched.storm import events as e
from crewsched.storm.desk import Desk
from crewsched.storm.events.feed import Patch
from crewsched.storm.figures.area_etrs import area_etrs, publishing, sensible_hour
from crewsched.storm.figures.etr_record import against_the_utility
from crewsched.storm.figures.finish import finish_figure
from crewsched.storm.figures.needs import published_times
from crewsched.storm.figures.situation import situation_of
from crewsched.storm.state import Settings
from crewsched.storm.state.origin import Edition, Origin
from crewsched.storm.state.published import Area
from tests.builders import by_hand, fault

CLOCK = Clock(datetime(2026, 12, 21, 8), "America/Vancouver")
ATON = Area("town", "Aton")


@pytest.fixture
def desk(store):
    faults = [
        fault("a", 100, customers=30, town="Aton"),
        fault("b", 50, customers=5, town="=Bly"),
        fault("c", 30, customers=10, town="Aton"),
    ]
    plan = e.PlanAccepted({"K1": ("a", "b"), "K2": ("c",)}, "heuristic")
    desk = Desk(store, "s", "Ann")
    desk.start(replace(by_hand(faults, crews=2), clock=CLOCK), Settings(sigma=0), plan, live=False)
    return desk


def etrs(desk, confidence=0.9):
    return {etr.area.name: etr for etr in area_etrs(desk.outlook(), "town", confidence)}


def alarms(desk):
    return [need.name for need in published_times(desk.outlook())]


@pytest.mark.parametrize(
    ("minute", "label"),
    [
        (60, "Mon 09:00"),
        (61, "Mon 10:00"),
        (790, "Mon 23:00"),
        (901, "Tue 06:00"),
        (3_200, "Wed 18:00"),
    ],
)
def test_a_time_is_rounded_up_and_is_never_midnight(minute, label):
    assert CLOCK.label(sensible_hour(CLOCK, 0, minute)) == label


def test_round_hours_are_those_of_the_storms_own_clock():
    clock = Clock(datetime(2026, 12, 21, 8, 7, 31, tzinfo=UTC), "Asia/Kolkata")
    assert clock.label(sensible_hour(clock, 0, 30)) == "Mon 15:00"


def test_each_area_gets_the_hour_after_its_last_repair(desk):
    assert {name: etr.proposed for name, etr in etrs(desk).items()} == {
        "": 180,
        "Aton": 120,
        "=Bly": 180,
    }


def test_more_confidence_gives_a_later_time(desk):
    desk.record(e.SettingsChanged.setting(sigma=0.8))
    times = [etrs(desk, confidence)[""].proposed for confidence in (0.5, 0.8, 0.95)]
    assert times == sorted(set(times))


def test_a_published_time_stands_and_raises_an_alarm_before_it_is_missed(desk):
    desk.record(publishing([*etrs(desk).values()]))
    assert (alarms(desk), publishing([*etrs(desk).values()]).etrs) == ([], ())
    desk.record(e.EstimateRevised("c", 125))
    aton = etrs(desk)["Aton"]
    assert (aton.published[-1].etr, aton.standing, aton.proposed) == (120, "at risk", 180)
    assert (alarms(desk), publishing([*etrs(desk).values()]).etrs) == (
        ["Published time at risk"],
        ((ATON, 180),),
    )


def test_a_time_that_could_be_much_earlier_raises_an_alarm_too(desk):
    for minute, expected in ((240, []), (600, ["Published time could be earlier"])):
        desk.record(e.EtrsPublished(((ATON, minute),)))
        assert alarms(desk) == expected


def test_the_report_gives_the_share_back_by_the_first_time_and_the_revisions(desk):
    for event in (e.EtrsPublished(((ATON, 60),)), e.ClockAdvanced(61)):
        desk.record(event)
    assert etrs(desk)["Aton"].standing == "missed"
    for event in (e.EtrsPublished(((ATON, 120),)), e.ClockAdvanced(200)):
        desk.record(event)
    aton = etrs(desk)["Aton"]
    assert (aton.share_kept, aton.revisions, aton.standing, alarms(desk)) == (
        0.25,
        1,
        "all back",
        [],
    )
    assert situation_of(desk.outlook(), "town").figures[-1][1:] == (
        "25% of customers",
        "1 revision, in 1 area",
    )


def test_the_command_proposes_publishes_overrides_and_writes(desk, crewsched, tmp_path):
    assert "Mon 10:00" in crewsched("storm", "etrs", "s")[1]
    assert not desk.outlook().storm.published
    files = [f"--out={tmp_path}/times.{kind}" for kind in ("csv", "json")]
    own = "Aton=2026-12-21 10:30"
    assert (
        crewsched("storm", "etrs", "s", "--by", "Town", "--publish", "--set", own, *files)[0] == 0
    )
    rows = list(csv.DictReader((tmp_path / "times.csv").read_text().splitlines()))
    assert [(row["area"], row["published"][11:16]) for row in rows] == [
        ("The whole storm", "11:00"),
        ("Aton", "10:30"),
        ("'=Bly", "11:00"),
    ]
    aton = json.loads((tmp_path / "times.json").read_text())["etrs"][1]
    assert (aton["published"], aton["customers_out"]) == ("2026-12-21T10:30:00-07:00", 40)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--by", "parish"], "no column parish"),
        (["--confidence", "90"], "confidence"),
        (["--publish", "--set", "Aton=2026-12-21 07:00"], "has passed"),
        (["--set", "Nowhere=2026-12-21 12:00"], "area named Nowhere"),
        (["--publish", "--out", "times.pdf"], "must end in"),
    ],
)
def test_bad_options_publish_nothing(desk, crewsched, options, message):
    code, _, errors = crewsched("storm", "etrs", "s", *options)
    assert (code, message in errors, desk.outlook().storm.published) == (2, True, ())


def test_the_utilitys_first_etr_is_scored_beside_ours(live, wall_clock):
    def theirs(minute):
        patch = Patch(utility_etr=live.outlook.storm.clock.start + timedelta(minutes=minute))
        return e.ExportReconciled(Edition(), changed={"a": patch})

    live.record(e.EtrsGiven({"a": (50, 80, 130), "c": (1, 2, 3)}), theirs(60), theirs(100))
    wall_clock.pass_minutes(100)
    live.record(e.Finished("a"), e.Finished("c"))
    assert against_the_utility(live.outlook.storm) == ((1.0, 20), (0.0, 40))


@pytest.mark.parametrize(("faults", "assessing"), [(6, False), (300, True)])
def test_a_followed_storms_finish_is_still_assessed_while_its_range_is_useless(
    store, faults, assessing
):
    scenario = by_hand([fault(f"f{n}", 120, assumed=True) for n in range(faults)], crews=3)
    plan = e.PlanAccepted(
        {f"K{k + 1}": tuple(f"f{n}" for n in range(k, faults, 3)) for k in range(3)}, ""
    )
    desk = Desk(store, "s", "Ann")
    desk.start(scenario, Settings(), plan, live=True, origin=Origin(edition=Edition("first")))
    label, value, *_ = finish_figure(desk.outlook())
    assert (label, value == "Still assessing") == ("Likely finish", assessing)
