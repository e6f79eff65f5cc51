"""Tells whoever started the server how to get in."""

import threading
import webbrowser

import streamlit as st

from crewsched.server import dispatch_key
from crewsched.server.gate import base_path

browser_wanted = threading.Event()


def announce() -> None:
    """For when the server listens: only then are its port and its settings final."""
    address = _local_address()
    if key := dispatch_key.required():
        address += f"/?{dispatch_key.PARAMETER}="
        # A key that outlasts this run stays out of the log.
        shown = "<your CREWSCHED_KEY>" if dispatch_key.fixed() else key
        print(f"  The dashboard needs its key. Open: {address}{shown}\n", flush=True)
        address += key
    if browser_wanted.is_set():
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()


def _local_address() -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = st.get_option("server.address")
    if not host or host == "127.0.0.1" or ":" in host:
        host = "localhost"
    return f"{scheme}://{host}:{st.get_option('server.port')}{base_path()}"
