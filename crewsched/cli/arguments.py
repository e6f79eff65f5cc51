"""Arguments that several commands share, and what they stand for."""

import threading
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from crewsched import samples
from crewsched._api import load
from crewsched.cli.output import say
from crewsched.files import cells
from crewsched.files.cells.moments import DATE_ORDERS
from crewsched.files.options import DURATION_UNITS, FAULT_FIELDS, ReadOptions
from crewsched.model import OBJECTIVES, Clock, Scenario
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


def reading_from(arguments: Namespace, usual: ReadOptions) -> ReadOptions:
    """`usual`, with the options that were given in place of its own."""
    names = ("default_repair", "duration_unit", "crs", "encoding", "date_order")
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    return replace(
        usual,
        columns={**usual.columns, **dict(arguments.column)},
        lists=arguments.list or usual.lists,
        leave_out_suspects=arguments.leave_out_suspects or usual.leave_out_suspects,
        leave_out_closed=arguments.leave_out_closed or usual.leave_out_closed,
        **given,
    )


def scenario_from(arguments: Namespace) -> Scenario:
    scenario = load(
        arguments.scenario,
        centers=arguments.centers,
        default_repair=arguments.default_repair,
        columns=dict(arguments.column),
        duration_unit=arguments.duration_unit,
        leave_out_suspects=arguments.leave_out_suspects,
        speed_mph=arguments.speed_mph,
        leave_out_closed=arguments.leave_out_closed,
        lists=arguments.list,
        crs=arguments.crs,
        encoding=arguments.encoding,
        date_order=arguments.date_order,
    )
    clock = scenario.clock or Clock.starting_now()
    return replace(
        scenario, clock=Clock(arguments.start or clock.start, arguments.zone or clock.zone)
    )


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
