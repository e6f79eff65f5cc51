import math

import pytest

from crewsched.study import results
from crewsched.study.generator import SUBSTATIONS, thesis_scenario
from crewsched.study.results import Trial
from crewsched.study.tables import tables


@pytest.mark.parametrize(("size", "faults", "crews"), [("small", 12, 4), ("large", 56, 17)])
def test_scenarios_are_seeded_and_lie_around_the_substations(size, faults, crews):
    scenario = thesis_scenario(size, 3)
    assert (len(scenario.faults), len(scenario.crews)) == (faults, crews)
    assert scenario == thesis_scenario(size, 3) != thesis_scenario(size, 4)
    for fault in scenario.faults:
        assert (
            min(
                math.hypot(69.1 * (fault.lat - lat), 56.5 * (fault.lon - lon))
                for lat, lon in SUBSTATIONS
            )
            < 10.1
        )


def test_gaps_are_defined_as_in_the_thesis():
    makespans = {"exact1": 300, "exact2": 200, "heuristic": 210, "search": 190}
    trials = [
        Trial(size, 1, method, 5, makespan, 180, False, 1)
        for size in ("small", "large")
        for method, makespan in makespans.items()
    ]
    table_8, _, table_10, table_11 = (table.rows[1] for table in tables(trials))
    assert table_8 == (1, 300, 200, 210, 190, 5)
    assert table_10 == (1, 300, 200, 210, 190, 180)
    assert table_11 == (1, 50, 0, 5, -5)
    in_parts = Trial("large", 1, "exact2 in parts", 5, 196, 180, False, 1)
    assert tables([*trials, in_parts])[3].rows[1] == (1, 50, 0, 5, -5, -2)


def test_a_study_resumes_and_refuses_another_limit(crewsched, tmp_path):
    def study(large, limit=0.05):
        return crewsched(
            "study", "--small", 1, "--large", large, "--time-limit", limit, "--out", tmp_path
        )

    study(0)
    first = (tmp_path / results.FILE_NAME).read_bytes()
    code, output, progress = study(1)
    assert (code, "Table 11" in output, "9/9" in progress) == (0, True, True)
    assert (tmp_path / results.FILE_NAME).read_bytes().startswith(first)
    assert len((tmp_path / "table-10.csv").read_text().splitlines()) == 3
    assert "--time-limit 0.05" in study(1, limit=1)[2]
