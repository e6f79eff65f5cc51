import json

import pytest

from crewsched.model import Crew
from crewsched.samples.synthetic import synthetic_storm
from crewsched.solvers import Options, solve
from crewsched.storm.desk import Desk
from crewsched.storm.events.bulk_crews import adding
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import first_plan
from crewsched.storm.state import Settings, Storm


@pytest.mark.parametrize("objective", ["customers", "makespan"])
def test_mutual_aid_is_put_to_work_as_a_fresh_plan_would(store, wall_clock, objective):
    scenario = synthetic_storm(faults=200, crews=12, centers=3, seed=9)
    desk, settings = Desk(store, "s", "Ann"), Settings(objective=objective)
    desk.start(scenario, settings, first_plan(Outlook(Storm.of(scenario, settings))), live=True)
    wall_clock.pass_minutes(60)
    desk.record(adding([Crew(f"M{n}", "C1", available_minute=60) for n in range(25)], None))
    outlook = desk.outlook()
    fresh = solve(outlook.problem, "search", Options(iterations=20_000)).plan
    assert all(outlook.plan.jobs[f"M{n}"][0].depart == 60 for n in range(25))
    assert outlook.plan.makespan <= 1.15 * fresh.makespan
    if objective == "customers":
        assert outlook.plan.customer_minutes <= 1.05 * fresh.customer_minutes


def test_crews_are_added_from_a_file_or_not_at_all(crewsched, tmp_path):
    crewsched("storm", "start", "s", "april-2011-small", "--method", "heuristic")
    center = json.loads(crewsched("storm", "show", "s", "--json")[1])["crews"][0]["center_id"]
    (roster := tmp_path / "aid.csv").write_text(f"crew_id,center_id\nM1,{center}\nK1,{center}\n")
    code, _, error = crewsched("storm", "crews", "s", roster)
    assert (code, "K1" in error) == (2, True)
    roster.write_text(f"crew_id,center_id,lat,lon,leaves_minute\nM1,{center},35.2,-80.8,2000\n")
    assert crewsched("storm", "crews", "s", roster)[0] == 0
    added = json.loads(crewsched("storm", "show", "s", "--json")[1])["crews"][-1]
    assert added["crew_id"] == "M1"
    assert 0 < added["jobs"][-1]["finish"] <= 2000
