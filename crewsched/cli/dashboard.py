"""`crewsched dashboard`."""

import os
from argparse import Namespace

from crewsched.cli import arguments as shared
from crewsched.model.errors import check_whole


def register(commands: shared.Commands) -> None:
    about = "Serve the dispatchers' dashboard."
    add = shared.command(commands, "dashboard", _dashboard, about).add_argument
    add("--port", type=int, default=8501, metavar="N", help="default 8501")
    add(
        "--address",
        default="127.0.0.1",
        help="beyond loopback, this needs sign-in or --allow-anyone",
    )
    add("--allow-anyone", action="store_true", help="let whoever can reach the address dispatch")
    add("--no-browser", action="store_true", help="do not open a browser")


def _dashboard(arguments: Namespace) -> None:
    from crewsched.server.launch import launch  # slow to import

    check_whole("--port", arguments.port, 1, 65_535)
    if arguments.allow_anyone:
        os.environ["CREWSCHED_ALLOW_ANYONE"] = "1"
    launch(arguments.address, arguments.port, open_browser=not arguments.no_browser)
