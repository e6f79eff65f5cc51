import csv
import io

import openpyxl
import pytest

from crewsched import InputError, load, solve
from crewsched.files.exports.spreadsheets import to_xlsx
from crewsched.files.exports.templates import TEMPLATES
from crewsched.model import Crew, Fault
from tests.files.helpers import FILES, folder_with


def workbook_with(tmp_path):
    sheets = {name.title(): list(csv.reader(io.StringIO(text))) for name, text in FILES.items()}
    (path := tmp_path / "storm.xlsx").write_bytes(to_xlsx(sheets))
    return path


@pytest.mark.parametrize("make", [folder_with, workbook_with])
def test_every_standard_column(tmp_path, make):
    scenario = load(make(tmp_path))
    clinic = Fault(
        "7",
        35,
        -80,
        0,
        customers=12,
        priority=1,
        needs="bucket",
        upstream="007",
        reported_minute=5,
        notes="Clinic",
    )
    assert scenario.faults == (Fault("007", 35, -80, 30), clinic)
    assert scenario.crews == (
        Crew(
            "A",
            "C",
            skills=("bucket", "digger"),
            available_minute=15,
            work_minutes=960,
            rest_minutes=480,
        ),
    )
    assert scenario.actuals == {"007": 45}
    assert solve(scenario, iterations=100).makespan == 15 + 2 + 30 + 3


def test_without_a_crews_file_crews_are_numbered(tmp_path):
    centers = "center_id,lat,lon,crews\nC,35,-80,2\nD,35,-80,0\nE,35,-80,1\n"
    scenario = load(folder_with(tmp_path, crews="", travel="", centers=centers))
    assert [(c.crew_id, c.center_id) for c in scenario.crews] == [
        ("K1", "C"),
        ("K2", "C"),
        ("K3", "E"),
    ]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"travel": "from,C,007,7\nC,0,1,1\n007,1,0,1\n"}, "travel.csv: there is no row for 7"),
        (
            {"travel": "from,C,007,7\nC,0,1,far\n007,1,0,1\n7,1,1,0\n"},
            "travel.csv, row 2, column 7: .*far",
        ),
        (
            {"crews": "crew_id,center_id\nA,Z\n"},
            "crews.csv, row 2, column center_id: there is no center 'Z'",
        ),
        ({"actuals": "fault_id,actual_minutes\n9,5\n"}, "actuals.csv, row 2, column fault_id"),
        ({"crews": "", "centers": "center_id,lat,lon,crews\nC,35,-80,0\n"}, "there are 0 crews"),
        ({"centers": ""}, "no centers"),
        ({"faults": ""}, "has no faults.csv"),
        ({"faults": "fault_id,lat,lon\n7,35,-80\n"}, "no repair time in row 2"),
    ],
)
def test_a_broken_scenario_says_where(tmp_path, changes, complaint):
    with pytest.raises(InputError, match=complaint):
        load(folder_with(tmp_path, **changes))


def test_the_blank_template_loads_once_it_is_filled_in(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(TEMPLATES)))
    book["faults"].append(["a", 35, -80, 30])
    book["centers"].append(["C", "Yard", 35, -80, 3])
    book.save(tmp_path / "filled.xlsx")
    assert len(load(tmp_path / "filled.xlsx").crews) == 3


def test_the_synthetic_storm_uses_every_rule_and_says_that_it_is_synthetic():
    storm = load("synthetic-847")
    assert (len(storm.faults), storm.provenance[:9]) == (847, "Synthetic")
    assert {fault.priority for fault in storm.faults} == {1, 2, 3}
    for field in ("needs", "upstream", "reported_minute"):
        assert any(getattr(fault, field) for fault in storm.faults)
    for field in ("skills", "available_minute", "shift"):
        assert any(getattr(crew, field) for crew in storm.crews)
    assert not solve(storm, iterations=500).plan.unassigned
