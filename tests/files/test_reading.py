import io
import json
import zipfile
from datetime import time

import openpyxl
import polyline
import pytest

from crewsched.files import cells
from crewsched.files.cells.positions import degrees
from crewsched.files.columns.names import best_columns
from crewsched.files.source import MAX_BYTES
from tests.files.helpers import essentials, problems, read, square

THREE = [(40.1, -75.2, 1200), (40.25, -75.0, 4), (39.9, -74.85, 37)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    ("separator", "point", "line_end"),
    [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ",", "\r"), ("|", ".", "\n")],
)
def test_a_list_typed_by_hand(encoding, separator, point, line_end):
    rows = [
        ["Outages, Tuesday"],
        [],
        [" TICKET # ", "Latitude", "LONGITUDE", "Est. repair (hrs)", "Customers out", "Remarks"],
        ["007", "40.1", "-75.2", "1.5", "1 200", "Café"],
        ["", "", "", "", "", ""],
        ["008", " 40.25", "-75.0 ", "2", "4"],
        ["009", "39.9", "-74.85", "0.75", "37", ""],
        ["Total", "", "", "4.25", "1241"],
    ]
    lines = (
        separator.join(c if "Est" in c else c.replace(".", point) for c in row) for row in rows
    )
    found = read(line_end.join(lines).encode(encoding))
    assert essentials(found) == THREE
    assert [(f.fault_id, f.repair_minutes, f.assumed) for f in found.faults] == [
        ("007", 90, False),
        ("008", 120, False),
        ("009", 45, False),
    ]
    assert found.faults[0].notes == "Café"


@pytest.mark.parametrize(
    "record",
    [
        lambda lat, lon, n: {
            "gpsLatitude": str(lat),
            "gpsLongitude": str(lon),
            "numberOut": 1,
            "custAffected": n,
        },
        lambda lat, lon, n: {
            "where": {"lat": lat, "lng": lon},
            "impact": {"meters_out": n, "masked": True},
        },
        lambda lat, lon, n: {
            "geometry": {"type": "Point", "coordinates": [lon, lat]},
            "properties": {"CUSTOMERS": n},
        },
        lambda lat, lon, n: {
            "geometry": {"type": "MultiPolygon", "coordinates": [[square(lat, lon)]]},
            "properties": {"cust": n},
        },
        lambda lat, lon, n: {"geometry": {"x": lon, "y": lat}, "attributes": {"NUMCUSTOUT": n}},
        lambda lat, lon, n: {
            "geom": {"p": [polyline.encode([(lat, lon)])]},
            "desc": {"cust_a": {"val": n}},
        },
        lambda lat, lon, n: {"shape": f"POINT ({lon} {lat})", "affected": n},
        lambda lat, lon, n: {"location": f"{lat}, {lon}", "customer_count": n},
    ],
)
@pytest.mark.parametrize(
    "wrap",
    [
        lambda records: records,
        lambda records: {"notices": [{"text": "hello"}], "result": {"items": records}},
        lambda records: {"regions": [{"outages": records[:1]}, {"outages": records[1:]}]},
        lambda records: {f"E{number}": record for number, record in enumerate(records)},
        lambda records: "\n".join(map(json.dumps, records)),
    ],
)
def test_feeds_of_any_shape(record, wrap):
    found = read(wrap([record(*fault) for fault in THREE]))
    assert essentials(found) == THREE
    assert len({fault.fault_id for fault in found.faults}) == 3
    assert all(fault.assumed for fault in found.faults)


def test_a_workbook_is_read_as_its_user_sees_it():
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Tuesday")
    for row in (
        ["Storm list"],
        ["Event No", "Lat", "Long", "Duration"],
        [7, 40.1, -75.2, time(1, 30)],
    ):
        sheet.append(row)
    sheet["A3"].number_format = "000"
    book.save(content := io.BytesIO())
    [fault] = read(content.getvalue()).faults
    assert (fault.fault_id, fault.repair_minutes) == ("007", 90)


@pytest.mark.parametrize(
    ("field", "header", "chosen"),
    [
        ("fault_id", ["crew_id", "feederId", "sourceEventNumber", "OBJECTID"], "sourceEventNumber"),
        ("customers", ["customers_served", "crew_qty", "customer_id", "custsout"], "custsout"),
        ("lat", ["last_update", "plate", "DEVICELATITUDE", "y"], "DEVICELATITUDE"),
        ("lon", ["long_description", "GPS_LNG"], "GPS_LNG"),
        (
            "repair_minutes",
            ["ETR", "Estimated Restoration Time", "repair status", "est_hours"],
            "est_hours",
        ),
    ],
)
def test_columns_are_recognised_by_their_words(field, header, chosen):
    assert best_columns(field, header) == [header.index(chosen)]


@pytest.mark.parametrize(
    "text",
    ["90", "1:30", "01:30:00", "1h 30m", "1.5 hrs", "1,5h", "1 hour 30 minutes", "90 min", "1h30"],
)
def test_durations(text):
    assert cells.duration(text) == 90


