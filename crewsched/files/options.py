"""What a user can say about how to read a fault list."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from crewsched.files.cells.moments import DATE_ORDERS
from crewsched.files.cells.projections import system_named
from crewsched.model import FieldError
from crewsched.model.errors import check_choice, check_whole
from crewsched.model.fault import TEXT_FACTS, TIME_FACTS

DURATION_UNITS = {"minutes": 1.0, "hours": 60.0}
POSITION_FIELDS = ("lat", "lon", "position")
PLANNING_FIELDS = (
    *("fault_id", *POSITION_FIELDS, "repair_minutes", "customers", "priority", "needs"),
    *("upstream", "reported_minute", "notes"),
)
FAULT_FIELDS = (*PLANNING_FIELDS, *TEXT_FACTS, *TIME_FACTS)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What the user says about how to read a file.

    `columns` has the name or number of a field's column, or "" for none, in place of a guess.
    `lists` names the lists or sheets that hold the faults.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    default_repair: int | None = None
    repair_by_cause: Mapping[str, int] = field(default_factory=dict)
    duration_unit: str | None = None
    leave_out_suspects: bool = False
    leave_out_closed: bool = False
    lists: Sequence[str] = ()
    crs: str | None = None
    encoding: str | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "lists", tuple(self.lists))
        for name in self.columns:
            check_choice("a column's field", name, FAULT_FIELDS)
        if self.default_repair is not None:
            check_whole("default_repair", self.default_repair)
        if self.duration_unit is not None:
            check_choice("duration_unit", self.duration_unit, DURATION_UNITS)
        if self.date_order is not None:
            check_choice("date_order", self.date_order, DATE_ORDERS)
        if self.crs is not None:
            system_named(self.crs)
        if self.encoding is not None:
            _check_encoding(self.encoding)


def _check_encoding(name: str) -> None:
    try:
        # Python's codecs include some that are no alphabets, and some that can run for ever.
        odd = codecs.lookup(name).name in (
            "punycode",
            "idna",
            "unicode-escape",
            "raw-unicode-escape",
        )
        known = "a".encode(name) and not odd
    except (LookupError, ValueError):
        known = False
    if not known:
        raise FieldError("encoding", f"must be one such as cp1251 or gb18030, not {name!r}")
