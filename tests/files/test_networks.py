"""A feeder worked by hand, from west to east along one street:

S -trunk- A (10) -fuse- B (0) -lateral- C (40) -tap fuse- D (5), and A -spur- E (100) northwards.
"""

import io
import json
import warnings
import zipfile

import openpyxl
import pytest
import shapefile

from crewsched import InputError, load
from crewsched.model import Problem

PLACES = {name: (35.0, -80 + n / 100) for n, name in enumerate("SABCD")} | {"E": (35.01, -79.99)}
LOADS = {"S": 0, "A": 10, "B": 0, "C": 40, "D": 5, "E": 100}
LINES = [
    ("trunk", "S", "A", "overhead"),
    ("f1", "A", "B", "Fuse"),
    ("lateral", "B", "C", "overhead"),
    ("f2", "C", "D", "fuse"),
    ("spur", "A", "E", "underground"),
]
NODES = "node_id,lat,lon,customers,source\n" + "".join(
    f"{name},{lat},{lon},{LOADS[name]},{'G1' * (name == 'S')}\n"
    for name, (lat, lon) in PLACES.items()
)
TABLE = "line_id,from_node,to_node,kind,open\n" + "".join(f"{','.join(line)}\n" for line in LINES)
FAULTS = (
    "fault_id,lat,lon,repair_minutes\non lateral,35.0003,-79.975,30\non spur,35.005,-79.99,60\n"
)
CENTERS = "center_id,lat,lon,crews\nC,35,-80,1\n"
RIGHT = {"on lateral": (45, "on spur", "G1"), "on spur": (110, None, "G1")}


@pytest.fixture
def read(tmp_path):
    def as_planned(files, network=None):
        for name, content in ({"faults.csv": FAULTS, "centers.csv": CENTERS} | files).items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
        with warnings.catch_warnings(record=True, action="always") as warned:
            scenario = load(tmp_path, network=network and tmp_path / network)
        return wired(scenario), " ".join(str(warning.message) for warning in warned)

    return as_planned


def wired(scenario):
    faults = Problem.from_scenario(scenario).faults
    return {id_: (f.customers, f.upstream, f.feeder) for id_, f in faults.items()}


def features():
    for line_id, one, other, kind in LINES:
        (lat, lon), (far_lat, far_lon) = PLACES[one], PLACES[other]
        path = [[lon, lat], [(lon + far_lon) / 2, (lat + far_lat) / 2], [far_lon, far_lat]]
        about = {"line_id": line_id, "kind": kind, "customers": LOADS[other]}
        yield about | {"source": "G1" * (one == "S")}, path


def geojson():
    shapes = [
        {
            "type": "Feature",
            "properties": about,
            "geometry": {"type": "LineString", "coordinates": path},
        }
        for about, path in features()
    ]
    return json.dumps({"type": "FeatureCollection", "features": shapes})


def with_points():
    """The customers and the source are points of the layer."""
    layer = json.loads(geojson())
    for line in layer["features"]:
        line["properties"] |= {"customers": None, "source": None}
    for name, (lat, lon) in PLACES.items():
        about = {"customers": LOADS[name], "source": "G1" * (name == "S")}
        point = {"type": "Point", "coordinates": [lon, lat]}
        layer["features"].insert(0, {"type": "Feature", "properties": about, "geometry": point})
    return json.dumps(layer)


def kml():
    def placemark(about, path):
        data = "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in about.items())
        points = " ".join(f"{x},{y},0" for x, y in path)
        shape = f"<LineString><coordinates>{points}</coordinates></LineString>"
        return f"<Placemark><ExtendedData>{data}</ExtendedData>{shape}</Placemark>"

    return f"<kml><Document>{''.join(placemark(*each) for each in features())}</Document></kml>"


def wkt():
    rows = ["line_id,kind,customers,source,WKT"]
    for about, path in features():
        points = ", ".join(f"{x} {y}" for x, y in path)
        rows.append(",".join([*map(str, about.values()), f'"LINESTRING ({points})"']))
    return "\n".join(rows)


