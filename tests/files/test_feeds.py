"""Made-up files, in the shapes that outage maps and GIS exports have."""

import gzip
from datetime import UTC, datetime, timedelta

import pyproj
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from crewsched import InputError
from crewsched.files.cells.positions import position
from crewsched.files.options import ReadOptions
from tests.files import writers
from tests.files.helpers import essentials, problems, read, square
from tests.files.test_doubts import listing

AT = {"lat": 40.1, "lon": -75.2}
TWO = [{"id": "a", **AT, "customers": 5}, {"id": "b", **AT, "customers": 7}]


def warned(content, **options):
    return " ".join(read(content, **options).warnings)


def ids(content, **options):
    return [fault.fault_id for fault in read(content, **options).faults]


def test_a_region_with_its_own_position_and_count_is_not_the_outage():
    outage = {
        "outageNumber": "71",
        "estCustAffected": "9",
        "outageDevices": [AT, AT | {"lat": 40.3}],
    }
    region = {"id": "1", "lat": 41, "lon": -76, "numOutages": 1, "customersAffected": 9}
    feed = {"outagesRegions": [region | {"outages": [outage]}]}
    assert (essentials(read(feed)), ids(feed)) == ([(40.2, -75.2, 9)], ["71"])
    assert essentials(read(feed, lists=["outagesRegions"])) == [(41, -76, 9)]


def test_an_outage_is_not_each_of_its_transformers():
    parts = [AT | {"customers": 2}, AT | {"lat": 40.3, "customers": 3}]
    feed = [{"incidentId": "I-1", "cause": "Wind", "transformers": parts}]
    assert essentials(read(feed)) == [(40.2, -75.2, 5)]


def test_an_outage_listed_once_for_each_area_is_one_fault():
    feed = [
        {"OUTAGE_ID": id_, "lat": lat, "lon": -75.2, "customers": count}
        for id_, lat, count in (("x", 40, 9), ("x", 40.2, 9), ("y", 40, 2), ("y", 40, 3))
    ]
    assert essentials(read(feed)) == [(40.1, -75.2, 9), (40, -75.2, 5)]
    assert "joined into one fault each" in warned(feed)


def test_lists_that_both_count_from_1_are_not_joined():
    outages = [{"id": n, **AT, "customers": 3} for n in (1, 2)]
    towns = [{"id": n, "customersOut": 900} for n in (1, 2)]
    assert [f.customers for f in read({"outages": outages, "towns": towns}).faults] == [3, 3]


def test_a_list_can_be_chosen_and_lists_by_area_are_read_together():
    differing = {
        "one": TWO,
        "other": [{"id": "z", "latitude": 40, "longitude": -75, "customers": 1}],
    }
    assert "one, other. Choose one, or several (--list NAME)" in problems(differing)[0]
    assert ids(differing, lists=["other"]) == ["z"]
    assert "There are one, other" in problems(differing, lists=["third"])[0]
    by_area = {"north": TWO[:1], "south": TWO[1:]}
    assert (ids(by_area), "read together" in warned(by_area)) == (["a", "b"], True)


def test_with_no_outages_another_list_is_not_taken_for_them():
    feed = {"outages": [], "offices": [{"name": "Head office", **AT}], "planned": TWO}
    assert "lists no faults" in problems(feed)[0]


@pytest.mark.parametrize(
    "content",
    [
        {"columns": ["id", "lat", "lon", "customers"], "rows": [list(r.values()) for r in TWO]},
        writers.rows_of(TWO),
        {name: [record[name] for record in TWO] for name in TWO[0]},
        {"d": writers.as_json(TWO).decode()},
        b"var outages = " + writers.as_json(TWO) + b";",
        writers.zipped(export_csv=writers.as_csv(TWO)),
        b'<r><o id="a" lat="40.1" lon="-75.2" customers="5"/><o id="b" lat="40.1" lon="-75.2"'
        b' customers="7"/></r>',
    ],
)
def test_other_ways_to_write_a_table(content):
    assert essentials(read(content)) == [(40.1, -75.2, 5), (40.1, -75.2, 7)]


@pytest.mark.parametrize("content", [[[5, "x", 40.15, -75.25]], "5,x,40.15,-75.25\n"])
def test_unnamed_columns_are_chosen_by_number(content):
    assert "1: '5', 2: 'x'" in problems(content)[0]
    chosen = {"customers": "1", "lat": "3", "lon": "4"}
    assert essentials(read(content, columns=chosen)) == [(40.15, -75.25, 5)]


