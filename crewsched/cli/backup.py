"""`crewsched backup` and `crewsched restore`."""

from argparse import Namespace
from pathlib import Path

from crewsched.cli import arguments as shared
from crewsched.cli.output import printable, say
from crewsched.model import count_label
from crewsched.room import crew_links
from crewsched.storm.log.backup import Backup, back_up, restore
from crewsched.storm.log.database import default_path


def register(commands: shared.Commands) -> None:
    for name, run, about in (
        ("backup", _backup, "Copy the database to FILE, and check the copy."),
        ("restore", _restore, "Put a backup in the database's place, and keep what it replaces."),
    ):
        shared.command(commands, name, run, about).add_argument("file", type=Path, metavar="FILE")


def _backup(arguments: Namespace) -> None:
    backup = back_up(default_path(), arguments.file)
    _report(backup, f"Backed up {{}} from {default_path()} to {arguments.file}.")


def _restore(arguments: Namespace) -> None:
    backup, kept = restore(arguments.file, default_path(), crew_links.TOPIC)
    _report(backup, f"Restored {{}} to {default_path()}.")
    if kept:
        print(printable(f"The database that was there is kept as {kept}."))


def _report(backup: Backup, sentence: str) -> None:
    for name in backup.damaged:
        say(f"warning: the storm {name} is damaged, and was copied as it is.")
    print(printable(sentence.replace("{}", count_label(len(backup.storms), "storm"), 1)))
