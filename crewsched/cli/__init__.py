"""The `crewsched` command."""

import argparse
import errno
import io
import logging
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version

from crewsched._api import InputWarning
from crewsched.cli import backup, dashboard, plan, storm, study
from crewsched.cli.output import say
from crewsched.model import InputError

_BAD_INPUT, _INTERRUPTED = 2, 130
_PROBLEMS_SHOWN = 200


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every console can show every name
    try:
        with _telling_the_user():
            arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        for problem in error.problems[:_PROBLEMS_SHOWN]:
            say(f"error: {problem}")
        if len(error.problems) > _PROBLEMS_SHOWN:
            say(f"error: and {len(error.problems) - _PROBLEMS_SHOWN:,} more.")
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # As under `| head`. Windows calls a closed pipe an invalid argument.
        if error.errno != errno.EPIPE and (sys.platform, error.errno) != ("win32", errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"note: {record.getMessage()}")


@contextmanager
def _telling_the_user() -> Iterator[None]:
    """What `load` warns of and logs goes to standard error."""
    logger, notes = logging.getLogger("crewsched.reading"), _Notes()
    logger.setLevel(logging.INFO)
    logger.addHandler(notes)
    try:
        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            yield
    finally:
        logger.removeHandler(notes)


def _parser() -> argparse.ArgumentParser:
    about = "Plan and dispatch line crews after a storm."
    parser = argparse.ArgumentParser(prog="crewsched", description=about)
    parser.add_argument("--version", action="version", version=version("crewsched"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (dashboard, plan, storm, backup, study):
        module.register(commands)
    return parser