@pytest.mark.parametrize(
    ("header", "rows", "counts"),
    [
        ("confirmed_off,predicted_off,psr_customers", ["10,5,1", "0,7,0"], [15, 7]),
        ("customersOutInitially,customersOutNow", ["50,20", "9,9"], [20, 9]),
        ("NUM_CUST,CUST_RESTORED,TOTAL_CUST_AFFECTED", ["7,400,407", "3,0,3"], [7, 3]),
        ("Total Customers Affected,Customers Restored", ["407,400", "3,0"], [7, 3]),
        ("Customer,Affected", ["Acme,12", "Bolt,3"], [12, 3]),
        ("Customers Out", ["<5", "10-50"], [5, 30]),
    ],
)
def test_customers_are_those_out_now(header, rows, counts):
    assert [fault.customers for fault in read(listing(header, *rows)).faults] == counts


def test_a_doubt_about_customers_is_a_warning():
    assert "no column counts customers" in warned(listing("Abonnenter", "12"))
    assert "Meters is unused, but may hold customers" in warned(listing("Meters,Cust Out", "5,4"))
    assert "no count for 1" in warned(listing("Cust Out,id", ",a", "4,b"))


def test_an_id_is_unique_and_a_repeat_in_a_sheet_is_a_slip():
    assert ids(listing("siteId,Reference", "n,a", "n,b")) == ["a", "b"]
    slip = "Ticket,lat,lon\na,40.1,-75.2\na,40.2,-75.2"
    assert "(--column fault_id=)" in problems(slip)[0]
    assert ids(slip, columns={"fault_id": ""}) == ["F1", "F2"]


def test_a_feeds_duration_is_how_long_the_power_has_been_off():
    [fault] = read([AT | {"startTime": "2030-03-04T05:00Z", "duration": "310"}]).faults
    assert (fault.assumed, fault.details["duration"]) == (True, "310")


@pytest.mark.parametrize(
    ("system", "x", "y", "place"),
    [  # each grid's origin, by its definition
        ("EPSG:32618", 500_000, 0, (0, -75)),
        ("EPSG:2264", 2_000_000, 0, (33.75, -79)),
        ("EPSG:2193", 1_600_000, 10_000_000, (0, 173)),
        ("ESRI:102719", 2_000_000, 0, (33.75, -79)),
    ],
)
def test_a_coordinate_system_is_declared_or_named(system, x, y, place):
    point = {"geometry": {"x": x, "y": y}}
    declared = {"spatialReference": {"wkid": int(system[5:])}, "features": [point]}
    wkt = pyproj.CRS(system).to_wkt("WKT1_ESRI")
    for found in (
        read(declared),
        read(writers.as_shapefile([{"id": "a"}], [(y, x)], prj=wkt)),
        read(f"easting,northing\n{x},{y}", crs=system),
        read([{"point": f"{x},{y}"}], crs=system),
    ):
        assert essentials(found)[0][:2] == pytest.approx(place, abs=1e-4)
    [refusal] = problems("easting,northing\n" + f"{x},{y}\n" * 30)
    assert "--crs EPSG:N" in refusal


def test_degrees_in_a_projected_layer_stay_and_pairs_are_turned_to_fit():
    layer = {"spatialReference": {"wkid": 2264}, "features": [{"attributes": AT}]}
    assert (
        essentials(read(layer))
        == essentials(read([{"point": [40.1, -75.2]}]))
        == [(40.1, -75.2, 1)]
    )


@pytest.mark.parametrize(
    "options", [{"crs": "+proj=utm +init=/etc/x"}, {"crs": "1"}, {"encoding": "zip"}]
)
def test_an_unknown_system_or_encoding_is_refused(options):
    with pytest.raises(InputError, match="such as"):
        ReadOptions(**options)


def test_a_point_beats_its_area_and_an_area_may_cross_the_date_line():
    shapes = [{"coordinates": [square(41, -76)]}, {"coordinates": [-75.2, 40.1]}]
    assert essentials(read([{"geometry": {"geometries": shapes}}])) == [(40.1, -75.2, 1)]
    ring = "179.9 -17, -179.7 -17, -179.7 -16, 179.9 -16, 179.9 -17"
    assert position(f"POLYGON (({ring}))") == (-16.5, -179.9)


