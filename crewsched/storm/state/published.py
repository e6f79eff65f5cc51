"""A restoration time that has been given to the public."""

from typing import NamedTuple


class Area(NamedTuple):
    """The faults with one value of a column. With no column, those nearest to one center."""

    column: str
    name: str

    @property
    def label(self) -> str:
        return self.name or "The whole storm"


WHOLE_STORM = Area("", "")


class Published(NamedTuple):
    """At minute `given`, everybody in the area was said to be back by minute `etr`."""

    area: Area
    etr: int
    given: int