@pytest.mark.parametrize(
    "text", ["", "soon", "-5", "1:75", "2:30 PM", "2026-01-01 14:00", "nan", "inf", "1e999", "1 30"]
)
def test_what_is_not_a_duration(text):
    with pytest.raises(ValueError, match=r"duration|negative"):
        cells.duration(text)


@pytest.mark.parametrize(
    "text", ["-75.25", "-75,25", "\N{MINUS SIGN}75.25", "75.25 W", "75°15'W", "W75° 15' 0\""]
)
def test_degrees(text):
    assert degrees(text) == -75.25


def test_thousands_are_read_where_the_file_shows_its_decimal_mark_and_refused_elsewhere():
    assert essentials(read('lat,lon,customers\n40.5,-75,"1,000"\n')) == [(40.5, -75, 1000)]
    assert essentials(read("lat;lon;customers\n40,5;-75;1.000\n")) == [(40.5, -75, 1000)]
    assert "thousands or a fraction" in problems("lat;lon;customers\n40;-75;1.000\n")[0]


def test_a_total_of_every_column_is_skipped_but_a_fault_called_total_is_not():
    found = read("id,lat,lon\nTotal Wine,40,-75\nb,40,-75\nTotal,80,-150\n")
    assert [fault.fault_id for fault in found.faults] == ["Total Wine", "b"]


def test_an_etr_is_never_a_duration():
    text = "lat,lon,ETR\n40,-75,14:30\n"
    assert read(text).faults[0].repair_minutes == 60
    assert "clock time" in problems(text, columns={"repair_minutes": "ETR"})[0]


def test_defaults_by_cause():
    found = read("lat,lon,cause\n40,-75,Pole\n40,-75,Fuse\n", repair_by_cause={"Pole": 300})
    assert [(f.repair_minutes, f.assumed) for f in found.faults] == [(300, True), (60, True)]


@pytest.mark.parametrize(
    ("text", "why", "answer"),
    [
        (
            "start_lat,end_lat,lon\n40,41,-75\n",
            "'start_lat' or 'end_lat'",
            {"columns": {"lat": "start_lat"}},
        ),
        ("lat,lon,duration\n40,-75,1.5\n", "hours or minutes", {"duration_unit": "hours"}),
        (
            "north,east\n40,-75\n",
            "no column holds lat or lon",
            {"columns": {"lat": "north", "lon": "East"}},
        ),
    ],
)
def test_an_ambiguity_is_explained_and_can_be_settled(text, why, answer):
    assert why in problems(text)[0]
    assert essentials(read(text, **answer)) == [(40, -75, 1)]


def test_all_problems_come_at_once_with_row_and_column():
    text = (
        "id,Lat,Lon,customers\na,40,-75,many\nb,,-75,1\na,540123,1400321,1\n"
        "c,-120,40,1\nd,40,-75,-3\ne,40,-75,1,200\n"
    )
    expected = [
        "row 7: it has more cells",
        "column id: the id 'a' is in rows 2, 4",
        "row 2, column customers: 'many'",
        "row 3, column Lat: it is empty",
        "row 4, column Lat: 540123, 1400321 looks like projected",
        "row 5, column Lat: -120, 40 is out of range. Are latitude and longitude swapped?",
        "row 6, column customers: it must be",
    ]
    for problem, start in zip(problems(text), expected, strict=True):
        assert problem.startswith(f"list.txt, {start}")


def test_doubtful_positions_are_named_and_can_be_left_out():
    text = "lat,lon\n40,-75\n0,0\n-75,40\n46,-75\n"
    warnings = " ".join(read(text).warnings)
    assert "row 3, the position is 0, 0" in warnings
    assert "row 4, latitude and longitude look swapped" in warnings
    assert "row 5, the position is 667 km" in warnings
    assert (len(read(text).faults), len(read(text, leave_out_suspects=True).faults)) == (4, 1)


def swollen_workbook():
    with zipfile.ZipFile(
        content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(257 * 2**20))
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (lambda: b" " * (MAX_BYTES + 1), "larger than the limit"),
        (swollen_workbook, "unpacked"),
        (lambda: "[" * 100_000, "nested"),
        (lambda: '{"a":' * 40 + "1" + "}" * 40, "nested"),
        (lambda: "lat,lon\n" + "40,-75\n" * 21_000, "limit is 20,000"),
        (lambda: b"", "empty"),
        (lambda: "lat,lon,notes\n40,-75,éèà\n".encode() + b"40,-75,\xe9", "line 3 has a byte"),
        (lambda: b"PK\x03\x04 and no more", "damaged"),
        (lambda: bytes(range(256)), "not CSV"),
        (lambda: '[{"lat": 40, "lon": -75}', "broken at line 1"),
        (lambda: '[{"lat": 40, "lat": 41, "lon": -75}]', "twice"),
        (lambda: 'lat,lon,notes\n40,-75,"open\n41,-75,x\n', "row 2 has a quotation mark"),
    ],
)
def test_what_cannot_be_read_is_refused_in_plain_words(content, complaint):
    assert complaint in problems(content())[0]
