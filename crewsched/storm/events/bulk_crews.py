"""Changes to many crews at once."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import Any

from crewsched.files.formats import read_tables
from crewsched.files.source import Source
from crewsched.files.workforce import read_crews
from crewsched.model import Center, Crew, InputError, count_label
from crewsched.storm.events import AnyEvent, CenterAdded, CrewAdded, CrewsEdited, ServiceChanged
from crewsched.storm.events.several import Part, together
from crewsched.storm.state import Storm


def unused_crew_ids(storm: Storm, prefix: str, how_many: int) -> list[str]:
    ids = (f"{prefix}{number}" for number in count(1))
    return list(islice((id_ for id_ in ids if id_ not in storm.crews), how_many))


def adding(crews: Sequence[Crew], yard: Center | None = None) -> AnyEvent:
    parts: list[Part] = [*([CenterAdded(yard)] if yard else []), *map(CrewAdded, crews)]
    where = f", and the yard {yard.label}" if yard else ""
    return together(f"Added {count_label(len(crews), 'crew')}{where}", parts)


def roster_in(source: Source, storm: Storm, usual: Crew, warnings: list[str]) -> tuple[Crew, ...]:
    """The crews that a file lists. `usual` has what a row does not say."""
    tables = [table for table in read_tables(source) if table.rows]
    named = [table for table in tables if table.title.lower() == "crews"] or tables
    if len(named) != 1:
        raise InputError(f"{source.name} must have one list of crews, or a sheet named crews.")
    return read_crews(named[0], warnings, {*storm.centers, usual.center_id}, usual)


def editing(storm: Storm, crew_ids: Iterable[str], **changes: Any) -> CrewsEdited:
    return CrewsEdited(tuple(replace(storm.crew(id_).crew, **changes) for id_ in crew_ids))


def putting_in_service(storm: Storm, crew_ids: Iterable[str], *, in_service: bool) -> AnyEvent:
    where = "in service" if in_service else "out of service"
    parts: list[Part] = [
        ServiceChanged(id_, in_service)
        for id_ in crew_ids
        if storm.crew(id_).in_service != in_service
    ]
    if not parts:
        raise InputError(f"They are already {where}.")
    return together(f"Put {count_label(len(parts), 'crew')} {where}", parts)
