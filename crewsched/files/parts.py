"""Finds which of the tables in some files are a scenario's faults, centers, crews and times."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from crewsched.files.columns.names import likeness
from crewsched.files.columns.positions import has_position, line_column
from crewsched.files.columns.words import words
from crewsched.files.fault_list_choice import fault_list_among
from crewsched.files.formats import read_tables
from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.files.table import Table
from crewsched.model import InputError, first_few
from crewsched.model.errors import collecting

PARTS = ("faults", "centers", "crews", "travel", "actuals")
NETWORK_PARTS = ("nodes", "lines")
SUFFIXES = (
    ".csv",
    ".tsv",
    ".txt",
    ".xlsx",
    ".xls",
    ".json",
    ".geojson",
    ".xml",
    ".kml",
    ".kmz",
    ".zip",
)
_PART_NAMED = {part: part for part in PARTS} | {"crew": "crews", "centres": "centers"}
_FAULT_TITLES = {"faults", "outages", "outage", "incidents", "events", "tickets", "features"}

Tables = Mapping[str, Table]
"""By their name in `PARTS` or `NETWORK_PARTS`."""


def part_named(name: str) -> str | None:
    return _PART_NAMED.get(name.strip().lower())


def tables_at(
    path: Path,
    centers: Path | None = None,
    options: ReadOptions | None = None,
    network: Path | None = None,
) -> Tables:
    """From a folder, a workbook, or a fault list with its centers in another file."""
    options = options or ReadOptions()
    sources = map(Source.at, _files_in(path) if path.is_dir() else [path])
    tables = dict(sort_tables(tables_in(sources, options.encoding), options.lists))
    if centers:
        given = read_tables(Source.at(centers), options.encoding)
        tables |= {part: table for table in given if (part := _part(table)) in ("centers", "crews")}
        if len(given) == 1:
            tables["centers"] = given[0]
    if network:
        return with_network(tables, tables_in(network_sources(network), options.encoding))
    return tables


def with_network(tables: Tables, network: Sequence[Table]) -> Tables:
    """In place of any that the scenario has."""
    others = {part: table for part, table in tables.items() if part not in NETWORK_PARTS}
    return {**others, **network_among(network)}


def _files_in(folder: Path) -> list[Path]:
    try:
        found = [path for path in sorted(folder.iterdir()) if path.suffix.lower() in SUFFIXES]
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}.") from None
    if "faults" not in (part_named(path.stem) for path in found):
        raise InputError(f"{folder} has no faults.csv.")
    network = [path for path in found if path.stem.lower() in NETWORK_PARTS]
    is_whole = len({path.stem.lower() for path in network}) == len(NETWORK_PARTS)
    return [path for path in found if part_named(path.stem)] + network * is_whole


def network_sources(path: Path) -> list[Source]:
    """A file, or else a folder's nodes and lines, or all that it has."""
    try:
        found = sorted(path.iterdir()) if path.is_dir() else [path]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    readable = [each for each in found if each == path or each.suffix.lower() in SUFFIXES]
    named = [each for each in readable if each.stem.lower() in NETWORK_PARTS]
    has_lines = any(each.stem.lower() == "lines" for each in named)
    return list(map(Source.at, named if has_lines else readable))


def network_among(tables: Sequence[Table]) -> Tables:
    """Of tables that are said to be a network: its lines, and any nodes."""

    def part_of(table: Table) -> str | None:
        names = {words(name) for name in table.header}
        if (title := table.title.strip().lower()) in NETWORK_PARTS:
            return title
        if words("from_node") in names or line_column(table) is not None:
            return "lines"
        return "nodes" if words("node_id") in names else None

    parts: dict[str, Table] = {}
    for table in tables:
        if (part := part_of(table)) in parts:
            places = f"{parts[part].origin} or in {table.origin}"
            raise InputError(f"The network's {part} could be in {places}. Keep one.")
        if part:
            parts[part] = table
    if "lines" not in parts:
        places = first_few([table.origin for table in tables], 8) or "that folder"
        raise InputError(f"No table or layer of the network's lines was found in {places}.")
    return parts


def _network_sheets(tables: Sequence[Table]) -> dict[str, Table]:
    """A feed may have a list of either name, so only both, and as sheets or files, will do."""
    whole = (t for t in tables if not t.path or t.origin.lower().startswith(f"{t.title}."))
    titled = {table.title.strip().lower(): table for table in whole}
    sheets = {part: titled[part] for part in NETWORK_PARTS if part in titled}
    return sheets if len(sheets) == len(NETWORK_PARTS) < len(tables) else {}


def tables_in(sources: Iterable[Source], encoding: str | None = None) -> list[Table]:
    tables, problems = [], list[str]()
    for source in sources:
        with collecting(problems):
            tables += _titled(source, read_tables(source, encoding))
    if problems:
        raise InputError(*problems)
    return tables


def sort_tables(tables: Sequence[Table], lists: Sequence[str] = ()) -> Tables:
    """`lists` names those that hold the faults, if that is not to be guessed."""
    if not tables:
        raise InputError("The file has no list of faults.")
    sorted_, network = defaultdict(list), _network_sheets(tables)
    tables = [table for table in tables if table not in network.values()]
    for table in tables:
        sorted_[_part(table) if len(tables) > 1 else None].append(table)
    named, others = sorted_.pop("faults", []), sorted_.pop(None, [])
    parts = dict(network) if any(table.rows for table in network.values()) else {}
    for part, found in sorted_.items():
        if len(found) > 1:
            places = " or in ".join(table.origin for table in found)
            raise InputError(f"The {part} could be in {places}. Keep one, or name it {part}.")
        parts[str(part)] = found[0]
    if not (named or others):
        places = first_few([table.origin for table in tables], 8)
        raise InputError(f"No list of faults with positions was found in {places}.")
    return parts | {"faults": fault_list_among([*named, *others], lists)}


def unsorted(tables: Sequence[Table]) -> list[Table]:
    """Those that are not plainly another part of a scenario, and so may be its faults."""
    network = _network_sheets(tables).values()
    return [table for table in tables if _part(table) in (None, "faults") and table not in network]


def _titled(source: Source, tables: list[Table]) -> list[Table]:
    """The one table in a file such as crews.xlsx is the crews, whatever its sheet is called."""
    stem, filled = Path(source.name).stem, [table for table in tables if table.rows]
    part = stem.lower() if stem.lower() in NETWORK_PARTS else part_named(stem)
    return [replace(filled[0], title=part)] if part and len(filled) == 1 else tables


def _part(table: Table) -> str | None:
    """By the table's name or, for tables named otherwise, by telltale columns."""
    title, names = table.title.strip().lower(), {name.lower() for name in table.header}
    has_centers = any(likeness("center_id", name) for name in names - {"id"})
    if table.path and title == "crews" and not has_centers:  # a feed's list of where its trucks are
        return None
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
        "crews": has("center_id") and ("crew_id" in names or not has_position(table)),
        "travel": table.header[0].lower() in ("from", ""),
        "actuals": has("actual_minutes"),
    }
    in_title = words(table.title)
    hinted = set() if in_title & _FAULT_TITLES else set(map(part_named, in_title))
    if {"crew_id", "center_id"} <= names:
        hinted.add("crews")
    return next((part for part in fits if fits[part] and part in hinted), None)
