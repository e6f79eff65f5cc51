"""`crewsched storm`: run a stored storm from the command line."""

import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from crewsched.cli import arguments as shared
from crewsched.cli import etrs, feed
from crewsched.cli.output import (
    add_output,
    check_output,
    deliver,
    note_tradeoffs,
    printable,
    say,
)
from crewsched.cli.stored import desk_for, record, report, warn
from crewsched.files.exports.handout import Handout
from crewsched.files.exports.writing import write_file
from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.model import Crew, InputError
from crewsched.model.likely import DEFAULT_SIGMA
from crewsched.room import crew_links
from crewsched.storm import events
from crewsched.storm.desk import Desk
from crewsched.storm.events import bulk_crews
from crewsched.storm.log.codec import EXPORT_OPENING
from crewsched.storm.log.store import Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.proposals import Review, propose
from crewsched.storm.state import DEFAULT_INTERVAL, Settings, Storm
from crewsched.storm.state.origin import Origin


def register(commands: shared.Commands) -> None:
    about = "Run a storm that is stored in the database named by CREWSCHED_DB."
    actions = commands.add_parser("storm", help=about, description=about).add_subparsers(
        required=True, metavar="ACTION"
    )

    def action(name: str, run: Callable[[Namespace], None], about: str) -> ArgumentParser:
        parser = shared.command(actions, name, run, about)
        parser.add_argument("name", metavar="NAME")
        return parser

    start = action("start", _start, "Start a storm from a scenario, with a first plan.")
    shared.add_scenario(start)
    shared.add_solving(start)
    shared.add_goal(start, DEFAULT_SIGMA)
    start.add_argument("--interval", type=shared.minutes, default=DEFAULT_INTERVAL, metavar="T")
    start.add_argument("--live", action="store_true", help="run on the real clock, not as a drill")
    start.add_argument("--explicit", action="store_true", help="crews leave only when sent")
    estimate = action("estimate", _estimate, "Revise a fault's repair estimate.")
    estimate.add_argument("fault", metavar="FAULT")
    estimate.add_argument("minutes", type=shared.minutes, metavar="MINUTES")
    estimate.add_argument("--remaining", action="store_true", help="MINUTES is the time left")
    action("finish", _finish, "Report a repair finished.").add_argument("fault", metavar="FAULT")
    about = "Take back a fault's finish, cancellation or merge."
    action("reopen", _reopen, about).add_argument("fault", metavar="FAULT")
    merge = action("merge", _merge, "Make one fault part of another, whose repair restores both.")
    merge.add_argument("fault", metavar="FAULT")
    merge.add_argument("into", metavar="INTO")
    for name, kind, about in (
        ("pull", events.CrewPulled, "Take a crew off its repair, and send it to another fault."),
        ("divert", events.CrewDiverted, "Send a crew that is driving to another fault."),
    ):
        pull = action(name, partial(_pull, kind), about)
        pull.add_argument("crew", metavar="CREW")
        pull.add_argument("fault", metavar="FAULT")
    crews = action("crews", _crews, "Add crews, and give them their share of the work.")
    crews.add_argument("file", type=Path, metavar="FILE", help="with the columns of crews.csv")
    send = action("send", _send, "Send a crew that is waiting for orders.")
    send.add_argument("crew", metavar="CREW")
    send.add_argument("fault", nargs="?", metavar="FAULT", help="default its next")
    feed.register(action)
    etrs.add_arguments(action("etrs", etrs.run, "Propose or publish times for the storm's areas."))
    shared.add_solving(action("advance", _advance, "Move a drill on by T, and re-plan."))
    roads = action("roads", _roads, "Take the storm's travel times from an OSRM server.")
    roads.add_argument("--osrm", required=True, metavar="URL")
    roads.add_argument("--again", action="store_true", help="also those already fetched")
    add_output(action("show", _show, "Show the current plan."))
    action("history", _history, "List who changed what and when.")
    action("undo", _undo, "Undo a change.").add_argument("number", type=int, metavar="NUMBER")
    export = action("export", _export, "Write a whole storm to one file.")
    for parser in (export, action("import", _import, "Read a storm from such a file.")):
        parser.add_argument("file", type=Path, metavar="FILE")
    shared.command(actions, "list", _list, "List the stored storms.")