@pytest.mark.parametrize(
    "balloon",
    [
        "<table><tr><td>Customers affected</td><td>12</td></tr><tr><td>Time off:</td>"
        "<td>24/03/2030 01:05</td></tr></table>",
        "<div><b>Time off:</b> 24/03/2030 01:05</div><div>Customers affected:</div><div>12</div>",
    ],
)
def test_a_kml_balloon_has_columns(balloon):
    mark = f"<name>K1</name><description><![CDATA[{balloon}]]></description>"
    point = "<Point><coordinates> -75.2, 40.1 </coordinates></Point>"
    [fault] = read(f"<kml><Folder><Placemark>{mark}{point}</Placemark></Folder></kml>").faults
    assert (fault.fault_id, fault.customers, fault.off_since) == (
        "K1",
        12,
        datetime(2030, 3, 24, 1, 5),
    )


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ('<!DOCTYPE r [<!ENTITY a "aaaa">]><r><lat>&a;</lat></r>', "never expanded"),
        ('<!DOCTYPE r [<!ENTITY a SYSTEM "outages.txt">]><r>&a;</r>', "never expanded"),
        ("<kml><NetworkLink><Link><href>more.kml</href></Link></NetworkLink></kml>", "not fetched"),
        ("<a>" * 5000 + "</a>" * 5000, "nested"),
        ("<r><o>", "XML is broken"),
        ("<!DOCTYPE html><p>Sign in", "web page"),
        (gzip.compress(b"lat,lon"), "gzip"),
        (b"%PDF-1.7", "PDF"),
        (b"SQLite format 3\0", "GeoPackage"),
        (writers.zipped(mimetype="x", content_xml="<a/>"), "OpenDocument"),
        (writers.zipped(storm_shp=b""), "storm.dbf"),
        (writers.zipped(doc_kml=writers.zipped(doc_kml="<kml/>")), "doc.kml"),
        (b"\xd0\xcf\x11\xe0 and no more", "password"),
        ({"error": {"code": 499, "message": "Token required"}}, "error message"),
    ],
)
def test_what_is_not_read_is_named(content, complaint):
    assert complaint in problems(content)[0]


def test_everything_is_kept_and_what_matters_is_recognised():
    about = {"City": "Aton", "CKT": "12F4", "Street Address": "Mill Rd", "Cause": "Tree"}
    about |= {"crewStatus": "On site", "dateOff": "1900000000000", "Pole tag": "P-9"}
    [fault] = read([AT | about | {"ETR": "2030-03-18T06:00:00-05:00"}]).faults
    assert (fault.whereabouts, fault.cause, fault.crew_status) == (
        "Mill Rd, Aton, feeder 12F4",
        "Tree",
        "On site",
    )
    assert fault.off_since == datetime(2030, 3, 17, 17, 46, 40, tzinfo=UTC)
    assert fault.utility_etr == datetime(2030, 3, 18, 11, tzinfo=UTC)
    assert fault.details.items() > about.items()


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Time Off", ["2030-04-03 17:05"]),
        ("Time Off", ["03.04.2030 17:05"]),
        ("Time Off", ["04/03/2030 5:05 PM", "04/13/2030 5:05 PM"]),
        ("Time Off,ETR", ["3/4/30 17:05,13/4/30 17:05"]),
        ("Outage start", ["3 Apr 2030 5:05pm"]),
        ("Start Date,Start Time", ["2030/04/03,17:05"]),
    ],
)
def test_the_time_the_power_went_off(header, rows):
    assert read(listing(header, *rows)).faults[0].off_since == datetime(2030, 4, 3, 17, 5)


def test_day_and_month_are_never_guessed():
    text = listing("Time Off", "03/04/2030 17:05")
    assert (read(text).faults[0].off_since, "--date-order" in warned(text)) == (None, True)
    assert [read(text, date_order=o).faults[0].off_since.month for o in ("dmy", "mdy")] == [4, 3]


