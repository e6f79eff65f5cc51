"""Reads a list of faults, in the standard format or as an outage system exports it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from crewsched.files import cells
from crewsched.files.columns.doubts import guesses, warn_of_overlooked
from crewsched.files.columns.durations import DURATION_UNITS, duration_parser, spelled_out
from crewsched.files.columns.positions import (
    POSITION_FIELDS,
    POSITION_PARSERS,
    find_position,
    lacks_position,
    place,
)
from crewsched.files.columns.reader import Parser, Reader
from crewsched.files.suspects import suspect_positions
from crewsched.files.table import Row, Table
from crewsched.model import Center, Fault, count_label
from crewsched.model.errors import check_choice, check_whole
from crewsched.model.scenario import MAX_FAULTS

FAULT_FIELDS = (
    *("fault_id", *POSITION_FIELDS, "repair_minutes", "customers", "priority", "needs"),
    *("upstream", "reported_minute", "notes", "cause"),
)
_LEFT_OUT = "Such faults were left out."
_CAN_LEAVE_OUT = "Such faults can be left out (--leave-out-suspects)."


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """`columns` names the column of a field, or "" for none, where the guess would be wrong."""

    columns: Mapping[str, str] = field(default_factory=dict)
    default_repair: int | None = None
    repair_by_cause: Mapping[str, int] = field(default_factory=dict)
    duration_unit: str | None = None
    leave_out_suspects: bool = False

    def __post_init__(self) -> None:
        for name in self.columns:
            check_choice("a column's field", name, FAULT_FIELDS)
        if self.default_repair is not None:
            check_whole("default_repair", self.default_repair)
        if self.duration_unit is not None:
            check_choice("duration_unit", self.duration_unit, DURATION_UNITS)


@dataclass(frozen=True)
class FaultList:
    """`given` names the fields that the file has; `unnamed` the faults whose ids we made up.

    `left_out` has the ids that the file lists, but with no position to trust.
    """

    faults: tuple[Fault, ...]
    given: frozenset[str]
    unnamed: frozenset[str]
    left_out: frozenset[str]
    guesses: str
    warnings: tuple[str, ...]


def fault_reader(table: Table, chosen: Mapping[str, str]) -> Reader:
    reader = Reader(table, (name for name in FAULT_FIELDS if name != "position"), chosen)
    find_position(reader, may_guess=not ("position" in chosen or chosen.get("lat")))
    return reader


def read_faults(table: Table, options: ReadOptions, centers: Sequence[Center] = ()) -> FaultList:
    reader = fault_reader(table, options.columns)
    if len(table.rows) > MAX_FAULTS + 10:  # a few may be totals; the scenario counts exactly
        reader.complain(f"it has {len(table.rows):,} faults; the limit is {MAX_FAULTS:,}.")
    reader.raise_problems()
    rows = spelled_out(reader, "repair_minutes", list(reader.rows(*POSITION_FIELDS)))
    warn_of_overlooked(reader, rows, [field for field, name in options.columns.items() if name])
    parsers = _parsers(reader, rows, options)
    reader.check_unique("fault_id", rows)
    taken = {reader.text(row, "fault_id") for row in rows}
    fresh_ids = (id_ for number in count(1) if (id_ := f"F{number}") not in taken)
    found: list[tuple[Row, Fault]] = []
    without_repair = []
    for row in _located(reader, rows) if options.leave_out_suspects else rows:
        values = reader.values(row, parsers)
        if values is None or not place(reader, row, values, hint=_CAN_LEAVE_OUT):
            continue
        values["fault_id"] = values.get("fault_id") or next(fresh_ids)
        if not _fill_in(values, options):
            without_repair.append(row.number)
        elif fault := reader.build(row, Fault, values):
            found.append((row, fault))
    if without_repair:
        reader.complain(
            f"there is no repair time in {reader.listed(without_repair)}. "
            "Give a default (--default-repair MINUTES).",
            field="repair_minutes" if "repair_minutes" in reader.columns else "",
        )
    reader.raise_problems()
    return _reviewed(reader, found, centers, options, taken - {""})


def _located(reader: Reader, rows: list[Row]) -> list[Row]:
    if nowhere := [row.number for row in rows if lacks_position(reader, row)]:
        reader.warn(f"there is no position in {reader.listed(nowhere)}. {_LEFT_OUT}")
    return [row for row in rows if not lacks_position(reader, row)]


def _parsers(reader: Reader, rows: list[Row], options: ReadOptions) -> dict[str, Parser]:
    return {
        **dict.fromkeys(("fault_id", "notes", "cause"), str),
        # Unlike with `str`, a cell that says "none" or "n/a" then counts as empty.
        **dict.fromkeys(("needs", "upstream"), str.strip),
        **POSITION_PARSERS,
        "repair_minutes": duration_parser(reader, "repair_minutes", rows, options.duration_unit),
        "customers": reader.whole,
        "priority": cells.priority,
        "reported_minute": reader.whole,
    }


def _fill_in(values: dict[str, Any], options: ReadOptions) -> bool:
    """Put the cause into the notes and assume a repair time if need be; False if none can be."""
    cause = values.pop("cause", "")
    values["notes"] = ". ".join(filter(None, (cause, values.get("notes"))))
    if "repair_minutes" not in values:
        default = options.repair_by_cause.get(cause, options.default_repair)
        values.update(repair_minutes=default, assumed=True)
    return values["repair_minutes"] is not None


def _reviewed(
    reader: Reader,
    found: list[tuple[Row, Fault]],
    centers: Sequence[Center],
    options: ReadOptions,
    ids: set[str],
) -> FaultList:
    faults = [fault for _, fault in found]
    suspects = suspect_positions(faults, centers, "center")
    remedy = _LEFT_OUT if options.leave_out_suspects else _CAN_LEAVE_OUT
    for kind, indexes in suspects.items():
        where = reader.listed([found[index][0].number for index in indexes])
        reader.warn(f"in {where}, {kind}. {remedy}")
    doubted = {index for indexes in suspects.values() for index in indexes}
    kept = [f for i, f in enumerate(faults) if not (options.leave_out_suspects and i in doubted)]
    if assumed := sum(fault.assumed for fault in kept):
        reader.warn(f"the repair time of {count_label(assumed, 'fault')} is assumed.")
    if not faults:
        reader.warn("it lists no faults.")
    return FaultList(
        faults=tuple(kept),
        given=frozenset(reader.columns),
        unnamed=frozenset(f.fault_id for row, f in found if not reader.text(row, "fault_id")),
        left_out=frozenset(ids).difference(fault.fault_id for fault in kept),
        guesses=guesses(reader),
        warnings=(*reader.table.remarks, *reader.warnings),
    )
