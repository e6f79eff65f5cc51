"""Arguments that several commands share, and what they stand for."""

import threading
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from crewsched import samples
from crewsched._api import read
from crewsched.cli.output import say
from crewsched.files import cells
from crewsched.files.cells.moments import DATE_ORDERS
from crewsched.files.cells.statuses import MEANINGS
from crewsched.files.exports.writing import write_file
from crewsched.files.options import DURATION_UNITS, FAULT_FIELDS, ReadOptions
from crewsched.files.profile import profile_of, read_profile
from crewsched.files.source import Source
from crewsched.model import OBJECTIVES, Clock, InputError, Scenario
from crewsched.solvers import METHODS, Options

Commands = Any  # what `add_subparsers` returns; argparse keeps its type private


def command(
    commands: Commands, name: str, run: Callable[[Namespace], None], about: str
) -> ArgumentParser:
    parser: ArgumentParser = commands.add_parser(
        name, help=about, description=about, allow_abbrev=False
    )
    parser.set_defaults(run=run)
    return parser


def minutes(text: str) -> int:
    try:
        return cells.typed_duration(text)
    except ValueError as error:
        raise ArgumentTypeError(error) from None


def add_scenario(parser: ArgumentParser) -> None:
    kinds = "a folder, a workbook, or a fault list with --centers"
    parser.add_argument(
        "scenario", metavar="SCENARIO", help=f"{', '.join(samples.TITLES)}, {kinds}"
    )
    add = parser.add_argument_group("scenario").add_argument
    add("--centers", type=Path, metavar="FILE", help="the centers, for a bare fault list")
    add("--network", type=Path, metavar="FOLDER", help="nodes and lines, or a GIS layer of lines")
    add("--speed-mph", type=float, metavar="MPH", help="for Manhattan travel (default 31.9)")
    add("--start", type=moment, metavar="'YYYY-MM-DD HH:MM'", help="minute 0 (default now)")
    add("--zone", metavar="ZONE", help="such as America/New_York (default this computer's)")
    add_reading(parser)


def add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    add("--default-repair", type=minutes, metavar="MINUTES", help="for faults with no estimate")
    add(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="FIELD=NAME",
        help="correct a guess, by a column's name or its number from 1; no NAME ignores it. "
        f"Fields: {', '.join(FAULT_FIELDS)}",
    )
    add("--duration-unit", choices=DURATION_UNITS, help="of repair times that are bare numbers")
    add("--leave-out-suspects", action="store_true", help="skip missing and doubtful positions")
    add("--leave-out-closed", action="store_true", help="skip restored, cancelled and planned work")
    add("--list", action="append", default=[], metavar="NAME", help="the list or sheet of faults")
    add("--crs", metavar="EPSG:N", help="the coordinate system, if the file does not declare it")
    add("--encoding", metavar="NAME", help="of text that is not Unicode, such as cp1251")
    add("--date-order", choices=DATE_ORDERS, help="for dates such as 03/04/2026")
    add(
        "--status",
        type=_status,
        action="append",
        default=[],
        metavar="WORD=MEANING",
        help=f"what a status means: {', '.join(MEANINGS)}",
    )
    for option, parse, value, about in (
        ("--due", minutes, "MINUTES", "faults with that cause are due so long after their report"),
        ("--needs", str, "SKILL", "faults with that cause need that skill"),
    ):
        setting = partial(_for_a_cause, parse)
        add(option, type=setting, action="append", default=[], metavar=f"CAUSE={value}", help=about)
    add("--crews-per-center", type=int, metavar="N", help="for centers that come with no count")
    add("--profile", type=Path, metavar="FILE", help="saved options; those given here win")
    add("--save-profile", type=Path, metavar="FILE", help="save these options as a .toml file")


def reading_from(arguments: Namespace, usual: ReadOptions) -> ReadOptions:
    """`usual`, with the profile's options and then those that were given in place of its own."""
    names = (
        *("default_repair", "duration_unit", "crs", "encoding", "date_order"),
        *("crews_per_center", "leave_out_suspects", "leave_out_closed"),
    )
    given = ReadOptions(
        columns=dict(arguments.column),
        lists=arguments.list,
        statuses=dict(arguments.status),
        due_by_cause=dict(arguments.due),
        needs_by_cause=dict(arguments.needs),
        **{name: getattr(arguments, name) for name in names},
    )
    if arguments.profile:
        usual = read_profile(Source.at(arguments.profile)).over(usual)
    return given.over(usual)


def save_profile(arguments: Namespace, options: ReadOptions) -> None:
    if path := arguments.save_profile:
        if path.suffix.lower() != ".toml":
            raise InputError(f"{path} must end in .toml.")
        write_file(path, profile_of(options))


def scenario_from(arguments: Namespace) -> Scenario:
    options = reading_from(arguments, ReadOptions())
    scenario = read(
        arguments.scenario, arguments.centers, options, arguments.start, arguments.network
    )
    scenario = scenario.at_speed(arguments.speed_mph)
    save_profile(arguments, options)
    clock = scenario.clock or Clock.starting_now()
    return scenario.starting(Clock(arguments.start or clock.start, arguments.zone or clock.zone))


def add_solving(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("planning").add_argument
    add("--method", choices=METHODS, default="search", help="default search")
    add("--time-limit", type=float, metavar="SECONDS", help="for one solve")
    add("--iterations", type=int, metavar="N", help="in place of a time limit, to repeat a result")
    add("--whole-model", action="store_true", help="never solve EXACT2 a few crews at a time")
    add("--seed", type=int, default=0, metavar="N")
    add("--osrm", metavar="URL", help="take travel times from this OSRM server")


def add_goal(parser: ArgumentParser, sigma: float | None) -> None:
    add = parser.add_argument_group("goal").add_argument
    add("--objective", choices=OBJECTIVES, default="makespan", help="default makespan")
    about = f"leave a margin for estimates with this log-normal error (default {sigma or 0:g})"
    add("--sigma", type=float, default=sigma, metavar="S", help=about)


def options_from(arguments: Namespace) -> Options:
    options = Options(
        arguments.time_limit,
        arguments.iterations,
        arguments.seed,
        whole_model=arguments.whole_model,
    )
    if "search" in (arguments.method, getattr(arguments, "initial", None)):
        load_search()
    return options


def load_search() -> bool:
    from crewsched.solvers.search.warmup import warm_up  # slow to import

    notice = threading.Timer(3, say, ["Compiling the search. This happens only once."])
    notice.start()
    try:
        warm_up()
    finally:
        notice.cancel()
    return True


def _status(text: str) -> tuple[str, str]:
    word, _, meaning = (part.strip() for part in text.rpartition("="))
    if not word or (meaning := meaning.lower().replace(" ", "-")) not in MEANINGS:
        raise ArgumentTypeError(f"{text!r} is not like ARR=on-site, with {', '.join(MEANINGS)}")
    return word, meaning


def _for_a_cause(parse: Callable[[str], object], text: str) -> tuple[str, object]:
    cause, _, value = (part.strip() for part in text.rpartition("="))
    if not (cause and value):
        raise ArgumentTypeError(f"{text!r} is not like 'Wire down=60' or 'Tree on line=tree'")
    return cause, parse(value)


def _column(text: str) -> tuple[str, str]:
    field, equals, name = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not like lat=Y_COORD")
    return field.strip(), name.strip()


def moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a time like '2026-04-05 06:00'") from None