@pytest.mark.parametrize(
    ("column", "open_", "closed"),
    [
        ("Status", "Crew assigned", "Restored"),
        ("outageStatus", "Partially restored", "CANCELLED"),
        ("OutageType", "Not Planned", "Planned"),
        ("Cause", "Unplanned", "Planned maintenance"),
        ("isPlanned", "false", "true"),
        ("active", "Y", "N"),
        ("Time Restored", "", "2030-04-03 17:05"),
    ],
)
def test_closed_and_planned_work_is_left_out_on_request(column, open_, closed):
    text = listing(f"id,{column},upstream", f"a,{open_},b", f"b,{closed},")
    assert (ids(text), "--leave-out-closed" in warned(text)) == (["a", "b"], True)
    found = read(text, leave_out_closed=True)
    assert ([(f.fault_id, f.upstream) for f in found.faults], found.closed) == (
        [("a", None)],
        {"b"},
    )
    assert "1 left out" in " ".join(found.warnings)


@pytest.mark.parametrize(
    ("content", "complete"),
    [
        ({"features": TWO, "exceededTransferLimit": True}, False),
        ({"features": TWO, "properties": {"exceededTransferLimit": True}}, False),
        ({"results": TWO, "total_count": 90}, False),
        ({"value": TWO, "@odata.nextLink": "page2"}, False),
        (listing("id,customers", "a,1", "b,1", "c,1") + "\n40.1,-7", False),
        ({"results": TWO, "total_count": 2, "next": None, "exceededTransferLimit": False}, True),
        ({"outages": TWO, "total": 12}, True),
    ],
)
def test_a_list_that_was_cut_short_says_so(content, complete):
    assert (read(content).complete, "cut short" not in warned(content)) == (complete, complete)


def test_merged_cells_and_hidden_rows_in_both_kinds_of_workbook():
    records = [TWO[0] | {"priority": "critical"}, TWO[1] | {"priority": None}]

    def new(_, sheet):
        sheet.merge_cells("E2:E3")
        sheet.row_dimensions[3].hidden = True

    def old(sheet):
        sheet.write_merge(1, 2, 4, 4, "critical")
        sheet.row(2).hidden = True

    for content in (writers.as_xlsx(records, new), writers.as_xls(records, old)):
        assert [fault.priority for fault in read(content).faults] == [1, 1]
        assert "hidden rows were read too: 3" in warned(content)


def test_a_formula_that_was_never_calculated_is_named():
    assert "formula in D3" in problems(writers.as_xlsx([TWO[0], TWO[1] | {"customers": "=3+4"}]))[0]
    assert "formula in E2" in warned(writers.as_xlsx([TWO[0] | {"Cost": "=D2*9"}]))


@pytest.mark.parametrize("number_format", ["[h]:mm", "h:mm"])
def test_a_repair_of_over_a_day_in_any_date_system(number_format):
    records = [TWO[0] | {"Repair time": timedelta(hours=30).total_seconds() / 86_400}]

    def new(book, sheet):
        book.epoch, sheet["E2"].number_format = CALENDAR_MAC_1904, number_format

    def old(sheet):
        sheet.write(1, 4, 1.25, xlwt.easyxf(num_format_str=number_format))

    for content in (writers.as_xlsx(records, new), writers.as_xls(records, old)):
        assert read(content).faults[0].repair_minutes == 1800


@pytest.mark.parametrize(
    ("encoding", "towns"),
    [
        ("cp1251", ("Тверь", "Подольск")),
        ("koi8-r", ("Тверь", "Подольск")),
        ("gbk", ("朝阳区", "海淀区")),
        ("big5", ("台北市", "高雄市")),
        ("cp932", ("横浜市", "東京都")),
        ("cp949", ("강남구", "부산")),
        ("cp1252", ("Québec", "Gaspé")),
        ("cp1252", ("São João da Conceição", "Goiânia, Belém e Maranhão")),
    ],
)
def test_a_legacy_encoding_is_guessed_with_a_warning_or_named(encoding, towns):
    records = [record | {"town": town} for record, town in zip(TWO, towns, strict=True)]
    as_json = str(records).replace("'", '"').encode(encoding)
    as_csv = writers.as_csv(records).decode().encode(encoding)
    for content in (as_json, as_csv, writers.as_shapefile(records, [(40, -75)] * 2, encoding)):
        for found in (read(content), named := read(content, encoding=encoding)):
            assert tuple(fault.town for fault in found.faults) == towns
        assert ("--encoding" in warned(content), "--encoding" in " ".join(named.warnings)) == (
            True,
            False,
        )
