"""What a user can say about how to read a fault list."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from crewsched.files.cells.moments import DATE_ORDERS
from crewsched.files.cells.projections import system_named
from crewsched.files.cells.statuses import MEANINGS, Meaning
from crewsched.model import FieldError
from crewsched.model.causes import CauseRule, cause_key
from crewsched.model.errors import check_choice, check_text, check_whole
from crewsched.model.fault import TEXT_FACTS, TIME_FACTS
from crewsched.model.scenario import MAX_CREWS

DURATION_UNITS = {"minutes": 1.0, "hours": 60.0}
POSITION_FIELDS = ("lat", "lon", "position")
PLANNING_FIELDS = (
    *("fault_id", *POSITION_FIELDS, "repair_minutes", "customers", "priority", "needs"),
    *("upstream", "reported_minute", "notes", "after", "due_minute"),
)
FAULT_FIELDS = (*PLANNING_FIELDS, *TEXT_FACTS, *TIME_FACTS, "status")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What the user says about how to read a file.

    `columns` has the name or number of a field's column, or "" for none, in place of a guess.
    `lists` names the lists or sheets that hold the faults. `statuses` has the meanings of words.
    `crews_per_center` is for centers that come with no count.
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
    statuses: Mapping[str, Meaning] = field(default_factory=dict)
    crews_per_center: int | None = None
    due_by_cause: Mapping[str, int] = field(default_factory=dict)  # minutes from the report
    needs_by_cause: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "lists", tuple(self.lists))
        for name in self.columns:
            check_choice("a column's field", name, FAULT_FIELDS)
        for word, meaning in self.statuses.items():
            check_choice(f"The meaning of {word}", meaning, MEANINGS)
        for minutes in self.repair_by_cause.values():
            check_whole("repair_by_cause", minutes)
        for minutes in self.due_by_cause.values():
            check_whole("due_by_cause", minutes)
        for skill in self.needs_by_cause.values():
            check_text("needs_by_cause", skill)
        if self.crews_per_center is not None:
            check_whole("crews_per_center", self.crews_per_center, 1, MAX_CREWS)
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

    @cached_property
    def cause_rules(self) -> Mapping[str, CauseRule]:
        within = {cause_key(cause): minutes for cause, minutes in self.due_by_cause.items()}
        needs = {cause_key(cause): skill for cause, skill in self.needs_by_cause.items()}
        return {key: CauseRule(within.get(key), needs.get(key)) for key in within | needs}

    def over(self, usual: "ReadOptions") -> "ReadOptions":
        """`usual`, with whatever these set in place of its own."""
        unset, chosen = ReadOptions(), dict[str, Any]()
        for name in (each.name for each in fields(self)):
            if isinstance(value := getattr(self, name), Mapping):
                chosen[name] = {**getattr(usual, name), **value}
            elif value != getattr(unset, name):
                chosen[name] = value
        return replace(usual, **chosen)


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
