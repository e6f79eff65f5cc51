"""Places that crews drive between."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crewsched.model.errors import check_number, check_text
from crewsched.model.wording import first_few

KM_PER_DEGREE = 111.2


class Place(NamedTuple):
    """A point on the map. `key` keeps a fault and a center with the same id apart."""

    key: str
    lat: float
    lon: float


def fault_key(fault_id: str) -> str:
    return f"fault:{fault_id}"


def center_key(center_id: str) -> str:
    return f"center:{center_id}"


def names(places: Sequence[Place], most: int = 12) -> str:
    """Such as "center L, fault 7 and 3 more"."""
    return first_few([place.key.replace(":", " ", 1) for place in places], most)


def check_position(lat: float, lon: float) -> None:
    check_number("lat", lat, -90, 90)
    check_number("lon", lon, -180, 180)


@dataclass(frozen=True, slots=True)
class Center:
    """An operation center, from which crews set out."""

    center_id: str
    lat: float
    lon: float
    name: str = ""

    def __post_init__(self) -> None:
        check_text("center_id", self.center_id)
        check_position(self.lat, self.lon)
        check_text("name", self.name, may_be_empty=True)

    @property
    def place(self) -> Place:
        return Place(center_key(self.center_id), self.lat, self.lon)

    @property
    def label(self) -> str:
        return self.name or self.center_id


def km_between(one: Place, other: Place) -> float:
    """As the crow flies, over the short distances of one storm."""
    across = (unwrapped(other.lon, one.lon) - one.lon) * math.cos(math.radians(one.lat))
    return KM_PER_DEGREE * math.hypot(other.lat - one.lat, across)


def unwrapped(lon: float, near: float) -> float:
    """The same meridian within 180 degrees of `near`, so that no line goes round the world."""
    return lon + 360 * round((near - lon) / 360)
