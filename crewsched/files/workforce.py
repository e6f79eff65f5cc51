"""Reads centers and crews."""

from collections.abc import Collection
from functools import partial

from crewsched.files import cells
from crewsched.files.columns.names import minutes_per_unit
from crewsched.files.columns.positions import (
    POSITION_PARSERS,
    conversion,
    find_position,
    place,
)
from crewsched.files.columns.reader import Parser, Reader
from crewsched.files.options import POSITION_FIELDS, ReadOptions
from crewsched.files.table import Row, Table
from crewsched.model import Center, Crew, count_label, first_few, numbered_crews
from crewsched.model.fault import skills_in
from crewsched.model.scenario import MAX_CREWS


def read_centers(
    table: Table, warnings: list[str], options: ReadOptions, *, with_crews: bool
) -> tuple[list[Center], tuple[Crew, ...]]:
    """The centers, and `with_crews` as many numbered crews as each is said to have."""
    counted = ("crews",) if with_crews else ()
    reader = Reader(table, ("center_id", "name", "lat", "lon", *counted), warnings=warnings)
    if "name" in reader.columns:
        reader.columns.setdefault("center_id", reader.columns["name"])
    find_position(reader)
    reader.require("center_id")
    if options.crews_per_center and "crews" not in reader.columns:
        counted = ()
    reader.require(*counted, hint=" Add one, or give the count (--crews-per-center N).")
    if not table.rows:
        reader.complain("it lists no centers.")
    if len(table.rows) > MAX_CREWS:
        reader.complain(f"it has {len(table.rows):,} centers; the limit is {MAX_CREWS:,}.")
    reader.raise_problems()
    convert = conversion(reader, options.crs, ())
    reader.raise_problems()
    rows = list(reader.rows(*POSITION_FIELDS))
    reader.check_unique("center_id", rows)
    parsers: dict[str, Parser] = {
        "center_id": str,
        "name": str,
        "crews": reader.whole,
        **POSITION_PARSERS,
    }
    centers, counts, usual = [], {}, with_crews * (options.crews_per_center or 0)
    for row in rows:
        values = reader.values(row, parsers)
        if values is None or not reader.has_all(row, values, "center_id", *counted):
            continue
        crews = counts[values["center_id"]] = values.pop("crews", usual)
        if not 0 <= crews <= MAX_CREWS:
            reader.complain(f"it must be from 0 to {MAX_CREWS:,}, not {crews:,}.", row, "crews")
        if place(reader, row, values, convert=convert) and (
            center := reader.build(row, Center, values)
        ):
            centers.append(center)
    if not reader.problems and with_crews and not 0 < sum(counts.values()) <= MAX_CREWS:
        complaint = f"there are {sum(counts.values()):,} crews; 1 to {MAX_CREWS:,} are needed."
        reader.complain(complaint, field="crews")
    reader.raise_problems()
    return centers, numbered_crews(counts)


def _find_starts(reader: Reader) -> None:
    """Only under these very names: a roster's other positions may be homes, or yesterday's."""
    names = [name.strip().lower() for name in reader.table.header]
    reader.columns |= {axis: names.index(axis) for axis in ("lat", "lon") if axis in names}


def _one_for_each_crew(reader: Reader) -> list[Row]:
    """A roster may have a row for each person. Rows that say the same of a crew are one."""
    rows, distinct = list(reader.rows()), dict[tuple[str, ...], Row]()
    for row in rows:
        distinct.setdefault(tuple(row.cell(column) for column in reader.columns.values()), row)
    if len(distinct) == len(rows) or not reader.unused_columns():  # or a row was typed twice
        return rows
    reader.warn(f"its {len(rows):,} rows are {count_label(len(distinct), 'crew')}.")
    return list(distinct.values())


def read_crews(
    table: Table, warnings: list[str], center_ids: Collection[str] | None, usual: Crew | None = None
) -> tuple[Crew, ...]:
    """`center_ids` is None if the centers could not be read. `usual` fills in what a row lacks."""
    times = ("available_minute", "work_minutes", "rest_minutes", "leaves_minute")
    reader = Reader(table, ("crew_id", "center_id", "skills", *times), warnings=warnings)
    _find_starts(reader)
    reader.require("crew_id", *([] if usual else ["center_id"]))
    reader.raise_problems()
    rows = _one_for_each_crew(reader)
    reader.check_unique("crew_id", rows)
    parsers: dict[str, Parser] = {"crew_id": str, "center_id": str, "skills": skills_in}
    parsers |= {axis: POSITION_PARSERS[axis] for axis in ("lat", "lon")}
    for field in times:
        unit = minutes_per_unit(reader.name_of(field)) or 1
        parsers[field] = partial(reader.minutes, unit_minutes=unit)
    if unused := list(reader.unused_columns().values()):
        reader.warn(f"nothing was read from {first_few(unused)}.")
    crews = []
    for row in rows:
        values = reader.values(row, parsers)
        if values is not None and usual:
            values = {
                name: getattr(usual, name) for name in ("center_id", "skills", *times)
            } | values
        if values is None or not reader.has_all(row, values, "crew_id", "center_id"):
            continue
        if center_ids is not None and values["center_id"] not in center_ids:
            reader.complain(
                f"there is no center {cells.quoted(values['center_id'])}.", row, "center_id"
            )
        if crew := reader.build(row, Crew, values):
            crews.append(crew)
    if tireless := [crew.crew_id for crew in crews if crew.work_minutes and not crew.shift]:
        reader.warn(f"no rest_minutes are given for {first_few(tireless)}, so they never rest.")
    reader.raise_problems()
    return tuple(crews)
