from datetime import UTC, datetime

import pytest

from crewsched import load
from crewsched.model import Clock, InputError, Place, Travel
from tests.builders import random_scenario


def test_manhattan_minutes_by_hand():
    # Half a degree is 34.55 miles north, and at 60 degrees north half of that east.
    south, north, east = Place("a", 59.5, 0), Place("b", 60, 0), Place("c", 60, 0.5)
    assert Travel(speed_mph=60).minutes(south, north) == 35
    assert Travel(speed_mph=60).minutes(north, east) == 17


def test_manhattan_travel_reproduces_the_published_table():
    small = load("april-2011-small")
    places = [item.place for item in (*small.centers, *small.faults)]
    assert abs(Travel().matrix(places) - small.travel.matrix(places)).max() <= 1


@pytest.mark.parametrize("metric", [True, False])
def test_the_matrix_agrees_with_single_drives(metric):
    scenario = random_scenario(1, faults=30, metric=metric)
    places = [Place("later", 35.3, -80.1), *(fault.place for fault in scenario.faults)]
    one_by_one = [[scenario.travel.minutes(a, b) for b in places] for a in places]
    assert scenario.travel.matrix(places).tolist() == one_by_one


def test_clock_times_across_daylight_saving():
    spring = Clock(datetime(2026, 3, 8, 1, 0), "America/New_York")
    assert [spring.label(minute) for minute in (59, 60)] == ["Sun 01:59", "Sun 03:00"]
    autumn = Clock(datetime(2026, 11, 1, 0, 0), "America/New_York")
    assert [autumn.label(minute) for minute in (90, 150, 180)] == [
        "Sun 01:30 EDT",
        "Sun 01:30 EST",
        "Sun 02:00",
    ]
    assert autumn.minute_of(datetime(2026, 11, 1, 7, 0, tzinfo=UTC)) == 180


def test_an_unknown_time_zone_is_refused():
    with pytest.raises(InputError, match="America/New_York"):
        Clock(datetime(2026, 1, 1), "Mars/Olympus")
