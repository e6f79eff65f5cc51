"""Lets the author of a change see it first, as all pages are drawn by one interpreter."""

import threading

_drawing: threading.Thread | None = None


def claim() -> None:
    """Until this run of the page ends, and its thread with it."""
    global _drawing
    _drawing = threading.current_thread()


def is_claimed() -> bool:
    return bool(_drawing and _drawing.is_alive())
