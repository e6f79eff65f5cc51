"""A shift from 06:00 to 22:00, against a count of the minutes at which the wall clock says so."""

from datetime import datetime
from itertools import product

import numpy as np
import pytest

from crewsched import solve
from crewsched.model import Clock, Crew
from crewsched.solvers.search.costs import after_working
from crewsched.solvers.search.layout import CREW
from crewsched.storm.events import CrewAdded
from crewsched.storm.log.store import Store
from crewsched.storm.state import Settings
from tests.builders import by_hand, fault

DAILY = Crew("K", "C", work_minutes=960, rest_minutes=480)
DAYS = 5 * 24 * 60


@pytest.fixture(params=[datetime(2026, 10, 30, 6), datetime(2026, 3, 6, 6)], ids=["back", "on"])
def clock(request):
    return Clock(request.param, "America/New_York")


def on_duty(clock):
    return [minute for minute in range(DAYS) if 6 <= clock.at(minute).hour < 22]


def test_a_shift_stays_at_its_hour(clock):
    crew, duty = DAILY.keeping_to(clock), on_duty(clock)
    for minute in range(0, DAYS - 2_000, 15):
        left = [each for each in duty if each >= minute]
        assert [crew.after_working(minute, n) for n in (1, 700)] == [left[0] + 1, left[699] + 1]
        assert crew.minutes_on_duty(0, minute) == len(duty) - len(left)
        assert f"{clock.at(crew.next_shift(minute)):%H:%M}" == "06:00"
        assert 0 <= crew.next_shift(minute) - minute <= 25 * 60
    assert [f"{clock.at(m):%H:%M}" for rest in crew.rests(DAYS - 600) for m in rest] == [
        "22:00",
        "06:00",
    ] * 4


def test_the_search_and_the_forecast_count_as_a_crew_does(clock):
    crew, [record] = DAILY.keeping_to(clock), np.zeros(1, CREW).view(np.recarray)
    record.work, record.rest, record.changes, record.later = *crew.shift, *crew.clock_change
    for minute, length in product(range(0, DAYS, 30), (1, 60, 960, 2_000)):
        assert after_working.py_func(record, minute, length) == crew.after_working(minute, length)


def test_a_plan_ends_at_the_same_hour_as_in_any_other_week(clock):
    scenario = by_hand([fault("a", 3 * 960 + 110)], [DAILY]).starting(clock)
    assert f"{clock.at(solve(scenario, iterations=10).makespan):%H:%M}" == "08:00"


def test_a_storms_crews_keep_their_hours_however_they_came(clock):
    Store().start("s", by_hand([fault("a", 5)], [DAILY], clock=clock), Settings(), "Ann")
    Store().record("s", CrewAdded(Crew("M", "C", work_minutes=960, rest_minutes=480)), "Ann")
    crews = [state.crew for state in Store().storm("s").crews.values()]
    assert [clock.at(crew.next_shift(4_000)).hour for crew in crews] == [6, 6]
