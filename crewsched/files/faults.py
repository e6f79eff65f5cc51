"""Reads a list of faults, in the standard format or as an outage system exports it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from itertools import count
from typing import Any

from crewsched.files import cells
from crewsched.files.cells.moments import Setting
from crewsched.files.cells.statuses import NEEDING_NO_CREW
from crewsched.files.columns.customers import count_parser, with_counts_worked_out
from crewsched.files.columns.doubts import guesses, warn_of_overlooked
from crewsched.files.columns.durations import duration_parser, spelled_out
from crewsched.files.columns.facts import detail_columns, fact_reader
from crewsched.files.columns.guessing import fault_reader
from crewsched.files.columns.ids import are_row_numbers
from crewsched.files.columns.positions import (
    POSITION_PARSERS,
    Conversion,
    conversion,
    lacks_position,
    place,
    sampled_points,
)
from crewsched.files.columns.reader import Parser, Reader
from crewsched.files.columns.statuses import Status, Statuses, StatusWord
from crewsched.files.columns.words import CREW, words
from crewsched.files.joined_lists import with_repeats_joined
from crewsched.files.options import POSITION_FIELDS, ReadOptions
from crewsched.files.repeats import are_parts, last_poll, may_be_different_faults
from crewsched.files.suspects import suspect_positions
from crewsched.files.table import Row, Table
from crewsched.model import Center, Fault, InputError, Place, count_label, first_few
from crewsched.model.causes import CauseRule, cause_key
from crewsched.model.scenario import MAX_FAULTS

_LEFT_OUT = "Such faults were left out."
_CAN_LEAVE_OUT = "Such faults can be left out (--leave-out-suspects)."
_WHY = {
    "restored": "over",
    "planned": "planned work",
    "cancelled": "cancelled",
    "merged": "merged into another",
}
_CAN_GENERATE = " If these are different faults, ids can be generated (--column fault_id=)."


@dataclass(frozen=True)
class FaultList:
    """The faults in one file, and what else it says.

    `given` names the fields that the file has, and `details` its other columns. `unnamed` has the
    ids that we made up; `left_out` those that the file lists with no position to trust; and
    `closed` those that were left out as needing no crew, of which some were `cancelled`, or
    `merged` into a ticket that may be named. The ids of a `numbered` list may only be those of its
    rows. One that is not `complete` says nothing of the faults that it lacks.
    """

    faults: tuple[Fault, ...] = ()
    given: frozenset[str] = frozenset()
    details: frozenset[str] = frozenset()
    unnamed: frozenset[str] = frozenset()
    left_out: frozenset[str] = frozenset()
    closed: frozenset[str] = frozenset()
    cancelled: frozenset[str] = frozenset()
    merged: dict[str, str] = field(default_factory=dict)
    causes: dict[str, CauseRule] = field(default_factory=dict)  # for a storm to apply
    numbered: bool = False
    complete: bool = True
    statuses: tuple[StatusWord, ...] = ()
    guesses: str = ""
    warnings: tuple[str, ...] = ()


def prepared_reader(table: Table, options: ReadOptions) -> Reader:
    """A reader of the table as it is planned from: a row for each fault, and a column to count."""
    reader = fault_reader(with_counts_worked_out(table := last_poll(table)), options)
    id_column = reader.columns.get("fault_id")
    if id_column is None or reader.name_of("fault_id") == "fault_id":
        return reader
    if not (table.is_feed or are_parts(reader)):
        return reader
    # Its parts are now together, so the columns that placed them are not there to be named.
    columns = {key: name for key, name in options.columns.items() if key not in POSITION_FIELDS}
    joined = with_repeats_joined(table, id_column)
    if joined is table:
        return reader
    return fault_reader(with_counts_worked_out(joined), replace(options, columns=columns))


def read_faults(
    table: Table,
    options: ReadOptions,
    centers: Sequence[Center] = (),
    *,
    newer: bool = False,
    near: datetime | None = None,
    counted: bool = False,
) -> FaultList:
    """A `newer` export may be empty, says which outages are over, and stalls on no unplaced row.

    A time with no year is taken to be `near` that one, which is by default now. If a network
    has `counted` the customers, the list need not.
    """
    if newer and not table.rows:
        return FaultList(complete=not table.cut_short)
    if not table.header:
        raise InputError(f"{table.origin}: it lists no faults.")
    reader = prepared_reader(table, options)
    if not (newer or options.leave_out_closed):
        _check_count(reader, reader.table.rows)
    reader.raise_problems()
    convert = conversion(reader, options.crs, centers)
    reader.raise_problems()
    listed = spelled_out(reader, "repair_minutes", list(reader.rows(*POSITION_FIELDS)))
    statuses = Statuses(reader, options.statuses)
    status_of = {row.number: statuses.of(row) for row in listed}
    ended = _left_out_as_closed(reader, status_of, options, newer=newer)
    rows = [row for row in listed if row.number not in ended]
    _check_count(reader, rows)
    why_closed = [
        (id_, status_of[row.number].meaning, row)
        for row in listed
        if row.number in ended and (id_ := reader.text(row, "fault_id"))
    ]
    _find_crew_status(reader, statuses)
    statuses.warn_of_unknown()
    warn_of_overlooked(reader, statuses.all_columns, counted=counted)
    given, setting = frozenset(reader.columns), _setting(reader, convert, near)
    parsers, facts = (
        _parsers(reader, rows, options),
        fact_reader(reader, options.date_order, setting),
    )
    reader.check_unique("fault_id", rows, _CAN_GENERATE * may_be_different_faults(reader))
    ids, open_ids = (
        {reader.text(row, "fault_id") for row in each} - {""} for each in (listed, rows)
    )
    fresh_ids = (id_ for number in count(1) if (id_ := f"F{number}") not in ids)
    closed, found, without_repair = ids - open_ids, [], []
    for row in _located(reader, rows) if options.leave_out_suspects or newer else rows:
        values = reader.values(row, parsers)
        if values is None or not place(reader, row, values, _CAN_LEAVE_OUT, convert):
            continue
        values["fault_id"] = values.get("fault_id") or next(fresh_ids)
        for link in ("upstream", "after"):
            if values.get(link) in closed:
                del values[link]
        if counted and "customers" not in given:
            values["customers"] = 0
        values["on_site"] = status_of[row.number].meaning == "on-site"
        if not _fill_in(values, options):
            without_repair.append(row.number)
        elif fault := reader.build(row, Fault, values | facts(row)):
            found.append((row, fault if newer else _as_its_cause_says(fault, options)))
    if without_repair:
        reader.complain(
            f"there is no repair time in {reader.listed(without_repair)}. "
            "Give a default (--default-repair MINUTES).",
            field="repair_minutes" if "repair_minutes" in reader.columns else "",
        )
    reader.raise_problems()
    kept = _trusted(reader, found, centers, options)
    if not newer and (unmet := options.cause_rules.keys() - {cause_key(f.cause) for f in kept}):
        reader.warn(f"no fault has the cause {first_few(sorted(unmet))} yet.")
    if table.cut_short:
        reader.warn("the list was cut short, so there are more faults than these.")
    return FaultList(
        faults=tuple(kept),
        given=given | {"on_site"} if statuses.columns else given,
        statuses=tuple(statuses.words),
        details=frozenset(detail_columns(reader)),
        unnamed=frozenset(f.fault_id for row, f in found if not reader.text(row, "fault_id")),
        left_out=frozenset(open_ids).difference(fault.fault_id for fault in kept),
        closed=frozenset(closed),
        cancelled=frozenset(id_ for id_, why, _ in why_closed if why == "cancelled") & closed,
        merged={
            id_: statuses.parent_of(row)
            for id_, why, row in why_closed
            if why == "merged" and id_ in closed
        },
        causes=dict(options.cause_rules),
        numbered=are_row_numbers(reader, listed),
        complete=not table.cut_short,
        guesses=guesses(reader),
        warnings=(*reader.table.remarks, *reader.warnings),
    )


def _check_count(reader: Reader, rows: Sequence[Row]) -> None:
    if len(rows) > MAX_FAULTS + 10:  # a few may be totals; the scenario counts exactly
        reader.complain(f"it has {len(rows):,} faults; the limit is {MAX_FAULTS:,}.")
        reader.raise_problems()


def _left_out_as_closed(
    reader: Reader, status_of: Mapping[int, Status], options: ReadOptions, *, newer: bool
) -> set[int]:
    """The numbers of the rows that need no crew, and are not to be planned regardless."""
    by_status, closed = defaultdict(list), set[int]()
    for number, status in status_of.items():
        if status.meaning in NEEDING_NO_CREW:
            by_status[status].append(number)
    for (meaning, column, told), numbers in by_status.items():
        what = f"by column {column}, the outage in {reader.listed(numbers)} is {_WHY[meaning]}."
        if options.leave_out_closed or told or (newer and meaning != "planned"):
            closed.update(numbers)
            reader.warn(f"{what} {len(numbers):,} left out.")
        else:
            reader.warn(f"{what} Such rows are planned, but can be left out (--leave-out-closed).")
    return closed


def _find_crew_status(reader: Reader, statuses: Statuses) -> None:
    """Where no column is the crew's own, the outage's status may speak of it."""
    of_crews = (w for w in statuses.words if w.meaning == "on-site" or words(w.text) & CREW)
    if "crew_status" not in reader.columns.keys() | reader.chosen and (
        word := next(of_crews, None)
    ):
        reader.columns["crew_status"] = list(reader.table.header).index(word.column)


def _setting(reader: Reader, convert: Conversion | None, near: datetime | None) -> Setting:
    points = (convert(*p) if convert else p for p in sampled_points(reader) if p != (0, 0))
    place = next((Place("", round(lat), round(lon)) for lat, lon in points), None)
    return Setting(near or datetime.now(UTC).replace(minute=0, second=0, microsecond=0), place)


def _located(reader: Reader, rows: list[Row]) -> list[Row]:
    if nowhere := [row.number for row in rows if lacks_position(reader, row)]:
        reader.warn(f"there is no position in {reader.listed(nowhere)}. {_LEFT_OUT}")
    return [row for row in rows if not lacks_position(reader, row)]


def _parsers(reader: Reader, rows: list[Row], options: ReadOptions) -> dict[str, Parser]:
    return {
        **dict.fromkeys(("fault_id", "notes", "cause"), str),
        # Unlike with `str`, a cell that says "none" or "n/a" then counts as empty.
        **dict.fromkeys(("needs", "upstream", "after"), str.strip),
        **POSITION_PARSERS,
        "repair_minutes": duration_parser(reader, "repair_minutes", rows, options.duration_unit),
        "customers": count_parser(reader),
        "priority": cells.priority,
        **dict.fromkeys(("reported_minute", "due_minute"), reader.whole),
    }


def _fill_in(values: dict[str, Any], options: ReadOptions) -> bool:
    """Put the cause into the notes and assume a repair time if need be; False if none can be."""
    cause = values.pop("cause", "")
    values["notes"] = ". ".join(filter(None, (cause, values.get("notes"))))
    if "repair_minutes" not in values:
        default = options.repair_by_cause.get(cause, options.default_repair)
        values.update(repair_minutes=default, assumed=True)
    return values["repair_minutes"] is not None


def _as_its_cause_says(fault: Fault, options: ReadOptions) -> Fault:
    rule = options.cause_rules.get(cause_key(fault.cause))
    return rule.filling_in(fault, fault.reported_minute) if rule else fault


def _trusted(
    reader: Reader,
    found: list[tuple[Row, Fault]],
    centers: Sequence[Center],
    options: ReadOptions,
) -> list[Fault]:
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
    return kept
