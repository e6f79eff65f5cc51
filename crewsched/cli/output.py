"""Results go to standard output and to files; everything else to standard error."""

import json
import os
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from crewsched.files.exports.handout import Handout
from crewsched.files.exports.writing import ETR_EXPORTS, PLAN_EXPORTS, write_file
from crewsched.files.parts import part_named
from crewsched.model import Clock, InputError, Plan, Problem, duration_label
from crewsched.model.fault import CRITICAL
from crewsched.model.outage import CUT_OFF, cut_off, mean_restored
from crewsched.roads.fetching import Watcher
from crewsched.solvers import Result
from crewsched.solvers.tradeoff import tradeoffs

_PROGRESS_SECONDS = 3
_Result = TypeVar("_Result", bound=Result)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def watcher() -> Watcher:
    """Tells of a long fetch's progress now and then."""
    told = time.monotonic()

    def report(_: float, doing: str) -> None:
        nonlocal told
        if time.monotonic() > told + _PROGRESS_SECONDS:
            say(doing)
            told = time.monotonic()

    return Watcher(report=report)


def printable(line: str) -> str:
    """The text without control characters, so that it cannot steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in line)


def add_output(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON")
    kinds = ".csv or .xlsx schedule, .geojson routes, .html run sheets, or .json"
    add("--out", type=Path, action="append", default=[], metavar="FILE", help=kinds)
    add("--etr-out", type=Path, action="append", default=[], metavar="FILE", help=".csv or .xlsx")
    parser.set_defaults(map_out=None)


def check_output(arguments: Namespace) -> None:
    """Refuses a bad output path early, so that no solve is wasted and no input overwritten."""
    inputs = [
        Path(name) for key in ("scenario", "centers") if (name := getattr(arguments, key, None))
    ]
    if {path.resolve() for path in arguments.out} & {path.resolve() for path in arguments.etr_out}:
        raise InputError("--out and --etr-out name the same file.")
    maps = [arguments.map_out] if arguments.map_out else []
    if any(page.resolve() == path.resolve() for page in maps for path in arguments.out):
        raise InputError("--out and --map-out name the same file.")
    for paths, suffixes in (
        (arguments.out, [*PLAN_EXPORTS, ".json"]),
        (arguments.etr_out, ETR_EXPORTS),
        (maps, [".html"]),
    ):
        for path in paths:
            if path.suffix.lower() not in suffixes:
                raise InputError(f"{path} must end in one of {', '.join(suffixes)}.")
            if not path.parent.is_dir():
                raise InputError(f"{path} cannot be written: there is no folder {path.parent}.")
            if path.exists() and any(_reads(source, path) for source in inputs):
                raise InputError(f"{path} is one of the input files. Choose another name.")


def _reads(source: Path, path: Path) -> bool:
    """By identity, not by name: on Windows and macOS, letter case makes no other file."""
    if not os.path.exists(source):  # noqa: PTH110 (Path.exists raises on odd names)
        return False
    return path.samefile(source) or (path.parent.samefile(source) and bool(part_named(path.stem)))


def warn_of_unrestored(plan: Plan) -> None:
    for fault_id, reason in plan.unassigned.items():
        say(f"warning: fault {fault_id} is unassigned. {reason}")
    for fault_id, minutes in plan.late.items():
        say(f"warning: fault {fault_id} misses its deadline by {duration_label(minutes)}.")
    for fault_id in cut_off(plan):
        say(f"warning: fault {fault_id} is never restored. {CUT_OFF}")


def note_tradeoffs(problem: Problem, plan: Plan, minute: int = 0, *, search: bool = False) -> str:
    """Says so, and returns what it said, if finishing soonest costs customers dearly."""
    if not (found := tradeoffs(problem, plan, search=search)):
        return ""
    others = (f"--objective {other.objective} {other.figures()}." for other in found)
    when = f" On the plan of minute {minute}:" if minute else ""
    note = f"Finishing soonest costs customers dearly.{when} {' '.join(others)}"
    say(f"note: {note}")
    return note


def with_tradeoffs(
    arguments: Namespace, result: _Result, problem: Problem, plan: Plan, minute: int = 0
) -> _Result:
    """Adds the note to the JSON too, as a program reads no standard error."""
    note = note_tradeoffs(problem, plan, minute, search=arguments.method == "search")
    return replace(result, note=f"{result.note} {note}") if note and arguments.json else result


def deliver(
    arguments: Namespace,
    result: Result,
    document: Mapping[str, Any],
    clock: Clock,
    handout: Callable[[], Handout],
) -> None:
    text = json.dumps(document)
    try:  # neither a closed pipe nor a failed write may lose the other output
        if arguments.out or arguments.etr_out or arguments.map_out:
            _write_files(arguments, handout(), text)
    finally:
        print(text if arguments.json else "\n".join(map(printable, _summary(result, clock))))


def _write_files(arguments: Namespace, handout: Handout, json_text: str) -> None:
    for paths, exports in ((arguments.out, PLAN_EXPORTS), (arguments.etr_out, ETR_EXPORTS)):
        for path in paths:
            export = exports.get(path.suffix.lower())
            write_file(path, export(handout) if export else json_text.encode())
    if arguments.map_out:
        from crewsched.ui.widgets.map.saved import to_map_page  # folium is slow to import

        write_file(arguments.map_out, to_map_page(handout))


def _summary(result: Result, clock: Clock) -> Iterable[str]:
    makespan = result.makespan
    yield f"Makespan          {makespan} min ({duration_label(makespan)}), {clock.label(makespan)}"
    yield f"Lower bound       {result.lower_bound} min"
    bound = result.customer_minutes_bound
    at_least = f", and no plan has under {bound:,}" if bound else ""
    yield f"Customer-minutes  {result.customer_minutes:,}{at_least}"
    if (mean := mean_restored(result.faults, result.plan, CRITICAL)) is not None:
        last = result.plan.urgent_restored[0]
        yield f"Critical back     at {mean} min on average, and all by {last}"
    yield f"Method            {result.found_by}, {result.seconds:.1f} s. {result.note}"
    yield ""
    width = max(len(crew.crew_id) for crew in result.crews)
    for crew in result.crews:
        jobs = result.plan.jobs.get(crew.crew_id, ())
        stops = ", ".join(job.fault_id for job in jobs)
        route = f"ends at {jobs[-1].finish:>5}: {stops}" if jobs else "idle"
        yield f"{crew.crew_id:<{width}}  {route}"
