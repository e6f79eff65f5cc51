"""The clearing rate against storms whose true one is known."""

import numpy as np
import pytest

from crewsched.forecast import Clearing, Watched
from crewsched.forecast.clearing import NEVER
from tests.builders import fault

NOW = 600


def watched(lifetime, count=900, **facts):
    """Tickets that come evenly, and close after an exponential time with that mean."""
    rng = np.random.default_rng(count)
    since = rng.integers(0, NOW, count).tolist()
    ends = (since + np.ceil(rng.exponential(lifetime, count))).tolist()
    return [
        Watched(fault("f", 60, reported_minute=minute, **facts), int(min(NOW, end)), end <= NOW)
        for minute, end in zip(since, ends, strict=True)
    ]


def median_life(clearing, age=0, **facts):
    ticket = fault("new", 60, reported_minute=NOW - age, **facts)
    return np.median(clearing.sample([ticket], [], 2_000))


@pytest.mark.parametrize("lifetime", [30, 400])
def test_the_rate_is_learned_though_only_the_quick_have_closed(lifetime):
    life = median_life(Clearing.learned(watched(lifetime), NOW))
    assert life == pytest.approx(lifetime * np.log(2), rel=0.25)


@pytest.mark.parametrize(
    ("quick", "slow"), [({"customers": 900}, {}), ({"cause": "Trip"}, {"cause": "Tree"})]
)
def test_size_and_cause_tell_the_quick_from_the_slow(quick, slow):
    clearing = Clearing.learned([*watched(20, **quick), *watched(400, 800, **slow)], NOW)
    assert 5 * median_life(clearing, **quick) < median_life(clearing, **slow)


def test_where_some_never_close_an_old_ticket_is_likely_one_of_them():
    clearing = Clearing.learned([*watched(20), *watched(1e9, 400)], NOW)
    assert 10 * median_life(clearing) < median_life(clearing, age=200)


def test_the_latest_hours_count_most():
    def life(quick, slow):
        lately = [
            w._replace(
                fault=fault("f", 60, reported_minute=w.fault.reported_minute + 3_000),
                until=w.until + 3_000,
            )
            for w in quick
        ]
        clearing = Clearing.learned([*slow, *lately], NOW + 3_000)
        return np.median(clearing.sample([], [fault("new", 60)], 500))

    assert life(watched(20), watched(200)) < 30 < 90 < life(watched(200), watched(20))


def test_a_storm_in_which_none_closes_is_soon_known_as_such():
    at_first, later = (Clearing.learned(seen, NOW) for seen in ([], watched(1e9, 200)))
    assert median_life(at_first) < 600
    assert (later.chance < 0.01, median_life(later)) == (True, NEVER)
