"""`crewsched plan`, `crewsched replay` and `crewsched template`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from crewsched.cli import arguments as shared
from crewsched.cli.output import (
    add_output,
    check_output,
    deliver,
    say,
    warn_of_unrestored,
    watcher,
    with_tradeoffs,
)
from crewsched.files.exports.handout import Handout
from crewsched.files.exports.spreadsheets import to_xlsx
from crewsched.files.exports.templates import TEMPLATES
from crewsched.files.exports.writing import write_file
from crewsched.forecast import Durations, forecast
from crewsched.model import Clock, InputError, Problem, Scenario, count_label, duration_label
from crewsched.model.legs import legs_of
from crewsched.model.likely import DEFAULT_SIGMA, Forecast
from crewsched.roads.lines import fetch_lines
from crewsched.roads.osrm import Osrm
from crewsched.roads.times import fetch_times
from crewsched.solvers import METHODS, Result, solve
from crewsched.storm.figures.etr_record import EtrRecord
from crewsched.storm.replay import LiveReplayResult, Procedure, replay_of
from crewsched.storm.state import DEFAULT_INTERVAL


def register(commands: shared.Commands) -> None:
    plan = shared.command(commands, "plan", _plan, "Plan a scenario once.")
    replay = shared.command(
        commands, "replay", _replay, "Play a storm out against its true repair times."
    )
    for parser, sigma in ((plan, None), (replay, DEFAULT_SIGMA)):
        shared.add_scenario(parser)
        shared.add_solving(parser)
        shared.add_goal(parser, sigma)
        add_output(parser)
    replay.set_defaults(objective=None)
    replay.add_argument(
        "--live",
        action="store_true",
        help="dispatch as faults come and repairs end; aims at customers if their counts differ",
    )
    replay.add_argument("--pull", action="store_true", help="with --live, pull crews as proposed")
    plan.add_argument("--return-to-center", action="store_true", help="count the drive home")
    plan.add_argument("--map-out", type=Path, metavar="FILE", help=".html map, to open offline")
    plan.add_argument("--as-printed", action="store_true", help="no strengthenings in the MIPs")
    replay.add_argument("--interval", type=shared.minutes, default=DEFAULT_INTERVAL, metavar="T")
    replay.add_argument("--initial", choices=METHODS, help="for the first plan (default --method)")
    template = shared.command(commands, "template", _template, "Write a blank workbook to fill in.")
    template.add_argument("file", type=Path, metavar="FILE.xlsx")


def _plan(arguments: Namespace) -> None:
    scenario = _scenario(arguments)
    problem = Problem.from_scenario(scenario, arguments.objective, arguments.return_to_center)
    options = shared.options_from(arguments)
    options = replace(options, sigma=arguments.sigma or 0, strengthen=not arguments.as_printed)
    result = solve(problem, arguments.method, options)
    result = with_tradeoffs(arguments, result, problem, result.plan)
    sigma = arguments.sigma
    durations = Durations.erring(DEFAULT_SIGMA) if sigma is None else Durations.erring(sigma, sigma)
    _deliver(arguments, scenario, problem, result, durations)


def _replay(arguments: Namespace) -> None:
    scenario = _scenario(arguments)
    if missing := len(scenario.faults) - len(scenario.actuals):
        say(f"warning: {count_label(missing, 'fault')} with no true duration will go as estimated.")
    if scenario.clears and not arguments.live:
        say("warning: clears_minute counts only in a live replay (--live).")
    initial, options = arguments.initial or arguments.method, shared.options_from(arguments)
    replay = replay_of(
        scenario,
        Procedure(initial, arguments.method, options, arguments.live, arguments.pull),
        interval=arguments.interval,
        objective=arguments.objective,
        sigma=arguments.sigma,
    )
    result = replay.run()
    busiest = max((frame.after for frame in replay.frames), key=lambda outlook: outlook.faults_left)
    result = with_tradeoffs(arguments, result, busiest.problem, busiest.plan, busiest.storm.now)
    problem = Problem.from_scenario(scenario)
    if isinstance(result, LiveReplayResult):
        problem = replace(problem, interrupted=result.interrupted, attended=result.cleared)
    _deliver(arguments, scenario, problem, result, None)
    if not arguments.json:
        print("\nMinute  Expected finish  Reassigned")
        for update in result.updates:
            print(f"{update.minute:>6}  {update.makespan:>15}  {update.reassigned:>10}")
        if isinstance(result, LiveReplayResult):
            _print_live(result)


def _print_live(result: LiveReplayResult) -> None:
    record = EtrRecord.of(result.etrs, result.plan.restored, result.makespan)
    print(f"\nDriving           {duration_label(result.driving_minutes)}")
    print(f"Crews pulled      {result.pulls}")
    if result.cleared:
        print(f"Closed by itself  {len(result.cleared)}")
    print(f"First ETRs        {record.describe()}")


def _template(arguments: Namespace) -> None:
    if arguments.file.suffix.lower() != ".xlsx" or arguments.file.exists():
        raise InputError(f"{arguments.file} must be a new file whose name ends in .xlsx.")
    write_file(arguments.file, to_xlsx(TEMPLATES))


def _scenario(arguments: Namespace) -> Scenario:
    check_output(arguments)
    scenario = shared.scenario_from(arguments)
    if arguments.osrm is None:
        return scenario
    places = [center.place for center in scenario.centers] + [f.place for f in scenario.faults]
    tables, warnings, _ = fetch_times(Osrm(arguments.osrm), scenario.travel, places, watcher())
    for warning in warnings:
        say(f"warning: {warning}")
    return replace(scenario, travel=scenario.travel.with_tables(*tables))


def _deliver(
    arguments: Namespace,
    scenario: Scenario,
    problem: Problem,
    result: Result,
    durations: Durations | None,
) -> None:
    """With no `durations`, the plan is what happened."""
    clock = scenario.clock or Clock.starting_now()

    def handout() -> Handout:
        lines = {}
        has_routes = any(path.suffix.lower() == ".geojson" for path in arguments.out)
        if arguments.osrm and (has_routes or arguments.map_out):
            legs = legs_of(problem, result.plan, scenario.crews)
            lines = fetch_lines(Osrm(arguments.osrm), scenario.travel, legs, (), watcher())
        return Handout(
            title=scenario.name,
            provenance=scenario.provenance,
            clock=clock,
            problem=problem,
            plan=result.plan,
            crews=scenario.crews,
            forecast=forecast(problem, result.plan, durations)
            if durations
            else Forecast.certain(result.plan),
            roads=bool(arguments.osrm),
            lines=lines,
        )

    warn_of_unrestored(result.plan)
    deliver(arguments, result, result.to_dict(), clock, handout)
