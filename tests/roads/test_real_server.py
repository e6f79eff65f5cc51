import json

import pytest

from crewsched.model import Place, Travel
from crewsched.roads.osrm import Osrm
from crewsched.roads.times import fetch_times

CORNER = Place("center:C", 35.0, -80.0)


def test_a_table_past_the_servers_limit_is_split_and_put_together(osrm_url):
    places = [Place(f"fault:{n}", 35 + n // 5 / 50, -80 + n % 5 / 50) for n in range(27)]
    tables, warnings, _ = fetch_times(Osrm(osrm_url), Travel(), places)
    # The car profile drives at 80% of the limit: 24 km/h, which is 14.9 mph.
    assert Travel(tables).matrix(places) == pytest.approx(
        Travel(speed_mph=14.9).matrix(places), abs=2
    )
    assert warnings == []


def test_far_snapped_and_unreachable_points_are_reported_and_estimated(osrm_url):
    town = [CORNER, Place("fault:a", 35.1, -80), Place("fault:b", 35.1, -79.9)]
    far, island = Place("fault:far", 40, -80), Place("fault:island", 35.005, -79.8)
    tables, warnings, _ = fetch_times(Osrm(osrm_url), Travel(), [*town, far, island])
    assert "544 km of fault far" in warnings[0]
    assert "Unreachable by road: fault island" in warnings[1]
    assert [Travel(tables).by_road(CORNER, place) for place in (town[1], far, island)] == [
        True,
        False,
        False,
    ]
    assert Travel(tables).minutes(CORNER, far) == Travel().minutes(CORNER, far)


def test_the_command_line_takes_times_and_lines_from_the_roads(osrm_url, tmp_path, crewsched):
    (tmp_path / "faults.csv").write_text("fault_id,lat,lon,repair_minutes\na,35.05,-79.95,100\n")
    (tmp_path / "centers.csv").write_text("center_id,lat,lon,crews\nC,35,-80,1\n")
    flags = ("--method", "heuristic", "--osrm", osrm_url)
    _, output, _ = crewsched("plan", tmp_path, *flags, "--json", "--out", tmp_path / "r.geojson")
    assert json.loads(output)["makespan"] == pytest.approx(125, abs=1)  # 10.1 km at 24 km/h
    assert (
        len(
            json.loads((tmp_path / "r.geojson").read_text())["features"][0]["geometry"][
                "coordinates"
            ]
        )
        > 3
    )

    crewsched("storm", "start", "s", tmp_path, *flags)
    _, stored, _ = crewsched("storm", "show", "s", "--json")  # from the storm, with no server named
    assert json.loads(stored)["makespan"] == json.loads(output)["makespan"]


@pytest.mark.parametrize("osrm_url", [["--default-radius=500"]], indirect=True)
def test_a_point_beyond_the_servers_radius_loses_no_other(osrm_url):
    places = [Place(f"fault:{n}", 35 + n % 11 / 100, -80 + n // 11 / 100) for n in range(15)]
    tables, [warning], _ = fetch_times(
        Osrm(osrm_url), Travel(), [*places, Place("fault:far", 40, -80)]
    )
    assert all(Travel(tables).by_road(places[0], place) for place in places)
    assert "No road near fault far" in warning
