"""`crewsched storm etrs`: restoration times for the public."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

from crewsched.cli import arguments as shared
from crewsched.cli.output import printable, say
from crewsched.cli.stored import desk_for, warn
from crewsched.files.exports.spreadsheets import to_csv
from crewsched.files.exports.writing import write_file
from crewsched.model import InputError, first_few
from crewsched.storm.events import EtrsPublished
from crewsched.storm.figures.area_etrs import DEFAULT_CONFIDENCE, AreaEtr, area_etrs, publishing
from crewsched.storm.figures.areas import groupings
from crewsched.storm.figures.etr_table import etr_json, etr_sheet
from crewsched.storm.outlook import Outlook
from crewsched.storm.state import Storm


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--by", metavar="COLUMN", help="default town, or feeder, or else the nearest center")
    add("--confidence", type=float, default=DEFAULT_CONFIDENCE, metavar="P", help="default 0.9")
    add("--publish", action="store_true", help="those that have no time, or need another")
    about = "publish your own time; with no AREA=, the whole storm's"
    add("--set", type=_override, action="append", default=[], metavar="AREA=TIME", help=about)
    add("--json", action="store_true", help="print JSON")
    add("--out", type=Path, action="append", default=[], metavar="FILE", help=".csv or .json")


def run(arguments: Namespace) -> None:
    for path in arguments.out:
        if path.suffix.lower() not in (".csv", ".json") or not path.parent.is_dir():
            raise InputError(f"{path} must end in .csv or .json, and be in a folder that exists.")
    desk, confidence = desk_for(arguments), arguments.confidence
    column = _column(outlook := desk.outlook(), arguments.by)
    etrs = area_etrs(outlook, column, confidence)
    times = dict(publishing(etrs).etrs if arguments.publish else ())
    times |= dict(_own_times(outlook.storm, etrs, arguments.set).etrs)
    if times:
        desk.record(event := EtrsPublished(tuple(times.items())), outlook.storm.revision)
        say(f"{event.describe()}.")
        etrs = area_etrs(outlook := desk.outlook(), column, confidence)
    document = etr_json(outlook, etrs, confidence)
    for path in arguments.out:
        is_json = path.suffix.lower() == ".json"
        write_file(path, document if is_json else to_csv(etr_sheet(outlook, etrs)))
    print(document.decode() if arguments.json else "\n".join(map(printable, _lines(outlook, etrs))))
    if outlook.is_still_assessing:
        say("note: still assessing. It is too early to publish a time for the whole storm.")
    warn(outlook)


def _override(text: str) -> tuple[str, datetime]:
    name, _, time = text.rpartition("=")
    if not time:
        raise ArgumentTypeError("it must be like 'Duncan=2026-12-21 18:00'")
    return name, shared.moment(time)


def _column(outlook: Outlook, wanted: str | None) -> str:
    columns = groupings(outlook)
    if wanted is None:
        return columns[0]
    details = dict.fromkeys(
        name for ticket in outlook.storm.tickets for name in ticket.fault.details
    )
    for column in (*columns, *details):
        if wanted.casefold() == (column or "center").casefold():
            return column
    names = [column or "center" for column in columns]
    raise InputError(f"The faults have no column {wanted}. Choose from {first_few(names, 12)}.")


def _own_times(
    storm: Storm, etrs: Sequence[AreaEtr], overrides: Sequence[tuple[str, datetime]]
) -> EtrsPublished:
    areas = {etr.area.name: etr.area for etr in etrs}
    if unknown := [name for name, _ in overrides if name not in areas]:
        raise InputError(f"Nobody is out in an area named {first_few(unknown)}.")
    return EtrsPublished(
        tuple((areas[name], storm.clock.minute_showing(time)) for name, time in overrides)
    )


def _lines(outlook: Outlook, etrs: Sequence[AreaEtr]) -> Iterator[str]:
    label, width = outlook.storm.clock.label, max(len(etr.area.label) for etr in etrs)
    yield f"{'Area':<{width}}  {'Out':>9}  {'Proposed':<17}{'Published':<17}Standing"
    for etr in etrs:
        proposed = label(etr.proposed) if etr.proposed else "not known" * bool(etr.fault_ids)
        published = label(etr.published[-1].etr) if etr.published else ""
        cells = f"{etr.customers_out:>9,}  {proposed:<17}{published:<17}{etr.standing}"
        yield f"{etr.area.label:<{width}}  {cells}".rstrip()
