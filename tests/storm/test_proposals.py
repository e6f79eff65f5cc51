"""Whether a proposal is worth accepting, and which crew is given which of its routes."""

import random
from itertools import permutations

import pytest

from crewsched import load
from crewsched.model import Crew, evaluate
from crewsched.solvers import Options
from crewsched.storm import events as e
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.interchange import interchangeable_crews, named_to_move_fewest
from crewsched.storm.planning.moves import is_mostly_new, moves_between
from crewsched.storm.planning.proposals import Proposal, Review, propose
from crewsched.storm.state import Settings, Storm
from tests.builders import by_hand, fault


def following(scenario, routes, *events, **settings):
    storm = Storm.of(scenario, Settings(**settings))
    for event in (e.PlanAccepted(routes, "search"), *events):
        storm = e.after(storm, event)
    return Outlook(storm)


def review_of(routes, outlook):
    return Review(Proposal(routes, "exact2", "", 0, outlook.storm.revision, 0), outlook)


def moved(proposed, current):
    return sum(id_ not in current[crew] for crew, route in proposed.items() for id_ in route)


@pytest.mark.parametrize("seed", range(40))
def test_no_other_naming_of_the_routes_moves_fewer_faults(seed):
    rng = random.Random(seed)
    crews = [Crew(f"K{n}", "C", available_minute=rng.choice([0, 0, 30])) for n in range(5)]
    scenario = by_hand([fault(f"F{n}", 10 + n) for n in range(12)], crews)
    problem = Outlook(Storm.of(scenario, Settings())).problem

    def any_routes():
        routes = {crew.crew_id: [] for crew in crews}
        for each in scenario.faults:
            routes[rng.choice(crews).crew_id].append(each.fault_id)
        return routes

    current, proposed = any_routes(), any_routes()
    fewest = min(
        moved({a.crew_id: proposed[b.crew_id] for a, b in zip(crews, order, strict=True)}, current)
        for order in permutations(crews)
        if [crew.available_minute for crew in order] == [crew.available_minute for crew in crews]
    )
    renamed = named_to_move_fewest(problem, proposed, current)
    assert moved(renamed, current) == fewest
    assert evaluate(problem, renamed).restored == evaluate(problem, proposed).restored


def test_a_crew_that_has_set_out_or_holds_a_pin_keeps_its_name():
    scenario = by_hand([fault("a", 100), fault("b", 50), fault("c", 20)], crews=4)
    routes = {"K1": ("a", "b")}
    outlook = following(scenario, routes, e.ClockAdvanced(30), e.FaultMoved("c", "K2", 0, "crew"))
    assert list(interchangeable_crews(outlook.problem)) == [["K3", "K4"]]


def test_the_same_routes_under_other_names_are_no_change():
    scenario = by_hand([fault("a", 100), fault("b", 50)], crews=2)
    review = review_of(
        {"K1": ["b"], "K2": ["a"]}, following(scenario, {"K1": ("a",), "K2": ("b",)})
    )
    assert review.verdict == (False, "no change")


@pytest.mark.parametrize(
    ("sigma", "verdict"), [(0, (True, "finish")), (0.3, (False, "likely finish"))]
)
def test_a_plan_that_is_sooner_only_if_nothing_overruns_is_advised_against(sigma, verdict):
    """With every crew busy to the very end, one overrun anywhere delays it."""
    april = load("april-2011")
    fresh = Outlook(Storm.of(april, Settings(sigma=0.3)))
    hedged = Review(propose(fresh, "search", Options(iterations=200_000)), fresh).accepted()
    outlook = following(april, hedged.routes, sigma=sigma)
    tight = Outlook(Storm.of(april, Settings(sigma=0)))
    review = review_of(propose(tight, "search", Options(iterations=50_000)).routes, outlook)
    assert review.minutes_sooner > 30
    assert review.verdict == verdict


def test_a_few_moves_are_marked_and_many_make_a_new_plan():
    ids = list("abcdefghijklmnop")
    scenario = by_hand([fault(id_, 10) for id_ in ids], crews=2)
    outlook = following(scenario, {"K1": tuple(ids)})

    def is_new(count):
        routes = {"K1": ids[count:], "K2": ids[:count]}
        return is_mostly_new(moves_between(outlook.plan, evaluate(outlook.problem, routes)), routes)

    assert (is_new(3), is_new(12)) == (False, True)
