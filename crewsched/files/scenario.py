"""Finds a scenario's tables among some files, and reads them into one scenario."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from crewsched.files.columns import likeness, words
from crewsched.files.faults import FaultList, ReadOptions, read_faults
from crewsched.files.formats import read_tables
from crewsched.files.located import has_position
from crewsched.files.source import Source
from crewsched.files.table import Table
from crewsched.files.times import read_actuals, read_travel
from crewsched.files.workforce import read_centers, read_crews
from crewsched.model import Center, Crew, InputError, Scenario, Travel

PARTS = ("faults", "centers", "crews", "travel", "actuals")
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".json", ".geojson")
_FAULT_TITLES = {"faults", "outages", "outage", "incidents", "events", "tickets", "features"}

Tables = Mapping[str, Table]
"""By their name in `PARTS`."""


class Reading(NamedTuple):
    scenario: Scenario
    fault_list: FaultList


def tables_at(path: Path, centers: Path | None = None) -> Tables:
    """From a folder, a workbook, or a fault list with its centers in another file."""
    paths = [path]
    if path.is_dir():
        try:
            found = [p for p in sorted(path.iterdir()) if p.suffix.lower() in SUFFIXES]
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}.") from None
        paths = [p for p in found if p.stem.lower() in PARTS]
        if not any(p.stem.lower() == "faults" for p in paths):
            raise InputError(f"{path} has no faults.csv.")
    tables = dict(sort_tables(map(Source.at, paths)))
    if centers:
        given = read_tables(Source.at(centers))
        tables |= {part: table for table in given if (part := _part(table)) in ("centers", "crews")}
        if len(given) == 1:
            tables["centers"] = given[0]
    return tables


def sort_tables(sources: Iterable[Source]) -> Tables:
    tables, problems = [], list[str]()
    for source in sources:
        with _collecting(problems):
            tables += _titled(source, read_tables(source))
    candidates = {part: [table for table in tables if _part(table) == part] for part in PARTS}
    if len(tables) == 1:
        candidates = {"faults": tables}
    elif not candidates["faults"]:
        candidates["faults"] = _fault_lists([table for table in tables if not _part(table)])
    for part, found in candidates.items():
        if len(found) > 1:
            places = " or in ".join(table.origin for table in found)
            problems.append(f"The {part} could be in {places}. Keep one, or name it {part}.")
    if not (problems or candidates["faults"]):
        places = "; ".join(table.origin for table in tables) or "the file"
        problems.append(f"No list of faults with positions was found in {places}.")
    if problems:
        raise InputError(*problems)
    return {part: found[0] for part, found in candidates.items() if found}


def _titled(source: Source, tables: list[Table]) -> list[Table]:
    """The one table in a file such as crews.xlsx is the crews, whatever its sheet is called."""
    stem, filled = Path(source.name).stem.lower(), [table for table in tables if table.rows]
    return [replace(filled[0], title=stem)] if stem in PARTS and len(filled) == 1 else tables


def _part(table: Table) -> str | None:
    """By the table's name or, for files named otherwise, by a telltale column."""
    if (title := table.title.strip().lower()) in PARTS:
        return title if table.rows or title in ("faults", "centers") else ""
    for part in PARTS[1:]:
        if part in words(title) and not words(title) & _FAULT_TITLES and table.rows:
            return part
    names = {name.lower() for name in table.header}
    if "crews" in names and any(likeness("center_id", name) for name in names - {"id"}):
        return "centers"
    return None


def _fault_lists(tables: list[Table]) -> list[Table]:
    located = [table for table in tables if has_position(table)] or [t for t in tables if t.rows][
        :1
    ]
    # The corners of each outage's outline are a list with positions too.
    outermost = [t for t in located if not any(_is_inside(t, other) for other in located)]
    return [table for table in outermost if words(table.title) & _FAULT_TITLES] or outermost


def _is_inside(table: Table, other: Table) -> bool:
    return table.origin.startswith((f"{other.origin}.", f"{other.origin}, list"))


def read_scenario(
    tables: Tables,
    options: ReadOptions,
    name: str = "",
    typed: tuple[Sequence[Center], Sequence[Crew]] | None = None,
) -> Reading:
    """`typed` stands in for a table of centers. Raises every problem found, all at once."""
    problems: list[str] = []
    centers, crews = typed or ((), ())
    with _collecting(problems):
        if "centers" in tables:
            centers, crews = read_centers(tables["centers"], with_crews="crews" not in tables)
        elif not centers:
            raise InputError("There are no centers: add centers.csv, or give --centers FILE.")
    with _collecting(problems):
        if "crews" in tables:
            crews = read_crews(tables["crews"], {c.center_id for c in centers} or None)
    with _collecting(problems):
        fault_list = read_faults(tables["faults"], options, centers)
    if problems:
        raise InputError(*problems)

    faults, travel, actuals = fault_list.faults, Travel(), {}
    with _collecting(problems):
        if "travel" in tables:
            travel = Travel((read_travel(tables["travel"], centers, faults),))
    with _collecting(problems):
        if "actuals" in tables:
            listed = {fault.fault_id for fault in (*faults, *fault_list.suspects)}
            given = read_actuals(tables["actuals"], listed)
            actuals = {f.fault_id: given[f.fault_id] for f in faults if f.fault_id in given}
    with _collecting(problems):
        scenario = Scenario(
            faults, tuple(centers), tuple(crews), travel=travel, actuals=actuals, name=name
        )
    if problems:
        raise InputError(*problems)
    remarks = (
        remark for part, table in tables.items() if part != "faults" for remark in table.remarks
    )
    return Reading(scenario, replace(fault_list, warnings=(*remarks, *fault_list.warnings)))


@contextmanager
def _collecting(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems += error.problems
