"""Files that could be read wrongly: each is read rightly, warned of or refused, never guessed."""

import json
import warnings

import pytest

from crewsched import InputError, load
from crewsched.files import cells
from crewsched.files.cells.positions import degrees, position
from crewsched.files.exports.spreadsheets import to_xlsx
from tests.files.helpers import essentials, folder_with, problems, read, square


def listing(header, *rows):
    return "\n".join([f"lat,lon,{header}", *(f"40.1,-75.2,{row}" for row in rows)])


def loaded(path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return load(path), " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Repair Hours,Repair Minutes", ["1,30", "2,0"]),
        ("Repair Hours,Repair Minutes", ["1.5,90", "2,120"]),
        ("Min Repair Hours", ["1.5", "2"]),
        ("Est Duration,UOM", ["90,MIN", "2,HR"]),
        ("Duration (dd:hh:mm)", ["00:01:30", "00:02:00"]),
        ("Repair (h)", ['"1,500"', "2.000"]),
        ("Repair time", ["1:30", "2:00"]),
        ("Repair time", ["PT1H30M", "2 hrs."]),
        ("Est. hours to complete", ["1.5", "2"]),
    ],
)
def test_units(header, rows):
    assert [fault.repair_minutes for fault in read(listing(header, *rows)).faults] == [90, 120]


@pytest.mark.parametrize("header", ["Est. Time of Repair", "Repair Complete Time", "Repair due"])
def test_a_restoration_time_by_another_name_is_no_duration(header):
    assert read(listing(header, "2:30")).faults[0].assumed


@pytest.mark.parametrize(
    ("rows", "doubt", "first"),
    [(["14:30", "16:00", "6:15"], "times of day", 870), (["1.5", "2", "30"], "or minutes", 90)],
)
def test_doubtful_durations_wait_for_the_users_word(rows, doubt, first):
    text = listing("Repair time", *rows)
    assert doubt in problems(text)[0]
    assert read(text, duration_unit="hours").faults[0].repair_minutes == first


@pytest.mark.parametrize(
    ("header", "row", "customers"),
    [
        ("Customer Count,Customers Without Power", "5000,120", 120),
        ("Customers Served,# Out", "5000,120", 120),
        ("Customer Number", "884213", 1),
        ("CI", "120", 120),
    ],
)
def test_customers_out_are_not_customers_served(header, row, customers):
    assert read(listing(header, row)).faults[0].customers == customers


@pytest.mark.parametrize(
    ("header", "row", "warning"),
    [
        ("Customers,# Out", "5000,120", "# Out is unused"),
        ("Priority Code", "1", "Priority Code is unused"),
        ("Status", "Restored", "the outage in row 2 is over"),
        ("Duration Out (hrs)", "30", "time since the outage began"),
        ("Start,Duration", "06:00,552", "time since the outage began"),
    ],
)
def test_a_column_that_may_matter_is_pointed_out(header, row, warning):
    assert warning in " ".join(read(listing(header, row)).warnings)


def test_the_faults_position_beats_the_crews():
    assert essentials(read("Crew Lat,Crew Lon,X,Y\n41,-76,-75.2,40.1")) == [(40.1, -75.2, 1)]


def test_of_several_polygons_the_largest_counts():
    sliver = [[-76, 41], [-76.001, 41], [-76, 41.001], [-76, 41]]
    rings = [sliver, square(40.1, -75.2)]
    wkt = ", ".join(f"(({', '.join(f'{x} {y} 9' for x, y in ring)}))" for ring in rings)
    geojson = json.dumps({"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]})
    assert position(geojson) == position(f"MULTIPOLYGON Z ({wkt})") == (40.1, -75.2)


def test_more_ways_to_write_a_cell():
    assert [degrees("35 03 36 N"), degrees("W35° 03.600")] == pytest.approx([35.06, -35.06])
    assert [cells.priority(text) for text in ("P1", "Medium", "low")] == [1, 3, 3]


@pytest.mark.parametrize("last", ["Average,40.2,-75.1,5", "North Total,,,10", ",,,10"])
def test_summaries_are_skipped(last):
    assert len(read(f"id,lat,lon,customers\na,40.1,-75.2,4\nb,40.3,-75,6\n{last}").faults) == 2


def test_a_fault_with_no_position_is_left_out_only_on_request():
    text = "id,lat,lon,notes\na,40.1,-75.2,\nb,,,Total loss of feeder"
    assert "--leave-out-suspects" in problems(text)[0]
    assert read(text, leave_out_suspects=True).left_out == {"b"}


def test_every_sheet_is_read_or_named(tmp_path):
    faults = [("fault_id", "lat", "lon", "repair_minutes"), ("a", 35, -80, 90)]
    sheets = {
        "Outages": faults,
        "South district": faults,
        "Travel notes": [("Road", "Remark"), ("I-85", "Flooded")],
        "Centers": [("center_id", "lat", "lon", "crews"), ("C", 35, -80, 5)],
        "Roster": [("crew_id", "center_id"), ("Blue", "C")],
    }
    (path := tmp_path / "storm.xlsx").write_bytes(to_xlsx(sheets))
    scenario, warned = loaded(path)
    assert [crew.crew_id for crew in scenario.crews] == ["Blue"]
    assert "South district was not read" in warned
    assert "Travel notes was not read" in warned


def test_a_crew_file_in_hours(tmp_path):
    crew = "crew_id,center_id,work_hours,rest_hours,starts\nA,C,16,8,600\nB,C,12,,0\n"
    scenario, warned = loaded(folder_with(tmp_path, crews=None, crew=crew))
    assert scenario.crews[0].shift == (960, 480)
    assert "nothing was read from starts" in warned
    assert "for B, so they never rest" in warned


def test_a_misplaced_center_is_pointed_out(tmp_path):
    centers = "center_id,lat,lon\nC,35,-80\nD,-80,35\n"
    _, warned = loaded(folder_with(tmp_path, centers=centers, travel=None))
    assert "For center D, latitude and longitude look swapped" in warned


def test_true_durations_are_doubted_like_estimates(tmp_path):
    with pytest.raises(InputError, match="hours or minutes"):
        load(folder_with(tmp_path, actuals="fault_id,Actual Duration\n007,3.5\n"))
