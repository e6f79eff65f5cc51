"""What `app.py` builds the web server from."""

import logging
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from xstatic.pkg import leaflet

from crewsched.model import InputError
from crewsched.paths import DATA
from crewsched.room.clockwork import Clockwork
from crewsched.ui import access, compiler, resources
from crewsched.ui.gate import Gate
from crewsched.ui.single_clicks import SingleClicks
from crewsched.ui.text import show_problems

# Not beside `pages/`: there, Streamlit would run a deep link's page without this script.
SHELL = Path(__file__).with_name("shell.py")
MIDDLEWARE = [Middleware(Gate), Middleware(SingleClicks)]
_ASSETS = {
    "leaflet": leaflet.BASE_DIR,
    "backdrop": DATA / "backdrop",
    "map": SHELL.with_name("static"),
}


def routes() -> list[Mount]:
    """The map's scripts and backdrop, so that it works with no internet."""
    base = f"/{st.get_option('server.baseUrlPath')}".rstrip("/")
    return [
        Mount(f"{base}/map-assets/{name}", StaticFiles(directory=folder))
        for name, folder in _ASSETS.items()
    ]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    address = st.get_option("server.address")
    if address and not (access.is_loopback(address) or access.is_shared()):
        raise InputError(access.NEEDS_SIGN_IN)
    compiler.start()
    # With pandas it is slow to import, so the first visitor should not have to wait for it.
    threading.Thread(target=import_module, args=["folium"], daemon=True).start()
    with Clockwork(resources.store, compiler.search_ready).running():
        yield
    compiler.stop()


def explain(error: Exception) -> bool:
    """Dispatchers get a sentence; the traceback goes to the server's log."""
    if isinstance(error, InputError):
        show_problems(error.problems)
    else:
        logging.getLogger("crewsched").error("A page failed", exc_info=error)
        st.error("Something went wrong on this page. Every saved change is safe: reload to go on.")
    return True
