"""Starts Streamlit on `app.py`."""

import socket
import threading
import webbrowser

from streamlit.web import cli

from crewsched.model import InputError
from crewsched.paths import ROOT
from crewsched.ui import access


def launch(address: str, port: int, *, open_browser: bool) -> None:
    if not (access.is_loopback(address) or access.is_shared()):
        raise InputError(access.NEEDS_SIGN_IN)
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        socket.create_server((address, port), family=family).close()
    except OSError as error:
        raise InputError(f"Cannot listen on {address}, port {port}: {error.strerror}.") from None
    if open_browser and access.is_loopback(address):
        threading.Timer(2, webbrowser.open, [f"http://localhost:{port}"]).start()
    flags = [f"--server.address={address}", f"--server.port={port}"]
    cli.main(["run", str(ROOT / "app.py"), *flags], standalone_mode=False)
