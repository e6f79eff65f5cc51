"""`crewsched dashboard` and `crewsched demo`."""

import os
import signal
from argparse import ArgumentParser, Namespace

from crewsched.cli import arguments as shared
from crewsched.model.errors import check_number, check_whole

_USUAL_SPEED, _TOP_SPEED = 20, 120


def register(commands: shared.Commands) -> None:
    about = "Serve the dispatchers' dashboard."
    add = _serving(shared.command(commands, "dashboard", _dashboard, about)).add_argument
    add(
        "--address",
        default="127.0.0.1",
        help="beyond loopback, this needs sign-in or --allow-anyone",
    )
    add("--allow-anyone", action="store_true", help="let whoever can reach the address dispatch")
    about = "Dispatch a synthetic live storm on a fast clock, with a feed and crews' phones."
    _serving(shared.command(commands, "demo", _demo, about)).add_argument(
        "--speed",
        type=float,
        default=_USUAL_SPEED,
        metavar="TIMES",
        help=f"of the clock; default {_USUAL_SPEED}",
    )


def _serving(parser: ArgumentParser) -> ArgumentParser:
    parser.add_argument("--port", type=int, default=8501, metavar="N", help="default 8501")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser


def _dashboard(arguments: Namespace) -> None:
    from crewsched.server.launch import launch  # slow to import

    check_whole("--port", arguments.port, 1, 65_535)
    if arguments.allow_anyone:
        os.environ["CREWSCHED_ALLOW_ANYONE"] = "1"
    launch(arguments.address, arguments.port, open_browser=not arguments.no_browser)


def _demo(arguments: Namespace) -> None:
    from crewsched import demo
    from crewsched.server.launch import check_port, launch

    check_whole("--port", arguments.port, 1, 65_535)
    check_number("--speed", arguments.speed, 1, _TOP_SPEED)
    check_port("127.0.0.1", arguments.port)  # or the simulated crews would call another server
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it clears up after itself
    with demo.staged(arguments.port, arguments.speed) as link:
        print(f"\n  One crew is yours. Its phone is at {link}", flush=True)
        launch("127.0.0.1", arguments.port, open_browser=not arguments.no_browser)
