"""`crewsched storm update` and `crewsched storm follow`."""

import os
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from crewsched.cli import arguments as shared
from crewsched.cli.output import say
from crewsched.cli.stored import desk_for, report
from crewsched.files.source import Source
from crewsched.model import InputError
from crewsched.storm.feed.intake import HeldError, read_export, update
from crewsched.storm.state.origin import Edition

_Action = Callable[[str, Callable[[Namespace], None], str], ArgumentParser]


def register(action: _Action) -> None:
    once = action("update", _update, "Merge a newer export from the outage system.")
    once.add_argument("file", type=Path, metavar="FILE")
    once.add_argument("--force", action="store_true", help="even if it looks wrong")
    follow = action("follow", _follow, "Merge each new export, until stopped.")
    follow.add_argument("source", metavar="SOURCE", help="a URL, a file or a folder")
    follow.add_argument("--every", type=float, default=60, metavar="SECONDS", help="default 60")
    for parser in (once, follow):
        shared.add_reading(parser)


def _update(arguments: Namespace) -> None:
    desk = desk_for(arguments)
    storm, source = desk.store.storm(desk.name), Source.at(arguments.file)
    options = shared.reading_from(arguments, storm.reading)
    export = read_export(storm, source, Edition.of(source), options)
    shared.save_profile(arguments, options)
    for warning in export.faults.warnings:
        desk.warn(warning)
    try:
        diff = update(desk, export, force=arguments.force)
    except HeldError as doubt:
        raise InputError(f"Nothing was changed. {doubt} If it is right, add --force.") from None
    say(f"{diff.event(export.edition).describe()}." if diff else "It changes nothing.")
    for warning in diff.warnings:
        desk.warn(warning)
    report(desk)


def _follow(arguments: Namespace) -> None:
    from crewsched.room import clockwork  # slow to import
    from crewsched.room.following import follower

    follower.check_every(arguments.every)
    desk, source = desk_for(arguments), follower.source_named(arguments.source, os.environ)
    storm, reading = desk.store.storm(desk.name), partial(shared.reading_from, arguments)
    # This also refuses bad options now, and not at every poll.
    shared.save_profile(arguments, reading(storm.reading))
    polling = follower.Follower(
        replace(desk, author=follower.AUTHOR),
        source,
        arguments.every,
        reading,
        tell=partial(print, flush=True),
    )
    keeping_up = clockwork.Clockwork(lambda: [replace(desk, author=clockwork.AUTHOR)] * storm.live)
    with clockwork.repeating(keeping_up.tick):
        while True:
            time.sleep(polling.poll())
