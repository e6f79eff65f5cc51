"""What the commands on a stored storm share."""

import getpass
from argparse import Namespace

from crewsched.cli import arguments as shared
from crewsched.cli.output import say, warn_of_unrestored, watcher
from crewsched.model import count_label
from crewsched.roads.osrm import Osrm
from crewsched.storm.desk import Desk
from crewsched.storm.figures.needs import contradictions, published_times
from crewsched.storm.log.store import Change, Store
from crewsched.storm.outlook import Outlook
from crewsched.storm.planning.pulls import best_pull
from crewsched.storm.state import Storm


def desk_for(arguments: Namespace) -> Desk:
    try:
        author = getpass.getuser()
    except (OSError, KeyError, ImportError):  # a container's or a service's user may have no name
        author = "command line"
    url = getattr(arguments, "osrm", None)
    osrm = None if url is None else Osrm(url)
    return Desk(
        Store(),
        arguments.name,
        author,
        osrm,
        warn=lambda warning: say(f"warning: {warning}"),
        search_ready=shared.load_search,
        watcher=watcher(),
    )


def record(desk: Desk, change: Change) -> Storm:
    storm = desk.record(change)
    if (entry := desk.store.journal(desk.name).entries[storm.revision - 1]).adjustment:
        say(f"{entry.adjustment.describe()}.")
    report(desk)
    return storm


def report(desk: Desk) -> None:
    outlook = desk.outlook()
    storm, finish = outlook.storm, outlook.totals.finish
    print(
        f"{storm.name} at minute {storm.now} ({storm.clock.label(storm.now)}): "
        f"{count_label(outlook.faults_left, 'fault')} left, "
        f"finish at minute {finish} ({storm.clock.label(finish)})."
    )
    warn(outlook)


def warn(outlook: Outlook) -> None:
    warn_of_unrestored(outlook.plan)
    if pull := best_pull(outlook):
        verb = "divert" if pull.diverted else "pull"
        how = f"crewsched storm {verb} NAME {pull.crew_id} {pull.target.fault_id}"
        say(f"note: {pull.describe(outlook)} To accept: {how}")
    for need in (*contradictions(outlook), *published_times(outlook)):
        say(f"warning: {need.name.lower()}: {need.advice}")
    for fault_id in outlook.overdue:
        say(f"warning: fault {fault_id} is overdue. Report it finished, or revise its estimate.")
