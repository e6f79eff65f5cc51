"""Finds which of the tables in some files are a scenario's faults, centers, crews and times."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from crewsched.files.columns.names import likeness, words
from crewsched.files.columns.positions import has_position
from crewsched.files.formats import read_tables
from crewsched.files.source import Source
from crewsched.files.table import Table
from crewsched.model import InputError
from crewsched.model.errors import collecting

PARTS = ("faults", "centers", "crews", "travel", "actuals")
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".json", ".geojson")
_PART_NAMED = {part: part for part in PARTS} | {"crew": "crews", "centres": "centers"}
_FAULT_TITLES = {"faults", "outages", "outage", "incidents", "events", "tickets", "features"}

Tables = Mapping[str, Table]
"""By their name in `PARTS`."""


def part_named(name: str) -> str | None:
    return _PART_NAMED.get(name.strip().lower())


def tables_at(path: Path, centers: Path | None = None) -> Tables:
    """From a folder, a workbook, or a fault list with its centers in another file."""
    tables = dict(sort_tables(map(Source.at, _files_in(path) if path.is_dir() else [path])))
    if centers:
        given = read_tables(Source.at(centers))
        tables |= {part: table for table in given if (part := _part(table)) in ("centers", "crews")}
        if len(given) == 1:
            tables["centers"] = given[0]
    return tables


def _files_in(folder: Path) -> list[Path]:
    try:
        found = [path for path in sorted(folder.iterdir()) if path.suffix.lower() in _SUFFIXES]
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}.") from None
    if "faults" not in (part_named(path.stem) for path in found):
        raise InputError(f"{folder} has no faults.csv.")
    return [path for path in found if part_named(path.stem)]


def sort_tables(sources: Iterable[Source]) -> Tables:
    tables, problems = [], list[str]()
    for source in sources:
        with collecting(problems):
            tables += _titled(source, read_tables(source))
    candidates = {part: [table for table in tables if _part(table) == part] for part in PARTS}
    unclaimed = [table for table in tables if not _part(table)]
    if len(tables) == 1:
        candidates = {"faults": tables}
    elif not candidates["faults"]:
        candidates["faults"] = _fault_lists(unclaimed)
    for part, found in candidates.items():
        if len(found) > 1:
            places = " or in ".join(table.origin for table in found)
            problems.append(f"The {part} could be in {places}. Keep one, or name it {part}.")
    if not (problems or candidates["faults"]):
        places = "; ".join(table.origin for table in tables) or "the file"
        problems.append(f"No list of faults with positions was found in {places}.")
    if problems:
        raise InputError(*problems)
    parts = {part: found[0] for part, found in candidates.items() if found}
    return parts | {"faults": _noting_skipped(parts["faults"], unclaimed)}


def _noting_skipped(faults: Table, unclaimed: list[Table]) -> Table:
    """A feed is full of small lists, so of those only one with positions is worth a word."""
    skipped = (
        f"{table.origin} was not read. The faults are from {faults.origin} alone."
        for table in unclaimed
        if table is not faults and table.rows and not _is_inside(table, faults)
        if table.row_word == "row" or has_position(table)
    )
    return replace(faults, remarks=(*faults.remarks, *skipped))


def _titled(source: Source, tables: list[Table]) -> list[Table]:
    """The one table in a file such as crews.xlsx is the crews, whatever its sheet is called."""
    part, filled = part_named(Path(source.name).stem), [table for table in tables if table.rows]
    return [replace(filled[0], title=part)] if part and len(filled) == 1 else tables


def _part(table: Table) -> str | None:
    """By the table's name or, for tables named otherwise, by telltale columns."""
    title, names = table.title.strip().lower(), {name.lower() for name in table.header}
    if title in PARTS:
        return title if table.rows or title in ("faults", "centers") else None
    if not table.rows:
        return None

    def has(field: str) -> bool:
        return any(likeness(field, name) for name in names - {"id"})

    if "crews" in names and has("center_id"):
        return "centers"
    fits = {
        "centers": has_position(table),
        "crews": has("center_id") and not has_position(table),
        "travel": table.header[0].lower() in ("from", ""),
        "actuals": has("actual_minutes"),
    }
    in_title = words(table.title)
    hinted = set() if in_title & _FAULT_TITLES else set(map(part_named, in_title))
    if {"crew_id", "center_id"} <= names:
        hinted.add("crews")
    return next((part for part in fits if fits[part] and part in hinted), None)


def _fault_lists(tables: list[Table]) -> list[Table]:
    filled = [table for table in tables if table.rows]
    located = [table for table in tables if has_position(table)] or filled[:1]
    # The corners of each outage's outline are a list with positions too.
    outermost = [t for t in located if not any(_is_inside(t, other) for other in located)]
    return [table for table in outermost if words(table.title) & _FAULT_TITLES] or outermost


def _is_inside(table: Table, other: Table) -> bool:
    return table.origin.startswith((f"{other.origin}.", f"{other.origin}, list"))