def _start(arguments: Namespace) -> None:
    desk = desk_for(arguments)
    desk.store.check_new_name(desk.name)
    if arguments.live and arguments.start:
        raise InputError("A live storm starts now. Leave out --start, or --live.")
    scenario, options = shared.scenario_from(arguments), shared.options_from(arguments)
    settings = Settings(
        interval=arguments.interval,
        objective=arguments.objective,
        sigma=arguments.sigma,
        roads=desk.osrm is not None,
        explicit=arguments.explicit,
    )
    export = Source.at(path) if (path := Path(arguments.scenario)).is_file() else None
    origin = Origin.of(scenario.faults, shared.reading_from(arguments, ReadOptions()), export)
    # The plan is made first, so that a method that refuses leaves no storm behind.
    storm = Storm.of(scenario, settings, origin=origin)
    first_events = desk.missing_road_times(storm)
    outlook = Outlook(events.after(storm, *first_events))
    review = Review(propose(outlook, arguments.method, options), outlook)
    desk.start(
        scenario, settings, *first_events, review.accepted(), live=arguments.live, origin=origin
    )
    note_tradeoffs(outlook.problem, review.plan, search=arguments.method == "search")
    desk.fetch_road_lines(review.plan)
    report(desk)


def _estimate(arguments: Namespace) -> None:
    desk, minutes = _desk_for_fault(arguments), arguments.minutes
    if arguments.remaining:
        minutes = desk.outlook().total_for_remaining(arguments.fault, minutes)
    storm = record(desk, events.EstimateRevised(arguments.fault, minutes))
    if storm.ticket(arguments.fault).is_finished:
        undo = f"If it is not, undo change {storm.revision}."
        say(f"warning: by that estimate, fault {arguments.fault} is already finished. {undo}")


def _finish(arguments: Namespace) -> None:
    record(_desk_for_fault(arguments), lambda storm: events.finishing(storm, arguments.fault))


def _reopen(arguments: Namespace) -> None:
    record(_desk_for_fault(arguments), events.Reopened(arguments.fault))


def _merge(arguments: Namespace) -> None:
    record(_desk_for_fault(arguments), events.Joined(arguments.fault, arguments.into))


def _desk_for_fault(arguments: Namespace) -> Desk:
    """Also puts our id for each fault in place of the feed's newer one."""
    desk = desk_for(arguments)
    tickets = desk.store.storm(desk.name).tickets
    for argument in ("fault", "into"):
        if name := getattr(arguments, argument, None):
            setattr(arguments, argument, tickets.our_id(name))
    return desk


def _send(arguments: Namespace) -> None:
    def sent(storm: Storm) -> events.CrewSent:
        if not (fault_id := arguments.fault or next(iter(storm.crew(arguments.crew).queue), None)):
            raise InputError(f"Crew {arguments.crew} has nothing planned. Name a fault.")
        return events.CrewSent(fault_id, arguments.crew)

    record(_desk_for_fault(arguments), sent)


def _pull(kind: type[events.CrewPulled], arguments: Namespace) -> None:
    desk = _desk_for_fault(arguments)
    if (job := desk.store.storm(desk.name).crew(arguments.crew).current) is None:
        raise InputError(f"Crew {arguments.crew} is not on a repair.")
    record(desk, kind(arguments.crew, job.fault_id, arguments.fault))


def _crews(arguments: Namespace) -> None:
    desk, warnings = desk_for(arguments), list[str]()
    storm = desk.store.storm(desk.name)
    usual = Crew("usual", next(iter(storm.centers)), available_minute=storm.now)
    crews = bulk_crews.roster_in(Source.at(arguments.file), storm, usual, warnings)
    for warning in warnings:
        desk.warn(warning)
    record(desk, bulk_crews.adding(crews))


