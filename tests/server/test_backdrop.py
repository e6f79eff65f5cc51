import math
import re

import pytest
import requests
from starlette.applications import Starlette

from crewsched.server.backdrop_tiles import ROUTES
from tests.machine import served


@pytest.fixture(scope="module")
def get():
    with served(Starlette(routes=ROUTES)) as address:
        yield lambda path: requests.get(address + path)


def coast_near(get, lat, lon, zoom=8):
    """How many pixels from there the nearest point of a coast is drawn, on the same tile."""
    across = 2**zoom * (lon + 180) / 360
    down = 2**zoom * (0.5 - math.log(math.tan(math.radians(45 + lat / 2))) / (2 * math.pi))
    picture = get(f"/{zoom}/{int(across)}/{int(down)}.svg").text
    numbers = list(map(float, re.findall(r"-?[\d.]+", re.search(r'd="(.*?)"', picture)[1])))
    place = (256 * (across % 1), 256 * (down % 1))
    points = zip(numbers[::2], numbers[1::2], strict=True)
    return min((math.dist(point, place) for point in points), default=math.inf)


@pytest.mark.parametrize(
    "cape",
    [(35.23, -75.53), (50.07, -5.71), (-34.36, 18.49)],
    ids=["Hatteras", "Land's End", "Point"],
)
def test_a_cape_is_drawn_where_it_is(get, cape):
    assert coast_near(get, *cape) < 8


def test_the_open_sea_has_no_coast(get):
    assert coast_near(get, 30, -45) == math.inf


def test_towns_come_largest_first_even_across_the_date_line(get):
    def towns(box):
        return [(name, lon) for name, _, lon, _ in get(f"/towns?box={box}").json()]

    assert towns("-81.5,34.8,-80.2,35.7")[0][0] == "Charlotte"
    assert 184 < dict(towns("176,-23,190,-12"))["Nuku‘alofa"] < 185  # noqa: RUF001


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/2/4/0.svg", 404),
        ("/999999/0/0.svg", 404),
        ("/towns", 400),
        ("/towns?box=1,2,3", 400),
        ("/towns?box=nan,0,1,1", 400),
        ("/towns?box=0,0,inf,1", 400),
    ],
)
def test_what_is_no_place_is_refused(get, path, status):
    assert get(path).status_code == status
