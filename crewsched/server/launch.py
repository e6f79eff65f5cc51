"""Starts Streamlit on `app.py`."""

import runpy
import socket
import sys

from crewsched.model import InputError
from crewsched.paths import ROOT
from crewsched.server import access, welcome


def launch(address: str, port: int, *, open_browser: bool) -> None:
    access.check_may_listen(address)
    access.sign_in.cache_clear()  # Streamlit also looks beside app.py, once it knows of that
    check_port(address, port)
    if open_browser and access.is_loopback(address):
        welcome.browser_wanted.set()
    flags = [f"--server.address={address}", f"--server.port={port}"]
    sys.argv = ["streamlit", "run", str(ROOT / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")


def check_port(address: str, port: int) -> None:
    """Without listening, or whoever waits for the server might take this for it."""
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        with socket.socket(family) as probe:
            # On Windows this would let it share the port. Elsewhere it forgives closed connections.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, sys.platform != "win32")
            probe.bind((address, port))
    except OSError as error:
        raise InputError(f"Cannot listen on {address}, port {port}: {error.strerror}.") from None