def zipped_shapes():
    parts = {kind: io.BytesIO() for kind in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts) as writer:
        for name in ("LINE_ID", "KIND", "CUSTOMERS", "SOURCE"):
            writer.field(name)
        for about, path in features():
            writer.line([path])
            writer.record(*about.values())
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for kind, part in parts.items():
            archive.writestr(f"primary.{kind}", part.getvalue())
    return content.getvalue()


def test_a_folder_of_its_own_or_the_scenarios(read):
    assert read({"grid/nodes.csv": NODES, "grid/lines.csv": TABLE}, "grid") == (RIGHT, "")
    assert read({"nodes.csv": NODES, "lines.csv": TABLE}) == (RIGHT, "")


def test_two_sheets_of_the_workbook(tmp_path):
    book = openpyxl.Workbook()
    for name, text in {
        "faults": FAULTS,
        "centers": CENTERS,
        "Nodes": NODES,
        "Lines": TABLE,
    }.items():
        sheet = book.create_sheet(name)
        for row in text.splitlines():
            sheet.append(row.split(","))
    book.save(tmp_path / "storm.xlsx")
    assert wired(load(tmp_path / "storm.xlsx")) == RIGHT


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("a.geojson", geojson),
        ("b.json", with_points),
        ("a.kml", kml),
        ("a.csv", wkt),
        ("a.zip", zipped_shapes),
    ],
)
def test_a_layer_of_lines(read, name, make):
    assert read({name: make()}, name) == (RIGHT, "")


@pytest.mark.parametrize(
    ("nodes", "lines", "named"),
    [
        ("", "tie,D,E,switch", "Line tie makes a loop with"),
        ("", "twin,C,B,overhead", "twin (beside lateral)"),
        ("T,35.02,-80,0,G2", "tie,T,E,switch", "Line tie joins two sources"),
        (
            "X,36,-80,7\nY,36,-80.1,1",
            "lost,X,Y,overhead",
            "island with 8 customers (node X, Y; line lost)",
        ),
    ],
)
def test_a_loop_or_an_island_is_named_and_the_rest_plans(read, nodes, lines, named):
    faults, warned = read({"nodes.csv": NODES + nodes, "lines.csv": TABLE + lines})
    assert (faults, named in warned) == (RIGHT, True)


def test_an_open_tie_is_no_loop(read):
    assert read({"nodes.csv": NODES, "lines.csv": TABLE + "tie,D,E,switch,yes"}) == (RIGHT, "")


def test_a_named_line_beats_the_nearest_and_strays_are_named(read):
    rows = "a,35,-80,5,f2\nfar,35.1,-80,5,\nunknown,35,-79.975,5,L9"
    files = {"nodes.csv": NODES, "lines.csv": TABLE}
    faults, warned = read(
        files | {"faults.csv": f"fault_id,lat,lon,repair_minutes,line_id\n{rows}"}
    )
    assert faults == {"a": (5, "unknown", "G1"), "far": (0, None, ""), "unknown": (40, None, "G1")}
    assert "Fault far is far from any line" in warned
    assert "Fault unknown names a line that the network lacks" in warned


def test_a_lists_own_counts_rule(read):
    counted = FAULTS.replace("minutes\n", "minutes,customers\n").replace("0\n", "0,8\n")
    faults, _ = read({"nodes.csv": NODES, "lines.csv": TABLE, "faults.csv": counted})
    assert faults == {"on lateral": (8, "on spur", "G1"), "on spur": (8, None, "G1")}


@pytest.mark.parametrize(
    ("nodes", "lines", "complaint"),
    [
        (NODES, TABLE + "x,A,Z,fuse", "row 7, column to_node: there is no node"),
        (NODES, TABLE + "x,A,D,pylon", "row 7, column kind"),
        (NODES, TABLE + "x,A,D,fuse,maybe", "neither yes nor no"),
        (NODES, TABLE + "f1,A,D,fuse", "rows 3, 7"),
        (NODES + "A,35,-80,1", TABLE, "rows 3, 8"),
        (NODES + "Z,35,-80,-4", TABLE, "row 8, column customers"),
        (NODES.replace("G1", ""), TABLE, "no source"),
    ],
)
def test_a_bad_network_is_refused_by_row(read, nodes, lines, complaint):
    with pytest.raises(InputError, match=complaint):
        read({"nodes.csv": nodes, "lines.csv": lines})
