"""What `app.py` builds the web server from."""

import gc
import os
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import BaseRoute, Route
from streamlit import net_util
from websockets import http11

from crewsched.model import InputError
from crewsched.room import compiler, crew_links
from crewsched.room.clockwork import AUTHOR, Clockwork, repeating
from crewsched.server import access, dispatch_key, resources, welcome
from crewsched.server.assets import asset_routes
from crewsched.server.feed import ServerFeed
from crewsched.server.gate import Gate, base_path
from crewsched.server.phone.polling import inbox
from crewsched.server.phone.routes import phone_page
from crewsched.server.polls import HarmlessPolls
from crewsched.server.private_parts import check_private_parts
from crewsched.storm.desk import Desk

# Not beside `pages/`: there, Streamlit would run a deep link's page without this script.
SHELL = Path(__file__).parents[1] / "ui" / "shell.py"
MIDDLEWARE = [Middleware(Gate), Middleware(HarmlessPolls)]


def check_or_exit() -> None:
    """Before anything listens, however the server was started."""
    try:
        access.sign_in()
        access.check_may_listen(st.get_option("server.address"))
        check_private_parts()
        crew_links.public_address()
        dispatch_key.fixed()
        ServerFeed.configured()
    except InputError as error:
        print(*(f"error: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
        sys.exit(2)


def routes() -> list[BaseRoute]:
    """The crews' phone page, and the assets with which the pages work with no internet."""
    phones = Route(f"{base_path()}{crew_links.PATH}/{{token}}", phone_page, methods=["GET", "POST"])
    return [phones, *asset_routes()]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # A large storm makes objects by the thousand, and a full collection pauses every page.
    gc.set_threshold(50_000, 20, 20)
    sys.setswitchinterval(0.001)  # or each of a page's many short waits costs it 5 ms
    # Sign-in cookies list the user's groups, and at the usual 8 kB the socket would be refused.
    http11.MAX_LINE_LENGTH = max(http11.MAX_LINE_LENGTH, 65_536)
    # It would ask an outside service, at start-up or for a request with a wrong Origin.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    os.environ[crew_links.BASE_PATH_VARIABLE] = base_path().strip("/")  # wherever it was set
    compiler.start()
    # It is slow to import, with pandas, and the first visitor should not have to wait for it.
    threading.Thread(target=import_module, args=["folium.plugins"], daemon=True).start()
    feed = ServerFeed.configured()
    steps = [Clockwork(_live_desks).tick, inbox.tick, *([feed.poll] if feed else [])]
    with repeating(*steps, speed=resources.pace.speed):
        welcome.announce()
        yield
    compiler.stop()


def _live_desks() -> list[Desk]:
    return [resources.desk(name, AUTHOR) for name in resources.store().live_names()]
