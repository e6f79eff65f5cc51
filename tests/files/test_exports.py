import csv
import json
from datetime import datetime

import openpyxl
import pytest

FORMULA, MARKUP = '=HYPERLINK("x")', "<script>alert(1)</script>"


@pytest.fixture
def exported(tmp_path, crewsched):
    with (tmp_path / "faults.csv").open("w", newline="") as file:
        header = ["fault_id", "lat", "lon", "repair_minutes", "notes", "needs"]
        csv.writer(file).writerows(
            [header, [FORMULA, 35.5, -80, 60, f"@{MARKUP}\x07"], ["007", 35, -80, 5, "", "boat"]]
        )
    (tmp_path / "centers.csv").write_text("center_id,lat,lon,crews\nC,35,-80,2\n")

    def export(name, flag="--out"):
        clock = ("--start", "2026-03-08 00:00", "--zone", "America/New_York")
        assert (
            crewsched("plan", tmp_path, "--method", "heuristic", *clock, flag, tmp_path / name)[0]
            == 0
        )
        return tmp_path / name

    return export


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_the_csv_schedule_has_clock_times_no_formulas_and_every_fault(exported):
    planned, unassigned = rows_of(exported("plan.csv"))
    assert (planned["fault_id"], planned["notes"][:2], planned["lon"]) == (
        f"'{FORMULA}",
        "'@",
        "-80.0",
    )
    assert (planned["finish"], planned["finish_time"]) == ("125", "2026-03-08 03:05-04:00")
    assert (unassigned["fault_id"], unassigned["crew_id"]) == ("007", "")
    assert "needs boat" in unassigned["remarks"]


def test_etrs_come_with_their_likely_range(exported):
    row = rows_of(exported("etrs.csv", "--etr-out"))[0]
    assert row["likely_from"] < row["etr"] < row["likely_until"]


def test_the_workbook_holds_text_as_text(exported):
    book = openpyxl.load_workbook(exported("plan.xlsx"))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert [cell.value for cell in book["ETRs"]["A"]] == ["fault_id", FORMULA, "007"]
    assert book["ETRs"]["E2"].value == datetime(2026, 3, 8, 3, 5)


def test_geojson_has_longitude_first(exported):
    route, *points = json.loads(exported("plan.geojson").read_text())["features"]
    assert route["geometry"] == {"type": "LineString", "coordinates": [[-80, 35], [-80, 35.5]]}
    assert [point["properties"]["kind"] for point in points] == ["fault", "fault", "center"]


def test_run_sheets_have_a_page_per_crew_and_no_markup(exported):
    page = exported("plan.html").read_text("utf-8")
    assert page.count("<section>") == 2
    assert "Sun 03:05" in page
    assert "<script" not in page
    assert "&lt;script&gt;" in page


def test_a_route_is_cut_at_the_date_line(crewsched, tmp_path):
    (tmp_path / "faults.csv").write_text("fault_id,lat,lon,repair_minutes\na,-16.4,-179.7,60\n")
    (tmp_path / "centers.csv").write_text("center_id,lat,lon,crews\nC,-16,179.9,1\n")
    crewsched("plan", tmp_path, "--method", "heuristic", "--out", path := tmp_path / "r.geojson")
    route = json.loads(path.read_bytes())["features"][0]["geometry"]
    crossing = pytest.approx(-16.1)
    assert route == {
        "type": "MultiLineString",
        "coordinates": [[[179.9, -16], [180, crossing]], [[-180, crossing], [-179.7, -16.4]]],
    }
