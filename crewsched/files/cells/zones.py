"""What a time zone's letters, such as MST, mean at one place."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache, lru_cache
from importlib.resources import files

from crewsched.model.clock import zone_named
from crewsched.model.place import Place, km_between

_REACH_KM = 2_500  # to the nearest city that uses the letters
_CITY = re.compile(r"^\w\w\t([-+]\d\d)(\d\d)\d*([-+]\d{3})(\d\d)\d*\t(\S+)", re.MULTILINE)


@lru_cache(maxsize=256)
def offset_of(letters: str, near: Place, year: int) -> timedelta | None:
    """None unless some zone near there uses them. The nearest decides, as CST is Cuba's too."""
    for city in sorted(_cities(), key=lambda city: km_between(near, city)):
        if km_between(near, city) > _REACH_KM:
            break
        for season in (datetime(year, month, 1, tzinfo=zone_named(city.key)) for month in (1, 7)):
            if season.tzname() == letters:
                return season.utcoffset()
    return None


@cache
def _cities() -> list[Place]:
    return list(_places(files("tzdata.zoneinfo").joinpath("zone.tab").read_text("utf-8")))


def _places(table: str) -> Iterator[Place]:
    def degrees(whole: str, minutes: str) -> float:
        return float(whole) + float(f"{whole[0]}{minutes}") / 60

    for lat, lat_minutes, lon, lon_minutes, zone in _CITY.findall(table):
        yield Place(zone, degrees(lat, lat_minutes), degrees(lon, lon_minutes))
