"""A real osrm-routed on loopback, serving a small road file of our own."""

import importlib.util
import os
import subprocess
from itertools import product
from pathlib import Path

import pytest

from tests.machine import free_port, serving, unavailable

# Read now: each test's environment is cleared of our variables.
OSRM_FOLDER = os.environ.get("CREWSCHED_TEST_OSRM")


def road_file():
    """An 11 by 11 grid of streets at 30 km/h from 35 N, 80 W, 0.01 degrees apart.

    To the east is one more street, which joins nothing.
    """
    points = {
        1 + 11 * row + column: (35 + row / 100, -80 + column / 100)
        for row, column in product(range(11), repeat=2)
    }
    points |= {201: (35.0, -79.8), 202: (35.01, -79.8)}
    streets = [range(1 + 11 * row, 12 + 11 * row) for row in range(11)]
    streets += [range(1 + column, 122, 11) for column in range(11)] + [(201, 202)]
    tags = '<tag k="highway" v="primary"/><tag k="maxspeed" v="30"/>'
    nodes = [
        f'<node id="{id_}" version="1" lat="{lat:.2f}" lon="{lon:.2f}"/>'
        for id_, (lat, lon) in points.items()
    ]
    ways = [
        f'<way id="{id_}" version="1">'
        + "".join(f'<nd ref="{node}"/>' for node in street)
        + f"{tags}</way>"
        for id_, street in enumerate(streets, 1)
    ]
    return "\n".join(['<?xml version="1.0"?><osm version="0.6">', *nodes, *ways, "</osm>"])


@pytest.fixture(scope="session")
def road_server(tmp_path_factory):
    """The command that serves the roads, and the folder to run it in."""
    package = importlib.util.find_spec("osrm")
    if not (OSRM_FOLDER or package):
        unavailable(
            "osrm-bindings needs Python 3.12 or later; or set CREWSCHED_TEST_OSRM to its folder"
        )
    home, folder = Path(OSRM_FOLDER or Path(package.origin).parent), tmp_path_factory.mktemp("osrm")
    (folder / "town.osm").write_text(road_file())
    for program, *arguments in (
        ("osrm-extract", "town.osm", "-p", home / "share/profiles/car.lua"),
        ("osrm-contract", "town.osrm"),
    ):
        subprocess.run(
            [home / "bin" / program, *arguments], cwd=folder, check=True, capture_output=True
        )
    return [home / "bin/osrm-routed", "town.osrm", "--ip=127.0.0.1", "--max-table-size=10"], folder


@pytest.fixture
def osrm_url(road_server, request):
    (command, folder), port = road_server, free_port()
    flags = [f"--port={port}", *getattr(request, "param", ())]
    with serving([*command, *flags], port, folder / "log", cwd=folder):
        yield f"http://127.0.0.1:{port}"