def _undo(arguments: Namespace) -> None:
    record(desk_for(arguments), events.Undone(arguments.number))


def _advance(arguments: Namespace) -> None:
    desk = desk_for(arguments)
    storm, options = desk.store.storm(desk.name), shared.options_from(arguments)
    tick = [] if storm.live else [events.ClockAdvanced(storm.settings.interval)]
    step = [*tick, *desk.missing_road_times(storm)]
    proposal = propose(Outlook(events.after(storm, *step)), arguments.method, options)
    for event in step:
        desk.store.record(desk.name, event, desk.author)
    review = desk.decide(replace(proposal, revision=storm.revision + len(step)))
    desk.fetch_road_lines(review.plan)
    say(f"{review.recommended().describe()}.")
    note_tradeoffs((outlook := desk.outlook()).problem, outlook.plan)
    report(desk)


def _roads(arguments: Namespace) -> None:
    desk = desk_for(arguments)
    if not desk.store.storm(desk.name).settings.roads:
        desk.record(events.SettingsChanged.setting(roads=True))
    # Ctrl-C then ends the fetch as Stop does, and what has come is kept.
    usual = signal.signal(signal.SIGINT, lambda *_: desk.watcher.stop.set())
    try:
        desk.fetch_road_times(again=arguments.again)
        desk.fetch_road_lines(desk.outlook().plan)
    finally:
        signal.signal(signal.SIGINT, usual)
    report(desk)


def _show(arguments: Namespace) -> None:
    check_output(arguments)
    desk = desk_for(arguments)
    outlook = desk.outlook()
    if arguments.json:
        warn(outlook)
    else:
        report(desk)
    result, tickets = outlook.result(), outlook.storm.tickets
    ended = [ticket for ticket in tickets if ticket.id not in outlook.all_faults]
    document: dict[str, Any] = result.to_dict() | {
        "minute": outlook.storm.now,
        "overdue": outlook.overdue,
        **outlook.totals._asdict(),
        "merged": [{"fault_id": t.id, "into": t.parent} for t in ended if t.status != "cancelled"],
        "cancelled": [ticket.id for ticket in ended if ticket.status == "cancelled"],
        "interrupted": list(map(asdict, outlook.problem.interrupted)),
        "etrs": list(map(asdict, outlook.storm.first_etrs.values())),
    }
    for fault in document["faults"]:
        fault["status"] = outlook.status(fault["fault_id"])
        fault["feed_id"] = tickets[fault["fault_id"]].feed_id or fault["fault_id"]

    def handout() -> Handout:
        links = crew_links.addresses(desk.store, desk.name, outlook.storm.crews)
        return replace(desk.handout(outlook), links=links)

    deliver(arguments, result, document, outlook.storm.clock, handout)


def _history(arguments: Namespace) -> None:
    journal = Store().journal(arguments.name)
    for entry in journal.entries:
        undone = " (undone)" if entry.number in journal.undone else ""
        when = journal.storm.clock.label(entry.minute)
        what = f"{entry.author}: {entry.describe()}{undone}"
        print(printable(f"{entry.number:>4}  {when}  {what}"))


def _export(arguments: Namespace) -> None:
    content = Store().export(arguments.name)
    if not _may_replace(arguments.file):
        raise InputError(f"{arguments.file} exists, and is no storm file. Choose another name.")
    write_file(arguments.file, content)


def _may_replace(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return EXPORT_OPENING.startswith(file.read(len(EXPORT_OPENING)))
    except OSError:  # there is none, or writing will say what is wrong
        return True


def _import(arguments: Namespace) -> None:
    try:
        content = arguments.file.read_bytes()
    except OSError as error:
        raise InputError(f"{arguments.file}: {error.strerror}.") from None
    Store().import_(content, arguments.name)
    report(desk_for(arguments))


def _list(_: Namespace) -> None:
    for name in Store().names():
        print(name)
